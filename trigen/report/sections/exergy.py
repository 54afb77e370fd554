"""The exergy accounts."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from trigen.analysis.exergy import Exergy
from trigen.plant.horizon import share_of_year
from trigen.report.document import Block, Bullets, ReportOnly, Section, Table, figures, number
from trigen.report.sections.networks import network_summary

_CONSOLE_ROWS = 15
_WIDEST_MATRIX = 12  # a fuel-product table with more receivers is listed flow by flow
_FORMATS = {"k": ".3f", "k*": ".3f", "Fuel k*": ".3f", "Share": ".1%", "Own capital": ".1%", "All capital": ".1%"}
_ACCOUNTS = {
    "products": "Cost of the demands",
    "exports": "Cost of the exports",
    "standby": "Standby",
    "revenue": "Revenue from exports",
    "total": "Total cost",
}


def exergy_section(found: Exergy) -> Section:
    blocks: list[Block] = [_lead(found), _headline(found), ReportOnly(Bullets("Warnings", found.warnings))]
    blocks += [network_summary(found.networks), _destruction(found), _unit_costs(found)]
    if not found.buildings.empty:
        blocks += [_products(found), *_buildings(found)]
    blocks += [ReportOnly(_fuel_product(found)), _legend(found), Bullets("Assumptions", found.notes)]
    return Section("exergy", "Exergy", blocks)


def exergy_tables(found: Exergy) -> dict[str, pd.DataFrame]:
    """By file name. A written table has one step and no buildings, so it needs few."""
    names = ["components", "products", "fuel_product", "accounts"]
    if not found.buildings.empty:
        names += ["buildings", "component_steps", "building_steps", "product_steps"]
    tables = {f"exergy_{name}.csv": getattr(found, name) for name in names}
    if not found.networks.empty:
        tables |= {f"network_{name}.csv": getattr(found, name) for name in ("branch_steps", "connection_steps")}
    return tables


def exergy_content(found: Exergy) -> dict[str, Any]:
    """What `--json` prints."""
    names = ["name", "currency", "hours", "rule", "fuel_kwh", "product_kwh", "destruction_kwh", "efficiency"]
    names += ["components", "buildings", "products", "fuel_product", "networks", "notes", "warnings"]
    accounts = dict(zip(found.accounts.account, found.accounts.amount, strict=True))
    return {name: getattr(found, name) for name in names} | {"accounts": accounts}


def _span(found: Exergy) -> str:
    return "a year" if share_of_year(found.hours) == 1 else f"for {found.hours:,.6g} h"


def _lead(found: Exergy) -> str:
    if found.efficiency is None:
        return f"{found.name}. No exergy flows."
    lead = f"{found.name}. Of the exergy that enters, {number(found.efficiency, '.1%')} reaches the products."
    if found.components.empty or found.components.destruction_kwh.max() <= 0:
        return lead
    worst = found.components.loc[found.components.destruction_kwh.idxmax()]
    where = f"{worst.component} at {worst.building}" if len(found.buildings) > 1 else worst.component
    return f"{lead} {where} destroys the most: {number(worst.destruction_kwh / found.fuel_kwh, '.1%')}."


def _headline(found: Exergy) -> Table:
    exergy_kwh = {"Fuel": found.fuel_kwh, "Products": found.product_kwh, "Destroyed or lost": found.destruction_kwh}
    rows = {name: f"{number(kwh)} kWh" for name, kwh in exergy_kwh.items()}
    for account, amount in found.accounts.itertuples(index=False):
        if round(amount, 2) or account == "total":
            rows[_ACCOUNTS[account]] = f"{number(amount, ',.2f')} {found.currency}"
    return figures(f"Exergy and cost {_span(found)}", rows)


def _table(found: Exergy, title: str, frame: pd.DataFrame, headings: Mapping[str, str]) -> Table:
    """The columns that have a value, under their headings."""
    shown = frame[list(headings)].rename(columns=headings).dropna(axis=1, how="all")
    shown = shown.drop(columns=["Building"] * (len(found.buildings) <= 1), errors="ignore")
    unit_costs = dict.fromkeys((heading for heading in headings.values() if "/kWh" in heading), ",.4f")
    largest_kwh = max(found.fuel_kwh, found.products.energy_kwh.fillna(0).sum())
    amounts = dict.fromkeys(
        (headings[name] for name in headings if name.endswith("_kwh")), ",.0f" if largest_kwh >= 10_000 else ",.1f"
    )
    return Table(title, shown, _FORMATS | unit_costs | amounts, console_rows=_CONSOLE_ROWS, unbroken=True)


def _balance_headings(found: Exergy) -> dict[str, str]:
    headings = {"fuel_kwh": "Fuel kWh", "product_kwh": "Product kWh", "destruction_kwh": "Destroyed kWh"}
    return headings | {"destruction_cost": f"Destroyed {found.currency}"}


def _cost_headings(found: Exergy) -> dict[str, str]:
    return {
        "k": "k",
        "k_star": "k*",
        "cost_per_kwh_exergy": f"{found.currency}/kWh exergy",
        "cost_per_kwh_thermal": f"{found.currency}/kWh thermal",
    }


def _ranked(found: Exergy) -> pd.DataFrame:
    return found.components.sort_values("destruction_kwh", ascending=False, kind="stable")


def _destruction(found: Exergy) -> Table:
    headings = {"building": "Building", "component": "Component"} | _balance_headings(found)
    return _table(found, "Where exergy is destroyed", _ranked(found), headings)


def _unit_costs(found: Exergy) -> Table:
    headings = {"building": "Building", "component": "Component"} | _cost_headings(found)
    if found.components.capital_share.fillna(0).any():
        headings |= {"own_capital_share": "Own capital", "capital_share": "All capital"}
    frame = _ranked(found) if len(found.components) > _CONSOLE_ROWS else found.components
    return _table(found, "What each component's product costs", frame[frame.product_kwh > 0], headings)


def _products(found: Exergy) -> Table:
    products = found.products[found.products.exergy_kwh > 0]
    products = products.assign(product=products.carrier.where(products.kind == "demand", products.carrier + " sold"))
    headings = {"building": "Building", "product": "Product", "exergy_kwh": "Exergy kWh", "k_star": "k*"}
    headings |= {f"cost_per_kwh_{base}": f"{found.currency}/kWh {base}" for base in ("exergy", "energy")}
    if products.capital_share.fillna(0).any():
        headings["capital_share"] = "All capital"
    return _table(found, "Final products", products, headings)


def _buildings(found: Exergy) -> Iterator[Block]:
    if len(found.buildings) > 1:
        headings = {"building": "Building"} | _balance_headings(found) | _cost_headings(found)
        yield ReportOnly(_table(found, "Buildings", found.buildings, headings | {"capital_share": "All capital"}))


def _fuel_product(found: Exergy) -> Table:
    flows, title = found.fuel_product, "Fuel-product table: kWh of exergy"

    def titled(end: str) -> pd.Series:
        is_placed = flows[f"{end}_building"].ne("") & (len(found.buildings) > 1)
        return flows[end].where(~is_placed, flows[end] + " at " + flows[f"{end}_building"])

    frame = pd.DataFrame({"From": titled("source"), "To": titled("target"), "kWh": flows.exergy_kwh})
    if frame.empty or frame.To.nunique() > _WIDEST_MATRIX or frame.To.eq("From").any():
        return Table(title, frame)
    matrix = frame.pivot_table("kWh", "From", "To", aggfunc="sum", sort=False).rename_axis(columns=None)
    spec = ",.0f" if frame.kWh.max() >= 10_000 else ",.1f"
    return Table(f"{title}, from each row to each column", matrix.reset_index(), dict.fromkeys(matrix.columns, spec))


def _legend(found: Exergy) -> str:
    legend = (
        "k is a component's fuel per kWh of product, and k* all the exergy from outside that this kWh took. "
        "Destruction is priced at the cost of the component's fuel."
    )
    if found.components.capital_share.fillna(0).any():
        legend += " Own capital is the component's share of the cost; all capital includes what was spent upstream."
    return legend

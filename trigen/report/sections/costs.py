"""Unit costs and bills by one method."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from trigen.analysis.allocation import Costs
from trigen.analysis.allocation.tables import PART
from trigen.analysis.result import Result
from trigen.report.document import Block, Bullets, ReportOnly, Section, Table, number
from trigen.report.sections.common import LISTED_STEPS, span_in_words, step_groups
from trigen.report.sections.costs_files import method_tables

UNIT_COST = ",.4f"
SHARED_ROW = "(shared)"
_RULES = {
    "discount": "All products of a joint producer get the same discount on their reference prices.",
    "market": "All final products get the same discount on their reference prices.",
    "internal": "A joint producer's cost is split by the marginal cost of its outputs.",
    "energy": "A joint producer's cost is split by the useful energy of its outputs.",
    "exergy": "A joint producer's cost is split by the useful exergy of its outputs.",
}


def costs_section(result: Result, costs: Costs) -> Section:
    span = span_in_words(result.plant.horizon)
    blocks: list[Block] = [_lead(result, costs), _products(costs, span), _parts(costs), _accounts(costs, span)]
    blocks.append(_over_time(result, costs))
    if len(result.plant.counts) > 1:
        blocks += _bills(costs, span)
    blocks += [_stores(costs, span), ReportOnly(_flows(costs, span)), Bullets("Notes", costs.notes)]
    blocks.append(ReportOnly(f"Unrounded results are in {', '.join(method_tables(costs))}."))
    return Section(f"costs_{costs.method}", f"Unit costs by the {costs.method} method: {costs.basis}", blocks)


def per_kwh(costs: Costs) -> str:
    return f"{costs.unit}/kWh" + " of exergy" * (costs.per == "exergy")


def _lead(result: Result, costs: Costs) -> str:
    lead = f"{result.plant.name}. {_RULES[costs.method]}"
    if (discount := costs.mean_discount) is None:
        return lead
    surcharge = ": they cost more than their reference" * (discount < 0)
    return f"{lead} On average it is {number(discount, '.1%')}{surcharge}."


def _saving_share(saving: pd.Series, reference: pd.Series) -> pd.Series:
    return saving / reference.where(reference > 0)


def _products(costs: Costs, span: str) -> Table:
    products = costs.products
    base_kwh = products[f"{costs.per}_kwh"]
    frame = pd.DataFrame(
        {
            "Product": products.carrier,
            "kWh" + " of exergy" * (costs.per == "exergy"): base_kwh,
            costs.unit: products.cost,
            per_kwh(costs): products.unit_cost,
            "Reference": products.reference_cost / base_kwh,
            "Saving": _saving_share(products.reference_cost - products.cost, products.reference_cost),
        }
    )
    return Table(f"Products {span}", frame, {per_kwh(costs): UNIT_COST, "Reference": UNIT_COST, "Saving": ".1%"})


def _parts(costs: Costs) -> Table:
    parts = costs.products.set_index("carrier").filter(like=PART).T
    parts = parts[parts.any(axis=1)]
    names = [name.removeprefix(PART).replace("_", " ").replace("co2 ", "CO2 ") for name in parts.index]
    frame = parts.where(parts != 0).set_axis(names).reset_index(names="Due to")
    return Table(f"What makes up each {per_kwh(costs)}", frame, dict.fromkeys(parts.columns, UNIT_COST))


def _accounts(costs: Costs, span: str) -> Table:
    return Table(f"Accounts {span}", costs.accounts.set_axis(["Account", costs.unit], axis=1), {costs.unit: ",.2f"})


def _over_time(result: Result, costs: Costs) -> Table:
    """Each step of a short model; a long one by month, day or period. All buildings together."""
    horizon, table = result.plant.horizon, costs.unit_costs
    if horizon.steps <= LISTED_STEPS:
        heading, labels, group = "Step", [str(step + 1) for step in range(horizon.steps)], np.arange(horizon.steps)
    else:
        heading, labels, group = step_groups(horizon)
    columns = {}
    for carrier, rows in table.groupby("carrier", sort=False):
        cost, kwh = (np.bincount(group[rows.step - 1], rows[name]) for name in ("cost", f"{costs.per}_kwh"))
        columns[carrier] = cost / np.where(kwh > 0, kwh, np.nan)
    formats = dict.fromkeys(columns, UNIT_COST) | {"Discount": ".1%"}
    if len(rows := costs.discounts):
        cost, value = (np.bincount(group, rows[name]) for name in ("cost", "reference_value"))
        columns["Discount"] = 1 - cost / np.where(value > 0, value, np.nan)
    frame = pd.DataFrame(columns, index=labels).dropna(axis=1, how="all")
    frame = frame.reset_index(names=heading) if len(labels) > 1 and not frame.empty else pd.DataFrame()
    title = f"{per_kwh(costs)} by {heading.lower()}"
    return Table(title, frame, formats, console_rows=LISTED_STEPS)


def _bills(costs: Costs, span: str) -> Iterator[Block]:
    bills, statements = costs.bills, costs.statements.replace({"building": {"": SHARED_ROW}})
    used = bills[bills.energy_kwh > 0]
    services = pd.DataFrame(
        {
            "Building": used.building.mask(used.building.duplicated(), ""),
            "Service": used.carrier,
            "kWh": used[f"{costs.per}_kwh"],
            per_kwh(costs): used.unit_cost,
            "Amount": used.cost,
            "Reference": used.reference_cost,
        }
    )
    yield Table(f"Services {span}, in {costs.unit}", services, {per_kwh(costs): UNIT_COST, "kWh": ",.0f"})

    supplied = bills.loc[bills.supplied_kwh > 0, ["building", "carrier", "supplied_kwh", "credit"]]
    supplied = supplied.set_axis(["Building", "Supplies", "kWh", "Credit"], axis=1)
    yield Table(f"Supplied to other buildings {span}, at cost in {costs.unit}", supplied, {"kWh": ",.0f"})

    money = ",.0f" if statements.bill.abs().max() >= 1_000 else ",.2f"

    def listing(title: str, columns: list[str]) -> Table:
        frame = statements[["building", *(name for name in columns if statements[name].any())]]
        frame = frame[frame.iloc[:, 1:].any(axis=1)]
        frame = frame.rename(columns=lambda name: name.removesuffix("_bill").capitalize())
        return Table(title, frame, dict.fromkeys(frame.columns, money))

    sides = ["purchases", "equipment", "received", "supplied", "sales", "levelling", "bill"]
    yield listing(f"What each building pays and is credited {span}, in {costs.unit}", sides)
    split = ["services", "trading", "standby"] if statements[["trading", "standby"]].any(axis=None) else []
    yield listing(f"Bills {span}, in {costs.unit}", [*split, "bill", "reference_bill", "saving"])


def _stores(costs: Costs, span: str) -> Table:
    parcels = costs.parcels[costs.parcels.weight > 0]
    amounts = parcels[["kwh_in", "kwh_out", "cost"]].assign(kwh_hours=parcels.kwh_out * parcels.hours_held)
    sums = amounts.mul(parcels.weight, axis=0).groupby([parcels.building, parcels.store], sort=False).sum()
    frame = pd.DataFrame(
        {
            "kWh out": sums.kwh_out,
            "Mean hours held": sums.kwh_hours / sums.kwh_out,
            "In": sums.cost / sums.kwh_in,
            "Out": sums.cost / sums.kwh_out,
        }
    ).reset_index(names=["Building", "Store"])
    formats = {"kWh out": ",.0f", "Mean hours held": ",.1f", "In": UNIT_COST, "Out": UNIT_COST}
    return Table(f"Stored energy {span}, in {costs.unit}/kWh before the store's own costs", frame, formats)


def _flows(costs: Costs, span: str) -> Table:
    flows = costs.flow_totals[(costs.flow_totals.role != "demand") & (costs.flow_totals.energy_kwh > 0)]
    frame = flows[["building", "equipment", "carrier", "role", f"{costs.per}_kwh", "unit_cost"]]
    headings = ["Building", "Equipment", "Carrier", "Flow", "kWh", per_kwh(costs)]
    return Table(f"Internal flows {span}", frame.set_axis(headings, axis=1), {per_kwh(costs): UNIT_COST})

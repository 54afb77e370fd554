"""Whether the plant pays."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from trigen.analysis.finance import Appraisal
from trigen.analysis.finance.ledger import INCOME, OUTGOINGS, present_value
from trigen.report.document import Block, Bullets, ReportOnly, Section, Table, figures, number

_FIGURES = ("npv", "irr", "irr_roots", "payback_years", "capex", "discount_rate", "break_even_price_level")
_TABLES = ("cash_flow", "services", "customers", "emissions")
_ITEMS = {
    "investment": "Investment",
    "grant": "Grant",
    "avoided_investment": "Reference investment avoided",
    "revenue": "Sales to customers",
    "exports": "Exports",
    "purchases": "Purchases, power charges and fees",
    "maintenance": "Maintenance and starts",
    "co2_charge": "CO2 charge",
    "replacements": "Replacements",
    "tax": "Tax",
    "residual_value": "Residual value",
}
_DEPRECIATION = {
    "straight_line": "The investment is written off evenly over the project.",
    "macrs5": "The investment is written off by 5-year MACRS.",
    "macrs7": "The investment is written off by 7-year MACRS.",
    "none": "The investment is not written off.",
    "once": "One year's share of the investment is written off, in year 0, which no tax law does.",
}


def npv_files(appraisal: Appraisal) -> dict[str, pd.DataFrame]:
    return {f"{name}.csv": getattr(appraisal, name) for name in _TABLES}


def npv_content(appraisal: Appraisal) -> dict[str, Any]:
    """What `--json` prints."""
    heading = {"name": appraisal.scenario.name, "currency": appraisal.scenario.spec.currency}
    return heading | {name: getattr(appraisal, name) for name in (*_FIGURES, *_TABLES, "notes", "warnings")}


def npv_section(appraisal: Appraisal) -> Section:
    blocks: list[Block] = [
        _lead(appraisal),
        _headline(appraisal),
        _present_values(appraisal),
        ReportOnly(_cash_flow(appraisal)),
        _levelised_costs(appraisal),
        *_customers(appraisal),
        *_emissions(appraisal),
        Bullets("Reference prices", list(_reference_prices(appraisal))),
        ReportOnly(Bullets("Warnings", appraisal.warnings)),
        Bullets("Assumptions", [*appraisal.notes, *_rules(appraisal)]),
    ]
    return Section("npv", "Does the plant pay?", blocks)


def _percent(share: float, decimals: int = 2) -> str:
    return number(share, f",.{decimals}%")


def _lead(appraisal: Appraisal) -> str:
    finance = appraisal.scenario.spec.finance
    if sales := finance.sales:
        owner = (
            f"an aggregator who sells at {100 * sales.price_level:g} % of the reference prices, "
            f"{'indexed' if sales.indexed else 'frozen'}"
        )
    else:
        owner = "an owner who would otherwise pay the reference bill"
    verdict = "breaks even" if not appraisal.npv else "pays" if appraisal.npv > 0 else "does not pay"
    years = f"{finance.years} year{'s' * (finance.years > 1)}"
    return f"{appraisal.scenario.name}. Over {years} the plant {verdict} for {owner}."


def _headline(appraisal: Appraisal) -> Table:
    currency, payback = appraisal.scenario.spec.currency, appraisal.payback_years
    rows = {
        "Net present value": f"{number(appraisal.npv, ',.0f')} {currency}",
        "Investment": f"{number(appraisal.capex, ',.0f')} {currency}",
        "Internal rate of return": _irr_in_words(appraisal),
        "Discounted payback": "none within the project" if payback is None else f"{payback:.1f} years",
    }
    if (level := appraisal.break_even_price_level) is not None:
        rows["Break-even price level"] = f"{_percent(level, 1)} of the reference prices"
    return figures("Result", rows)


def _irr_in_words(appraisal: Appraisal) -> str:
    if appraisal.irr is None:
        return "none: no rate brings the NPV to 0" if appraisal.cash_flow.cash_flow.any() else "none"
    others = [_percent(rate) for rate in appraisal.irr_roots if rate != appraisal.irr]
    remark = f"; not unique, the NPV is also 0 at {' and '.join(others)}" if others else ""
    return _percent(appraisal.irr) + remark


def _present_values(appraisal: Appraisal) -> Table:
    ledger, spec = appraisal.cash_flow, appraisal.scenario.spec
    labels = _ITEMS if spec.finance.sales else _ITEMS | {"revenue": "Reference bill avoided"}
    rows = []
    for column, label in labels.items():
        if ledger[column].any():
            sign = -1 if column in OUTGOINGS else 1
            rows.append((label, sign * ledger[column][1] or np.nan, sign * present_value(ledger, column)))
    rows.append(("Total", ledger.cash_flow[1], appraisal.npv))
    frame = pd.DataFrame(rows, columns=["Item", "Year 1", "Present value"])
    return Table(f"Income and outgoings in {spec.currency}", frame, dict.fromkeys(frame.columns, ",.0f"))


def _cash_flow(appraisal: Appraisal) -> Table:
    ledger = appraisal.cash_flow
    amounts = {
        "Income": ledger[list(INCOME)].sum(axis=1),
        "Running costs": ledger.purchases + ledger.maintenance + ledger.co2_charge,
        "Equipment": ledger.investment + ledger.replacements,
        "Tax": ledger.tax,
        "Cash flow": ledger.cash_flow,
        "Discounted": ledger.discounted,
        "Cumulative": ledger.cumulative,
    }
    title = f"Cash flow in {appraisal.scenario.spec.currency}"
    return Table(title, pd.DataFrame({"Year": ledger.year, **amounts}), dict.fromkeys(amounts, ",.0f"))


def _levelised_costs(appraisal: Appraisal) -> Table:
    headings = {
        "service": "Service",
        "energy_kwh": "kWh a year",
        "levelised_cost": "Plant",
        "reference_levelised_cost": "Reference",
    }
    frame = appraisal.services[list(headings)].rename(columns=headings)
    formats = {"kWh a year": ",.0f", "Plant": ",.4f", "Reference": ",.4f"}
    return Table(f"Levelised cost in {appraisal.scenario.spec.currency}/kWh", frame, formats)


def _customers(appraisal: Appraisal) -> Iterator[Block]:
    """The console sums up several buildings by service and by building; report.md has every row."""
    bills, currency = appraisal.customers, appraisal.scenario.spec.currency
    title = f"in {currency} a year, at today's prices"
    by_building = bills.groupby("building", sort=False)
    yield _bills(f"Bills {title}", "Service", _with_total(bills.groupby("service", sort=False).sum()))
    if by_building.ngroups > 1:
        yield _bills(f"Bills by building {title}", "Building", by_building.sum())
        each = bills.set_index(bills.building + ", " + bills.service)
        yield ReportOnly(_bills(f"Bills by building and service {title}", "Building and service", each))
    for building, rows in by_building:
        if (count := rows["count"].iloc[0]) > 1:
            dwelling = _with_total(rows.set_index("service")) / count
            table = _bills(f"Each of the {count:,} dwellings of {building}, {title}", "Service", dwelling)
            yield table if by_building.ngroups <= 3 else ReportOnly(table)


def _with_total(bills: pd.DataFrame) -> pd.DataFrame:
    amounts = bills.select_dtypes("number")
    return pd.concat([amounts, amounts.sum().to_frame("Total").T]) if len(amounts) > 1 else amounts


def _bills(title: str, heading: str, bills: pd.DataFrame) -> Table:
    amounts = {"Reference": bills.reference_bill, "With the plant": bills.bill, "Saving": bills.saving}
    shares = {
        "Saved today": bills.saving / bills.reference_bill.replace(0, np.nan),
        "Over the project": bills.saving_pv / bills.reference_bill_pv.replace(0, np.nan),
    }
    frame = pd.DataFrame(amounts | shares).rename_axis(heading).reset_index()
    return Table(title, frame, dict.fromkeys(amounts, ",.0f") | dict.fromkeys(shares, ".1%"))


def _emissions(appraisal: Appraisal) -> Iterator[Block]:
    emissions = appraisal.emissions
    shown = emissions[(emissions.plant_kg != 0) | (emissions.reference_kg.fillna(0) != 0)]
    frame = shown.set_axis(["Source", "Plant", "Reference"], axis=1).replace({"total": "Total"})
    frame["Avoided"] = frame.Reference - frame.Plant
    yield Table("CO2 in kg a year, less the credit for exports", frame, dict.fromkeys(frame.columns, ",.0f"))
    if len(shown) and len(unknown := emissions.source[emissions.reference_kg.isna()][:-1]):
        yield f"The reference's CO2 is not known, since no tariff sells {' or '.join(unknown)}."


def _reference_prices(appraisal: Appraisal) -> Iterator[str]:
    currency = appraisal.scenario.spec.currency
    for service in appraisal.services.dropna(subset="reference_price").itertuples():
        fees = f", plus {service.reference_fees:,.0f} {currency} a year of the {service.reference_buys} fees"
        yield (
            f"{service.service}: {service.reference_price:,.4f} {currency}/kWh, {service.reference_basis}"
            f"{fees if service.reference_fees else ''}."
        )


def _rules(appraisal: Appraisal) -> Iterator[str]:
    finance = appraisal.scenario.spec.finance
    real = f", which is {_percent(finance.discount_rate)} with inflation taken out" * bool(finance.inflation)
    growth = f"grow by {_percent(finance.escalation)} a year" if finance.escalation else "stay as they are"
    own_rates = any(tariff.escalation is not None for tariff in appraisal.scenario.spec.tariffs.values())
    yield (
        f"Flows fall at each year's end and are discounted at {_percent(appraisal.discount_rate)}{real}. "
        f"Prices {growth}{', unless their tariff has its own `escalation`' * own_rates}."
    )
    if finance.tax_rate:
        rule = _DEPRECIATION[finance.depreciation]
        yield f"Profit is taxed at {100 * finance.tax_rate:g} %, and a loss earns a credit. {rule}"
    if appraisal.cash_flow.replacements.any():
        yield "Equipment that wears out is bought again at its first price."
    yield (
        "Levelised costs are the constant prices that would just pay for the plant, tax included. "
        "The services share the cost in proportion to their reference bills."
    )
    if finance.sales is None:
        yield "Bills with the plant are its running costs, shared in the same way, without the investment."

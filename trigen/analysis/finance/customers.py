"""What each building would pay for each service without the plant, and what it pays with it."""

import numpy as np
import pandas as pd

from trigen.analysis.finance.ledger import present_value, revenue_growth
from trigen.analysis.finance.operation import OperatingYear
from trigen.errors import Fault, InputError
from trigen.physics.annuity import annuity_factor
from trigen.plant.reference import reference_at
from trigen.scenario.finance import Finance


def reference_bills(operation: OperatingYear) -> pd.DataFrame:
    """A year at today's prices, with one row for each building and service. `bill` is `charge` plus `fee`."""
    plant, horizon, rows = operation.plant, operation.plant.horizon, []
    _require_prices(operation)
    for node, demand_kw in plant.demands.items():
        if service := reference_at(plant, node):
            yearly = [
                horizon.total(demand_kw * per_kwh) / horizon.year_share
                for per_kwh in (1.0, service.price, service.bought_per_kwh)
            ]
            rows.append((node.building, plant.counts[node.building], node.carrier, service.bought, *yearly))
    amounts = dict.fromkeys(["energy_kwh", "charge", "bought_kwh"], float)
    bills = pd.DataFrame(rows, columns=["building", "count", "service", "bought", *amounts])
    bills = bills.astype({"count": int, **amounts})  # a plant that only exports has no rows to tell them by
    fees = operation.scenario.spec.reference.fixed_fees
    shares = bills.groupby(["building", "bought"]).bought_kwh.transform(_shares)
    bills["fee"] = bills["count"] * np.array([fees.get(carrier, 0.0) for carrier in bills.bought]) * shares
    bills["bill"] = bills.charge + bills.fee
    return bills


def _require_prices(operation: OperatingYear) -> None:
    plant, spec = operation.plant, operation.scenario.spec
    wanted = dict.fromkeys(node.carrier for node, demand_kw in plant.demands.items() if demand_kw.any())
    faults = [
        Fault(
            f"The revenue from {carrier} needs a reference price, and no tariff gives one.",
            f"Give `reference.prices.{carrier}`.",
            spec.place_of("reference"),
        )
        for carrier in wanted
        if carrier not in plant.reference
    ]
    if faults:
        raise InputError(*faults)


def _shares(amounts: pd.Series) -> pd.Series:
    """Equal shares if they add up to nothing."""
    total = amounts.sum()
    return amounts / total if total else pd.Series(1 / max(len(amounts), 1), index=amounts.index)


def revenue_today(finance: Finance, reference: pd.DataFrame) -> float:
    """An aggregator charges no fees; an owner avoids them too."""
    return float(finance.sales.price_level * reference.charge.sum() if finance.sales else reference.bill.sum())


def years_worth(finance: Finance, growth: float) -> float:
    """The present value of 1 a year at today's prices."""
    return annuity_factor(rate=finance.real_discount_rate, years=finance.years, growth=growth)


def customers_table(operation: OperatingYear, reference: pd.DataFrame, ledger: pd.DataFrame) -> pd.DataFrame:
    """Bills are the aggregator's prices, or else the running costs, shared as the reference bills are."""
    finance = operation.finance
    if finance.sales:
        bill = finance.sales.price_level * reference.charge
        bill_pv = bill * years_worth(finance, revenue_growth(finance))
    else:
        running_pv = present_value(ledger, "purchases", "maintenance", "co2_charge")
        bill = _shares(reference.bill) * operation.running_cost
        bill_pv = _shares(reference.bill) * (running_pv - present_value(ledger, "exports"))
    reference_pv = reference.bill * years_worth(finance, finance.escalation)
    return reference[["building", "count", "service", "energy_kwh"]].assign(
        reference_bill=reference.bill,
        bill=bill,
        saving=reference.bill - bill,
        reference_bill_per_dwelling=reference.bill / reference["count"],
        bill_per_dwelling=bill / reference["count"],
        saving_per_dwelling=(reference.bill - bill) / reference["count"],
        reference_bill_pv=reference_pv,
        bill_pv=bill_pv,
        saving_pv=reference_pv - bill_pv,
    )


def services_table(operation: OperatingYear, reference: pd.DataFrame, ledger: pd.DataFrame) -> pd.DataFrame:
    """Levelised costs: the constant prices at which selling the services would give an NPV of 0."""
    finance, services = operation.finance, operation.plant.reference
    sums = reference.groupby("service", sort=False)[["energy_kwh", "charge", "fee", "bill"]].sum()
    after_tax = 1 - finance.tax_rate
    earned = after_tax * present_value(ledger, "revenue") + present_value(ledger, "avoided_investment")
    needed_pv = (earned - present_value(ledger, "cash_flow")) / after_tax
    energy_kwh = sums.energy_kwh.replace(0, np.nan)
    discounted_kwh = energy_kwh * years_worth(finance, 0.0)
    table = {
        "energy_kwh": sums.energy_kwh,
        "levelised_cost": _shares(sums.bill) * needed_pv / discounted_kwh,
        "reference_levelised_cost": sums.bill * years_worth(finance, finance.escalation) / discounted_kwh,
        "reference_price": sums.charge / energy_kwh,
        "reference_fees": sums.fee,
        "reference_buys": [services[carrier].bought for carrier in sums.index],
        "reference_basis": [services[carrier].basis for carrier in sums.index],
    }
    return pd.DataFrame(table).reset_index()

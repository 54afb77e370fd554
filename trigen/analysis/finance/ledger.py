"""The cash flow, written out year by year. The `npv` objective reaches the same sum by closed forms."""

from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from trigen.analysis.accounts import Charge
from trigen.analysis.finance.operation import OperatingYear
from trigen.physics.annuity import depreciation_shares, replacement_years
from trigen.plant.arrays import Floats
from trigen.scenario.finance import Finance, share_and_amount

INCOME = ("revenue", "exports", "grant", "avoided_investment", "residual_value")
OUTGOINGS = ("investment", "purchases", "maintenance", "co2_charge", "replacements", "tax")


@dataclass
class _Entries:
    """One year. Income and outgoings are both positive; depreciation only lowers the tax."""

    year: int
    investment: float = 0.0
    grant: float = 0.0
    avoided_investment: float = 0.0
    revenue: float = 0.0
    exports: float = 0.0
    purchases: float = 0.0
    maintenance: float = 0.0
    co2_charge: float = 0.0
    replacements: float = 0.0
    depreciation: float = 0.0
    tax: float = 0.0
    residual_value: float = 0.0

    @property
    def profit(self) -> float:
        running = self.purchases + self.maintenance + self.co2_charge + self.replacements
        return self.revenue + self.exports - running - self.depreciation


def revenue_growth(finance: Finance) -> float:
    return 0.0 if finance.sales and not finance.sales.indexed else finance.escalation


def write_ledger(operation: OperatingYear, revenue_today: float) -> pd.DataFrame:
    """One row for each year from 0. `revenue_today` is a year's sales, or the reference bill avoided."""
    finance = operation.finance
    years = [_Entries(0), *(_running(operation, revenue_today, year) for year in range(1, finance.years + 1))]
    _add_equipment(years, operation)
    capex = years[0].investment
    years[0].grant = _lump_sum(finance.grant, capex)
    years[0].avoided_investment = 0.0 if finance.sales else operation.scenario.spec.reference.investment
    years[-1].residual_value = _lump_sum(finance.residual_value, capex)
    for entries in years:
        entries.tax = finance.tax_rate * entries.profit

    ledger = pd.DataFrame(map(asdict, years))
    ledger["cash_flow"] = _without_noise(ledger[list(INCOME)].to_numpy(), ledger[list(OUTGOINGS)].to_numpy())
    ledger["discount_factor"] = (1 + finance.real_discount_rate) ** -ledger.year.astype(float)
    ledger["discounted"] = ledger.cash_flow * ledger.discount_factor
    ledger["cumulative"] = ledger.discounted.cumsum()
    return ledger


def present_value(ledger: pd.DataFrame, *columns: str) -> float:
    return float(ledger[list(columns)].sum(axis=1) @ ledger.discount_factor)


def _running(operation: OperatingYear, revenue_today: float, year: int) -> _Entries:
    finance = operation.finance
    entries = _Entries(
        year,
        revenue=revenue_today * (1 + revenue_growth(finance)) ** year,
        maintenance=operation.maintenance * (1 + finance.escalation) ** year,
        co2_charge=operation.co2_charge * (1 + finance.escalation) ** year,
    )
    for payment in operation.payments:
        amount = payment.amount * (1 + payment.escalation) ** year
        if payment.charge is Charge.EXPORT:
            entries.exports -= amount
        else:
            entries.purchases += amount
    return entries


def _add_equipment(years: list[_Entries], operation: OperatingYear) -> None:
    """A replacement costs what the original did, and is an expense of its year."""
    finance = operation.finance
    for investment, lifetime in operation.investments:
        years[0].investment += investment
        for year in replacement_years(lifetime=lifetime, years=finance.years):
            years[year].replacements += investment
        shares = depreciation_shares(finance.depreciation, lifetime=lifetime, years=finance.years)
        for entries, share in zip(years, shares.tolist(), strict=True):
            entries.depreciation += share * investment


def _lump_sum(share_or_amount: float, capex: float) -> float:
    share, amount = share_and_amount(share_or_amount)
    return share * capex + amount


def _without_noise(income: Floats, outgoings: Floats) -> Floats:
    """The net flow of each year. A plant that only matches its reference must not get an IRR from rounding."""
    net = income.sum(axis=1) - outgoings.sum(axis=1)
    return np.where(np.abs(net) > 1e-12 * np.abs(income).sum(axis=1), net, 0.0)

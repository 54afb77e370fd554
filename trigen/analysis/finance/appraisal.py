"""A plant's appraisal, from an optimised result or from yearly totals."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from trigen.analysis.accounts import Charge
from trigen.analysis.emissions import emissions_table
from trigen.analysis.finance import customers, returns
from trigen.analysis.finance.ledger import revenue_growth, write_ledger
from trigen.analysis.finance.operation import OperatingYear, year_of_result
from trigen.analysis.finance.totals import year_of_totals
from trigen.analysis.result import Result
from trigen.scenario.finance import Finance
from trigen.scenario.load import Scenario


@dataclass(frozen=True, eq=False)
class Appraisal:
    """Whether a plant pays. A figure that does not exist is None. `scenario` is not a public interface."""

    scenario: Scenario
    npv: float
    capex: float
    """Paid in year 0, with installation and VAT, before any grant."""
    discount_rate: float
    """With inflation taken out: the rate that `irr` compares with."""
    irr: float | None
    """If there are several, the next above `discount_rate` for a gain, and the next below for a loss."""
    irr_roots: tuple[float, ...]
    """Every rate at which the NPV is 0."""
    payback_years: float | None
    """When the cumulative discounted cash flow last rises through 0."""
    break_even_price_level: float | None
    """The share of the reference prices at which the NPV is 0."""
    cash_flow: pd.DataFrame
    """One row for each year from 0."""
    services: pd.DataFrame
    """The levelised cost and the reference price of each service."""
    customers: pd.DataFrame
    """Bills and savings of each building by service: a year at today's prices, and present values."""
    emissions: pd.DataFrame
    """kg of CO2 a year by source, for the plant and for the reference system."""
    notes: tuple[str, ...]
    """What was assumed."""
    warnings: tuple[str, ...]
    """What may make the figures mislead."""


def npv(plant: Result | Scenario) -> Appraisal:
    """Appraise an optimised result, or a scenario that gives its plant by yearly `totals`."""
    operation = year_of_result(plant) if isinstance(plant, Result) else year_of_totals(plant)
    finance, reference = operation.finance, customers.reference_bills(operation)
    ledger = write_ledger(operation, customers.revenue_today(finance, reference))
    value = float(ledger.cumulative.iloc[-1])
    rates = returns.rates_of_return(ledger.cash_flow.to_numpy())
    return Appraisal(
        scenario=operation.scenario,
        npv=value,
        capex=float(ledger.investment.iloc[0]),
        discount_rate=finance.real_discount_rate,
        irr=returns.main_rate(rates, discount_rate=finance.real_discount_rate, npv=value),
        irr_roots=rates,
        payback_years=returns.payback_years(ledger.cumulative.to_numpy()),
        break_even_price_level=_break_even(finance, value, float(reference.charge.sum())),
        cash_flow=ledger,
        services=customers.services_table(operation, reference, ledger),
        customers=customers.customers_table(operation, reference, ledger),
        emissions=emissions_table(operation.plant, operation.co2_kg, operation.capacities),
        notes=operation.notes,
        warnings=(*operation.warnings, *_unfair_comparisons(operation, reference)),
    )


def _break_even(finance: Finance, value: float, reference_charge: float) -> float | None:
    """The NPV is linear in the price level, and the best plant does not depend on it."""
    sales_pv = reference_charge * customers.years_worth(finance, revenue_growth(finance))
    level = finance.sales.price_level if finance.sales else 1.0
    return level - value / ((1 - finance.tax_rate) * sales_pv) if sales_pv > 0 else None


def _unfair_comparisons(operation: OperatingYear, reference: pd.DataFrame) -> Iterator[str]:
    """Terms that bind the plant but not a reference system whose prices come from the same tariffs."""
    spec, finance = operation.scenario.spec, operation.finance
    if finance.sales and spec.reference.investment:
        yield "`reference.investment` is left out: an aggregator does not avoid it."
    if finance.grant > 1 and finance.grant > sum(amount for amount, _ in operation.investments):
        yield "The grant is more than the investment."
    derived = set(reference.bought[~reference.service.isin(spec.reference.prices)])
    standing = (Charge.DEMAND, Charge.CONTRACT, Charge.FEE)
    charges = sum(payment.amount for payment in operation.payments if payment.charge in standing)
    if derived and charges and not spec.reference.fixed_fees:
        yield (
            f"The plant pays {charges:,.0f} {spec.currency} a year in fees and power charges, and the reference "
            "system none, which understates the saving. Give its own as `reference.fixed_fees`."
        )
    rates = {meter.name: meter.escalation for meter in operation.plant.meters if meter.carrier in derived}
    for name, rate in rates.items():
        if rate != finance.escalation:
            yield (
                f"The plant's {name} price grows by {100 * rate:g} % a year, but the reference price that comes "
                f"from it grows with `finance.escalation`, by {100 * finance.escalation:g} %."
            )

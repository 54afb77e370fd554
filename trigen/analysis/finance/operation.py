"""One year of a plant at today's prices: all that the ledger needs to know of it."""

import math
from collections import defaultdict
from dataclasses import dataclass

from trigen.analysis.accounts import Charge
from trigen.analysis.result import Result
from trigen.plant.horizon import Horizon
from trigen.plant.model import Asset, Billing, Plant
from trigen.scenario.finance import Finance
from trigen.scenario.load import Scenario


@dataclass(frozen=True)
class Payment:
    """A yearly item of a utility bill. An export's amount is negative."""

    charge: Charge
    amount: float
    escalation: float


@dataclass(frozen=True, eq=False)
class OperatingYear:
    scenario: Scenario
    plant: Plant
    capacities: dict[Asset, float]
    payments: list[Payment]
    maintenance: float
    co2_kg: dict[str, float]  # by carrier, bought less sold
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def finance(self) -> Finance:
        return self.scenario.spec.finance

    @property
    def investments(self) -> list[tuple[float, float]]:
        """What each piece of equipment costs, and its lifetime in years."""
        return [
            (asset.capital.investment(capacity), asset.capital.lifetime_years)
            for asset, capacity in self.capacities.items()
        ]

    @property
    def co2_charge(self) -> float:
        return self.finance.co2_price * math.fsum(self.co2_kg.values())

    @property
    def running_cost(self) -> float:
        """Less the revenue from exports."""
        return math.fsum(payment.amount for payment in self.payments) + self.maintenance + self.co2_charge


def year_of_result(result: Result) -> OperatingYear:
    """An optimised plant, with its horizon scaled to one year."""
    plant, accounts, horizon = result.plant, result.accounts, result.plant.horizon
    co2_kg: dict[str, float] = defaultdict(float)
    for meter in plant.meters:
        co2_kg[meter.carrier] += float(horizon.weights @ accounts.co2_kg_by_step(meter)) / horizon.year_share
    costs = accounts.operating_costs
    return OperatingYear(
        scenario=result.scenario,
        plant=plant,
        capacities={asset: result.solution.capacity(asset) for asset in plant.assets},
        payments=[
            Payment(item.charge, item.amount / horizon.year_share, item.meter.escalation) for item in accounts.bill
        ],
        maintenance=(costs["maintenance"] + costs["starts"]) / horizon.year_share,
        co2_kg=dict(co2_kg),
        notes=scaling_notes(horizon, "energy, money and CO2"),
        warnings=_billing_warnings(result),
    )


def scaling_notes(horizon: Horizon, scaled: str) -> tuple[str, ...]:
    if math.isclose(horizon.year_share, 1):
        return ()
    return (
        f"The model covers {horizon.hours.sum():,.6g} h. Its {scaled} are multiplied by "
        f"{1 / horizon.year_share:,.6g} to make a year, as if the whole year were like it.",
    )


def _billing_warnings(result: Result) -> tuple[str, ...]:
    """Peaks and tiers do not grow in step with time, so a billing period that is covered in part scales badly."""
    warnings, year_share = [], result.plant.horizon.year_share
    for meter in result.plant.meters:
        tariff = result.scenario.spec.tariffs[meter.name]
        billed: list[tuple[str, str, Billing]] = [
            ("demand charge", terms.per, charge.billing)
            for terms, charge in zip(tariff.demand_charges, meter.peak_charges, strict=True)
            if terms.per == "month"  # a yearly one is prorated already
        ]
        if tariff.tiers and meter.tiers:
            billed.append(("tiers", tariff.tiers.per, meter.tiers.billing))
        for kind, per, billing in billed:
            bills_a_year = len(billing.labels) / year_share
            if bills_a_year > 1.1 * (12 if per == "month" else 1):
                warnings.append(
                    f"The model covers only part of a {per}, so a year counts {bills_a_year:,.3g} billing "
                    f"periods for the {kind} of {meter.name}. Model whole {per}s, or use `typical_days`."
                )
    return tuple(dict.fromkeys(warnings))

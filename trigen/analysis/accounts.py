"""What a solution costs and emits, worked out from its flows and the tariffs rather than from the objective."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from trigen.plant.arrays import Floats
from trigen.plant.model import Asset, Converter, Meter, Pipe, Role, Store
from trigen.solve.solution import Solution


class Charge(StrEnum):
    ENERGY = "energy"
    TIER = "tier"
    DEMAND = "demand charge"
    CONTRACT = "contracted power"
    FEE = "fixed fee"
    EXPORT = "export"


@dataclass(frozen=True, eq=False)
class BillItem:
    """One line of a utility bill, for the weighted horizon. An export's amount is negative."""

    meter: Meter
    charge: Charge
    quantity: float
    unit: str
    amount: float
    detail: str = ""
    billing_period: str = ""
    occurrences: Floats | None = None  # of each step in the billing period, if that is not the whole horizon


@dataclass(frozen=True, eq=False)
class AssetCosts:
    """`running` and `starts` are for one occurrence of each step; the rest is for the weighted horizon."""

    running: Floats  # maintenance by the kWh, and the price of dumping
    starts: Floats
    upkeep: float
    investment: float  # paid at the outset
    annuity: float
    embodied_co2_kg: float


class Accounts:
    """Money is at today's prices and for the weighted horizon, whatever the objective."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self.plant, self.horizon = solution, solution.plant, solution.plant.horizon
        self.bill = [item for meter in self.plant.meters for item in self._bill(meter)]
        self.assets = {asset: self._asset_costs(asset) for asset in self.plant.assets}

    def co2_kg_by_step(self, meter: Meter) -> Floats:
        """Bought less sold, for one occurrence of each step."""
        net_kw = self.solution.power_kw(meter, Role.BUY) - self.solution.power_kw(meter, Role.SELL)
        return net_kw * meter.co2_kg_per_kwh * self.horizon.step_hours

    @cached_property
    def co2_kg(self) -> float:
        return sum(float(self.horizon.weights @ self.co2_kg_by_step(meter)) for meter in self.plant.meters)

    @cached_property
    def operating_costs(self) -> dict[str, float]:
        """The operating cost by kind."""
        weights, costs = self.horizon.weights, self.assets.values()
        return {
            "purchases": math.fsum(item.amount for item in self.bill if item.charge is not Charge.EXPORT),
            "exports": math.fsum(item.amount for item in self.bill if item.charge is Charge.EXPORT),
            "maintenance": math.fsum(weights @ cost.running + cost.upkeep for cost in costs),
            "starts": math.fsum(weights @ cost.starts for cost in costs),
            "CO2 charge": self.co2_kg * self.plant.valuation.finance.co2_price,
        }

    @property
    def operating_cost(self) -> float:
        return math.fsum(self.operating_costs.values())

    @property
    def investment(self) -> float:
        return math.fsum(cost.investment for cost in self.assets.values())

    @property
    def annuity(self) -> float:
        return math.fsum(cost.annuity for cost in self.assets.values())

    @property
    def embodied_co2_kg(self) -> float:
        return math.fsum(cost.embodied_co2_kg for cost in self.assets.values())

    def cost_by_step(self) -> Floats:
        """For one occurrence of each step, without what is charged by the month or year."""
        cost = sum((cost.running + cost.starts for cost in self.assets.values()), np.zeros(self.horizon.steps))
        for meter in self.plant.meters:
            cost = cost + self.co2_kg_by_step(meter) * self.plant.valuation.finance.co2_price
            for role, price, sign in ((Role.BUY, meter.buy, 1), (Role.SELL, meter.sell, -1)):
                if price is not None:
                    cost = cost + sign * price * self.solution.power_kw(meter, role) * self.horizon.step_hours
        return cost

    def _bill(self, meter: Meter) -> Iterator[BillItem]:
        bought, sold = (self.solution.power_kw(meter, role) for role in (Role.BUY, Role.SELL))
        total = self.horizon.total
        for band in meter.bands:
            energy_kwh = total(bought * band.share)
            yield BillItem(meter, Charge.ENERGY, energy_kwh, "kWh", energy_kwh * band.price, band.label)
        if meter.buy is not None and not meter.bands:
            yield BillItem(meter, Charge.ENERGY, total(bought), "kWh", total(bought * meter.buy))
        yield from self._tier_items(meter, bought)
        for charge in meter.peak_charges:
            peaks_kw = charge.watched.sign().multiply(bought).max(axis=1).toarray().ravel()
            for period, label in enumerate(charge.billing.labels):
                if charge.watched[[period]].nnz:
                    peak_kw, steps = (
                        float(peaks_kw[period]),
                        charge.billing.occurrences[[period]].toarray()[0],
                    )
                    amount = float(peak_kw * charge.prices[period])
                    yield BillItem(meter, Charge.DEMAND, peak_kw, "kW", amount, charge.label, label, steps)
        if meter.contract_price is not None:
            contract_kw = float((bought + sold).max())
            yield BillItem(meter, Charge.CONTRACT, contract_kw, "kW", contract_kw * meter.contract_price)
        if meter.fee:
            yield BillItem(meter, Charge.FEE, self.horizon.year_share, "year", meter.fee)
        if meter.sell is not None:
            yield BillItem(meter, Charge.EXPORT, total(sold), "kWh", 0.0 - total(sold * meter.sell))

    def _tier_items(self, meter: Meter, bought_kw: Floats) -> Iterator[BillItem]:
        if (tiers := meter.tiers) is None:
            return
        begins_kwh = np.append(0.0, np.cumsum(tiers.widths_kwh[:-1]))
        for period, label in enumerate(tiers.billing.labels):
            steps = tiers.billing.occurrences[[period]].toarray()[0]
            filled_kwh = np.clip(steps @ bought_kw * self.horizon.step_hours - begins_kwh, 0, tiers.widths_kwh)
            for number, (kwh, price) in enumerate(zip(filled_kwh.tolist(), tiers.prices.tolist(), strict=True), 1):
                yield BillItem(meter, Charge.TIER, kwh, "kWh", kwh * price, str(number), label, steps)

    def _asset_costs(self, asset: Asset) -> AssetCosts:
        solution, capital, valuation = self.solution, asset.capital, self.plant.valuation
        per_hour = starts = np.zeros(self.horizon.steps)
        if isinstance(asset, Converter):
            modes = {mode.name: mode for mode in asset.modes}
            for flow, power_kw in solution.flows_of(asset).items():
                prices = {
                    Role.INPUT: modes[flow.mode].input_prices,
                    Role.OUTPUT: modes[flow.mode].output_prices,
                }
                per_hour = per_hour + power_kw * prices.get(flow.role, {}).get(flow.carrier, 0.0)
            starts = solution.starts(asset) * (asset.commitment.start_cost if asset.commitment else 0.0)
        elif isinstance(asset, Store):
            per_hour = solution.power_kw(asset, Role.DISCHARGE) * asset.discharge_price
        elif isinstance(asset, Pipe):
            per_hour = solution.power_kw(asset, Role.SENT) * asset.price
        capacity = solution.capacity(asset) if math.isfinite(solution.capacity(asset)) else 0.0
        return AssetCosts(
            running=per_hour * self.horizon.step_hours,
            starts=starts,
            upkeep=capital.upkeep_per_unit_year * capacity * self.horizon.year_share,
            investment=capital.investment(capacity),
            annuity=capital.investment(capacity) * valuation.annuity(capital.lifetime_years),
            embodied_co2_kg=capital.embodied_kg_per_unit * capacity * valuation.embodied_factor(capital.lifetime_years),
        )

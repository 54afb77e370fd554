"""Where and when money, or CO2, enters the plant."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trigen.analysis.accounts import Charge
from trigen.analysis.allocation.routes import ratio, shares_within
from trigen.analysis.allocation.streams import (
    SHARED,
    Kind,
    Place,
    Stream,
    buy_place,
    mode_place,
    pipe_place,
    store_place,
)
from trigen.analysis.result import Result
from trigen.plant.arrays import Floats
from trigen.plant.horizon import Horizon
from trigen.plant.model import Asset, Converter, Flow, Meter, Pipe, Role, Store
from trigen.program.model import NEGLIGIBLE
from trigen.solve.solution import Solution

MAINTENANCE, STARTS, CO2_CHARGE, CAPITAL = "maintenance", "starts", "co2_charge", "capital"
BOUGHT, SOLD = "_bought", "_sold"  # these follow a tariff's name


class Outlay(NamedTuple):
    """For one occurrence of each step. Revenue is negative. `origin` says what was paid for."""

    place: Place
    origin: str
    amounts: Floats


def find_outlays(result: Result, streams: Sequence[Stream], *, capital: bool, co2: bool) -> list[Outlay]:
    outlays = list(_traded(result, streams, co2=co2))
    for asset, costs in result.accounts.assets.items():
        if capital:
            outlays += _over_output(result, asset, CAPITAL, costs.embodied_co2_kg if co2 else costs.annuity)
        if not co2:
            outlays += _running(result, asset)
            outlays += _over_output(result, asset, MAINTENANCE, costs.upkeep)
    if not co2:
        outlays += _periodic_charges(result)
    return [outlay for outlay in outlays if outlay.amounts.any()]


def _traded(result: Result, streams: Sequence[Stream], *, co2: bool) -> Iterator[Outlay]:
    """Energy bought and sold, at the price or the emission factor of its step."""
    plant = result.plant
    for meter in plant.meters:
        bought_kwh = result.solution.power_kw(meter, Role.BUY) * plant.horizon.step_hours
        trades = [(buy_place(meter), BOUGHT, meter.buy, bought_kwh)]
        trades += [(way.target, SOLD, meter.sell, -way.kwh) for way in streams if way.target.owner is meter]
        for place, side, price, kwh in trades:
            if price is None:
                continue
            co2_kg = kwh * meter.co2_kg_per_kwh
            yield Outlay(place, meter.name + side, co2_kg if co2 else kwh * price)
            if not co2:
                yield Outlay(place, CO2_CHARGE, co2_kg * plant.valuation.finance.co2_price)


def _periodic_charges(result: Result) -> Iterator[Outlay]:
    """Tiers, demand charges and fees, over the energy bought in their billing period."""
    horizon = result.plant.horizon
    for item in result.accounts.bill:
        if item.charge in (Charge.ENERGY, Charge.EXPORT) or not item.amount:
            continue
        bought_kw = result.solution.power_kw(item.meter, Role.BUY)
        if item.occurrences is not None:
            bought_kw = bought_kw * ratio(item.occurrences, horizon.weights)
        bases = {buy_place(item.meter): bought_kw}
        yield from _spread(horizon, item.meter, item.meter.name + BOUGHT, item.amount, bases)


def _over_output(result: Result, asset: Asset, origin: str, amount: float) -> Iterator[Outlay]:
    if amount:
        yield from _spread(result.plant.horizon, asset, origin, amount, _outputs_kw(result.solution, asset))


def _spread(
    horizon: Horizon, owner: Asset | Meter, origin: str, amount: float, bases: dict[Place, Floats]
) -> Iterator[Outlay]:
    """An amount for the weighted horizon, in proportion to the bases."""
    if not any(horizon.weights @ (base > NEGLIGIBLE) for base in bases.values()):
        idle = Place(Kind.IDLE, SHARED if isinstance(owner, Pipe) else owner.building, owner=owner)
        bases = {idle: (np.arange(horizon.steps) == horizon.weights.argmax()).astype(float)}
    rate = amount / sum(float(horizon.weights @ base) for base in bases.values())
    for place, base in bases.items():
        yield Outlay(place, origin, rate * base)


def _outputs_kw(solution: Solution, asset: Asset) -> dict[Place, Floats]:
    """The main flow of each way to use an asset. One with no flows serves the asset whose size it follows."""
    if isinstance(asset, Store):
        return {store_place(Kind.DISCHARGE, asset): solution.power_kw(asset, Role.DISCHARGE)}
    if isinstance(asset, Pipe):
        return {
            pipe_place(asset, sender): solution.flows[Flow(asset, Role.SENT, asset.carrier, sender)]
            for sender, _ in asset.directions
        }
    if isinstance(asset, Converter):
        return {
            mode_place(asset, mode): solution.power_kw(
                asset, Role.OUTPUT if mode.full_load.outputs else Role.INPUT, mode.name
            )
            for mode in asset.modes
        }
    for leader in solution.plant.assets:
        if (leader.building, leader.name) == (asset.building, asset.size.follows):
            return _outputs_kw(solution, leader)
    return {}


def _running(result: Result, asset: Asset) -> Iterator[Outlay]:
    """Maintenance by the kWh, the price of dumping, and starts."""
    solution, step_hours = result.solution, result.plant.horizon.step_hours
    if isinstance(asset, Store | Pipe):
        price = asset.discharge_price if isinstance(asset, Store) else asset.price
        for place, output_kw in _outputs_kw(solution, asset).items():
            yield Outlay(place, MAINTENANCE, output_kw * step_hours * price)
    elif isinstance(asset, Converter):
        for mode in asset.modes:
            for role, prices in ((Role.INPUT, mode.input_prices), (Role.OUTPUT, mode.output_prices)):
                for carrier, per_kwh in prices.items():
                    power_kw = solution.flows[Flow(asset, role, carrier, asset.building, mode.name)]
                    yield Outlay(mode_place(asset, mode), MAINTENANCE, power_kw * step_hours * per_kwh)
        if asset.commitment and asset.commitment.start_cost:
            yield from _starts(solution, asset, asset.commitment.start_cost)


def _starts(solution: Solution, converter: Converter, start_cost: float) -> Iterator[Outlay]:
    """Each start over the output of the run that it begins. The last machine to start is the first to stop."""
    horizon, outputs_kw = solution.plant.horizon, _outputs_kw(solution, converter)
    running = solution.held.running.get(converter, np.zeros(horizon.steps)).round()
    output_kw = sum(outputs_kw.values(), np.zeros(horizon.steps))
    starts = np.zeros(horizon.steps)
    for machine in range(1, int(running.max()) + 1):
        starts += _one_machines_starts(horizon, (running >= machine).astype(float), ratio(output_kw, running))
    for place, mode_kw in outputs_kw.items():
        mode_share = ratio(mode_kw, output_kw, otherwise=1 / len(outputs_kw))
        yield Outlay(place, STARTS, start_cost * starts * mode_share)


def _one_machines_starts(horizon: Horizon, is_on: Floats, output_kw: Floats) -> Floats:
    """The share of a start that each step bears. A run that makes nothing keeps its start where it is."""
    begins = is_on > is_on[horizon.earlier()]
    begun = begins.reshape(-1, horizon.period_steps).cumsum(axis=1)
    # Steps before the first start of a period finish its last run.
    run_in_period = np.where(begun == 0, begun[:, -1:], begun).ravel()
    run = horizon.period_of_step * (horizon.period_steps + 1) + run_in_period
    shares = shares_within(run, output_kw * is_on * (run_in_period > 0))
    return np.where(np.bincount(run, shares)[run] > 0, shares, begins)

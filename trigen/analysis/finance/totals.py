"""The year of a plant that a scenario gives by its `totals`."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trigen.analysis.accounts import Charge
from trigen.analysis.finance.operation import OperatingYear, Payment, scaling_notes
from trigen.errors import Fault, InputError, suggest
from trigen.plant.build import build_plant
from trigen.plant.horizon import HOURS_PER_YEAR
from trigen.plant.model import Meter, Plant
from trigen.scenario.equipment import Dump, Machine, Operated
from trigen.scenario.load import Scenario
from trigen.scenario.schema import ScenarioSpec
from trigen.scenario.series import DEMAND, Series
from trigen.scenario.totals import Totals, Traded


def year_of_totals(scenario: Scenario) -> OperatingYear:
    """Sizes, prices and the reference are read as for any scenario; the energy comes from `totals`."""
    spec, totals = scenario.spec, scenario.spec.totals
    if totals is None:
        cure = "Pass the result of `trigen.optimize`, or give the scenario `totals`."
        raise InputError(Fault("The plant's operation is not known.", cure, spec.place_of()))
    if faults := list(_name_faults(spec, totals)):
        raise InputError(*faults)
    plant = build_plant(_with_level_demands(scenario, totals)).unreduced
    if faults := [*_equipment_faults(scenario, plant, totals), *_price_faults(spec, plant, totals)]:
        raise InputError(*faults)

    payments: list[Payment] = []
    co2_kg: dict[str, float] = defaultdict(float)
    for name, traded in totals.tariffs.items():
        if meters := [meter for meter in plant.meters if meter.name == name]:
            payments += _payments(meters, traded, plant.horizon.year_share)
            co2_kg[meters[0].carrier] += (traded.bought - traded.sold) * float(meters[0].co2_kg_per_kwh[0])
    capacities = {asset: asset.size.upper for asset in plant.assets}
    upkeep = sum(asset.capital.upkeep_per_unit_year * size for asset, size in capacities.items() if size < math.inf)
    maintenance = upkeep + (totals.maintenance or 0.0)
    notes = (_note(totals), *plant.notes)
    if any(building.demand for building in spec.buildings.values()):
        notes += scaling_notes(plant.horizon, "demands under `buildings`")
    return OperatingYear(scenario, plant, capacities, payments, maintenance, dict(co2_kg), notes)


def _with_level_demands(scenario: Scenario, totals: Totals) -> Scenario:
    """Each yearly demand as a constant load, so that the plant is built in the usual way."""
    buildings = dict(scenario.spec.buildings)
    for name, demands in totals.demand.items():
        building = buildings[name]
        level = {
            carrier: Series(DEMAND, (kwh / HOURS_PER_YEAR / building.count,), totals.place_of("demand", name, carrier))
            for carrier, kwh in demands.items()
        }
        buildings[name] = building.model_copy(update={"demand": building.demand | level})
    return replace(scenario, spec=scenario.spec.model_copy(update={"buildings": buildings, "totals": None}))


def _payments(meters: list[Meter], traded: Traded, year_share: float) -> Iterator[Payment]:
    """The meters of one tariff differ only in their buildings."""
    meter = meters[0]
    amounts = {
        Charge.ENERGY: 0.0 if meter.buy is None else traded.bought * float(meter.buy[0]),
        Charge.EXPORT: 0.0 if meter.sell is None else -traded.sold * float(meter.sell[0]),
        Charge.CONTRACT: (traded.contracted_power or 0.0) * (meter.contract_price or 0.0) / year_share,
        Charge.FEE: len(meters) * meter.fee / year_share,
    }
    return (Payment(charge, amount, meter.escalation) for charge, amount in amounts.items())


def _note(totals: Totals) -> str:
    trades = [
        f"{kwh:,.0f} kWh of {name} {verb}"
        for name, traded in totals.tariffs.items()
        for verb, kwh in (("bought", traded.bought), ("sold", traded.sold))
        if kwh
    ]
    return (
        f"The year is taken from `totals`: {', '.join(trades) or 'nothing traded'}. "
        "Nothing checks that the plant can meet its demands with that."
    )


def _name_faults(spec: ScenarioSpec, totals: Totals) -> Iterator[Fault]:
    for name, demands in totals.demand.items():
        if name not in spec.buildings:
            cure = suggest(name, spec.buildings)
            yield Fault(f"There is no building '{name}'.", cure, totals.place_of("demand", name))
            continue
        for carrier in demands.keys() & spec.buildings[name].demand:
            problem = f"`buildings` gives the {carrier} demand of {name} as well."
            yield Fault(problem, "Keep one of the two.", totals.place_of("demand", name, carrier))
    for name in totals.tariffs:
        if name not in spec.tariffs:
            cure = suggest(name, spec.tariffs)
            yield Fault(f"There is no tariff '{name}'.", cure, totals.place_of("tariffs", name))
    for name in spec.tariffs:
        if name not in totals.tariffs:
            cure = f"Add `{name}: {{bought: ...}}` to `totals.tariffs`, with 0 if nothing is bought."
            yield Fault(f"The tariff {name} has no totals.", cure, totals.place_of("tariffs"))


def _equipment_faults(scenario: Scenario, plant: Plant, totals: Totals) -> Iterator[Fault]:
    specs = [*(placed.spec for placed in scenario.equipment), *(pipe for _, pipe in scenario.pipes)]
    for spec, asset in zip(specs, plant.assets, strict=True):
        if asset.size.is_chosen and not asset.size.follows:
            problem = "With `totals` nothing is optimised, so this size is not known."
            yield Fault(problem, "Give `capacity` a number.", spec.place_of("capacity"))
    costs_by_use = (
        any(pipe.price for pipe in plant.pipes)
        or any(isinstance(spec, Operated) and spec.maintenance for spec in specs)
        or any(isinstance(spec, Machine) and spec.start_cost for spec in specs)
        or any(isinstance(spec, Dump) and spec.price for spec in specs)
    )
    if costs_by_use and totals.maintenance is None:
        problem = "Some equipment has a cost by the kWh or by the start, and its use is not known."
        yield Fault(problem, "Give the yearly sum as `totals.maintenance`.", totals.place_of())


def _price_faults(spec: ScenarioSpec, plant: Plant, totals: Totals) -> Iterator[Fault]:
    """Terms that depend on when the energy flows, and totals that lack a price."""
    for name, traded in totals.tariffs.items():
        if meter := next((meter for meter in plant.meters if meter.name == name), None):
            yield from _tariff_faults(spec, meter, traded)
        elif traded.bought or traded.sold:
            problem = f"No building has a meter for {name}."
            yield Fault(problem, "Make its `meter` shared.", spec.place_of("tariffs", name))
    for name, demands in totals.demand.items():
        for carrier in demands:
            if carrier in plant.reference and np.ptp(plant.reference[carrier].price) > 0:
                problem = f"The reference price of {carrier} varies, and a total does not say when it is used."
                cure = f"Give its mean as `reference.prices.{carrier}`."
                yield Fault(problem, cure, totals.place_of("demand", name, carrier))


def _tariff_faults(spec: ScenarioSpec, meter: Meter, traded: Traded) -> Iterator[Fault]:
    tariff = spec.tariffs[meter.name]
    for name, values in (("buy", meter.buy), ("sell", meter.sell), ("co2", meter.co2_kg_per_kwh)):
        if values is not None and np.ptp(values) > 0:
            problem = "This varies, and yearly totals do not say when the energy flows."
            yield Fault(problem, "Give its mean, weighted by the energy.", tariff.place_of(name))
    for name in ("tiers", "demand_charges"):
        if getattr(tariff, name):
            cure = "Put it into the mean price, or into `fixed_fee`."
            yield Fault("This cannot be billed from yearly totals.", cure, tariff.place_of(name))
    for total, price in (("bought", "buy"), ("sold", "sell"), ("contracted_power", "contracted_power")):
        if getattr(traded, total) and getattr(tariff, price) is None:
            cure = f"Give `tariffs.{meter.name}.{price}`."
            yield Fault("The tariff has no price for this.", cure, traded.place_of(total))
    if tariff.contracted_power and traded.contracted_power is None:
        problem = "The tariff charges for contracted power, and its size is not known."
        yield Fault(problem, "Give `contracted_power` in kW.", traded.place_of())

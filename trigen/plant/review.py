"""Mistakes that only show once the plant is put together."""

import math
from collections.abc import Iterator
from difflib import get_close_matches

import numpy as np

from trigen.errors import Fault
from trigen.plant.columns import claimed_names
from trigen.plant.model import Asset, Converter, Meter, Node, Plant, Store, touched_nodes
from trigen.scenario.equipment import Conversion, Equipment
from trigen.scenario.load import Scenario

# No energy costs this much per kWh in these currencies, while a price per MWh often does.
_SUSPECT_PRICE = 5.0
_DEAR_CURRENCIES = ("EUR", "USD", "GBP", "CHF")


def _supplied(plant: Plant) -> set[Node]:
    """Nodes that something other than a store can supply."""
    nodes = {node for asset in plant.assets if not isinstance(asset, Store) for node in touched_nodes(asset)[1]}
    nodes |= {Node(meter.buildings[0], meter.carrier) for meter in plant.meters if meter.buy is not None}
    buses = {plant.buses[node] for node in nodes}
    return {node for node, bus in plant.buses.items() if bus in buses}


def find_faults(plant: Plant, scenario: Scenario) -> Iterator[Fault]:
    """Equipment that cannot fit its roof, periods in no known order, misspelt carriers and names that clash."""
    for building, roof_m2 in plant.roofs_m2.items():
        on_roof = [asset for asset in plant.assets if asset.building == building and asset.capital.roof_m2_per_unit]
        if (least_m2 := sum(asset.size.lower * asset.capital.roof_m2_per_unit for asset in on_roof)) > roof_m2 * (
            1 + 1e-9
        ):
            problem = f"The equipment on this roof needs at least {least_m2:,.6g} m2."
            place = scenario.spec.buildings[building].place_of("roof_m2")
            yield Fault(problem, "Enlarge the roof, or lower the capacities.", place)

    undated = scenario.spec.time.period_without_month
    if undated and any(store.seasonal for store in plant.stores):
        yield Fault("A seasonal store needs this period's month.", "Give it a `month`.", undated.place_of())

    supplied = {node.carrier for node in _supplied(plant)}
    wanted = [
        (carrier, building.place_of("demand", carrier))
        for building in scenario.spec.buildings.values()
        for carrier in building.demand
    ]
    for placed, asset in zip(scenario.equipment, plant.assets, strict=False):
        wanted += [(node.carrier, placed.spec.place_of()) for node in touched_nodes(asset)[0]]
    wanted += [(carrier, pipe.place_of()) for carrier, pipe in scenario.pipes]
    folded = {carrier.casefold(): carrier for carrier in supplied}
    for carrier, place in wanted:
        if carrier not in supplied and (close := get_close_matches(carrier.casefold(), folded, n=1, cutoff=0.72)):
            yield Fault(f"Nothing supplies '{carrier}'.", f"Did you mean '{folded[close[0]]}'?", place)
    yield from _shared_names(plant, scenario)


def _shared_names(plant: Plant, scenario: Scenario) -> Iterator[Fault]:
    """Results join names with dots, so `a.b` with `c` and `a` with `b.c` would be taken for one."""
    owners: dict[str, Node | Asset | Meter] = {}
    clashes: dict[str, str] = {}
    for name, owner in claimed_names(plant):
        if (first := owners.setdefault(name, owner)) is not owner:
            clashes.setdefault(f"{_title(first)} and {_title(owner)}", name)
    for both, name in clashes.items():
        yield Fault(f"The results would name both {both} '{name}'.", "Rename one of them.", scenario.spec.place_of())


def _title(owner: Node | Asset | Meter) -> str:
    return f"the {owner.carrier} demand of {owner.building}" if isinstance(owner, Node) else owner.title


def find_warnings(plant: Plant, scenario: Scenario) -> Iterator[str]:
    """What is allowed but was hardly meant."""
    supplied = _supplied(plant)
    used = {node.carrier for node in plant.demands}
    used |= {node.carrier for asset in plant.assets for nodes in touched_nodes(asset) for node in nodes}
    for node, demand in plant.demands.items():
        if node not in supplied and demand.any():
            yield f"Nothing supplies {node.carrier} at {node.building}. Add a tariff, equipment or a pipe."
    specs = {(placed.building, placed.name): placed.spec for placed in scenario.equipment}
    for asset in plant.assets:
        missing = [node.carrier for node in touched_nodes(asset)[0] if node not in supplied]
        if missing and isinstance(asset, Converter | Store):
            yield f"{asset.title} cannot run: nothing supplies {missing[0]} there. Add a tariff or a source."
        if isinstance(asset, Converter):
            yield from _converter_warnings(asset, specs.get((asset.building, asset.name)))
    for pipe in plant.pipes:
        if plant.buses[Node(pipe.building, pipe.carrier)] == plant.buses[Node(pipe.to, pipe.carrier)]:
            cure = "Give its tariff `at`, or `meter: per_building`."
            yield f"The {pipe.title} is idle: its ends already trade through a shared meter. {cure}"
    for meter in plant.meters:
        if meter.carrier not in used:
            yield f"Nothing uses {meter.carrier}, which the tariff {meter.name} trades. Check its `carrier`."
        prices = [np.median(price) for price in (meter.buy, meter.sell) if price is not None]
        if plant.currency in _DEAR_CURRENCIES and max(prices) > _SUSPECT_PRICE:
            yield f"{meter.name} costs {max(prices):g} {plant.currency} per kWh. If that is per MWh, give the unit."
    if plant.valuation.objective == "co2" and not any(meter.co2_kg_per_kwh.any() for meter in plant.meters):
        yield "The objective is CO2, but no tariff has a `co2` factor."


def _converter_warnings(converter: Converter, spec: Equipment | None) -> Iterator[str]:
    if converter.commitment and converter.commitment.links_steps and not converter.commitment.min_load:
        yield f"{converter.title} has no `min_load`, so it can idle instead of stopping and never restarts."
    mode = converter.modes[0]
    is_source = not any(ratio.any() for ratio in mode.full_load.inputs.values())
    if is_source and isinstance(spec, Conversion):  # sun and wind take nothing either, and rightly so
        yield f"{converter.title} makes {mode.name} from nothing. Give its `inputs`, unless it is a free source."
    if is_source and converter.size.upper > 1 and 2 < converter.availability.max() < math.inf:
        yield (
            f"{converter.title} gives up to {converter.availability.max():g} kW per {converter.unit}. "
            "A `profile` is per unit of capacity: check its `unit` or `scale`."
        )

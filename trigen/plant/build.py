"""Scenario to Plant."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from trigen.errors import Fault, InputError
from trigen.plant import review
from trigen.plant.arrays import Floats
from trigen.plant.meters import build_meters, join_buses
from trigen.plant.model import Asset, Node, Plant, ReferenceService, ThermalNetwork, touched_nodes
from trigen.plant.networks import behind_their_plants, build_network, network_faults, with_expected_loads
from trigen.plant.reference import exergy_factors, reference_services
from trigen.plant.sampling import Sampling, on_typical_days
from trigen.plant.technologies import Workshop, bound_followers
from trigen.plant.timeline import Timeline
from trigen.plant.valuation import Valuation
from trigen.scenario.load import Scenario
from trigen.scenario.schema import ScenarioSpec

# Demands, equipment and pipes, times steps: about 4 GB in a solver.
MAX_SERIES_VALUES = 10_000_000

T = TypeVar("T")


@dataclass(frozen=True)
class BuiltPlant:
    """A plant, the same plant on every real step, and the hash of each data file that went into them."""

    plant: Plant
    unreduced: Plant
    data_hashes: tuple[tuple[str, str], ...]


def build_plant(scenario: Scenario) -> BuiltPlant:
    """Read the scenario's data and put its plant together, on typical days if it asks for them."""
    timeline = Timeline(scenario)
    _check_size(scenario, timeline)
    whole = Sampling(timeline.horizon)
    plant = unreduced = _assemble(scenario, timeline, whole)
    if scenario.spec.time.typical_days:
        plant = _assemble(scenario, timeline, on_typical_days(timeline, whole, unreduced.demands))
    files = [*timeline.files, *filter(None, [timeline.site.path])]
    return BuiltPlant(plant, unreduced, tuple((path.name, file_hash(path)) for path in files))


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _check_size(scenario: Scenario, timeline: Timeline) -> None:
    spec, steps = scenario.spec, timeline.calendar.steps
    parts = len(scenario.equipment) + len(scenario.pipes) + len(spec.tariffs)
    parts += sum(len(network.pipes) + 2 for _, network in scenario.physical_networks)
    parts += sum(max(len(building.demand), 1) for building in spec.buildings.values())
    if parts * steps > MAX_SERIES_VALUES:
        problem = (
            f"{parts:,} demands, tariffs, machines and pipes over {steps:,} steps are more than "
            f"the limit of {MAX_SERIES_VALUES:,} for their product."
        )
        raise InputError(Fault(problem, "Use longer steps or less equipment.", spec.place_of("time")))


def _each(jobs: Iterable[Callable[[], T]], faults: list[Fault]) -> list[T]:
    """Carry on past a fault, so that all are listed at once."""
    done = []
    for job in jobs:
        try:
            done.append(job())
        except InputError as error:
            faults += error.faults
    return done


def _assemble(scenario: Scenario, timeline: Timeline, sampling: Sampling) -> Plant:
    spec, horizon, faults = scenario.spec, sampling.horizon, list[Fault]()

    def demand(node: Node) -> tuple[Node, Floats]:
        building, label = spec.buildings[node.building], " ".join(node)
        values = timeline.values(building.demand[node.carrier], count=building.count, label=label)
        return node, sampling.take(values, label)

    nodes = [Node(name, carrier) for name, building in spec.buildings.items() for carrier in building.demand]
    demands = dict(_each((partial(demand, node) for node in nodes), faults))
    assets = _assets(scenario, Workshop(timeline, sampling, spec.finance), faults)
    jobs = (partial(build_network, *written, spec, horizon.steps) for written in scenario.physical_networks)
    networks = _each(jobs, faults)
    of_networks = [asset for network in networks for asset in network.assets]
    sides = (side for asset in (*assets, *of_networks) for side in touched_nodes(asset))
    used = dict.fromkeys([*nodes, *(node for side in sides for node in side)])
    used |= dict.fromkeys(Node(network.buildings[0], "electricity") for network in networks)
    tariffs = _each((partial(build_meters, name, spec, used, timeline, sampling) for name in spec.tariffs), faults)
    if faults:
        raise InputError(*faults)
    meters = [meter for tariff in tariffs for meter in tariff]
    counts = {name: building.count for name, building in spec.buildings.items()} | {net.hub: 1 for net in networks}
    buses = behind_their_plants(join_buses(used, meters, counts), networks)
    carriers = list(dict.fromkeys(node.carrier for node in buses))
    reference = reference_services(scenario, carriers, assets, meters, demands, timeline, sampling)
    plant = Plant(
        name=scenario.name,
        currency=spec.currency,
        horizon=horizon,
        valuation=_valuation(scenario, sampling, demands, reference),
        counts=counts,
        demands=demands,
        assets=(*bound_followers(assets, scenario.equipment), *of_networks),
        meters=tuple(meters),
        buses=buses,
        roofs_m2={name: b.roof_m2 for name, b in spec.buildings.items() if b.roof_m2 is not None},
        max_co2_kg=None if spec.max_co2_kg is None else spec.max_co2_kg * horizon.year_share,
        reference=reference,
        exergy_factors=exergy_factors(_with_network_temperatures(spec, networks), carriers),
        networks=tuple(networks),
        reduction=tuple(sampling.reduced.values()),
        notes=_merged([*timeline.notes, *timeline.site.notes]),
    )
    if faults := [*review.find_faults(plant, scenario), *network_faults(plant, scenario)]:
        raise InputError(*faults)
    return with_expected_loads(replace(plant, warnings=tuple(dict.fromkeys(review.find_warnings(plant, scenario)))))


def _with_network_temperatures(spec: ScenarioSpec, networks: list[ThermalNetwork]) -> ScenarioSpec:
    """Unless told otherwise, buildings use a network's heat at its return temperature, which it always reaches."""
    temperatures_c = {network.carrier: network.circuit.return_c for network in networks} | spec.exergy.temperatures_c
    return spec.model_copy(update={"exergy": spec.exergy.model_copy(update={"temperatures_c": temperatures_c})})


def _merged(notes: list[str]) -> tuple[str, ...]:
    """Say once what holds for several columns of a file. Such notes read `file, column: remark`."""
    columns: dict[tuple[str, str], list[str]] = {}
    for note in dict.fromkeys(notes):
        found = re.fullmatch(r"(.+?\.\w+), (.+?): ([A-Z].*)", note)
        columns.setdefault((found[1], found[3]) if found else ("", note), []).append(found[2] if found else "")
    return tuple(
        f"{file} ({', '.join(names)}): {remark}" if file else remark for (file, remark), names in columns.items()
    )


def _assets(scenario: Scenario, workshop: Workshop, faults: list[Fault]) -> list[Asset]:
    jobs: list[Callable[[], Asset]] = [partial(workshop.equipment, placed) for placed in scenario.equipment]
    named: Counter[str] = Counter()
    for carrier, pipe in scenario.pipes:
        name = pipe.name or f"{carrier}:{pipe.source}-{pipe.to}"
        named[name] += 1
        jobs.append(partial(workshop.pipe, carrier, pipe, name if named[name] == 1 else f"{name}#{named[name]}"))
    return _each(jobs, faults)


def _valuation(
    scenario: Scenario,
    sampling: Sampling,
    demands: dict[Node, Floats],
    reference: dict[str, ReferenceService],
) -> Valuation:
    spec, horizon = scenario.spec, sampling.horizon
    priced = {node: demand for node, demand in demands.items() if node.carrier in reference}
    for node in demands.keys() - priced.keys() if spec.objective == "npv" else ():
        problem = f"The revenue from {node.carrier} needs a reference price, and no tariff gives one."
        raise InputError(Fault(problem, f"Give `reference.prices.{node.carrier}`.", spec.place_of("objective")))
    # Each dwelling pays the fee of every carrier that its reference system would buy.
    fees = dict.fromkeys(spec.buildings, 0.0)
    for name, bought in sorted({(node.building, reference[node.carrier].bought) for node in priced}):
        fees[name] += spec.buildings[name].count * spec.reference.fixed_fees.get(bought, 0.0) * horizon.year_share
    return Valuation(
        objective=spec.objective,
        finance=spec.finance,
        year_share=horizon.year_share,
        reference_bill=sum(horizon.total(demand * reference[node.carrier].price) for node, demand in priced.items()),
        reference_fees=fees,
        reference_investment=spec.reference.investment,
    )

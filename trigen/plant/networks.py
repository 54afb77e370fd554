"""Physical networks as the optimiser sees them: a hub, a connection for each building, and the mains' loads."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from trigen.errors import Fault, InputError, suggest
from trigen.physics.network import NetworkState, steady_state
from trigen.plant.arrays import Floats
from trigen.plant.layout import lay_out
from trigen.plant.model import (
    Asset,
    Bus,
    Capital,
    Converter,
    Mode,
    NetworkLoads,
    Node,
    Pipe,
    Plant,
    Ratios,
    Size,
    ThermalNetwork,
    touched_nodes,
)
from trigen.scenario.load import Scenario
from trigen.scenario.networks import PhysicalNetwork
from trigen.scenario.schema import ScenarioSpec

ELECTRICITY = "electricity"
# The mains' loads are ratios to their flow, so that flow is at least this share of the loads.
_LEAST_FLOW = 1e-3


def build_network(carrier: str, spec: PhysicalNetwork, scenario: ScenarioSpec, steps: int) -> ThermalNetwork:
    """With no loads yet."""
    buildings, circuit = lay_out(spec)
    hub = f"{carrier} network"
    if faults := list(_key_faults(carrier, spec, buildings, hub, scenario)):
        raise InputError(*faults)
    lifetime_years, nothing = spec.lifetime or scenario.finance.years, np.zeros(steps)
    connections = tuple(
        Pipe(
            name=f"{carrier}:{building}",
            building=hub if node else building,
            to=building if node else hub,
            carrier=carrier,
            unit="kW",
            size=Size(),
            capital=Capital(lifetime_years),
            delivered=1.0,
            two_way=not node or spec.prosumers is None or building in spec.prosumers,
            availability=np.ones(steps),
        )
        for node, building in enumerate(buildings)
    )

    def over_length(name: str) -> float:
        return sum(spec.of(pipe, "length_m") * spec.of(pipe, name) for pipe in spec.pipes)

    length_m = sum(branch.length_m for branch in circuit.branches)
    pumps = (spec.pump_investment, spec.return_pump_investment)[: 1 + circuit.is_ring]
    investment = over_length("fixed_investment") + sum(pumps)
    capital = Capital(
        lifetime_years,
        per_unit=investment * (1 + spec.installation_factor) * (1 + scenario.finance.vat) / length_m,
        upkeep_per_unit_year=over_length("upkeep_per_m") / length_m,
    )
    mains = Converter(
        name="mains",
        building=hub,
        unit="m",
        size=Size(length_m, length_m),
        capital=capital,
        modes=(Mode(Ratios({carrier: nothing + 1, ELECTRICITY: nothing}, {carrier: nothing + 1})),),
        availability=nothing,
        must_run=True,
    )
    return ThermalNetwork(
        carrier=carrier,
        hub=hub,
        buildings=buildings,
        circuit=circuit,
        connections=connections,
        mains=mains,
        loads=NetworkLoads(nothing, nothing, nothing),
        pump_efficiency=spec.pump_efficiency,
        pump_capital_shares=tuple(price / (investment or 1.0) for price in pumps),
    )


def _key_faults(
    carrier: str, spec: PhysicalNetwork, buildings: Sequence[str], hub: str, scenario: ScenarioSpec
) -> Iterator[Fault]:
    is_heating = spec.supply_c > spec.return_c
    if carrier in (ELECTRICITY, "gas"):
        yield Fault(f"A physical network carries water, not {carrier}.", "Use plain pipes.", spec.place_of())
    elif carrier == ("cooling" if is_heating else "heat"):
        problem = f"A {carrier} network must supply {'colder' if is_heating else 'warmer'} water than it gets back."
        yield Fault(problem, "Exchange `supply_c` and `return_c`.", spec.place_of("supply_c"))
    for name in spec.prosumers or ():
        if name not in buildings:
            yield Fault(f"There is no '{name}' on this network.", suggest(name, buildings), spec.place_of("prosumers"))
    if hub in scenario.buildings:
        problem = f"'{hub}' is the name that the results give to the physical network."
        yield Fault(problem, "Rename the building.", scenario.place_of("buildings", hub))


def behind_their_plants(buses: dict[Node, Bus], networks: Sequence[ThermalNetwork]) -> dict[Node, Bus]:
    """The pumps of each network take their electricity where its plant does."""
    for network in networks:
        bus = Bus(ELECTRICITY, (*buses[Node(network.buildings[0], ELECTRICITY)].buildings, network.hub))
        buses = buses | {Node(building, ELECTRICITY): bus for building in bus.buildings}
    return buses


def network_faults(plant: Plant, scenario: Scenario) -> Iterator[Fault]:
    """Meters that would carry heat past a network, and pumps that nothing can drive."""
    supplied = _with_a_source(plant) | {Node(pipe.to, pipe.carrier) for pipe in plant.pipes}
    supplied |= {Node(pipe.building, pipe.carrier) for pipe in plant.pipes if pipe.two_way}
    for network, (_, spec) in zip(plant.networks, scenario.physical_networks, strict=True):
        for meter in plant.meters:
            shares = meter.carrier == network.carrier and len(meter.buildings) > 1
            if shares and set(meter.buildings) & set(network.buildings):
                problem = f"Behind this shared meter, buildings would trade {meter.carrier} past the physical network."
                cure = "Give the tariff `at` with one building, or `meter: per_building`."
                yield Fault(problem, cure, scenario.spec.tariffs[meter.name].place_of())
        bus = plant.buses[Node(network.hub, ELECTRICITY)]
        if not any(Node(building, ELECTRICITY) in supplied for building in bus.buildings):
            problem = f"Nothing supplies electricity for the pumps at {network.buildings[0]}."
            yield Fault(problem, "Add an electricity tariff.", spec.place_of())


def _with_a_source(plant: Plant) -> set[Node]:
    """Nodes that a converter or a purchase can supply."""
    made = {node for converter in plant.converters for node in touched_nodes(converter)[1]}
    selling = (meter for meter in plant.meters if meter.buy is not None)
    return made | {Node(building, meter.carrier) for meter in selling for building in meter.buildings}


def loads_of(network: ThermalNetwork, drawn_kw: Floats, state: NetworkState) -> NetworkLoads:
    delivered_kw = np.maximum(drawn_kw, 0.0).sum(axis=0)
    return NetworkLoads(delivered_kw, state.loss_kw, state.hydraulic_kw.sum(axis=0) / network.pump_efficiency)


def with_expected_loads(plant: Plant) -> Plant:
    """A first guess, exact for one central plant: buildings with no source of their own draw their demands."""
    sources, nothing, loads = _with_a_source(plant), np.zeros(plant.horizon.steps), []
    for network in plant.networks:
        nodes = [Node(building, network.carrier) for building in network.buildings]
        drawn_kw = np.array([plant.demands.get(node, nothing) * (node not in sources) for node in nodes])
        feeder = next((row for row, node in enumerate(nodes) if node in sources), 0)
        drawn_kw[feeder] = 0.0
        drawn_kw[feeder] = -drawn_kw.sum(axis=0)
        loads.append(loads_of(network, drawn_kw, steady_state(network.circuit, drawn_kw)))
    return with_loads(plant, loads)


def with_loads(plant: Plant, loads: Sequence[NetworkLoads]) -> Plant:
    """The same plant, with these loads on its networks."""
    if not plant.networks:
        return plant
    networks = tuple(_loaded(network, load) for network, load in zip(plant.networks, loads, strict=True))
    renewed: dict[Asset, Asset] = {old.mains: new.mains for old, new in zip(plant.networks, networks, strict=True)}
    return replace(plant, networks=networks, assets=tuple(renewed.get(asset, asset) for asset in plant.assets))


def _loaded(network: ThermalNetwork, loads: NetworkLoads) -> ThermalNetwork:
    flow_kw = np.maximum(loads.delivered_kw, _LEAST_FLOW * (np.abs(loads.loss_kw) + loads.pump_kw))
    lost, pumped = (np.divide(kw, flow_kw, out=np.zeros_like(kw), where=flow_kw > 0) for kw in loads[1:])
    ratios = Ratios({network.carrier: 1 + lost, ELECTRICITY: pumped}, network.mains.modes[0].full_load.outputs)
    mains = replace(network.mains, modes=(Mode(ratios),), availability=flow_kw / network.mains.size.upper)
    return replace(network, mains=mains, loads=loads)

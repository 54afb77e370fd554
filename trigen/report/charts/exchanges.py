"""Who supplies and who takes each carrier, in a building or on the whole site."""

from collections import defaultdict
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from trigen.analysis.result import Result
from trigen.plant.arrays import Floats
from trigen.plant.model import Plant, Role
from trigen.plant.networks import ELECTRICITY

_NOISE = 1e-6  # of a carrier's highest flow


class Kind(IntEnum):
    """In the order in which they are stacked."""

    CONVERTER = auto()
    STORE = auto()
    PIPES = auto()
    SHARED_METER = auto()
    BOUGHT = auto()
    SOLD = auto()
    WASTED = auto()
    DEMAND = auto()


class Party(NamedTuple):
    """Equipment of one name is one party, in however many buildings it stands."""

    kind: Kind
    name: str


class Exchange(NamedTuple):
    party: Party
    carrier: str
    supplies: bool  # or else takes


_KINDS = {
    Role.INPUT: Kind.CONVERTER,
    Role.OUTPUT: Kind.CONVERTER,
    Role.DUMPED: Kind.WASTED,
    Role.CHARGE: Kind.STORE,
    Role.DISCHARGE: Kind.STORE,
    Role.SENT: Kind.PIPES,
    Role.RECEIVED: Kind.PIPES,
    Role.BUY: Kind.BOUGHT,
    Role.SELL: Kind.SOLD,
}
_NAMES = {Kind.WASTED: "{} dumped", Kind.BOUGHT: "{} bought", Kind.SOLD: "{} sold", Kind.PIPES: "{} pipes"}
_SUPPLYING = (Role.OUTPUT, Role.DISCHARGE, Role.RECEIVED, Role.BUY)
PIPE_LOSSES = Party(Kind.WASTED, "pipe losses")


def exchanges_kw(result: Result, building: str | None = None) -> dict[Exchange, Floats]:
    """Every flow that is ever above 0. Each carrier's supplies equal its takes in every step."""
    plant = result.plant
    power_kw: dict[Exchange, Floats] = defaultdict(lambda: np.zeros(plant.horizon.steps))
    for node, demand_kw in plant.demands.items():
        if building in (None, node.building):
            power_kw[Exchange(Party(Kind.DEMAND, f"{node.carrier} demand"), node.carrier, False)] += demand_kw
    mains = {network.mains for network in plant.networks}
    for flow, flow_kw in result.solution.flows.items():
        if flow.role is Role.LEVEL or flow.owner in mains or building not in (None, flow.building):
            continue
        kind, supplies = _KINDS[flow.role], flow.role in _SUPPLYING
        if kind is Kind.PIPES and building is None:
            power_kw[Exchange(PIPE_LOSSES, flow.carrier, False)] += -flow_kw if supplies else flow_kw
        else:
            name = _NAMES.get(kind, "{}").format(flow.carrier if kind in (Kind.WASTED, Kind.PIPES) else flow.owner.name)
            power_kw[Exchange(Party(kind, name), flow.carrier, supplies)] += flow_kw
    if building is None:
        for network in plant.networks:
            power_kw[Exchange(Party(Kind.WASTED, "network pumps"), ELECTRICITY, False)] += network.loads.pump_kw
            power_kw |= _both_ways(Party(Kind.WASTED, "network losses"), network.carrier, -network.loads.loss_kw)
    else:
        power_kw |= _through_shared_meters(result, building, power_kw)
    peaks_kw: dict[str, float] = defaultdict(float)
    for exchange, values in power_kw.items():
        peaks_kw[exchange.carrier] = max(peaks_kw[exchange.carrier], values.max())
    ordered = sorted(power_kw, key=lambda exchange: exchange.party.kind)
    return {key: power_kw[key] for key in ordered if power_kw[key].max() > _NOISE * peaks_kw[key.carrier]}


def _through_shared_meters(result: Result, building: str, own_kw: dict[Exchange, Floats]) -> dict[Exchange, Floats]:
    """What a building lacks or has to spare passes to the market or to its neighbours."""
    plant, shared = result.plant, dict[Exchange, Floats]()
    for node, bus in plant.buses.items():
        is_shared = len(bus.buildings) > 1 or any(not m.building and plant.bus_of(m) == bus for m in plant.meters)
        if node.building == building and is_shared:
            signed = (-kw if key.supplies else kw for key, kw in own_kw.items() if key.carrier == node.carrier)
            lacking_kw = sum(signed, np.zeros(plant.horizon.steps))
            shared |= _both_ways(Party(Kind.SHARED_METER, f"{node.carrier} meter"), node.carrier, lacking_kw)
    return shared


def _both_ways(party: Party, carrier: str, supplied_kw: Floats) -> dict[Exchange, Floats]:
    return {
        Exchange(party, carrier, True): np.maximum(supplied_kw, 0.0),
        Exchange(party, carrier, False): np.maximum(-supplied_kw, 0.0),
    }


def carriers_in_order(exchanges: dict[Exchange, Floats]) -> list[str]:
    """Each carrier after those that it is made from, as far as loops allow."""
    made_from: dict[str, set[str]] = {exchange.carrier: set() for exchange in exchanges}
    for output in exchanges:
        if output.supplies and output.party.kind is Kind.CONVERTER:
            made_from[output.carrier] |= {
                key.carrier for key in exchanges if key.party == output.party and not key.supplies
            }
    ordered: list[str] = []
    while waiting := [carrier for carrier in made_from if carrier not in ordered]:
        ordered.append(min(waiting, key=lambda carrier: len(made_from[carrier] - {carrier, *ordered})))
    return ordered


def real_buildings(plant: Plant) -> list[str]:
    """The hub of a physical network counts as a building only in the model."""
    hubs = {network.hub for network in plant.networks}
    return [building for building in plant.counts if building not in hubs]


def views(result: Result) -> dict[str | None, str]:
    """The whole site, then each building if there are several, with the titles of their tabs."""
    buildings = real_buildings(result.plant)
    return {None: "Whole site"} | {building: building for building in buildings if len(buildings) > 1}

"""The productive structure of a dispatch: the places where cost gathers, and the energy between them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from trigen.analysis.allocation.routes import ratio
from trigen.plant.arrays import Floats
from trigen.plant.model import Asset, Bus, Converter, Flow, Meter, Mode, Node, Pipe, Role, Store
from trigen.solve.solution import Solution

SHARED = ""  # in place of a building: pipes, shared meters and what passes between neighbours
_NOISE_KWH = 1e-9


class Kind(IntEnum):
    MADE = auto()  # all that a building makes, discharges or receives by pipe; exports draw on this
    NODE = auto()  # what it keeps of that, with what it buys; every other use draws on this
    SURPLUS = auto()  # what buildings behind a shared meter pass to each other
    DEMAND = auto()
    CONVERTER = auto()
    JOINT = auto()  # a converter's mode with several outputs
    DUMP = auto()
    PIPE = auto()
    CHARGE = auto()
    DISCHARGE = auto()
    BUY = auto()
    SELL = auto()
    IDLE = auto()  # holds fixed costs that have no energy to be spread over


class Place(NamedTuple):
    kind: Kind
    building: str
    carrier: str = ""
    owner: Asset | Meter | None = None
    part: str = ""  # tells apart the directions of a pipe, and the buses of a carrier


@dataclass(frozen=True, eq=False)
class Stream:
    """Energy in one occurrence of each step. `flow` is the physical flow that it is part of, if any."""

    source: Place
    target: Place
    carrier: str
    kwh: Floats
    flow: Flow | Node | None = None


def mode_place(converter: Converter, mode: Mode) -> Place:
    kind = {0: Kind.DUMP, 1: Kind.CONVERTER}.get(len(mode.full_load.outputs), Kind.JOINT)
    return Place(kind, converter.building, mode.name, converter)


def store_place(kind: Kind, store: Store) -> Place:
    return Place(kind, store.building, store.carrier, store)


def pipe_place(pipe: Pipe, sender: str) -> Place:
    return Place(Kind.PIPE, SHARED, pipe.carrier, pipe, sender)


def buy_place(meter: Meter) -> Place:
    return Place(Kind.BUY, meter.building, meter.carrier, meter)


def find_streams(solution: Solution) -> list[Stream]:
    """Every stream that is ever above 0."""
    plant = solution.plant
    streams = [stream for flow in solution.flows if (stream := _asset_stream(solution, flow))]
    for node, demand_kw in plant.demands.items():
        kwh = demand_kw * plant.horizon.step_hours
        streams.append(Stream(Place(Kind.NODE, *node), Place(Kind.DEMAND, *node), node.carrier, kwh, node))

    through_kwh: dict[Place, Floats] = defaultdict(lambda: np.zeros(plant.horizon.steps))
    for stream in streams:
        through_kwh[stream.target if stream.target.kind is Kind.MADE else stream.source] += stream.kwh
    for bus in dict.fromkeys(plant.buses.values()):
        made_kwh, used_kwh = (
            np.array([through_kwh[Place(kind, building, bus.carrier)] for building in bus.buildings])
            for kind in (Kind.MADE, Kind.NODE)
        )
        streams += _bus_streams(solution, bus, made_kwh, used_kwh)
    return [stream for stream in streams if stream.kwh.any()]


def _asset_stream(solution: Solution, flow: Flow) -> Stream | None:
    owner, power_kw = flow.owner, solution.flows[flow]
    made, node = (Place(kind, flow.building, flow.carrier) for kind in (Kind.MADE, Kind.NODE))
    if isinstance(owner, Converter) and flow.role is not Role.DUMPED:
        place = mode_place(owner, next(mode for mode in owner.modes if mode.name == flow.mode))
        if flow.role is Role.OUTPUT:
            power_kw = _without_noise(power_kw - solution.flows.get(flow._replace(role=Role.DUMPED), 0.0))
    elif isinstance(owner, Store) and flow.role is not Role.LEVEL:
        place = store_place(Kind.CHARGE if flow.role is Role.CHARGE else Kind.DISCHARGE, owner)
    elif isinstance(owner, Pipe):
        other_end = owner.to if flow.building == owner.building else owner.building
        place = pipe_place(owner, flow.building if flow.role is Role.SENT else other_end)
    else:
        return None
    ends = (node, place) if flow.role in (Role.INPUT, Role.CHARGE, Role.SENT) else (place, made)
    kwh = power_kw * solution.plant.horizon.step_hours
    return Stream(*ends, flow.carrier, kwh, flow._replace(mode=""))


def _bus_streams(solution: Solution, bus: Bus, made_kwh: Floats, used_kwh: Floats) -> Iterator[Stream]:
    """Share out a bus among its buildings, which are the rows of the arrays."""
    plant, carrier = solution.plant, bus.carrier
    meters = [meter for meter in plant.meters if plant.bus_of(meter) == bus]
    bought_kwh, sold_kwh = (
        {meter: solution.power_kw(meter, role) * plant.horizon.step_hours for meter in meters}
        for role in (Role.BUY, Role.SELL)
    )
    all_sold_kwh = sum(sold_kwh.values(), np.zeros(plant.horizon.steps))
    exported_kwh = _exports_by_building(made_kwh, used_kwh, all_sold_kwh)
    own_kwh = _without_noise(np.minimum(made_kwh - exported_kwh, used_kwh))
    spare_kwh = _without_noise(made_kwh - exported_kwh - own_kwh)
    lacking_kwh = _without_noise(used_kwh - own_kwh)
    import_shares, export_shares = (ratio(kwh, kwh.sum(axis=0)) for kwh in (lacking_kwh, exported_kwh))

    surplus = Place(Kind.SURPLUS, SHARED, carrier, part=bus.label)
    all_spare_kwh = spare_kwh.sum(axis=0)
    for row, building in enumerate(bus.buildings):
        made, node = Place(Kind.MADE, building, carrier), Place(Kind.NODE, building, carrier)
        yield Stream(made, node, carrier, own_kwh[row])
        yield Stream(made, surplus, carrier, spare_kwh[row])
        yield Stream(surplus, node, carrier, all_spare_kwh * import_shares[row])
        for meter in meters:
            buy, sell = (Flow(meter, role, carrier, meter.building) for role in (Role.BUY, Role.SELL))
            market = Place(Kind.SELL, building, carrier, meter)
            yield Stream(buy_place(meter), node, carrier, bought_kwh[meter] * import_shares[row], buy)
            yield Stream(made, market, carrier, sold_kwh[meter] * export_shares[row], sell)


def _exports_by_building(made_kwh: Floats, used_kwh: Floats, sold_kwh: Floats) -> Floats:
    """Exports come from surpluses. Only if one tariff buys while another sells do they take more."""
    surplus_kwh = _without_noise(made_kwh - used_kwh)
    rest_kwh = made_kwh - surplus_kwh
    from_surplus_kwh = np.minimum(sold_kwh, surplus_kwh.sum(axis=0))
    from_rest_kwh = np.where(from_surplus_kwh > 0, _without_noise(sold_kwh - from_surplus_kwh), sold_kwh)
    return from_surplus_kwh * ratio(surplus_kwh, surplus_kwh.sum(axis=0)) + from_rest_kwh * ratio(
        rest_kwh, rest_kwh.sum(axis=0)
    )


def _without_noise(kwh: Floats) -> Floats:
    return np.where(kwh > _NOISE_KWH, kwh, 0.0)

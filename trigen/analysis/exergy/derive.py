"""The productive structure of an optimised plant, from the same streams and outlays that `costs` allocates."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from trigen.analysis.allocation.outlays import Outlay, find_outlays
from trigen.analysis.allocation.streams import Kind, Place, Stream, find_streams, mode_place, pipe_place
from trigen.analysis.exergy.grades import Grades
from trigen.analysis.exergy.stock import follow_stock
from trigen.analysis.exergy.structure import CAPITAL, CO2, EXERGY, RUNNING, Component, Duty, Link, Residue, Structure
from trigen.analysis.exergy.thermal import add_network, pool_place, substation_place
from trigen.analysis.networks import Operation
from trigen.analysis.result import Result
from trigen.plant.model import Asset, Converter, Flow, Node, Pipe, Plant, Role, Store

_OUTSIDE = {Kind.BUY: (Duty.PURCHASE, "bought"), Kind.SELL: (Duty.EXPORT, "sold"), Kind.DEMAND: (Duty.DEMAND, "demand")}
# These can only lose exergy. What they seem to gain comes from their surroundings, or from rounding a temperature.
_PASSIVE = (Duty.STORE, Duty.SUBSTATION)


def derive_structure(result: Result, operations: Sequence[Operation], rule: str) -> tuple[Structure, float]:
    """Also the revenue from exports, which is no part of any cost."""
    plant, all_streams = result.plant, find_streams(result.solution)
    streams = [*_with_pools(plant, all_streams), *_dumped(result)]
    grades, structure = Grades(result, streams, operations), Structure(plant.horizon)
    for stream in streams:
        is_thermal, kwh = stream.carrier in grades.thermal, stream.kwh * grades.of(stream)
        link = Link(stream.source, stream.target, stream.carrier, kwh, energy_kwh=stream.kwh, is_thermal=is_thermal)
        structure.links.append(link)
    of_networks = {asset for network in plant.networks for asset in network.assets}
    assets = [asset for asset in plant.assets if asset not in of_networks]
    for asset in assets:
        _add_asset(structure, result, asset, grades)
    for operation in operations:
        add_network(structure, result, operation, grades, rule)
    structure.components += _outside(streams)
    _add_exergy_from_outside(structure)
    _add_capital(structure, result, assets)

    revenue = 0.0
    for origin, is_co2 in ((RUNNING, False), (CO2, True)):
        for place, _, amounts in find_outlays(result, all_streams, capital=False, co2=is_co2):
            if place.kind is Kind.SELL:
                revenue -= 0.0 if is_co2 else float(plant.horizon.weights @ amounts)
            elif place.owner not in of_networks:
                structure.outlays.append(Outlay(place, origin, amounts))
    return structure, revenue


def _with_pools(plant: Plant, streams: Sequence[Stream]) -> Iterator[Stream]:
    """The streams, with each network's pool and substations where the optimiser has its hub and connections."""
    hubs = {Node(network.hub, network.carrier) for network in plant.networks}
    networks = {asset: network for network in plant.networks for asset in network.assets}
    for stream in streams:
        source, target = stream.source, stream.target
        if {Node(end.building, end.carrier) for end in (source, target)} & hubs:
            continue
        if isinstance(target.owner, Pipe) and target.owner in networks:
            yield replace(stream, target=pool_place(networks[target.owner]))
        elif isinstance(source.owner, Pipe) and source.owner in networks:
            yield replace(stream, source=substation_place(networks[source.owner], target.building))
        else:
            yield stream


def _dump_place(converter: Converter) -> Place:
    return Place(Kind.DUMP, converter.building, converter.may_dump or "", converter, "dumped")


def _dumped(result: Result) -> Iterator[Stream]:
    for converter in result.plant.converters:
        for mode in converter.modes if converter.may_dump else ():
            flow = Flow(converter, Role.DUMPED, converter.may_dump or "", converter.building, mode.name)
            if (kwh := result.solution.flows[flow] * result.plant.horizon.step_hours).any():
                yield Stream(mode_place(converter, mode), _dump_place(converter), flow.carrier, kwh)


def component_name(converter: Converter, mode: str) -> str:
    return f"{converter.name} ({mode})" if len(converter.modes) > 1 else converter.name


def _add_asset(structure: Structure, result: Result, asset: Asset, grades: Grades) -> None:
    def add(name: str, duty: Duty, *places: Place) -> None:
        structure.components.append(Component(asset.building, name, duty, places))
        if duty is Duty.DUMP:
            sources = {link.source: link.kwh for link in structure.links if link.target in places}
            structure.residues.append(Residue(places[0], traced=sources))

    if isinstance(asset, Converter):
        for mode in asset.modes:
            ratios = mode.full_load
            duty = Duty.DUMP if not ratios.outputs else Duty.CONVERTER if ratios.inputs else Duty.SOURCE
            add(component_name(asset, mode.name), duty, mode_place(asset, mode))
        if asset.may_dump:
            add(f"{asset.name} (dumped)", Duty.DUMP, _dump_place(asset))
    elif isinstance(asset, Pipe):
        add(asset.name, Duty.PIPE, *(pipe_place(asset, sender) for sender, _ in asset.directions))
    elif isinstance(asset, Store) and result.solution.power_kw(asset, Role.CHARGE).any():
        stock, gained_kwh = follow_stock(result.solution, asset)
        stored_kwh = gained_kwh * grades.of_stock(Node(asset.building, asset.carrier))
        places = (stock.charge, stock.discharge)
        structure.components.append(Component(asset.building, asset.name, Duty.STORE, places, stored_kwh=stored_kwh))
        structure.stocks.append(stock)


def _outside(streams: Sequence[Stream]) -> Iterator[Component]:
    for place in dict.fromkeys(end for stream in streams for end in (stream.source, stream.target)):
        if place.kind in _OUTSIDE:
            duty, word = _OUTSIDE[place.kind]
            name = f"{place.owner.name if place.owner else place.carrier} {word}"
            yield Component(place.building, name, duty, (place,), place.carrier)


def _add_exergy_from_outside(structure: Structure) -> None:
    """It costs its own amount of exergy: k* = 1. That holds for the yield of sun and wind too."""
    for component in structure.components:
        if component.duty in (Duty.PURCHASE, Duty.SOURCE, *_PASSIVE):
            given_kwh = structure.output_kwh(*component.places) + component.stored_kwh
            lacking_kwh = given_kwh - structure.input_kwh(*component.places)
            lacking_kwh[lacking_kwh <= 1e-9 * np.abs(given_kwh).max()] = 0.0
            structure.outlays.append(Outlay(component.places[-1], EXERGY, lacking_kwh))


def _add_capital(structure: Structure, result: Result, assets: Sequence[Asset]) -> None:
    """Z(t) = annuity x P(t) / sum of P. Equipment with no flows serves the one whose size it follows."""
    by_name = {(asset.building, asset.name): asset for asset in assets}
    for asset in assets:
        if annuity := result.accounts.assets[asset].annuity:
            served = asset
            while type(served) is Asset and served.size.follows:
                served = by_name[served.building, served.size.follows]
            places = [place for part in structure.components for place in part.places if place.owner is served]
            is_dump = all(place.kind is Kind.DUMP for place in places)
            measure = structure.input_kwh if is_dump else structure.output_kwh
            structure.spread(CAPITAL, annuity, {place: measure(place) for place in places}, asset)

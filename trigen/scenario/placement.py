"""One mapping for each piece of equipment and each pipe, with its defaults and overrides merged in."""

from collections.abc import Iterator, Sequence
from typing import Any

from trigen.errors import Fault, Place, suggest
from trigen.scenario.catalogue import read_catalogue
from trigen.scenario.networks import PHYSICAL_KEYS, PLAIN_PIPES_ONLY
from trigen.scenario.tree import PlacedList, PlacedMap, drop_nulls, locate, merge

MAX_PLACED = 5_000  # pieces of equipment, counted in each building


def check_building(name: Any, buildings: Sequence[str], place: Place, faults: list[Fault]) -> bool:
    known = str(name) in buildings
    if not known and buildings:
        faults.append(Fault(f"There is no building '{name}'.", suggest(name, buildings), place))
    return known


def _mappings(section: PlacedMap, example: str, faults: list[Fault]) -> Iterator[tuple[str, PlacedMap]]:
    for name, value in section.items():
        if isinstance(value, PlacedMap):
            yield name, value
        elif value is not None:
            faults.append(Fault("This must be a mapping.", f"Write {example}.", section.places[name]))


def each_equipment(
    superstructure: PlacedMap, buildings: Sequence[str], faults: list[Fault]
) -> Iterator[tuple[str, str, PlacedMap]]:
    """Name, building and keys. An entry is yielded even if its building is unknown, to find its other faults."""
    placed = 0
    for name, entry in _mappings(superstructure, "{type: boiler, efficiency: 0.9}", faults):
        for building, changes in _sites(entry, buildings, faults).items():
            if (placed := placed + 1) > MAX_PLACED:
                cure = "Use `at` to offer each only where it fits."
                faults.append(Fault(f"There are over {MAX_PLACED:,} pieces of equipment.", cure, entry.place))
                return
            keys = _from_catalogue(merge(entry, changes).without("at"), faults)
            if keys is not None:
                yield name, building, drop_nulls(keys)


def _sites(entry: PlacedMap, buildings: Sequence[str], faults: list[Fault]) -> dict[str, PlacedMap]:
    at, place, unchanged = entry.find("at"), locate(entry, ["at"]), PlacedMap(entry.place)
    if at is None:
        return dict.fromkeys(buildings or [""], unchanged)
    if isinstance(at, PlacedMap):
        sites = dict(_mappings(at, "the keys that differ in this building, or {}", faults))
    else:
        names = [str(name) for name in (at if isinstance(at, list) else [at])]
        sites = dict.fromkeys(names, unchanged)
        if len(sites) < len(names):
            cure = "Name it once; `capacity: {unit_size, units}` gives several machines."
            faults.append(Fault("A building is named twice.", cure, place))
    for building in sites:
        check_building(building, buildings, locate(at, [building]) if isinstance(at, PlacedMap) else place, faults)
    return sites


def _from_catalogue(keys: PlacedMap, faults: list[Fault]) -> PlacedMap | None:
    if (name := keys.find("catalogue")) is None:
        return keys
    place, catalogue = locate(keys, ["catalogue"]), read_catalogue()
    if str(name).casefold() not in catalogue:
        faults.append(Fault(f"The catalogue has no '{name}'.", suggest(name, catalogue), place))
        return None
    merged: PlacedMap = merge(catalogue[str(name).casefold()].keys_at(place), keys)
    merged.place = keys.place
    return merged


def each_network(networks: PlacedMap, buildings: Sequence[str], faults: list[Fault]) -> Iterator[tuple[str, PlacedMap]]:
    """Carrier and keys, of each network that has a list of pipes."""
    for carrier, network in _mappings(networks, "{pipes: [{from: a, to: b}]}", faults):
        pipes = network.find("pipes")
        if not isinstance(pipes, PlacedList) or not all(isinstance(pipe, PlacedMap) for pipe in pipes):
            cure = "Write `pipes: [{from: a, to: b}]`."
            faults.append(Fault("A network needs a list of `pipes`.", cure, locate(network, ["pipes"])))
            continue
        for keys in each_pipe(network):
            for end in ("from", "to"):
                if keys.find(end) is not None:
                    check_building(keys.find(end), buildings, locate(keys, [end]), faults)
        yield carrier, network


def each_pipe(network: PlacedMap) -> Iterator[PlacedMap]:
    defaults = network.without("pipes")
    for pipe in network.find("pipes"):
        # A pipe's own `loss_per_km` must win over a default `loss`.
        keys = merge(defaults.without("loss") if pipe.spelling("loss_per_km") else defaults, pipe)
        keys.place = pipe.place
        yield drop_nulls(keys)


def is_physical(network: PlacedMap) -> bool:
    return any(keys.find(name) is not None for keys in (network, *network.find("pipes")) for name in PHYSICAL_KEYS)


def physical_keys(network: PlacedMap, faults: list[Fault]) -> PlacedMap:
    """A physical network less the keys of plain pipes, for which the fault says what takes their place."""
    network = drop_nulls(network)
    pipes = network.find("pipes")
    faults += [
        Fault(f"A physical network has no `{name}`.", cure, locate(keys, [name]))
        for keys in (network, *pipes)
        for name, cure in PLAIN_PIPES_ONLY.items()
        if keys.spelling(name)
    ]
    pipes[:] = [pipe.without(*PLAIN_PIPES_ONLY) for pipe in pipes]
    return network.without(*PLAIN_PIPES_ONLY)

"""Plain mappings and lists that remember where each entry was written, and how they merge."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from trigen.errors import Place

SHIPPED_WEATHER = "pvlib:"


class PlacedMap(dict[str, Any]):
    """A mapping with its own place and that of each key. Keys are found in any letter case."""

    def __init__(self, place: Place) -> None:
        super().__init__()
        self.place = place
        self.places: dict[str, Place] = {}
        self._spellings: dict[str, str] = {}

    def put(self, name: str, value: Any, place: Place) -> None:
        name = self._spellings.setdefault(name.casefold(), name)
        self[name], self.places[name] = value, place

    def spelling(self, name: object) -> str | None:
        """The key as it is written here, or None if it is absent."""
        return self._spellings.get(str(name).casefold())

    def find(self, name: str, default: Any = None) -> Any:
        written = self.spelling(name)
        return default if written is None else self[written]

    def without(self, *names: str) -> "PlacedMap":
        dropped = {name.casefold() for name in names}
        kept = PlacedMap(self.place)
        for name, value in self.items():
            if name.casefold() not in dropped:
                kept.put(name, value, self.places[name])
        return kept


class PlacedList(list[Any]):
    """A list with its own place and that of each item."""

    def __init__(self, place: Place, items: Iterable[Any] = (), places: Iterable[Place] = ()) -> None:
        super().__init__(items)
        self.place = place
        self.places = list(places)


def below(place: Place, step: str | int) -> Place:
    """The place of a key or list item under `place`."""
    path = place.key or ""
    return replace(place, key=f"{path}[{step}]" if isinstance(step, int) else f"{path}.{step}".lstrip("."))


def locate(tree: Any, path: Iterable[str | int]) -> Place:
    """The place of the deepest part of `path` that was written."""
    place: Place = getattr(tree, "place", Place())
    for step in path:
        if isinstance(tree, PlacedMap) and (name := tree.spelling(step)) is not None:
            tree, place = tree[name], tree.places[name]
        elif isinstance(tree, PlacedList) and isinstance(step, int) and step < len(tree):
            tree, place = tree[step], tree.places[step]
    return place


def anchor_file(name: str, value: Any, folder: Path) -> Any:
    """Make the value of a `file` key absolute, so that it survives a merge with another folder's scenario."""
    if name.casefold() != "file" or not isinstance(value, str | Path) or str(value).startswith(SHIPPED_WEATHER):
        return value
    return str(folder / Path(str(value).replace("\\", "/")).expanduser())


def from_python(data: Any, place: Place, folder: Path) -> Any:
    """Give places to a scenario that was built in Python. Arrays become lists."""
    if isinstance(data, Mapping):
        mapping = PlacedMap(place)
        for name, value in data.items():
            spot = below(place, str(name))
            mapping.put(str(name), from_python(anchor_file(str(name), value, folder), spot, folder), spot)
        return mapping
    if hasattr(data, "tolist"):
        data = data.tolist()
    if isinstance(data, list | tuple):
        spots = [below(place, index) for index in range(len(data))]
        items = (from_python(item, spot, folder) for item, spot in zip(data, spots, strict=True))
        return PlacedList(place, items, spots)
    return data


def merge(base: Any, override: Any) -> Any:
    """Mappings merge key by key, and anything else replaces. A null stays until `drop_nulls`."""
    if not (isinstance(base, PlacedMap) and isinstance(override, PlacedMap)):
        return override
    merged = base.without()
    for name, value in override.items():
        both_mappings = isinstance(base.find(name), PlacedMap) and isinstance(value, PlacedMap)
        place = locate(base, [name]) if both_mappings else override.places[name]
        merged.put(name, merge(base.find(name), value), place)
    return merged


def drop_nulls(tree: Any) -> Any:
    """Remove every key whose value is null."""
    if isinstance(tree, PlacedList):
        return PlacedList(tree.place, map(drop_nulls, tree), tree.places)
    if not isinstance(tree, PlacedMap):
        return tree
    kept = PlacedMap(tree.place)
    for name, value in tree.items():
        if value is not None:
            kept.put(name, drop_nulls(value), tree.places[name])
    return kept

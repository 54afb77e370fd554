"""Typical equipment that a scenario can start from."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from trigen.errors import Place
from trigen.scenario.tree import PlacedMap
from trigen.scenario.yaml_reader import read_yaml


@dataclass(frozen=True)
class Figure:
    """The value of one scenario key, and where it comes from."""

    value: Any
    source: str
    note: str  # where in the source it stands, and how it was converted


@dataclass(frozen=True)
class Entry:
    """One piece of typical equipment."""

    type: str
    description: str
    figures: dict[str, Figure]

    def keys_at(self, place: Place) -> PlacedMap:
        """Its scenario keys. A fault in one is reported where the user named the entry."""
        keys = PlacedMap(place)
        keys.put("type", self.type, place)
        for name, figure in self.figures.items():
            keys.put(name, figure.value, place)
        return keys


@cache
def read_catalogue() -> dict[str, Entry]:
    written = read_yaml(Path(__file__).with_name("catalogue.yaml"), faults=[])

    def figure(keys: dict[str, Any]) -> Figure:
        return Figure(keys["value"], written["sources"][keys["source"]], keys.get("note", ""))

    return {
        name: Entry(entry["type"], entry["description"], {key: figure(keys) for key, keys in entry["figures"].items()})
        for name, entry in written["equipment"].items()
    }

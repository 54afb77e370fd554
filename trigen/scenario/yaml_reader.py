"""YAML to placed mappings and lists.

The tree is built from the parser's events. So no tag can make an object, every value keeps its line, and
YAML 1.1's surprises (`NO`, `22:00`, `010`, `1e3`) never arise.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from trigen.errors import Fault, InputError, Place
from trigen.scenario.tree import PlacedList, PlacedMap, anchor_file, below
from trigen.series.text import decode_text, read_bytes

MAX_FILE_BYTES = 10_000_000
MAX_DEPTH = 30
MAX_VALUES = 1_000_000  # counted after aliases are expanded

_INTEGER = re.compile(r"[+-]?\d{1,18}")
_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_WORDS = {"true": True, "false": False, "null": None, "~": None}
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_DECIMAL_COMMA = "Write numbers with a decimal point and no thousands separator, and a space after each comma."


def read_yaml(path: Path, faults: list[Fault]) -> Any:
    """Read a file. Faults that leave the rest readable are added to `faults`; others are raised."""
    place = Place(str(path))
    text = decode_text(read_bytes(path, MAX_FILE_BYTES), place)
    return parse_yaml(text, place, path.absolute().parent, faults)


def parse_yaml(text: str, place: Place, folder: Path, faults: list[Fault], *, lines: bool = True) -> Any:
    """Read one YAML document, whose `file` keys are relative to `folder`."""
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    try:
        return _TreeBuilder(yaml.parse(text, _LOADER), folder, faults, lines).document(place)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or "it holds a control character"
        cure = "Indent with spaces, not tabs, close each bracket, and quote text that holds ':' or '#'."
        line = mark.line + 1 if mark and lines else None
        raise InputError(Fault(f"This is not valid YAML: {problem}.", cure, replace(place, line=line))) from None


class _TreeBuilder:
    def __init__(self, events: Iterator[Any], folder: Path, faults: list[Fault], lines: bool) -> None:
        self.events, self.folder, self.faults, self.lines = events, folder, faults, lines
        self.anchors: dict[str, tuple[Any, int, int]] = {}
        self.values = 0
        self.deepest = 0

    def document(self, place: Place) -> Any:
        documents = [
            self._value(next(self.events), place, 0)
            for event in self.events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
        documents = [document for document in documents if document is not None]
        if len(documents) > 1:
            raise InputError(Fault("The file holds several YAML documents.", "Remove the second '---'.", place))
        return documents[0] if documents else None

    def _at(self, event: Any, place: Place) -> Place:
        return replace(place, line=event.start_mark.line + 1) if self.lines else place

    def _value(self, event: Any, place: Place, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, place, depth)
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            raise InputError(Fault(f"The YAML tag {event.tag} is not allowed.", "Write the plain value.", place))
        values_before, deepest_before, self.deepest = self.values, self.deepest, 0
        self._count(1, depth, place)
        value: Any
        if isinstance(event, yaml.MappingStartEvent):
            value = self._mapping(place, depth + 1)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(place, depth + 1)
        else:
            value = _scalar(event)
        if event.anchor:
            self.anchors[event.anchor] = value, self.values - values_before, self.deepest - depth
        self.deepest = max(self.deepest, deepest_before)
        return value

    def _alias(self, event: Any, place: Place, depth: int) -> Any:
        if event.anchor not in self.anchors:
            raise InputError(Fault(f"*{event.anchor} is not defined above.", "Define its anchor first.", place))
        value, size, height = self.anchors[event.anchor]
        self._count(size, depth + height, place)
        return value

    def _count(self, values: int, depth: int, place: Place) -> None:
        self.values += values
        self.deepest = max(self.deepest, depth)
        if depth > MAX_DEPTH:
            where = replace(place, key=None)
            raise InputError(Fault(f"The nesting is deeper than {MAX_DEPTH} levels.", "Flatten it.", where))
        if self.values > MAX_VALUES:
            problem = f"The scenario holds more than {MAX_VALUES:,} values, counting each use of an alias."
            raise InputError(Fault(problem, "Move long series into data files.", place))

    def _mapping(self, place: Place, depth: int) -> PlacedMap:
        mapping, inherited = PlacedMap(place), []
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise InputError(Fault("A key must be plain text.", "Write a name.", self._at(event, place)))
            name, start = event.value.strip(), next(self.events)
            spot = self._at(event, below(place, name))
            value = anchor_file(name, self._value(start, spot, depth), self.folder)
            if isinstance(start, yaml.ScalarEvent) and not start.value and not start.style:
                value = self._blank(name, spot)
            if name == "<<":
                inherited += value if isinstance(value, list) else [value]
            elif first := mapping.spelling(name):
                problem = f"'{name}' is written twice, on lines {mapping.places[first].line} and {spot.line}."
                self.faults.append(Fault(problem, "Keep one, or rename the other.", spot))
            else:
                mapping.put(name, value, spot)
        for parent in inherited:
            if not isinstance(parent, PlacedMap):
                raise InputError(Fault("'<<' needs a mapping.", "Point it at the anchor of one.", place))
            for name in parent.without(*mapping):
                mapping.put(name, parent[name], parent.places[name])
        return mapping

    def _blank(self, name: str, place: Place) -> PlacedMap | None:
        """A blank is a forgotten value, except for a building or variant that needs no keys."""
        parents = (place.key or "").casefold().removesuffix(name.casefold())
        if parents.endswith(("buildings.", "variants.", "at.")):
            return PlacedMap(place)
        if name[:1].isdigit():
            self.faults.append(Fault(f"'{name}' looks like the rest of a number.", _DECIMAL_COMMA, place))
        else:
            cure = "Give it one, or write null to remove the key."
            self.faults.append(Fault(f"'{name}' has no value.", cure, place))
        return None

    def _sequence(self, place: Place, depth: int) -> PlacedList:
        items, spacings, previous = PlacedList(place), set(), None
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            spot = self._at(event, below(place, len(items)))
            items.append(self._value(event, spot, depth))
            items.places.append(spot)
            if previous and isinstance(items[-1], int | float):
                gap = event.start_mark.index - previous.end_mark.index
                if event.start_mark.line == previous.end_mark.line:
                    spacings.add("tight" if gap == 1 and isinstance(items[-2], int) else gap > 1)
            previous = event
        # In [1,5, 2,5] YAML sees four numbers where the writer most likely meant two.
        if {"tight", True} <= spacings:
            problem = "Some commas in this list have no space after them, so they may be part of a number."
            self.faults.append(Fault(problem, _DECIMAL_COMMA, place))
        return items


def _scalar(event: Any) -> Any:
    text = event.value
    if event.style or event.tag:
        return text
    if _INTEGER.fullmatch(text):
        return int(text)
    if _DECIMAL.fullmatch(text):
        return float(text)
    return _WORDS.get(text.casefold(), text) if text else None

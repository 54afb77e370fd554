"""`extends`, variants and `--set`: the ways in which one scenario changes another."""

import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from trigen.errors import Fault, InputError, Place, suggest
from trigen.scenario.schema import schema_keys
from trigen.scenario.tree import PlacedList, PlacedMap, from_python, locate, merge
from trigen.scenario.yaml_reader import parse_yaml, read_yaml

MAX_EXTENDS = 20
# Under these keys users choose the names, so the schema cannot catch a misspelt one.
_FREE_NAMES = {
    "tariffs",
    "buildings",
    "superstructure",
    "networks",
    "demand",
    "prices",
    "inputs",
    "outputs",
    "at",
    "variants",
}


def read_with_parents(path: Path, faults: list[Fault], children: tuple[Path, ...] = ()) -> PlacedMap:
    """A scenario file, merged onto the chain of files that it extends."""
    tree = read_yaml(path, faults)
    if not isinstance(tree, PlacedMap):
        cure = "It needs keys such as `buildings`; `trigen init` writes an example."
        raise InputError(Fault("This is not a scenario.", cure, Place(str(path))))
    return onto_parent(tree, path.parent, faults, (*children, path.resolve()))


def onto_parent(tree: PlacedMap, folder: Path, faults: list[Fault], chain: tuple[Path, ...] = ()) -> PlacedMap:
    """Merge a scenario onto the one that it extends, if any."""
    written, place = tree.find("extends"), locate(tree, ["extends"])
    if written is None:
        return tree
    parent = folder / str(written).replace("\\", "/")
    if not isinstance(written, str | Path) or not parent.is_file():
        cure = "Name one scenario file, relative to this one."
        raise InputError(Fault(f"There is no file '{written}' to extend.", cure, place))
    if parent.resolve() in chain or len(chain) > MAX_EXTENDS:
        route = " -> ".join(path.name for path in (*chain, parent))
        problem = f"`extends` is circular, or longer than {MAX_EXTENDS} files: {route}."
        raise InputError(Fault(problem, "Remove one link.", place))
    merged: PlacedMap = _override(read_with_parents(parent, faults, chain), tree.without("extends"))
    merged.place = tree.place
    return merged


def variant_names(tree: PlacedMap) -> tuple[str, ...]:
    variants = tree.find("variants")
    if variants is None:
        return ()
    if not isinstance(variants, PlacedMap) or not all(isinstance(v, PlacedMap | None) for v in variants.values()):
        cure = "Write `variants: {NAME: {keys to change}}`."
        raise InputError(Fault("Each variant must be a mapping.", cure, locate(tree, ["variants"])))
    return tuple(name for name, changes in variants.items() if changes is not None)


def apply_variant(tree: PlacedMap, name: str | None) -> PlacedMap:
    """The scenario with one variant merged in, and the list of variants taken out."""
    names, base = variant_names(tree), tree.without("variants")
    if name is None:
        return base
    changes = tree.find("variants").find(name) if names else None
    if changes is None:
        raise InputError(Fault(f"There is no variant '{name}'.", suggest(name, names), locate(tree, ["variants"])))
    for forbidden in ("extends", "variants"):
        if changes.spelling(forbidden):
            cure = "Move it to the top level."
            raise InputError(Fault(f"A variant cannot hold `{forbidden}`.", cure, locate(changes, [forbidden])))
    merged: PlacedMap = _override(base, changes)
    return merged


def apply_setting(tree: PlacedMap, setting: str, folder: Path, faults: list[Fault]) -> PlacedMap:
    """Apply one `KEY.PATH=VALUE`, whose value is YAML."""
    path, equals, text = setting.partition("=")
    place = Place("--set", key=path.strip())
    if not equals or not text.strip():
        raise InputError(Fault("This sets no value.", "Write KEY.PATH=VALUE, or =null to remove a key.", place))
    return apply_value(tree, path, parse_yaml(text, place, folder, faults, lines=False), place, folder)


def apply_value(tree: PlacedMap, path: str, value: Any, place: Place, folder: Path) -> PlacedMap:
    """Set the key at a dotted path. List items count from 0, as `pipes.0` or `pipes[0]`."""
    steps = [step.strip() for step in re.sub(r"\[(\d+)\]", r".\1", path).split(".")]
    if steps[0].casefold() in ("extends", "variants") or not all(steps):
        raise InputError(Fault("This key cannot be set here.", "Name a key such as tariffs.gas.buy.", place))
    if not isinstance(value, PlacedMap | PlacedList):
        value = from_python({steps[-1]: value}, Place(place.file, key=".".join(steps[:-1])), folder)[steps[-1]]
    changed: PlacedMap = _set(tree, "", steps, value, place)
    return changed


def _set(tree: Any, parent: str, steps: list[str], value: Any, place: Place) -> Any:
    if not steps:
        return _override(tree, value, parent.casefold())
    step, rest = steps[0], steps[1:]
    if isinstance(tree, PlacedList):
        if not step.isdigit() or int(step) >= len(tree):
            raise InputError(Fault(f"The list has no item '{step}'.", f"Use 0 to {len(tree) - 1}.", place))
        items = PlacedList(tree.place, tree, tree.places)
        items[int(step)] = _set(tree[int(step)], step, rest, value, place)
        if not rest:
            items.places[int(step)] = place
        return items
    mapping = tree.without() if isinstance(tree, PlacedMap) else PlacedMap(place)
    known = mapping.spelling(step) is not None
    if not known and value is None and not _may_be_unset(step, parent):
        raise InputError(_nothing_to_remove(step, mapping, parent, place))
    # A new name beside a similar one is taken for a slip, unless its whole mapping is given.
    is_new = not known and parent.casefold() in _FREE_NAMES and (rest or not isinstance(value, Mapping))
    if is_new and get_close_matches(step, mapping):
        raise InputError(Fault(f"There is no '{step}' here.", suggest(step, mapping), place))
    spot = locate(mapping, [step]) if known and rest else place
    mapping.put(step, _set(mapping.find(step), step, rest, value, place), spot)
    return mapping


def _override(base: Any, changes: Any, parent: str = "") -> Any:
    """Merge, but refuse a null on a name that is not there: what it was meant to remove would stay."""
    if faults := list(_idle_nulls(base, changes, parent, inherits=False)):
        raise InputError(*faults)
    return merge(base, changes)


def _idle_nulls(base: Any, changes: Any, parent: str, *, inherits: bool) -> Iterator[Fault]:
    """`inherits` is true within equipment that gets more keys later, from the catalogue or from above its `at`."""
    if not isinstance(changes, PlacedMap):
        return
    present = base if isinstance(base, PlacedMap) else PlacedMap(Place())
    inherits = inherits or any(keys.spelling("catalogue") for keys in (present, changes))
    for name, value in changes.items():
        is_absent = present.spelling(name) is None
        if parent == "variants" and value is not None:
            continue  # checked when it is applied
        # A new building in an `at` may only remove keys; anything else that is new must bring something.
        if is_absent and (value is None or (parent in _FREE_NAMES - {"at"} and _only_removes(value))):
            may_inherit = inherits and parent in ("inputs", "outputs", "maintenance")
            if not (_may_be_unset(name, parent) or may_inherit):
                yield _nothing_to_remove(name, present, parent, changes.places[name])
        else:
            yield from _idle_nulls(present.find(name), value, name.casefold(), inherits=inherits or parent == "at")


def _only_removes(value: Any) -> bool:
    return value is None or (isinstance(value, PlacedMap) and bool(value) and all(map(_only_removes, value.values())))


def _may_be_unset(name: str, parent: str) -> bool:
    """A key that is spelt rightly may be removed whether it is set or not."""
    return parent.casefold() not in _FREE_NAMES and name.casefold() in schema_keys()


def _nothing_to_remove(name: str, present: PlacedMap, parent: str, place: Place) -> Fault:
    may_be_key = parent.casefold() not in _FREE_NAMES and not get_close_matches(name, present)
    choices = (may_be_key and get_close_matches(name, schema_keys(), n=1)) or list(present)
    return Fault(f"There is no '{name}' here to remove.", suggest(name, choices), place)

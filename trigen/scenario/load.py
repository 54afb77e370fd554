"""From a file or a dict to a validated Scenario, with every fault listed at once."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from trigen.errors import Fault, InputError, Place
from trigen.scenario import overrides
from trigen.scenario.equipment import EQUIPMENT_TYPES, AnyEquipment
from trigen.scenario.fields import Spec, choose_spec, fold_carrier
from trigen.scenario.messages import to_faults
from trigen.scenario.networks import PhysicalNetwork, PipeSpec
from trigen.scenario.placement import (
    check_building,
    each_equipment,
    each_network,
    each_pipe,
    is_physical,
    physical_keys,
)
from trigen.scenario.schema import ScenarioSpec, SolverSpec
from trigen.scenario.tree import PlacedMap, drop_nulls, from_python, locate


@dataclass(frozen=True)
class PlacedEquipment:
    """One entry of the superstructure in one building, with that building's overrides merged in."""

    name: str
    building: str
    spec: AnyEquipment


@dataclass(frozen=True)
class Origin:
    """How a scenario was asked for, so that it can be loaded again."""

    path: Path | None
    variant: str | None
    settings: tuple[str, ...]
    settings_folder: Path


@dataclass(frozen=True)
class Scenario:
    """What the user wrote, validated and frozen."""

    name: str
    spec: ScenarioSpec
    equipment: tuple[PlacedEquipment, ...]
    pipes: tuple[tuple[str, PipeSpec], ...]  # the plain ones, each with its carrier
    physical_networks: tuple[tuple[str, PhysicalNetwork], ...]
    origin: Origin
    variants: tuple[str, ...]
    digest: str  # of the keys and values, whatever their comments, spacing or folder


def load_scenario(
    source: str | Path | Mapping[str, Any],
    *,
    variant: str | None = None,
    settings: Sequence[str] | Mapping[str, Any] = (),
    settings_folder: Path | None = None,
) -> Scenario:
    """Read a scenario and apply a variant, then settings. Files that settings name lie in `settings_folder`."""
    faults: list[Fault] = []
    folder = settings_folder or Path.cwd()
    try:
        if isinstance(source, Mapping):
            path, tree = None, from_python(source, Place("scenario"), Path.cwd())
            tree = overrides.onto_parent(tree, Path.cwd(), faults)
        else:
            path = Path(source)
            tree = overrides.read_with_parents(path, faults)
        variants = overrides.variant_names(tree)
        tree = overrides.apply_variant(tree, variant)
        if isinstance(settings, Mapping):
            for dotted, value in settings.items():
                tree = overrides.apply_value(tree, dotted, value, Place("settings", key=dotted), folder)
        else:
            for setting in settings:
                tree = overrides.apply_setting(tree, setting, folder, faults)
    except InputError as error:
        raise InputError(*faults, *error.faults) from None
    return _validate(tree, Origin(path, variant, tuple(settings), folder), variants, faults)


def _validate(tree: PlacedMap, origin: Origin, variants: tuple[str, ...], faults: list[Fault]) -> Scenario:
    plain = drop_nulls(tree)
    context = {"currency": str(plain.find("currency", "EUR"))}

    def checked(written: PlacedMap, spec: type[Spec] | None) -> Any:
        try:
            if spec is None:
                return choose_spec(written, "type", EQUIPMENT_TYPES, context)
            return spec.model_validate(written, context=context)
        except ValidationError as error:
            faults.extend(to_faults(error, written))
            return None

    spec = checked(plain, ScenarioSpec)
    buildings = list(_mapping(plain, "buildings"))
    equipment = tuple(
        PlacedEquipment(name, building, checked(written, None))
        for name, building, written in each_equipment(_mapping(tree, "superstructure"), buildings, faults)
    )
    pipes, physical = [], []
    for carrier, network in each_network(_mapping(tree, "networks"), buildings, faults):
        if is_physical(network):
            physical.append((fold_carrier(carrier), checked(physical_keys(network, faults), PhysicalNetwork)))
        else:
            pipes += [(fold_carrier(carrier), checked(written, PipeSpec)) for written in each_pipe(network)]
    if physical and spec and spec.totals:
        problem = "A physical network needs the loads of each step, which `totals` does not have."
        faults.append(Fault(problem, "Describe it by plain pipes, or remove `totals`.", spec.place_of("networks")))
    for tariff in _mapping(plain, "tariffs").values():
        connected = tariff.find("at", []) if isinstance(tariff, PlacedMap) else []
        for building in connected if isinstance(connected, list) else [connected]:
            check_building(building, buildings, locate(tariff, ["at"]), faults)
    if faults:
        raise InputError(*sorted(faults, key=lambda fault: (fault.place.file or "", fault.place.line or 0)))
    name = spec.name or (origin.path.stem if origin.path else "scenario")
    digest = hashlib.sha256(json.dumps(_portable("", tree), default=str).encode()).hexdigest()
    return Scenario(name, spec, equipment, tuple(pipes), tuple(physical), origin, variants, digest)


def solver_options(
    scenario: Scenario, name: str | None, gap: float | str | None, time_limit: float | None
) -> SolverSpec:
    """The scenario's solver options, with those that are given in their place."""
    given = {"name": name, "gap": gap, "time_limit": time_limit}
    keys = scenario.spec.solver.model_dump() | {option: value for option, value in given.items() if value is not None}
    written = from_python(keys, Place(key="solver"), Path())
    try:
        return SolverSpec.model_validate(written)
    except ValidationError as error:
        raise InputError(*to_faults(error, written)) from None


def _mapping(tree: PlacedMap, name: str) -> PlacedMap:
    """A section, or an empty one if it is absent or is not a mapping, which the schema reports."""
    section = tree.find(name)
    return section if isinstance(section, PlacedMap) else PlacedMap(tree.place)


def _portable(name: str, value: Any) -> Any:
    """The scenario with each data file by name alone. The files' contents are hashed apart."""
    if isinstance(value, dict):
        return [[inner, _portable(inner, item)] for inner, item in value.items()]
    if isinstance(value, list):
        return [_portable("", item) for item in value]
    return Path(value).name if name.casefold() == "file" and isinstance(value, str) else value

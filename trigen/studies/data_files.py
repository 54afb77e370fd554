"""The data files of a scenario, and their way to a worker that does not share its disk."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from trigen.scenario.fields import Spec
from trigen.scenario.load import PlacedEquipment, Scenario
from trigen.scenario.series import Series
from trigen.scenario.tree import SHIPPED_WEATHER


def data_files(scenario: Scenario) -> list[str]:
    """The path at each `file` key, without the weather that pvlib ships to every machine."""
    found: list[str] = []

    def note(path: str) -> str:
        found.append(path)
        return path

    _with_each_file(scenario, note)
    return [path for path in found if not path.startswith(SHIPPED_WEATHER)]


def unpack(contents: Mapping[str, bytes], folder: Path) -> dict[str, str]:
    """Write each file under its own name, which results quote. Returns the copy of each path."""
    copies = {}
    for number, (path, content) in enumerate(contents.items()):
        copy = folder / str(number) / Path(path).name
        copy.parent.mkdir()
        copy.write_bytes(content)
        copies[path] = str(copy)
    return copies


def with_files_at(scenario: Scenario, copies: Mapping[str, str]) -> Scenario:
    return _with_each_file(scenario, lambda path: copies.get(path, path))


def _with_each_file(value: Any, change: Callable[[str], str]) -> Any:
    """A copy in which each `file` key, however deep, has gone through `change`."""
    match value:
        case Spec():
            keys = {name: change(item) if name == "file" else _with_each_file(item, change) for name, item in value}
            return value.model_copy(update=keys)
        case Scenario() | PlacedEquipment() | Series():
            return replace(value, **{name: _with_each_file(item, change) for name, item in vars(value).items()})
    # Not their subclasses: those hold keys as they were written, which nothing reads once they are validated.
    if type(value) is dict:
        return {name: _with_each_file(item, change) for name, item in value.items()}
    if type(value) in (tuple, list):
        return type(value)(_with_each_file(item, change) for item in value)
    return value

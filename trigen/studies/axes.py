"""The keys that a sweep varies, and its points: a grid, or seeded samples."""

import itertools
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import yaml

from trigen.errors import Fault, InputError, Place
from trigen.studies.study import as_yaml

MOST_POINTS = 10_000
_RANGE_POINTS = 5
_NUMBER = r"[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?"
_RANGE = re.compile(rf"({_NUMBER})\s*\.\.\s*({_NUMBER})(?:\s*:\s*(\d+))?")
_FORMS = "Write values such as 0.02,0.03,0.05, or a range in plain numbers such as 0.02..0.05 or 0.02..0.05:7."


@dataclass(frozen=True)
class Axis:
    """A key and its values, as YAML. Samples take any value within `span`, if it has one."""

    key: str
    values: tuple[str, ...]
    span: tuple[float, float] | None = None


def read_axis(key: str, written: str | Iterable[Any]) -> Axis:
    """From a list of values, or from text as `--vary` takes it."""
    place, span = Place("--vary", key=key), None
    if not isinstance(written, str):
        values = [as_yaml(value) for value in written]
    elif found := _RANGE.fullmatch(written.strip()):
        low, high, count = float(found[1]), float(found[2]), int(found[3] or _RANGE_POINTS)
        _check_count(count, place)
        values = [f"{value:.12g}" for value in np.linspace(low, high, count)]
        span = None if found[3] else (low, high)
    elif re.match(rf"\s*{_NUMBER}[^,]*\.\.", written):
        raise InputError(Fault(f"'{written}' is not a range.", _FORMS, place))
    else:
        values = _items(written, place)
    if len(set(values)) < len(values):
        raise InputError(Fault("A value is given twice.", "Give each once, and write decimals with a point.", place))
    if len(values) < 2:
        raise InputError(Fault("A sweep needs two values or more.", f"{_FORMS} `--set` takes a single one.", place))
    return Axis(key.strip(), tuple(values), span)


def _items(text: str, place: Place) -> list[str]:
    """Split at the commas that are outside brackets and quotes."""
    listed = f"[{text}]"
    try:
        items: Any = yaml.compose(listed)
    except yaml.YAMLError:
        raise InputError(Fault(f"'{text}' is not a list of values.", _FORMS, place)) from None
    return [listed[item.start_mark.index : item.end_mark.index] for item in items.value]


def _check_count(count: int, place: Place) -> None:
    if count > MOST_POINTS:
        problem = f"{count:,} points are more than the limit of {MOST_POINTS:,}."
        raise InputError(Fault(problem, "Use fewer values, or fewer `--samples` in place of a grid.", place))


def grid(axes: Sequence[Axis]) -> list[tuple[str, ...]]:
    _check_count(math.prod(len(axis.values) for axis in axes), Place("--vary"))
    return list(itertools.product(*(axis.values for axis in axes)))


def latin_hypercube(axes: Sequence[Axis], count: int, seed: int) -> list[tuple[str, ...]]:
    """Each range is cut into `count` equal parts, and each part is sampled once. Listed values take equal turns."""
    if count < 2 or seed < 0:
        raise InputError(Fault(f"There cannot be {count} samples of seed {seed}.", "Give 2 or more, and 0 or more."))
    _check_count(count, Place("--samples"))
    random, columns = np.random.default_rng(seed), []
    for axis in axes:
        shares = (random.permutation(count) + random.random(count)) / count
        if axis.span:
            columns.append([f"{value:.9g}" for value in np.interp(shares, (0, 1), axis.span)])
        else:
            columns.append([axis.values[int(share * len(axis.values))] for share in shares])
    return list(zip(*columns, strict=True))


def as_column(values: Sequence[str]) -> list[float] | list[str]:
    """For a table: numbers if all are, and else as they were written."""
    if all(re.fullmatch(_NUMBER, value) for value in values):
        return [float(value) for value in values]
    return [value[1:-1] if re.fullmatch(r'"[^"\\]*"', value) else value for value in values]

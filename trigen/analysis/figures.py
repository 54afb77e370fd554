"""Reading a figure by its name, and checking a scenario's `expect` block. An analysis runs only if it is named."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

import pandas as pd

from trigen.analysis.allocation import costs
from trigen.analysis.exergy import exergy
from trigen.analysis.finance import npv
from trigen.analysis.marginal.costs import marginal_costs
from trigen.analysis.result import Result
from trigen.errors import Fault, InputError, TrigenError, suggest
from trigen.scenario.figures import SOURCES, Source, objection_to_figure, split_figure
from trigen.scenario.load import Scenario

_ANALYSES: dict[str, Callable[..., Any]] = {
    "optimize": lambda result: result,
    "npv": npv,
    "marginal": marginal_costs,
    "costs": costs,
    "exergy": exergy,
}


class UnknownFigureError(InputError):
    """The run has no figure of this name."""


@dataclass(frozen=True)
class Check:
    """One entry of `expect`, beside what the run gave."""

    figure: str
    actual: float | None
    wanted: str
    failure: str = ""  # a sentence with the place; empty if it passed
    is_unknown: bool = False


class Figures:
    """The figures of a result, or of a scenario that gives its plant by yearly totals."""

    def __init__(self, run: Result | Scenario) -> None:
        self._run = run
        self._analyses: dict[object, Any] = {}
        self._rows: dict[Source, list[str]] = {}

    def read(self, name: str) -> float | None:
        """None if the figure has no value in this run, as the IRR of a plant with no investment."""
        if objection := objection_to_figure(name):
            raise _unknown(name, objection[1])
        first, cell = split_figure(name)
        source = SOURCES[first]
        if isinstance(self._run, Scenario) and source.analysis != "npv":
            raise _unknown(name, "A plant given by yearly totals has only the figures of `trigen npv`.")
        value = getattr(self._analysis(source), source.attribute)
        if source.labels:
            if source not in self._rows:
                self._rows[source] = _row_names(value, source.labels.split())
            value = _cell(value.drop(columns=source.labels.split(), errors="ignore"), self._rows[source], first, cell)
        return None if pd.isna(value) or math.isinf(value) else float(value)

    def checks(self) -> tuple[Check, ...]:
        """A figure that cannot be read fails its check rather than raise, so that the run is not lost."""
        spec = (self._run if isinstance(self._run, Scenario) else self._run.scenario).spec
        checks = []
        for name, expectation in spec.expect.items():
            actual, failure, is_unknown = None, "", False
            try:
                actual = self.read(name)
            except UnknownFigureError as error:
                failure, is_unknown = str(error), True
            except (TrigenError, ArithmeticError) as error:
                failure = f"{name} cannot be worked out: {error}"
            conditions = list(expectation.conditions(math.nan if actual is None else actual))
            if not failure and (missed := " or ".join(words for is_met, words in conditions if not is_met)):
                found = "has no value, so it is" if actual is None else f"is {actual:.10g},"
                failure = f"{name} {found} not {missed}."
            wanted = " and ".join(words for _, words in conditions)
            place = spec.place_of("expect", name)
            where = f"{place.file}:{place.line}" if place.line else place.file
            checks.append(Check(name, actual, wanted, failure and f"{where}: {failure}", is_unknown))
        return tuple(checks)

    def _analysis(self, source: Source) -> Any:
        which = source.analysis, source.options
        if which not in self._analyses:
            self._analyses[which] = _ANALYSES[source.analysis](self._run, **dict(source.options))
        return self._analyses[which]


def _unknown(name: str, cure: str) -> UnknownFigureError:
    return UnknownFigureError(Fault(f"There is no figure '{name}'.", cure))


def _row_names(table: pd.DataFrame, labels: list[str]) -> list[str]:
    """Each row's labels joined by dots, without the empty ones."""
    rows = [] if table.empty else zip(*(table[label].tolist() for label in labels), strict=True)
    return [".".join(str(label) for label in row if not pd.isna(label) and label != "") or "shared" for row in rows]


def _cell(table: pd.DataFrame, rows: list[str], first: str, cell: str) -> Any:
    """Rows and columns may have dots in their own names, so every dot is tried as the border between them."""
    columns = [str(name) for name in table.select_dtypes("number").columns]
    words = cell.split(".")
    splits = [(".".join(words[:border]), ".".join(words[border:])) for border in range(1, len(words))]
    found = [(row, column) for at, of in splits for column in _matches(of, columns) for row in _matches(at, rows)]
    if len(found) == 1:
        return table[columns[found[0][1]]].iloc[found[0][0]]
    if found:
        problem = f"'{first}.{cell}' names {len(found)} cells of the table."
        raise UnknownFigureError(Fault(problem, "Rename one of them, or take the dots out of their names."))
    if not rows:
        raise _unknown(f"{first}.{cell}", "That table is empty in this run.")
    raise _unknown(f"{first}.{cell}", _cure(first, splits, rows, columns))


def _matches(name: str, choices: list[str]) -> list[int]:
    """The exact spelling if there is one, and else any letter case."""
    exact = [index for index, choice in enumerate(choices) if choice == name]
    return exact or [index for index, choice in enumerate(choices) if choice.casefold() == name.casefold()]


def _cure(first: str, splits: list[tuple[str, str]], rows: list[str], columns: list[str]) -> str:
    for row, column in splits:
        if _matches(row, rows):
            close = get_close_matches(column, columns, n=1)
            return f"Did you mean '{first}.{row}.{close[0]}'?" if close else suggest(column, columns)
    row, column = next((split for split in splits if _matches(split[1], columns)), splits[-1])
    order = f"Its rows are {'.'.join(SOURCES[first].labels.upper().split())}, from '{rows[0]}' to '{rows[-1]}'."
    if not (close := get_close_matches(row, rows, n=5)):
        return order
    closest = max(close, key=lambda name: sum(map(str.__eq__, name, row)))  # most letters in their place
    return f"{order} Did you mean '{first}.{closest}.{(get_close_matches(column, columns, n=1) or columns)[0]}'?"

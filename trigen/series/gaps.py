"""Refuses or fills the blanks and absent rows in the part of a file that the model uses."""

from datetime import tzinfo
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from trigen.errors import Fault, InputError
from trigen.series import zones
from trigen.series.dates import DAY, HOUR
from trigen.series.reader import Column
from trigen.series.time_axis import ABSENT, TimeAxis

# A straight line across more than this is invention, and would pass a partial year for a whole one.
LONGEST_INTERPOLATION_DAYS = 14
LONGEST_END_DAYS = 1
_LISTED_RUNS = 5


def fill_gaps(
    column: Column, axis: TimeAxis, values: NDArray[np.float64], used: NDArray[np.intp], notes: list[str]
) -> NDArray[np.float64]:
    """`values` has one entry for each interval of the time axis; `used` are those that the model takes."""
    is_blank = np.isnan(values)
    gaps = np.unique(used[is_blank[used]])
    if len(gaps) == 0:
        return values
    hours = np.diff(axis.edges)[gaps].sum() / HOUR
    amount = f"{len(gaps):,} missing value{'s' if len(gaps) > 1 else ''}"
    if column.source.gaps == "error":
        cure = "Mend the file, or set `gaps` to interpolate or zero."
        if _too_long(axis, is_blank, gaps) is not None:
            cure = "That is too long to interpolate: use a complete file, or model a shorter span with `time`."
        _refuse(column, axis, gaps, f"The column has {amount}", cure)
    where = f"({hours:,.6g} h): {_describe(column, axis, gaps)}"
    if column.source.gaps == "zero":
        notes.append(f"{amount} set to zero {where}.")
        return np.where(is_blank, 0.0, values)
    if (run := _too_long(axis, is_blank, gaps)) is not None:
        cure = (
            f"Use a complete file, or model a shorter span with `time`. Interpolation bridges "
            f"{LONGEST_INTERPOLATION_DAYS} days, and {LONGEST_END_DAYS} day at either end."
        )
        _refuse(column, axis, run, "A gap is too long to interpolate", cure)
    notes.append(f"{amount} interpolated {where}.")
    middles = (axis.edges[:-1] + axis.edges[1:]) / 2 - axis.edges[0]
    return np.where(is_blank, np.interp(middles, middles[~is_blank], values[~is_blank]), values)


def _runs(intervals: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    return np.split(intervals, np.flatnonzero(np.diff(intervals) > 1) + 1)


def _too_long(axis: TimeAxis, is_blank: NDArray[np.bool_], gaps: NDArray[np.intp]) -> NDArray[np.intp] | None:
    is_used = np.zeros(len(is_blank), bool)
    is_used[gaps] = True
    for run in _runs(np.flatnonzero(is_blank)):
        if run[0] == 0 or run[-1] == len(is_blank) - 1:
            # At an end, what counts is how far the model reaches beyond the last value.
            reach = run[is_used[run]]
            if len(reach) == 0:
                continue
            run = run[run >= reach[0]] if run[0] == 0 else run[run <= reach[-1]]
            limit_days = LONGEST_END_DAYS
        else:
            limit_days = LONGEST_INTERPOLATION_DAYS
        if axis.edges[run[-1] + 1] - axis.edges[run[0]] > limit_days * DAY and is_used[run].any():
            return run
    return None


def _refuse(column: Column, axis: TimeAxis, gaps: NDArray[np.intp], problem: str, cure: str) -> NoReturn:
    # An absent row is shown at the last row before it.
    before = axis.rows[: gaps[0] + 1]
    row = int(next(iter(before[before != ABSENT][::-1]), 0))
    raise InputError(Fault(f"{problem}: {_describe(column, axis, gaps)}.", cure, column.place(row)))


def _describe(column: Column, axis: TimeAxis, gaps: NDArray[np.intp]) -> str:
    is_absent = axis.rows[gaps] == ABSENT
    parts = []
    if not is_absent.all():
        lines = np.unique(np.asarray(column.table.lines)[axis.rows[gaps[~is_absent]]])
        spans = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in _runs(lines)]
        parts.append(f"row{'s' if len(lines) > 1 else ''} {_first_few(spans, len(spans))}")
    if is_absent.any():
        runs = _runs(gaps[is_absent])
        spans = [describe_span(axis, *axis.edges[[run[0], run[-1] + 1]]) for run in runs[:_LISTED_RUNS]]
        parts.append(f"no rows for {_first_few(spans, len(runs))}")
    return "; ".join(parts)


def _first_few(spans: list[str], count: int) -> str:
    return ", ".join(spans[:_LISTED_RUNS]) + (
        f" and {count - _LISTED_RUNS} more places" if count > _LISTED_RUNS else ""
    )


def describe_span(axis: TimeAxis, start: int, end: int, zone: tzinfo | None = None) -> str:
    """Two of the time axis's times, with as much of the date as the file has."""
    if axis.is_counted and axis.step_seconds >= DAY:
        return f"day {start // DAY + 1} to day {end // DAY}"
    form = "%Y-%m-%d %H:%M" if axis.has_years else "%d %b %H:%M" if axis.has_dates else "%H:%M"
    return " to ".join(f"{zones.at(time, zone or axis.zone):{form}}" for time in (start, end))

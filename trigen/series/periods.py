"""Lays a column on hand-made periods. Its rows are taken in order; stamps give their step and time of day."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from trigen.errors import Fault, InputError
from trigen.series import zones
from trigen.series.calendar import Calendar
from trigen.series.dates import DAY, describe_duration, describe_time_of_day, is_month
from trigen.series.reader import Column
from trigen.series.series_units import read_unit
from trigen.series.stamps import Stamps
from trigen.series.time_axis import TimeAxis, regular_clock, usual_step
from trigen.series.zones import Seconds


@dataclass(frozen=True)
class PeriodRows:
    """The rows of all periods, or of one that repeats."""

    time_axis: TimeAxis
    begins: Seconds | None = None  # each period's local time of day, if the stamps show it


def steps_covered(column: Column, step_seconds: int) -> int:
    """How many of the model's steps the rows last."""
    stamps = _stamps(column)
    own = usual_step(stamps) if stamps else step_seconds
    return len(column.values) if own > DAY else -(-len(column.values) * own // step_seconds)


def lay_on_periods(column: Column, calendar: Calendar, period_steps: int, notes: list[str]) -> PeriodRows:
    count, stamps, model = len(column.values), _stamps(column), calendar.step_seconds
    step = usual_step(stamps) if stamps else model
    if is_month(step) and is_month(model):
        step = model
    lengths = (calendar.steps, period_steps)
    if count * step in (steps * model for steps in lengths):
        begins = _begins(column, stamps, step, period_steps * model, notes) if stamps and step < DAY else None
        return PeriodRows(TimeAxis.in_row_order(count, step), begins)
    if step >= DAY and count in lengths:
        unit = read_unit(column.unit or "")
        if unit and unit.per_interval:
            problem = f"The rows are totals of {describe_duration(step)}, which do not fit the steps of the periods."
            raise InputError(Fault(problem, "Give the mean kW of each step.", column.place()))
        notes.append(f"The stamps are {describe_duration(step)} apart, but each row is taken as one step.")
        return PeriodRows(TimeAxis.in_row_order(count, model))
    problem = f"The column has {count:,} rows, but the model has {calendar.steps:,} steps."
    cure = f"Give one row for each step, or {period_steps:,} rows for one period that repeats."
    if step != model:
        problem = (
            f"The column has {count:,} rows of {describe_duration(step)}, "
            f"but the model has {calendar.steps:,} steps of {describe_duration(model)}."
        )
        cure = "Cover all periods, or one that repeats; or change `time.steps` or `time.step_hours`."
    raise InputError(Fault(problem, cure, column.place()))


def period_begins(columns: Sequence[Column], calendar: Calendar, period_steps: int, notes: list[str]) -> Seconds:
    """The time of day at which each period begins: as in the files, which must agree, or else midnight."""
    periods = calendar.steps // period_steps
    agreed, source = np.zeros(periods, np.int64), None
    for column in columns:
        try:
            shown = lay_on_periods(column, calendar, period_steps, []).begins
        except InputError:  # it is reported with the key that names the column
            continue
        if shown is None:
            continue
        begins = np.resize(shown, periods)
        if source is None:
            agreed, source = begins, column.source.path.name
        for period in np.flatnonzero(begins != agreed)[:1]:
            here, there = (describe_time_of_day(times[period]) for times in (begins, agreed))
            problem = f"Period {period + 1} begins at {here}, but in {source} at {there}."
            raise InputError(Fault(problem, "Begin it at the same time in every file.", column.place()))
    if agreed.any():
        times = " or ".join(map(describe_time_of_day, np.unique(agreed)[:5]))
        notes.append(f"The periods begin at {times}, as in {source}.")
    return agreed


def _stamps(column: Column) -> Stamps | None:
    """None also for a date that only labels many rows."""
    if len(column.values) < 2:
        return None
    try:
        stamps = column.read_stamps(column.source.date_format)
    except InputError as error:
        try:  # periods have no dates, so it does not matter whether the day or the month comes first
            stamps = column.read_stamps(column.source.date_format or "dmy")
        except InputError:
            raise error from None
    if stamps is None or (not (stamps.clock % DAY).any() and len(np.unique(stamps.clock)) < len(stamps.clock)):
        return None
    return stamps


def _begins(column: Column, stamps: Stamps, step: int, period_seconds: int, notes: list[str]) -> Seconds | None:
    if period_seconds % step:
        return None
    clock, marks = regular_clock(stamps, step, column.source.stamps, notes)
    rows = period_seconds // step
    rises = np.diff(clock + stamps.instants - stamps.clock) % DAY
    for row in np.flatnonzero((rises != step) & (np.arange(1, len(clock)) % rows > 0))[:1]:
        problem = f"is not {describe_duration(step)} after the one above, in a period of {rows:,} rows."
        raise stamps.error(row + 1, problem, "Give each period all its rows, from first to last.")
    named_zone = column.source.timezone or zones.zone_in_heading(stamps.source.heading)
    is_utc = str(named_zone).upper() == "UTC" if stamps.offsets is None else not stamps.offsets.any()
    return None if stamps.is_counted or is_utc else (clock[::rows] - step * (marks == "end")) % DAY

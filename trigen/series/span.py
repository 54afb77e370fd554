"""Chooses the model's calendar from the `time` block and the series."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from trigen.errors import Fault, InputError, Place
from trigen.series import zones
from trigen.series.calendar import MAX_STEPS, UNDATED_LEAP_START, UNDATED_START, Calendar
from trigen.series.dates import DAY, HOUR, describe_time_of_day
from trigen.series.reader import Column
from trigen.series.time_axis import TimeAxis

_ROWS_PER_HOUR = (1, 2, 4, 6, 12, 60)
_LAST_YEAR = 2250


def typical_year(count: int) -> TimeAxis | None:
    """The intervals of that many rows, if they make a whole year at a usual step."""
    for days, start in ((365, UNDATED_START), (366, UNDATED_LEAP_START)):
        if count in (days * 24 * rows for rows in _ROWS_PER_HOUR):
            step = days * DAY // count
            return TimeAxis(
                zones.seconds_of(start) + np.arange(count + 1) * step, np.arange(count), step, has_years=False
            )
    return None


def on_clock_of(axis: TimeAxis, zone: tzinfo) -> TimeAxis:
    """Places stamps of unknown offset in a zone, keeping the first clock time and every row's length."""
    if axis.step_seconds >= DAY and axis.zone is None:
        edges = zones.to_utc(axis.edges, zone)
    else:
        first = np.array([zones.seconds_of(axis.start.tz_localize(None))])
        edges = axis.edges - axis.edges[0] + zones.to_utc(first, zone)[0]
    return replace(axis, edges=edges, zone=zone, offset_is_known=True)


def choose_calendar(
    *,
    start: pd.Timestamp | None,
    timezone: str | None,
    steps: int | None,
    step_hours: float,
    columns: Sequence[Column],
    list_lengths: Sequence[int],
) -> tuple[Calendar, list[str]]:
    """The calendar, and notes on what was taken from the series."""
    step_seconds = round(step_hours * HOUR)
    notes: list[str] = []
    dated = [(column, column.time_axis) for column in columns if column.time_axis and column.time_axis.has_dates]
    dated.sort(key=lambda pair: not pair[1].has_years)
    zone = zones.read_zone(timezone, Place(key="time.timezone")) if timezone else start and start.tzinfo
    zone = zone or _zone_of_files(dated, notes)
    if start is not None:
        start = _in_zone(start, zone)
    if dated:
        column, axis = dated[0]
        if zone is not None and not axis.offset_is_known:
            axis = on_clock_of(axis, zone)
        if start is None:
            start = zones.at(axis.edges[0], zone)
            _note_start(column, axis, start, notes)
        steps = steps or _steps_of_span(column, axis, start, step_seconds, notes)
        if not axis.has_years and start.tzinfo is None and start == UNDATED_START:
            start = None
    elif steps is None:
        steps = max([*(_steps_of_rows(column, step_seconds, list_lengths) for column in columns), *list_lengths, 1])
    calendar = Calendar(steps, step_hours, start, 0 if dated or start else _time_of_day(columns, notes))
    _check_size(calendar)
    return calendar, notes


def _time_of_day(columns: Sequence[Column], notes: list[str]) -> int:
    """A model without dates begins when its first file with clock times does."""
    for column in columns:
        if column.time_axis and (seconds := column.time_axis.first_time_of_day) is not None:
            if seconds:
                notes.append(f"The model starts at {describe_time_of_day(seconds)}, as {column.source.path.name} does.")
            return seconds
    return 0


def _zone_of_files(dated: list[tuple[Column, TimeAxis]], notes: list[str]) -> tzinfo | None:
    """A zone with clock changes says more about the site than an offset does, and an offset more than UTC."""
    zoned = [(column, axis) for column, axis in dated if axis.zone]
    if not zoned:
        return None
    column, axis = min(
        zoned,
        key=lambda pair: (
            not isinstance(pair[1].zone, ZoneInfo),
            not pair[1].offset_is_known,
            not pair[1].start.utcoffset(),
        ),
    )
    if not axis.offset_is_known and any(other.offset_is_known for _, other in zoned):
        problem = "The stamps are in a local time whose offset from the other files' stamps is not known."
        raise InputError(Fault(problem, "Set `time.timezone`, such as America/Chicago.", column.place()))
    notes.append(
        f"The model's local time is taken as {axis.zone}, from {column.source.path.name}. "
        "Set `time.timezone` if it is not."
    )
    return axis.zone


def _in_zone(start: pd.Timestamp, zone: tzinfo | None) -> pd.Timestamp:
    if zone is None:
        return start
    if start.tzinfo:
        return start.tz_convert(zone)
    local = start.tz_localize(zone, ambiguous=True, nonexistent="NaT")
    if local is pd.NaT:
        problem = f"{start:%Y-%m-%d %H:%M} does not exist in {zone}, where the clocks go forward then."
        raise InputError(Fault(problem, "Start an hour earlier or later.", Place(key="time.start")))
    return local


def _note_start(column: Column, axis: TimeAxis, start: pd.Timestamp, notes: list[str]) -> None:
    name = column.source.path.name
    if axis.has_years:
        notes.append(f"The model starts on {start:%Y-%m-%d at %H:%M}, as {name} does.")
    elif start != UNDATED_START:
        notes.append(f"{name} has no year; the model starts on {start.day} {start:%B}, placed in {start.year}.")


def _steps_of_span(column: Column, axis: TimeAxis, start: pd.Timestamp, step_seconds: int, notes: list[str]) -> int:
    """From the start to the end of the file. A whole year from another year makes one year of the model."""
    first, last = (zones.at(edge, start.tzinfo) for edge in axis.edges[[0, -1]])
    if first <= start < last:
        end = last
    elif last - first >= pd.Timedelta(days=365):
        end = _years_later(start, 1)
    else:
        shifts = (start.year - first.year, start.year - first.year - 1)
        ends = [_years_later(last, years) for years in shifts if _years_later(first, years) <= start]
        end = ends[0] if ends else start
    steps, rest = divmod(zones.seconds_of(end) - zones.seconds_of(start), step_seconds)
    if steps < 1:
        problem = f"The file ends before the model's first step, which begins {start:%Y-%m-%d %H:%M}, is over."
        if start < first:
            problem = f"The file begins {first:%Y-%m-%d %H:%M}, after the model's start, {start:%Y-%m-%d %H:%M}."
        raise InputError(Fault(problem, "Change `time.start` or `time.step_hours`.", column.place()))
    if rest:
        notes.append(f"The last {rest / 60:g} min of {column.source.path.name} do not fill a step and are left out.")
    return steps


def _years_later(time: pd.Timestamp, years: int) -> pd.Timestamp:
    clock = time.tz_localize(None) + pd.DateOffset(years=years)
    return clock.tz_localize(time.tzinfo, ambiguous=True, nonexistent="shift_forward")


def _steps_of_rows(column: Column, step_seconds: int, list_lengths: Sequence[int]) -> int:
    count = len(column.values)
    axis = column.time_axis or (None if count in list_lengths else typical_year(count))
    return max(int(axis.edges[-1] - axis.edges[0]) // step_seconds, 1) if axis else count


def _check_size(calendar: Calendar) -> None:
    place = Place(key="time.steps")
    if calendar.steps > MAX_STEPS:
        problem = f"The model has {calendar.steps:,} steps; the limit is {MAX_STEPS:,}."
        raise InputError(Fault(problem, "Use longer steps or a shorter span.", place))
    first_year = calendar.first_time.year
    if first_year < 1900 or first_year + calendar.steps * calendar.step_hours / 8760 > _LAST_YEAR:
        problem = f"The model does not lie between the years 1900 and {_LAST_YEAR}."
        raise InputError(Fault(problem, "Check `start`, `steps` and `step_hours`.", place))

"""Fits columns to the model's calendar."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trigen.errors import Fault, InputError
from trigen.series import zones
from trigen.series.calendar import Calendar
from trigen.series.convert import convert
from trigen.series.dates import DAY, HOUR, describe_duration, describe_time_of_day
from trigen.series.gaps import LONGEST_END_DAYS, describe_span, fill_gaps
from trigen.series.periods import lay_on_periods
from trigen.series.reader import Column
from trigen.series.resample import DateMatch, Overlaps, Pieces, match_dates
from trigen.series.span import on_clock_of, typical_year
from trigen.series.time_axis import ABSENT, TimeAxis
from trigen.series.units import Dimension


@dataclass(frozen=True)
class Fitted:
    """One value for each step, in trigen's own unit, and what was done to get it."""

    values: NDArray[np.float64]
    notes: tuple[str, ...]


def fit(
    column: Column,
    calendar: Calendar,
    dimension: Dimension,
    *,
    currency: str | None = None,
    period_steps: int | None = None,
) -> Fitted:
    """With `period_steps` the model has hand-made periods, so rows are taken in order, not by stamp."""
    notes = list(column.notes)
    if period_steps is not None:
        axis = lay_on_periods(column, calendar, period_steps, notes).time_axis
        pieces = _first_steps(axis, int(axis.edges[-1]) // calendar.step_seconds, calendar)
    elif column.time_axis and column.time_axis.has_dates:
        notes += column.time_axis.notes
        axis, pieces = _by_dates(column, column.time_axis, calendar, notes)
    else:
        axis, pieces = _by_rows(column, calendar, notes)
    overlaps = Overlaps.of(pieces, axis.edges)
    values = np.where(axis.rows == ABSENT, np.nan, column.values[axis.rows])
    lengths = np.diff(axis.edges)
    values = convert(column, values, lengths / HOUR, dimension, currency, notes)
    values = fill_gaps(column, axis, values, overlaps.intervals, notes)
    if axis.step_seconds != calendar.step_seconds:
        how = "averaged" if axis.step_seconds < calendar.step_seconds else "held level"
        own, model = describe_duration(axis.step_seconds), describe_duration(calendar.step_seconds)
        notes.append(f"Steps of {own} are {how} over the model's steps of {model}.")
    elif len(overlaps.steps) > len(pieces.steps):
        notes.append("The file's intervals straddle the model's steps and are averaged over them.")
    subject = f"{column.source.path.name}, {column.name}"
    means = np.resize(overlaps.means(values), calendar.steps)  # one period repeats
    return Fitted(means, tuple(f"{subject}: {note}" for note in notes))


def fit_typical_year(
    hourly: NDArray[np.float64], calendar: Calendar, *, utc_offset_hours: float | None
) -> NDArray[np.float64]:
    """The calendar's steps, from a year of hourly means that begins 1 January at a fixed offset from UTC.

    If the offset is None or the calendar has no zone, the year is taken to be in local winter time.
    """
    year = typical_year(len(hourly))
    if year is None:
        raise ValueError(f"{len(hourly)} values are not a whole year")
    offset = None if utc_offset_hours is None else round(utc_offset_hours * HOUR)
    return Overlaps.of(_match_year(year, calendar, offset).pieces, year.edges).means(hourly)


def _match_year(year: TimeAxis, calendar: Calendar, offset_seconds: int | None = None) -> DateMatch:
    edges, zone = calendar.edges(), calendar.first_time.tzinfo
    if zone is not None:
        edges += zones.standard_offset(int(edges[0]), zone) if offset_seconds is None else offset_seconds
    return match_dates(edges, int(year.edges[0]), int(year.edges[-1]))


def _first_steps(axis: TimeAxis, steps: int, calendar: Calendar) -> Pieces:
    return Pieces.between(axis.edges[0] + np.arange(steps + 1) * calendar.step_seconds)


def _by_rows(column: Column, calendar: Calendar, notes: list[str]) -> tuple[TimeAxis, Pieces]:
    """A column with no dates: one row for each step, or a whole year."""
    rows, step = np.arange(len(column.values)), calendar.step_seconds
    if clock := column.time_axis:
        notes += clock.notes
        clock = _from_time_of_day(column, clock, calendar)
        rows, step = clock.rows, clock.step_seconds
    year = typical_year(len(rows))
    seconds = clock.edges[-1] - clock.edges[0] if clock else len(rows) * step
    if seconds == calendar.steps * calendar.step_seconds:
        if year and calendar.first_time.day_of_year != 1:
            notes.append(f"The rows have no dates; the first is taken as {calendar.first_time:%d %B}.")
        axis = clock or TimeAxis.in_row_order(len(rows), step)
        return axis, _first_steps(axis, calendar.steps, calendar)
    if year is None or (clock and clock.step_seconds != year.step_seconds):
        problem = (
            f"The column has {len(rows):,} rows{f' of {describe_duration(step)}' if clock else ''} and no dates, "
            f"but the model has {calendar.steps:,} steps of {describe_duration(calendar.step_seconds)}."
        )
        cure = "Give one row for each step, a whole year or a column of time stamps; or change `time.steps`."
        raise InputError(Fault(problem, cure, column.place()))
    notes.append(f"The {len(rows):,} rows have no dates and are taken as a year from 1 January.")
    match = _match_year(year, calendar)
    _note_leap_day(year, match, 0, notes)
    return replace(year, rows=rows), match.pieces


def _from_time_of_day(column: Column, clock: TimeAxis, calendar: Calendar) -> TimeAxis:
    """Clock times must begin when the model does. A whole day is a cycle, so it can be turned until it does."""
    own, model = clock.first_time_of_day, calendar.first_time_of_day
    if own in (None, model) or (own == 0 and typical_year(len(clock.rows))):
        return clock
    turn, rest = divmod(model - int(clock.edges[0]), clock.step_seconds)
    if rest or len(clock.rows) * clock.step_seconds != DAY:
        at = describe_time_of_day(int(clock.edges[0] % DAY))
        problem = f"The stamps begin at {at}, but the model at {describe_time_of_day(model)}."
        cure = "Begin every file at the same time of day, and `time.start` too if it is given."
        raise InputError(Fault(problem, cure, column.place(0)))
    return replace(clock, edges=clock.edges + turn * clock.step_seconds, rows=np.roll(clock.rows, -turn))


def _by_dates(column: Column, axis: TimeAxis, calendar: Calendar, notes: list[str]) -> tuple[TimeAxis, Pieces]:
    zone = calendar.first_time.tzinfo
    edges = calendar.edges()
    if zone is None and axis.zone is not None:
        edges += zones.to_utc(edges[:1], axis.zone)[0] - edges[0]
    elif zone is not None and not axis.offset_is_known:
        axis = on_clock_of(axis, zone)
        offset = zones.fixed_zone(int(axis.start.utcoffset().total_seconds()))
        notes.append(f"The stamps name no zone and are taken as the model's time, {offset} at the first row.")
    first, last = int(axis.edges[0]), int(axis.edges[-1])
    if first <= edges[0] and edges[-1] <= last:
        if edges[-1] - edges[0] < last - first:
            notes.append(f"The model uses only {describe_span(axis, edges[0], edges[-1], zone)} of the file.")
        return axis, Pieces.between(edges)

    # Clocks change on other dates each year, so years are matched in winter time.
    local_zone = zone or axis.zone
    ahead = zones.standard_offset(first, local_zone) if local_zone else 0
    match = match_dates(edges + ahead, first + ahead, last + ahead)
    if not match.is_found.all() and column.source.gaps != "error":
        padded = _with_absent_ends(axis)
        wider = match_dates(edges + ahead, int(padded.edges[0]) + ahead, int(padded.edges[-1]) + ahead)
        axis, match = (padded, wider) if wider.is_found.all() else (axis, match)
    if not match.is_found.all():
        model = describe_span(replace(axis, has_years=calendar.start is not None), edges[0], edges[-1], zone)
        problem = f"The file covers {describe_span(axis, first, last, zone)}, but the model runs from {model}."
        cure = "Use a file that covers it, or set `time.start` and `time.steps` to a span within the file."
        raise InputError(Fault(problem, cure, column.place()))
    pieces = Pieces(match.pieces.steps, match.pieces.starts - ahead, match.pieces.ends - ahead)
    is_moved = (pieces.starts < edges[pieces.steps]) | (pieces.starts >= edges[pieces.steps + 1])
    if axis.has_years and is_moved.any():
        hours = (pieces.ends - pieces.starts)[is_moved].sum() / HOUR
        notes.append(
            f"The file covers {describe_span(axis, first, last, zone)}; {hours:,.6g} h of the "
            "model take the same month, day and hour of another year, whatever the weekday."
        )
    _note_leap_day(axis, match, ahead, notes)
    return axis, pieces


def _with_absent_ends(axis: TimeAxis) -> TimeAxis:
    """Lets `gaps` fill a few rows that are absent from the start or the end."""
    margin = np.arange(1, LONGEST_END_DAYS * DAY // axis.step_seconds + 1) * axis.step_seconds
    edges = np.concatenate([axis.edges[0] - margin[::-1], axis.edges, axis.edges[-1] + margin])
    return replace(axis, edges=edges, rows=np.pad(axis.rows, len(margin), constant_values=ABSENT))


def _note_leap_day(axis: TimeAxis, match: DateMatch, ahead: int, notes: list[str]) -> None:
    def dates(seconds: zones.Seconds) -> set[tuple[int, int]]:
        days = pd.DatetimeIndex((np.unique(seconds // DAY) * DAY).astype("datetime64[s]"))
        return set(zip(days.month, days.day, strict=True))

    taken = dates(match.pieces.starts)
    if match.repeats_28_february:
        notes.append("The file has no 29 February; that day repeats 28 February.")
    elif (2, 29) in dates(np.arange(axis.edges[0], axis.edges[-1], DAY) + ahead) - taken and {
        (2, 28),
        (3, 1),
    } <= taken:
        notes.append("The model has no 29 February; that day of the file is left out.")

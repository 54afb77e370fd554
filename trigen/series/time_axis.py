"""Turns stamps into intervals that follow each other without holes or overlaps."""

from dataclasses import dataclass
from datetime import tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trigen.series import zones
from trigen.series.dates import DAY, HOUR, is_month
from trigen.series.grid import MAX_ROWS
from trigen.series.local_time import Rows, place_rows, site_zone
from trigen.series.stamps import Stamps
from trigen.series.zones import Seconds

ABSENT = -1


@dataclass(frozen=True, eq=False)
class TimeAxis:
    """Interval `i` lasts from `edges[i]` to `edges[i + 1]` and has the value of row `rows[i]`, or is ABSENT.

    Edges are seconds since 1970: in UTC if there is a zone, else on the file's own clock.
    """

    edges: Seconds
    rows: Rows
    step_seconds: int
    zone: tzinfo | None = None
    offset_is_known: bool = False  # false if only the dates of the zone's clock changes are known
    has_dates: bool = True
    has_years: bool = True
    notes: tuple[str, ...] = ()
    is_counted: bool = False  # the rows only count the time since the first

    @classmethod
    def in_row_order(cls, count: int, step_seconds: int) -> "TimeAxis":
        edges = np.arange(count + 1) * step_seconds
        return cls(edges, np.arange(count), step_seconds, has_dates=False, has_years=False, is_counted=True)

    @property
    def first_time_of_day(self) -> int | None:
        """Seconds after midnight, for clock times without dates."""
        return None if self.has_dates or self.is_counted else int(self.edges[0] % DAY)

    @property
    def start(self) -> pd.Timestamp:
        return zones.at(self.edges[0], self.zone)

    @property
    def end(self) -> pd.Timestamp:
        return zones.at(self.edges[-1], self.zone)


def build_time_axis(stamps: Stamps, values: NDArray[np.float64], zone: tzinfo | None, marks: str | None) -> TimeAxis:
    """`zone` and `marks` are what the user said; they outrank what the file suggests."""
    notes = list(stamps.notes)
    rows: Rows = np.arange(len(values))
    if np.sum(np.sign(np.diff(stamps.instants))) < 0:
        rows = rows[::-1]
        notes.append("The rows run from newest to oldest and are read in reverse.")
    step = usual_step(stamps)
    clock, marks = regular_clock(stamps, step, marks, notes)
    if step >= DAY:
        return _of_days(stamps, clock, rows, values, step, zone, marks, notes)
    placed = place_rows(stamps, clock, rows, values, step if marks == "end" else 0, zone, notes)
    starts, rows = _in_order(stamps, placed.starts, placed.rows, values, notes)
    lengths = _lengths(starts, step, notes)
    if marks == "end":
        starts, lengths = _ended(starts + step, lengths)
    edges, rows = _with_absent(stamps, starts, lengths, rows)
    zone = placed.zone and (zone or site_zone(placed.zone, edges, notes))
    _repeat_28_february(edges, rows, zone, step, notes)
    return TimeAxis(
        edges,
        rows,
        step,
        zone,
        placed.offset_is_known,
        stamps.has_dates,
        stamps.has_years,
        tuple(notes),
        stamps.is_counted,
    )


def regular_clock(stamps: Stamps, step: int, marks: str | None, notes: list[str]) -> tuple[Seconds, str]:
    """The stamps on a regular grid, and which end of its interval each marks."""
    clock = _on_the_grid(stamps, step, notes)
    if np.all(clock < stamps.clock) and marks != "end":  # moved back to the start of each interval
        marks = "start"
    marks = marks or stamps.marks or _marks_shown(clock, step)
    if marks == "end":
        notes.append("Each stamp is taken as the end of its interval.")
    return clock, marks


def usual_step(stamps: Stamps) -> int:
    """In seconds."""
    distances = np.diff(np.unique(stamps.instants)).astype(np.int64)
    if len(distances) == 0:
        raise stamps.error(1, "is the same on every row.", "Export the stamps with their clock times.")
    if np.median(distances) > 50:  # loggers are often a few seconds late
        distances = np.maximum(np.round(distances / 60), 1).astype(np.int64) * 60
    lengths, counts = np.unique(distances, return_counts=True)
    step = int(lengths[counts.argmax()])
    return DAY if abs(step - DAY) == HOUR else step


def _on_the_grid(stamps: Stamps, step: int, notes: list[str]) -> Seconds:
    """Stamps a little off the full hour, or at a fixed point within it, stand for that hour."""
    phases: Seconds = stamps.clock % step
    if step > HOUR or HOUR % step or not phases.any():
        return stamps.clock
    if phases.min() == phases.max():
        if phases[0] % 900 == 0 and stamps.offsets is not None:  # midnight in India, written in UTC
            return stamps.clock
        notes.append(f"The stamps lie {phases[0] / 60:.3g} min into their intervals and are moved to the start.")
        return stamps.clock - phases
    nearest = (stamps.clock + step // 2) // step * step
    if np.abs(nearest - stamps.clock).max() > step / 10:
        return stamps.clock
    notes.append(f"The stamps are rounded to steps of {step / 60:.3g} min.")
    return nearest


def _marks_shown(clock: Seconds, step: int) -> str:
    """Whole days that run from 00:15 to midnight are stamped at the end of each interval."""
    return "end" if step < DAY and clock.min() % DAY == step and clock.max() % DAY == 0 else "start"


def _in_order(
    stamps: Stamps, starts: Seconds, rows: Rows, values: NDArray[np.float64], notes: list[str]
) -> tuple[Seconds, Rows]:
    """Sorts the rows, and drops those that say again what another one says."""
    if (np.diff(starts) > 0).all():
        return starts, rows
    order = np.argsort(starts, kind="stable")
    was_sorted = bool((np.diff(starts) >= 0).all())
    starts, rows = starts[order], rows[order]
    again = np.flatnonzero(np.diff(starts) == 0) + 1
    first, second = values[rows[again - 1]], values[rows[again]]
    for at in again[(first != second) & ~(np.isnan(first) & np.isnan(second))][:1]:
        raise stamps.error(
            rows[at],
            f"is also on row {stamps.table.lines[rows[at - 1]]}, with another value.",
            "Keep one row for each interval, or set `timezone` if the clocks go back here.",
        )
    if len(again):
        notes.append(f"Rows that repeat an earlier stamp and value are left out: {len(again)}.")
    elif not was_sorted:
        notes.append("The rows are sorted by their stamps.")
    return np.delete(starts, again), np.delete(rows, again)


def _lengths(starts: Seconds, step: int, notes: list[str]) -> Seconds:
    """Each row lasts one step, but a file may change its step for good, as markets did from 60 to 15 min."""
    distances = np.diff(starts)
    firsts = np.flatnonzero(np.diff(distances, prepend=0))
    counts = np.diff(firsts, append=len(distances))
    lasting = firsts[(counts >= 23) & (counts * distances[firsts] >= DAY - HOUR) & (distances[firsts] <= HOUR)]
    if len(set(distances[lasting])) < 2:
        return np.full(len(starts), step)
    minutes = " and ".join(f"{seconds / 60:g}" for seconds in np.unique(distances[lasting]))
    notes.append(f"The file has steps of {minutes} min.")
    return distances[lasting][np.maximum(np.searchsorted(lasting, np.arange(len(starts)), "right") - 1, 0)]


def _ended(ends: Seconds, lengths: Seconds) -> tuple[Seconds, Seconds]:
    """With stamps at the end, a row's length is the distance from the row before it."""
    lengths = np.concatenate([lengths[:1], lengths[:-1]])
    return ends - lengths, lengths


def _with_absent(stamps: Stamps, starts: Seconds, lengths: Seconds, rows: Rows) -> tuple[Seconds, Rows]:
    distances = np.diff(starts, append=starts[-1] + lengths[-1])
    for at in np.flatnonzero(distances % lengths)[:1]:
        raise stamps.error(
            rows[at + 1],
            f"comes {distances[at] / 60:g} min after the last, but the step is {lengths[at] / 60:g} min.",
            "Export the data at a regular step.",
        )
    counts = distances // lengths
    if counts.sum() > 2 * MAX_ROWS:
        raise stamps.error(rows[counts.argmax() + 1], "is far from the one before it.", "Mend the date.")
    all_rows = np.full(counts.sum(), ABSENT)
    all_rows[np.cumsum(counts) - counts] = rows
    return starts[0] + np.concatenate([[0], np.cumsum(np.repeat(lengths, counts))]), all_rows


def _of_days(
    stamps: Stamps,
    clock: Seconds,
    rows: Rows,
    values: NDArray[np.float64],
    step: int,
    zone: tzinfo | None,
    marks: str,
    notes: list[str],
) -> TimeAxis:
    """Days, weeks and months follow the local clock, so their lengths differ."""
    is_placed = stamps.offsets is not None
    if stamps.offsets is not None:
        utc = clock - stamps.offsets
        zone = zone or zones.zone_of_offsets(utc, stamps.offsets)
        if (clock % DAY != clock[0] % DAY).any():  # local midnights, written in UTC
            zone = (
                zone if isinstance(zone, ZoneInfo) else zones.zone_of_offsets(utc, (HOUR * 12 - utc) % DAY - HOUR * 12)
            )
        clock = utc + zones.offsets_at(utc, zone)
    if stamps.has_dates and is_month(step) and len(set(np.diff(np.unique(clock))) - {28 * DAY}) > 0:
        months = (clock - (marks == "end")).astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)
        starts, rows = _in_order(stamps, months[rows], rows, values, notes)
        edges, rows = _with_absent(stamps, starts, np.ones_like(starts), rows)
        edges = edges.astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)
        step = 730 * HOUR
        notes.append("Each row is taken as one calendar month.")
    else:
        starts, rows = _in_order(stamps, clock[rows] - step * (marks == "end"), rows, values, notes)
        edges, rows = _with_absent(stamps, starts, np.full(len(starts), step), rows)
        _repeat_28_february(edges, rows, None, step, notes)
    zone = zone if stamps.has_years else None
    edges = edges if zone is None else zones.to_utc(edges, zone)
    is_known = is_placed or zone is not None
    return TimeAxis(
        edges, rows, step, zone, is_known, stamps.has_dates, stamps.has_years, tuple(notes), stamps.is_counted
    )


def _repeat_28_february(edges: Seconds, rows: Rows, zone: tzinfo | None, step: int, notes: list[str]) -> None:
    """A year of 365 days is often written with a leap year's dates."""
    if not (rows == ABSENT).any():
        return
    clock = edges[:-1] if zone is None else edges[:-1] + zones.offsets_at(edges[:-1], zone)
    dates = pd.DatetimeIndex(clock.astype("datetime64[s]"))
    leap_day = np.flatnonzero((dates.month == 2) & (dates.day == 29))
    if len(leap_day) and step <= DAY and (rows[leap_day] == ABSENT).all() and leap_day[0] >= DAY // step:
        day_before = rows[leap_day - DAY // step]
        if (day_before != ABSENT).all():
            rows[leap_day] = day_before
            notes.append("The file has no 29 February; that day repeats 28 February.")

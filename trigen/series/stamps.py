"""Reads a column of stamps as times on a clock, deciding what only the whole column can decide."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

import numpy as np

from trigen.errors import Fault, InputError
from trigen.series.calendar import UNDATED_LEAP_START, UNDATED_START
from trigen.series.dates import DAY, HOUR, NO_YEAR, clock_seconds, date_readings, read_tail, split_stamp
from trigen.series.stamp_cells import StampCells
from trigen.series.table import Table
from trigen.series.zones import Seconds

_EPOCH = date(1970, 1, 1).toordinal()
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass
class Stamps:
    """`clock` is each row's time as written, in seconds since 1970; `offsets` are ahead of UTC."""

    table: Table
    source: StampCells
    clock: Seconds = field(default_factory=lambda: np.empty(0, np.int64))
    offsets: Seconds | None = None
    marks: str | None = None
    has_dates: bool = True
    has_years: bool = True
    is_steady: bool = False  # the clock never changes, although the local time does
    notes: list[str] = field(default_factory=list)

    @property
    def instants(self) -> Seconds:
        """In UTC if the stamps have offsets."""
        return self.clock if self.offsets is None else self.clock - self.offsets

    @property
    def is_counted(self) -> bool:
        """Whether the rows only count the time since the first, and so have no time of day."""
        return self.source.elapsed_hours is not None

    def error(self, row: int, problem: str, cure: str) -> InputError:
        place = self.table.grid.place(self.table.lines[row], self.source.heading or None)
        return InputError(Fault(f"The stamp '{self.source.cells[row][:60]}' {problem}", cure, place))


def read_stamps(table: Table, source: StampCells, date_format: str | None) -> Stamps:
    stamps = Stamps(table, source, marks=source.marks)
    if source.elapsed_hours is not None:
        stamps.has_dates = stamps.has_years = False
        stamps.clock = np.round(np.array(source.elapsed_hours) * HOUR).astype(np.int64)
        return stamps
    split = [split_stamp(cell) for cell in source.cells]
    if None in split:
        raise stamps.error(split.index(None), "cannot be read.", "Mend the row, or set `date_format`.")
    days, clocks, tails = zip(*filter(None, split), strict=True)
    seconds = _each(stamps, clocks, lambda clock: clock_seconds(clock) if clock else 0, "is no time of day.")
    _read_tails(stamps, tails)
    if stamps.marks is None and seconds.max() == DAY and seconds.min() > 0:
        stamps.marks = "end"
    if not any(days):
        stamps.has_dates = stamps.has_years = False
        stamps.clock = _run_on(seconds)
        return stamps
    dates = _read_dates(stamps, days, date_format, beside_clock=any(clocks))
    midnights = _each(stamps, days, lambda day: (dates[day].toordinal() - _EPOCH) * DAY, "")
    stamps.clock = midnights + seconds if source.numbers is None else _numbered(stamps, midnights, source.numbers)
    return stamps


def _each(stamps: Stamps, texts: tuple[str, ...], read: Callable[[str], int | None], problem: str) -> Seconds:
    """Reads each distinct text once: a year has only 365 dates and 96 clock times."""
    known = {text: read(text) for text in dict.fromkeys(texts)}
    for text, value in known.items():
        if value is None:
            raise stamps.error(texts.index(text), problem, "Mend the row.")
    return np.array([known[text] for text in texts], np.int64)


def _read_tails(stamps: Stamps, texts: tuple[str, ...]) -> None:
    tails = {text: tail for text in set(texts) if (tail := read_tail(text))}
    # `00:00-01:00` looks like an offset, but a zone has only two of those.
    ends = sum(re.fullmatch(r" ?-\d\d?:\d\d", text) is not None for text in tails)
    is_bare_range = ends > min(2, max(len(texts) - 1, 1))
    if is_bare_range or any(tail.is_range for tail in tails.values()):
        stamps.marks = "start"
    has_offsets = [tail.offset_seconds is not None for tail in tails.values()]
    # Some exports name the zone only around a clock change; the order of their rows says as much.
    is_numeric = any(re.match(r"Z| ?[+-]\d", text) for text in tails)
    if not is_bare_range and (all(has_offsets) or (any(has_offsets) and is_numeric)):
        problem = "has no offset from UTC, although other rows have one."
        stamps.offsets = _each(stamps, texts, lambda text: tails[text].offset_seconds, problem)
        for row in np.flatnonzero(np.abs(stamps.offsets) > 14 * HOUR)[:1]:
            raise stamps.error(int(row), "is more than 14 h off UTC.", "Mend the row.")


def _run_on(seconds: Seconds) -> Seconds:
    """Clock times with no dates: a new day begins whenever the clock jumps back."""
    direction = -1 if len(seconds) > 2 and np.median(np.diff(seconds)) < 0 else 1
    new_day = np.diff(seconds, prepend=seconds[0]) * direction < -HOUR
    return seconds + direction * np.cumsum(new_day) * DAY


def _read_dates(
    stamps: Stamps, days: tuple[str, ...], date_format: str | None, *, beside_clock: bool
) -> dict[str, date]:
    readings = {day: date_readings(day, beside_clock=beside_clock) or {} for day in dict.fromkeys(days)}
    is_dotted = re.search(r"\d\.\d", days[0]) is not None
    orders = [_order_of(date_format, stamps.table)] if date_format else list(_ORDER_NAMES)
    for day, reading in readings.items():
        possible = [order for order in orders if order in reading or "any" in reading]
        if not possible:
            how = f" when read {_ORDER_NAMES[orders[0]]}" if reading else ""
            raise stamps.error(days.index(day), f"has no real date{how}.", "Mend the row, or set `date_format`.")
        orders = possible
    if is_dotted and "dmy" in orders:  # nobody writes the month first with dots
        orders = ["dmy"]
    choices = {order: [reading.get(order) or reading["any"] for reading in readings.values()] for order in orders}
    order = orders[0]
    if len({tuple(dates) for dates in choices.values()}) > 1:
        order = _order_that_runs_on(stamps, days, choices)
    return dict(zip(readings, _with_years(stamps, choices[order]), strict=True))


def _order_of(date_format: str, table: Table) -> str:
    """The order of day, month and year in `%d/%m/%Y %H:%M`, `DD/MM/YYYY` or `dmy`."""
    fields = re.findall(r"%-?([dejmbByY])", date_format) or re.findall("[dmy]", date_format.casefold())
    first = {"e": "d", "j": "d", "b": "m"}.get(fields[0].lower(), fields[0].lower()) if fields else None
    place = table.grid.place(column="date_format")
    if first is None:
        problem = f"'{date_format}' names no day, month or year."
        raise InputError(Fault(problem, "Write it like '%d/%m/%Y %H:%M'.", place))
    if re.match(r"[^a-z]*y+[^a-z]*d", date_format.casefold()):
        raise InputError(Fault("Dates with the day between year and month are not read.", "Write 2024-01-31.", place))
    return {"d": "dmy", "m": "mdy", "y": "ymd"}[first]


def _order_that_runs_on(stamps: Stamps, days: tuple[str, ...], choices: dict[str, list[date]]) -> str:
    """Twelve rows may be days or months; but hours that run on over midnight belong to consecutive days."""
    distinct = list(dict.fromkeys(days))
    if len(distinct) > 1 and (len(days) > len(distinct) or len(distinct) > 12):
        running = [
            order
            for order, dates in choices.items()
            if np.mean([abs((later - earlier).days) == 1 for earlier, later in pairwise(dates)]) > 0.8
        ]
        if len(running) == 1:
            stamps.notes.append(f"Dates are read {_ORDER_NAMES[running[0]]}, so that the days follow each other.")
            return running[0]
    elif len(distinct) > 1 and len({day.day for day in choices.get("ymd", [])}) == 1 and re.match(r"\D", days[0]):
        return "ymd"  # Jan-24, Feb-24
    at, meanings = next(
        (at, set(dates)) for at, dates in enumerate(zip(*choices.values(), strict=True)) if len(set(dates)) > 1
    )
    spelled = [f"{day.day} {day:%B}{'' if day.year == NO_YEAR else f' {day.year}'}" for day in sorted(meanings)]
    raise stamps.error(
        days.index(distinct[at]),
        f"may mean {' or '.join(spelled)}, and nothing in the file decides.",
        "Set `date_format`, such as '%d/%m/%Y' or '%m/%d/%Y'.",
    )


def _with_years(stamps: Stamps, dates: list[date]) -> list[date]:
    """Dates with no year, or from a typical year whose months come from several, get a stand-in year."""
    bare = [day.replace(year=NO_YEAR) for day in dates]
    changes = [at for at in range(1, len(dates)) if dates[at].year != dates[at - 1].year]
    is_typical = len(set(bare)) >= max(len(bare) - 12, 28) and any(
        0 <= (bare[at] - bare[at - 1]).days <= 2 and bare[at].day <= 2 for at in changes
    )
    if dates[0].year != NO_YEAR and not is_typical:
        return dates
    if is_typical:
        stamps.notes.append("The months come from different years; they are read in row order as one typical year.")
    stamps.has_years = False
    turns = [{(12, 1): 1, (1, 12): -1}.get((earlier.month, later.month), 0) for earlier, later in pairwise(bare)]
    years = [int(year) for year in np.cumsum([0, *turns])]
    leap_years = [year for year, day in zip(years, bare, strict=True) if (day.month, day.day) == (2, 29)]
    first_year = UNDATED_LEAP_START.year - leap_years[0] if leap_years else UNDATED_START.year - min(years)
    if any((year - leap_years[0]) % 4 for year in leap_years):
        raise stamps.error(0, "has no year, and 29 February comes too often.", "Add the years.")
    return [day.replace(year=first_year + year) for year, day in zip(years, bare, strict=True)]


def _numbered(stamps: Stamps, midnights: Seconds, texts: list[str]) -> Seconds:
    """Hours or periods counted within each day, from 0 or 1. A clock change makes fewer or more."""
    numbers = np.array(texts, np.int64)
    if numbers.min() > 0 and (numbers.max() >= 24 or numbers.min() == 1 or stamps.marks == "end"):
        numbers -= 1
    stamps.marks = "start"
    per_hour = 1 if numbers.max() < 25 else 2 if numbers.max() < 50 else 4
    days, day_of_row = np.unique(midnights, return_inverse=True)
    lengths = np.zeros(len(days), np.int64)
    np.maximum.at(lengths, day_of_row, numbers + 1)
    extra = lengths - 24 * per_hour
    months = days.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64) % 12 + 1
    may_change = ((days // DAY + 4) % 7 == 0) & np.isin(months, (3, 4, 9, 10, 11))  # a Sunday in spring or autumn
    change = np.where((extra == per_hour) | (may_change & (extra == -per_hour)), extra, 0) * (HOUR // per_hour)
    if change.any():
        stamps.is_steady = True
        stamps.notes.append("Days of 23 or 25 numbered hours are read as clock changes.")
    clock: Seconds = midnights + (np.cumsum(change) - change)[day_of_row] + numbers * (HOUR // per_hour)
    return clock

"""Finds the columns that say when each row is, and joins them into one stamp for each row."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

from trigen.errors import Fault, InputError
from trigen.series.cells import Kind, tidy
from trigen.series.dates import DAY, split_stamp
from trigen.series.grid import spread
from trigen.series.series_units import find_unit
from trigen.series.table import Table, TableColumn

_TIME_WORD = re.compile(
    r"\b(date|time|datetime|timestamp|stamp|datum|zeit|zeitstempel|zeitpunkt|fecha|horodat\w*|epoch|unix\w*|utc|ts)\b"
)
_PARTS = {
    "year": "year|yr|yyyy|jahr|année|annee|año|anno",
    "month": "month|mo|monat|mois|mes|mese",
    "day": "day|dy|tag|jour|día|dia|giorno",
    "hour": "hours?|hr|h|he|stunde|heures?|hora|ora|(settlement ?)?period[eo]?|interval|time",
    "minute": "minutes?|min|minuto",
}
_PART_NAMES = {part: re.compile(rf"({names})( ?(ending|beginning|of day|of month))?") for part, names in _PARTS.items()}
_COUNTER = re.compile(r"(time ?)?step|index|idx|no|nr|id|row|n|t|#|week(day)?|(hour|day) of (the )?year|unnamed 0")
_END_WORD = re.compile(r"\b(end|ending|ends|to|until|bis|ende|fin|hasta|he)\b")
_START_WORD = re.compile(r"\b(start|starting|begin|beginning|beginn|from|von|début|debut|desde)\b")
_HOUR_RANGE = re.compile(r"^(\d\d?) ?- ?(\d\d?)$")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


@dataclass(frozen=True)
class StampCells:
    """`numbers` counts the intervals within each day, for a file that has them in place of clock times."""

    heading: str
    cells: list[str]
    numbers: list[str] | None = None
    marks: str | None = None
    elapsed_hours: list[float] | None = None  # for a file that only counts its hours


def words_of(column: TableColumn) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", " ".join(column.labels))
    return " ".join(re.findall(r"[^\W_]+|#", spaced.casefold()))


def holds_values(column: TableColumn) -> bool:
    """Whether a column has numbers that are more than a count of the rows or a part of the date."""
    words = words_of(column)
    if column.kind is not Kind.NUMBER:
        return False
    if _COUNTER.fullmatch(words) or any(name.fullmatch(words) for name in _PART_NAMES.values()):
        return False
    if _TIME_WORD.search(words) and _number_as_stamp(tidy(column.cells[0])) and not find_unit(column.name):
        return False
    head = [cell.strip() for cell in column.cells[:24]]
    counts_rows = any(head == [str(first + row) for row in range(len(head))] for first in (0, 1))
    return not (counts_rows and not column.labels and column.position == 1)


def find_stamp_cells(table: Table, date_format: str | None) -> StampCells | None:
    """None for a table without stamps."""
    stamped = [found for column in table.columns if (found := _as_stamps(column, date_format))]
    dated = [found for found in stamped if _share(found[1], part=0) > 0.5]
    clocks = [found for found in stamped if _share(found[1], part=0) <= 0.5]
    parts = {
        part: column
        for part, name in _PART_NAMES.items()
        for column in reversed(table.columns)
        if column.kind is Kind.NUMBER and name.fullmatch(words_of(column))
    }
    if dated:
        date_column, dates = _best(dated)
    elif "month" in parts and "day" in parts:
        date_column, dates = parts["day"], _dates_from_parts(parts)
    elif clocks:
        column, cells = _best(clocks)
        return StampCells(column.name, cells, marks=_marks(column))
    else:
        _refuse_unread_stamps(table)
        return _counted_hours(parts["hour"]) if "hour" in parts else None
    if _has_clock_times(dates):
        return StampCells(" ".join(date_column.labels), dates, marks=_marks(date_column))
    days = [stamp[0] if (stamp := split_stamp(cell)) else cell for cell in dates]
    if clocks:
        column, cells = _best(clocks)
        joined = [f"{day} {clock}" if clock else "" for day, clock in zip(_fill_down(days), cells, strict=True)]
        return StampCells(" ".join(date_column.labels + column.labels), joined, marks=_marks(column))
    return _numbered_within_days(date_column, days, parts)


def _as_stamps(column: TableColumn, date_format: str | None) -> tuple[TableColumn, list[str]] | None:
    first = tidy(column.cells[0])
    if _PART_NAMES["hour"].fullmatch(words_of(column)) and _HOUR_RANGE.fullmatch(first):
        return column, [_HOUR_RANGE.sub(r"\1:00 - \2:00", tidy(cell)) for cell in column.cells]
    if column.kind is Kind.STAMP:
        return column, [tidy(cell) for cell in column.cells]
    if date_format and _formatted_as_stamp(first, date_format):
        return column, [_formatted_as_stamp(tidy(cell), date_format) or cell for cell in column.cells]
    if column.kind is Kind.NUMBER and _TIME_WORD.search(words_of(column)) and not holds_values(column):
        stamps = [_number_as_stamp(tidy(cell)) or cell for cell in column.cells]
        return (column, stamps) if _number_as_stamp(first) else None
    return None


def _formatted_as_stamp(cell: str, date_format: str) -> str | None:
    try:
        return datetime.strptime(cell, date_format).isoformat(" ")
    except (ValueError, re.error):
        return None


def _number_as_stamp(cell: str) -> str | None:
    """A date written as 2024013123, as a spreadsheet's day number, or in (milli)seconds since 1970."""
    if match := re.fullmatch(r"((?:19|20)\d\d)([01]\d)([0-3]\d)(?:(\d\d)(\d\d)?(\d\d)?)?", cell):
        clock = f" {match[4]}:{match[5] or '00'}:{match[6] or '00'}" if match[4] else ""
        return f"{match[1]}-{match[2]}-{match[3]}{clock}"
    if re.fullmatch(r"[3-6]\d{4}([.,]\d+)?", cell):
        # To the minute, because day numbers are often saved with only a few decimals.
        return str(_SPREADSHEET_EPOCH + timedelta(minutes=round(float(cell.replace(",", ".")) * DAY / 60)))
    if re.fullmatch(r"1\d{9}(\d{3})?(\.0*)?", cell):
        return f"{datetime(1970, 1, 1) + timedelta(seconds=int(cell[:10]))}Z"
    return None


def _sampled_stamps(cells: list[str]) -> list[tuple[str, str, str]]:
    sample = cells[:50] + [cells[row] for row in spread(len(cells), 50)]
    return [stamp for cell in sample if (stamp := split_stamp(cell))]


def _share(cells: list[str], *, part: int) -> float:
    stamps = _sampled_stamps(cells)
    return sum(bool(stamp[part]) for stamp in stamps) / max(len(stamps), 1)


def _has_clock_times(cells: list[str]) -> bool:
    """Midnight on every row is how programs write a plain date."""
    stamps = _sampled_stamps(cells)
    return any(re.search("[1-9]", clock) for _, clock, _ in stamps) or (
        any(tail for _, _, tail in stamps) and len(set(cells)) == len(cells)
    )


def _best(candidates: list[tuple[TableColumn, list[str]]]) -> tuple[TableColumn, list[str]]:
    """Of several time columns: the finest, then a start before an end, then one with an offset."""
    finest = max(len(set(cells)) for _, cells in candidates)

    def rank(candidate: tuple[TableColumn, list[str]]) -> tuple[bool, bool, bool]:
        column, cells = candidate
        return len(set(cells)) < 0.9 * finest, _marks(column) == "end", _share(cells, part=2) < 0.5

    return min(candidates, key=rank)


def _marks(column: TableColumn) -> str | None:
    words = words_of(column)
    return "start" if _START_WORD.search(words) else "end" if _END_WORD.search(words) else None


def _fill_down(days: list[str]) -> list[str]:
    """A date is often written only on the first row of its day."""
    filled: list[str] = []
    for day in days:
        filled.append(day or (filled[-1] if filled else ""))
    return filled


def _dates_from_parts(parts: dict[str, TableColumn]) -> list[str]:
    months, days = (map(_whole, parts[part].cells) for part in ("month", "day"))
    if "year" in parts:
        return ["-".join(date) for date in zip(map(_whole, parts["year"].cells), months, days, strict=True)]
    names = {str(month): f"{datetime(2001, month, 1):%b}" for month in range(1, 13)}
    return [f"{day} {names.get(month.lstrip('0'), month)}" for month, day in zip(months, days, strict=True)]


def _whole(cell: str) -> str:
    return re.sub(r"[.,]0+$", "", tidy(cell))


def _numbered_within_days(column: TableColumn, days: list[str], parts: dict[str, TableColumn]) -> StampCells | None:
    heading = " ".join(column.labels)
    rows_a_day = Counter(Counter(_fill_down(days)).values()).most_common(1)[0][0]
    if rows_a_day == 1:
        return StampCells(heading, days, marks="start")
    days = _fill_down(days)
    if not any(character.isdecimal() for character in days[0]):  # a month's name is only a label
        return None
    hours = [_whole(cell) for cell in parts["hour"].cells] if "hour" in parts else []
    if hours and "minute" in parts:
        minutes = [_whole(cell) for cell in parts["minute"].cells]
        if "60" not in minutes and len(set(minutes)) > 1:
            clocks = zip(days, hours, minutes, strict=True)
            return StampCells(heading, [f"{day} {hour}:{minute:0>2}" for day, hour, minute in clocks])
    if hours and len(set(hours)) >= rows_a_day and all(hour.isdecimal() and int(hour) <= 100 for hour in hours):
        return StampCells(heading, days, hours, _marks(parts["hour"]))
    if rows_a_day in (24, 48, 96):
        seen: Counter[str] = Counter()
        numbers = []
        for day in days:
            seen[day] += 1
            numbers.append(str(seen[day]))
        return StampCells(heading, days, numbers)
    return StampCells(heading, days) if len(set(days)) > 1 else None


def _counted_hours(column: TableColumn) -> StampCells | None:
    """A count of hours matters if it skips some, runs backwards or has another step than one."""
    try:
        hours = [float(cell.replace(",", ".")) for cell in column.cells]
    except ValueError:
        return None
    rises = {later - earlier for earlier, later in pairwise(hours)}
    is_in_hours = words_of(column) not in ("time", "period", "interval") and all(0 <= hour < 1e6 for hour in hours)
    if not is_in_hours or rises == {1} or min(rises) <= 0 <= max(rises):
        return None
    return StampCells(column.name, list(column.cells), marks="start", elapsed_hours=hours)


def _refuse_unread_stamps(table: Table) -> None:
    for column in table.columns:
        first = tidy(column.cells[0])
        if column.kind is Kind.WORDS and _TIME_WORD.search(words_of(column)) and re.search(r"\d\D+\d", first):
            raise InputError(
                Fault(
                    f"'{first[:60]}' is not a time stamp in any known form.",
                    "Set `date_format`, such as '%d/%m/%Y %H:%M'.",
                    table.grid.place(table.lines[0], column.name),
                )
            )

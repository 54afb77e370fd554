"""Finds the columns that say when each row is, and joins them into one stamp for each row."""

import re
from datetime import datetime

from trigen.errors import Fault, InputError
from trigen.series.cells import Kind, tidy
from trigen.series.dates import split_stamp
from trigen.series.grid import spread
from trigen.series.series_units import find_unit
from trigen.series.stamp_cells import StampCells, fill_down, marks_of, number_as_stamp, words_of
from trigen.series.table import Table, TableColumn
from trigen.series.time_parts import dates_from_parts, find_parts, numbered_rows, numbered_within_days, part_named_by

_TIME_WORD = re.compile(
    r"\b(date|time|datetime|timestamp|stamp|datum|zeit|zeitstempel|zeitpunkt|fecha|horodat\w*|epoch|unix\w*|utc|ts)\b"
)
_COUNTER = re.compile(r"(time ?)?step|index|idx|no|nr|id|row|n|t|#|weekday|unnamed 0")
_HOUR_RANGE = re.compile(r"^(\d\d?) ?- ?(\d\d?)$")


def holds_values(column: TableColumn) -> bool:
    """Whether a column has numbers that are more than a count of the rows or a part of the date."""
    words = words_of(column)
    if column.kind is not Kind.NUMBER:
        return False
    if _COUNTER.fullmatch(words) or part_named_by(column):
        return False
    if _TIME_WORD.search(words) and number_as_stamp(tidy(column.cells[0])) and not find_unit(column.name):
        return False
    head = [cell.strip() for cell in column.cells[:24]]
    counts_rows = any(head == [str(first + row) for row in range(len(head))] for first in (0, 1))
    return not (counts_rows and not column.labels and column.position == 1)


def find_stamp_cells(table: Table, date_format: str | None) -> StampCells | None:
    """None for a table without stamps."""
    stamped = [found for column in table.columns if (found := _as_stamps(column, date_format))]
    dated = [found for found in stamped if _share(found[1], part=0) > 0.5]
    clocks = [found for found in stamped if _share(found[1], part=0) <= 0.5]
    parts = find_parts(table)
    if "day" in parts or "year" in parts:  # the name of a month is then only a part of the date
        dated = [found for found in dated if found[0] is not parts.get("month")]
    if dated:
        date_column, dates = _best(dated)
    elif "month" in parts and "day" in parts:
        date_column, dates = parts["day"], dates_from_parts(parts)
    elif clocks:
        column, cells = _best(clocks)
        return StampCells(column.name, cells, marks=marks_of(column))
    else:
        _refuse_unread_stamps(table)
        return numbered_rows(table, parts)
    if _has_clock_times(dates):
        return StampCells(" ".join(date_column.labels), dates, marks=marks_of(date_column))
    days = [stamp[0] if (stamp := split_stamp(cell)) else cell for cell in dates]
    if clocks:
        column, cells = _best(clocks)
        joined = [f"{day} {clock}" if clock else "" for day, clock in zip(fill_down(days), cells, strict=True)]
        return StampCells(" ".join(date_column.labels + column.labels), joined, marks=marks_of(column))
    return numbered_within_days(date_column, days, parts)


def _as_stamps(column: TableColumn, date_format: str | None) -> tuple[TableColumn, list[str]] | None:
    first = tidy(column.cells[0])
    if part_named_by(column) == "hour" and _HOUR_RANGE.fullmatch(first):
        return column, [_HOUR_RANGE.sub(r"\1:00 - \2:00", tidy(cell)) for cell in column.cells]
    if column.kind is Kind.STAMP:
        return column, [tidy(cell) for cell in column.cells]
    if date_format and _formatted_as_stamp(first, date_format):
        return column, [_formatted_as_stamp(tidy(cell), date_format) or cell for cell in column.cells]
    if column.kind is Kind.NUMBER and _TIME_WORD.search(words_of(column)) and not holds_values(column):
        stamps = [number_as_stamp(tidy(cell)) or cell for cell in column.cells]
        return (column, stamps) if number_as_stamp(first) else None
    return None


def _formatted_as_stamp(cell: str, date_format: str) -> str | None:
    try:
        return datetime.strptime(cell, date_format).isoformat(" ")
    except (ValueError, re.error):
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
        return len(set(cells)) < 0.9 * finest, marks_of(column) == "end", _share(cells, part=2) < 0.5

    return min(candidates, key=rank)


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

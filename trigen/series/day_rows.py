"""Unfolds a table that has one row for each day and one column for each hour or quarter of an hour."""

import re
from dataclasses import replace

from trigen.series.cells import Kind, tidy
from trigen.series.dates import split_stamp
from trigen.series.table import Table, TableColumn

_NUMBERED = re.compile(r"(?:h|he|hr|hour|hora)? ?0?(\d\d?)", re.IGNORECASE)


def unfold_days(table: Table) -> Table:
    """The table with one row for each interval; any other table as it is."""
    dates = [column for column in table.columns if column.kind is Kind.STAMP]
    clocks = {column.position: clock for column in table.columns if (clock := _clock_of(column))}
    if len(dates) != 1 or len(clocks) not in (24, 48, 96) or len(set(clocks.values())) < len(clocks):
        return table
    intervals = [table.columns[position - 1].cells for position in clocks]
    labels = [column for column in table.columns if column.kind is Kind.WORDS and column.position not in clocks]
    values = tuple(cell for day in zip(*intervals, strict=True) for cell in day)
    kind = Kind.STAMP if ":" in next(iter(clocks.values())) else Kind.NUMBER

    def repeated(column: TableColumn, position: int) -> TableColumn:
        return replace(column, position=position, cells=tuple(cell for cell in column.cells for _ in clocks))

    return replace(
        table,
        columns=(
            repeated(dates[0], 1),
            TableColumn(2, ("hour",), kind, tuple(clocks.values()) * len(table.lines)),
            TableColumn(3, ("value",), Kind.NUMBER, values),
            *(repeated(label, position) for position, label in enumerate(labels, 4)),  # one may hold the unit
        ),
        lines=[line for line in table.lines for _ in clocks],
        notes=(*table.notes, f"Each row is read as one day of {len(clocks)} intervals."),
    )


def _clock_of(column: TableColumn) -> str | None:
    name = tidy(column.name)
    if numbered := _NUMBERED.fullmatch(name):
        return numbered[1]
    stamp = split_stamp(name)
    return name if stamp and not stamp[0] else None

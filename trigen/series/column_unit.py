"""Finds where a table states the unit of a column: in its cells, a column of units, the header, a legend or a title."""

import re

import numpy as np

from trigen.errors import Fault, InputError
from trigen.series.cells import Kind, is_blank, tidy
from trigen.series.grid import spread
from trigen.series.lookup import value_columns
from trigen.series.numbers import Numbers
from trigen.series.series_units import find_unit, is_doubtful, read_unit
from trigen.series.table import Table, TableColumn
from trigen.series.units import Dimension, currency_code

_UNIT_WORD = r"\b(?:units?|uom|\w*einheit|unit[éà]|unidad(?:es)?|eenheid|enhe[td])\b"


def column_unit(table: Table, column: TableColumn, numbers: Numbers, given: str | None) -> tuple[str | None, bool]:
    """The unit, and whether it may mean something else. One that the user has `given` outranks the file's."""
    in_header = _in_header(column)
    typed = _only_unit(table, column, {text: row for text, row in numbers.units.items() if text})
    units = _column_of_units(table, column, in_header)
    beside = units and _only_unit(table, units, _first_rows(units, numbers))
    if given:
        return given, False
    if not (stated := typed or beside):
        return (in_header, is_doubtful(in_header)) if in_header else _in_remarks(table, column)
    if in_header is None or is_doubtful(in_header) or _is_money(in_header):
        return stated, not typed and is_doubtful(stated)
    if read_unit(stated) != read_unit(in_header) and not _is_money(stated):
        problem = f"The header says {in_header}, but the rows say {stated}."
        raise InputError(Fault(problem, "Set `unit` to the right one.", table.grid.place(column=column.name)))
    return in_header, False


def _is_money(text: str) -> bool:
    """A bare currency beside a price does not contradict its full unit."""
    return (unit := read_unit(text)) is not None and unit.dimension is Dimension.MONEY


def _in_header(column: TableColumn) -> str | None:
    units = [unit for label in reversed(column.labels) if (unit := find_unit(label.strip()))]
    return min(units, key=lambda text: is_doubtful(text) or bool(currency_code(text)), default=None)


def _only_unit(table: Table, column: TableColumn, first_rows: dict[str, int]) -> str | None:
    first = next(iter(first_rows), None)
    for text, row in first_rows.items():
        if first and (read_unit(text) or text.casefold()) != (read_unit(first) or first.casefold()):
            cure = "Keep one quantity in one unit in the whole column."
            raise table.error(column, row, f"has another unit than the rows above, which are in {first}.", cure)
    return first


def _first_rows(units: TableColumn, numbers: Numbers) -> dict[str, int]:
    """Each unit that stands beside a number, with its first row."""
    cells: dict[str, int] = {}
    for row in np.flatnonzero(~np.isnan(numbers.values)).tolist():
        cells.setdefault(units.cells[row], row)
    return {find_unit(text) or text: row for cell, row in cells.items() if not is_blank(text := tidy(cell))}


def _column_of_units(table: Table, column: TableColumn, in_header: str | None) -> TableColumn | None:
    """Units follow their values, as in `USAGE,UNITS,COST`, unless they stand before all of them."""
    found = [other for other in table.columns if other.kind is Kind.WORDS and _holds_units(other)]
    if not found:
        return None
    positions = [other.position for other in value_columns(table)]
    after = [units for units in found if units.position > column.position]
    before = [units for units in found if units.position < min(positions, default=0)]
    for units in (*after, *before):
        ends = sorted((units.position, column.position))
        is_nearest = not any(ends[0] < position < ends[1] for position in positions)
        if is_nearest or not (in_header or _is_money(tidy(units.cells[0]))):
            return units
    return None


def _holds_units(column: TableColumn) -> bool:
    """A column called `Unit` may also name machines or flats, and one called `Measure` may hold units."""
    texts = {tidy(column.cells[row]) for row in spread(len(column.cells), 50)}
    texts = {text for text in texts if not is_blank(text)}
    if re.search(_UNIT_WORD, column.name.replace("_", " "), re.IGNORECASE):
        units = [find_unit(text) for text in texts]
        return any(unit and (len(texts) == 1 or not is_doubtful(unit)) for unit in units)
    return bool(texts) and all(len(text) > 1 and read_unit(text) and not is_doubtful(text) for text in texts)


def _in_remarks(table: Table, column: TableColumn) -> tuple[str | None, bool]:
    for remark in table.remarks:
        if remark.startswith(f"{column.name}:") and (unit := find_unit(remark)):
            return unit, False
    stated = rf"(?i)(?:{_UNIT_WORD}|\bin\b)\W+(\S+(?: h\b)?)|([\[(].*[\])])"
    units = {find_unit("".join(text)) for remark in table.remarks for text in re.findall(stated, remark)} - {None}
    return (units.pop(), True) if len(units) == 1 else (None, False)

"""Turns a column's cells into numbers, finding its decimal mark."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trigen.series.cells import Kind, is_blank, split_number, tidy
from trigen.series.grid import StoredNumber
from trigen.series.table import Table, TableColumn

LARGEST_VALUE = 1e18
_WRITTEN_WITH = {
    mark: re.compile(
        rf"-?(\d*|[1-9]\d{{0,2}}([{other} ']\d{{3}})+|[1-9]\d?([{other}]\d\d)+[{other}]\d{{3}})"
        rf"([{mark}]\d*)?([eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_THOUSANDS_OR_DECIMALS = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class Numbers:
    """NaN stands for a blank. `units` has each unit typed in the cells, "" for none, with its first row."""

    values: NDArray[np.float64]
    decimal: str
    units: dict[str, int]


def read_numbers(table: Table, column: TableColumn, decimal: str | None) -> Numbers:
    numbers = _read_plain(column, decimal) or _read_written(table, column, decimal)
    for row in np.flatnonzero(np.abs(numbers.values) > LARGEST_VALUE)[:1]:
        raise table.error(column, int(row), "is not a usable number.", "Mend the cell, or leave it blank.")
    return numbers


def _read_plain(column: TableColumn, decimal: str | None) -> Numbers | None:
    """The quick way, for a column in which every cell is a number as a program writes it."""
    joined = "".join(column.cells)
    if decimal == "," or "_" in joined:  # Python alone reads 1_0 as ten
        return None
    try:
        values = np.array(column.cells, dtype=np.float64)
    except ValueError:
        return None
    dotted = (cell.strip() for cell in column.cells if "." in cell)
    if decimal is None and "." in joined and all(map(_THOUSANDS_OR_DECIMALS.fullmatch, dotted)):
        return None
    return Numbers(values, ".", {"": 0})


def _read_written(table: Table, column: TableColumn, decimal: str | None) -> Numbers:
    values = np.full(len(column.cells), np.nan)
    digits: dict[int, str] = {}
    units: dict[str, int] = {}
    for row, cell in enumerate(column.cells):
        if isinstance(cell, StoredNumber):
            values[row] = float(cell)
            units.setdefault("", row)
        elif number := split_number(text := tidy(cell)):
            digits[row] = number[0]
            units.setdefault(number[1], row)
        elif not is_blank(text):
            raise table.error(column, row, "is not a number.", "Write a number, or leave it blank and set `gaps`.")
    mark = decimal or _find_mark(table, column, digits)
    to_python = str.maketrans(mark, ".", " '" + ("," if mark == "." else "."))
    for row, text in digits.items():
        if not _WRITTEN_WITH[mark].fullmatch(text):
            problem = f"is not a number with '{mark}' as its decimal mark."
            raise table.error(column, row, problem, "Use one mark in the whole column, and name it in `decimal`.")
        values[row] = float(text.translate(to_python))
    return Numbers(values, mark, units)


def _find_mark(table: Table, column: TableColumn, digits: dict[int, str]) -> str:
    """The column itself decides, else the other columns, else the separator."""
    if mark := _proven_mark(digits.values()):
        return mark
    doubtful = next((row for row, text in digits.items() if _THOUSANDS_OR_DECIMALS.fullmatch(text)), None)
    if doubtful is None:
        return "."
    others = {_proven_mark(_digits_of(other)) for other in table.columns if other.kind is Kind.NUMBER} - {None}
    if len(others) == 1:
        return others.pop() or "."
    if table.grid.separator == "," and not any("," in text for text in digits.values()):
        return "."
    text = digits[doubtful]
    problem = f"may mean {text.replace(',', '.')} or {re.sub('[.,]', '', text)}, and nothing in the file decides."
    raise table.error(column, doubtful, problem, "Set `decimal` to the file's decimal mark, '.' or ','.")


def _digits_of(column: TableColumn) -> Iterable[str]:
    typed = (cell for cell in column.cells[:2000] if not isinstance(cell, StoredNumber))
    return (number[0] for cell in typed if (number := split_number(tidy(cell))))


def _proven_mark(numbers: Iterable[str]) -> str | None:
    """The decimal mark of the first number that can be read in only one way."""
    for text in numbers:
        marks = [mark for mark, pattern in _WRITTEN_WITH.items() if pattern.fullmatch(text)]
        if len(marks) == 1:
            return marks[0]
    return None

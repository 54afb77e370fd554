"""Reads one column of numbers from a user's file, with its unit and its stamps."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from trigen.errors import Fault, InputError, Place, suggest
from trigen.series.column_unit import column_unit
from trigen.series.day_rows import unfold_days
from trigen.series.delimited import read_delimited
from trigen.series.grid import MAX_FILE_BYTES
from trigen.series.lookup import fold, matching_columns, pick_column, value_columns
from trigen.series.numbers import read_numbers
from trigen.series.stamps import Stamps, read_stamps
from trigen.series.table import Table, TableColumn, find_table
from trigen.series.text import read_bytes
from trigen.series.time_axis import TimeAxis, build_time_axis
from trigen.series.time_columns import find_stamp_cells
from trigen.series.workbook import Workbook, is_workbook
from trigen.series.zones import read_zone

_DECIMAL_MARKS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}
_MISSING_CODES = (-999.0, -999.9, -9999.0, -9999.9, -99999.0)


@dataclass(frozen=True)
class SeriesFile:
    """The keys with which a scenario names a column of a file."""

    path: Path
    column: str | int | None = None
    sheet: str | int | None = None
    unit: str | None = None
    gaps: Literal["error", "interpolate", "zero"] = "error"
    timezone: str | None = None
    decimal: str | None = None
    date_format: str | None = None
    stamps: Literal["start", "end"] | None = None


@dataclass(frozen=True, eq=False)
class Column:
    """A column in the file's own unit and row order, with NaN for each blank."""

    source: SeriesFile
    table: Table = field(repr=False)
    name: str
    values: NDArray[np.float64]
    decimal: str
    unit: str | None
    unit_is_doubtful: bool  # found where it may mean something else, such as in a title
    notes: tuple[str, ...]
    read_stamps: Callable[[str | None], Stamps | None] = field(repr=False)  # with a date format

    @cached_property
    def time_axis(self) -> TimeAxis | None:
        """None without stamps. It is read on demand, because the stamps of hand-made periods need not make one."""
        zone = read_zone(self.source.timezone, self.place()) if self.source.timezone else None
        stamps = self.read_stamps(self.source.date_format) if len(self.values) > 1 else None
        return build_time_axis(stamps, self.values, zone, self.source.stamps) if stamps else None

    def derived(self, values: NDArray[np.float64], axis: TimeAxis) -> "Column":
        """Values worked out from this file: without a unit, and one for every interval since gaps are filled."""
        column = replace(self, values=values, unit=None, notes=())
        vars(column)["time_axis"] = replace(axis, rows=np.arange(len(values)), notes=())  # seeds the cache above
        return column

    def place(self, row: int | None = None) -> Place:
        return self.table.grid.place(None if row is None else self.table.lines[row], self.name)


class SeriesReader:
    """Reads columns. A file that serves several of them is parsed once."""

    def __init__(self) -> None:
        self._files: dict[Path, bytes | Workbook] = {}
        self._tables: dict[tuple[Path, str | None], Table] = {}
        self._stamps: dict[tuple[Table, str | None], Stamps | None] = {}

    def read(self, source: SeriesFile) -> Column:
        table = _pick_table(self.tables(source), source)
        return self.read_column(source, table, pick_column(table, source.column))

    def read_column(self, source: SeriesFile, table: Table, column: TableColumn) -> Column:
        numbers = read_numbers(table, column, _decimal_mark(source))
        if np.isnan(numbers.values).all():
            place = table.grid.place(column=column.name)
            raise InputError(Fault("The column holds no numbers.", "Choose another with `column`.", place))
        unit, is_doubtful = column_unit(table, column, numbers, source.unit)
        notes = list(table.notes)
        values = _without_missing_codes(numbers.values, notes)
        stamps = partial(self._read_stamps, table)
        if _ends_with_total(values) and not table.is_stamped:
            notes.append(f"Row {table.lines[-1]} is the sum of the others and was left out.")
            values = values[:-1]
        return Column(source, table, column.name, values, numbers.decimal, unit, is_doubtful, tuple(notes), stamps)

    def tables(self, source: SeriesFile) -> list[Table]:
        """The table of a text file or of the named sheet, or else that of every sheet that has one."""
        path = source.path
        if path not in self._files:
            data = read_bytes(path, MAX_FILE_BYTES)
            self._files[path] = Workbook(data, str(path)) if is_workbook(data) else data
        file = self._files[path]
        if not isinstance(file, Workbook):
            return [self._table(path, file, _decimal_mark(source))]
        if source.sheet is not None:
            return [self._table(path, file, _find_sheet(file, source))]
        tables, errors = [], []
        for sheet in file.visible_sheets or file.sheets:
            try:
                tables.append(self._table(path, file, sheet))
            except InputError as error:  # most workbooks have a sheet of notes
                errors.append(error)
        if not tables:
            empty = Fault("The workbook has no sheets.", "Export the data again.", Place(str(path)))
            raise errors[0] if errors else InputError(empty)
        return tables

    def _table(self, path: Path, file: bytes | Workbook, sheet_or_decimal: str | None) -> Table:
        key = (path, sheet_or_decimal)
        if key not in self._tables:
            if isinstance(file, Workbook):
                grid = file.grid(str(sheet_or_decimal))
            else:
                grid = read_delimited(file, str(path), sheet_or_decimal)
            self._tables[key] = unfold_days(find_table(grid))
        return self._tables[key]

    def _read_stamps(self, table: Table, date_format: str | None) -> Stamps | None:
        if (table, date_format) not in self._stamps:
            cells = find_stamp_cells(table, date_format)
            self._stamps[table, date_format] = read_stamps(table, cells, date_format) if cells else None
        return self._stamps[table, date_format]


def _decimal_mark(source: SeriesFile) -> str | None:
    if source.decimal is None:
        return None
    if mark := _DECIMAL_MARKS.get(source.decimal.strip().casefold()):
        return mark
    problem = f"'{source.decimal}' is not a decimal mark."
    raise InputError(Fault(problem, "Set `decimal` to '.' or ','.", Place(str(source.path))))


def _find_sheet(book: Workbook, source: SeriesFile) -> str:
    wanted = str(source.sheet)
    for sheet in (*(name for name in book.sheets if name == wanted), *book.sheets):
        if fold(sheet) == fold(wanted):
            return sheet
    if wanted.isdecimal() and 1 <= int(wanted) <= len(book.sheets):
        return book.sheets[int(wanted) - 1]
    raise InputError(Fault(f"There is no sheet '{wanted}'.", suggest(wanted, book.sheets), Place(str(source.path))))


def _pick_table(tables: list[Table], source: SeriesFile) -> Table:
    if len(tables) == 1:
        return tables[0]
    place = Place(str(source.path))
    if isinstance(source.column, str) and not source.column.isdecimal():
        found = [table for table in tables if matching_columns(table, source.column)]
        if not found:
            names = [column.name for table in tables for column in value_columns(table)]
            raise InputError(Fault(f"No sheet has a column '{source.column}'.", suggest(source.column, names), place))
    else:
        found = [table for table in tables if value_columns(table)] or tables
    if len(found) > 1:
        sheets = ", ".join(f"'{table.grid.sheet}'" for table in found)
        raise InputError(Fault("Several sheets could be meant.", f"Set `sheet` to one of: {sheets}.", place))
    return found[0]


def _without_missing_codes(values: NDArray[np.float64], notes: list[str]) -> NDArray[np.float64]:
    """Loggers write -9999 for 'no value'. It is a real value only in a column that has others like it."""
    coded = np.isin(values, _MISSING_CODES)
    if not coded.any() or coded.all() or (values[~coded] < -500).any():
        return values
    notes.append(f"{values[coded][0]:g} is read as a missing value.")
    return np.where(coded, np.nan, values)


def _ends_with_total(values: NDArray[np.float64]) -> bool:
    others = values[:-1]
    return (others > 0).sum() >= 12 and bool(np.isclose(values[-1], np.nansum(others), rtol=1e-4))

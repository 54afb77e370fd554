"""Reads the sheets of xlsx, xls and ods workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from trigen.errors import Fault, InputError, Place
from trigen.series.grid import Grid, StoredNumber, check_size

MAX_UNPACKED_BYTES = 400_000_000
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


class Workbook:
    """An open workbook. A sheet's cells are read only when they are asked for."""

    def __init__(self, data: bytes, file: str) -> None:
        from python_calamine import CalamineWorkbook, SheetVisibleEnum

        self._file = file
        with _refusing_damage(file):
            self._format = _check_archive(data, Place(file)) if data.startswith(_ZIP) else "xls"
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.sheets: list[str] = self._book.sheet_names
        self.visible_sheets = [
            sheet.name for sheet in self._book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible
        ]

    def grid(self, name: str) -> Grid:
        with _refusing_damage(self._file):
            sheet = self._book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            check_size(rows=last_row + 1, columns=last_column + 1, place=Place(f"{self._file}[{name}]"))
            cells = sheet.to_python(skip_empty_area=False) if sheet.end else []
        rows = [[_as_text(cell) for cell in row] for row in cells]
        return Grid(self._file, rows, range(1, len(rows) + 1), self._format, sheet=name)


@contextmanager
def _refusing_damage(file: str) -> Iterator[None]:
    from python_calamine import CalamineError

    try:
        yield
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        problem = f"The file is damaged, protected by a password or not a workbook ({error})."
        cure = "Open it in a spreadsheet program and save it again as xlsx or CSV."
        raise InputError(Fault(problem, cure, Place(file))) from None


def _as_text(cell: object) -> str:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return StoredNumber(repr(cell).removesuffix(".0"))
    if isinstance(cell, timedelta):  # how 24:00 is stored
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell)


def _check_archive(data: bytes, place: Place) -> str:
    """Name the format. A small archive can unpack to more than memory holds, so its size is checked first."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked_bytes = sum(member.file_size for member in archive.infolist())
        if unpacked_bytes > MAX_UNPACKED_BYTES:
            problem = (
                f"The workbook unpacks to {unpacked_bytes / 1e6:.0f} MB; "
                f"the limit is {MAX_UNPACKED_BYTES / 1e6:.0f} MB."
            )
            raise InputError(Fault(problem, "Save the sheet that the model needs as CSV.", place))
        names = archive.namelist()
        if "content.xml" in names:
            _check_ods_extent(archive.read("content.xml"), place)
            return "ods"
        if not any(name.startswith("xl/") for name in names):
            raise InputError(Fault("The file is a zip archive, not a workbook.", "Unpack it first.", place))
        for name in names:
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                _check_xlsx_extent(archive.read(name), place)
    return "xlsx"


def _check_xlsx_extent(xml: bytes, place: Place) -> None:
    """One stray cell in a far corner makes the whole rectangle up to it take memory."""
    rows, letters = 0, b"A"
    for cell in re.finditer(rb'\br="([A-Z]{1,3})(\d{1,10})"[^<>/]*>', xml):
        rows = max(rows, int(cell[2]))
        if (len(cell[1]), cell[1]) > (len(letters), letters):
            letters = cell[1]
    columns = sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))
    check_size(rows=rows, columns=columns, place=place)


def _check_ods_extent(xml: bytes, place: Place) -> None:
    """An ods file may repeat a cell or a row any number of times. Empty ones at the end cost nothing."""
    row = column = rows = columns = 0
    for tag, attributes in re.findall(rb"<table:(table|table-row|table-cell)(?=[\s/>])([^<>]*)>", xml):
        repeated = re.search(rb'-repeated="(\d{1,18})"', attributes)
        count = int(repeated[1]) if repeated else 1
        if tag == b"table":
            row = 0
        elif tag == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in attributes:
                rows, columns = max(rows, row), max(columns, column)
    check_size(rows=rows, columns=columns, place=place)

"""One stamp for each row, as text, and what a header says about it."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta

from trigen.series.dates import DAY
from trigen.series.table import TableColumn

_END_WORD = re.compile(r"\b(end|ending|ends|to|until|bis|ende|fin|hasta|he)\b")
_START_WORD = re.compile(r"\b(start|starting|begin|beginning|beginn|from|von|début|debut|desde)\b")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


@dataclass(frozen=True)
class StampCells:
    """`numbers` counts the intervals within each day, for a file that has them in place of clock times."""

    heading: str
    cells: list[str]
    numbers: list[str] | None = None
    marks: str | None = None
    elapsed_hours: list[float] | None = None  # for a file that only counts its hours, days or the like


def words_of(column: TableColumn) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", " ".join(column.labels))
    return " ".join(re.findall(r"[^\W_]+|#", spaced.casefold()))


def marks_of(column: TableColumn) -> str | None:
    """Which end of their intervals the stamps mark, if the header says."""
    words = words_of(column)
    return "start" if _START_WORD.search(words) else "end" if _END_WORD.search(words) else None


def fill_down(cells: list[str]) -> list[str]:
    """A date is often written only on the first row of its day, and a year on that of its January."""
    filled: list[str] = []
    for cell in cells:
        filled.append(cell or (filled[-1] if filled else ""))
    return filled


def number_as_stamp(cell: str) -> str | None:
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

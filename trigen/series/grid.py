"""The cells of a text file or a sheet, before anything is known about their meaning."""

from collections.abc import Sequence
from dataclasses import dataclass

from trigen.errors import Fault, InputError, Place

MAX_FILE_BYTES = 100_000_000
MAX_ROWS = 1_100_000
MAX_COLUMNS = 2_000
MAX_CELLS = 20_000_000


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that its decimal mark is in no doubt."""


@dataclass(frozen=True)
class Grid:
    """Rows of text cells. `lines` has the number under which an editor shows each row."""

    file: str
    rows: list[list[str]]
    lines: Sequence[int]
    encoding: str
    separator: str | None = None
    sheet: str | None = None

    def place(self, line: int | None = None, column: str | None = None) -> Place:
        return Place(self.file if self.sheet is None else f"{self.file}[{self.sheet}]", line, column)


def check_size(*, rows: int, columns: int, place: Place) -> None:
    """Refuse a table that is too large, before memory is spent on it."""
    for what, count, limit in (
        ("rows", rows, MAX_ROWS),
        ("columns", columns, MAX_COLUMNS),
        ("cells", rows * columns, MAX_CELLS),
    ):
        if count > limit:
            problem = f"The table has {count:,} {what}; the limit is {limit:,}."
            raise InputError(Fault(problem, "Keep only the rows and columns that the model needs.", place))


def spread(count: int, wanted: int) -> list[int]:
    """About `wanted` positions, evenly over `count` rows."""
    # An odd stride does not keep to the nights of hourly data, or to every second line.
    return list(range(0, count, (count // wanted) | 1))

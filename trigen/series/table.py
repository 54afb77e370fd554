"""Finds the header and the data among a file's titles, notes and totals."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import zip_longest

from trigen.errors import Fault, InputError
from trigen.series.cells import Kind, kind_of, tidy
from trigen.series.grid import Grid, spread
from trigen.series.series_units import read_unit

_SAMPLE_ROWS = 60
_MAX_HEADER_ROWS = 3
_SUMMARY = re.compile(
    r"(\w+ )?(sub|grand)?(totals?|totale|sum|summe|gesamt\w*|somme|suma|average|avg|mean|mittel\w*"
    r"|durchschnitt|moyenne|min|max|minimum|maximum|count)\b",
    re.IGNORECASE,
)
_MARRED_NUMBER = re.compile(
    r"([a-z]+\.? |[~<>≈] ?)-?\d[\d.,]*|-?\d[\d.,]*( ?[*?]| [a-z(].*)"
    r"|(?i:-?inf(inity)?|err(or)?|fail(ed)?|fault|fehler|invalid|bad|off(line)?)"
)


@dataclass(frozen=True)
class TableColumn:
    """`labels` are the header's cells above the column, from the top down."""

    position: int
    labels: tuple[str, ...]
    kind: Kind
    cells: tuple[str, ...]

    @property
    def name(self) -> str:
        names = [label for label in self.labels if not _is_unit(label)] or self.labels
        return names[-1] if names else f"column {self.position}"


@dataclass(frozen=True, eq=False)
class Table:
    """The data rows by column, with the line of each row and the lines of text around them."""

    grid: Grid
    columns: tuple[TableColumn, ...]
    lines: list[int]
    remarks: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def is_stamped(self) -> bool:
        return any(column.kind is Kind.STAMP for column in self.columns)

    def error(self, column: TableColumn, row: int, problem: str, cure: str) -> InputError:
        """The problem goes on from the quoted cell."""
        place = self.grid.place(self.lines[row], column.name)
        return InputError(Fault(f"'{column.cells[row].strip()[:60]}' {problem}", cure, place))


def find_table(grid: Grid) -> Table:
    filled = [row for row, cells in enumerate(grid.rows) if "".join(cells).strip()]
    layout = _Layout([grid.rows[filled[position]] for position in spread(len(filled), _SAMPLE_ROWS)])
    first = _first_data_row(grid, filled, layout)
    if first is None:
        problem = "The file holds no rows of numbers." if filled else "The file is empty."
        raise InputError(Fault(problem, "Export the data again, one row for each interval.", grid.place()))
    header = _header_rows(grid, filled[:first], layout)
    last = len(filled) - 1
    while last > first and layout.is_footer(grid.rows[filled[last]]):
        last -= 1
    wordy = (row for row in filled[first : last + 1] if not grid.rows[row][0][:1].isdecimal())
    asides = {row for row in wordy if _is_aside(grid.rows[row], header, layout)}
    # In a workbook an empty row below the header is decoration.
    top = filled[first - 1] + 1 if header and grid.sheet is None else filled[first]
    body = [row for row in _with_blank_rows(grid, top, filled[first : last + 1], layout) if row not in asides]
    _check_widths(grid, body, header, layout)

    cells = list(zip_longest(*(grid.rows[row] for row in body), fillvalue=""))
    labels = _labels(header)
    columns = tuple(
        TableColumn(index + 1, names or (), layout.kinds.get(index, Kind.BLANK), column or ("",) * len(body))
        for index, (names, column) in enumerate(zip_longest(labels, cells))
    )
    around = filled[: first - len(header)] + filled[last + 1 :]
    remarks = tuple(" ".join(" ".join(grid.rows[row]).split()) for row in around[:200])
    totals = [row for row in sorted({*asides, *filled[last + 1 :]}) if layout.count(grid.rows[row], Kind.NUMBER)]
    notes = [f"Row {grid.lines[totals[0]]}{_and_more(totals)} left out as a total or a footer."] if totals else []
    return Table(grid, columns, [grid.lines[row] for row in body], remarks, tuple(notes))


def _and_more(rows: list[int]) -> str:
    return f" and {len(rows) - 1} more were" if len(rows) > 1 else " was"


class _Layout:
    """What most rows hold in each column. Rows are told from titles and footers by how they agree with it."""

    def __init__(self, sample: list[list[str]]) -> None:
        rows = [[kind_of(cell) for cell in row] for row in sample]
        rows = [row for row in rows if Kind.NUMBER in row or Kind.STAMP in row]
        # In a short file the details above the table may outnumber its rows, so later rows count for more.
        votes: dict[int, Counter[Kind]] = {}
        for rank, row in enumerate(rows, 1):
            for index, kind in enumerate(row):
                if kind is not Kind.BLANK:
                    votes.setdefault(index, Counter())[kind] += rank * (1 if kind is Kind.WORDS else 3)
        self.kinds = {index: votes[index].most_common(1)[0][0] for index in sorted(votes)}
        self.valued = [index for index, kind in self.kinds.items() if kind is not Kind.WORDS]
        self.is_stamped = Kind.STAMP in self.kinds.values()

    def count(self, row: list[str], kind: Kind) -> int:
        """How many cells hold this kind, in columns that are meant to."""
        return sum(self.kinds[index] is kind is kind_of(row[index]) for index in self.valued if index < len(row))

    def misfits(self, row: list[str]) -> list[str]:
        cells = [(index, row[index]) for index in self.valued if index < len(row)]
        return [tidy(cell) for index, cell in cells if kind_of(cell) not in (self.kinds[index], Kind.BLANK)]

    def is_clean(self, row: list[str]) -> bool:
        numbers, stamps = self.count(row, Kind.NUMBER), self.count(row, Kind.STAMP)
        if self.misfits(row) or _is_comment(row) or self.is_summary(row):
            return False
        if self.is_stamped:
            return stamps > 0 and (numbers > 0 or Kind.NUMBER not in self.kinds.values())
        return numbers >= min(2, len(self.valued)) > 0 or (numbers > 0 and len(row) > self.valued[-1] > 0)

    def is_marred(self, row: list[str]) -> bool:
        """Whether a row that is not clean is data all the same, so that its fault must be reported."""
        if self.is_stamped:
            return self.count(row, Kind.STAMP) > 0 or self._has_broken_stamp(row)
        return self.count(row, Kind.NUMBER) > 0 or all(map(_MARRED_NUMBER.fullmatch, self.misfits(row)))

    def _has_broken_stamp(self, row: list[str]) -> bool:
        cells = [row[index] for index, kind in self.kinds.items() if kind is Kind.STAMP and index < len(row)]
        return any(re.match(r"\d+[-/.:]\d", tidy(cell)) for cell in cells)

    def may_be_header(self, row: list[str]) -> bool:
        named = [index for index in self.valued if index < len(row) and row[index].strip()]
        return bool(named) and (len(self.valued) == 1 or named[-1] > self.valued[0])

    def is_footer(self, row: list[str]) -> bool:
        if _is_comment(row) or self.is_summary(row):
            return True
        if self.is_stamped or not self.valued:
            return not self.is_marred(row)
        only_words = self.count(row, Kind.NUMBER) == 0 and any(kind_of(cell) is Kind.WORDS for cell in row)
        is_labelled = any(cell.endswith(":") for cell in self.misfits(row))
        lies_outside = only_words and not self.misfits(row) and len(row) <= self.valued[0]
        return is_labelled or lies_outside or not self.is_marred(row)

    def is_summary(self, row: list[str]) -> bool:
        """`Total` counts where a value belongs or in an unused column, but not as one label among others."""
        index, label = next((index, tidy(cell)) for index, cell in enumerate(row) if cell.strip())
        if not _SUMMARY.match(label) or self.count(row, Kind.STAMP):
            return False
        return self.kinds.get(index) is not Kind.WORDS or label.casefold().rstrip(":") in (
            "total",
            "sum",
            "summe",
        )


def _first_data_row(grid: Grid, filled: list[int], layout: _Layout) -> int | None:
    first = next((at for at, row in enumerate(filled) if layout.is_clean(grid.rows[row])), None)
    if first is None:
        return None
    while first > 0:
        row = grid.rows[filled[first - 1]]
        if _is_comment(row) or _is_row_of_units(row) or not layout.is_marred(row):
            break
        # Words beside numbers with no header above are the header, as in `hour,2023,2024`.
        if layout.misfits(row) and not layout.is_stamped and not _header_rows(grid, filled[: first - 1], layout):
            break
        first -= 1
    return first


def _header_rows(grid: Grid, above: list[int], layout: _Layout) -> list[list[str]]:
    header: list[list[str]] = []
    below = None
    for row in reversed(above):
        cells = grid.rows[row]
        if not header and (re.fullmatch(r"[-=:_|+ ]+", "".join(cells)) or not layout.may_be_header(cells)):
            if _is_comment(cells) or not any(character.isalnum() for character in "".join(cells)):
                continue
            break
        if (below is not None and row != below - 1) or len(header) == _MAX_HEADER_ROWS:
            break
        is_detail = _is_comment(cells) or cells[0].strip().endswith(":") or layout.count(cells, Kind.NUMBER)
        is_title = len(layout.valued) == 1 and header and not _is_row_of_units(header[0])
        if header and (is_detail or is_title or not layout.may_be_header(cells)):
            break
        header.insert(0, cells)
        below = row
    return header


def _labels(header: list[list[str]]) -> list[tuple[str, ...]]:
    rows = [[" ".join(cell.strip().removeprefix("# ").split()) for cell in row] for row in header]
    return [tuple(filter(None, labels)) for labels in zip_longest(*rows, fillvalue="")]


def _is_unit(label: str) -> bool:
    return read_unit(tidy(label).strip("[]()")) is not None or re.fullmatch(r"\[.*\]|\(.*\)", label) is not None


def _is_row_of_units(row: list[str]) -> bool:
    if len(row) > 1 and {cell.strip() for cell in row} == {"-"}:
        return True
    labels = {cell.strip() for cell in row} - {"", "-", "1"}
    return bool(labels) and all(map(_is_unit, labels))


def _is_comment(row: list[str]) -> bool:
    return row[0].lstrip().startswith(("#", "//", "```")) and kind_of(row[0]) is Kind.WORDS


def _is_aside(row: list[str], header: list[list[str]], layout: _Layout) -> bool:
    """A comment, a subtotal, or the header again where two exports were joined."""
    return row in header or _is_comment(row) or layout.is_summary(row)


def _with_blank_rows(grid: Grid, top: int, filled: list[int], layout: _Layout) -> list[int]:
    """Without stamps, skipping a row of blank cells would move every later value, so it stays as a gap."""
    every = range(top, filled[-1] + 1)
    is_double_spaced = len(filled) > 2 and filled == list(range(filled[0], filled[-1] + 1, 2))
    if layout.is_stamped or len(every) == len(filled) or is_double_spaced:
        return filled
    if len(layout.kinds) == 1:
        return list(every)
    return sorted({*filled, *(row for row in every if len(grid.rows[row]) > 1)})


def _check_widths(grid: Grid, body: list[int], header: list[list[str]], layout: _Layout) -> None:
    """A value beyond the last column is the usual sign of a decimal comma in a comma-separated file."""
    widths = Counter([len(grid.rows[row]) for row in body])
    width = max(map(len, header)) if header else widths.most_common(1)[0][0]
    if max(widths, default=0) <= width:
        return
    for row in body:
        extra = [cell.strip() for cell in grid.rows[row][width:] if cell.strip()]
        if extra and (kind_of(extra[0]) is Kind.NUMBER or width <= max(layout.valued)):
            raise InputError(
                Fault(
                    f"The row has more cells than the {width} of {'the header' if header else 'the others'}: "
                    f"'{extra[0]}' is left over.",
                    "Name every column, and put numbers that hold a comma in quotation marks.",
                    grid.place(grid.lines[row]),
                )
            )

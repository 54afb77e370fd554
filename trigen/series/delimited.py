"""Splits a text file into cells, finding its separator."""

import csv
import re
from collections.abc import Iterable, Iterator

from trigen.errors import Fault, InputError, Place
from trigen.series.cells import Kind, kind_of
from trigen.series.grid import MAX_COLUMNS, Grid, check_size, spread
from trigen.series.series_units import read_unit
from trigen.series.text import decode_with_encoding

# On a tie the earlier one wins: a comma is the only one that also occurs inside numbers.
_SEPARATORS = ("\t", ";", "|", ",")
_SPACES = " "
_ONE_COLUMN = "\x1f"  # occurs in no text, so that nothing is split
_MAX_LINES_IN_A_CELL = 10
_SAMPLE_LINES = 40
_SAMPLE_CHARACTERS = 400
_COUNTER = re.compile(r"hour|step|time|min|sec|day|index|^(t|h|n|no|nr|id|)$", re.IGNORECASE)
_ONE_NUMBER = re.compile(r"\W*(\d+([. ]\d{3})*,\d+|\d{1,3}(,\d{3})+(\.\d+)?)([eE][-+]?\d+)?\D*")
_NOT_TABLES = {
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "a compressed archive",
    b"PAR1": "a Parquet file",
    b"\x89PNG": "a picture",
}


def read_delimited(data: bytes, file: str, decimal: str | None) -> Grid:
    place = Place(file)
    for signature, what in _NOT_TABLES.items():
        if data.startswith(signature):
            raise _not_a_table(what, place)
    text, encoding = decode_with_encoding(data, place)
    if re.match(r"\s*(<(\?xml|!doctype|html|table|head|meta)|\{\s*\"|\[\s*[\[{])", text, re.IGNORECASE):
        raise _not_a_table("HTML, XML or JSON", place)
    check_size(rows=text.count("\n"), columns=1, place=place)
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE):
        separator, lines[0] = declared[1], ""
    else:
        separator = _find_separator(lines, decimal, place)
    if separator == _SPACES:
        lines = [line.replace("\t", " ").strip() for line in lines]
    elif separator != _ONE_COLUMN:
        longest = max(lines, key=len)
        if len(longest) > MAX_COLUMNS or len(lines) > 10_000:
            check_size(rows=len(lines) - 1, columns=longest.count(separator) + 1, place=place)
    rows, numbers = _split_all(lines, separator, place, quoted='"' in text)
    return Grid(file, rows, numbers, encoding, None if separator == _ONE_COLUMN else separator)


def _not_a_table(what: str, place: Place) -> InputError:
    return InputError(Fault(f"The file is {what}, not a table.", "Save the table as CSV or xlsx.", place))


def _split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _split_all(lines: list[str], separator: str, place: Place, *, quoted: bool) -> tuple[list[list[str]], list[int]]:
    rows: list[list[str]] = []
    numbers = [1]
    # The space keeps apart the words of a quoted cell that runs over several lines.
    reader = csv.reader((f"{line} " for line in lines) if quoted else lines, delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            if reader.line_num - numbers[-1] >= _MAX_LINES_IN_A_CELL or (
                numbers[-1] < reader.line_num == len(lines) and not lines[-1]
            ):
                raise csv.Error
            rows.append(row)
            numbers.append(reader.line_num + 1)
    except csv.Error:
        problem = "A quotation mark is never closed, or a cell is far too long."
        raise InputError(Fault(problem, "Mend this row.", Place(place.file, numbers[-1]))) from None
    return rows, numbers[:-1]


def _find_separator(lines: list[str], decimal: str | None, place: Place) -> str:
    """The separator that yields the most numbers and stamps."""
    filled = [line for line in lines if line.strip()]
    sample = [filled[row][:_SAMPLE_CHARACTERS] for row in spread(len(filled), _SAMPLE_LINES)]
    scores = {separator: _count_values(sample, separator) for separator in (*_SEPARATORS, _SPACES)}
    best = max(_SEPARATORS, key=scores.__getitem__)
    if best != "," and scores[best] >= len(sample) / 4:
        return best
    numbers = [line for line in sample if kind_of(line) is Kind.NUMBER]
    if len(numbers) >= _count_rows_with_values(sample, ",") and len(numbers) >= len(sample) / 3:
        return _split_numbers(filled, numbers, decimal, place)
    if scores[_SPACES] > scores[best] and not _names_columns(filled, best):
        has_stamp = any(kind_of(cell) is Kind.STAMP for line in sample for cell in line.split(best)[:-1])
        if not has_stamp and (not scores[best] or _only_values(sample, _SPACES)):
            return _SPACES
    return best if scores[best] else _ONE_COLUMN


def _is_value(cell: str) -> bool:
    return kind_of(cell) in (Kind.NUMBER, Kind.STAMP)


def _cells(line: str, separator: str) -> list[str]:
    return next(_split([line.strip(" ")], separator), [])


def _count_values(sample: list[str], separator: str) -> int:
    rows = (_cells(line, separator) for line in sample if separator in line)
    return sum(_is_value(cell) for row in rows if len(row) > 1 for cell in row)


def _count_rows_with_values(sample: list[str], separator: str) -> int:
    return sum(_count_values([line], separator) > 0 for line in sample) - len(sample) // 10


def _only_values(sample: list[str], separator: str) -> bool:
    return sum(all(map(_is_value, _cells(line, separator))) for line in sample) >= len(sample) / 2


def _header_line(lines: list[str], separator: str) -> str | None:
    """The line above the first one that holds nothing but values."""
    for row, line in enumerate(lines[:100]):
        if all(map(_is_value, _cells(line[:_SAMPLE_CHARACTERS], separator))):
            return lines[row - 1][:_SAMPLE_CHARACTERS] if row else None
    return None


def _names_columns(lines: list[str], separator: str) -> bool:
    """Whether the header has several names. `Heat, kW` is one name with its unit; `minute, kW` is two."""
    header = _header_line(lines, separator) or ""
    names = _cells(header, separator)
    has_unit_apart = len(names) == 2 and " " in header and read_unit(names[1].strip("[]()")) and not read_unit(names[0])
    return len(names) > 1 and not (has_unit_apart and not _COUNTER.search(names[0]))


def _split_numbers(lines: list[str], numbers: list[str], decimal: str | None, place: Place) -> str:
    """Each line looks like one number, but `1,5` or `1 234` may as well be two."""
    for separator in (",", _SPACES):
        is_split = [len(_cells(line, separator)) > 1 for line in numbers]
        if sum(is_split) <= len(numbers) / 2 or (separator == "," == decimal):
            continue
        if _names_columns(lines, separator):
            return separator
        if separator == "," and all(is_split) and _header_line(lines, separator) is None:
            if decimal == "." or not all(map(_ONE_NUMBER.fullmatch, numbers)):
                return separator
            problem = f"'{numbers[0]}' may be one number or two columns."
            cure = "Set `decimal` to ',' for one column or to '.' for two, or add a header row."
            raise InputError(Fault(problem, cure, Place(place.file, 1)))
    return _ONE_COLUMN

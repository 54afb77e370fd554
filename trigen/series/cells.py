"""Tells what one cell holds, so that the layout of a table can be found."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache

from trigen.series.dates import split_stamp
from trigen.series.series_units import read_unit

_BLANKS = {"", "-", "--", "---", "—", "?", ".", "..", "...", ":", "*", "x", "nan", "na", "n/a", "n.a.", "n/e"}
_BLANKS |= {"nd", "n.d.", "n/d", "n.v.", "k.a.", "null", "none", "nil", "missing", "no data", "<na>", "\\n"}
_SPREADSHEET_ERROR = re.compile(r"#(n/?[avd]|div/0!|name\?|[\w¡]+!|#+)|err:\d+")
_NUMBER = re.compile(
    r"(?P<open>[-+(]?) ?(?P<before>[€$£]|[A-Z]{3}(?= ))? ?(?P<sign>[-+]?)"
    r"(?P<digits>(?:\d+(?:[.,]\d+|[ ']\d{3}(?!\d))*\.?|[.,]\d+)(?:[eE][-+]?\d+)?)"
    r"(?P<close>[-)]?) ?(?P<after>[^\d\s.,;:|()+-][^,;|)]*)?(?P<last>\)?)"
)
_LOOKALIKES = str.maketrans("\N{MINUS SIGN}\N{EN DASH}\N{RIGHT SINGLE QUOTATION MARK}", "--'", "\u200b\u200e\ufeff")
_LONGEST_VALUE = 100


class Kind(Enum):
    BLANK = auto()
    NUMBER = auto()
    STAMP = auto()
    WORDS = auto()


def tidy(cell: str) -> str:
    """The cell without padding, typographic signs, or the marks with which spreadsheets force text."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_LOOKALIKES)
    return cell.strip().removeprefix('="').strip("'\"").strip()


def is_blank(cell: str) -> bool:
    """Whether a tidy cell is empty or one of the usual ways to write 'no value'."""
    folded = cell.casefold()
    return folded in _BLANKS or _SPREADSHEET_ERROR.fullmatch(folded) is not None


def split_number(cell: str) -> tuple[str, str] | None:
    """The signed digits of a tidy cell and the unit typed beside them; None if it is no number."""
    match = _NUMBER.fullmatch(cell) if len(cell) <= _LONGEST_VALUE else None
    if not match:
        return None
    signs = match["open"] + match["sign"] + match["close"] + match["last"]
    unit = (match["before"] or "") + (match["after"] or "")
    if signs not in ("", "+", "-", "()") or (unit and read_unit(unit) is None):
        return None
    return ("-" if signs in ("-", "()") else "") + match["digits"], unit


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> Kind:
    cell = tidy(cell)
    if is_blank(cell):
        return Kind.BLANK
    if len(cell) <= _LONGEST_VALUE and split_stamp(cell):
        return Kind.STAMP
    return Kind.NUMBER if split_number(cell) else Kind.WORDS

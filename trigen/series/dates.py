"""The text of one time stamp: its date, its clock time and its offset from UTC."""

import re
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import NamedTuple

HOUR = 3600
DAY = 24 * HOUR
# Stamps with no year are parsed in this leap year, so that 29 February exists.
NO_YEAR = 4

# English, German, French, Spanish, Italian and Dutch. Three letters or more of a name stand for it.
_MONTH_NAMES = (
    "january januar jänner janvier enero gennaio januari",
    "february februar février fevrier febrero febbraio februari",
    "march märz maerz mrz mars marzo maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august août aout agosto augustus",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember décembre diciembre dicembre",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
_ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1}
_ZONE_HOURS |= {"MESZ": 2, "EET": 2, "EEST": 3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7}
_ZONE_HOURS |= {"MDT": -6, "PST": -8, "PDT": -7}

_WEEKDAY = re.compile(r"^(mon?|tue?|wed?|thu?|fri?|sat?|sun?|di|mi|do|so)([a-z]*(day|tag|woch))?\b[.,]*\s*")
_NUMERIC_DATE = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)\.?")
_WITH_CLOCK = (
    re.compile(r"(.*?)(?<!\d)(\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\b\.?)?)(.*)", re.IGNORECASE),
    re.compile(r"(\d{8})[:T _-](\d{4}(?:\d\d)?)(Z|[+-]\d{4}|)"),
    re.compile(r"(\d+[-/.]\d+[-/.]\d+)[ T]+(\d\d?(?:[.h]\d\d){0,2}(?: ?[ap]m)?)h?(Z?)", re.IGNORECASE),
)
_TAIL = re.compile(
    rf" ?(?:uhr|h)?\(?(?P<zone>{'|'.join(_ZONE_HOURS)})?"
    r" ?(?P<offset>[+-]\d\d?(?::?\d\d)?)?\)?(?: UTC|\[.+\])?"
    r"(?P<range> ?(?:-|/|to|bis|à) ?\d.*:\d\d.*)?",
    re.IGNORECASE,
)


class Tail(NamedTuple):
    """What follows the clock time."""

    offset_seconds: int | None
    is_range: bool


@lru_cache(maxsize=4096)
def split_stamp(cell: str) -> tuple[str, str, str] | None:
    """The date, the clock time and what follows it, each possibly empty; None if the cell is no stamp."""
    for pattern in _WITH_CLOCK:
        if match := pattern.fullmatch(cell):
            day = match[1].removesuffix("T").strip(" ,_-")
            known = not day or date_readings(day, beside_clock=True) is not None
            return (day, match[2], match[3]) if known and read_tail(match[3]) else None
    first_day = cell.partition(" - ")[0]
    return (first_day, "", "") if date_readings(first_day, beside_clock=False) is not None else None


@lru_cache(maxsize=4096)
def read_tail(text: str) -> Tail | None:
    match = _TAIL.fullmatch(text)
    if not match:
        return None
    offset = _ZONE_HOURS[match["zone"].upper()] * HOUR if match["zone"] else None
    if match["offset"]:
        offset = offset_seconds(match["offset"])
    return Tail(offset, bool(match["range"])) if abs(offset or 0) <= DAY else None


def is_month(seconds: float) -> bool:
    return 28 * DAY <= seconds <= 31 * DAY


def describe_duration(seconds: int) -> str:
    if is_month(seconds):
        return "a month"
    return f"{seconds / HOUR:g} h" if seconds >= HOUR else f"{seconds / 60:g} min"


def describe_time_of_day(seconds: int) -> str:
    return f"{seconds // HOUR:02}:{seconds % HOUR // 60:02}"


def offset_seconds(text: str) -> int:
    """`+1`, `+01:00` or `-0530` in seconds."""
    digits = text[1:].replace(":", "")
    hours, minutes = (digits, "0") if len(digits) <= 2 else (digits[:-2], digits[-2:])
    return (int(hours) * HOUR + int(minutes) * 60) * (-1 if text[0] == "-" else 1)


def clock_seconds(clock: str) -> int | None:
    """Seconds after midnight, up to 24:00; None for a time that no clock shows."""
    if clock.isdecimal() and len(clock) > 2:
        clock = f"{clock[:2]}:{clock[2:4]}:{clock[4:] or 0}"
    hours, minutes, seconds, fraction = (*re.findall(r"\d+", clock), "0", "0", "0", "0")[:4]
    total = int(hours) * HOUR + int(minutes) * 60 + int(seconds) + round(float(f"0.{fraction}"))
    if half := re.search("[ap]", clock.lower()):
        total = total % (12 * HOUR) + (12 * HOUR if half[0] == "p" else 0)
    return total if total <= DAY and int(minutes) < 60 and int(seconds) < 60 else None


@lru_cache(maxsize=8192)
def date_readings(text: str, *, beside_clock: bool) -> dict[str, date] | None:
    """The dates that a text may mean, by the order of day, month and year; None if it has no date's shape.

    A date that can be read in only one order has the key "any".
    """
    text = _WEEKDAY.sub("", re.sub("[年月]", "-", text.casefold()).rstrip("日"))
    if match := _NUMERIC_DATE.fullmatch(text):
        first, second, third = int(match[1]), int(match[3]), int(match[4])
        if len(match[1]) == 4:
            return _real_dates(any=(first, second, third))
        year = _full_year(third)
        readings = _real_dates(dmy=(year, second, first), mdy=(year, first, second))
        return readings | (_real_dates(ymd=(_full_year(first), second, third)) if third < 100 else {})
    if beside_clock and re.fullmatch(r"\d{8}", text):
        return _real_dates(any=(int(text[:4]), int(text[4:6]), int(text[6:])))
    if match := re.fullmatch(r"(\d\d?)[-/.](\d\d?)\.?" if beside_clock else r"(\d\d?)[-/](\d\d?)", text):
        first, second = int(match[1]), int(match[2])
        return _real_dates(dmy=(NO_YEAR, second, first), mdy=(NO_YEAR, first, second))
    if match := re.fullmatch(r"(\d{4})[-/](\d\d)|(\d\d?)[-/](\d{4})", text):
        return _real_dates(any=(int(match[1] or match[4]), int(match[2] or match[3]), 1)) or None
    return _with_month_name(text, beside_clock)


def _with_month_name(text: str, beside_clock: bool) -> dict[str, date] | None:
    words = re.findall(r"[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bde\b", " ", text))
    numbers = re.findall(r"\d+", text)
    if len(words) != 1 or words[0] not in _MONTHS or len(numbers) > 2 or re.search(r"[;|\t]", text):
        return None
    month = _MONTHS[words[0]]
    if len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return _real_dates(any=(_full_year(int(year)), month, int(day)))
    number = int(numbers[0]) if numbers else 1
    if number > 31:
        return _real_dates(any=(_full_year(number), month, 1))
    if numbers and not beside_clock and not text[0].isdecimal():  # Jan-24: a day, or a month of 2024
        return _real_dates(mdy=(NO_YEAR, month, number), ymd=(_full_year(number), month, 1))
    return _real_dates(any=(NO_YEAR, month, number))


def _full_year(year: int) -> int:
    return year if year >= 100 else year + (2000 if year < 70 else 1900)


def _real_dates(**readings: Iterable[int]) -> dict[str, date]:
    real = {}
    for order, (year, month, day) in readings.items():
        try:
            if year == NO_YEAR or 1900 <= year <= 2200:
                real[order] = date(year, month, day)
        except (ValueError, OverflowError):
            continue
    return real

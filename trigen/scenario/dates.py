"""Dates, months, days and hours as users spell them, and the windows of time that they make."""

import calendar
import datetime as dt
import re
from typing import Annotated, Any
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, BeforeValidator, PlainValidator

from trigen.errors import suggest
from trigen.scenario.fields import ONE_OR_MORE, Spec, key, refuse
from trigen.scenario.messages import describe

MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday", "holidays")
HOLIDAY = DAYS.index("holidays")
WEEKDAYS = frozenset(range(calendar.SATURDAY))
WEEKENDS = frozenset({calendar.SATURDAY, calendar.SUNDAY, HOLIDAY})
MINUTES_PER_DAY = 1440

_RANGE = re.compile(r"\s*(?:-|\N{EN DASH}|\bto\b)\s*")
_CLOCK = re.compile(r"(\d{1,2})(?:[:.h](\d\d)?)?(?::00)?\s*(am|pm)?")


def _read_moment(written: Any) -> dt.datetime:
    text = str(written).strip()
    if day_first := re.match(r"(\d{1,2})\.(\d{1,2})\.(\d{4})(.*)", text):
        day, month, year, rest = day_first.groups()
        text = f"{year}-{month:0>2}-{day:0>2}{rest}"
    elif year_first := re.match(r"(\d{4})[-/](\d{1,2})[-/](\d{1,2})(.*)", text):
        year, month, day, rest = year_first.groups()
        text = f"{year}-{month:0>2}-{day:0>2}{rest}"
    elif re.match(r"\d{1,2}[-/]\d{1,2}[-/]\d+", text):
        raise refuse(f"'{text}' is ambiguous: the day or the month may come first.", "Write it as 2024-01-31.")
    try:
        moment = dt.datetime.fromisoformat(re.sub(r"([ T])(\d:)", r"\g<1>0\2", text.upper()))
    except ValueError:
        raise refuse(f"{describe(written)} is not a date.", "Write 2024-01-31 or 2024-01-31 06:00.") from None
    if not 1900 <= moment.year <= 2200:
        raise refuse(f"The year {moment.year} is out of range.", "Write one from 1900 to 2200.")
    return moment


def _known_zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        zones = {zone.casefold(): zone for zone in available_timezones()}
    if name.casefold() in zones:
        return zones[name.casefold()]
    cure = suggest(name, zones.values())
    raise refuse(f"'{name}' is not a time zone.", cure if "?" in cure else "Write one such as Europe/Madrid.")


def _position(word: str, names: tuple[str, ...]) -> int:
    matches = [index for index, name in enumerate(names) if len(word) >= 3 and name.startswith(word)]
    if word.isdigit() and names is MONTHS and 1 <= int(word) <= 12:
        return int(word) - 1
    if not matches:
        raise refuse(f"'{word}' is not a {'month' if names is MONTHS else 'day'}.", suggest(word, names))
    return matches[0]


def _span(text: str, names: tuple[str, ...], cycle: int) -> set[int]:
    """The positions of one name or of a range, which may wrap, as Nov-Feb does."""
    first, *others = (_position(word, names) for word in _RANGE.split(text, maxsplit=1))
    if not others:
        return {first}
    return {(first + offset) % cycle for offset in range((others[0] - first) % cycle + 1)}


def _words(written: Any) -> list[str]:
    items = written if isinstance(written, list | tuple) else [written]
    if not items:
        raise refuse("The list is empty.", "Name at least one, or leave the key out to mean all.")
    return [word.strip() for item in items for word in str(item).casefold().split(",")]


def _read_months(written: Any) -> frozenset[int]:
    return frozenset(index + 1 for word in _words(written) for index in _span(word, MONTHS, 12))


def _read_days(written: Any) -> frozenset[int | dt.date]:
    days: set[int | dt.date] = set()
    for word in _words(written):
        if word.rstrip("s") in ("weekday", "weekend"):
            days |= WEEKDAYS if word.startswith("weekday") else WEEKENDS
        elif word[:1].isdigit() and len(word) > 5:
            days.add(_read_moment(word).date())
        else:
            days |= _span(word, DAYS, 7)
    return frozenset(days)


def _minute(text: str) -> int | None:
    if not (match := _CLOCK.fullmatch(text)):
        return None
    hour, minute = int(match[1]), int(match[2] or 0)
    if match[3]:
        hour = hour % 12 + (12 if match[3] == "pm" else 0)
    return hour * 60 + minute if minute < 60 and hour * 60 + minute <= MINUTES_PER_DAY else None


def _read_hours(written: Any) -> tuple[tuple[int, int], ...]:
    spans = []
    for word in _words(written):
        begin, *ends = (_minute(part) for part in _RANGE.split(word))
        if begin is None or len(ends) != 1 or ends[0] is None or begin == ends[0]:
            raise refuse(f"'{word}' is not a range of hours.", "Write it as 22:00-06:00, or 00:00-24:00.")
        spans.append((begin, ends[0]))
    return tuple(spans)


Moment = Annotated[dt.datetime, PlainValidator(_read_moment, json_schema_input_type=str)]
Date = Annotated[dt.date, PlainValidator(lambda text: _read_moment(text).date(), json_schema_input_type=str)]
Dates = Annotated[tuple[Date, ...], ONE_OR_MORE]
Zone = Annotated[str, AfterValidator(_known_zone)]
Month = Annotated[
    int,
    BeforeValidator(lambda name: _position(str(name).casefold(), MONTHS) + 1, json_schema_input_type=int | str),
]
Months = Annotated[frozenset[int], PlainValidator(_read_months, json_schema_input_type=list[int | str] | int | str)]
Days = Annotated[frozenset[int | dt.date], PlainValidator(_read_days, json_schema_input_type=list[str] | str)]
MinuteSpans = Annotated[
    tuple[tuple[int, int], ...], PlainValidator(_read_hours, json_schema_input_type=list[str] | str)
]


class Window(Spec):
    """The times at which a price or charge applies. A key that is absent means always."""

    months: Months | None = key("Numbers, names or ranges, such as Nov-Feb.", default=None)
    days: Days | None = key(
        "`weekdays`, `weekends`, `holidays`, names, ranges such as Mon-Sat, or dates. "
        "A holiday counts among the weekends.",
        default=None,
    )
    hours: MinuteSpans | None = key("Local time, such as 22:00-06:00; or a list of such ranges.", default=None)

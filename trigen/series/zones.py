"""Time zones: reading their names, and telling local time from the way its clock changes."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trigen.errors import Fault, InputError, Place, suggest
from trigen.series.dates import DAY, HOUR, offset_seconds

Seconds = NDArray[np.int64]
# Europe changes its clocks at one instant, so the local hour of the change gives the offset away.
EUROPEAN_ZONES = ("Europe/Berlin", "Europe/London", "Europe/Helsinki")
_OTHER_RULES = ("America/New_York", "Australia/Sydney", "Pacific/Auckland")
_SAME_RULES = (
    "America/Chicago",
    "America/Denver",
    "America/Los_Angeles",
    "America/Halifax",
    "Australia/Adelaide",
)
_FIXED = re.compile(r"(?:UTC|GMT|Z)? ?([+-]\d\d?(?::?\d\d)?)?", re.IGNORECASE)
_IN_HEADINGS = {
    "CET|CEST|MEZ|MESZ": "Europe/Berlin",
    "EET|EEST": "Europe/Helsinki",
    "WET|WEST|BST": "Europe/London",
}


def fixed_zone(seconds: int) -> tzinfo:
    return timezone(timedelta(seconds=seconds))


def read_zone(name: str, place: Place) -> tzinfo:
    """A zone such as `Europe/Berlin`, in any letter case, or a fixed offset such as `UTC+1`."""
    name = name.strip()
    if (fixed := _FIXED.fullmatch(name)) and abs(seconds := offset_seconds(fixed[1] or "+0")) <= 14 * HOUR:
        return fixed_zone(seconds)
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        known = {zone.casefold(): zone for zone in available_timezones()}
    if name.casefold() in known:
        return ZoneInfo(known[name.casefold()])
    cities = [zone for folded, zone in known.items() if folded.endswith(f"/{name.casefold()}")]
    hint = f"Did you mean '{cities[0]}'?" if cities else suggest(name, sorted(known.values()))
    cure = hint if hint.startswith("Did") else "Write a name such as Europe/Berlin, or an offset such as UTC+1."
    raise InputError(Fault(f"'{name}' is not a time zone.", cure, place))


def zone_in_heading(heading: str) -> tzinfo | None:
    """The zone in a header such as `time_utc` or `MTU (CET/CEST)`."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading).upper()
    for names, zone in _IN_HEADINGS.items():
        if re.search(rf"\b({names})\b", text):
            return ZoneInfo(zone)
    match = re.search(r"\b(?:UTC|GMT) ?([+-](?:0?\d|1[0-4])(?::?[0-5]\d)?)?\b", text)
    return fixed_zone(offset_seconds(match[1] or "+0")) if match else None


def at(seconds: int, zone: tzinfo | None) -> pd.Timestamp:
    """A time in seconds since 1970: UTC if there is a zone, and shown in it."""
    time = pd.Timestamp(int(seconds), unit="s")
    return time if zone is None else time.tz_localize(UTC).tz_convert(zone)


def seconds_of(time: pd.Timestamp) -> int:
    return round(float(time.timestamp()))


def _index(seconds: Seconds) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(seconds.astype("datetime64[s]"))


def _seconds(index: pd.DatetimeIndex) -> Seconds:
    return np.asarray(index.as_unit("s").asi8, np.int64)


def offsets_at(utc: Seconds, zone: tzinfo) -> Seconds:
    return _seconds(_index(utc).tz_localize(UTC).tz_convert(zone).tz_localize(None)) - utc


def standard_offset(utc: int, zone: tzinfo) -> int:
    """The zone's offset in winter."""
    return int(offsets_at(utc + np.arange(4) * 91 * DAY, zone).min())


def to_utc(clock: Seconds, zone: tzinfo, *, summer: bool = True) -> Seconds:
    """`summer` settles a doubled clock time. A skipped one becomes the instant of the change."""
    choice = np.full(len(clock), summer)
    return _seconds(_index(clock).tz_localize(zone, ambiguous=choice, nonexistent="shift_forward"))


class Localised(NamedTuple):
    utc: Seconds
    skipped: NDArray[np.bool_]  # rows whose time the clock leaps over in spring


def localise(clock: Seconds, zone: tzinfo) -> Localised:
    """Clock times in row order as UTC. The autumn hour is summer time until the stamps stop rising."""
    one, other = to_utc(clock, zone), to_utc(clock, zone, summer=False)
    utc, late = np.minimum(one, other), np.maximum(one, other)
    skipped = utc + offsets_at(utc, zone) != clock
    twofold = np.flatnonzero(utc != late)
    is_set_back = False
    for previous, row in pairwise(twofold):
        is_same_night = abs(clock[row] - clock[previous]) < DAY
        is_set_back = is_same_night and (is_set_back or clock[row] <= clock[previous])
        if is_set_back:
            utc[row] = late[row]
    return Localised(utc, skipped)


def shows_changes(clock: Seconds, has_value: NDArray[np.bool_], zone: tzinfo) -> bool:
    """Whether stamps skip or double an hour just where the zone does, and never contradict it."""
    local = localise(clock, zone)
    kept = np.flatnonzero(~local.skipped)
    if (local.skipped & has_value).any() or len(kept) < 2:
        return False
    elapsed = np.diff(local.utc[kept])
    leaps = (elapsed == np.sort(elapsed)[(len(elapsed) - 1) // 2]) & (np.diff(clock[kept]) > elapsed)
    # A blank hour in the midst of other blanks is an outage.
    stands_alone = (np.diff(kept) == 1) | (has_value[kept[:-1]] & has_value[kept[1:]])
    # A file that doubles every row says nothing by doubling the autumn hour.
    distinct = len(np.unique(local.utc[kept]))
    falls_back = distinct > len(np.unique(clock[kept])) and distinct > 0.75 * len(kept)
    return bool((leaps & stands_alone).any() or falls_back)


def zone_of_changes(clock: Seconds, has_value: NDArray[np.bool_]) -> tzinfo | None:
    """A zone whose clock changes the stamps show, if they show any."""
    if len(np.unique(np.diff(clock[has_value]))) <= 1:
        return None
    zones = (ZoneInfo(name) for name in EUROPEAN_ZONES + _OTHER_RULES)
    return next((zone for zone in zones if shows_changes(clock, has_value, zone)), None)


def zone_of_offsets(utc: Seconds, offsets: Seconds) -> tzinfo:
    """A zone that has the written offsets at the written times."""
    if offsets.min() < offsets.max():
        for name in EUROPEAN_ZONES + _OTHER_RULES + _SAME_RULES:
            if np.array_equal(offsets_at(utc, ZoneInfo(name)), offsets):
                return ZoneInfo(name)
    return fixed_zone(int(offsets[0]))

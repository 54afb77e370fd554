"""Decides which clock a file's stamps follow, and moves them to one that never changes."""

from datetime import tzinfo
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trigen.series import zones
from trigen.series.dates import DAY, HOUR
from trigen.series.stamps import Stamps
from trigen.series.zones import Seconds

Rows = NDArray[np.intp]


class Placed(NamedTuple):
    """The start of each row that is kept."""

    starts: Seconds
    rows: Rows
    zone: tzinfo | None = None
    offset_is_known: bool = False


def place_rows(
    stamps: Stamps,
    clock: Seconds,
    rows: Rows,
    values: NDArray[np.float64],
    lag: int,
    zone: tzinfo | None,
    notes: list[str],
) -> Placed:
    """`lag` is how many seconds after its start a row is stamped."""
    clock = clock[rows]
    if not stamps.has_years:
        return Placed(clock - lag, rows)
    if stamps.offsets is not None:
        utc = clock - stamps.offsets[rows]
        return Placed(utc - lag, rows, zones.zone_of_offsets(utc, stamps.offsets[rows]), True)
    named = zone or zones.zone_in_heading(" ".join([stamps.source.heading, *_zone_remarks(stamps)]))
    if stamps.is_steady:
        ahead = clock[0] - zones.to_utc(clock[:1], named)[0] if named else 0
        return Placed(clock - ahead, rows, named, named is not None)
    # An export may fill the hour that spring skips with a zero as well as with a blank.
    has_value = ~np.isnan(values[rows]) & ((values[rows] != 0) | (zone is None))
    early, shown = _find_changes(clock, has_value, lag, named)
    if shown and not named:
        notes.append(f"The stamps are local time, with clock changes like those of {shown}.")
    local_zone = named or shown
    if local_zone is None:
        return Placed(clock - lag, rows)
    local = zones.localise(clock - early, local_zone)
    if (local.skipped & has_value).any():
        winter = zones.standard_offset(int(clock[0]), local_zone)
        if zone is not None:
            raise stamps.error(
                rows[(local.skipped & has_value).argmax()],
                f"does not exist in {zone}, where the clocks go forward then.",
                f"If the file keeps winter time all year, set its `timezone` to {zones.fixed_zone(winter)}.",
            )
        return Placed(clock - lag - winter, rows, zones.fixed_zone(winter), True)
    kept = ~local.skipped
    is_known = named is not None or str(shown) in zones.EUROPEAN_ZONES
    return Placed(local.utc[kept] + early - lag, rows[kept], local_zone, is_known)


def _find_changes(
    clock: Seconds, has_value: NDArray[np.bool_], lag: int, named: tzinfo | None
) -> tuple[int, tzinfo | None]:
    """The zone whose clock changes the stamps show, and how far to move them back before placing them in it.

    An interval that ends at a clock change may be stamped in the new time or in the old.
    """
    best: tuple[int, tzinfo | None] = (lag, None)
    most_instants = 0
    for early in dict.fromkeys((0, lag)):
        zone = named or zones.zone_of_changes(clock - early, has_value)
        if zone and zones.shows_changes(clock - early, has_value, zone):
            instants = len(np.unique(zones.localise(clock - early, zone).utc))
            if instants > most_instants:
                best, most_instants = (early, zone), instants
    return best


def _zone_remarks(stamps: Stamps) -> list[str]:
    return [remark for remark in stamps.table.remarks if "zone" in remark.casefold()]


def site_zone(zone: tzinfo | None, edges: Seconds, notes: list[str]) -> tzinfo | None:
    """Whole months in UTC that begin at 23:00 on the day before are local months at UTC+1."""
    if zone != zones.fixed_zone(0) or edges[-1] - edges[0] < 28 * DAY - HOUR:
        return zone
    ahead = int((11 * HOUR - edges[0]) % DAY - 11 * HOUR)
    first, last = zones.at(edges[0] + ahead, None), zones.at(edges[-1] + ahead + HOUR, None)
    if ahead == 0 or not (first.day == last.day == 1 and last.hour <= 2):
        return zone
    notes.append(f"The stamps are in UTC but begin at midnight in {zones.fixed_zone(ahead)}.")
    return zones.fixed_zone(ahead)

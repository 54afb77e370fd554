"""Recognises EPW, TMY3 and PVGIS text, and reads it through pvlib with each format's own clock."""

import io
import re
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

_EPW_HEADER_LINES = 8
_EPW_FIELDS = 35
# For files that do not state it. PVGIS's satellite images are taken about ten minutes past the hour.
_USUAL_PVGIS_OFFSET_HOURS = 1 / 6
_PVGIS_OFFSET = re.compile(r"irradiance[ _]time[ _]offset[^:]*:\s*(-?\d*\.?\d+)", re.IGNORECASE)


@dataclass(frozen=True)
class Records:
    """A file's rows in their own order, under pvlib's column names."""

    table: pd.DataFrame
    starts: pd.DatetimeIndex  # when each row's hour begins; each month may come from another year
    latitude: float
    longitude: float
    utc_offset_hours: float | None  # of the site's standard time; None if the rows are in UTC instead
    sun_after_hours: float = 0.5  # the instant within the hour to which the irradiance belongs


def recognise(text: str) -> tuple[str, Callable[[str], Records]] | None:
    """The name of the format and its parser; None for anything else."""
    head = text[:2000]
    if head.upper().startswith("LOCATION,") and "DESIGN CONDITIONS" in head.upper():
        return "EPW", _parse_epw
    if "\nDate (MM/DD/YYYY),Time (HH:MM)" in head:
        return "TMY3", _parse_tmy3
    if head.startswith("Latitude (decimal degrees)"):
        return "PVGIS TMY", _parse_pvgis_csv
    if head.lstrip().startswith("{"):
        return "PVGIS TMY", _parse_pvgis_json
    return None


def _parse_epw(text: str) -> Records:
    from pvlib.iotools import read_epw

    lines = [line for line in text.split("\n") if line.strip(", \t")]
    header = "\n".join(lines[:_EPW_HEADER_LINES])
    # pvlib wants exactly today's fields. Older files have fewer, and spreadsheets append empty ones.
    padded = (",".join((line + "," * _EPW_FIELDS).split(",")[:_EPW_FIELDS]) for line in lines)
    # The file's hours are hour-ending, 1 to 24; pvlib stamps each with its start.
    table, site = read_epw(io.StringIO("\n".join(padded).replace('"', "")))
    if site["data_type"] != "ECMWF/ERA" and not _PVGIS_OFFSET.search(header):
        return Records(table, table.index, site["latitude"], site["longitude"], site["TZ"])
    # PVGIS names a zone in the header, but writes its rows in UTC and counts its offset from their end.
    starts = table.index.tz_localize(None).tz_localize("UTC")
    return Records(table, starts, site["latitude"], site["longitude"], None, _pvgis_offset_hours(header) % 1)


def _parse_tmy3(text: str) -> Records:
    from pvlib.iotools import read_tmy3

    table, site = read_tmy3(io.StringIO(text), map_variables=True)
    # pvlib's own stamps are hour-ending, and take 24:00 on 28 February of a leap year for 1 March.
    days = pd.to_datetime(table["Date (MM/DD/YYYY)"].to_numpy(), format="%m/%d/%Y")
    hours = table["Time (HH:MM)"].str.split(":").str[0].astype(int).to_numpy()
    starts = (days + pd.to_timedelta(hours - 1, unit="h")).tz_localize(table.index.tz)
    return Records(table, starts, site["latitude"], site["longitude"], site["TZ"])


def _parse_pvgis_csv(text: str) -> Records:
    from pvlib.iotools import read_pvgis_tmy

    table, meta = read_pvgis_tmy(io.BytesIO(text.encode()), pvgis_format="csv", map_variables=True)
    site = meta["inputs"]
    return Records(table, table.index, site["latitude"], site["longitude"], None, _pvgis_offset_hours(text))


def _parse_pvgis_json(text: str) -> Records:
    from pvlib.iotools import read_pvgis_tmy

    table, meta = read_pvgis_tmy(io.StringIO(text), pvgis_format="json", map_variables=True)
    site = meta["inputs"]["location"]
    offset_hours = float(site.get("irradiance_time_offset", _USUAL_PVGIS_OFFSET_HOURS))
    return Records(table, table.index, float(site["latitude"]), float(site["longitude"]), None, offset_hours)


def _pvgis_offset_hours(text: str) -> float:
    stated = _PVGIS_OFFSET.search(text)
    return float(stated[1]) if stated else _USUAL_PVGIS_OFFSET_HOURS

"""A typical year from an EPW, TMY3 or PVGIS file: 8,760 hours from 1 January, in the site's standard time."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trigen.series.align import fit_typical_year
from trigen.series.calendar import Calendar
from trigen.series.weather_formats import Records
from trigen.series.weather_source import (
    RANGES,
    Quantity,
    SunTrack,
    Weather,
    WeatherFile,
    standard_offset_hours,
)

_YEAR = Calendar(steps=8760)
_PVLIB_NAMES: dict[Quantity, str] = {"temperature": "temp_air"}
_HOURS_NAMED = 3


class TypicalYear(Weather):
    """The rows keep the order of the file, whichever years they come from."""

    def __init__(self, source: WeatherFile, calendar: Calendar, format_name: str, records: Records) -> None:
        super().__init__(source, _YEAR)
        self._calendar = calendar
        self._records = records
        self._order = self._hours_of_a_common_year()
        if not (abs(records.latitude) <= 90 and abs(records.longitude) <= 180):
            problem = f"Latitude {records.latitude:g}, longitude {records.longitude:g} is not a place."
            raise source.error(problem, "Mend the head of the file.")
        if records.utc_offset_hours is None:
            # Whole hours, so that no row has to be split.
            self._offset_hours: float = math.floor(standard_offset_hours(source.timezone, records.longitude))
            self._order = np.roll(self._order, int(self._offset_hours))
        else:
            self._offset_hours = records.utc_offset_hours
        self._note_the_reading(format_name)

    def __contains__(self, quantity: Quantity) -> bool:
        return not RANGES[quantity].excludes(self._column(quantity)).all()

    def sun_track(self) -> SunTrack:
        records = self._records
        instants = records.starts[self._order] + pd.Timedelta(hours=records.sun_after_hours)
        return SunTrack(records.latitude, records.longitude, instants)

    def to_model(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        return fit_typical_year(values, self._calendar, utc_offset_hours=self._offset_hours)

    def _hours_of_a_common_year(self) -> NDArray[np.intp]:
        starts, expected = self._records.starts, _YEAR.local_times()
        kept = np.flatnonzero((starts.month != 2) | (starts.day != 29))
        cure = "Give one row for each hour from 1 January to 31 December, or use a plain table."
        if len(kept) != _YEAR.steps:
            raise self.source.error(f"The file has {len(starts):,} rows, not the 8,760 of a year.", cure)
        starts = starts[kept]
        astray = (starts.month != expected.month) | (starts.day != expected.day) | (starts.hour != expected.hour)
        if astray.any():
            raise self.source.error(f"Row {kept[astray.argmax()] + 1} of the data is absent or out of order.", cure)
        return kept

    def _note_the_reading(self, format_name: str) -> None:
        records, source = self._records, self.source
        clock = f"UTC{self._offset_hours:+g}"
        if records.utc_offset_hours is None:
            reason = source.timezone or "its longitude; `weather.timezone` sets another zone"
            clock = f"moved from UTC to {clock} (from {reason})"
        place = f"latitude {records.latitude:g}, longitude {records.longitude:g}"
        self.notes.append(f"read as {format_name}, {place}, {clock}.")
        if len(records.starts) > _YEAR.steps:
            self.notes.append("29 February was left out, to make a typical year.")
        if source.latitude is not None or source.longitude is not None or source.columns:
            self.notes.append("`latitude`, `longitude` and `columns` are for plain tables and were not used.")

    def _column(self, quantity: Quantity) -> NDArray[np.float64]:
        table, name = self._records.table, _PVLIB_NAMES.get(quantity, quantity)
        if name not in table:
            return np.full(_YEAR.steps, np.nan)
        return np.asarray(pd.to_numeric(table[name], errors="coerce"), dtype=float)[self._order]

    def _read(self, quantity: Quantity) -> NDArray[np.float64]:
        values, name = self._column(quantity), RANGES[quantity].name
        missing = RANGES[quantity].excludes(values)
        if not missing.any():
            return values
        if missing.all():
            raise self.source.error(f"The file has no {name}.", "Use a weather file that has it.")
        count = f"{missing.sum():,} of 8,760 hours"
        if self.source.gaps == "error":
            first = self._records.starts[np.sort(self._order[missing])[:_HOURS_NAMED]]
            hours = ", ".join(first.strftime("%d %b %H:%M"))
            problem = f"The {name} is missing in {count}, first in those that begin {hours}."
            raise self.source.error(problem, "Mend the file, or set `gaps: interpolate` under `weather`.")
        self.notes.append(f"the {name} was missing in {count}, filled by `gaps: {self.source.gaps}`.")
        if self.source.gaps == "zero":
            return np.where(missing, 0.0, values)
        known = np.flatnonzero(~missing)
        return np.interp(np.arange(_YEAR.steps), known, values[known], period=_YEAR.steps)

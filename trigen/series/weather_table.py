"""Weather from a user's own table, with a column for each quantity."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trigen.series.align import fit, fit_typical_year
from trigen.series.calendar import Calendar
from trigen.series.dates import DAY, HOUR
from trigen.series.lookup import matching_columns
from trigen.series.reader import Column, SeriesFile, SeriesReader
from trigen.series.span import on_clock_of, typical_year
from trigen.series.time_axis import TimeAxis
from trigen.series.units import Dimension
from trigen.series.weather_source import (
    RANGES,
    Quantity,
    SunTrack,
    Weather,
    WeatherFile,
    standard_offset_hours,
)
from trigen.series.zones import fixed_zone

# Plain words, and the names that pvlib, PVGIS and Open-Meteo use. Case, spaces and units do not matter.
_HEADERS: dict[Quantity, str] = {
    "temperature": "temperature, air temperature, outdoor temperature, ambient temperature, temp air, temp, "
    "dry bulb, dry bulb temperature, t amb, t out, t2m, temperature 2m",
    "ghi": "ghi, global horizontal irradiance, global horizontal radiation, g(h), shortwave radiation",
    "dni": "dni, direct normal irradiance, direct normal radiation, gb(n)",
    "dhi": "dhi, diffuse horizontal irradiance, diffuse horizontal radiation, gd(h), diffuse radiation",
    "wind_speed": "wind speed, wind, ws10m, wind speed 10m",
}
# The dimension of each unit of the models, and the factor to that unit from the one that `fit` gives.
_DIMENSIONS = {
    "C": (Dimension.TEMPERATURE, 1),
    "W/m2": (Dimension.IRRADIANCE, 1000),
    "m/s": (Dimension.SPEED, 1),
}
_LONGEST_SOLAR_STEP_HOURS = 3


class WeatherTable(Weather):
    """Models run on the table's own steps, and their results are fitted to the calendar as any series is."""

    def __init__(self, source: WeatherFile, calendar: Calendar, reader: SeriesReader) -> None:
        super().__init__(source, calendar)
        self._calendar = calendar
        self._reader = reader
        self._file = SeriesFile(
            source.path,
            sheet=source.sheet,
            gaps=source.gaps,
            timezone=source.timezone,
            decimal=source.decimal,
            date_format=source.date_format,
            stamps=source.stamps,
        )
        self._headers = self._recognise_headers() | dict(source.columns)
        if not self._headers:
            cure = "Use an EPW, TMY3 or PVGIS file, or name the table's columns under `weather.columns`."
            raise source.error("No weather was recognised in this file.", cure)
        self._first_column = self._column(next(iter(self._headers)))
        self._axis = self._dated_axis()
        count = len(self._first_column.values)
        if axis := self._axis:
            self.rows = Calendar(len(axis.rows), axis.step_seconds / HOUR, axis.start)
        elif count != calendar.steps and (year := typical_year(count)):
            self.rows = Calendar(count, year.step_seconds / HOUR)

    def __contains__(self, quantity: Quantity) -> bool:
        return quantity in self._headers

    def sun_track(self) -> SunTrack:
        source = self.source
        if source.latitude is None or source.longitude is None:
            problem = "The sun cannot be placed, since a table does not say where its site is."
            raise source.error(problem, "Give `latitude` and `longitude` under `weather`.")
        if self.rows.step_hours > _LONGEST_SOLAR_STEP_HOURS:
            problem = f"Steps of {self.rows.step_hours:g} h are too long to follow the sun."
            raise source.error(problem, "Use hourly weather, or give the equipment a `profile`.")
        first = self.rows.first_time
        if first.tzinfo is None or (self._axis and not self._axis.offset_is_known):
            offset_hours = standard_offset_hours(source.timezone, source.longitude)
            winter_time = first.tz_localize(None) - (first.dst() or pd.Timedelta(0))
            first = winter_time.tz_localize(fixed_zone(round(offset_hours * HOUR)))
            self._note([f"the site's winter time is taken as UTC{offset_hours:+g}; see `weather.timezone`."])
        middles = replace(self.rows, start=first).local_times() + pd.Timedelta(hours=self.rows.step_hours / 2)
        return SunTrack(source.latitude, source.longitude, middles)

    def to_model(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        if self.rows == self._calendar:
            return values
        if self._axis is None:
            return fit_typical_year(values, self._calendar, utc_offset_hours=None)
        fitted = fit(self._first_column.derived(values, self._axis), self._calendar, Dimension.RATIO)
        self._note(fitted.notes)
        return fitted.values

    def _recognise_headers(self) -> dict[Quantity, str]:
        tables = self._reader.tables(self._file)
        found = {
            quantity: [name for name in names.split(", ") for table in tables if matching_columns(table, name)]
            for quantity, names in _HEADERS.items()
        }
        return {quantity: names[0] for quantity, names in found.items() if names}

    def _dated_axis(self) -> TimeAxis | None:
        axis, zone = self._first_column.time_axis, self._calendar.first_time.tzinfo
        if axis is None or not axis.has_dates:
            return None
        if axis.step_seconds > DAY:
            raise self.source.error("The rows are more than a day apart.", "Use hourly weather.")
        if zone is not None and not axis.offset_is_known:
            return on_clock_of(axis, zone)
        if zone is None and str(axis.zone) == "UTC" and self.source.longitude is not None:
            offset_hours = standard_offset_hours(None, self.source.longitude)
            self._note([f"moved from UTC to UTC{offset_hours:+g} (from its longitude)."])
            return replace(axis, zone=fixed_zone(round(offset_hours * HOUR)))
        return axis

    def _column(self, quantity: Quantity) -> Column:
        if quantity not in self._headers:
            cure = f"Name it under `weather`, as `columns: {{{quantity}: HEADER}}`."
            raise self.source.error(f"No column of {RANGES[quantity].name} was recognised.", cure)
        unit = self.source.units.get(quantity)
        return self._reader.read(replace(self._file, column=self._headers[quantity], unit=unit))

    def _read(self, quantity: Quantity) -> NDArray[np.float64]:
        column, limits = self._column(quantity), RANGES[quantity]
        dimension, factor = _DIMENSIONS[limits.unit]
        fitted = fit(column, self.rows, dimension)
        values = fitted.values * factor
        if (impossible := limits.excludes(values)).any():
            problem = f"{values[impossible][0]:g} {limits.unit} is not a possible {limits.name}."
            cure = f"Leave missing values blank, or give the column's unit as `units: {{{quantity}: UNIT}}`."
            raise self.source.error(problem, cure, key=column.name)
        self._note([f"the {limits.name} is column '{column.name}'.", *fitted.notes])
        return values

    def _note(self, notes: Iterable[str]) -> None:
        self.notes += [note for note in notes if note not in self.notes]

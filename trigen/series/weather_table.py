"""Weather from a user's own table, with a column for each quantity."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trigen.errors import InputError
from trigen.series.align import fit
from trigen.series.calendar import Calendar
from trigen.series.reader import SeriesFile, SeriesReader
from trigen.series.units import Dimension
from trigen.series.weather_source import Quantity, SunTrack, Weather, WeatherFile, standard_offset_hours


class WeatherTable(Weather):
    """The columns are fitted to the model's calendar like any other series."""

    def __init__(self, source: WeatherFile, calendar: Calendar, reader: SeriesReader) -> None:
        super().__init__(source, calendar)
        self._reader = reader

    def __contains__(self, quantity: Quantity) -> bool:
        try:
            self[quantity]
        except InputError:
            return False
        return True

    def sun_track(self) -> SunTrack:
        source = self.source
        if source.latitude is None or source.longitude is None:
            raise source.error("A table does not say where it is.", "Give `latitude` and `longitude`.")
        middles = self.rows.local_times() + pd.Timedelta(hours=self.rows.step_hours / 2)
        if middles.tz is None:
            middles = middles.tz_localize(
                round(3600 * standard_offset_hours(source.timezone, source.longitude))
            )
        return SunTrack(source.latitude, source.longitude, middles)

    def to_model(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        return values

    def _read(self, quantity: Quantity) -> NDArray[np.float64]:
        source = self.source
        column = self._reader.read(SeriesFile(source.path, source.columns.get(quantity, quantity)))
        return fit(column, self.rows, Dimension.RATIO).values

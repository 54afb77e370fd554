"""What every kind of weather file offers to the models."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trigen.errors import Fault, InputError, Place
from trigen.series import zones
from trigen.series.calendar import UNDATED_LEAP_START, Calendar

Quantity = Literal["temperature", "ghi", "dni", "dhi", "wind_speed"]


class Range(NamedTuple):
    """What a quantity is called, and what it can be on Earth."""

    name: str
    unit: str
    lowest: float
    highest: float

    def excludes(self, values: NDArray[np.float64]) -> NDArray[np.bool_]:
        return ~((values >= self.lowest) & (values <= self.highest))


# The codes for a missing value all fall outside: 99.9, 999 and 9999 in EPW, -9900 in TMY3.
# Pyranometers read a little below zero at night, and reanalyses do so in a calm.
RANGES: dict[Quantity, Range] = {
    "temperature": Range("air temperature", "C", -90, 65),
    "ghi": Range("global horizontal irradiance", "W/m2", -50, 2000),
    "dni": Range("direct normal irradiance", "W/m2", -50, 2000),
    "dhi": Range("diffuse horizontal irradiance", "W/m2", -50, 2000),
    "wind_speed": Range("wind speed", "m/s", -1, 90),
}


@dataclass(frozen=True)
class WeatherFile:
    """The keys with which a scenario names its weather."""

    path: Path
    latitude: float | None = None
    longitude: float | None = None
    timezone: str | None = None
    columns: Mapping[Quantity, str] = field(default_factory=dict)
    units: Mapping[Quantity, str] = field(default_factory=dict)
    stamps: Literal["start", "end"] | None = None
    sheet: str | None = None
    decimal: str | None = None
    date_format: str | None = None
    gaps: Literal["error", "interpolate", "zero"] = "error"
    wind_height_m: float = 10.0

    def error(self, problem: str, cure: str, *, key: str | None = None) -> InputError:
        return InputError(Fault(problem, cure, Place(str(self.path), key=key)))


class SunTrack(NamedTuple):
    """Where the site is, and the instant at which the sun stands for each row."""

    latitude: float
    longitude: float
    instants: pd.DatetimeIndex


class Weather(ABC):
    """Weather on steps of its own, `rows`. Models run on those, and `to_model` moves their results.

    A quantity is checked when it is first asked for, so a broken column that no model needs does no harm.
    """

    def __init__(self, source: WeatherFile, rows: Calendar) -> None:
        self.source = source
        self.rows = rows
        self.notes: list[str] = []
        self._checked: dict[Quantity, NDArray[np.float64]] = {}

    def __getitem__(self, quantity: Quantity) -> NDArray[np.float64]:
        """One value for each row, in C, W/m2 or m/s."""
        if quantity not in self._checked:
            values = self._read(quantity)
            self._checked[quantity] = values if quantity == "temperature" else np.maximum(0.0, values)
        return self._checked[quantity]

    @abstractmethod
    def __contains__(self, quantity: Quantity) -> bool: ...

    @abstractmethod
    def _read(self, quantity: Quantity) -> NDArray[np.float64]: ...

    @abstractmethod
    def sun_track(self) -> SunTrack: ...

    @abstractmethod
    def to_model(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """From one value for each row to one for each step of the model."""


def standard_offset_hours(timezone: str | None, longitude: float) -> float:
    """Hours ahead of UTC without summer time: those of the zone, or else of the nearest meridian."""
    if timezone is None:
        return round(longitude / 15)
    zone = zones.read_zone(timezone, Place(key="weather.timezone"))
    return zones.standard_offset(zones.seconds_of(UNDATED_LEAP_START), zone) / 3600

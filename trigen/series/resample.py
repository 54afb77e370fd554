"""Which part of a file's time each step of the model takes, and the mean over it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trigen.series.dates import DAY
from trigen.series.zones import Seconds

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Pieces:
    """Stretches of the file's time, each belonging to one step of the model."""

    steps: Indices
    starts: Seconds
    ends: Seconds

    @classmethod
    def between(cls, edges: Seconds) -> "Pieces":
        return cls(np.arange(len(edges) - 1), edges[:-1], edges[1:])


@dataclass(frozen=True)
class Overlaps:
    """How many seconds each step of the model shares with each interval of the file."""

    steps: Indices
    intervals: Indices
    seconds: Seconds

    @classmethod
    def of(cls, pieces: Pieces, edges: Seconds) -> "Overlaps":
        first = np.searchsorted(edges, pieces.starts, "right") - 1
        counts = np.searchsorted(edges, pieces.ends, "left") - first
        piece = np.repeat(np.arange(len(counts)), counts)
        intervals = first[piece] + np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece]
        ends = np.minimum(pieces.ends[piece], edges[intervals + 1])
        return cls(pieces.steps[piece], intervals, ends - np.maximum(pieces.starts[piece], edges[intervals]))

    def means(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """Weighted by time, which conserves the energy of a power."""
        shares = self.seconds / np.bincount(self.steps, self.seconds)[self.steps]
        taken = values[self.intervals]
        # Rounding must not lift an availability of 1 above 1.
        return np.clip(np.bincount(self.steps, taken * shares), taken.min(), taken.max()).astype(np.float64)


@dataclass(frozen=True)
class DateMatch:
    pieces: Pieces
    is_found: NDArray[np.bool_]
    repeats_28_february: bool


def match_dates(model_edges: Seconds, first: int, last: int) -> DateMatch:
    """Finds each moment of the model between `first` and `last`, by its date and time in the nearest year.

    All are times on one clock that never changes. 29 February takes 28 February in a year without it.
    """
    days = np.arange(model_edges[0] // DAY, model_edges[-1] // DAY + 1) * DAY
    cuts = np.concatenate([days, days + first % DAY, days + last % DAY])
    edges = np.union1d(model_edges, cuts[(cuts > model_edges[0]) & (cuts < model_edges[-1])])
    starts, lengths = edges[:-1], np.diff(edges)
    day_of_piece = starts // DAY - days[0] // DAY
    dates = pd.DatetimeIndex(days.astype("datetime64[s]"))
    model_years = np.asarray(dates.year)[day_of_piece]

    found = starts.copy()
    distance = np.full(len(starts), np.inf)
    repeats = np.zeros(len(starts), bool)
    for year in range(_year(first), _year(last - 1) + 1):
        months = np.datetime64(f"{year}-01") + (np.asarray(dates.month) - 1).astype("timedelta64[M]")
        lacks_day = (dates.month == 2) & (dates.day == 29) & (not pd.Timestamp(year, 1, 1).is_leap_year)
        midnights = (
            months.astype("datetime64[s]").astype(np.int64) + (np.asarray(dates.day, np.int64) - 1 - lacks_day) * DAY
        )
        moved = midnights[day_of_piece] + starts % DAY
        is_nearer = (moved >= first) & (moved + lengths <= last) & (np.abs(model_years - year) < distance)
        found[is_nearer] = moved[is_nearer]
        distance[is_nearer] = np.abs(model_years - year)[is_nearer]
        repeats[is_nearer] = lacks_day[day_of_piece][is_nearer]
    steps = np.searchsorted(model_edges, starts, "right") - 1
    return DateMatch(Pieces(steps, found, found + lengths), np.isfinite(distance), bool(repeats.any()))


def _year(seconds: int) -> int:
    return int(pd.Timestamp(seconds, unit="s").year)

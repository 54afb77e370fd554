"""The model's steps in real time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

# A model with no dates is placed in one of these years, so that it has months and hours of the day.
# Both begin on a Monday.
UNDATED_START = pd.Timestamp("2001-01-01")
UNDATED_LEAP_START = pd.Timestamp("2024-01-01")
# A leap year in steps of one minute fits.
MAX_STEPS = 600_000


@dataclass(frozen=True)
class Calendar:
    """Equal steps that follow each other. `start` carries the time zone, if there is one."""

    steps: int
    step_hours: float = 1.0
    start: pd.Timestamp | None = None
    undated_seconds: int = 0  # how long after midnight a model without a start begins

    @property
    def step_seconds(self) -> int:
        return round(self.step_hours * 3600)

    @property
    def first_time(self) -> pd.Timestamp:
        """Without a start, step 1 begins 1 January: in a leap year if the model lasts 366 days."""
        if self.start is not None:
            return self.start
        day = UNDATED_LEAP_START if self.steps * self.step_seconds == 366 * 24 * 3600 else UNDATED_START
        return day + pd.Timedelta(seconds=self.undated_seconds)

    @property
    def first_time_of_day(self) -> int:
        """Seconds after midnight on the local clock."""
        first = self.first_time
        return int(3600 * first.hour + 60 * first.minute + first.second)

    def local_times(self) -> pd.DatetimeIndex:
        """When each step begins."""
        return pd.date_range(self.first_time, periods=self.steps, freq=pd.Timedelta(seconds=self.step_seconds))

    def edges(self) -> NDArray[np.int64]:
        """When each step begins and the last one ends, in seconds since 1970; in UTC if there is a zone."""
        return round(float(self.first_time.timestamp())) + np.arange(self.steps + 1) * self.step_seconds

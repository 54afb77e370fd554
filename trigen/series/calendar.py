"""The model's steps in real time."""

from dataclasses import dataclass

import pandas as pd

# A model with no dates is placed in this common year, so that it has months and hours of the day.
UNDATED_START = pd.Timestamp("2001-01-01")
# A leap year in steps of one minute fits.
MAX_STEPS = 600_000


@dataclass(frozen=True)
class Calendar:
    """Equal steps that follow each other. `start` carries the time zone, if there is one."""

    steps: int
    step_hours: float = 1.0
    start: pd.Timestamp | None = None

    def local_times(self) -> pd.DatetimeIndex:
        """When each step begins. Without a start, step 1 begins 1 January of a common year at 00:00."""
        first = UNDATED_START if self.start is None else self.start
        return pd.date_range(
            first, periods=self.steps, freq=pd.Timedelta(seconds=round(self.step_hours * 3600))
        )

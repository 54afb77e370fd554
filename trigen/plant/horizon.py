"""The steps that the optimiser sees, and how often each occurs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from trigen.plant.arrays import Floats, Ints

HOURS_PER_YEAR = 8760
HOURS_PER_LEAP_YEAR = 8784
HOURS_PER_MONTH = HOURS_PER_YEAR / 12


def share_of_year(hours: float) -> float:
    """What yearly charges are multiplied by. A leap year is one year too."""
    return 1.0 if abs(hours - HOURS_PER_LEAP_YEAR) < 1e-6 else hours / HOURS_PER_YEAR


@dataclass(frozen=True)
class Period:
    name: str
    weight: float


@dataclass(frozen=True, eq=False)
class Horizon:
    """Periods of equal length, end to end. Steps count from 0 here, and from 1 wherever users see them."""

    periods: tuple[Period, ...]
    period_steps: int
    step_hours: float
    sequence: Ints | None = None  # the period of each real day in order, if that is known
    times: pd.DatetimeIndex | None = None  # when each step begins, if the model has dates

    @property
    def steps(self) -> int:
        return len(self.periods) * self.period_steps

    @cached_property
    def period_of_step(self) -> Ints:
        return np.arange(self.steps) // self.period_steps

    @cached_property
    def weights(self) -> Floats:
        """How often each step occurs."""
        return np.repeat([float(period.weight) for period in self.periods], self.period_steps)

    @cached_property
    def hours(self) -> Floats:
        """The hours that each step stands for: kW times this is weighted kWh."""
        return self.weights * self.step_hours

    @cached_property
    def year_share(self) -> float:
        return share_of_year(float(self.hours.sum()))

    def earlier(self, steps_back: int = 1) -> Ints:
        """For each step, the one so many before it. Each period is a cycle."""
        step = np.arange(self.steps)
        return step - step % self.period_steps + (step - steps_back) % self.period_steps

    def total(self, power_kw: Floats) -> float:
        """Weighted kWh, or weighted money for a cost per hour."""
        return float(self.hours @ power_kw)

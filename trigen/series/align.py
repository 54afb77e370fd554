"""Fits columns to the model's calendar."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trigen.errors import Fault, InputError, Place
from trigen.series.calendar import Calendar
from trigen.series.reader import Column
from trigen.series.units import Dimension


@dataclass(frozen=True)
class Fitted:
    """One value for each step, in trigen's own unit, and what was done to get it."""

    values: NDArray[np.float64]
    notes: tuple[str, ...]


def choose_calendar(
    *,
    start: pd.Timestamp | None,
    timezone: str | None,
    steps: int | None,
    step_hours: float,
    columns: Sequence[Column],
    list_lengths: Sequence[int],
) -> tuple[Calendar, list[str]]:
    steps = steps or max([*(len(column.values) for column in columns), *list_lengths], default=1)
    if start is not None and timezone:
        start = start.tz_convert(timezone) if start.tzinfo else start.tz_localize(timezone)
    return Calendar(steps, step_hours, start), []


def fit(
    column: Column,
    calendar: Calendar,
    dimension: Dimension,
    *,
    currency: str | None = None,
    period_steps: int | None = None,
) -> Fitted:
    if len(column.values) not in (calendar.steps, period_steps):
        problem = f"The file has {len(column.values)} rows for {calendar.steps} steps."
        raise InputError(Fault(problem, "Give one row for each step.", Place(str(column.source.path))))
    return Fitted(np.resize(column.values, calendar.steps), ())


def fit_typical_year(
    hourly: NDArray[np.float64], calendar: Calendar, *, utc_offset_hours: float | None
) -> NDArray[np.float64]:
    return np.resize(hourly, calendar.steps)

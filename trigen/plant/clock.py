"""Where each step lies in the week and the year, for price bands and the windows of demand charges."""

import calendar as civil
import datetime as dt
import math
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from trigen.errors import Fault, InputError
from trigen.plant.arrays import Bools, Ints
from trigen.plant.horizon import HOURS_PER_MONTH
from trigen.scenario.dates import HOLIDAY, MINUTES_PER_DAY, WEEKDAYS, Window
from trigen.scenario.time import Time
from trigen.series.calendar import Calendar

_DAYS_OF = {"weekday": WEEKDAYS, "weekend": frozenset({civil.SATURDAY, civil.SUNDAY})}


class Clock:
    """Steps follow the calendar, unless there are hand-made periods."""

    def __init__(self, calendar: Calendar, time: Time, begins_s: Ints, notes: list[str]) -> None:
        """`begins_s` is the time of day at which each period begins."""
        self.calendar, self.time, self.begins_s, self.notes = calendar, time, begins_s, notes
        self.period_steps = calendar.steps // len(begins_s)

    @property
    def months_per_step(self) -> int:
        """For steps that stand for whole months, such as 730 h, although real months differ in length; else 0."""
        months = round(self.calendar.step_hours / HOURS_PER_MONTH)
        return months if 720 * months <= self.calendar.step_hours <= 744 * months else 0

    def months(self, slices: int) -> Ints:
        """The month of each of so many slices of each step, counted from January of the year 0."""
        if self.calendar.start is None:
            self.notes.append("The model has no `time.start`, so its months count from 1 January.")
        if self.months_per_step:
            first = self.calendar.first_time + pd.Timedelta(hours=HOURS_PER_MONTH / 2)
            later = np.arange(self.calendar.steps * slices) * self.months_per_step // slices
            return np.asarray(first.year * 12 + first.month - 1 + later)
        times = self.times(slices)
        return np.asarray(times.year * 12 + times.month - 1)

    def times(self, slices: int) -> pd.DatetimeIndex:
        """When each of so many slices of each step begins."""
        length = pd.Timedelta(seconds=self.calendar.step_seconds / slices).ceil("ms")
        return pd.date_range(self.calendar.first_time, periods=self.calendar.steps * slices, freq=length)

    def matches(self, windows: Sequence[Window], holidays: Collection[dt.date]) -> list[Bools]:
        """For each window, whether each slice of each step lies in it.

        Steps are sliced so finely that no window begins within a slice. So a step can lie partly in a band.
        """
        step_s = self.calendar.step_seconds
        edges_s = [60 * edge for window in windows for span in window.hours or () for edge in span]
        slice_s = math.gcd(step_s, 3600, *(self.begins_s // 60 * 60), *edges_s)
        slices = step_s // slice_s
        if self.time.periods:
            seconds = self.begins_s[:, None] + np.arange(self.period_steps * slices) * slice_s
            minutes = seconds.ravel() // 60 % MINUTES_PER_DAY
            dated = [np.repeat(self._match_periods(window), self.period_steps * slices) for window in windows]
        else:
            times = self.times(slices)
            minutes = np.asarray(times.hour * 60 + times.minute)
            dated = [self._match_dates(window, times, holidays) for window in windows]
        return [
            (on_day & _match_hours(window, minutes)).reshape(-1, slices)
            for window, on_day in zip(windows, dated, strict=True)
        ]

    def _match_dates(self, window: Window, times: pd.DatetimeIndex, holidays: Collection[dt.date]) -> Bools:
        match = np.ones(len(times), dtype=bool)
        if window.months:
            match &= np.isin(self.months(len(times) // self.calendar.steps) % 12 + 1, list(window.months))
        if window.days:
            if self.calendar.start is None:
                problem = "This depends on the day of the week, and the model has no dates."
                raise InputError(Fault(problem, "Give `time.start`.", window.place_of("days")))
            dates = times.tz_localize(None).to_numpy().astype("datetime64[D]")
            days = np.where(np.isin(dates, np.array(list(holidays), dtype=dates.dtype)), HOLIDAY, times.day_of_week)
            named_dates = np.array([day for day in window.days if isinstance(day, dt.date)], dtype=dates.dtype)
            match &= np.isin(days, [day for day in window.days if isinstance(day, int)]) | np.isin(dates, named_dates)
        return match

    def _match_periods(self, window: Window) -> Bools:
        match = []
        for period in self.time.periods:
            for window_key, period_key in (("months", "month"), ("days", "day")):
                if getattr(window, window_key) and getattr(period, period_key) is None:
                    problem = f"This depends on the {period_key}, which a period does not state."
                    cure = f"Give each of `time.periods` a `{period_key}`."
                    raise InputError(Fault(problem, cure, window.place_of(window_key)))
            days = _DAYS_OF[period.day or "weekday"]
            if window.days and days & window.days and not days <= window.days:
                problem = f"This covers only some of the days that a `{period.day}` period stands for."
                raise InputError(Fault(problem, "Use `weekdays` or `weekends`.", window.place_of("days")))
            in_months = not window.months or period.month in window.months
            match.append(in_months and (not window.days or days <= window.days))
        return np.array(match)


def _match_hours(window: Window, minutes: Ints) -> Bools:
    match = np.full(len(minutes), window.hours is None)
    for begin, end in window.hours or ():
        after, before = minutes >= begin, minutes < end
        match |= after & before if begin < end else after | before
    return match

"""Where each step lies in the week and the year, for price bands and billing periods."""

import calendar as civil
import datetime as dt
import math
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd
from scipy import sparse

from trigen.errors import Fault, InputError
from trigen.plant.arrays import Bools, Ints
from trigen.plant.horizon import share_of_year
from trigen.plant.model import Billing
from trigen.scenario.dates import HOLIDAY, MINUTES_PER_DAY, WEEKDAYS, Window
from trigen.scenario.time import PeriodSpec
from trigen.series.calendar import Calendar

_DAYS_OF = {"weekday": WEEKDAYS, "weekend": frozenset({civil.SATURDAY, civil.SUNDAY})}


class Clock:
    """Steps follow the calendar, unless there are hand-made periods: each of those begins at 00:00."""

    def __init__(self, calendar: Calendar, periods: Sequence[PeriodSpec], notes: list[str]) -> None:
        self.calendar, self.periods, self.notes = calendar, periods, notes
        self.period_steps = calendar.steps // max(len(periods), 1)

    def matches(self, windows: Sequence[Window], holidays: Collection[dt.date]) -> list[Bools]:
        """For each window, whether each slice of each step lies in it.

        Steps are sliced so finely that no window begins within a slice. So a step can lie partly in a band.
        """
        step_s = round(self.calendar.step_hours * 3600)
        edges_s = [60 * edge for window in windows for span in window.hours or () for edge in span]
        first = self.calendar.start or pd.Timestamp(0)
        slice_s = math.gcd(step_s, 3600, 60 * first.minute, *edges_s)
        slices = step_s // slice_s
        if self.periods:
            minutes = np.arange(self.period_steps * slices) * slice_s // 60 % MINUTES_PER_DAY
            minutes = np.tile(minutes, len(self.periods))
            dated = [np.repeat(self._match_periods(window), self.period_steps * slices) for window in windows]
        else:
            times = Calendar(self.calendar.steps * slices, slice_s / 3600, self.calendar.start).local_times()
            minutes = np.asarray(times.hour * 60 + times.minute)
            dated = [self._match_dates(window, times, holidays) for window in windows]
        return [
            (on_day & _match_hours(window, minutes)).reshape(-1, slices)
            for window, on_day in zip(windows, dated, strict=True)
        ]

    def _match_dates(self, window: Window, times: pd.DatetimeIndex, holidays: Collection[dt.date]) -> Bools:
        match = np.ones(len(times), dtype=bool)
        if window.months:
            self._note_undated()
            match &= np.isin(times.month, list(window.months))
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
        for period in self.periods:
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

    def billing(self, per: str) -> Billing:
        """Calendar months, or years counted from the first step."""
        if self.periods:
            return self._billing_of_periods(per)
        times = self.calendar.local_times()
        if per == "month":
            self._note_undated()
            months, group = np.unique(times.year * 12 + times.month - 1, return_inverse=True)
            year = "" if self.calendar.start is None and len(months) <= 12 else " {}"
            labels = [civil.month_abbr[month % 12 + 1] + year.format(month // 12) for month in months]
        else:
            anniversaries = [times[0] + pd.DateOffset(years=n + 1) for n in range(times[-1].year - times[0].year)]
            group = np.zeros(len(times), dtype=np.intp)
            if share_of_year(len(times) * self.calendar.step_hours) > 1:
                group = sum((times >= anniversary for anniversary in anniversaries), group)
            labels = [f"year {number + 1}" for number in range(group[-1] + 1)]
        return Billing(tuple(labels), _occurrences(group, np.ones(len(group))))

    def _billing_of_periods(self, per: str) -> Billing:
        weights = np.repeat([period.weight for period in self.periods], self.period_steps)
        months = [period.month for period in self.periods if period.weight]
        if per == "month" and all(months):
            listed = sorted({month for month in months if month})
            group = np.repeat(
                [listed.index(p.month) if p.month in listed else 0 for p in self.periods], self.period_steps
            )
            return Billing(tuple(civil.month_abbr[month] for month in listed), _occurrences(group, weights))
        if per == "month" and any(months):
            place = next(period for period in self.periods if period.weight and not period.month).place_of()
            raise InputError(Fault("A monthly charge needs this period's month.", "Give it a `month`.", place))
        years = share_of_year(float(weights.sum()) * self.calendar.step_hours)
        count = max(1, round(years * (12 if per == "month" else 1)))
        if count > 1:
            self.notes.append(f"The periods have no dates, so each is spread evenly over {count} billing {per}s.")
        labels = tuple(f"{per} {number + 1}" for number in range(count))
        return Billing(labels, sparse.csr_array(np.tile(weights / count, (count, 1))))

    def _note_undated(self) -> None:
        if self.calendar.start is None:
            self.notes.append("The model has no `time.start`, so its months count from 1 January.")


def _match_hours(window: Window, minutes: Ints) -> Bools:
    match = np.full(len(minutes), window.hours is None)
    for begin, end in window.hours or ():
        after, before = minutes >= begin, minutes < end
        match |= after & before if begin < end else after | before
    return match


def _occurrences(group: Ints, weights: np.ndarray) -> sparse.csr_array:
    matrix = sparse.csr_array((weights, (group, np.arange(len(group)))))
    matrix.eliminate_zeros()
    return matrix

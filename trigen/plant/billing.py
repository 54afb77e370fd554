"""The months or years in which tiers and demand charges are billed, and how often each step falls in each."""

import calendar as civil
import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from trigen.errors import Fault, InputError
from trigen.plant.arrays import Floats, Ints
from trigen.plant.clock import Clock
from trigen.plant.horizon import HOURS_PER_MONTH, share_of_year
from trigen.plant.model import Billing


@dataclass(frozen=True, eq=False)
class RealBilling(Billing):
    """Billing periods on the real steps, before any typical days."""

    months: Ints | None = None  # from 1 to 12, if each billing period is a known month


def billing_periods(clock: Clock, per: str) -> RealBilling:
    """Calendar months, or years counted from the first step."""
    if not clock.time.periods:
        return _calendar_months(clock) if per == "month" else _years(clock)
    weights = np.repeat([period.weight for period in clock.time.periods], clock.period_steps)
    if per == "month" and (undated := clock.time.period_without_month):
        raise InputError(Fault("A monthly charge needs this period's month.", "Give it a `month`.", undated.place_of()))
    if per == "month" and clock.time.has_months:
        return _named_months(clock, weights)
    years = share_of_year(float(weights.sum()) * clock.calendar.step_hours)
    count = max(1, round(years * (12 if per == "month" else 1)))
    if count > 1:
        clock.notes.append(f"The periods have no dates, so each is spread evenly over {count} billing {per}s.")
    labels = tuple(f"{per} {number + 1}" for number in range(count))
    return RealBilling(labels, sparse.csr_array(np.tile(weights / count, (count, 1))))


def _slices(clock: Clock) -> int:
    """A step of up to a day is billed where it begins. A longer one is split between billing periods."""
    return clock.months_per_step or math.ceil(clock.calendar.step_hours / 24)


def _occurrences(period_of_slice: Ints, slices: int) -> sparse.csr_array:
    steps = np.arange(len(period_of_slice)) // slices
    return sparse.csr_array((np.full(len(steps), 1 / slices), (period_of_slice, steps)))


def _calendar_months(clock: Clock) -> RealBilling:
    slices = _slices(clock)
    months, period_of_slice = np.unique(clock.months(slices), return_inverse=True)
    year = "" if clock.calendar.start is None and len(months) <= 12 else " {}"
    labels = tuple(civil.month_abbr[month % 12 + 1] + year.format(month // 12) for month in months)
    return RealBilling(labels, _occurrences(period_of_slice, slices), months % 12 + 1)


def _years(clock: Clock) -> RealBilling:
    slices = _slices(clock)
    times = clock.times(slices)
    years = np.zeros(len(times), dtype=np.intp)
    if clock.months_per_step:
        years = np.arange(len(times)) // 12
    elif share_of_year(clock.calendar.steps * clock.calendar.step_hours) > 1:
        anniversaries = (times[0] + pd.DateOffset(years=n + 1) for n in range(times[-1].year - times[0].year))
        years = sum((times >= anniversary for anniversary in anniversaries), years)
    return RealBilling(tuple(f"year {number + 1}" for number in range(years[-1] + 1)), _occurrences(years, slices))


def _named_months(clock: Clock, weights: Floats) -> RealBilling:
    """Periods that outweigh their month, as a season does, are spread over several billing months like it."""
    periods = clock.time.periods
    months = np.array(sorted({period.month or 0 for period in periods if period.weight}))
    in_month = weights * (months[:, None] == np.repeat([period.month or 0 for period in periods], clock.period_steps))
    lengths = in_month.sum(axis=1) * clock.calendar.step_hours / HOURS_PER_MONTH
    counts = _whole_months(lengths)
    names = [civil.month_abbr[month] for month in months]
    if counts.sum() > 12 * math.ceil(lengths.sum() / 12 - 0.05) and counts.max() > 1:
        shortest = next(period for period in periods if period.weight and period.month == months[lengths.argmin()])
        problem = f"With this month, the periods' {lengths.sum():.3g} months make {counts.sum()} billing months."
        cure = "Give it the `month` of the season that it belongs to, or give every month its own periods."
        raise InputError(Fault(problem, cure, shortest.place_of("month")))
    if spread := [f"{count} for {name}" for name, count in zip(names, counts, strict=True) if count > 1]:
        clock.notes.append(f"Periods that outweigh their month are billed as several like it: {', '.join(spread)}.")
    labels = tuple(
        name if count == 1 else f"{name} ({number + 1} of {count})"
        for name, count in zip(names, counts, strict=True)
        for number in range(count)
    )
    occurrences = np.repeat(in_month / counts[:, None], counts, axis=0)
    return RealBilling(labels, sparse.csr_array(occurrences), np.repeat(months, counts))


def _whole_months(lengths: Floats) -> Ints:
    """At least one each, and rounded so that the total is kept. A winter of 89 days is three months too."""
    counts = np.maximum(np.floor(lengths + 0.1), 1).astype(np.intp)
    counts[np.argsort(counts - lengths, kind="stable")[: max(round(lengths.sum()) - counts.sum(), 0)]] += 1
    return counts

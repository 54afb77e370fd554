"""Which real steps a plant is built on: all of them, or typical days."""

import calendar as civil
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from trigen.errors import Fault, InputError
from trigen.plant.arrays import Floats
from trigen.plant.horizon import Horizon, Period
from trigen.plant.model import Node, ReducedSeries
from trigen.plant.timeline import Timeline
from trigen.series.typical_days import TypicalDays, choose_typical_days, reduction_errors


@dataclass
class Sampling:
    """Every series passes through here. With no `days` it is kept whole and remembered, to choose them by."""

    horizon: Horizon
    days: TypicalDays | None = None
    seen: dict[bytes, Floats] = field(default_factory=dict)
    reduced: dict[bytes, ReducedSeries] = field(default_factory=dict)

    def take(self, values: Floats, label: str, *, rescale: bool = True, cap: float | None = None) -> Floats:
        """A series that the optimiser sees."""
        varies = bool(np.ptp(values))
        if self.days is None:
            if varies:
                self.seen[values.tobytes()] = values
            return values
        taken, factor = self.days.reduce(values, rescale=rescale and varies, cap=cap)
        if varies:
            errors = reduction_errors(values, taken, self.days)
            self.reduced.setdefault(values.tobytes(), ReducedSeries(label, factor, errors))
        return taken

    def follow(self, values: Floats, *, rescale: bool = False) -> Floats:
        """A series for reports alone, which must not sway the choice of days."""
        return values if self.days is None else self.days.reduce(values, rescale=rescale and bool(np.ptp(values)))[0]

    def fold(self, by_real_step: sparse.csr_array) -> sparse.csr_array:
        """Add up the columns of the real steps that each typical step stands for."""
        if self.days is None:
            return by_real_step
        per_day, real = self.horizon.period_steps, np.arange(by_real_step.shape[1])
        typical = self.days.period_of_day[real // per_day] * per_day + real % per_day
        stands_for = sparse.csr_array((np.ones(len(real)), (real, typical)), shape=(len(real), self.horizon.steps))
        return by_real_step @ stands_for


def on_typical_days(timeline: Timeline, whole: Sampling, demands: dict[Node, Floats]) -> Sampling:
    """Choose typical days from what a plant built on all steps has seen."""
    calendar, count = timeline.calendar, timeline.time.typical_days or 1
    per_day = round(24 / calendar.step_hours)
    if abs(per_day * calendar.step_hours - 24) > 1e-9 or calendar.steps % per_day:
        problem = f"{calendar.steps} steps of {calendar.step_hours:g} h are not a number of whole days."
        raise InputError(Fault(problem, "Cover whole days, or drop this key.", timeline.time.place_of("typical_days")))
    totals: dict[str, Floats] = {}
    for node, demand in demands.items():
        totals[node.carrier] = totals.get(node.carrier, 0.0) + demand
    peaks = {carrier: total for carrier, total in totals.items() if np.ptp(total) > 0}
    series = list(whole.seen.values()) or [np.zeros(calendar.steps)]
    days = choose_typical_days(series, peaks, count=count, steps_per_day=per_day)

    times = calendar.local_times()[(days.days[:, None] * per_day + np.arange(per_day)).ravel()]
    remarks = [""] * (len(days.days) - len(days.peak_of)) + [f" (peak of {name})" for name in days.peak_of]
    periods = tuple(
        Period(f"{noon.day} {civil.month_abbr[noon.month]}{remark}", float(weight))
        for noon, remark, weight in zip(times[per_day // 2 :: per_day], remarks, days.weights, strict=True)
    )
    dated = None if calendar.start is None else times
    return Sampling(Horizon(periods, per_day, calendar.step_hours, days.period_of_day, dated), days)

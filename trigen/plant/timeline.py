"""Every series of a scenario as an array on the model's steps."""

import datetime as dt
import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from trigen.errors import Fault, InputError, Place
from trigen.plant.arrays import Floats, Ints
from trigen.plant.clock import Clock
from trigen.plant.horizon import HOURS_PER_YEAR, Horizon, Period
from trigen.plant.modelled import Site
from trigen.scenario.fields import Spec
from trigen.scenario.load import Scenario
from trigen.scenario.models import CopModel, DemandModel
from trigen.scenario.series import Bands, FileSpec, Series, Source
from trigen.scenario.time import Time
from trigen.series.align import fit
from trigen.series.calendar import MAX_STEPS, Calendar
from trigen.series.periods import period_begins, steps_covered
from trigen.series.reader import Column, SeriesFile, SeriesReader
from trigen.series.span import choose_calendar


class Timeline:
    """Reads the data files, settles the calendar, and turns each series into an array that covers it."""

    def __init__(self, scenario: Scenario) -> None:
        self.time, self.currency = scenario.spec.time, scenario.spec.currency
        self.notes: list[str] = []
        self._step_seconds = round(self.time.step_hours * 3600)
        self.files: list[Path] = []
        self._reader = SeriesReader()
        sources = [source for series in _find_series(scenario) for source in series.sources]
        columns = self._read_all([source for source in sources if isinstance(source, FileSpec)])
        lengths = [len(source) for source in sources if isinstance(source, tuple)]
        is_modelled = scenario.spec.weather or any(isinstance(source, DemandModel) for source in sources)
        self.calendar = self._choose_calendar(columns, lengths, default_to_year=bool(is_modelled))
        self.horizon = _horizon(self.time, self.calendar)
        self.clock = Clock(self.calendar, self.time, self._begins_s(columns), self.notes)
        self.site = Site(scenario.spec.weather, self.calendar, self._reader)

    def _read(self, spec: FileSpec) -> Column:
        keys = spec.model_dump(exclude={"file", "scale", "annual_kwh"})
        return self._reader.read(SeriesFile(Path(spec.file), **keys))

    def _read_all(self, specs: list[FileSpec]) -> list[Column]:
        columns, faults = [], list[Fault]()
        for spec in specs:
            try:
                columns.append(column := self._read(spec))
                # Stamps are read on demand. Asking now lists their faults with the key that names the file.
                _ = steps_covered(column, self._step_seconds) if self.time.periods else column.time_axis
            except InputError as error:
                faults += named_by(error, spec.place_of())
        if faults:
            raise InputError(*faults)
        self.files += dict.fromkeys(Path(spec.file) for spec in specs)
        return columns

    def _choose_calendar(self, columns: list[Column], lengths: list[int], *, default_to_year: bool) -> Calendar:
        time = self.time
        if time.periods:
            covered = [steps_covered(column, self._step_seconds) for column in columns]
            longest = max([*lengths, *covered], default=len(time.periods))
            if time.steps is None and longest % len(time.periods):
                problem = f"The longest series, of {longest} steps, does not divide into {len(time.periods)} periods."
                raise InputError(Fault(problem, "Give `time.steps`.", time.place_of("periods")))
            steps = (time.steps or longest // len(time.periods)) * len(time.periods)
            if steps > MAX_STEPS:
                raise InputError(Fault(f"The periods have over {MAX_STEPS:,} steps.", "Use fewer.", time.place_of()))
            return Calendar(steps, time.step_hours)
        start = None if time.start is None else pd.Timestamp(time.start)
        if time.typical_days:
            lengths = [length for length in lengths if length * time.step_hours != 24]
        total = time.steps
        if total is None and not columns and not lengths and (default_to_year or time.typical_days):
            total = _steps_in_year(start, time.step_hours)
        try:
            calendar, notes = choose_calendar(
                start=start,
                timezone=time.timezone,
                steps=total,
                step_hours=time.step_hours,
                columns=columns,
                list_lengths=lengths,
            )
        except InputError as error:
            raise InputError(*(_at_time_key(fault, time) for fault in error.faults)) from None
        self.notes += notes
        return calendar

    def _begins_s(self, columns: list[Column]) -> Ints:
        if not self.time.periods:
            return np.array([self.calendar.first_time_of_day])
        return period_begins(columns, self.calendar, self.horizon.period_steps, self.notes)

    def values(
        self,
        series: Series,
        *,
        count: int = 1,
        label: str = "",
        cooling: bool = False,
        holidays: Collection[dt.date] = (),
    ) -> Floats:
        """The series on every step. A demand is multiplied by `count`; `cooling` tells a COP model its use."""
        total = np.zeros(self.calendar.steps)
        for source in series.sources:
            try:
                if isinstance(source, DemandModel | CopModel):
                    self.require_real_time(source)
                if isinstance(source, DemandModel):
                    total += self.site.demand_kw(source, count=count, label=label)
                elif isinstance(source, CopModel):
                    total += self.site.cop(source, cooling=cooling)
                else:
                    total += count * self._written_values(source, series, holidays)
            except InputError as error:
                raise InputError(*named_by(error, series.place)) from None
        return total

    def require_real_time(self, model: Spec) -> None:
        if self.time.periods:
            cure = "Use `typical_days` instead of `periods`, or give the series itself."
            raise InputError(Fault("A model cannot be placed on hand-made periods.", cure, model.place_of()))

    def _written_values(self, source: Source, series: Series, holidays: Collection[dt.date]) -> Floats | float:
        if isinstance(source, Bands):
            shares = self.band_shares(source, holidays)
            return sum((band.price * share for band, share in zip(source.bands, shares, strict=True)), 0.0)
        if isinstance(source, FileSpec):
            return self._file_values(source, series)
        if not isinstance(source, tuple):
            assert isinstance(source, float)
            return source
        steps, period_steps = self.calendar.steps, self.horizon.period_steps
        if self.time.typical_days:
            period_steps = round(24 / self.calendar.step_hours)
        if len(source) not in (steps, period_steps):
            wanted = f"{steps}" if steps == period_steps else f"{steps}, or {period_steps} to repeat in each period"
            cure = f"Give {wanted}; or one number, with no brackets, for all steps."
            raise InputError(Fault(f"The list has {len(source)} values for {steps} steps.", cure))
        return np.resize(np.array(source), steps)

    def band_shares(self, bands: Bands, holidays: Collection[dt.date]) -> list[Floats]:
        """The share of each step that each band prices."""
        matches = self.clock.matches(bands.bands, {*holidays, *bands.holidays})
        unpriced, shares = np.ones_like(matches[0]), []
        for match in matches:
            shares.append((match & unpriced).mean(axis=1))
            unpriced &= ~match
        if unpriced.any():
            step = int(unpriced.any(axis=1).argmax())
            when = "" if self.horizon.times is None else f" ({self.horizon.times[step]:%a %Y-%m-%d %H:%M})"
            cure = "End the list with a band that has only a price."
            raise InputError(Fault(f"No band gives a price for step {step + 1}{when}.", cure, bands.place_of()))
        return shares

    def _file_values(self, spec: FileSpec, series: Series) -> Floats:
        period_steps = self.horizon.period_steps if self.time.periods else None
        column, dimension = self._read(spec), series.rule.dimension
        fitted = fit(column, self.calendar, dimension, currency=self.currency, period_steps=period_steps)
        self.notes += fitted.notes
        values = fitted.values
        if spec.annual_kwh is not None:
            values = values * spec.annual_kwh / self._yearly_total(spec, series, values)
        values = values * spec.scale
        for step in (int(values.argmin()), int(values.argmax())):
            if objection := series.rule.objection(float(values[step])):
                problem = f"{objection[0]} It comes from {Path(spec.file).name}, for step {step + 1}."
                raise InputError(Fault(problem, "Mend the file, or give its `unit` or a `scale`."))
        return values

    def _yearly_total(self, spec: FileSpec, series: Series, values: Floats) -> float:
        """Of the file's whole year if it has one, so that a winter week is not taken for an average one."""
        total = self.horizon.total(values) / self.horizon.year_share
        if self.horizon.year_share < 1 and not self.time.periods:
            step_hours = self.calendar.step_hours
            year = replace(self.calendar, steps=_steps_in_year(self.calendar.start, step_hours))
            try:
                total = float(fit(self._read(spec), year, series.rule.dimension).values.sum()) * step_hours
            except InputError:
                self.notes.append(f"{Path(spec.file).name} is not a whole year, so `annual_kwh` is met pro rata.")
        if total <= 0:
            raise InputError(Fault("The values do not add up to more than 0.", "Leave out `annual_kwh`."))
        return total


def named_by(error: InputError, place: Place) -> list[Fault]:
    """The faults, each also with the scenario key that led to it."""

    def named(fault: Fault) -> Fault:
        if fault.place == Place():
            return replace(fault, place=place)
        if place == Place() or fault.place.file == place.file:
            return fault
        return replace(fault, cure=f"{fault.cure} (Named at {place}.)")

    return [named(fault) for fault in error.faults]


def _at_time_key(fault: Fault, time: Time) -> Fault:
    """The calendar knows the key of a fault, such as `time.start`, but not its file and line."""
    if fault.place.file or not fault.place.key:
        return fault
    return replace(fault, place=replace(time.place_of(fault.place.key.removeprefix("time.")), key=fault.place.key))


def _find_series(scenario: Scenario) -> Iterator[Series]:
    def search(value: Any) -> Iterator[Series]:
        if isinstance(value, Series):
            yield value
        elif isinstance(value, Spec | dict | tuple):
            items = value if isinstance(value, tuple) else dict(value).values()
            for item in items:
                yield from search(item)

    spec = scenario.spec
    equipment = tuple(placed.spec for placed in scenario.equipment)
    return search((spec.buildings, spec.tariffs, equipment, scenario.pipes, spec.reference))


def _steps_in_year(start: pd.Timestamp | None, step_hours: float) -> int:
    hours = HOURS_PER_YEAR if start is None else (start + pd.DateOffset(years=1) - start) / pd.Timedelta(hours=1)
    return math.ceil(hours / step_hours - 1e-9)


def _horizon(time: Time, calendar: Calendar) -> Horizon:
    if not time.periods:
        times = None if calendar.start is None else calendar.local_times()
        return Horizon((Period("1", 1.0),), calendar.steps, calendar.step_hours, times=times)
    periods = tuple(Period(spec.name or str(number), spec.weight) for number, spec in enumerate(time.periods, 1))
    weights = np.array([period.weight for period in periods])
    countable = np.array_equal(weights, weights.round()) and weights.sum() <= MAX_STEPS
    order = np.arange(len(periods))
    # Over several years a month comes more than once, so only the list can give the order.
    if time.has_months and weights.mean() * calendar.steps * calendar.step_hours < 1.5 * HOURS_PER_YEAR:
        order = np.argsort([spec.month or 0 for spec in time.periods], kind="stable")
    sequence = np.repeat(order, weights[order].astype(np.intp)) if countable else None
    return Horizon(periods, calendar.steps // len(periods), calendar.step_hours, sequence)

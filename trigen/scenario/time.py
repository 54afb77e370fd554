"""Keys of the steps and the calendar."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from trigen.scenario.dates import Dates, Moment, Month, Zone
from trigen.scenario.fields import (
    ANY_CASE,
    Hours,
    Name,
    NonNegative,
    Spec,
    key,
    refuse,
    refuse_key,
)
from trigen.series.calendar import MAX_STEPS


class PeriodSpec(Spec):
    """A typical period made by hand."""

    name: Name | None = key("Its name in the results; its number if absent.", default=None)
    weight: NonNegative = key("How often it occurs. 0 sizes the plant and costs nothing.", default=1.0, le=1e6)
    month: Month | None = key("Places it for tariffs and seasonal stores.", default=None)
    day: Annotated[Literal["weekday", "weekend"], ANY_CASE] | None = key("Places it for tariffs.", default=None)


class Time(Spec):
    """The steps of the model."""

    steps: int | None = key("Steps in one period. Taken from the series if absent.", default=None, ge=1, le=MAX_STEPS)
    step_hours: Hours = key("The length of a step.", "h", default=1.0, ge=1 / 3600, le=8784)
    periods: tuple[PeriodSpec, ...] = key("Typical periods, which stand end to end in each series.", default=())
    start: Moment | None = key(
        "When step 1 begins, in local time. Taken from stamped files if absent. Not with `periods`.", default=None
    )
    timezone: Zone | None = key("The local time, such as Europe/Madrid.", default=None)
    holidays: Dates = key("Dates that tariffs treat as holidays.", default=())
    typical_days: int | None = key("Reduce the model to this many days, plus peak days.", default=None, ge=1, le=366)

    @property
    def has_months(self) -> bool:
        """Whether there are periods, and all that have a weight name their month."""
        return bool(self.periods) and all(period.month for period in self.periods if period.weight)

    @property
    def period_without_month(self) -> PeriodSpec | None:
        """The first period with a weight that names no month, although others do."""
        weighted = [period for period in self.periods if period.weight]
        undated = [period for period in weighted if not period.month]
        return undated[0] if 0 < len(undated) < len(weighted) else None

    @model_validator(mode="after")
    def _periods_make_sense(self) -> Self:
        if self.periods and self.typical_days:
            raise refuse("`periods` and `typical_days` both reduce the year.", "Keep one of them.")
        if self.periods and not any(period.weight for period in self.periods):
            raise refuse("Every period has weight 0, so nothing would cost anything.", "Give one a weight.")
        if self.periods and self.start:
            cure = "Remove `start`, and place each period with `month` and `day`; or use `typical_days`."
            raise refuse_key("start", refuse("Hand-made `periods` have no dates.", cure))
        return self

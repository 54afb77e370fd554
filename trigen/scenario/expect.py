"""Keys of the checks on a result."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from trigen.scenario.fields import (
    ANY_CASE,
    NonNegative,
    Number,
    Spec,
    key,
    refuse,
)


class Expectation(Spec):
    """A range for one figure of the summary. A plain number stands for `value`."""

    value: Number | None = key("The figure must be within `tolerance` of this.", "the figure's", default=None)
    tolerance: NonNegative | None = key("0.1 % of `value` if absent.", "the figure's", default=None)
    min: Number | None = key("The figure must be at least this.", "the figure's", default=None)
    max: Number | None = key("The figure must be at most this.", "the figure's", default=None)

    @model_validator(mode="after")
    def _can_fail(self) -> Self:
        if self.value is None and self.min is None and self.max is None:
            raise refuse("This checks nothing.", "Give `value`, `min` or `max`.")
        return self


Figure = Annotated[Literal["objective", "operating_cost", "investment", "co2_kg", "gap"], ANY_CASE]

"""Keys of the checks on a result."""

from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import AfterValidator, model_validator

from trigen.scenario.fields import Name, NonNegative, Number, Spec, key, refuse
from trigen.scenario.figures import objection_to_figure


class Expectation(Spec):
    """A range for one [figure](studies.md#figures). A plain number stands for `value`."""

    value: Number | None = key("The figure must be within `tolerance` of this.", "the figure's", default=None)
    tolerance: NonNegative | None = key("0.1 % of `value` if absent.", "the figure's", default=None)
    min: Number | None = key("The figure must be at least this.", "the figure's", default=None)
    max: Number | None = key("The figure must be at most this.", "the figure's", default=None)

    @model_validator(mode="after")
    def _can_fail(self) -> Self:
        if self.value is None and self.min is None and self.max is None:
            raise refuse("This checks nothing.", "Give `value`, `min` or `max`.")
        if self.value is None and self.tolerance is not None:
            raise refuse("`tolerance` only goes with `value`.", "Give `value`, or widen `min` and `max`.")
        return self

    def conditions(self, actual: float) -> Iterator[tuple[bool, str]]:
        """Each condition in words, after whether it is met. NaN meets none."""
        if self.value is not None:
            tolerance = 1e-3 * abs(self.value) + 1e-9 if self.tolerance is None else self.tolerance
            yield abs(actual - self.value) <= tolerance, f"within {tolerance:.3g} of {self.value:.10g}"
        if self.min is not None:
            yield actual >= self.min, f"at least {self.min:.10g}"
        if self.max is not None:
            yield actual <= self.max, f"at most {self.max:.10g}"


def _is_a_figure(name: str) -> str:
    if objection := objection_to_figure(name):
        raise refuse(*objection)
    return name


Figure = Annotated[Name, AfterValidator(_is_a_figure)]

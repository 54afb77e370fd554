"""An array of linear expressions, one for each step, so that constraints read like their equations."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from trigen.plant.arrays import Floats, Ints

Numbers = Floats | float


def _times(values: Numbers, factor: Numbers) -> Numbers:
    """A product in which an unlimited capacity times an availability of 0 is 0."""
    with np.errstate(invalid="ignore"):
        return np.where(np.equal(factor, 0), 0.0, np.multiply(values, factor))


@dataclass(frozen=True, eq=False)
class Linear:
    """The sum of coefficient x column over `terms`, plus a constant. Arrays of length 1 broadcast."""

    terms: tuple[tuple[Ints, Numbers], ...] = ()
    constant: Numbers = 0.0

    __array_ufunc__ = None  # makes `array * linear` call __rmul__

    @classmethod
    def of(cls, columns: Ints) -> "Linear":
        return cls(((columns, 1.0),))

    @property
    def columns(self) -> Ints:
        """The columns of an expression that is a plain variable."""
        ((columns, _),) = self.terms
        return columns

    def __add__(self, other: "Linear | Numbers") -> "Linear":
        if not isinstance(other, Linear):
            return Linear(self.terms, self.constant + other)
        return Linear(self.terms + other.terms, self.constant + other.constant)

    def __mul__(self, factor: Numbers) -> "Linear":
        terms = tuple((columns, coefficients * factor) for columns, coefficients in self.terms)
        return Linear(terms, _times(self.constant, factor))

    __rmul__ = __mul__

    def __neg__(self) -> "Linear":
        return self * -1.0

    def __sub__(self, other: "Linear | Numbers") -> "Linear":
        return self + -other

    def __truediv__(self, divisor: Numbers) -> "Linear":
        return self * (1 / divisor)

    def __getitem__(self, positions: Ints) -> "Linear":
        def pick(values: Any) -> Any:
            return values[positions] if np.size(values) > 1 else np.broadcast_to(values, len(positions))

        terms = tuple((pick(columns), pick(coefficients)) for columns, coefficients in self.terms)
        return Linear(terms, pick(self.constant))

    def __len__(self) -> int:
        parts = [self.constant, *(part for term in self.terms for part in term)]
        return int(np.prod(np.broadcast_shapes(*map(np.shape, parts))))

    def __bool__(self) -> bool:
        return True

    def value(self, x: Floats) -> Floats:
        return sum(
            (x[columns] * coefficients for columns, coefficients in self.terms),
            np.zeros(len(self)) + self.constant,
        )


def total(expressions: Iterable[Linear]) -> Linear:
    return sum(expressions, Linear())

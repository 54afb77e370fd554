"""A simplex basis as arrays, so that one can be put together from the bases of a problem's parts."""

from typing import Any, NamedTuple

import highspy
import numpy as np

from trigen.plant.arrays import Floats, Ints

AT_LOWER, BASIC, AT_UPPER = range(3)


class Basis(NamedTuple):
    """The state of each column and row."""

    columns: Ints
    rows: Ints

    @classmethod
    def idle(cls, rows: int, columns: int) -> "Basis":
        return cls(np.full(columns, AT_LOWER), np.full(rows, BASIC))

    @classmethod
    def held_by(cls, highs: Any, upper: Floats) -> "Basis":
        """`upper` holds the columns' bounds. Rows are equations or upper limits."""
        columns = np.where(np.array(highs.getSolution().col_value) >= upper, AT_UPPER, AT_LOWER)
        rows, basic = np.full(highs.getNumRow(), AT_UPPER), highs.getBasicVariables()[1]
        columns[basic[basic >= 0]] = rows[-1 - basic[basic < 0]] = BASIC
        return cls(columns, rows)

    def give_to(self, highs: Any) -> None:
        states, basis = highspy.HighsBasisStatus, highspy.HighsBasis()
        named = np.array([states.kLower, states.kBasic, states.kUpper], dtype=object)
        basis.col_status, basis.row_status = named[self.columns].tolist(), named[self.rows].tolist()
        basis.valid, basis.alien = True, False
        highs.setBasis(basis)

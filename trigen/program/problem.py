"""A plain optimisation problem: all that a solver sees."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from trigen.plant.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise cost . x with row_lower <= matrix x <= row_upper and lower <= x <= upper."""

    cost: Floats
    matrix: sparse.csc_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Bools

    def fixing(self, columns: Bools | Ints, values: Floats | float) -> "Problem":
        lower, upper, integer = self.lower.copy(), self.upper.copy(), self.integer.copy()
        lower[columns], upper[columns], integer[columns] = values, values, False
        return replace(self, lower=lower, upper=upper, integer=integer)

    def with_columns(self, entries: sparse.sparray, cost: Floats, upper: Floats, *, integer: bool = False) -> "Problem":
        """More columns, each at least 0."""
        count = len(cost)
        return replace(
            self,
            cost=np.append(self.cost, cost),
            matrix=sparse.hstack([self.matrix, entries], format="csc"),
            lower=np.append(self.lower, np.zeros(count)),
            upper=np.append(self.upper, upper),
            integer=np.append(self.integer, np.full(count, integer)),
        )

    def with_rows(self, entries: sparse.sparray, upper: Floats) -> "Problem":
        """More rows, each with an upper limit."""
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, entries], format="csc"),
            row_lower=np.append(self.row_lower, np.full(len(upper), -np.inf)),
            row_upper=np.append(self.row_upper, upper),
        )

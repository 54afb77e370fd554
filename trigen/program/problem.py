"""A plain optimisation problem: all that a solver sees."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from trigen.plant.arrays import Bools, Floats, Ints

NO_STEP = NO_PAIR = -1


@dataclass(frozen=True, eq=False)
class Layout:
    """Where a problem falls apart. It changes how fast a solver is, and never its optimum."""

    column_steps: Ints
    row_steps: Ints
    design: Bools  # columns that bound many steps: sizes, peaks and contracts
    balances: Bools  # rows
    pair_numbers: Ints  # the same for two columns that exclude each other, and else NO_PAIR

    def pairs(self) -> tuple[Ints, Ints]:
        order = np.argsort(self.pair_numbers, kind="stable")
        numbers = self.pair_numbers[order]
        firsts = np.flatnonzero((numbers[:-1] == numbers[1:]) & (numbers[:-1] != NO_PAIR))
        return order[firsts], order[firsts + 1]

    def part(self, rows: Ints, columns: Ints) -> "Layout":
        steps = self.column_steps[columns], self.row_steps[rows]
        return Layout(*steps, self.design[columns], self.balances[rows], self.pair_numbers[columns])

    def with_columns(self, steps: Ints) -> "Layout":
        return replace(
            self,
            column_steps=np.append(self.column_steps, steps),
            design=np.append(self.design, np.zeros(len(steps), bool)),
            pair_numbers=np.append(self.pair_numbers, np.full(len(steps), NO_PAIR)),
        )

    def with_rows(self, steps: Ints) -> "Layout":
        balances = np.append(self.balances, np.zeros(len(steps), bool))
        return replace(self, row_steps=np.append(self.row_steps, steps), balances=balances)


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
    layout: Layout | None = None
    start: Floats | None = None  # a good solution, or nearly one, which a solver may begin from

    def fixing(self, columns: Bools | Ints, values: Floats | float) -> "Problem":
        lower, upper, integer = self.lower.copy(), self.upper.copy(), self.integer.copy()
        lower[columns], upper[columns], integer[columns] = values, values, False
        return replace(self, lower=lower, upper=upper, integer=integer)

    def relaxed(self) -> "Problem":
        return replace(self, integer=np.zeros_like(self.integer))

    def room(self, x: Floats, columns: Ints) -> tuple[Floats, Floats]:
        """How far each of these columns could fall, and rise, if no other moved."""
        entries, activity = self.matrix[:, columns].tocoo(), self.matrix @ x
        above = np.maximum(self.row_upper - activity, 0)[entries.row] / np.abs(entries.data)
        below = np.maximum(activity - self.row_lower, 0)[entries.row] / np.abs(entries.data)
        down, up = (x - self.lower)[columns], (self.upper - x)[columns]
        np.minimum.at(down, entries.col, np.where(entries.data < 0, above, below))
        np.minimum.at(up, entries.col, np.where(entries.data < 0, below, above))
        return down, up

    def part(self, rows: Ints, columns: Ints) -> "Problem":
        """Some rows, which must be in order, and some columns. All other columns count as 0."""
        taken = self.matrix[:, columns]
        # Searching keeps the work in proportion to the part, where indexing would visit every row.
        places = np.searchsorted(rows, taken.indices)
        inside = np.append(rows, -1)[places] == taken.indices
        starts = np.append(0, np.cumsum(inside))[taken.indptr]
        matrix = sparse.csc_array((taken.data[inside], places[inside], starts), shape=(len(rows), len(columns)))
        return Problem(
            self.cost[columns],
            matrix,
            self.row_lower[rows],
            self.row_upper[rows],
            self.lower[columns],
            self.upper[columns],
            self.integer[columns],
            self.layout and self.layout.part(rows, columns),
        )

    def with_columns(
        self,
        entries: sparse.sparray,
        cost: Floats,
        upper: Floats,
        *,
        integer: bool = False,
        steps: Ints | int = NO_STEP,
    ) -> "Problem":
        """More columns, each at least 0."""
        count = len(cost)
        return replace(
            self,
            cost=np.append(self.cost, cost),
            matrix=sparse.hstack([self.matrix, entries], format="csc"),
            lower=np.append(self.lower, np.zeros(count)),
            upper=np.append(self.upper, upper),
            integer=np.append(self.integer, np.full(count, integer)),
            layout=self.layout and self.layout.with_columns(np.full(count, steps)),
            start=None,
        )

    def with_rows(self, entries: sparse.sparray, upper: Floats, *, steps: Ints | int = NO_STEP) -> "Problem":
        """More rows, each with an upper limit."""
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, entries], format="csc"),
            row_lower=np.append(self.row_lower, np.full(len(upper), -np.inf)),
            row_upper=np.append(self.row_upper, upper),
            layout=self.layout and self.layout.with_rows(np.full(len(upper), steps)),
        )

"""The operation of one block at any design, and the cuts that it gives."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from trigen.plant.arrays import Bools, Floats, Ints
from trigen.program.problem import Problem
from trigen.solve.backend import Answer, Budget
from trigen.solve.basis import AT_LOWER, AT_UPPER, BASIC, Basis
from trigen.solve.slices import basis_from_slices, can_slice, groups_of
from trigen.solve.staged.parts import NO_BLOCK, block_numbers
from trigen.solve.warm_lp import WarmLp

NO_SLACK = 1e-6


class GaveUp(Exception):
    """Time is up, or the stages cannot get on with this problem."""


@dataclass(frozen=True, eq=False)
class Cut:
    """A block costs `cost` at one design, and at least cost + slope . (change) at any other."""

    cost: float
    slope: Floats
    x: Floats
    reduced_costs: Floats


class Block:
    """The operation of one block. Its columns are the design, then its own, then slacks.

    The slacks, at a price, let it run with any design. They only relax the problem, so its bounds still hold.
    """

    def __init__(self, whole: Problem, design: Ints, rows: Ints, columns: Ints) -> None:
        self.rows, self.columns, self.own = rows, columns, slice(len(design), len(design) + len(columns))
        problem = whole.part(rows, np.append(design, columns))
        problem.cost[: len(design)], problem.integer[: len(design)] = 0.0, False
        self._ceilings = _Ceilings(problem, len(design))
        problem = problem.part(self._ceilings.other_rows, np.arange(len(problem.cost)))
        is_fixed = (problem.lower == problem.upper)[: len(design)].all()
        self.problem = problem if is_fixed else _with_slacks(problem, len(design))
        self._lp: WarmLp | None = None

    def price_slacks(self, price: float) -> None:
        self.problem.cost[self.own.stop :] = price
        if self._lp:
            self._lp.set_cost(self.problem.cost)

    def slack(self, x: Floats) -> float:
        return float(x[self.own.stop :].sum())

    def uses_slack(self, x: Floats | None) -> bool:
        return x is None or self.slack(x) > NO_SLACK

    def at(self, design: Floats) -> Problem:
        lower, upper = self.problem.lower.copy(), self.problem.upper.copy()
        lower[: len(design)] = upper[: len(design)] = design
        self._ceilings.apply(upper, design)
        return replace(self.problem, lower=lower, upper=upper)

    def solve(self, problem: Problem, budget: Budget) -> Answer:
        """The relaxation of `problem`, which differs from this block's in its bounds alone."""
        self._lp = self._lp or WarmLp(problem, basis_from_slices(problem) if can_slice(problem) else None)
        return self._lp.solve(problem.lower, problem.upper, budget)

    def cut(self, design: Floats, budget: Budget) -> Cut:
        problem = self.at(design)
        if (answer := self.solve(problem, budget)).x is None:
            raise GaveUp
        reduced_costs = problem.cost - problem.matrix.T @ answer.duals
        slope = reduced_costs[: len(design)] + self._ceilings.slope(reduced_costs, self.problem.upper, design)
        return Cut(answer.objective, slope, answer.x, reduced_costs)

    def enter_basis(self, whole: Basis, design: Floats, cut: Cut) -> None:
        """Put the basis of this cut, which must be the block's last, into that of the whole problem."""
        assert self._lp is not None
        (columns, rows), ceilings = self._lp.basis(), self._ceilings
        slacks = self.problem.matrix[:, self.own.stop :]
        rows[slacks.indices[columns[self.own.stop :] == BASIC]] = BASIC
        columns[(columns != BASIC) & (cut.reduced_costs >= 0)] = AT_LOWER
        # A column that presses on its ceiling is basic in the whole problem, where the ceiling is a row.
        presses = (columns[ceilings.columns] == AT_UPPER) & ceilings.bind(self.problem.upper, design)
        columns[ceilings.columns[presses]], whole.rows[self.rows[ceilings.rows[presses]]] = BASIC, AT_UPPER
        whole.columns[self.columns], whole.rows[self.rows[ceilings.other_rows]] = columns[self.own], rows


class _Ceilings:
    """Rows that say "this column is at most so much of the design". As bounds they cost a solver nothing."""

    def __init__(self, problem: Problem, designs: int) -> None:
        by_row = problem.matrix.tocsr()
        shares, own = -by_row[:, :designs], by_row[:, designs:]
        may_be_negative = abs(shares.minimum(0)).sum(axis=1) + abs(shares) @ (problem.lower[:designs] < 0) > 0
        holds_one = (np.diff(own.indptr) == 1) & np.isinf(problem.row_lower) & (problem.row_upper == 0)
        rows = np.flatnonzero(holds_one & ~may_be_negative)
        columns, factors = own.indices[own.indptr[rows]] + designs, own.data[own.indptr[rows]]
        usable = np.flatnonzero((factors > 0) & (problem.lower[columns] == 0))
        self.columns, first = np.unique(columns[usable], return_index=True)
        self.rows = rows[usable[first]]
        self.shares = sparse.diags_array(1 / factors[usable[first]]) @ shares[self.rows]
        self.other_rows = np.setdiff1d(np.arange(len(problem.row_upper)), self.rows, assume_unique=True)

    def apply(self, upper: Floats, design: Floats) -> None:
        upper[self.columns] = np.minimum(upper[self.columns], self.shares @ design)

    def bind(self, upper: Floats, design: Floats) -> Bools:
        """Which are no higher than their column's own bound."""
        return self.shares @ design <= upper[self.columns]

    def slope(self, reduced_costs: Floats, upper: Floats, design: Floats) -> Floats:
        return self.shares.T @ (np.minimum(reduced_costs[self.columns], 0) * self.bind(upper, design))


def _with_slacks(problem: Problem, designs: int) -> Problem:
    """A slack on each row that some design breaks while nothing runs, and on balances that a machine may flood."""
    assert problem.layout is not None
    largest = np.append(problem.upper[:designs], problem.lower[designs:])
    terms = problem.matrix.tocoo()
    most = terms.data * np.where(terms.data > 0, largest[terms.col], problem.lower[terms.col])
    highest = np.bincount(terms.row, most, minlength=len(problem.row_upper))
    short, over = problem.layout.balances & (problem.row_lower > 0), highest > problem.row_upper
    if problem.integer.any():
        short, over = problem.layout.balances, over | problem.layout.balances
    rows = np.append(np.flatnonzero(short), np.flatnonzero(over))
    signs, count = np.repeat([1.0, -1.0], [short.sum(), over.sum()]), len(rows)
    entries = sparse.csc_array((signs, rows, np.arange(count + 1)), shape=(len(problem.row_upper), count))
    return problem.with_columns(entries, np.zeros(count), np.full(count, np.inf), steps=problem.layout.row_steps[rows])


def split(problem: Problem) -> tuple[Ints, Ints, list[Block]]:
    """The design columns, the rows that hold nothing else, and the blocks."""
    row_blocks, column_blocks = block_numbers(problem)
    design = np.flatnonzero(column_blocks == NO_BLOCK)
    groups = (groups_of(numbers, column_blocks.max() + 1) for numbers in (row_blocks, column_blocks))
    blocks = [Block(problem, design, rows, columns) for rows, columns in zip(*groups, strict=True) if len(columns)]
    return design, np.flatnonzero(row_blocks == NO_BLOCK), blocks

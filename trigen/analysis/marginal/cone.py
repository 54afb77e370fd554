"""The directions in which a solution can move, as moves that can each be made any positive amount.

A column between its bounds gives two moves, one at a bound gives one. A binding inequality becomes an equality
with a slack move; any other is dropped. A *need* is a row with a sign: need 2 r asks for one more unit in row r,
and need 2 r + 1 for one less. An entry of a move meets one need and raises the opposite one.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from trigen.plant.arrays import Bools, Floats, Ints
from trigen.program.model import NEGLIGIBLE, Program
from trigen.program.problem import Problem

SLACK = -1


def at_bound(values: Floats, bounds: Floats) -> Bools:
    """Room that is no more than a solver's noise is none: a price that held for 1e-6 kWh would mislead."""
    return np.abs(values - bounds) <= 10 * NEGLIGIBLE + 1e-10 * np.abs(values)


def binding_rows(problem: Problem, x: Floats) -> Bools:
    """The inequalities with no room left. A solver's tolerance can leave one a little beyond its limit."""
    reached = np.minimum(problem.matrix @ x, problem.row_upper)
    return (problem.row_lower < problem.row_upper) & at_bound(reached, problem.row_upper)


def more_of(rows: Ints) -> Ints:
    return 2 * rows


def less_of(rows: Ints) -> Ints:
    return 2 * rows + 1


@dataclass(frozen=True, eq=False)
class Cone:
    """Rows keep their numbers from the Program; a dropped one has no entries."""

    matrix: sparse.csc_array  # rows by moves
    cost: Floats
    column: Ints  # that each move changes, or SLACK
    sign: Floats
    is_free: Bools  # the opposite move exists too
    partner: Ints  # the move that must not be made together with this one, or -1
    is_kept: Bools  # for each row

    @cached_property
    def move_of_entry(self) -> Ints:
        return np.repeat(np.arange(len(self.cost)), np.diff(self.matrix.indptr))

    @cached_property
    def need_met(self) -> Ints:
        """For each entry."""
        return 2 * self.matrix.indices.astype(np.intp) + (self.matrix.data < 0)

    @cached_property
    def moves_raising(self) -> sparse.csr_array:
        """Needs by moves."""
        shape = (2 * len(self.is_kept), len(self.cost))
        return sparse.csr_array((np.ones(self.matrix.nnz), (self.need_met ^ 1, self.move_of_entry)), shape=shape)

    def change_of_columns(self, amounts: Floats, count: int) -> Floats:
        """What these amounts of the moves do to each of the Program's columns."""
        real = self.column != SLACK
        return np.bincount(self.column[real], (amounts * self.sign)[real], minlength=count).astype(float)

    def trading(self, row: int, cost_of_more: float, cost_of_less: float) -> "Cone":
        """With two more moves, which bring a unit to a row and take one from it. A cost of NaN gives no move."""
        costs = np.array([cost_of_more, cost_of_less])
        signs, costs = np.array([1.0, -1.0])[~np.isnan(costs)], costs[~np.isnan(costs)]
        padding = (0, len(costs))
        entries = (signs, (np.full(len(costs), row), np.arange(len(costs))))
        added = sparse.csc_array(entries, shape=(len(self.is_kept), len(costs)))
        return replace(
            self,
            matrix=sparse.hstack([self.matrix, added], format="csc"),
            cost=np.append(self.cost, costs),
            column=np.pad(self.column, padding, constant_values=SLACK),
            sign=np.pad(self.sign, padding, constant_values=1.0),
            is_free=np.pad(self.is_free, padding, constant_values=abs(cost_of_more + cost_of_less) < 1e-12),
            partner=np.pad(self.partner, padding, constant_values=-1),
        )


def closed_partners(program: Program, x: Floats) -> Bools:
    """The columns that must stay at 0 because their partner runs."""
    pairs, closed = program.exclusions, np.zeros(len(x), dtype=bool)
    closed[pairs.first[x[pairs.second] > NEGLIGIBLE]] = True
    closed[pairs.second[x[pairs.first] > NEGLIGIBLE]] = True
    return closed


def build_cone(program: Program, x: Floats, *, may_rise: Bools | bool = True, may_fall: Bools | bool = True) -> Cone:
    problem, pairs = program.problem, program.exclusions
    rises = ~at_bound(x, problem.upper) & ~closed_partners(program, x) & may_rise
    falls = ~at_bound(x, problem.lower) & may_fall
    is_binding = binding_rows(problem, x)
    is_kept = (problem.row_lower == problem.row_upper) | is_binding

    columns = np.concatenate([np.flatnonzero(rises), np.flatnonzero(falls)])
    sign = np.repeat([1.0, -1.0], [rises.sum(), falls.sum()])
    moves = sparse.diags_array(is_kept.astype(float)) @ problem.matrix[:, columns] @ sparse.diags_array(sign)
    slacks = sparse.eye_array(len(is_kept), format="csc")[:, is_binding]
    matrix = sparse.hstack([moves, slacks], format="csc")
    matrix.eliminate_zeros()
    matrix.sort_indices()

    rising_move, partner = np.cumsum(rises) - 1, np.full(matrix.shape[1], -1)
    both_open = rises[pairs.first] & rises[pairs.second]
    first, second = rising_move[pairs.first[both_open]], rising_move[pairs.second[both_open]]
    partner[first], partner[second] = second, first
    padding = (0, int(is_binding.sum()))
    return Cone(
        matrix=matrix,
        cost=np.pad(problem.cost[columns] * sign, padding),
        column=np.pad(columns, padding, constant_values=SLACK),
        sign=np.pad(sign, padding, constant_values=1.0),
        is_free=np.pad((rises & falls)[columns], padding),
        partner=partner,
        is_kept=is_kept,
    )

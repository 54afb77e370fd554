"""An LP that stays in HiGHS, so that each solve begins where the last one ended."""

import numpy as np
from scipy import sparse

from trigen.plant.arrays import Floats
from trigen.program.problem import Problem
from trigen.solve.backend import Answer, Budget
from trigen.solve.basis import Basis
from trigen.solve.highs_model import WARM, load, solve_lp


class WarmLp:
    def __init__(self, problem: Problem, basis: Basis | None = None, **options: float) -> None:
        self._highs = load(problem.relaxed(), **WARM, **options)
        self._lower, self._upper = problem.lower, problem.upper
        if basis:
            basis.give_to(self._highs)

    def basis(self) -> Basis:
        return Basis.held_by(self._highs, self._upper)

    def solve(self, lower: Floats, upper: Floats, budget: Budget) -> Answer:
        """The optimum within these bounds on the columns."""
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper)).astype(np.int32)
        self._highs.changeColsBounds(len(changed), changed, lower[changed], upper[changed])
        self._lower, self._upper = lower.copy(), upper.copy()
        answer = solve_lp(self._highs, budget)
        if answer.x is None and not budget.is_spent:
            self._highs.clearSolver()  # an old basis can be too ill-conditioned to go on from
            answer = solve_lp(self._highs, budget)
        return answer

    def set_cost(self, cost: Floats) -> None:
        self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)

    def add_rows(self, entries: sparse.csr_array, upper: Floats) -> None:
        starts, columns = entries.indptr[:-1].astype(np.int32), entries.indices.astype(np.int32)
        self._highs.addRows(len(upper), np.full(len(upper), -np.inf), upper, entries.nnz, starts, columns, entries.data)

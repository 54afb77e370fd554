"""The design alone, with what the cuts so far say of each block's cost. Its optimum is a lower bound."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from trigen.plant.arrays import Floats
from trigen.program.problem import Problem
from trigen.solve.backend import Answer, Budget
from trigen.solve.highs_model import NO_HEURISTICS, load, solve_milp
from trigen.solve.staged.blocks import Cut
from trigen.solve.warm_lp import WarmLp

_NOISE = 1e-7


class Master:
    """Its columns are the design, then the cost of each block."""

    def __init__(self, design: Problem, blocks: int) -> None:
        self.design, self._count = design, len(design.cost)
        no_entries = sparse.csc_array((len(design.row_upper), blocks))
        self._uncut = replace(design, layout=None).with_columns(no_entries, np.ones(blocks), np.full(blocks, np.inf))
        self._uncut.lower[self._count :] = -np.inf
        self._cuts: list[tuple[sparse.csr_array, Floats]] = []
        self._lp = WarmLp(self._uncut)

    def add(self, design: Floats, cuts: list[Cut]) -> None:
        slopes = np.array([cut.slope for cut in cuts])
        slopes[np.abs(slopes) < _NOISE] = 0.0
        entries = sparse.hstack([sparse.csr_array(slopes), -sparse.eye_array(len(cuts))], format="csr")
        self._cuts.append((entries, slopes @ design - np.array([cut.cost for cut in cuts])))
        self._lp.add_rows(*self._cuts[-1])

    def relaxed_optimum(self, lower: Floats, upper: Floats, budget: Budget) -> Answer:
        return self._design_of(self._lp.solve(*self._bounds(lower, upper), budget))

    def whole_optimum(self, nodes: int, budget: Budget, near: Floats | None, changes: int) -> Answer:
        """The best design with whole units that a search of so many nodes finds, anywhere or `near` one."""
        problem = self._problem() if near is None else self._around(near, changes)
        # Strong branching and restarts are slow on these dense rows.
        options = NO_HEURISTICS | {"mip_max_nodes": nodes, "mip_pscost_minreliable": 0, "mip_allow_restart": False}
        answer = self._design_of(solve_milp(load(problem, **options), budget))
        if answer.x is None:
            return answer
        return replace(answer, x=np.where(self.design.integer, answer.x.round(), answer.x))

    def extremes(self, most_cost: float, budget: Budget) -> list[Floats | None]:
        """For each column, the designs that cost at most so much with the least of it, and with the most."""
        problem = self._problem()
        problem = problem.with_rows(sparse.csr_array(problem.cost[None, :]), np.array([most_cost]))
        lp, found = WarmLp(problem), []
        for column in range(self._count):
            for sign in (1.0, -1.0):
                lp.set_cost(sign * (np.arange(len(problem.cost)) == column))
                found.append(self._design_of(lp.solve(problem.lower, problem.upper, budget)).x)
        return found

    def _problem(self) -> Problem:
        entries, limits = zip(*self._cuts, strict=True)
        return self._uncut.with_rows(sparse.vstack(entries), np.concatenate(limits))

    def _around(self, near: Floats, changes: int) -> Problem:
        """Each count may move by one, and only so many may leave a bound."""
        design, whole = self.design, self.design.integer
        lower, upper = self._bounds(
            np.where(whole, np.maximum(design.lower, near - 1), design.lower),
            np.where(whole, np.minimum(design.upper, near + 1), design.upper),
        )
        away = np.zeros(len(lower))
        away[: self._count] = whole * ((near == design.lower).astype(float) - (near == design.upper))
        problem = replace(self._problem(), lower=lower, upper=upper)
        return problem.with_rows(sparse.csr_array(away[None, :]), np.array([changes + away[: self._count] @ near]))

    def _bounds(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        return np.append(lower, self._uncut.lower[self._count :]), np.append(upper, self._uncut.upper[self._count :])

    def _design_of(self, answer: Answer) -> Answer:
        if answer.x is None:
            return answer
        return replace(answer, x=np.clip(answer.x[: self._count], self.design.lower, self.design.upper))

"""Running a design with whole machines, block by block, and fitting its sizes to that."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from trigen.plant.arrays import Floats
from trigen.program.problem import Problem
from trigen.solve.backend import Answer, Budget
from trigen.solve.highs_model import NO_HEURISTICS, PRIMAL_SIMPLEX, load, solve_milp
from trigen.solve.staged.benders import Benders, Trial
from trigen.solve.staged.blocks import Block
from trigen.solve.staged.dive import dive, solve_with_whole
from trigen.solve.warm_lp import WarmLp

_SEARCHED_UP_TO_COLUMNS, _NODES = 20_000, 100


class Operation:
    """The best answer of each block for one design. It may still use slack."""

    def __init__(self, benders: Benders, trial: Trial, gap: float) -> None:
        self._benders, self.trial = benders, trial
        self._answers: list[Answer | None] = [None] * len(benders.blocks)
        self._bounds = [cut.cost for cut in trial.cuts]
        self._allowance = gap * abs(trial.cost) / len(benders.blocks)  # what one block may cost above its bound

    def whole_x(self) -> Floats | None:
        """All blocks together, with the sizes grown where one of them needed slack and growing helps."""
        benders, xs = self._benders, [answer.x for answer in self._answers if answer and answer.x is not None]
        if len(xs) < len(self._answers):
            return None
        x = benders.whole_x(self.trial.design, xs)
        for block, block_x in zip(benders.blocks, xs, strict=True):
            if block.uses_slack(block_x) and len(block.columns) <= _SEARCHED_UP_TO_COLUMNS:
                columns = np.append(benders.columns, block.columns)
                alone = benders.problem.part(np.union1d(benders.design_rows, block.rows), columns)
                alone.lower[: len(benders.columns)] = x[benders.columns]
                if (grown := resized(alone, x[columns], benders.budget)) is not None:
                    x[columns] = grown
        return x

    @property
    def bound(self) -> float:
        """No operation of this design costs less."""
        return float(self._benders.design.cost @ self.trial.design) + sum(self._bounds)

    def dive(self, rounds: int) -> None:
        self._improve(
            lambda block, problem, number: dive(problem, self._relaxation(block), self.trial.cuts[number].x, rounds)
        )

    def search(self) -> None:
        """Solve each block that is small enough as a MILP."""
        self._improve(self._search)

    def _search(self, block: Block, problem: Problem, number: int) -> Answer | None:
        if len(problem.cost) > _SEARCHED_UP_TO_COLUMNS or not problem.integer.any():
            return None
        best = self._answers[number]
        options = {"mip_max_nodes": _NODES, "mip_abs_gap": self._allowance} | (NO_HEURISTICS if best else {})
        highs = load(replace(problem, start=best.x if best else None), **options)
        found = solve_milp(highs, replace(self._benders.budget, gap=0.0))
        if found.x is None:
            return None
        self._bounds[number] = max(self._bounds[number], found.bound)
        return solve_with_whole(problem, self._relaxation(block), found.x[problem.integer].round())

    def _improve(self, attempt: Callable[[Block, Problem, int], Answer | None]) -> None:
        def improve(block: Block, number: int) -> None:
            best = self._answers[number]
            is_good = best and best.objective - self._bounds[number] <= self._allowance and not block.uses_slack(best.x)
            if not is_good and not self._benders.budget.is_spent:
                found = attempt(block, block.at(self.trial.design), number)
                if found and found.x is not None and (not best or found.objective < best.objective):
                    self._answers[number] = found

        with self._benders.slack_as_last_resort():
            self._benders.for_each_block(improve, range(len(self._answers)))

    def _relaxation(self, block: Block) -> Callable[[Problem], Answer]:
        return partial(block.solve, budget=self._benders.budget)


def resized(problem: Problem, x: Floats, budget: Budget) -> Floats | None:
    """The best sizes and flows for the integers of x, which may itself lack something."""
    integers = x[problem.integer].round()
    lp = WarmLp(replace(problem.fixing(problem.integer, integers), start=x), simplex_strategy=PRIMAL_SIMPLEX)
    return solve_with_whole(problem, lambda held: lp.solve(held.lower, held.upper, budget), integers).x

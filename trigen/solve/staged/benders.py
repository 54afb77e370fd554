"""The best design while machines may run in fractions, by Benders cuts."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from scipy import sparse

from trigen.plant.arrays import Floats
from trigen.program.problem import Problem
from trigen.solve.backend import Budget, relative_gap
from trigen.solve.checks import find_violation
from trigen.solve.highs_model import load, solve_lp
from trigen.solve.staged.blocks import NO_SLACK, Cut, GaveUp, split
from trigen.solve.staged.master import Master

T = TypeVar("T")

# The master's optimum leaps about. A trial goes only this share of the way to it from the best design so far.
# This "in-out" rule needs far fewer trials than a trust region.
_STRIDE = 0.4
_CRUMB = 0.01  # of the highest demand
_MOST_TRIALS, _MOST_PRICE_RISES, _MOST_REPAIRS = 200, 8, 25


@dataclass(frozen=True, eq=False)
class Trial:
    """A design, with each block run as well as its relaxation allows."""

    design: Floats
    cuts: list[Cut]
    cost: float  # with the price of the slack
    slack: float


class Benders:
    def __init__(self, problem: Problem, budget: Budget, threads: Executor) -> None:
        assert problem.layout is not None
        self.problem, self.budget, self._threads = problem, budget, threads
        self.columns, self.design_rows, self.blocks = split(problem)
        self.design = problem.part(self.design_rows, self.columns)
        self.master = Master(self.design, len(self.blocks))
        self.cheapest: Trial | None = None  # of those that need no slack
        self._peak_kw = float(problem.row_upper[problem.layout.balances].max(initial=1.0))
        # Just dear enough to be avoided: a higher price makes steep cuts that say little.
        running_cost = np.abs(problem.cost[~problem.layout.design]).max(initial=0)
        is_continuous = ~self.design.integer & (self.design.lower < self.design.upper)
        self._price_slacks(max(3 * running_cost, self.design.cost[is_continuous].max(initial=0), 1e-3))

    def for_each_block(self, work: Callable[..., T], *arguments: Iterable[object]) -> list[T]:
        return list(self._threads.map(work, self.blocks, *arguments))

    def whole_x(self, design: Floats, block_xs: Iterable[Floats]) -> Floats:
        x = np.empty(len(self.problem.cost))
        x[self.columns] = design
        for block, block_x in zip(self.blocks, block_xs, strict=True):
            x[block.columns] = block_x[block.own]
        return x

    def first_design(self) -> Floats:
        """As near to half of everything as roofs, following sizes and fixed investments allow."""
        design, count = self.design, len(self.design.cost)
        half = np.clip(design.upper / 2, design.lower, np.maximum(self._peak_kw, design.lower))
        half[np.isinf(design.lower)] = 0.0  # quotas begin as even shares
        unit, no_entries = sparse.eye_array(count), sparse.csc_array((len(design.row_upper), count))
        free = replace(design.relaxed(), cost=np.zeros(count))
        with_distances = free.with_columns(no_entries, np.ones(count), np.full(count, np.inf))
        nearest = with_distances.with_rows(sparse.block_array([[unit, -unit], [-unit, -unit]]), np.append(half, -half))
        if (x := solve_lp(load(nearest), self.budget).x) is None:
            raise GaveUp
        return x[:count]

    def trial(self, design: Floats) -> Trial:
        if self.budget.is_spent:
            raise GaveUp
        cuts = self.for_each_block(lambda block: block.cut(design, self.budget))
        self.master.add(design, cuts)
        slack = sum(block.slack(cut.x) for block, cut in zip(self.blocks, cuts, strict=True))
        trial = Trial(design, cuts, float(self.design.cost @ design) + sum(cut.cost for cut in cuts), slack)
        if slack <= NO_SLACK and (self.cheapest is None or trial.cost < self.cheapest.cost):
            self.cheapest = trial
        return trial

    def descend(
        self,
        start: Floats,
        lower: Floats,
        upper: Floats,
        gap: float,
        *,
        to_beat: float = np.inf,
        on_bound: Callable[[float], None] = lambda bound: None,
    ) -> Trial:
        """The best design within these bounds, to this gap. It stops early if none can cost less than `to_beat`."""
        best, rises = self.trial(start), 0
        for _ in range(_MOST_TRIALS):
            target, bound = self._target(best.design, lower, upper)
            on_bound(bound)
            if bound >= to_beat:
                break
            if relative_gap(best.cost, bound) > gap:
                trial = self.trial(best.design + _STRIDE * (target - best.design))
                best = min(best, trial, key=lambda tried: tried.cost)
            elif best.slack * self._slack_price <= max(gap * abs(best.cost), NO_SLACK):
                break
            elif (rises := rises + 1) > _MOST_PRICE_RISES:
                raise GaveUp
            else:
                self._price_slacks(4 * self._slack_price)
                best = self.trial(best.design)
        return self._without_crumbs(best, target, lower, gap) if bound < to_beat else best

    def _without_crumbs(self, best: Trial, target: Floats, lower: Floats, gap: float) -> Trial:
        """Strides never arrive, so a size that is on its way to nothing keeps a crumb."""
        is_crumb = (target <= lower) & (lower < best.design) & (best.design < lower + _CRUMB * self._peak_kw)
        swept = np.where(is_crumb, lower, best.design)
        if not is_crumb.any() or find_violation(self.design.relaxed(), swept) or self.budget.is_spent:
            return best
        trial = self.trial(swept)
        return trial if trial.cost <= best.cost + gap * abs(best.cost) / 10 else best

    def without_slack(self, trial: Trial) -> Trial:
        """The design, grown by what it lacks. If growing does not help, some slack is left."""
        lower, upper = trial.design, np.where(self.design.integer, trial.design, self.design.upper)
        with self.slack_as_last_resort():
            for repair in range(_MOST_REPAIRS):
                if trial.slack <= NO_SLACK:
                    break
                trial = self.trial(self._target(lower, lower, upper)[0] if repair else lower)
        return trial

    @contextmanager
    def slack_as_last_resort(self) -> Iterator[None]:
        usual_price = self._slack_price
        self._price_slacks(100 * usual_price)
        try:
            yield
        finally:
            self._price_slacks(usual_price)

    def _target(self, near: Floats, lower: Floats, upper: Floats) -> tuple[Floats, float]:
        """The master's optimum and bound. While a size without a limit runs off, there is no bound."""
        if (answer := self.master.relaxed_optimum(lower, upper, self.budget)).x is not None:
            return answer.x, answer.objective
        reach = 3 * np.abs(near) + self._peak_kw
        boxed = self.master.relaxed_optimum(
            np.maximum(lower, near - reach), np.minimum(upper, near + reach), self.budget
        )
        if boxed.x is None:
            raise GaveUp
        return boxed.x, -np.inf

    def _price_slacks(self, price: float) -> None:
        self._slack_price = price
        for block in self.blocks:
            block.price_slacks(price)

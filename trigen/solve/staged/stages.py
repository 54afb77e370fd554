"""The order of the stages. Each runs only while the gap is open."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import numpy as np

from trigen.program.problem import Problem
from trigen.solve.backend import STOP_S, Answer, Budget, Outcome, relative_gap, usable_threads
from trigen.solve.checks import holds_solution
from trigen.solve.staged.benders import Benders, Trial
from trigen.solve.staged.blocks import GaveUp
from trigen.solve.staged.operation import Operation, resized
from trigen.solve.staged.parts import parted
from trigen.solve.staged.record import Record
from trigen.solve.staged.units import UnitSearch
from trigen.solve.staged.whole import exact_optimum, narrowed

WholeSolver = Callable[[Problem, Budget], Answer]

# Each trial gives one cut for each block. With more sizes than this for each, the cuts pin them down too slowly.
_SIZES_FOR_A_BLOCK = 30
# Up to this size the whole MILP is better than the master at closing what is left of the gap.
_WHOLE_UP_TO_COLUMNS = 30_000
_NARROWED_UP_TO_SIZES = 40
_NEAR_ENOUGH = 1e-6  # for the whole LP to finish in few pivots
_DIVE_ROUNDS, _POLISH_ROUNDS = 40, 4


def solve_in_stages(problem: Problem, budget: Budget, solve_whole: WholeSolver) -> Answer:
    """What the stages cannot finish, `solve_whole` does, starting from their best solution."""
    with ThreadPoolExecutor(usable_threads()) as threads:
        stages = _Stages(Benders(parted(problem), budget, threads), solve_whole)
        if stages.sizes > _SIZES_FOR_A_BLOCK * len(stages.benders.blocks) or not stages.benders.blocks:
            return solve_whole(problem, budget)
        answer = stages.solve_integer() if problem.integer.any() else stages.solve_linear()
    # A free quota has no reduced cost, so the duals of the problem's own rows hold without the quotas' rows.
    height, width = problem.matrix.shape
    x, duals = (None if values is None else values[:end] for values, end in ((answer.x, width), (answer.duals, height)))
    return replace(answer, x=x, duals=duals)


class _Stages:
    """The methods that return iterators yield whenever the record may have improved."""

    def __init__(self, benders: Benders, solve_whole: WholeSolver) -> None:
        self.benders, self.solve_whole = benders, solve_whole
        self.problem, self.budget, self.design = benders.problem, benders.budget, benders.design
        self.record = Record(self.problem, self.budget)
        self.sizes = int((self.design.lower < self.design.upper).sum())
        self.precision = float(np.clip(self.budget.gap / 10, 1e-5, 5e-4))  # of each stage
        self.unpolished: Operation | None = None

    def solve_linear(self) -> Answer:
        answer = Answer(Outcome.STOPPED)
        with suppress(GaveUp):
            answer = exact_optimum(self.benders, self.relax(_NEAR_ENOUGH).design)
        if holds_solution(self.problem, answer):
            return answer
        if self.budget.is_spent:
            return self.wrap_up()
        answer = self.solve_whole(replace(self.problem, start=answer.x), self.budget)
        return self.wrap_up() if answer.x is None and self.budget.is_spent else answer

    def solve_integer(self) -> Answer:
        with suppress(GaveUp):
            for _ in self.choose_and_operate() if self.sizes else self.operate_fixed_plant():
                if self.record.is_proved or self.budget.is_spent:
                    break
        if self.sizes and self.record.x is not None and len(self.problem.cost) <= _WHOLE_UP_TO_COLUMNS:
            self.record.offer(resized(self.problem, self.record.x, self.budget))  # cheap, and leaves no crumbs
        if not self.record.is_proved and not self.budget.is_spent:
            answer = self.prove()
            if answer.objective < self.record.objective or (self.record.x is None and not self.budget.is_spent):
                return answer
        return self.wrap_up()

    def relax(self, precision: float) -> Trial:
        """The best design while units may be built, and run, in fractions."""
        bounds, start = (self.design.lower, self.design.upper), self.benders.first_design()
        return self.benders.descend(start, *bounds, precision, on_bound=self.record.raise_bound)

    def operate_fixed_plant(self) -> Iterator[None]:
        """With no design to choose, the blocks are independent, and their bounds add up."""
        operation = Operation(self.benders, self.benders.trial(self.design.lower), self.precision)
        self.record.raise_bound(operation.bound)
        yield from self.dive(operation)
        operation.search()
        self.record.raise_bound(operation.bound)
        self.record.offer(operation.whole_x())
        yield

    def choose_and_operate(self) -> Iterator[None]:
        relaxed = self.relax(self.precision)
        if not self.design.integer.any():
            yield from self.operate(self.benders.without_slack(relaxed))
            yield from self.polish()
            return
        units = UnitSearch(self.benders, self.record, self.precision)
        for trial in units.first():
            yield from self.operate(trial)
        yield from self.polish()
        if len(self.problem.cost) > _WHOLE_UP_TO_COLUMNS:
            for trial in units.deeper():
                yield from self.operate(trial)
                yield from self.polish()

    def operate(self, trial: Trial | None) -> Iterator[None]:
        yield
        if trial:
            self.unpolished = Operation(self.benders, trial, self.precision)
            yield from self.dive(self.unpolished)

    def dive(self, operation: Operation) -> Iterator[None]:
        for rounds in (0, _DIVE_ROUNDS):
            operation.dive(rounds)
            self.record.offer(operation.whole_x())
            yield

    def polish(self) -> Iterator[None]:
        """Take turns at the commitment for the sizes and the sizes for the commitment, while that gains."""
        operation, self.unpolished, last_cost = self.unpolished, None, math.inf
        for _ in range(_POLISH_ROUNDS if operation else 0):
            assert operation is not None
            operation.search()
            self.record.offer(x := operation.whole_x())
            yield
            if x is None or (x := resized(self.problem, x, self.budget)) is None:
                return
            self.record.offer(x)
            yield
            if relative_gap(last_cost, cost := float(self.problem.cost @ x)) <= 3 * self.precision:
                return
            last_cost = cost
            operation = Operation(self.benders, self.benders.trial(x[self.benders.columns]), self.precision)

    def prove(self) -> Answer:
        """The whole MILP, for those designs alone that could beat the record by more than the gap."""
        record, problem, bound_outside = self.record, self.problem, math.inf
        if record.x is not None and 0 < self.sizes <= _NARROWED_UP_TO_SIZES:
            with suppress(GaveUp):
                worth_finding = record.objective - 0.999 * self.budget.gap * abs(record.objective)
                problem, bound_outside = narrowed(self.benders, worth_finding, record.x), worth_finding

        show = self.budget.watch.on_progress
        self.budget.watch.on_progress = lambda objective, bound: show(
            min(objective, record.objective), max(min(bound, bound_outside), record.bound)
        )
        answer = self.solve_whole(replace(problem, start=record.x), self.budget)
        record.raise_bound(min(answer.bound, bound_outside))
        return replace(answer, bound=min(record.bound, answer.objective))

    def wrap_up(self) -> Answer:
        """The record. If time ran out before it held a solution, the best design so far is rounded up and run."""
        if self.record.x is None and (cheapest := self.benders.cheapest):
            self.benders.budget = Budget(deadline=0.0).for_at_least(STOP_S)
            design = np.where(self.design.integer, np.ceil(cheapest.design - 1e-9), cheapest.design)
            with suppress(GaveUp):
                next(self.dive(Operation(self.benders, self.benders.trial(design), self.precision)))
        return self.record.answer()

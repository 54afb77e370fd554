"""The best solution and the best bound so far."""

import math
from dataclasses import dataclass

from trigen.plant.arrays import Floats
from trigen.program.problem import Problem
from trigen.solve.backend import Answer, Budget, Outcome, relative_gap
from trigen.solve.checks import find_violation


@dataclass
class Record:
    problem: Problem
    budget: Budget
    x: Floats | None = None
    objective: float = math.inf
    bound: float = -math.inf

    @property
    def is_proved(self) -> bool:
        return self.x is not None and relative_gap(self.objective, self.bound) <= self.budget.gap

    def offer(self, x: Floats | None) -> None:
        """Keep x if it is a true solution, with no slack, and better than the last."""
        if x is None:
            return
        if (objective := float(self.problem.cost @ x)) < self.objective and not find_violation(self.problem, x):
            self.x, self.objective = x, objective
            self.budget.watch.on_progress(self.objective, self.bound)

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self.budget.watch.on_progress(self.objective, self.bound)

    def answer(self) -> Answer:
        outcome = Outcome.OPTIMAL if self.is_proved else Outcome.STOPPED
        return Answer(outcome, self.x, self.objective, min(self.bound, self.objective), is_rounded=True)

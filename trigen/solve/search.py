"""Solving one Program, with binaries only for the pairs that have broken their rule."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from trigen.plant.arrays import Bools, Floats
from trigen.program.model import Program
from trigen.program.problem import Problem
from trigen.solve.backend import Answer, Backend, Budget, Outcome
from trigen.solve.checks import no_answer, solve_checked, solve_without_leaks
from trigen.solve.diagnosis import find_ray, infeasible, unbounded
from trigen.solve.switches import with_ceilings, with_directions, with_switches
from trigen.solve.ties import break_ties

_WRAP_UP_S = 20.0


class Search:
    """Each answer's bound holds for the true problem, since leaving out a binary only relaxes it."""

    def __init__(self, program: Program, backend: Backend, on_problem: Callable[[Problem], None] | None = None) -> None:
        self.program, self.backend, self.on_problem, self.pairs = program, backend, on_problem, program.exclusions
        self.base = program.problem
        self.contested = np.zeros_like(self.pairs.contested)
        self.contest(self.pairs.contested)

    def contest(self, pairs: Bools) -> None:
        if pairs.any() and self.base is self.program.problem:
            self.base = with_ceilings(self.base, self.pairs)
        self.contested = self.contested | pairs

    def problem(self) -> Problem:
        return with_switches(self.program, self.base, self.contested)

    def run(self, budget: Budget, *, relaxed: bool = False) -> Answer:
        """An answer that has a solution. It may break the rule of a pair that is not contested, or is `relaxed`."""
        while True:
            problem = self.problem()
            if self.on_problem:
                self.on_problem(problem)
            if relaxed:
                problem = problem.relaxed()
            answer = solve_without_leaks(self.backend, problem, budget)
            if answer.x is not None:
                return answer
            if answer.outcome is not Outcome.NO_OPTIMUM:
                raise no_answer(self.backend, answer.reason)
            if (ray := find_ray(problem)) is None:
                claim = "it calls the scenario infeasible, which a second look does not confirm"
                raise infeasible(self.program, problem, budget) or no_answer(self.backend, claim)
            if not (self.pairs.broken(ray) & ~self.contested).any():
                raise infeasible(self.program, problem, budget) or unbounded(self.program, ray)
            self.contest(self.pairs.broken(ray))

    def cheapest_of_equals(self, answer: Answer, money: Floats, budget: Budget) -> Answer:
        """The answer that costs the least money among those whose objective is no worse."""
        problem = self.problem()
        no_worse = np.array([answer.objective + 1e-9 * max(1, abs(answer.objective))])
        cost = np.append(money, np.zeros(len(problem.cost) - len(money)))
        problem = replace(problem.with_rows(sparse.csr_array(problem.cost[None, :]), no_worse), cost=cost)
        cheaper = solve_checked(self.backend, problem, budget.for_at_least(_WRAP_UP_S))
        return answer if cheaper.x is None else replace(answer, x=cheaper.x, duals=None)

    def with_whole_integers(self, x: Floats, then_by: Sequence[Floats], budget: Budget) -> Floats:
        """Round the integers and solve for the rest again, which also closes what a big-M let through."""
        problem = with_directions(self.base, self.pairs, self.contested, x)
        problem = problem.fixing(problem.integer, x[problem.integer].round())
        answer = solve_checked(self.backend, problem, budget.for_at_least(_WRAP_UP_S))
        if answer.x is None or answer.duals is None:
            return x if answer.x is None else answer.x
        return break_ties(self.backend, problem, answer, then_by, budget.for_at_least(_WRAP_UP_S))

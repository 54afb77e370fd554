"""Choosing among equal optima by further costs, one after the other."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from trigen.plant.arrays import Floats
from trigen.program.problem import Problem
from trigen.solve.backend import Answer, Backend, Budget, Outcome
from trigen.solve.checks import snapped, solve_checked

_ZERO_PRICE = 1e-10


def optimal_face(problem: Problem, x: Floats, duals: Floats) -> Problem:
    """The problem cut down to its optimal solutions: whatever has a price stays where it is."""
    priced = np.abs(problem.cost - problem.matrix.T @ duals) > _ZERO_PRICE * np.maximum(1, np.abs(problem.cost))
    activity = problem.matrix @ x
    nearer_upper = np.abs(problem.row_upper - activity) < np.abs(activity - problem.row_lower)
    side, binding = np.where(nearer_upper, problem.row_upper, problem.row_lower), np.abs(duals) > _ZERO_PRICE
    return replace(
        problem.fixing(priced, x[priced]),
        row_lower=np.where(binding, side, problem.row_lower),
        row_upper=np.where(binding, side, problem.row_upper),
    )


def break_ties(backend: Backend, problem: Problem, optimum: Answer, costs: Iterable[Floats], budget: Budget) -> Floats:
    """An optimum of a linear problem that is also best by each of `costs`, as far as the earlier ones allow."""
    assert optimum.x is not None
    x, duals = snapped(problem, optimum.x), optimum.duals
    for cost in costs:
        assert duals is not None
        problem = replace(optimal_face(problem, x, duals), cost=cost, start=x)
        answer = solve_checked(backend, problem, budget)
        if answer.outcome is not Outcome.OPTIMAL or answer.x is None:
            break  # x is still an optimum of everything before
        x, duals = snapped(problem, answer.x), answer.duals
    return x

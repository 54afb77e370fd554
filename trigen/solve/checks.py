"""Never trust a solver's word: every answer is checked against the problem that it was given."""

from dataclasses import replace

import numpy as np

from trigen.errors import SolverError
from trigen.plant.arrays import Floats
from trigen.program.problem import Problem
from trigen.solve.backend import Answer, Backend, Budget

# Relative to the size of the terms. Solvers promise 1e-6 or 1e-7 on a scaled problem.
TOLERANCE = 1e-5


def find_violation(problem: Problem, x: Floats) -> str | None:
    """What is wrong with x as a solution, if anything."""
    if x.shape != problem.cost.shape or not np.isfinite(x).all():
        return "values are missing"
    beyond = np.maximum(problem.lower - x, x - problem.upper)
    if (beyond > TOLERANCE * np.maximum(1, np.abs(x))).any():
        return f"a value is {beyond.max():.3g} beyond its bound"
    if (np.abs(x - x.round())[problem.integer] > TOLERANCE).any():
        return "a value that must be whole is not"
    activity = problem.matrix @ x
    beyond = np.maximum(problem.row_lower - activity, activity - problem.row_upper)
    if (beyond > TOLERANCE * np.maximum(1, abs(problem.matrix) @ np.abs(x) / 100)).any():
        return f"a balance or limit is missed by {beyond.max():.3g}"
    return None


def holds_solution(problem: Problem, answer: Answer) -> bool:
    """Rounding errors can build up along a store's chain of levels, so an optimum from a warm start may not."""
    return answer.x is not None and not find_violation(problem, answer.x)


def solve_checked(backend: Backend, problem: Problem, budget: Budget) -> Answer:
    """The backend's answer. If it holds a solution, that is a true one, with the objective that is claimed."""
    answer = backend.solve(problem, budget)
    if answer.x is None:
        if budget.watch.interrupted:
            raise KeyboardInterrupt
        return answer
    violation = find_violation(problem, answer.x)
    if violation is None:
        objective, tolerance = (
            problem.cost @ answer.x,
            TOLERANCE * max(1, float(np.abs(problem.cost * answer.x).sum())),
        )
        if not abs(objective - answer.objective) <= tolerance:
            violation = f"it claims an objective of {answer.objective:.8g} for values that give {objective:.8g}"
        elif not answer.bound <= objective + tolerance:
            violation = f"its bound of {answer.bound:.8g} lies above its objective of {objective:.8g}"
    if violation:
        if budget.watch.interrupted:
            raise KeyboardInterrupt
        raise no_answer(backend, f"its answer fails the check ({violation})")
    return answer


def solve_without_leaks(backend: Backend, problem: Problem, budget: Budget) -> Answer:
    """A binary that is 1e-6 off lets a large big-M through for free. If one does, solve again more strictly.

    Strictness is not the rule, since it makes HiGHS call some feasible problems infeasible.
    """
    answer = solve_checked(backend, problem, budget)
    if answer.x is None or budget.is_spent or not problem.integer.any():
        return answer
    if not find_violation(problem, np.where(problem.integer, answer.x.round(), answer.x)):
        return answer
    stricter = solve_checked(backend, problem, replace(budget, integer_tolerance=1e-10))
    return answer if stricter.x is None else stricter


def no_answer(backend: Backend, reason: str) -> SolverError:
    other = "cbc" if backend.name == "highs" else "highs"
    return SolverError(
        f"The solver {backend.name} gave no usable answer: {reason}. "
        f"Try a longer `--time-limit`, `--solver {other}`, or a smaller model (`time.typical_days`)."
    )


def snapped(problem: Problem, x: Floats) -> Floats:
    """x without the noise that would put a value a hair's breadth off its bound."""
    for bound in (problem.upper, problem.lower):
        x = np.where(np.isclose(x, bound, rtol=1e-12, atol=1e-9), bound, x)
    return np.clip(x, problem.lower, problem.upper)

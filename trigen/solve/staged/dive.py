"""Whole numbers from a relaxation, by rounding a few at a time and solving again."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from trigen.plant.arrays import Floats, Ints
from trigen.program.model import NEGLIGIBLE
from trigen.program.problem import Problem
from trigen.solve.backend import Answer

Relaxation = Callable[[Problem], Answer]

_WHOLE = 1e-6
_SHARE_IN_A_ROUND = 0.25


def dive(problem: Problem, relaxation: Relaxation, x: Floats, rounds: int) -> Answer:
    """A solution near the relaxation's optimum x, if rounding meets one.

    Each round decides the clearest of the open integers. What is still open after the last is rounded at once.
    """
    columns = np.flatnonzero(problem.integer)
    narrowed = replace(problem, lower=problem.lower.copy(), upper=problem.upper.copy())
    rounded, distances = _rounding(narrowed, x, columns)
    for _ in range(rounds):
        still_open = np.flatnonzero(distances > _WHOLE)
        if not (_close_pairs(narrowed, x) or len(still_open)):
            break
        clearest = still_open[np.argsort(distances[still_open], kind="stable")]
        decided = clearest[: int(_SHARE_IN_A_ROUND * len(clearest)) + 1]
        goes_up = rounded[decided] > x[columns[decided]]
        for bounds, moved in ((narrowed.lower, decided[goes_up]), (narrowed.upper, decided[~goes_up])):
            bounds[columns[moved]] = rounded[moved]
        if (answer := relaxation(narrowed)).x is None:
            return answer
        x = answer.x
        rounded, distances = _rounding(narrowed, x, columns)
    return solve_with_whole(problem, relaxation, rounded)


def solve_with_whole(problem: Problem, relaxation: Relaxation, integers: Floats) -> Answer:
    """The best flows for these integers in which no pair runs both ways."""
    held = problem.fixing(problem.integer, integers)
    while (answer := relaxation(held)).x is not None and _close_pairs(held, answer.x):
        pass
    return answer


def _rounding(problem: Problem, x: Floats, columns: Ints) -> tuple[Floats, Floats]:
    """A whole value for each column, and how far the flows keep it from that value.

    Most counts of running machines can be made whole with no flow moving, so their distance is 0 or less.
    """
    values, (room_down, room_up) = x[columns], problem.room(x, columns)
    below, above = np.floor(values + _WHOLE), np.ceil(values - _WHOLE)
    to_below, to_above = values - room_down - below, above - values - room_up
    return np.where(to_below <= np.maximum(to_above, _WHOLE), below, above), np.minimum(to_below, to_above)


def _close_pairs(problem: Problem, x: Floats) -> bool:
    """Shut the smaller side of each pair that runs both ways, and tell if there was one."""
    assert problem.layout is not None
    first, second = problem.layout.pairs()
    smaller = np.where(x[first] >= x[second], second, first)
    closed = smaller[(x[smaller] > NEGLIGIBLE) & (problem.upper[smaller] > 0)]
    problem.upper[closed] = 0.0
    return bool(len(closed))

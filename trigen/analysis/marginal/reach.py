"""How far a path holds, and the limits that end it."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from trigen.plant.arrays import Bools, Floats
from trigen.program.keys import Index, Key, Variable
from trigen.program.model import Program
from trigen.program.wording import Limits, name_steps

_MOST_NAMED = 3


def reach(program: Program, x: Floats, direction: Floats) -> tuple[float, tuple[str, ...]]:
    """How far the solution can move in a direction, and the limits that it then meets."""
    problem, limits = program.problem, Limits(program, x)
    row_change = problem.matrix @ direction
    with np.errstate(divide="ignore", invalid="ignore"):
        by_column = np.where(
            np.abs(direction) > 1e-10,
            (np.where(direction > 0, problem.upper, problem.lower) - x) / direction,
            np.inf,
        )
        tightens = (row_change > 1e-9) & (problem.row_lower < problem.row_upper)
        by_row = np.where(tightens, (problem.row_upper - limits.activity) / row_change, np.inf)
    most = float(min(by_column.min(), by_row.min(initial=np.inf)))
    if np.isinf(most):
        return most, ()
    columns_met, rows_met = (room <= most * (1 + 1e-9) for room in (by_column, by_row))
    # The last segment of a part-load curve ends with the capacity, which says it better.
    if (plain := columns_met & ~program.columns.mask(Variable.SEGMENT_LEFT)).any() or rows_met.any():
        columns_met = plain
    met = (
        *_each_once(program.columns, columns_met & (direction > 0), partial(limits.of_column, upper=True)),
        *_each_once(program.columns, columns_met & (direction < 0), partial(limits.of_column, upper=False)),
        *_each_once(program.rows, rows_met, limits.of_row),
    )
    return most, tuple(dict.fromkeys(met))[:_MOST_NAMED]


def _each_once(index: Index, is_met: Bools, describe: Callable[[int], str]) -> Iterator[str]:
    """A limit that is met in many steps or days, as that of a store is, gets one phrase for them all."""
    positions: dict[Key, list[int]] = defaultdict(list)
    for position in np.flatnonzero(is_met).tolist():
        positions[index.locate(position)[0]].append(position)
    step_of = index.steps()
    for alike in positions.values():
        phrase, steps = describe(alike[0]), np.unique(step_of[alike])
        before, first_step, after = phrase.rpartition(f"step {step_of[alike[0]] + 1}")
        yield before + name_steps(steps) + after if first_step else phrase

"""A head start for an LP of many steps.

One slice of time is much like the last, so from the last one's basis it takes a few pivots. Laid end to end, their
bases are optimal except where a store links two slices. That is several times faster than starting from nothing.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from trigen.plant.arrays import Ints
from trigen.program.problem import NO_STEP, Problem
from trigen.solve.basis import Basis
from trigen.solve.highs_model import WARM, load

# A slice is a week where that keeps it small, and else a day: both repeat in hourly loads and prices.
_DAY_STEPS, _WEEK_STEPS, _SMALL_COLUMNS = 24, 168, 5_000


def can_slice(problem: Problem) -> bool:
    """Whether it is long, and has no design left to choose, which would tie all steps together."""
    layout = problem.layout
    if layout is None or (layout.design & (problem.lower < problem.upper)).any():
        return False
    return len(np.unique(layout.column_steps)) > 4 * _DAY_STEPS


def groups_of(labels: Ints, count: int) -> list[Ints]:
    """The positions, in order, of each label from 0 to `count` - 1."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.searchsorted(labels[order], np.arange(count + 1)))[1:-1]


def basis_from_slices(problem: Problem) -> Basis:
    joined, (rest, slices) = Basis.idle(*problem.matrix.shape), _slices(problem)
    last_bases: dict[tuple[int, int], Any] = {}
    for rows, columns in slices:
        part = rest.part(rows, columns)
        highs = load(part, **WARM)
        if part.matrix.shape in last_bases:
            highs.setBasis(last_bases[part.matrix.shape])
        highs.run()
        if (basis := highs.getBasis()).valid:
            last_bases[part.matrix.shape] = basis
            joined.columns[columns], joined.rows[rows] = Basis.held_by(highs, part.upper)
    return joined


def _slices(problem: Problem) -> tuple[Problem, list[tuple[Ints, Ints]]]:
    """The problem less what its columns without a step take, and the rows and columns of each slice."""
    assert problem.layout is not None
    column_steps, timeless = problem.layout.column_steps, problem.layout.column_steps == NO_STEP
    # A row that a yearly total or a seasonal level could loosen is left to the whole LP.
    loosened = abs(problem.matrix) @ (timeless & (problem.lower < problem.upper)) > 0
    row_steps, taken = (
        np.where(loosened, NO_STEP, problem.layout.row_steps),
        problem.matrix @ (timeless * problem.lower),
    )
    rest = replace(problem.relaxed(), row_lower=problem.row_lower - taken, row_upper=problem.row_upper - taken)

    columns_in_a_week = np.bincount(column_steps[~timeless]).max() * _WEEK_STEPS
    length = _WEEK_STEPS if columns_in_a_week <= _SMALL_COLUMNS else _DAY_STEPS
    groups = (groups_of(steps // length, column_steps.max() // length + 1) for steps in (row_steps, column_steps))
    return replace(rest, layout=None), [(rows, columns) for rows, columns in zip(*groups, strict=True) if len(rows)]

"""Handing what the cuts have shown to the whole problem."""

from dataclasses import replace

import numpy as np

from trigen.plant.arrays import Floats
from trigen.program.problem import Problem
from trigen.solve.backend import Answer
from trigen.solve.basis import Basis
from trigen.solve.highs_model import DUAL_TOLERANCE
from trigen.solve.staged.benders import Benders
from trigen.solve.warm_lp import WarmLp

_FIRST_REACH = 0.002  # as a share of each size
_WIDENING, _MOST_WIDENINGS = 5, 15
_MARGIN = 1e-5


def exact_optimum(benders: Benders, near: Floats) -> Answer:
    """The whole LP, from the blocks' bases at a design near its optimum.

    Each size is let go only as far as it pulls, since the first pivot would otherwise throw it to a bound.
    """
    problem, design, basis = benders.problem, benders.design, Basis.idle(*benders.problem.matrix.shape)
    for block, cut in zip(benders.blocks, benders.trial(near).cuts, strict=True):
        block.enter_basis(basis, near, cut)
    lp = WarmLp(problem, basis, dual_feasibility_tolerance=DUAL_TOLERANCE)
    lower, upper, reach = problem.lower.copy(), problem.upper.copy(), _FIRST_REACH * (abs(near) + 1)
    for _ in range(_MOST_WIDENINGS):
        lower[benders.columns] = np.maximum(near - reach, design.lower)
        upper[benders.columns] = np.minimum(near + reach, design.upper)
        if (x := lp.solve(lower, upper, benders.budget).x) is None:
            break
        if not (is_held := abs(x[benders.columns] - near) > 0.999 * reach).any():
            break
        reach[is_held] *= _WIDENING
    return lp.solve(problem.lower, problem.upper, benders.budget)


def narrowed(benders: Benders, most_cost: float, x: Floats) -> Problem:
    """The problem with bounds on the design that leave out nothing below this cost, nor x.

    A machine's largest size is its big-M, so narrow bounds make the proof far shorter.
    """
    for design in benders.master.extremes(most_cost, benders.budget):
        if design is not None:
            benders.trial(design)  # cuts far from the best design narrow the bounds most
    problem, extremes = benders.problem, benders.master.extremes(most_cost, benders.budget)
    lower, upper = problem.lower.copy(), problem.upper.copy()
    for number, (column, least, most) in enumerate(zip(benders.columns, extremes[::2], extremes[1::2], strict=True)):
        if least is not None:
            lower[column] = max(lower[column], min(least[number] - _MARGIN * (1 + abs(least[number])), x[column]))
        if most is not None:
            upper[column] = min(upper[column], max(most[number] + _MARGIN * (1 + abs(most[number])), x[column]))
    lower[problem.integer], upper[problem.integer] = np.ceil(lower[problem.integer]), np.floor(upper[problem.integer])
    return replace(problem, lower=lower, upper=upper)

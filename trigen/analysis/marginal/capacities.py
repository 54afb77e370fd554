"""What one more unit of each capacity would be worth, with all other sizes and all modes held."""

from dataclasses import replace

import numpy as np
import pandas as pd

from trigen.analysis.marginal.blocks import optimum
from trigen.analysis.marginal.cone import at_bound, closed_partners
from trigen.analysis.marginal.prices import Pricing
from trigen.analysis.marginal.shifts import Shift, cost_of_a_unit, shifts
from trigen.plant.arrays import Floats
from trigen.plant.model import Asset, Converter
from trigen.program.model import NEGLIGIBLE
from trigen.program.problem import Problem
from trigen.solve.solution import Solution

_MOST_OF_AN_IDLE_FLOW = 1e4  # for each unit of capacity


def capacity_values(solution: Solution, pricing: Pricing) -> pd.DataFrame:
    """For the weighted horizon, in the objective's unit: what the unit would save, and what it would cost."""
    assets = [
        asset for asset in solution.plant.assets if type(asset) is not Asset and solution.capacity(asset) < np.inf
    ]
    can_run = [a for a in assets if solution.capacity(a) or not (isinstance(a, Converter) and a.commitment)]
    response = _Response(solution, pricing)
    slopes = {asset: response.objective_slope(shift) for asset, shift in shifts(solution, can_run)}
    rows = []
    for asset in assets:
        cost = cost_of_a_unit(solution, asset)
        value = cost - slopes.get(asset, np.nan)
        value = 0.0 if abs(value) <= 1e-7 * (1 + cost) else value
        rows.append((asset.building, asset.name, solution.capacity(asset), asset.unit, value, cost))
    return pd.DataFrame(rows, columns=["building", "equipment", "capacity", "unit", "value", "cost"])


class _Response:
    """The best direction for the solution when bounds and limits move. Pinned rows count at their price."""

    def __init__(self, solution: Solution, pricing: Pricing) -> None:
        problem, self._x, self._blocks = solution.program.problem, solution.x, pricing.blocks
        self._prices, self._by_row = np.nan_to_num(pricing.blocks.pinned_prices), problem.matrix.tocsr()
        self._is_closed = closed_partners(solution.program, self._x)
        self._directions = replace(
            problem,
            cost=problem.cost - problem.matrix.T @ self._prices,
            lower=np.where(at_bound(self._x, problem.lower), 0.0, -np.inf),
            upper=np.where(at_bound(self._x, problem.upper) | self._is_closed, 0.0, np.inf),
            row_lower=np.where(problem.row_lower == problem.row_upper, 0.0, -np.inf),
            row_upper=np.zeros_like(problem.row_upper),
        )

    def objective_slope(self, shift: Shift) -> float:
        directions = self._directions
        lower = np.where(directions.lower[shift.columns] == 0, shift.lower, 0.0)
        upper = np.where((directions.upper[shift.columns] == 0) & ~self._is_closed[shift.columns], shift.upper, 0.0)
        shifted = (lower != 0) | (upper != 0)
        # Only the blocks that a moving bound or limit touches can respond.
        touched = np.append(directions.matrix[:, shift.columns[shifted]].indices, shift.rows[shift.limits != 0])
        rows = self._blocks.rows_linked_to(touched)
        columns = np.union1d(shift.columns[shifted], self._by_row[rows].indices)
        part = directions.part(rows, columns)
        for bounds, moves in ((part.lower, lower), (part.upper, upper)):
            bounds[np.searchsorted(columns, shift.columns[shifted])] += moves[shifted]
        is_loose = np.isin(shift.rows, rows)
        for limits in (part.row_lower, part.row_upper):
            limits[np.searchsorted(rows, shift.rows[is_loose])] += shift.limits[is_loose]
        return shift.objective + float(self._prices[shift.rows] @ shift.limits) + _best_one_way(part, self._x[columns])


def _best_one_way(response: Problem, x: Floats) -> float:
    """An idle store or pipe that would run both ways keeps only the direction that it would use more."""
    assert response.layout is not None
    first, second = response.layout.pairs()
    is_idle = np.maximum(x[first], x[second]) == 0
    first, second, response = first[is_idle], second[is_idle], replace(response, layout=None)
    for paired in (first, second):
        response.upper[paired] = np.minimum(response.upper[paired], _MOST_OF_AN_IDLE_FLOW)
    while len(x):
        if (answer := optimum(response)).x is None:
            return np.nan
        smaller = np.where(answer.x[first] >= answer.x[second], second, first)
        if not (answer.x[smaller] > NEGLIGIBLE).any():
            return answer.objective
        response = response.fixing(smaller[answer.x[smaller] > NEGLIGIBLE], 0.0)
    return 0.0

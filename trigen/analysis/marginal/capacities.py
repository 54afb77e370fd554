"""What one more unit of each capacity would be worth, with all other sizes and all modes held."""

from dataclasses import replace

import numpy as np
import pandas as pd

from trigen.analysis.marginal.blocks import linear_problem, optimum
from trigen.analysis.marginal.cone import at_bound, closed_partners
from trigen.analysis.marginal.prices import Pricing
from trigen.plant.arrays import Floats
from trigen.plant.model import Asset, Converter
from trigen.program.build import build_program
from trigen.program.problem import Problem
from trigen.solve.solution import Solution
from trigen.solve.switches import with_directions

_NUDGE = 1e-4  # of a capacity; the Program's data are linear in it, so this only needs to dodge kinks


def capacity_values(solution: Solution, pricing: Pricing) -> pd.DataFrame:
    """For the weighted horizon, in the objective's unit: what the unit would save, and what it would cost."""
    rows = []
    for asset in solution.plant.assets:
        capacity, cost = solution.capacity(asset), _cost_of_a_unit(solution, asset)
        if type(asset) is not Asset and np.isfinite(capacity):
            is_held_off = isinstance(asset, Converter) and asset.commitment and not capacity
            value = np.nan if is_held_off else cost - _objective_slope(solution, pricing, asset)
            rows.append(
                (
                    asset.building,
                    asset.name,
                    capacity,
                    asset.unit,
                    value if abs(value) > 1e-7 * (1 + cost) else value * 0,
                    cost,
                )
            )
    return pd.DataFrame(rows, columns=["building", "equipment", "capacity", "unit", "value", "cost"])


def _cost_of_a_unit(solution: Solution, asset: Asset) -> float:
    capital, valuation = asset.capital, solution.plant.valuation
    if valuation.objective == "co2":
        return capital.embodied_kg_per_unit * valuation.embodied_factor(capital.lifetime_years)
    upkeep = capital.upkeep_per_unit_year * valuation.year_share * valuation.running_factor()
    return capital.per_unit * valuation.capital_factor(capital.lifetime_years) + upkeep


def _problem_at(solution: Solution, asset: Asset, capacity: float) -> Problem:
    held = replace(solution.held, capacities={**solution.held.capacities, asset: capacity})
    return build_program(solution.plant, held).problem


def _objective_slope(solution: Solution, pricing: Pricing, asset: Asset) -> float:
    """The best direction when the bounds move as they do with this capacity. Pinned rows count at their price."""
    program, x, capacity = solution.program, solution.x, solution.capacity(asset)
    problem, nudge = program.problem, _NUDGE * max(capacity, 1.0)
    # From 0 the first nudge would also bring the fixed investment, so the slope is taken just above.
    before = problem if capacity else _problem_at(solution, asset, nudge)
    after = _problem_at(solution, asset, (capacity or nudge) + nudge)

    def slope(new: Floats, old: Floats) -> Floats:
        return np.subtract(new, old, out=np.zeros_like(new), where=np.isfinite(old)) / nudge

    blocks, prices = pricing.blocks, np.nan_to_num(pricing.blocks.pinned_prices)
    row_shift = slope(after.row_upper, before.row_upper) - (after.matrix - before.matrix) @ x / nudge
    lower = np.where(at_bound(x, problem.lower), slope(after.lower, before.lower), -np.inf)
    upper = np.where(at_bound(x, problem.upper), slope(after.upper, before.upper), np.inf)
    upper[closed_partners(program, x)] = 0.0
    cost = problem.cost - problem.matrix.T @ prices
    direct = float(slope(after.cost, before.cost) @ x + prices @ row_shift)

    # Only the blocks that a moving bound touches can respond.
    shifted = (np.isfinite(lower) & (lower != 0)) | (np.isfinite(upper) & (upper != 0))
    touched = (abs(problem.matrix) @ shifted.astype(float) > 0) | (row_shift != 0)
    rows = blocks.is_loose & np.isin(blocks.of_row, blocks.of_row[touched])
    matrix = problem.matrix[rows]
    upper[~shifted & (np.diff(matrix.indptr) == 0)] = lower[~shifted & (np.diff(matrix.indptr) == 0)] = 0.0
    row_lower = np.where(problem.row_lower == problem.row_upper, row_shift, -np.inf)
    response = linear_problem(cost, matrix, (row_lower[rows], row_shift[rows]), (lower, upper))
    return direct + _best_one_way(solution, response)


def _best_one_way(solution: Solution, response: Problem) -> float:
    """An idle store or pipe that would run both ways keeps only the direction that it would use more."""
    pairs, x = solution.program.exclusions, solution.x
    is_idle = np.maximum(x[pairs.first], x[pairs.second]) == 0
    for paired in (pairs.first[is_idle], pairs.second[is_idle]):
        response.upper[paired] = np.minimum(response.upper[paired], 1e4)
    moving = np.flatnonzero((response.lower != 0) | (response.upper != 0))
    while len(moving):
        part = linear_problem(
            response.cost[moving],
            response.matrix[:, moving],
            (response.row_lower, response.row_upper),
            (response.lower[moving], response.upper[moving]),
        )
        if (answer := optimum(part)).x is None:
            return np.nan
        direction = np.zeros(len(x))
        direction[moving] = answer.x
        if not (broken := pairs.broken(direction) & is_idle).any():
            return answer.objective
        response = with_directions(response, pairs, broken, direction)
    return 0.0

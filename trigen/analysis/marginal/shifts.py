"""How the Program's bounds and limits move with one more unit of a capacity."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trigen.plant.arrays import Floats, Ints
from trigen.plant.model import Asset, Converter
from trigen.program.build import build_program
from trigen.program.keys import Index, Key, Rule
from trigen.solve.solution import Solution

_NUDGE = 1e-4  # of a capacity; the Program's data are linear in it, so this only needs to dodge kinks


class Shift(NamedTuple):
    """For each unit of capacity: the move of some columns' bounds, of some rows' limits, and of the objective."""

    columns: Ints
    lower: Floats
    upper: Floats
    rows: Ints
    limits: Floats
    objective: float


def cost_of_a_unit(solution: Solution, asset: Asset) -> float:
    capital, valuation = asset.capital, solution.plant.valuation
    if valuation.objective == "co2":
        return _embodied_kg(solution, asset)
    upkeep = capital.upkeep_per_unit_year * valuation.year_share * valuation.running_factor()
    return capital.per_unit * valuation.capital_factor(capital.lifetime_years) + upkeep


def _embodied_kg(solution: Solution, asset: Asset) -> float:
    return asset.capital.embodied_kg_per_unit * solution.plant.valuation.embodied_factor(asset.capital.lifetime_years)


def shifts(solution: Solution, assets: Sequence[Asset]) -> Iterator[tuple[Asset, Shift]]:
    """A capacity moves only its own columns and rows, and the CO2 cap, so one nudge of all shows every shift.

    A machine on a part-load curve also moves the balances, and is nudged alone.
    """
    program = solution.program
    for asset in filter(_is_on_a_curve, assets):
        yield (
            asset,
            _Nudged(solution, [asset]).shift(asset, np.arange(program.columns.size), np.arange(program.rows.size)),
        )
    others = [asset for asset in assets if not _is_on_a_curve(asset)]
    nudged, columns, rows = _Nudged(solution, others), _by_owner(program.columns), _by_owner(program.rows)
    cap = program.rows[Key(Rule.CO2_CAP)] if Key(Rule.CO2_CAP) in program.rows else np.empty(0, np.intp)
    for asset in others:
        shift = nudged.shift(asset, columns[asset], rows[asset])
        limits = np.append(shift.limits, np.full(len(cap), -_embodied_kg(solution, asset)))
        yield (
            asset,
            shift._replace(rows=np.append(shift.rows, cap), limits=limits, objective=cost_of_a_unit(solution, asset)),
        )


def _is_on_a_curve(asset: Asset) -> bool:
    return isinstance(asset, Converter) and any(mode.part_loads for mode in asset.modes)


def _by_owner(index: Index) -> dict[object, Ints]:
    positions: dict[object, Ints] = defaultdict(lambda: np.empty(0, np.intp))
    for key, block in index.blocks.items():
        positions[key.owner] = np.append(positions[key.owner], block.indices)
    return positions


class _Nudged:
    """What changes when these capacities grow a little."""

    def __init__(self, solution: Solution, assets: Sequence[Asset]) -> None:
        held, x = solution.held, solution.x
        self._nudges = {asset: _NUDGE * max(held.capacities[asset], 1.0) for asset in assets}
        # From 0 the first nudge would also bring the fixed investment, so the slope is taken just above.
        smaller = {asset: held.capacities[asset] or nudge for asset, nudge in self._nudges.items()}
        larger = {asset: smaller[asset] + nudge for asset, nudge in self._nudges.items()}
        before, after = (
            build_program(solution.plant, replace(held, capacities={**held.capacities, **sizes})).problem
            for sizes in (smaller, larger)
        )
        self._lower, self._upper = _change(before.lower, after.lower), _change(before.upper, after.upper)
        self._limits = _change(before.row_upper, after.row_upper) - (after.matrix - before.matrix) @ x
        self._objective = float((after.cost - before.cost) @ x)

    def shift(self, asset: Asset, columns: Ints, rows: Ints) -> Shift:
        nudge = self._nudges[asset]
        lower, upper, limits = self._lower[columns] / nudge, self._upper[columns] / nudge, self._limits[rows] / nudge
        return Shift(columns, lower, upper, rows, limits, self._objective / nudge)


def _change(old: Floats, new: Floats) -> Floats:
    return np.subtract(new, old, out=np.zeros_like(new), where=np.isfinite(old))

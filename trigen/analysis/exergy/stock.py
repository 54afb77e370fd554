"""A store's content through real time."""

import numpy as np

from trigen.analysis.allocation.routes import sum_by
from trigen.analysis.allocation.streams import Kind, store_place
from trigen.analysis.exergy.structure import Stock
from trigen.plant.arrays import Floats
from trigen.plant.model import Role, Store
from trigen.solve.solution import Solution


def follow_stock(solution: Solution, store: Store) -> tuple[Stock, Floats]:
    """Also the content that it gains in each of the model's steps, as a mean over the real ones.

    Each period is a cycle of its own. Only a seasonal store has one cycle through all real days.
    """
    horizon, level_kwh = solution.plant.horizon, solution.power_kw(store, Role.LEVEL)
    step, following = np.arange(horizon.steps), horizon.earlier(-1)
    if store.seasonal and horizon.sequence is not None:
        periods = step.reshape(-1, horizon.period_steps)
        real, unweighted = periods[horizon.sequence].ravel(), np.delete(periods, horizon.sequence, axis=0)
        own_cycles = np.roll(len(real) + np.arange(unweighted.size).reshape(unweighted.shape), -1, axis=1)
        step, following = np.append(real, unweighted), np.append(np.roll(np.arange(len(real)), -1), own_cycles)
        level_kwh = np.append(_real_levels_kwh(solution, store), level_kwh[unweighted])
    drawn_kwh = solution.power_kw(store, Role.DISCHARGE) * horizon.step_hours / store.discharge_efficiency
    charge, discharge = (store_place(kind, store) for kind in (Kind.CHARGE, Kind.DISCHARGE))
    gained_kwh = sum_by(step[following], level_kwh[following] - level_kwh)
    return Stock(charge, discharge, step, following, drawn_kwh[step], level_kwh), gained_kwh / np.bincount(step)


def _real_levels_kwh(solution: Solution, store: Store) -> Floats:
    """A real day is its period's emptiest day with an excess on top, which decays."""
    horizon = solution.plant.horizon
    emptiest_kwh = solution.power_kw(store, Role.LEVEL).reshape(-1, horizon.period_steps)[horizon.sequence]
    gained_kwh = horizon.step_hours * (
        solution.power_kw(store, Role.CHARGE) * store.charge_efficiency
        - solution.power_kw(store, Role.DISCHARGE) / store.discharge_efficiency
    )
    first_kwh = store.kept_per_step * solution.opening_levels_kwh(store)
    first_kwh += gained_kwh[:: horizon.period_steps][horizon.sequence]
    excess_kwh = np.maximum(first_kwh - emptiest_kwh[:, 0], 0.0)
    excess_kwh[excess_kwh < 1e-9 * (1 + first_kwh.max())] = 0.0
    return (emptiest_kwh + excess_kwh[:, None] * store.kept_per_step ** np.arange(horizon.period_steps)).ravel()

"""Marginal costs against the plant solved again with a nudged demand or capacity."""

import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import trigen
from tests.plants import plant_with_features, random_plant
from trigen.plant.model import Node
from trigen.scenario.schema import SolverSpec
from trigen.solve.pipeline import solve_plant

NUDGE = 0.01


def slope(solution, nudge, *, plant=None, held=None):
    """The change in the optimum per unit of the nudge, with the same sizes and on/off decisions."""
    try:
        nudged = solve_plant(plant or solution.plant, SolverSpec(name="highs", gap=0), held=held or solution.held)
    except trigen.InfeasibleError:
        return np.nan
    return (nudged.minimised - solution.minimised) / nudge


def finite_difference(solution, point, nudge_kw):
    plant, node = solution.plant, Node(point.building, point.carrier)
    demand = plant.demands[node].copy()
    demand[point.step - 1] += nudge_kw
    nudge_kwh = nudge_kw * plant.horizon.hours[point.step - 1]
    return slope(solution, nudge_kwh, plant=replace(plant, demands=plant.demands | {node: demand}))


def sample(points, seed, kinks=3, others=2):
    """Mostly points where `up` and `down` differ, since a plain dual gets the others right."""
    points = points[(points.kind != "unweighted") & points.carrier.isin(["electricity", "heat", "cooling"])]
    rows = random.Random(seed).sample(list(points.itertuples()), len(points))
    at_kinks = [row for row in rows if not np.isclose(row.up, row.down)]
    return at_kinks[:kinks] + [row for row in rows if np.isclose(row.up, row.down)][:others]


@pytest.mark.parametrize("seed", range(48))
def test_up_and_down_equal_finite_differences(seed):
    scenario = plant_with_features(seed) | {
        "objective": ["cost", "cost", "npv"][seed % 3],
        "finance": {"escalation": 0.02},
    }
    result = trigen.optimize(scenario, solver="highs")
    for point in sample(trigen.marginal_costs(result).points, seed):
        expected = [finite_difference(result.solution, point, nudge) for nudge in (NUDGE, -NUDGE)]
        assert [point.up, point.down] == approx(expected, abs=1e-6, nan_ok=True), point


@pytest.mark.parametrize("seed", range(32))
def test_each_path_is_balanced_and_adds_up(seed):
    result = trigen.optimize(plant_with_features(seed), solver="highs")
    for point in sample(trigen.marginal_costs(result).points, seed):
        path = trigen.marginal_path(result, point.building, point.carrier, point.step)
        assert (path.kind, path.up, path.source) == (point.kind, approx(point.up), point.source)
        assert path.changes.cost.sum() == approx(path.up, abs=1e-9)
        net = Counter()
        for effect in (effect for hop in path.hops for effect in hop.effects):
            net[effect.step, effect.buildings, effect.carrier] += effect.kwh
        (((step, buildings, carrier), kwh),) = (item for item in net.items() if abs(item[1]) > 1e-7)
        assert (step, carrier, kwh) == (point.step, point.carrier, approx(1))
        assert point.building in buildings
        if path.alternative:
            assert path.alternative.saving >= -1e-9


@pytest.mark.parametrize("seed", range(16))
def test_the_price_holds_over_the_whole_range(seed):
    result = trigen.optimize(random_plant(seed, tariffs=seed % 2), solver="highs")
    for point in sample(trigen.marginal_costs(result).points, seed, kinks=2, others=1):
        range_kwh = trigen.marginal_path(result, point.building, point.carrier, point.step).range_kwh or 500
        assert range_kwh > 1e-6
        nudge_kw = range_kwh / result.plant.horizon.step_hours
        assert finite_difference(result.solution, point, nudge_kw) <= point.up + 1e-7


@pytest.mark.parametrize("seed", range(24))
def test_capacity_values_equal_finite_differences(seed):
    result = trigen.optimize(plant_with_features(seed), solver="highs")
    solution, assets = result.solution, {(asset.building, asset.name): asset for asset in result.plant.assets}
    values = trigen.marginal_costs(result).capacities.dropna()
    for row in values[values.capacity > 0].sort_values("value").tail(3).itertuples():
        asset = assets[row.building, row.equipment]
        larger = replace(solution.held, capacities=solution.held.capacities | {asset: row.capacity + NUDGE})
        assert row.cost - row.value == approx(slope(solution, NUDGE, held=larger), abs=1e-4, rel=1e-5), row


@pytest.mark.parametrize("seed", range(16))
def test_the_solvers_give_the_same_marginal_costs(seed):
    scenario = random_plant(seed)
    by_cbc, by_highs = (
        trigen.marginal_costs(trigen.optimize(scenario, solver=name)).points for name in ("cbc", "highs")
    )
    assert np.allclose(by_cbc[["up", "down"]], by_highs[["up", "down"]], atol=1e-9, equal_nan=True)


@pytest.mark.parametrize("seed", range(16))
def test_limits_that_span_all_steps(seed):
    """A cycle life and a cap on CO2 tie every step to every other."""
    scenario = random_plant(seed, sizing=seed % 2)
    battery = {"type": "storage", "carrier": "electricity", "at": "a", "capacity": 100, "cycle_life": 2000}
    scenario["superstructure"]["worn_battery"] = battery
    cheapest, cleanest = (trigen.optimize(scenario | {"objective": goal}, solver="highs") for goal in ("cost", "co2"))
    halfway_kg = (cheapest.co2_kg + cleanest.co2_kg) / 2 / cheapest.plant.horizon.year_share
    cap_kg = halfway_kg if cheapest.co2_kg > cleanest.co2_kg + 1 else None
    for result in (cleanest, trigen.optimize(scenario | {"max_co2_kg": cap_kg}, solver="highs")):
        for point in sample(trigen.marginal_costs(result).points, seed, kinks=2, others=1):
            expected = [finite_difference(result.solution, point, nudge / 10) for nudge in (NUDGE, -NUDGE)]
            assert [point.up, point.down] == approx(expected, abs=1e-5, nan_ok=True), point

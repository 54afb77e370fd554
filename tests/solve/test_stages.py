"""The fast path for large problems, forced onto small ones, against the plain solve."""

import itertools
import time
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import trigen
from tests.plants import boiler, plant_with_features, random_plant, site, store
from trigen.solve import highs
from trigen.solve.staged import benders, parts, stages


@pytest.fixture
def staged(monkeypatch):
    """Call it to send every problem through the stages."""

    def switch_on():
        for name in ("_STAGED_MILP_FROM", "_STAGED_LP_FROM", "_HEAD_START_FROM"):
            monkeypatch.setattr(highs, name, 0)
        monkeypatch.setattr(parts, "_LEAST_COLUMNS", 1)

    return switch_on


def small_design(seed):
    """Every other one has demand charges or tiers, and some a seasonal store or a CO2 cap that binds."""
    scenario = random_plant(seed, sizing=True, integers=seed % 4 > 0, tariffs=seed % 2, awkward=seed % 5 == 0)
    if seed % 3 == 0:
        least, usual = (trigen.optimize(scenario | {"objective": goal}, solver="highs") for goal in ("co2", "cost"))
        scenario["max_co2_kg"] = (least.co2_kg + usual.co2_kg + 1e-3) / 2 / usual.plant.horizon.year_share
    return scenario


@pytest.mark.parametrize("seed", range(26))
def test_the_stages_agree_with_the_plain_solve(staged, seed):
    scenario, gap = small_design(seed), [0, 0.001, 0.02][seed // 3 % 3]
    optimum = trigen.optimize(scenario, solver="highs").objective
    staged()
    result, noise = trigen.optimize(scenario, solver="highs", gap=gap), 1e-6 * (1 + abs(optimum))
    assert result.status == "optimal"
    assert optimum - noise <= result.objective <= optimum + gap * abs(result.objective) + noise
    assert result.solution.lowest_possible <= optimum + noise


@pytest.mark.parametrize("seed", range(1, 32, 4))
def test_the_stages_agree_on_plants_of_fixed_sizes(staged, seed):
    optimum = trigen.optimize(plant_with_features(seed), solver="highs").objective
    staged()
    assert trigen.optimize(plant_with_features(seed), solver="highs").objective == approx(optimum, rel=1e-7, abs=1e-6)


def two_days(**boiler_keys):
    """A base load of 40 kW, and a peak of 100 kW in 1 % of the hours. A kW of the gas boiler costs 10 a year."""
    gas_boiler = boiler(investment=100, lifetime=10, **boiler_keys)
    return site(
        {"heat": [40, 40, 40, 100]},
        {"gas": 0.05, "oil": 0.1},
        {"gas": gas_boiler, "oil": boiler(fuel="oil")},
        time={"steps": 2, "periods": [{"weight": 4280}, {"weight": 100}]},
        finance={"discount_rate": 0},
    )


@pytest.mark.parametrize(
    ("keys", "size"),
    [
        ({}, 40),  # with no largest size. The peak would save 5 a year for each kW.
        ({"capacity": {"unit_size": 30, "max_units": 5}, "min_load": 0.5}, 60),
    ],
)
def test_the_stages_alone_find_a_design_solved_by_hand(staged, monkeypatch, keys, size):
    staged()
    monkeypatch.setattr(stages._Stages, "prove", None)
    result = trigen.optimize(two_days(**keys), solver="highs")
    energy_kwh, oil_kwh = 40 * 8760 + 60 * 100, (100 - size) * 100
    assert result.design.capacity[0] == approx(size)
    assert result.objective == approx(10 * size + 0.05 * energy_kwh + 0.05 * oil_kwh)


@pytest.mark.parametrize(
    ("is_large", "efficiency", "investment"), [(False, 0.6, 1000), (True, 0.6, 1000), (False, 0.8, 300)]
)
def test_what_does_not_pay_is_not_built_at_all_even_at_a_wide_gap(
    staged, monkeypatch, is_large, efficiency, investment
):
    staged()
    monkeypatch.setattr(stages, "_WHOLE_UP_TO_COLUMNS", 0 if is_large else 10**6)
    scenario = two_days(capacity={"max": 200}, min_load=0.1)
    scenario["superstructure"]["dear"] = boiler(
        efficiency=efficiency, capacity={"max": 200}, investment=investment, lifetime=10
    )
    design = trigen.optimize(scenario, solver="highs", gap=0.05).design
    assert design.set_index("equipment").capacity["dear"] == 0


def test_a_demand_is_met_even_if_leaving_it_would_be_cheaper_than_any_slack(staged):
    staged()
    equipment = {"boiler": boiler(capacity={"max": 10}, investment=1, fixed_investment=1e9, lifetime=1)}
    scenario = site({"heat": [0.01]}, {"gas": 0.05}, equipment, finance={"discount_rate": 0})
    assert trigen.optimize(scenario).design.capacity[0] == approx(0.01)


@pytest.mark.parametrize(
    ("equipment", "error"),
    [
        (boiler(capacity={"max": 30}, investment=1), trigen.InfeasibleError),
        (boiler(capacity={"unit_size": 100, "max_units": 2}, investment=1, min_load=0.9), trigen.InfeasibleError),
        (
            {"type": "chp", "electric_efficiency": 0.5, "thermal_efficiency": 0.4, "investment": 1},
            trigen.UnboundedError,
        ),
    ],
)
def test_a_design_with_no_optimum_is_still_explained(staged, equipment, error):
    staged()
    scenario = site({"heat": [40, 50]}, {"gas": 0.01, "electricity": {"sell": 0.2}}, {"it": equipment})
    with pytest.raises(error):
        trigen.optimize(scenario, solver="highs")


@pytest.mark.parametrize("seed", [8, 11])
@pytest.mark.parametrize("trials", [2, 5])
def test_when_time_runs_out_the_design_so_far_is_run_and_every_analysis_works(staged, monkeypatch, seed, trials):
    scenario = random_plant(seed, sizing=True, integers=seed % 2)
    optimum = trigen.optimize(scenario, solver="highs").objective
    staged()
    count, honest = itertools.count(1), benders.Benders.trial

    def trial(self, design):
        found = honest(self, design)
        if next(count) == trials:
            object.__setattr__(self.budget, "deadline", time.monotonic())
        return found

    monkeypatch.setattr(benders.Benders, "trial", trial)
    result = trigen.optimize(scenario, solver="highs")
    assert result.status == "feasible"
    assert result.bound <= optimum < result.objective
    assert trigen.costs(result).unit_costs.cost.notna().any()
    assert len(trigen.marginal_costs(result).points)


def long_period(**keys):
    """A tank that pays by carrying heat across the seams, which are 25 steps apart."""
    rng, steps = np.random.default_rng(0), 200
    tank = store("heat", capacity={"max": 5000}, investment=1, loss_per_hour=0.001)
    return site(
        {"heat": rng.uniform(0, 100, steps).tolist()},
        {"electricity": {"buy": np.linspace(0.05, 0.4, steps).tolist(), "co2": np.linspace(0.6, 0.1, steps).tolist()}},
        {"pump": {"type": "heat_pump", "cop": 3, "investment": 500}, "tank": tank},
        finance={"discount_rate": 0},
        **keys,
    )


@pytest.mark.parametrize("keys", [{}, {"max_co2_kg": 65_000}])
def test_a_long_period_is_cut_into_pieces_with_the_same_optimum(staged, monkeypatch, keys):
    by_cbc, blocks, honest = trigen.optimize(long_period(**keys), solver="cbc"), [], stages.exact_optimum
    assert by_cbc.dispatch["site.tank.level_kwh"][24::25].max() > 500
    staged()
    monkeypatch.setattr(
        stages, "exact_optimum", lambda cuts, near: blocks.append(len(cuts.blocks)) or honest(cuts, near)
    )
    assert trigen.optimize(long_period(**keys), solver="highs").objective == approx(by_cbc.objective, rel=1e-7)
    assert blocks[0] >= 8


def test_an_optimum_with_rounding_errors_is_solved_again(staged, monkeypatch):
    by_cbc, honest = trigen.optimize(long_period(), solver="cbc"), stages.exact_optimum
    staged()

    def drifted(cuts, near):
        answer = honest(cuts, near)
        return replace(answer, x=answer.x * np.random.default_rng(0).uniform(0.999, 1.001, len(answer.x)))

    monkeypatch.setattr(stages, "exact_optimum", drifted)
    assert trigen.optimize(long_period(), solver="highs").objective == approx(by_cbc.objective, rel=1e-7)


@pytest.mark.parametrize("extras", [{}, {"demand_charges": [{"price": 3, "per": "month"}]}])
def test_a_start_from_slices_of_time_changes_no_optimum(staged, extras):
    rng = np.random.default_rng(0)
    equipment = {"pump": {"type": "heat_pump", "cop": 3, "capacity": 70}, "tank": store("heat", capacity=200)}
    grid = {"buy": rng.uniform(0.1, 0.3, 400).tolist()} | extras
    scenario = site({"heat": rng.uniform(0, 100, 400).tolist()}, {"electricity": grid}, equipment)
    by_cbc = trigen.optimize(scenario, solver="cbc").objective
    staged()
    assert trigen.optimize(scenario, solver="highs").objective == approx(by_cbc, rel=1e-9)

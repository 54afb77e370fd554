"""The `npv` objective against the ledger, and the CO2 options against hand solutions."""

import copy
import random

import pytest

import trigen
from tests.plants import boiler, random_plant, site
from trigen.analysis.finance import npv


def with_random_finance(seed):
    rng = random.Random(seed)
    pick = rng.choice
    scenario = random_plant(seed, sizing=True, integers=seed % 3 == 0, tariffs=seed % 2 == 0)
    scenario["objective"] = "npv"
    scenario["finance"] = {
        "years": pick([1, 5, 16, 20, 33]),
        "discount_rate": pick([0, 0.03, 0.12]),
        "inflation": pick([0, 0.04]),
        "escalation": pick([0, 0.035, -0.02]),
        "tax_rate": pick([0, 0.25, 0.4]),
        "vat": pick([0, 0.21]),
        "depreciation": pick(["straight_line", "macrs5", "macrs7", "none", "once"]),
        "grant": pick([0, 0.2, 5000]),
        "residual_value": pick([0, 0.1, 3000]),
        "co2_price": pick([0, 0.08]),
        "sales": pick([None, {"price_level": rng.uniform(0.6, 1.2), "indexed": pick([True, False])}]),
    }
    scenario["reference"] = {
        "prices": pick([{}, {"heat": 0.09}]),
        "fixed_fees": pick([{}, {"electricity": 120, "oil": 110}]),
        "investment": pick([0, 20_000]),
    }
    scenario["buildings"]["a"]["count"] = pick([1, 2])
    for tariff in scenario["tariffs"].values():
        tariff["escalation"] = pick([None, None, 0.06])
    for equipment in scenario["superstructure"].values():
        if "investment" in equipment:
            equipment["lifetime"] = pick([4, 7.5, 10, 40])
            equipment |= {"installation_factor": pick([0, 0.3]), "fixed_maintenance": pick([0, 5])}
    return scenario


def solve(scenario, solver=None):
    return trigen.optimize(scenario, solver=solver, time_limit=30)


def neighbours(scenario, result):
    """The design with every size fixed, and one of them a step larger or smaller."""
    chosen = {asset.name: asset for asset in result.plant.assets if asset.size.is_chosen}
    sizes = {name: result.solution.capacity(asset) for name, asset in chosen.items()}
    for moved, asset in chosen.items():
        for step in (-1, 1):
            size = sizes[moved] + step * (asset.size.unit_size or 5)
            if asset.size.lower <= size <= asset.size.upper:
                yield with_sizes(scenario, sizes | {moved: size})


def with_sizes(scenario, sizes):
    fixed = copy.deepcopy(scenario)
    for name, size in sizes.items():
        equipment = fixed["superstructure"][name]
        unit = equipment["capacity"].get("unit_size")
        equipment["capacity"] = {"unit_size": unit, "units": round(size / unit)} if unit else size
    return fixed


@pytest.mark.parametrize("seed", range(60))
def test_the_objective_is_the_sum_of_the_ledger(seed):
    result = solve(with_random_finance(seed))
    assert npv(result).npv == pytest.approx(result.objective, rel=1e-9)


@pytest.mark.parametrize("seed", [0, 1, *range(3, 11)])  # 2 has nothing to size
def test_no_neighbouring_design_is_worth_more(seed):
    scenario = with_random_finance(seed)
    result = solve(scenario)
    best = npv(result).npv
    others = [npv(solve(neighbour)).npv for neighbour in neighbours(scenario, result)]
    assert max(others) <= best + 1e-7 * abs(best)


def two_fuels(**top_level):
    """876,000 kWh of heat a year from gas at 0.05 and 0.2 kg, or from wood at 0.08 and 0.05 kg."""
    tariffs = {"gas": {"buy": 0.05, "co2": 0.2}, "wood": {"buy": 0.08, "co2": 0.05}}
    plant = {"gas_boiler": boiler(), "wood_boiler": boiler(fuel="wood")}
    return site({"heat": 100}, tariffs, plant, time={"steps": 1, "step_hours": 8760}, **top_level)


def test_the_co2_objective_burns_the_cleaner_fuel(solver):
    result = trigen.optimize(two_fuels(objective="co2"), solver=solver, time_limit=30)
    assert (result.objective, result.operating_cost) == pytest.approx((43_800, 70_080))


@pytest.mark.parametrize(("embodied_kg", "expected_kg"), [(10_000, 143_800), (14_000, 175_200)])
def test_the_co2_objective_counts_equipment_and_its_replacement(embodied_kg, expected_kg):
    """A kW of wood saves 1,314 kg a year, and is built twice in 20 years: it is worth up to 13,140 kg."""
    scenario = two_fuels(objective="co2")
    scenario["superstructure"]["wood_boiler"] |= {"embodied_co2": embodied_kg, "lifetime": 10}
    result = solve(scenario)
    assert result.objective == pytest.approx(expected_kg)
    assert npv(result).emissions.plant_kg.iloc[-1] == pytest.approx(expected_kg)


@pytest.mark.parametrize("hours", [8760, 24])
def test_a_yearly_cap_is_met_by_the_cheapest_mix(hours, solver):
    """109,500 kg is half-way between the two fuels."""
    scenario = two_fuels(max_co2_kg=109_500) | {"time": {"steps": 1, "step_hours": hours}}
    result = trigen.optimize(scenario, solver=solver, time_limit=30)
    assert result.objective == pytest.approx(100 * hours * 0.065)
    assert npv(result).emissions.plant_kg.iloc[-1] == pytest.approx(109_500)


def test_a_cap_below_the_cleanest_plant_is_infeasible():
    with pytest.raises(trigen.InfeasibleError):
        solve(two_fuels(max_co2_kg=43_000))


@pytest.mark.parametrize(("price", "cost_per_kwh"), [("190 EUR/t", 0.088), ("210 EUR/t", 0.0905)])
def test_a_co2_price_above_200_a_tonne_switches_the_fuel(price, cost_per_kwh):
    result = solve(two_fuels(finance={"co2_price": price}))
    assert result.objective == pytest.approx(876_000 * cost_per_kwh)

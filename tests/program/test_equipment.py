"""Equipment on a few steps, solved by hand. Comments say what a wrong model would give."""

import numpy as np
import pytest
from pytest import approx

import trigen
from tests.plants import boiler, site, store

FUELS = {"gas": 0.04, "oil": 0.10}
ONE_YEAR = {"time": {"periods": [{"weight": 8760}]}, "finance": {"discount_rate": 0, "years": 10}}


def sizes(result):
    return dict(zip(result.design.equipment, result.design.capacity, strict=True))


def with_backup(demand, **keys):
    return site({"heat": demand}, FUELS, {"main": boiler(**keys), "backup": boiler(fuel="oil")})


def test_a_reversible_heat_pump_shares_its_capacity(solver):
    pump = {"type": "heat_pump", "cop": 4, "cooling_cop": 5, "capacity": 100}
    scenario = site(
        {"heat": 80, "cooling": 60}, {"electricity": 0.2, "oil": 0.1}, {"pump": pump, "backup": boiler(fuel="oil")}
    )
    # With 100 kW for each mode it would cost 6.40.
    assert trigen.optimize(scenario, solver=solver).objective == approx(60 / 5 * 0.2 + 40 / 4 * 0.2 + 40 * 0.1)


def test_a_converter_is_rated_by_its_first_output(solver):
    electrolyser = {
        "type": "converter",
        "inputs": {"electricity": 1},
        "outputs": {"H2": 0.6, "heat": 0.3},
        "capacity": 30,
    }
    equipment = {
        "electrolyser": electrolyser | {"maintenance": {"electricity": 0.01}},
        "cooler": {"type": "dump", "carrier": "heat", "price": 0.02},
    }
    result = trigen.optimize(site({"H2": 40, "heat": 5}, {"electricity": 0.1, "H2": 1}, equipment), solver=solver)
    assert result.objective == approx(50 * 0.11 + 10 * 1 + (15 - 5) * 0.02)


def test_a_chp_dumps_only_its_own_heat(solver):
    chp = {"type": "chp", "electric_efficiency": 0.4, "thermal_efficiency": 0.4, "capacity": 10}
    equipment = {"chp": chp, "heater": boiler(fuel="electricity")}
    result = trigen.optimize(site({"heat": 5}, {"electricity": -0.1, "gas": 0.04}, equipment), solver=solver)
    assert result.objective == approx(-0.5)  # unbounded if the heater's heat could be dumped too


def test_availability_scales_the_capacity(solver):
    assert trigen.optimize(with_backup(60, capacity=100, availability=[1, 0.5, 0]), solver=solver).objective == approx(
        110 * 0.04 + 70 * 0.1
    )
    assert trigen.optimize(with_backup(60, availability=[1, 0.5, 0]), solver=solver).objective == approx(
        120 * 0.04 + 60 * 0.1
    )


def test_the_minimum_load_is_that_of_one_machine(solver):
    result = trigen.optimize(
        with_backup([20, 60, 110, 200], capacity={"unit_size": 100, "units": 2}, min_load=0.6), solver=solver
    )
    assert list(result.dispatch["site.main.heat_out_kw"]) == approx([0, 60, 100, 200])
    assert list(result.dispatch["site.main.units_on"]) == [0, 1, 1, 2]


def test_no_more_machines_run_than_are_needed(solver):
    result = trigen.optimize(with_backup(90, capacity={"unit_size": 100, "units": 4}, min_load=0.2), solver=solver)
    assert list(result.dispatch["site.main.units_on"]) == [1]


def test_the_minimum_load_follows_a_chosen_size(solver):
    # A size above 40 could not serve the 20 kW step, which is worth more than 60 kW more of the other.
    time = {"periods": [{"weight": 8000}, {"weight": 760}]}
    scenario = with_backup([20, 100], capacity={"max": 500}, min_load=0.5, investment=1) | {"time": time}
    assert sizes(trigen.optimize(scenario, solver=solver))["main"] == approx(40)


def test_whole_units_round_the_right_way(solver):
    # A unit costs 1,000 a year and saves 525.60 for each kW that it serves.
    for demand, units in ((101, 1), (103, 2)):
        scenario = with_backup(demand, capacity={"unit_size": 100, "max_units": 5}, investment=100) | ONE_YEAR
        assert trigen.optimize(scenario, solver=solver).design.units[0] == units


def test_a_size_that_costs_nothing_is_no_larger_than_needed(solver):
    assert sizes(trigen.optimize(with_backup([30, 70], capacity={"max": 500}), solver=solver))["main"] == approx(70)


def test_a_period_without_weight_sizes_the_plant_and_runs_sensibly(solver):
    equipment = {"main": boiler(investment=10), "old": boiler(fuel="oil", capacity=50)}
    scenario = site({"heat": [10, 80, 20]}, FUELS, equipment, **ONE_YEAR) | {
        "time": {"periods": [{"weight": 8760}, {"weight": 0}, {"weight": 0}]}
    }
    result = trigen.optimize(scenario, solver=solver)
    assert result.objective == approx(87_600 * 0.04 + 30)
    assert list(result.dispatch["site.main.heat_out_kw"]) == approx([10, 30, 20])


def test_investment_includes_installation_and_vat_and_is_scaled_to_the_horizon():
    keys = {
        "capacity": 10,
        "investment": 100,
        "fixed_investment": 200,
        "installation_factor": 0.5,
        "lifetime": 2,
        "fixed_maintenance": 7,
    }
    scenario = with_backup(0, **keys) | {"time": {"steps": 876}, "finance": {"vat": 0.2, "discount_rate": 0.1}}
    result = trigen.optimize(scenario)
    assert result.investment == approx(1200 * 1.5 * 1.2)
    assert result.objective == approx((2160 * 1.21 / 2.1 + 70) / 10)


def test_a_start_cost_keeps_a_machine_off_for_a_short_run(solver):
    for start_cost, cost in ((2, 50 * 0.04 + 2), (4, 50 * 0.1)):
        scenario = with_backup([0, 50, 0], capacity=100, min_load=0.5, start_cost=start_cost)
        assert trigen.optimize(scenario, solver=solver).objective == approx(cost)


@pytest.mark.parametrize(
    ("rule", "running"),
    [
        ({"min_up_hours": 2}, [0, 0, 0, 1, 1, 0, 0]),
        ({"min_down_hours": 2}, [0, 0, 0, 1, 1, 0, 0]),
        ({}, [0, 1, 0, 1, 1, 0, 0]),
    ],
)
def test_minimum_up_and_down_times(solver, rule, running):
    scenario = with_backup([0, 50, 0, 60, 60, 0, 0], capacity=100, min_load=0.5, **rule)
    assert list(trigen.optimize(scenario, solver=solver).dispatch["site.main.units_on"]) == running


def test_up_times_are_in_hours(solver):
    scenario = with_backup([0, 50, 50, 50, 0], capacity=100, min_load=0.5, min_up_hours=2) | {
        "time": {"step_hours": 0.5}
    }
    assert trigen.optimize(scenario, solver=solver).dispatch["site.main.units_on"].sum() == 0


@pytest.mark.parametrize("middle", [0.9, 0.6])  # with 0.6 the curve is not convex, and its segments need ordering
def test_fuel_follows_the_part_load_curve(solver, middle):
    curve = [{"load": 0.4, "efficiency": 0.8}, {"load": 0.6, "efficiency": middle}]
    scenario = site({"heat": [40, 50, 60, 80, 100]}, FUELS, {"main": boiler(capacity=100, part_load=curve)})
    fuel = np.interp([40, 50, 60, 80, 100], [40, 60, 100], [50, 60 / middle, 100])
    assert list(trigen.optimize(scenario, solver=solver).dispatch["site.main.gas_in_kw"]) == approx(list(fuel))


def test_a_chps_heat_follows_its_curve_too(solver):
    curve = [{"load": 0.5, "electric_efficiency": 0.25, "thermal_efficiency": 0.6}]
    chp = {"type": "chp", "electric_efficiency": 0.4, "thermal_efficiency": 0.5, "capacity": 100, "part_load": curve}
    row = trigen.optimize(site({"electricity": 75}, FUELS, {"chp": chp}), solver=solver).dispatch.iloc[0]
    assert (row["site.chp.gas_in_kw"], row["site.chp.heat_out_kw"]) == approx(((200 + 250) / 2, (120 + 125) / 2))


def test_an_inverter_follows_the_panels_and_counts_against_them(solver):
    # A kWp earns 87.60 a year and costs 50, plus 1.2 kW of inverter.
    for inverter_price, kwp in ((300, 10), (320, 0)):
        equipment = {
            "panels": {"type": "pv", "profile": 0.1, "capacity": {"max": 10}, "investment": 500},
            "inverter": {
                "type": "auxiliary",
                "capacity": {"follows": "panels", "ratio": 1.2},
                "investment": inverter_price,
            },
        }
        result = trigen.optimize(site({"electricity": 5}, {"electricity": 0.1}, equipment, **ONE_YEAR), solver=solver)
        assert sizes(result) == approx({"panels": kwp, "inverter": 1.2 * kwp})


def test_panels_and_collectors_share_a_roof(solver):
    equipment = {
        "panels": {"type": "pv", "profile": 0.1, "investment": 1, "panel_efficiency": 0.2},
        "collectors": {"type": "solar_thermal", "profile": 0.1, "investment": 1},
        "backup": boiler(fuel="oil"),
    }
    scenario = site({"electricity": 50, "heat": 4}, {"electricity": 0.2, "oil": 0.1}, equipment, **ONE_YEAR)
    scenario["buildings"]["site"]["roof_m2"] = 100
    built = sizes(trigen.optimize(scenario, solver=solver))
    assert (built["collectors"], built["panels"]) == approx((40, 12))


def test_wind_comes_in_whole_turbines(solver):
    wind = {"type": "wind", "profile": 0.5, "capacity": {"unit_size": 20, "max_units": 9}, "investment": 3000}
    # A turbine costs 6,000 a year and earns 876 for each kW that is used: the third would supply only 5.
    result = trigen.optimize(site({"electricity": 25}, {"electricity": 0.1}, {"wind": wind}, **ONE_YEAR), solver=solver)
    assert (result.design.units[0], result.design.capacity[0]) == (2, 40)


@pytest.mark.parametrize(
    ("keys", "shifted_kwh"),
    [
        ({}, 100),
        ({"min_level": 0.3}, 70),
        ({"c_rate": 0.4}, 40),
        ({"max_discharge_kw": 25}, 25),
        ({"cycle_life": 4380, "lifetime": 4}, 25),
    ],
)
def test_limits_of_a_battery(solver, keys, shifted_kwh):
    scenario = site(
        {"electricity": [0, 200]}, {"electricity": [0.1, 0.3]}, {"battery": store("electricity", capacity=100, **keys)}
    )
    assert trigen.optimize(scenario, solver=solver).objective == approx(60 - 0.2 * shifted_kwh)


def test_a_seasonal_store_keeps_its_limits_on_every_real_day(solver):
    equipment = {"boiler": boiler(), "pit": store("heat", capacity=100, loss_per_hour=0.02, seasonal=True)}
    time = {"steps": 2, "periods": [{"weight": 5}, {"weight": 3}]}
    result = trigen.optimize(
        site({"heat": [0, 10, 30, 30]}, {"gas": [0.01, 0.02, 0.1, 0.1]}, equipment, time=time), solver=solver
    )
    gains = (result.dispatch["site.pit.charge_kw"] - result.dispatch["site.pit.discharge_kw"]).to_numpy().reshape(2, 2)
    levels = [result.seasonal_levels["site.pit.level_kwh"][0]]
    for gain in gains[[0] * 5 + [1] * 3].ravel():
        levels.append(levels[-1] * 0.98 + gain)
    assert (min(levels), max(levels), levels[-1]) == approx((0, 100, levels[0]), abs=1e-6)
    assert list(result.seasonal_levels["site.pit.level_kwh"]) == approx(levels[:-1:2], abs=1e-6)


def two_buildings(pipe, **top_level):
    equipment = {"cheap": boiler(at="plant"), "local": boiler(at="house", fuel="oil")}
    return {
        "tariffs": {name: {"buy": price} for name, price in FUELS.items()},
        "buildings": {"plant": {}, "house": {"count": 10, "demand": {"heat": 9}}},
        "superstructure": equipment,
        "networks": {"heat": {"loss_per_km": 0.2, "pipes": [{"from": "plant", "to": "house", "length_m": 500} | pipe]}},
        **top_level,
    }


def test_a_pipe_is_built_only_if_it_pays(solver):
    # It saves 90 x 8760 x 0.1 - 100 x 8760 x 0.04 = 43,800 a year, and costs 500 m x (price + 100 kW x 1) / 10.
    for per_metre, capacity in ((770, 100), (780, 0)):
        pipe = {"capacity": {"max": 1000}, "investment": 1, "fixed_investment": per_metre}
        assert sizes(trigen.optimize(two_buildings(pipe, **ONE_YEAR), solver=solver))["heat:plant-house"] == approx(
            capacity
        )


def test_a_two_way_pipe_does_not_waste_heat_by_running_both_ways(solver):
    scenario = two_buildings({"two_way": True})
    scenario["tariffs"]["gas"]["buy"] = -0.04
    assert trigen.optimize(scenario, solver=solver).objective == approx(-4)  # unbounded if it did


def test_identical_machines_share_the_load(solver):
    equipment = {"one": boiler(capacity=100), "other": boiler(capacity=300)}
    row = trigen.optimize(site({"heat": 80}, FUELS, equipment), solver=solver).dispatch.iloc[0]
    assert (row["site.one.heat_out_kw"], row["site.other.heat_out_kw"]) == approx((20, 60))


def test_a_store_makes_no_needless_round_trip(solver):
    result = trigen.optimize(
        site({"heat": [10, 20, 5]}, FUELS, {"boiler": boiler(), "tank": store("heat", capacity=99)}), solver=solver
    )
    assert not result.dispatch.filter(like="tank").any(axis=None)


def test_least_co2_is_also_the_cheapest_such_plant(solver):
    tariffs = {"gas": {"buy": 0.04, "co2": 0.2}, "wood": 0.07, "biogas": 0.12}
    equipment = {
        "gas": boiler(),
        "biogas": boiler(fuel="biogas", investment=5),
        "wood": boiler(fuel="wood", investment=10),
    }
    result = trigen.optimize(site({"heat": 10}, tariffs, equipment, objective="co2", **ONE_YEAR), solver=solver)
    assert (result.objective, result.operating_cost, result.investment) == approx((0, 87_600 * 0.07, 100), abs=1e-3)

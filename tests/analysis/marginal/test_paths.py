"""Paths on plants that are small enough to follow by hand."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import trigen
from tests.plants import boiler, site, store
from trigen.analysis.marginal.prices import marginal_prices
from trigen.plant.model import Node

CHP = {"type": "chp", "electric_efficiency": 0.4, "thermal_efficiency": 0.4, "capacity": 100}


def path_of(scenario, carrier="heat", step=1, **options):
    return trigen.marginal_path(trigen.optimize(scenario, solver="highs"), "site", carrier, step, **options)


def test_an_unservable_kwh_names_the_limits_that_bind():
    equipment = {"small": boiler(capacity=40), "big": boiler(capacity=500, min_load=0.5)}
    path = path_of(site({"heat": 40}, {"gas": 0.05}, equipment))
    assert (path.kind, path.up, path.down) == ("unservable", None, approx(0.05))
    assert path.limits == ("the capacity of small at site in step 1", "big at site being off in step 1")


def test_a_step_without_weight_has_no_values():
    scenario = site(
        {"heat": [10, 20]}, {"gas": 0.05}, {"boiler": boiler()}, time={"periods": [{"weight": 9}, {"weight": 0}]}
    )
    points = trigen.marginal_costs(trigen.optimize(scenario)).points
    assert list(points.kind) == ["simultaneous", "unweighted"]
    assert points.loc[1, ["up", "down", "source"]].isna().all()


def test_dumped_and_curtailed_surplus_are_sources():
    dumping = site({"heat": 10, "electricity": 100}, {"gas": 0.04, "electricity": 0.3}, {"chp": CHP})
    assert (path_of(dumping).up, path_of(dumping).source) == (0, "chp (dump less) at site, step 1")
    assert path_of(dumping).range_kwh == approx(90)
    sunny = site({"heat": 10}, {}, {"sun": {"type": "solar_thermal", "capacity": 100, "profile": 0.5}})
    assert (path_of(sunny).source, path_of(sunny).range_kwh) == ("sun (curtail less) at site, step 1", approx(40))


def test_of_equally_cheap_paths_the_simplest_is_taken():
    scenario = site({"heat": [10, 10, 10]}, {"gas": 0.05}, {"tank": store("heat", capacity=100), "boiler": boiler()})
    assert [(hop.equipment, hop.step) for hop in path_of(scenario, step=2).hops] == [("boiler", 2), ("gas", 2)]


def test_a_loop_through_two_carriers():
    # Off grid, one more kWh of heat takes 0.25 from the CHP, whose electricity makes the other 0.75.
    equipment = {"chp": CHP, "heat_pump": {"type": "heat_pump", "cop": 3}}
    path = path_of(site({"heat": 100, "electricity": 20}, {"gas": {"buy": 0.04, "co2": 0.2}}, equipment))
    assert {hop.equipment: hop.kwh for hop in path.hops} == approx({"heat_pump": 0.75, "chp": 0.25, "gas": 0.625})
    assert (path.up, path.co2_kg, path.kind) == (approx(0.025), approx(0.125), "simultaneous")


def test_branches_that_end_at_different_times_are_mixed():
    # The CHP burns gas now, and its electricity spares the battery, which is charged from the grid in step 1.
    equipment = {"chp": CHP | {"heat_dump": False}, "battery": store("electricity", capacity=500)}
    scenario = site({"heat": [0, 50], "electricity": [0, 200]}, {"gas": 0.08, "electricity": [0.1, 0.3]}, equipment)
    path = path_of(scenario, step=2)
    assert (path.kind, path.up, path.source) == ("mixed", approx(0.08 / 0.4 - 0.1), "chp at site, step 2")


def test_a_kwh_that_sets_a_new_peak_pays_for_it():
    tariff = {"buy": 0.1, "demand_charges": [{"price": 5, "per": "month"}]}
    scenario = site({"electricity": [10, 30]}, {"electricity": tariff}, time={"step_hours": 0.5})
    assert path_of(scenario, "electricity", 1).up == approx(0.1)
    assert path_of(scenario, "electricity", 1).range_kwh == approx(10)
    assert {hop.action: hop.cost for hop in path_of(scenario, "electricity", 2).hops} == approx(
        {"buy": 0.1, "peak": 10}
    )


def test_a_seasonal_store_advances_across_periods():
    equipment = {"boiler": boiler(), "pit": store("heat", capacity=10_000, seasonal=True)}
    scenario = site(
        {"heat": [0, 10]}, {"gas": [0.02, 0.08]}, equipment, time={"periods": [{"weight": 3}, {"weight": 2}]}
    )
    path = path_of(scenario, step=2)
    assert (path.up, path.kind, path.source) == (approx(0.02), "advanced", "boiler at site, step 1")
    assert [hop.kwh for hop in path.hops if hop.action == "make"] == approx([1])


def test_the_next_best_source_and_one_that_cannot_supply():
    equipment = {"gas_boiler": boiler(), "oil_boiler": boiler(fuel="oil"), "off": boiler(capacity=500, min_load=0.5)}
    scenario = site({"heat": 10}, {"gas": 0.04, "oil": 0.05}, equipment)
    next_best = path_of(scenario).alternative
    assert (next_best.source, next_best.saving, next_best.saving_share) == (
        "oil_boiler at site, step 1",
        approx(0.01),
        approx(0.2),
    )
    assert path_of(scenario, versus="off").alternative.cost is None
    with pytest.raises(trigen.InputError, match="Did you mean 'oil_boiler'"):
        path_of(scenario, versus="oil_boilr@1")


def test_a_plain_fuel_has_its_price():
    assert path_of(site({"heat": 10}, {"gas": 0.04}, {"boiler": boiler()}), "gas").up == approx(0.04)


def test_other_objectives_give_their_own_marginals():
    scenario = site({"heat": 10}, {"gas": {"buy": 0.04, "co2": 0.2}}, {"boiler": boiler(efficiency=0.8)})
    assert path_of(scenario | {"objective": "co2"}).up == approx(0.25)
    finance = {"years": 2, "discount_rate": 0, "escalation": 0.1, "tax_rate": 0.3}
    assert path_of(scenario | {"objective": "npv", "finance": finance}).up == approx(0.05 * (1.1 + 1.21) / 2)


def test_a_cap_on_co2_enters_the_price():
    # One more kWh may emit nothing, so it is all clean heat.
    tariffs = {"gas": {"buy": 0.04, "co2": 0.2}, "wood": 0.07}
    scenario = site({"heat": 10}, tariffs, {"boiler": boiler(), "clean": boiler(fuel="wood")}, max_co2_kg=8760)
    assert (path_of(scenario).up, path_of(scenario).co2_kg) == (approx(0.07), approx(0))


def test_an_idle_store_does_not_burn_a_kwh_too_many():
    tank = store("heat", capacity=100, charge_efficiency=0.9, discharge_efficiency=0.9)
    assert path_of(site({"heat": [0, 0]}, {"gas": 0.04}, {"boiler": boiler(), "tank": tank})).down is None


@pytest.mark.parametrize(
    ("point", "message"),
    [
        (("sight", "heat", 1), "Did you mean 'site'"),
        (("site", "het", 1), "Did you mean 'heat'"),
        (("site", "heat", 0), "from 1 to 1"),
    ],
)
def test_a_point_that_does_not_exist(point, message):
    result = trigen.optimize(site({"heat": 10}, {"gas": 0.04}, {"boiler": boiler()}))
    with pytest.raises(trigen.InputError, match=message):
        trigen.marginal_path(result, *point)


def test_a_limit_that_a_solver_overshoots_by_its_tolerance_still_binds():
    """Gas may give 60 of the 100 kWh, so one more is from the clean fuel."""
    tariffs = {"gas": {"buy": 0.05, "co2": 1}, "wood": 0.08}
    plant = site({"heat": 100}, tariffs, {"dirty": boiler(), "clean": boiler(fuel="wood")}, max_co2_kg=60 * 8760)
    solution = trigen.optimize(plant).solution
    overshot = solution.x + 1e-5 * (np.isclose(solution.x, 60) * 1.0 - np.isclose(solution.x, 40))
    up = marginal_prices(replace(solution, x=overshot)).up
    assert up[solution.plant.buses[Node("site", "heat")]] == approx([0.08])

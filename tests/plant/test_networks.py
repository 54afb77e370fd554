"""Physical networks in a scenario: what is refused, and how losses and pumping reach the optimiser."""

import math

import pytest
from pytest import approx
from scipy.optimize import brentq

import trigen
from tests.analysis.exergy.districts import district, pipes
from trigen.analysis import optimum

FREE_PUMPING = {"gas": {"buy": 0.05}, "electricity": {"buy": 0}}
RING = {"layout": "ring"}


def one_pipe_loss_kw(demand_kw):
    """500 m at 0.3 W/m/K each way, 80 and 50 C in soil of 10 C: solved for the flow as a root."""

    def kept(flow):
        return math.exp(-150 / (4186 * flow))

    flow = brentq(lambda flow: flow * 4.186 * (70 * kept(flow) - 40) - demand_kw, 0.01, 100)
    return flow * 4.186 * (70 + 40) * (1 - kept(flow))


def test_the_plant_makes_the_losses_and_buys_the_pumping():
    result = trigen.optimize(district({"a": [300, 20, 0]}))
    dispatch, losses_kw = result.dispatch, [one_pipe_loss_kw(300), one_pipe_loss_kw(20), 0]
    assert list(dispatch["plant.boiler.heat_out_kw"] - [300, 20, 0]) == approx(losses_kw)
    assert dispatch["electricity.buy_kw"][0] > 0.5e5 * 300 / (4.186 * 30) / 988e3 / 0.75  # the substation's part
    assert list(dispatch["electricity.buy_kw"]) == approx(list(dispatch["heat network.mains.electricity_in_kw"]))


def test_the_losses_follow_a_schedule_that_the_first_guess_misses():
    """The building's own heat pump is cheaper, so it draws only the 100 kW that this cannot make."""
    own = {"own": {"type": "heat_pump", "cop": 5, "capacity": 200, "at": "a"}}
    result = trigen.optimize(district({"a": [300, 150]}, own))
    assert list(result.dispatch["plant.boiler.heat_out_kw"]) == approx([100 + one_pipe_loss_kw(100), 0])
    assert not result.warnings


@pytest.mark.parametrize("stop", [KeyboardInterrupt, trigen.SolverError])
def test_a_second_solve_that_fails_keeps_the_first_with_a_warning(monkeypatch, stop):
    first_solve = optimum.solve_plant

    def solve_once(plant, *options, **named):
        if plant.networks[0].loads.loss_kw.any():
            raise stop
        return first_solve(plant, *options, **named)

    monkeypatch.setattr(optimum, "solve_plant", solve_once)
    try:
        result = trigen.optimize(district({"a": 300}, {"own": {"type": "boiler", "efficiency": 0.5, "at": "a"}}))
    except KeyboardInterrupt as interrupt:
        result = interrupt.result
    assert result.objective == approx(300 * 0.05) and "differ by 100 %" in result.warnings[0]


def test_a_size_is_chosen_for_the_losses_too():
    sized = {"boiler": {"type": "boiler", "efficiency": 1, "at": "plant", "investment": 100}}
    assert trigen.optimize(district({"a": 300}, sized)).design.capacity[0] == approx(300 + one_pipe_loss_kw(300))


@pytest.mark.parametrize(("prosumers", "boiler_runs"), [(None, False), ([], True)])
def test_a_prosumer_supplies_the_plants_own_building_unless_it_may_not(prosumers, boiler_runs):
    scenario = district({"a": 0}, {"own": {"type": "heat_pump", "cop": 5, "at": "a"}}, prosumers=prosumers)
    scenario["buildings"]["plant"] = {"demand": {"heat": 300}}
    step = trigen.optimize(scenario).dispatch.iloc[0]
    made_kw = (step["plant.boiler.heat_out_kw"], step["a.own.heat_out_kw"])
    assert made_kw == approx((300, 0) if boiler_runs else (0, 300 + one_pipe_loss_kw(300)))


def test_a_schedule_that_cannot_settle_says_so():
    """b draws only what the plant has to spare, which is nothing once b's own pipe loses heat."""
    most_kw = 300 + one_pipe_loss_kw(300) + 2
    equipment = {
        "boiler": {"type": "boiler", "efficiency": 1, "at": "plant", "capacity": most_kw},
        "own": {"type": "boiler", "efficiency": 0.5, "at": "b"},
        "reserve": {"type": "boiler", "efficiency": 0.4, "at": "plant"},
    }
    (warning,) = trigen.optimize(district({"a": 300, "b": 100}, equipment, prosumers=[])).warnings
    assert "The schedule and the heat network differ by" in warning


def test_a_plant_that_is_too_small_for_the_losses_is_infeasible():
    equipment = {"boiler": {"type": "boiler", "efficiency": 1, "at": {"plant": {}, "a": {}}, "capacity": 150}}
    with pytest.raises(trigen.InfeasibleError, match="losses and pumping of the heat network"):
        trigen.optimize(district({"a": 300}, equipment))


def test_a_design_is_verified_with_the_losses_of_every_real_day():
    demand_kw = [kw for day_kw in (100, 200, 300) for kw in [day_kw] * 24]
    result = trigen.optimize(
        district({"a": demand_kw}, top_level={"time": {"typical_days": 1}, "tariffs": FREE_PUMPING})
    )
    heat_kwh = sum(kw + one_pipe_loss_kw(kw) for kw in demand_kw)
    assert trigen.verify_year(result).operating_cost == approx(0.05 * heat_kwh)


def test_consumers_bear_the_network_and_no_other_demand_does():
    """The plant's own heat and a's electricity cost what they would without it."""
    scenario = district({"a": 300, "b": 100}, fixed_investment=200, upkeep_per_m=3)
    scenario["buildings"]["plant"] = {"demand": {"heat": 50, "electricity": 10}}
    scenario["buildings"]["a"]["demand"]["electricity"] = 10
    result = trigen.optimize(scenario)
    bills = trigen.costs(result, capital=True).bills.dropna(subset="unit_cost").set_index(["building", "carrier"])
    own = [("plant", "heat"), ("plant", "electricity"), ("a", "electricity")]
    assert list(bills.unit_cost[own]) == approx([0.05, 0.2, 0.2])
    assert bills.cost.drop(own).sum() == approx(result.objective - 50 * 0.05 - 20 * 0.2)
    assert bills.unit_cost["a", "heat"] == approx(bills.unit_cost["b", "heat"])
    appraisal = trigen.npv(result)
    assert appraisal.capex == approx(200 * 1000)
    assert appraisal.customers.energy_kwh.sum() == approx(8760 * (450 + 20))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"pipes": pipes(("plant", "a"), ("a", "b"), ("b", "plant"))}, "closes a loop"),
        ({"pipes": pipes(("plant", "a"), ("b", "c"))}, r"pipes\[1\]: This pipe is not part of the tree"),
        (RING | {"pipes": pipes(("plant", "a"), ("a", "b"))}, "Add a pipe from b to plant"),
        (RING | {"pipes": pipes(("plant", "a"), ("a", "plant"), ("a", "b"))}, "A second pipe leaves a"),
        (RING | {"pipes": pipes(("plant", "a"), ("a", "plant"), ("b", "c"), ("c", "b"))}, "not part of the ring"),
        ({"pipes": pipes(("plant", "plant"))}, "ends where it begins"),
        ({"pipes": pipes(("plant", "d"))}, "no building 'd'"),
        ({"loss": 0.1}, "has no `loss`. Its losses follow from"),
        ({"pipes": [{"from": "plant", "to": "a", "capacity": 5}]}, "has no `capacity`"),
        ({"diameter_m": None}, "needs each pipe's `diameter_m`"),
        ({"diameter_m": 180}, "at most 3"),
        ({"supply_c": None}, "'supply_c' is missing"),
        ({"supply_c": 50, "return_c": 80, "soil_c": 90}, "must supply warmer water"),
        ({"return_c": 80}, "less than 0.5 K apart"),
        ({"soil_c": 85}, "Keep `soil_c` below"),
        ({"recirculation": 0.2}, "Only a ring has `recirculation`"),
        ({"prosumers": ["z"]}, "no 'z' on this network"),
        ({"top_level": {"tariffs": {"gas": {"buy": 0.05}}}}, "electricity for the pumps at plant"),
        ({"top_level": {"tariffs": FREE_PUMPING | {"heat": {"buy": 0.1}}}}, "trade heat past the physical network"),
        ({"top_level": {"totals": {"tariffs": {"gas": {"bought": 1}}}}}, "which `totals` does not have"),
    ],
)
def test_what_cannot_be_modelled_is_refused(keys, words):
    with pytest.raises(trigen.InputError, match=words):
        trigen.optimize(district(dict.fromkeys("abc", 100), **keys))


def test_pipes_of_a_tree_may_be_written_in_any_order_and_direction():
    demands = {"a": 100, "b": 200, "c": 50}
    orders = [(("plant", "a"), ("a", "b"), ("b", "c")), (("plant", "a"), ("c", "b"), ("b", "a"))]
    first, second = (trigen.optimize(district(demands, pipes=pipes(*order))).objective for order in orders)
    assert first == approx(second)

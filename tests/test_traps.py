"""Small cases with known answers, each a kind of fault that users of energy models have met elsewhere."""

import pandas as pd
import pytest
from pytest import approx

import trigen
from tests.plants import boiler, site, store

CHP = {"type": "chp", "electric_efficiency": 0.35, "thermal_efficiency": 0.45, "capacity": 70, "heat_dump": False}
CHP_TARIFFS = {"gas": 0.04, "electricity": {"buy": 0.20, "sell": 0.15}}
LOSSY = {"charge_efficiency": 0.9, "discharge_efficiency": 0.9}


def two_boilers(demand, **first):
    boilers = {"cheap": boiler(capacity=100, **first), "dear": boiler(fuel="oil")}
    return site({"heat": demand}, {"gas": 0.04, "oil": 0.07}, boilers)


def marginal(result, carrier):
    points = trigen.marginal_costs(result).points
    return points[points.carrier == carrier]


def test_marginal_costs_exist_after_a_milp(solver):
    result = trigen.optimize(two_boilers([30, 80, 120], min_load=0.5), solver=solver)
    assert result.objective == approx(30 * 0.07 + 80 * 0.04 + 100 * 0.04 + 20 * 0.07)  # 10.70
    assert list(marginal(result, "heat").up) == approx([0.07, 0.04, 0.07])


def test_up_and_down_differ_at_a_kink(solver):
    (point,) = marginal(trigen.optimize(two_boilers(100), solver=solver), "heat").itertuples()
    assert (point.up, point.down) == approx((0.07, 0.04))


def test_weights_and_step_lengths_count_in_the_cost_but_not_in_the_marginal(solver):
    time = {"steps": 12, "step_hours": 2, "periods": [{"name": "day", "weight": 365}]}
    result = trigen.optimize(site({"heat": 100}, {"gas": 0.05}, {"boiler": boiler()}, time=time), solver=solver)
    assert result.objective == approx(43_800)
    assert list(marginal(result, "heat").up) == approx([0.05] * 12)


def test_negative_marginal_heat_shows_both_of_its_terms(solver):
    result = trigen.optimize(site({"heat": 45}, CHP_TARIFFS, {"chp": CHP}), solver=solver)
    path = trigen.marginal_path(result, "site", "heat", 1)
    costs = {hop.equipment: hop.cost for hop in path.hops if hop.cost}
    assert path.up == approx(-0.02778, abs=1e-5)
    assert costs == approx({"gas": 0.04 / 0.45, "electricity": -0.15 * 0.35 / 0.45})


def test_a_battery_advances_the_marginal_kwh(solver):
    scenario = site({"electricity": [0, 81]}, {"electricity": [0.10, 0.30]}, {"battery": store("electricity", **LOSSY)})
    path = trigen.marginal_path(trigen.optimize(scenario, solver=solver), "site", "electricity", 2)
    assert (path.up, path.kind) == (approx(0.10 / 0.81), "advanced")


def test_a_shortage_is_named(solver):
    scenario = site({"heat": [80, 120]}, {"gas": 0.04}, {"boiler": boiler(capacity=100)})
    with pytest.raises(trigen.InfeasibleError, match="heat at site is short by 20 kW in step 2") as caught:
        trigen.optimize(scenario, solver=solver)
    assert "the capacity of boiler at site in step 2" in str(caught.value)
    assert caught.value.exit_code == 3


def test_a_store_does_not_burn_heat(solver):
    tank = store("heat", max_charge_kw=1000, max_discharge_kw=1000, **LOSSY)
    result = trigen.optimize(site({"heat": 45}, CHP_TARIFFS, {"chp": CHP, "tank": tank}), solver=solver)
    assert result.objective == approx(100 * 0.04 - 35 * 0.15)  # -1.25; burning heat would give -2.50


@pytest.mark.parametrize("limits", [{"max_charge_kw": 100, "max_discharge_kw": 100}, {"capacity": 100}, {}])
def test_a_battery_does_not_burn_electricity_at_a_negative_price(solver, limits):
    scenario = site({"electricity": 10}, {"electricity": -0.05}, {"battery": store("electricity", **limits, **LOSSY)})
    assert trigen.optimize(scenario, solver=solver).dispatch["electricity.buy_kw"][0] == approx(10)  # not 29


@pytest.mark.parametrize("demand", [0, 10])
def test_a_meter_does_not_sell_what_it_buys(solver, demand):
    result = trigen.optimize(site({"electricity": demand}, {"electricity": {"buy": 0.10, "sell": 0.15}}), solver=solver)
    assert result.dispatch["electricity.sell_kw"][0] == 0
    assert result.objective == approx(0.10 * demand)
    assert marginal(result, "electricity").up.item() == approx(0.10)


def test_a_pipe_loses_also_when_it_runs_backwards(solver):
    scenario = {
        "tariffs": {"gas": {"buy": 0.05}},
        "buildings": {"A": {"demand": {"heat": 90}}, "B": {}},
        "superstructure": {"boiler": boiler(at="B")},
        "networks": {"heat": {"pipes": [{"from": "A", "to": "B", "loss": 0.1, "two_way": True}]}},
    }
    assert trigen.optimize(scenario, solver=solver).dispatch["B.heat:A-B.sent_kw"][0] == approx(100)  # not 81


@pytest.mark.parametrize(("seasonal", "cost"), [(True, 2.50), (False, 10)])
@pytest.mark.parametrize("layout", ["four periods", "two periods", "typical days"])
def test_only_a_seasonal_store_carries_energy_between_days(solver, layout, seasonal, cost):
    time = {
        "four periods": {"steps": 1, "periods": [{"weight": 1}] * 4},
        "two periods": {"steps": 1, "periods": [{"weight": 2}] * 2},
        "typical days": {"typical_days": 2},
    }[layout]
    sunny = [1, 0] if layout == "two periods" else [1, 1, 0, 0]
    equipment = {
        "sun": {"type": "solar_thermal", "capacity": 100 / 24, "profile": sunny},
        "boiler": boiler(),
        "pit": store("heat", capacity=150, seasonal=seasonal),
    }
    demand = {"heat": [(1 - sun) * 100 / 24 for sun in sunny]}
    scenario = site(demand, {"gas": 0.05}, equipment, time=time | {"step_hours": 24})
    assert trigen.optimize(scenario, solver=solver).objective == approx(cost)


def test_a_stores_loss_is_per_hour_not_per_step(solver):
    # 100 kWh is all there is, in the first quarter of an hour. An hour later 90 kWh are left, not 65.6.
    equipment = {
        "sun": {"type": "solar_thermal", "capacity": 400, "profile": [1, 0, 0, 0, 0]},
        "tank": store("heat", capacity=100, loss_per_hour=0.1),
        "boiler": boiler(),
    }
    scenario = site({"heat": [0, 0, 0, 0, 400]}, {"gas": 1}, equipment, time={"step_hours": 0.25})
    assert trigen.optimize(scenario, solver=solver).dispatch["site.tank.discharge_kw"][4] * 0.25 == approx(90)


YEAR_IN_ONE_STEP = {"time": {"periods": [{"weight": 8760}]}, "finance": {"discount_rate": 0, "years": 20}}


@pytest.mark.parametrize("capacity", [None, {"min": 0}])
def test_a_fixed_investment_asks_for_a_bound(capacity):
    scenario = site({"heat": 10}, {"gas": 0.05}, {"boiler": boiler(fixed_investment=1000, capacity=capacity)})
    with pytest.raises(trigen.InputError, match=r"boiler.*`fixed_investment` needs a largest size.*max"):
        trigen.load(scenario)


@pytest.mark.parametrize("largest", [100, 1e6, 1e9])
def test_a_fixed_investment_is_charged_however_large_the_bound(solver, largest):
    equipment = {"new": boiler(fixed_investment=1000, capacity={"max": largest}), "old": boiler(fuel="oil")}
    result = trigen.optimize(
        site({"heat": 10}, {"gas": 0.05, "oil": 0.1}, equipment, **YEAR_IN_ONE_STEP), solver=solver
    )
    assert (result.status, result.objective) == ("optimal", approx(87_600 * 0.05 + 50))


def test_weekdays_do_not_slip_in_a_leap_year(solver):
    bands = [{"days": "weekdays", "price": 0.20}, {"days": "weekends", "price": 0.10}]
    scenario = site(
        {"electricity": 1}, {"electricity": {"buy": {"bands": bands}}}, time={"start": "2024-01-01", "steps": 8784}
    )
    bill = trigen.optimize(scenario, solver=solver).bill
    assert list(bill.quantity) == approx([262 * 24, 104 * 24])
    assert bill.amount.sum() == approx(1507.20)


@pytest.mark.parametrize(("day", "hours"), [("2023-03-26", 23), ("2023-10-29", 25)])
def test_no_hour_is_lost_when_the_clocks_change(solver, tmp_path, day, hours):
    stamps = pd.date_range(day, periods=hours, freq="h", tz="Europe/Madrid").strftime("%Y-%m-%d %H:%M")
    (tmp_path / "load.csv").write_text("time,kW\n" + "".join(f"{stamp},1\n" for stamp in stamps))
    late = {"bands": [{"hours": "23:00-24:00", "price": 2}, {"price": 1}]}
    demand = {"electricity": {"file": tmp_path / "load.csv"}}
    scenario = site(demand, {"electricity": {"buy": late}}, time={"start": day, "timezone": "Europe/Madrid"})
    assert list(trigen.optimize(scenario, solver=solver).dispatch.cost) == approx([1] * (hours - 1) + [2])


@pytest.mark.parametrize(
    ("demand", "cost", "up", "down"), [(150, 25, 0.1, 0.1), (50, 10, 0.2, 0.2), (100, 20, 0.1, 0.2)]
)
def test_a_falling_tier_cannot_be_filled_first(solver, demand, cost, up, down):
    tiers = {"per": "month", "blocks": [{"up_to_kwh": 100, "price": 0.20}, {"price": 0.10}]}
    result = trigen.optimize(site({"electricity": demand}, {"electricity": {"buy": 0, "tiers": tiers}}), solver=solver)
    (point,) = marginal(result, "electricity").itertuples()
    assert (result.objective, point.up, point.down) == approx((cost, up, down))


def test_a_misspelt_key_is_an_error_in_the_file_and_in_a_setting(cli, tmp_path):
    lines = ["buildings: {site: {}}", "superstructure:", "  boiler:", "    type: boiler", "    eficiency: 0.9"]
    (tmp_path / "bad.yaml").write_text("\n".join(lines))
    message = cli("optimize", "bad.yaml", exit_code=2).stderr
    assert "bad.yaml:5: superstructure.boiler.eficiency: Unknown key 'eficiency'. Did you mean 'efficiency'?" in message

    (tmp_path / "good.yaml").write_text("\n".join(lines).replace("eficiency", "efficiency"))
    message = cli("optimize", "good.yaml", "--set", "superstructure.boiler.eficiency=0.9", exit_code=2).stderr
    assert "--set: superstructure.boiler.eficiency: Unknown key 'eficiency'. Did you mean 'efficiency'?" in message


def test_a_discount_rate_of_zero_spreads_an_investment_evenly(solver):
    scenario = site({"heat": 0}, {"gas": 0.05}, {"boiler": boiler(capacity=10, investment=100)}, **YEAR_IN_ONE_STEP)
    assert trigen.optimize(scenario, solver=solver).objective == approx(50)

"""Tariffs, solved by hand."""

import pytest
from pytest import approx

import trigen
from tests.plants import site, store


def grid(demand, tariff, equipment=None, **time):
    return site({"electricity": demand}, {"electricity": tariff}, equipment, time=time)


def prices(bands, **time):
    return list(
        trigen.optimize(
            grid(1 / time.get("step_hours", 1), {"buy": {"bands": bands}}, **time), solver="highs"
        ).dispatch.cost
    )


def test_the_first_band_that_matches_wins_and_hours_wrap():
    bands = [{"hours": "22:00-06:00", "price": 1}, {"hours": "00:00-12:00", "price": 2}, {"price": 3}]
    assert prices(bands, steps=24) == approx([1] * 6 + [2] * 6 + [3] * 10 + [1] * 2)


def test_a_step_that_straddles_two_bands_pays_their_mean():
    assert prices([{"hours": "00:30-03:00", "price": 4}, {"price": 0}], steps=3, step_hours=2) == approx([3, 2, 0])


def test_months_day_names_and_holidays():
    bands = [{"months": "Nov-Jan", "days": "Mon-Wed", "price": 1}, {"days": "weekends", "price": 2}, {"price": 3}]
    week = prices(bands, steps=7, step_hours=24, start="2024-12-30", holidays=["2025-01-01"])
    assert week == approx([1, 1, 2, 3, 3, 2, 2])


def test_bands_on_hand_made_periods():
    periods = [{"month": 1, "day": "weekday"}, {"month": "Jan", "day": "weekend"}, {"month": 7, "day": "weekday"}]
    bands = [
        {"months": [1], "days": "weekdays", "hours": "12:00-24:00", "price": 1},
        {"months": 7, "price": 2},
        {"price": 3},
    ]
    assert prices(bands, steps=2, step_hours=12, periods=periods) == approx([3, 1, 3, 3, 2, 2])


@pytest.mark.parametrize(
    ("band", "time", "message"),
    [
        ({"hours": "00:00-12:00"}, {"steps": 24}, "No band gives a price for step 13"),
        ({"days": "weekdays"}, {"steps": 24}, "Give `time.start`"),
        ({"months": 1}, {"periods": [{"weight": 1}]}, "Give each of `time.periods` a `month`"),
        ({"days": "Mon"}, {"periods": [{"day": "weekday"}]}, "only some of the days"),
    ],
)
def test_a_band_that_cannot_be_placed_is_refused(band, time, message):
    with pytest.raises(trigen.InputError, match=message):
        prices([band | {"price": 1}], **time)


def test_rising_tiers_start_again_each_month(solver):
    tiers = {"per": "month", "blocks": [{"up_to_kwh": 24, "price": 0}, {"up_to_kwh": 48, "price": 0.1}, {"price": 0.3}]}
    result = trigen.optimize(
        grid(1, {"buy": 0.2, "tiers": tiers}, start="2023-01-29", steps=4, step_hours=24), solver=solver
    )
    assert result.objective == approx(96 * 0.2 + 24 * 0.1 + 24 * 0.3)  # 72 kWh in January, 24 in February


def test_tiers_count_each_occurrence_of_a_period(solver):
    tiers = {"per": "year", "blocks": [{"up_to_kwh": 1000, "price": 0.2}, {"price": 0.1}]}
    result = trigen.optimize(grid([1, 2], {"tiers": tiers}, periods=[{"weight": 8000}, {"weight": 760}]), solver=solver)
    assert result.objective == approx(200 + 852)


def test_a_demand_charge_makes_a_battery_shave_the_peak(solver):
    tariff = {"buy": 0.1, "demand_charges": [{"price": 10, "per": "month"}]}
    result = trigen.optimize(grid([10, 50, 10], tariff, {"battery": store("electricity", capacity=15)}), solver=solver)
    assert result.bill.set_index("charge").amount.to_dict() == approx({"energy": 7, "demand charge": 350})


def test_demand_charges_keep_to_their_months_and_hours(solver):
    charges = [{"price": 10, "hours": "12:00-24:00"}, {"price": 1, "months": "Feb"}, {"price": 365, "per": "year"}]
    result = trigen.optimize(
        grid([9, 2, 7, 3], {"buy": 0, "demand_charges": charges}, start="2023-01-31", step_hours=12), solver=solver
    )
    assert result.objective == approx(10 * (2 + 3) + 7 + 2 * 9)  # the yearly one for two days


def test_typical_days_pay_a_demand_charge_in_every_month():
    tariff = {"buy": 0, "demand_charges": [{"price": 10}]}
    assert trigen.optimize(grid([1] * 23 + [5], tariff, typical_days=2)).objective == approx(12 * 50)


def test_contracted_power_bounds_selling_too(solver):
    tariff = {"buy": 0.2, "sell": 0.1, "contracted_power": {"price": 0.09 * 8760 / 2}, "fixed_fee": 8760}
    panels = {"panels": {"type": "pv", "capacity": 50, "profile": [0, 1]}}
    result = trigen.optimize(grid([10, 0], tariff, panels), solver=solver)
    assert result.objective == approx(2 - 5 + 50 * 0.09 + 2)
    assert result.bill.set_index("charge").quantity["contracted power"] == approx(50)


def test_connection_limits(solver):
    equipment = {
        "panels": {"type": "pv", "capacity": 50, "profile": [1, 0, 0]},
        "battery": store("electricity", capacity=5),
    }
    result = trigen.optimize(
        grid([0, 0, 12], {"buy": 0.1, "sell": 0.05, "max_sell_kw": 20, "max_buy_kw": 8}, equipment), solver=solver
    )
    assert result.objective == approx(0.7 - 1)
    with pytest.raises(
        trigen.InfeasibleError, match=r"short by 1 kW(.|\n)*the purchase limit of the electricity meter"
    ):
        trigen.optimize(grid([0, 0, 14], {"buy": 0.1, "max_buy_kw": 8}, equipment), solver=solver)


@pytest.mark.parametrize(("meter", "cost"), [("shared", 1), ("per_building", 30 * 0.2 - 30 * 0.05 + 2)])
def test_buildings_trade_only_behind_a_shared_meter(solver, meter, cost):
    scenario = {
        "tariffs": {"electricity": {"buy": 0.2, "sell": 0.05, "meter": meter, "fixed_fee": 8760}},
        "buildings": {"sunny": {"demand": {"electricity": 10}}, "shady": {"demand": {"electricity": 30}}},
        "superstructure": {"panels": {"type": "pv", "at": "sunny", "capacity": 40, "profile": 1}},
    }
    assert trigen.optimize(scenario, solver=solver).objective == approx(cost)


def test_a_feed_in_meter_sells_only_what_is_made_on_site(solver):
    tariffs = {"electricity": 0.1, "feed_in": {"carrier": "electricity", "sell": 0.3}}
    equipment = {"panels": {"type": "pv", "capacity": 20, "profile": 1}, "battery": store("electricity", capacity=99)}
    assert trigen.optimize(site({"electricity": 50}, tariffs, equipment), solver=solver).objective == approx(5 - 6)


def test_exports_earn_a_credit_for_co2():
    tariffs = {"electricity": {"buy": 0.2, "sell": 0.1, "co2": [0.3, 0.5]}}
    result = trigen.optimize(
        site({"electricity": 10}, tariffs, {"panels": {"type": "pv", "capacity": 14, "profile": [0, 1]}})
    )
    assert result.co2_kg == approx(10 * 0.3 - 4 * 0.5)

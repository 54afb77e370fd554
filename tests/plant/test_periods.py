"""Hand-made periods and long steps: their billing months, their order, and the stamps of their files."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import trigen
from tests.plants import boiler, site, store

PEAK = {"buy": 0, "demand_charges": [{"price": 10}]}
DAY_RATE = {"buy": {"bands": [{"hours": "08:00-20:00", "price": 1}, {"price": 0}]}}


def solve(demand, tariff, **time):
    return trigen.optimize(site({"electricity": demand}, {"electricity": tariff}, time=time), solver="highs")


def days(weight_of_month):
    return {"step_hours": 24, "periods": [{"month": month, "weight": n} for month, n in weight_of_month.items()]}


@pytest.fixture
def file(tmp_path):
    def file(header, stamps, values, name="meter.csv", **keys):
        rows = (f"{stamp},{value}" for stamp, value in zip(stamps, values, strict=True))
        (tmp_path / name).write_text("\n".join([header, *rows]))
        return {"file": str(tmp_path / name), **keys}

    return file


def times(start, count, step="h", form="%Y-%m-%d %H:%M"):
    return list(pd.date_range(start, periods=count, freq=step).strftime(form))


def test_a_season_pays_a_demand_charge_in_each_of_its_months():
    result = solve([4, 3, 2, 1], PEAK, **days({1: 91, 4: 91, 7: 92, 10: 91}))
    assert result.objective == approx(3 * 10 * (4 + 3 + 2 + 1))
    assert "3 for Jan" in " ".join(result.notes)


def test_a_season_starts_its_tiers_again_in_each_of_its_months():
    tiers = {"tiers": {"blocks": [{"up_to_kwh": 700, "price": 0}, {"price": 1}]}}
    assert solve([1, 2], tiers, **days({1: 90, 7: 30})).objective == approx(3 * (720 - 700) + 1440 - 700)


@given(st.lists(st.integers(1, 11), min_size=1, max_size=6, unique=True), st.integers(0, 10))
def test_a_year_of_periods_has_twelve_billing_months(cuts, shift_days):
    edges = [0, *(30 * cut + shift_days for cut in sorted(cuts)), 365]
    weights = {month: edges[month] - edges[month - 1] for month in range(1, len(edges))}
    assert solve(1, PEAK, **days(weights)).objective == approx(12 * 10)


def test_months_of_four_and_five_weeks_are_one_month_each():
    weights = dict(enumerate([28, 28, 35] * 4, 1))
    assert solve(list(range(1, 13)), PEAK, **days(weights)).objective == approx(10 * 78)


def test_a_lone_day_does_not_make_a_thirteenth_month():
    with pytest.raises(trigen.InputError, match=r"periods\[1\].month: .* 13 billing months"):
        solve(1, PEAK, **days({1: 91, 2: 1, 7: 273}))


@pytest.mark.parametrize("start", [None, "2024-01-01", "2023-07-01"])
@pytest.mark.parametrize(("step_hours", "steps"), [(730, 12), (720, 12), (744, 12), (2190, 4), (8760, 1)])
def test_steps_of_whole_months_are_billed_as_those_months(start, step_hours, steps):
    demand = list(range(steps, 0, -1))
    assert solve(demand, PEAK, step_hours=step_hours, start=start).objective == approx(10 * sum(demand) * 12 / steps)


def test_steps_of_a_month_have_that_months_tiers_bands_and_windows():
    tariff = {
        "buy": {"bands": [{"months": "Feb", "price": 1}, {"price": 0}]},
        "tiers": {"blocks": [{"up_to_kwh": 730, "price": 0}, {"price": 1}]},
        "demand_charges": [{"price": 10, "months": "Jan"}],
    }
    bill = solve([1, 2] + [1] * 10, tariff, step_hours=730).bill
    assert sorted(bill.amount[bill.amount > 1e-6]) == approx([10, 730, 1460])


def test_yearly_steps_are_billing_years_across_a_leap_day():
    tariff = {"buy": 0, "demand_charges": [{"price": 10, "per": "year"}]}
    assert solve([2, 1], tariff, step_hours=8760, start="2024-01-01").objective == approx(30)


def test_a_week_is_split_between_its_months():
    tariff = {"tiers": {"blocks": [{"up_to_kwh": 72, "price": 0}, {"price": 1}]}}
    week = {"step_hours": 168, "start": "2023-01-29"}  # three days of January and four of February
    assert solve([1], tariff, **week).objective == approx(24)
    assert solve([1], {"buy": 0, "demand_charges": [{"price": 10, "months": "Feb"}]}, **week).objective == approx(10)


def sunny_and_cold(months):
    """Listed sunny, sunny, cold, cold. The tank holds the heat of one sunny period."""
    equipment = {
        "sun": {"type": "solar_thermal", "capacity": 100, "profile": [1, 1, 0, 0]},
        "tank": store("heat", capacity=100, seasonal=True),
        "boiler": boiler(),
    }
    time = {"periods": [{"month": month} for month in months]}
    return trigen.optimize(site({"heat": [0, 0, 100, 100]}, {"gas": 1}, equipment, time=time), solver="highs")


@pytest.mark.parametrize(("months", "cost"), [([1, 3, 2, 4], 0), ([1, 2, 3, 4], 100), ([None] * 4, 100)])
def test_a_seasonal_store_goes_through_periods_in_the_order_of_their_months(months, cost):
    assert sunny_and_cold(months).objective == approx(cost)


def test_a_seasonal_store_needs_the_month_of_every_period_or_of_none():
    with pytest.raises(trigen.InputError, match=r"periods\[2\]: A seasonal store needs"):
        sunny_and_cold([1, 3, None, 4])


TWO_DAYS = [{"weight": 100}, {"weight": 265}]


@pytest.mark.parametrize("steps", [None, 24])
@pytest.mark.parametrize(
    "stamps",
    [
        times("2023-07-15", 96, "15min") + times("2023-01-15", 96, "15min"),
        times("2023-01-15 00:15", 96, "15min") * 2,
        times("2023-01-02", 96, "15min", "%d/%m/%Y %H:%M") + times("2023-07-02", 96, "15min", "%d/%m/%Y %H:%M"),
        times("2023", 96, "15min", "%H:%M") * 2,
    ],
    ids=["any order", "one date, at the end", "day or month first", "no dates"],
)
def test_stamped_periods_are_resampled(file, stamps, steps):
    result = solve(file("time,kWh", stamps, [1] * 96 + [2] * 96), DAY_RATE, periods=TWO_DAYS, steps=steps)
    assert (len(result.dispatch), result.objective) == (48, approx(48 * (100 + 2 * 265)))


def test_quarter_hours_are_never_taken_for_the_hours_of_a_period(file):
    with pytest.raises(trigen.InputError, match=r"96 rows of 15 min, but the model has 96 steps of 1 h.*step_hours"):
        solve(file("time,kWh", times("2023", 96, "15min"), [1] * 96), 1, periods=[{"weight": 365}], steps=96)


def test_stamps_must_run_on_within_a_period(file):
    with pytest.raises(trigen.InputError, match=r"meter.csv:3: time: The stamp .* is not 1 h after"):
        solve(file("time,kW", times("2023", 24)[::-1], range(24)), 1, periods=[{"weight": 365}])


def test_months_may_label_periods_unless_the_rows_are_their_totals(file):
    periods = [{"weight": 744}, {"weight": 672}]
    assert solve(file("month,kW", [1, 2], [1, 2]), 1, periods=periods).objective == approx(744 + 2 * 672)
    with pytest.raises(trigen.InputError, match="totals"):
        solve(file("month,kWh", [1, 2], [744, 1344]), 1, periods=periods)


@pytest.mark.parametrize("time", [{}, {"periods": [{"weight": 1}]}, {"start": "2023-05-01 08:00"}])
@pytest.mark.parametrize("stamps", [times("2023-01-01 08:00", 12, form="%H:%M"), range(8, 20)])
def test_clock_times_place_a_file_in_the_day(file, stamps, time):
    assert solve(file("hour,kW", stamps, [1] * 12), DAY_RATE, **time).objective == approx(12)


def test_each_period_begins_when_its_stamps_do(file):
    shifts = file("time,kW", times("2023-01-01 08:00", 24, form="%H:%M"), [1] * 24)
    assert solve(shifts, DAY_RATE, periods=TWO_DAYS).objective == approx(12 * 100)


def test_a_whole_day_of_clock_times_is_turned_to_the_models_start(file):
    gas_day = file("time,kW", times("2023-01-01 06:00", 24, form="%H:%M"), [*range(6, 24), *range(6)])
    assert list(solve(gas_day, 1, start="2023-05-01").dispatch.cost) == approx(list(range(24)))


@pytest.mark.parametrize("time", [{}, {"periods": [{"weight": 1}]}])
def test_files_that_begin_at_different_times_are_refused(file, time):
    demand = file("time,kW", ["08:00", "09:00"], [1, 1])
    price = file("time,EUR/kWh", ["10:00", "11:00"], [1, 1], "price.csv")
    with pytest.raises(trigen.InputError, match=r"price.csv.* at 10:00, but .* at 08:00"):
        solve(demand, {"buy": price}, **time)


def test_periods_have_no_start():
    with pytest.raises(trigen.InputError, match=r"time.start: .*`month`"):
        solve(1, 1, periods=TWO_DAYS, start="2023-07-01")

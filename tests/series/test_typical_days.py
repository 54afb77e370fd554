from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from trigen.series.typical_days import TypicalDays, choose_typical_days, k_medoids, reduction_errors

seeds = st.integers(0, 2**32 - 1)


@st.composite
def years(draw):
    """A demand, a rare load, a yield, a price of either sign and a constant, on a few short days."""
    random = np.random.default_rng(draw(seeds))
    day_count, steps_per_day = draw(st.integers(1, 40)), draw(st.sampled_from([1, 4, 24]))
    steps = day_count * steps_per_day
    series = {
        "demand": random.gamma(2.0, 10.0, steps),
        "rare": random.random(steps) * (random.random(steps) < 0.03),
        "yield": np.clip(random.normal(0.5, 0.5, steps), 0, 1),
        "price": random.normal(0.0, 0.1, steps),
        "constant": np.full(steps, 0.15),
    }
    peaks = {name: series[name] for name in ("demand", "rare")}
    count = draw(st.integers(1, 12))
    return series, choose_typical_days([*series.values()], peaks, count=count, steps_per_day=steps_per_day)


def weighted_total(reduced, days):
    return days.weights @ reduced.reshape(len(days.days), -1).sum(axis=1)


def first_day_for_all(day_count):
    return TypicalDays(np.array([0]), np.array([float(day_count)]), np.zeros(day_count, dtype=int), ())


@given(years())
def test_every_real_day_is_counted_once_and_each_typical_day_stands_for_itself(year):
    _, days = year
    count = len(days.days) - len(days.peak_of)
    assert days.weights.tolist() == np.bincount(days.period_of_day, minlength=len(days.days)).tolist()
    assert days.period_of_day[days.days[:count]].tolist() == list(range(count))
    assert (np.diff(days.days[:count]) > 0).all()


@given(years())
def test_totals_and_peaks_are_kept(year):
    series, days = year
    for values in series.values():
        assert weighted_total(days.reduce(values)[0], days) == pytest.approx(values.sum(), abs=1e-9)
    for name in ("demand", "rare"):
        reduced, _ = days.reduce(series[name])
        assert series[name].max() in reduced
        assert reduced.min() >= 0


@given(years())
def test_a_constant_is_untouched_and_a_yield_stays_under_its_cap(year):
    series, days = year
    constant, factor = days.reduce(series["constant"])
    assert (set(constant), factor) == ({0.15}, 1)
    assert days.reduce(series["yield"], cap=1)[0].max() <= 1


@given(seeds, st.integers(1, 4))
def test_no_single_swap_improves_the_medoids(seed, count):
    points = np.random.default_rng(seed).random((9, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    medoids, clusters = k_medoids(distances, count)
    neighbours = [other for other in combinations(range(9), count) if len({*other} - {*medoids}) <= 1]
    best = min(distances[list(other)].min(axis=0).sum() for other in neighbours)
    assert distances[medoids[clusters], range(9)].sum() == pytest.approx(best)


def test_swaps_reach_the_brute_force_optimum_that_the_greedy_build_misses():
    points = np.array([0.0, 1, 2, 9, 20, 21, 22])  # the greedy build starts from 9
    distances = np.abs(points[:, None] - points)
    best = min(distances[list(pair)].min(axis=0).sum() for pair in combinations(range(7), 2))
    medoids, _ = k_medoids(distances, 2)
    assert distances[medoids].min(axis=0).sum() == best


def test_the_duration_curve_overrules_the_medoid():
    # The flat day 0 is the medoid, but the year spends 40 % of its time at each extreme, as days 1 to 4 do.
    values = np.array([[0.5] * 4, [1, 1, 0, 0], [0, 0, 1, 1], [1, 0, 1, 0], [0, 1, 0, 1]]).ravel()
    assert choose_typical_days([values], {}, count=1, steps_per_day=4).days.tolist() == [1]


def test_a_series_in_large_units_does_not_outweigh_the_others():
    large = np.array([0.0, 400, 1000, 0, 600, 1000])
    small = np.array([0.0, 0, 0, 1e-3, 1e-3, 1e-3])
    days = choose_typical_days([large, small], {}, count=2, steps_per_day=1)
    assert days.period_of_day.tolist() == [0, 0, 0, 1, 1, 1]


def test_a_day_with_two_peaks_is_added_once_and_a_zero_demand_adds_none():
    heat = np.array([1.0, 1, 2, 9, 1, 1])
    peaks = {"heat": heat, "cooling": np.zeros(6), "electricity": 2 * heat}
    days = choose_typical_days([heat], peaks, count=1, steps_per_day=2)
    assert (days.days.tolist(), days.weights.tolist()) == ([0, 1], [3, 0])
    assert days.peak_of == ("heat, electricity",)
    reduced, factor = days.reduce(heat)
    assert (reduced.tolist(), factor) == ([2.5, 2.5, 2, 9], 2.5)
    assert days.reduce(heat, rescale=False)[0].tolist() == [1, 1, 2, 9]


@pytest.mark.parametrize("values", [np.ones(12), np.zeros(12), np.tile([1.0, 2.0], 6)])
def test_identical_days_leave_no_period_without_weight(values):
    days = choose_typical_days([values], {}, count=3, steps_per_day=2)
    assert (len(set(days.days)), days.weights.sum(), days.weights.min()) == (3, 6, 1)


def test_enough_days_reproduce_the_year():
    values = np.array([3.0, 1, 4, 1, 5, 9])
    days = choose_typical_days([values], {"heat": values}, count=5, steps_per_day=2)
    assert days.reduce(values)[0].tolist() == values.tolist()


def test_broken_days_are_refused():
    with pytest.raises(ValueError, match="whole days"):
        choose_typical_days([np.arange(30.0)], {}, count=1, steps_per_day=24)


def test_a_price_with_a_total_near_zero_keeps_its_signs_and_its_size():
    # The ratio of the totals, -0.2 to 0.002, would give -10.1 and 10.
    reduced, _ = first_day_for_all(2).reduce(np.array([0.101, -0.1, -0.1, -0.101]))
    assert reduced == pytest.approx([0.05025, -0.15025], abs=1e-5)


@pytest.mark.parametrize("trace", [0.0, 1e-300, 1e-6])
def test_a_series_that_the_typical_day_misses_is_averaged(trace):
    reduced, factor = first_day_for_all(2).reduce(np.array([trace, 0, 2, 6]))
    assert (reduced, factor) == (pytest.approx([1, 3], abs=1e-6), 1)


def test_what_the_cap_cuts_off_goes_to_the_other_steps():
    reduced, factor = first_day_for_all(2).reduce(np.array([0, 0.2, 0.9, 0.3, 1, 1]), cap=1)
    assert (reduced, factor) == (pytest.approx([0, 0.7, 1]), pytest.approx(3.5))


def test_the_cap_wins_where_the_total_cannot_be_kept():
    assert first_day_for_all(2).reduce(np.array([0, 0.5, 1, 1]), cap=1)[0].tolist() == [0, 1]


def test_errors_by_hand():
    # Sorted, the year is 0 2 2 4 and its stand-in 0 0 2 2.
    errors = reduction_errors(np.array([0.0, 2, 4, 2]), np.array([0.0, 2]), first_day_for_all(2))
    assert (errors.total, errors.peak) == (-0.5, -0.5)
    assert errors.duration_curve == pytest.approx(2**0.5 / 4)

"""What must hold between the business cases of Pinto et al. (2023), on the examples with fewer days."""

from functools import cache

import pandas as pd
import pytest

import trigen
from tests.plants import EXAMPLES
from trigen.analysis.finance import npv

GAP = 0.002
pytestmark = pytest.mark.parametrize("city", ["zaragoza", "marseille"])


@cache
def solved(city, variant):
    fewer_steps = {"time.typical_days": 4, "time.step_hours": 3}
    scenario = trigen.load(EXAMPLES / f"pinto2023_{city}.yaml", variant=variant, settings=fewer_steps)
    return trigen.optimize(scenario, gap=GAP, time_limit=60)


def test_demands_are_those_of_table_1(city):
    published = {"zaragoza": [206_804, 335_412, 26_132], "marseille": [206_755, 234_300, 11_014]}
    assert list(npv(solved(city, "case_a")).services.energy_kwh) == pytest.approx(published[city])


def test_the_price_that_customers_pay_does_not_sway_the_design(city):
    frozen, indexed = solved(city, "case_a"), solved(city, "case_b")
    pd.testing.assert_frame_equal(frozen.design, indexed.design)
    assert frozen.investment > 0
    assert frozen.objective != pytest.approx(indexed.objective, rel=0.01)


def test_the_right_to_export_is_worth_something(city):
    closed, exporting = solved(city, "case_b"), solved(city, "case_c")
    assert exporting.status == "optimal"
    assert exporting.bound >= closed.objective
    assert npv(exporting).cash_flow.exports.any()


def test_the_crisis_raises_the_break_even_price(city):
    before, crisis = npv(solved(city, "case_b")), npv(solved(city, "crisis"))
    assert before.break_even_price_level < crisis.break_even_price_level < 2 * before.break_even_price_level

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from trigen.analysis.finance.returns import main_rate, payback_years, rates_of_return


@pytest.mark.parametrize(
    ("flows", "rates"),
    [
        ([-100, 110], [0.1]),
        ([-100, 50], [-0.5]),
        ([0, -100, 0, 121, 0], [0.1]),
        ([-100, 230, -132], [0.1, 0.2]),
        ([-100, 220, -121], [0.1]),  # the NPV only touches 0
        ([-100, 200, -110], []),
        ([100, 10], []),
        ([-100, -10], []),
        ([0, 0], []),
    ],
)
def test_every_rate_of_return_is_found(flows, rates):
    assert list(rates_of_return(np.array(flows, dtype=float))) == pytest.approx(rates, abs=1e-6)


@given(rate=st.floats(0.001, 3), years=st.integers(1, 200))
def test_a_bond_returns_its_coupon(rate, years):
    flows = np.array([-1, *[rate] * (years - 1), 1 + rate])
    assert rates_of_return(flows) == pytest.approx((rate,), rel=1e-6)


@pytest.mark.parametrize(("discount_rate", "npv", "expected"), [(0.11, 1, 0.2), (0.3, -1, 0.2), (0.05, -1, 0.1)])
def test_the_rate_that_is_reported_agrees_with_the_npv_if_any_does(discount_rate, npv, expected):
    assert main_rate((0.1, 0.2), discount_rate=discount_rate, npv=npv) == expected


@pytest.mark.parametrize(
    ("cumulative", "years"),
    [([-10, -5, 15], 1.25), ([-10, 10, -3, 1], 2.75), ([-10, 10, -1], None), ([5, 6], 0), ([-10, 0], 1)],
)
def test_payback_is_the_last_rise_through_zero(cumulative, years):
    assert payback_years(np.array(cumulative, dtype=float)) == years

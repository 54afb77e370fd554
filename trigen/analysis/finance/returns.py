"""Rates of return and payback of a cash flow whose first value is year 0."""

import numpy as np

from trigen.plant.arrays import Floats


def rates_of_return(cash_flow: Floats) -> tuple[float, ...]:
    """Every rate above -100 % at which the NPV is 0, rising. The NPV is a polynomial in 1 / (1 + rate)."""
    roots = np.roots(cash_flow[::-1])
    # A rate at which the NPV only touches 0 comes out as two roots, a rounding error apart.
    factors = roots.real[(np.abs(roots.imag) <= 1e-7 * np.abs(roots)) & (roots.real > 0)]
    rates = np.sort(1 / factors - 1)
    return tuple(rates[np.diff(rates, prepend=-np.inf) > 1e-6].tolist())


def main_rate(rates: tuple[float, ...], *, discount_rate: float, npv: float) -> float | None:
    """Of several, the one that agrees with the NPV: the next above the discount rate for a gain, else below."""
    agreeing = [rate for rate in rates if (rate >= discount_rate) == (npv >= 0)]
    return min(agreeing or rates, key=lambda rate: abs(rate - discount_rate), default=None)


def payback_years(cumulative: Floats) -> float | None:
    """When the cumulative flow last rises through 0, interpolated. None if it ends below 0."""
    if cumulative[-1] < 0:
        return None
    if not (owing := np.flatnonzero(cumulative < 0)).size:
        return 0.0
    year = int(owing[-1])
    return year + float(cumulative[year] / (cumulative[year] - cumulative[year + 1]))

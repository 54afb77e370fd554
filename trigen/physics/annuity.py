"""The time value of money. Flows fall at the end of each year."""

import math

import numpy as np
from numpy.typing import NDArray

# US Internal Revenue Service, Publication 946, Table A-1 (half-year convention), in percent.
_MACRS = {
    "macrs5": (20.00, 32.00, 19.20, 11.52, 11.52, 5.76),
    "macrs7": (14.29, 24.49, 17.49, 12.49, 8.93, 8.92, 8.93, 4.46),
}


def real_rate(*, nominal_rate: float, inflation: float) -> float:
    """Fisher's equation: r = (1 + nominal) / (1 + inflation) - 1."""
    return (1 + nominal_rate) / (1 + inflation) - 1


def capital_recovery_factor(*, rate: float, years: float) -> float:
    """The yearly payment that repays 1: r / (1 - (1 + r)^-n), and 1/n at a rate of 0."""
    return rate / -math.expm1(-years * math.log1p(rate)) if rate else 1 / years


def annuity_factor(*, rate: float, years: int, growth: float = 0.0) -> float:
    """The present value of 1 a year, grown already in year 1: the sum of ((1 + g) / (1 + r))^i."""
    return float(np.sum(((1 + growth) / (1 + rate)) ** np.arange(1, years + 1)))


def replacement_years(*, lifetime: float, years: int) -> NDArray[np.intp]:
    """The years in which equipment wears out and is bought again. None is bought in the last year."""
    worn_out = np.ceil(lifetime * np.arange(1, math.ceil(years / lifetime)) - 1e-9).astype(np.intp)
    return worn_out[worn_out < years]


def depreciation_shares(rule: str, *, lifetime: float, years: int) -> NDArray[np.float64]:
    """The share of an investment that is set against tax in each year from 0 to `years`.

    A MACRS schedule that outlasts the project is written off in the last year. `once` is a single year's
    share in year 0, which the tables of Pinto et al. (2023) imply.
    """
    shares = np.zeros(years + 1)
    if rule == "straight_line":
        shares[1:] = 1 / years
    elif rule == "once":
        shares[0] = 1 / lifetime
    elif rule != "none":
        for year, percent in enumerate(_MACRS[rule], start=1):
            shares[min(year, years)] += percent / 100
    return shares

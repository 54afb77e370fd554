"""When households use water and electricity. The shapes are synthetic: plausible, and measured nowhere."""

import math
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

# fmt: off
# Relative use in each hour from midnight: the morning on the first line, the afternoon on the second.
HOT_WATER_DAY = (
    1.0, 0.5, 0.5, 0.5, 0.5, 1.5, 5.5, 10.0, 9.0, 6.5, 5.0, 4.5,
    4.5, 4.5, 3.5, 3.0, 3.0, 4.0, 5.5, 7.0, 7.5, 6.0, 4.0, 2.5,
)
_ELECTRICITY_WEEKDAY = (
    0.60, 0.50, 0.45, 0.45, 0.45, 0.50, 0.75, 1.05, 1.00, 0.90, 0.85, 0.90,
    1.00, 1.00, 0.90, 0.90, 1.00, 1.25, 1.55, 1.70, 1.65, 1.50, 1.20, 0.85,
)
_ELECTRICITY_WEEKEND = (
    0.70, 0.55, 0.50, 0.45, 0.45, 0.45, 0.55, 0.70, 0.95, 1.15, 1.25, 1.35,
    1.45, 1.40, 1.20, 1.15, 1.20, 1.35, 1.60, 1.75, 1.70, 1.50, 1.25, 0.90,
)
# fmt: on
ELECTRICITY_WEEK = 5 * _ELECTRICITY_WEEKDAY + 2 * _ELECTRICITY_WEEKEND

_MOST_DWELLINGS_DRAWN = 200


def crowd_noise(random: np.random.Generator, *, hours: int, dwellings: int, sigma: float) -> NDArray[np.float64]:
    """The mean over dwellings of max(0, 1 + sigma N(0, 1)) in each hour, scaled to an expected value of 1.

    A large crowd is not drawn one by one: the scatter of a sample shrinks with the root of their ratio.
    """
    if sigma == 0 or dwellings == 0:
        return np.ones(hours)
    drawn = min(dwellings, _MOST_DWELLINGS_DRAWN)
    total = np.zeros(hours)
    for _ in range(drawn):
        total += np.maximum(0.0, random.normal(1.0, sigma, hours))
    expected = NormalDist().cdf(1 / sigma) + sigma * NormalDist().pdf(1 / sigma)
    return 1 + (total / drawn / expected - 1) * math.sqrt(drawn / dwellings)

"""The work that heat and cooling could do."""

import math
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

ZERO_CELSIUS_K = 273.15

Temperature = TypeVar("Temperature", float, NDArray[np.float64])


def carnot_factor(*, temperature_c: Temperature, ambient_c: float) -> Temperature:
    """Exergy per unit of heat, 1 - T0/T. Its negative is that of cooling, which has exergy below T0."""
    return 1 - (ambient_c + ZERO_CELSIUS_K) / (temperature_c + ZERO_CELSIUS_K)


def mean_temperature_c(first_c: float, second_c: float) -> float:
    """Of heat that takes water from one temperature to the other: (a - b) / ln(a / b), in kelvin."""
    if first_c == second_c:
        return first_c
    return (first_c - second_c) / math.log1p((first_c - second_c) / (second_c + ZERO_CELSIUS_K)) - ZERO_CELSIUS_K

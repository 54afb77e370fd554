"""The coefficient of performance of air-source heat pumps and air-cooled chillers."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

_ZERO_C_IN_K = 273.15


def carnot_share_cop(
    air_c: NDArray[np.float64], *, supply_c: float, share: float, max_cop: float, cooling: bool
) -> NDArray[np.float64]:
    """COP = share Tsupply / lift, in kelvin, and at most `max_cop`.

    The lift is Tsupply - Tair for heating and Tair - Tsupply for cooling. A heating COP is at least 1,
    since the machine could do as well with a resistor.
    """
    lift_k = air_c - supply_c if cooling else supply_c - air_c
    useful_k = share * (supply_c + _ZERO_C_IN_K)
    cop = useful_k / np.maximum(lift_k, useful_k / max_cop)
    return np.clip(cop, 0.0 if cooling else 1.0, max_cop)


def table_cop(air_c: NDArray[np.float64], cop_by_air_c: Mapping[float, float]) -> NDArray[np.float64]:
    """Linear between the points of a maker's table, and level beyond its ends."""
    temperatures, cops = zip(*sorted(cop_by_air_c.items()), strict=True)
    return np.asarray(np.interp(air_c, temperatures, cops))

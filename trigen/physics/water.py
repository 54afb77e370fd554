"""Water: its properties, and domestic hot water."""

import numpy as np
from numpy.typing import NDArray

from trigen.physics.exergy import ZERO_CELSIUS_K

HEAT_CAPACITY_KJ_PER_KG_K = 4.186
_WATER_KWH_PER_LITRE_K = HEAT_CAPACITY_KJ_PER_KG_K / 3600


def density_kg_per_m3(temperature_c: float) -> float:
    """A fit for liquid water."""
    return 1001.1 - 0.0867 * temperature_c - 0.0034 * temperature_c**2


def viscosity_pa_s(temperature_c: float) -> float:
    """Vogel's equation for liquid water."""
    return 2.414e-5 * 10 ** (247.8 / (temperature_c + ZERO_CELSIUS_K - 140))


def hot_water_kwh(
    litres: NDArray[np.float64], *, use_c: float, mains_c: NDArray[np.float64] | float
) -> NDArray[np.float64]:
    """E = litres x 4.186 x max(0, Tuse - Tmains) / 3600, after Pinto et al. (2023), equation 2.11.

    The tank's temperature drops out: a hotter tank gives fewer litres to the mix, with the same energy.
    """
    return litres * _WATER_KWH_PER_LITRE_K * np.maximum(0.0, use_c - mains_c)


def mains_temperature_c(day_of_year: NDArray[np.int64], *, monthly_air_c: NDArray[np.float64]) -> NDArray[np.float64]:
    """Cold water follows the twelve monthly means of the air, damped and late.

    The correlation of Christensen and Burch, in Fahrenheit (EnergyPlus Engineering Reference):

        T = mean + 6 + ratio (range / 2) sin(0.986 (day - 15 - lag) - 90)
        ratio = 0.4 + 0.01 (mean - 44);  lag = 35 - (mean - 44)

    Where January is warmer than July the wave is turned over. The water never freezes.
    """
    mean_c = monthly_air_c.mean()
    above_44_f = mean_c * 1.8 + 32 - 44
    ratio, lag_days = 0.4 + 0.01 * above_44_f, 35 - above_44_f
    phase_deg = 90 if monthly_air_c[0] > monthly_air_c[6] else -90
    wave = np.sin(np.radians(0.986 * (day_of_year - 15 - lag_days) + phase_deg))
    mains_c: NDArray[np.float64] = mean_c + 6 / 1.8 + ratio * np.ptp(monthly_air_c) / 2 * wave
    return np.maximum(0.0, mains_c)

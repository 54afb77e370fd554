"""Sunlight on a tilted plane, and what photovoltaic panels and thermal collectors make of it.

The yields are equations 2.1 and 2.3 of Pinto et al. (2023), with the standard NOCT conditions.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_RATED_IRRADIANCE_W_M2 = 1000.0
_RATED_CELL_C = 25.0
_NOCT_IRRADIANCE_W_M2 = 800.0
_NOCT_AIR_C = 20.0


@dataclass(frozen=True)
class Sun:
    """Where the sun is seen in each step, and its strength above the atmosphere."""

    zenith_deg: NDArray[np.float64]
    azimuth_deg: NDArray[np.float64]
    extraterrestrial_w_m2: NDArray[np.float64]
    day_of_year: NDArray[np.int64]


@dataclass(frozen=True, kw_only=True)
class Sunlight:
    """Global horizontal, direct normal and diffuse horizontal irradiance, in W/m2."""

    ghi: NDArray[np.float64]
    dni: NDArray[np.float64]
    dhi: NDArray[np.float64]


def locate_sun(instants: pd.DatetimeIndex, *, latitude: float, longitude: float) -> Sun:
    """The sun's apparent position at instants that carry a time zone, by pvlib's NREL algorithm."""
    from pvlib import irradiance, solarposition

    position = solarposition.get_solarposition(instants, latitude, longitude)
    day_of_year = instants.day_of_year.to_numpy()
    return Sun(
        position["apparent_zenith"].to_numpy(),
        position["azimuth"].to_numpy(),
        irradiance.get_extra_radiation(day_of_year),
        day_of_year,
    )


def complete_sunlight(
    sun: Sun,
    *,
    ghi: NDArray[np.float64] | None = None,
    dni: NDArray[np.float64] | None = None,
    dhi: NDArray[np.float64] | None = None,
) -> Sunlight:
    """All three components from any two, by GHI = DNI cos(zenith) + DHI, or from GHI by Erbs's model."""
    from pvlib import irradiance

    cos_zenith = np.maximum(0.0, np.cos(np.radians(sun.zenith_deg)))
    if ghi is None:
        if dni is None or dhi is None:
            raise ValueError("Without ghi, both dni and dhi are needed.")
        ghi = dni * cos_zenith + dhi
    if dni is None and dhi is not None:
        # Near the horizon the division would turn a rounding error into a beam.
        beam = np.divide(ghi - dhi, cos_zenith, out=np.zeros_like(ghi), where=sun.zenith_deg < 87)
        dni = np.clip(beam, 0.0, sun.extraterrestrial_w_m2)
    if dni is None:
        dni = np.asarray(irradiance.erbs(ghi, sun.zenith_deg, sun.day_of_year)["dni"])
    if dhi is None:
        dhi = np.maximum(0.0, ghi - dni * cos_zenith)
    return Sunlight(ghi=ghi, dni=dni, dhi=dhi)


def plane_irradiance_w_m2(
    sun: Sun, light: Sunlight, *, tilt_deg: float, azimuth_deg: float, albedo: float
) -> NDArray[np.float64]:
    """Beam, sky (Hay and Davies) and ground irradiance on a plane whose azimuth runs clockwise from north."""
    from pvlib import irradiance

    on_plane = irradiance.get_total_irradiance(
        surface_tilt=tilt_deg,
        surface_azimuth=azimuth_deg,
        solar_zenith=sun.zenith_deg,
        solar_azimuth=sun.azimuth_deg,
        dni=light.dni,
        ghi=light.ghi,
        dhi=light.dhi,
        dni_extra=sun.extraterrestrial_w_m2,
        albedo=albedo,
        model="haydavies",
    )
    return np.asarray(on_plane["poa_global"], dtype=float)


def cell_temperature_c(
    *, irradiance_w_m2: NDArray[np.float64], air_c: NDArray[np.float64], noct_c: float
) -> NDArray[np.float64]:
    """Tcell = Ta + (NOCT - 20) I / 800."""
    return air_c + (noct_c - _NOCT_AIR_C) * irradiance_w_m2 / _NOCT_IRRADIANCE_W_M2


def pv_kw_per_kwp(
    *,
    irradiance_w_m2: NDArray[np.float64],
    cell_c: NDArray[np.float64],
    loss_per_k: float,
    inverter_efficiency: float,
) -> NDArray[np.float64]:
    """y = max(0, I / 1000 (1 - kappa (Tcell - 25))) eta_inv."""
    direct = irradiance_w_m2 / _RATED_IRRADIANCE_W_M2 * (1 - loss_per_k * (cell_c - _RATED_CELL_C))
    return np.maximum(0.0, direct) * inverter_efficiency


def collector_kw_per_m2(
    *,
    irradiance_w_m2: NDArray[np.float64],
    above_air_k: NDArray[np.float64],
    optical_efficiency: float,
    linear_loss_w_m2_k: float,
    quadratic_loss_w_m2_k2: float,
) -> NDArray[np.float64]:
    """y = max(0, a0 I - a1 dT - a2 dT^2) / 1000, where the fluid is dT above the air; 0 in the dark."""
    loss_w_m2 = linear_loss_w_m2_k * above_air_k + quadratic_loss_w_m2_k2 * above_air_k**2
    gain_w_m2 = np.maximum(0.0, optical_efficiency * irradiance_w_m2 - loss_w_m2)
    return np.where(irradiance_w_m2 > 0, gain_w_m2 / 1000, 0.0)

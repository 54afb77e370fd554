"""Heating and cooling of a building with one thermal resistance and one capacity.

After Pinto et al. (2023), equation 2.10. With no capacity this is the steady model, load = H (Tset - Ta).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

# After 20 time constants, 2e-9 of the starting temperature is left.
_SETTLING_TIME_CONSTANTS = 20
_LONGEST_SETTLING_STEPS = 50_000


@dataclass(frozen=True, kw_only=True)
class Envelope:
    """A building as its heat-loss coefficient H, its capacity C and the band that it is kept in."""

    heat_loss_kw_k: float
    capacity_kwh_k: float = 0.0
    heat_to_c: float = -math.inf
    cool_to_c: float = math.inf


def thermal_load_kw(
    air_c: NDArray[np.float64], envelope: Envelope, *, step_hours: float = 1.0, start_c: float | None = None
) -> NDArray[np.float64]:
    """Heat to add (positive) or to remove (negative) in each step.

        a = exp(-H dt / C);  Tfree = Ta + (Tin - Ta) a;  next Tin = clip(Tfree, Theat, Tcool)
        load = H / (1 - a) (next Tin - Tfree)

    Without `start_c`, the indoor temperature starts where the same weather, repeated, would leave it.
    """
    if envelope.capacity_kwh_k == 0:
        return envelope.heat_loss_kw_k * (np.clip(air_c, envelope.heat_to_c, envelope.cool_to_c) - air_c)
    decay = envelope.heat_loss_kw_k * step_hours / envelope.capacity_kwh_k
    approach = -math.expm1(-decay)
    if start_c is None:
        steps = min(math.ceil(_SETTLING_TIME_CONSTANTS / decay), _LONGEST_SETTLING_STEPS)
        lead_in = air_c.take(np.arange(-steps, 0), mode="wrap")
        _, start_c = _follow(lead_in, envelope, approach, float(air_c.mean()))
    corrections_k, _ = _follow(air_c, envelope, approach, start_c)
    return envelope.heat_loss_kw_k / approach * corrections_k


def _follow(
    air_c: NDArray[np.float64], envelope: Envelope, approach: float, indoor_c: float
) -> tuple[NDArray[np.float64], float]:
    """How far each step pushes the indoor temperature back into its band, and where it ends."""
    corrections_k = []
    for outdoor_c in air_c.tolist():
        free_c = indoor_c + (outdoor_c - indoor_c) * approach
        indoor_c = min(max(free_c, envelope.heat_to_c), envelope.cool_to_c)
        corrections_k.append(indoor_c - free_c)
    return np.array(corrections_k), indoor_c

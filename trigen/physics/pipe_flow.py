"""Water in one buried pipe: its friction, and the heat that it exchanges with the soil."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trigen.physics.water import HEAT_CAPACITY_KJ_PER_KG_K, density_kg_per_m3, viscosity_pa_s

Floats = NDArray[np.float64]

PASCAL_PER_BAR = 1e5
LAMINAR_BELOW_RE = 2300.0
_TRICKLE_KG_S = 1e-30  # stands for no flow wherever a formula divides by it


def friction_factor(reynolds: Floats, *, relative_roughness: float) -> Floats:
    """Darcy's factor: 64 / Re if the flow is laminar, and else by Colebrook's equation.

    1 / sqrt(f) = -2 log10(roughness / 3.7 + 2.51 / (Re sqrt(f)))
    """
    rough, smooth = relative_roughness / 3.7, 2.51 / np.maximum(reynolds, LAMINAR_BELOW_RE)
    root = np.full(reynolds.shape, 7.0)
    for _ in range(4):  # Newton's method, which is exact to rounding by then
        inner = rough + smooth * root
        root -= (root + 2 * np.log10(inner)) / (1 + 2 / math.log(10) * smooth / inner)
    return np.where(reynolds < LAMINAR_BELOW_RE, 64 / reynolds, root**-2)


@dataclass(frozen=True, kw_only=True)
class Branch:
    """A supply pipe from node `start` to node `end`, with an equal return pipe beside it."""

    start: int
    end: int
    length_m: float
    diameter_m: float
    u_w_per_m_k: float
    roughness_mm: float
    local_loss: float = 0.0  # the sum of the loss coefficients K of its bends and valves

    def kept(self, flow_kg_s: Floats) -> Floats:
        """The share of the water's excess over the soil's temperature that reaches the far end: exp(-U L / m cp)."""
        capacity_w_per_k = 1000 * HEAT_CAPACITY_KJ_PER_KG_K * np.maximum(np.abs(flow_kg_s), _TRICKLE_KG_S)
        return np.exp(-self.u_w_per_m_k * self.length_m / capacity_w_per_k)

    def velocity_m_s(self, flow_kg_s: Floats, temperature_c: float) -> Floats:
        return np.abs(flow_kg_s) / (density_kg_per_m3(temperature_c) * math.pi * self.diameter_m**2 / 4)

    def pressure_drop_pa(self, flow_kg_s: Floats, temperature_c: float) -> Floats:
        """Along the flow, whichever way that runs: (f L / D + K) rho v^2 / 2."""
        density, velocity = density_kg_per_m3(temperature_c), self.velocity_m_s(flow_kg_s, temperature_c)
        reynolds = density * np.maximum(velocity, _TRICKLE_KG_S) * self.diameter_m / viscosity_pa_s(temperature_c)
        friction = friction_factor(reynolds, relative_roughness=self.roughness_mm / 1000 / self.diameter_m)
        return (friction * self.length_m / self.diameter_m + self.local_loss) * density * velocity**2 / 2

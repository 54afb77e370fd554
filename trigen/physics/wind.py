"""Wind at hub height, and the output of a turbine."""

import numpy as np
from numpy.typing import NDArray


def hub_speed_m_s(
    speed_m_s: NDArray[np.float64], *, measured_at_m: float, hub_height_m: float, shear: float
) -> NDArray[np.float64]:
    """The power law of wind shear: U = U0 (h / h0)^shear."""
    return speed_m_s * float((hub_height_m / measured_at_m) ** shear)


def turbine_kw_per_kw(
    speed_m_s: NDArray[np.float64], *, cut_in_m_s: float, rated_m_s: float, cut_out_m_s: float
) -> NDArray[np.float64]:
    """y = (U^3 - Uin^3) / (Unom^3 - Uin^3) within [0, 1], and 0 from cut-out.

    This is the cubic curve of Pinto et al. (2023), equation 2.2, as a share of the rated power.
    """
    rising = (speed_m_s**3 - cut_in_m_s**3) / (rated_m_s**3 - cut_in_m_s**3)
    return np.where(speed_m_s < cut_out_m_s, np.clip(rising, 0.0, 1.0), 0.0)

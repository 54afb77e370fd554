"""The work that heat and cooling could do."""

ZERO_CELSIUS_K = 273.15


def carnot_factor(*, temperature_c: float, ambient_c: float) -> float:
    """Exergy per unit of heat, 1 - T0/T. Its negative is that of cooling, which has exergy below T0."""
    return 1 - (ambient_c + ZERO_CELSIUS_K) / (temperature_c + ZERO_CELSIUS_K)

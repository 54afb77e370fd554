"""Keys of the exergy accounts."""

from trigen.scenario.fields import (
    Carrier,
    Celsius,
    Spec,
    key,
)


class Exergy(Spec):
    """Temperatures that give heat and cooling their exergy."""

    ambient_c: Celsius = key("The dead state.", "C", default=25.0)
    temperatures_c: dict[Carrier, Celsius] = key(
        "The mean temperature of each thermal carrier. If absent: 70 for heat and 9.5 for cooling.",
        "C",
        default={},
    )

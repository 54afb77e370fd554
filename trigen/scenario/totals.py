"""Keys of a plant that is given by a year's totals, such as those on its bills, and is not optimised."""

from trigen.scenario.fields import Carrier, Energy, Money, Name, Power, Spec, key


class Traded(Spec):
    """What passes a tariff's meters in a year."""

    bought: Energy = key("Energy bought.", "kWh/year", default=0.0)
    sold: Energy = key("Energy sold.", "kWh/year", default=0.0)
    contracted_power: Power | None = key("Needed if the tariff charges for it.", "kW", default=None)


class Totals(Spec):
    """A year of operation that is known already. `trigen npv` appraises it without optimising."""

    demand: dict[Name, dict[Carrier, Energy]] = key(
        "{BUILDING: {CARRIER: energy}} for the whole building, whatever its `count`. "
        "It adds the demands that `buildings` does not give.",
        "kWh/year",
        default={},
    )
    tariffs: dict[Name, Traded] = key("What is traded under each tariff.", default={})
    maintenance: Money | None = key(
        "All that equipment costs by the kWh or by the start. `fixed_maintenance` is added to it.",
        "currency/year",
        default=None,
    )

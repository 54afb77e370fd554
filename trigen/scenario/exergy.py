"""Keys of the exergy accounts, and of a fuel-product table."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import ValidationError, WrapValidator, model_validator
from pydantic_core import InitErrorDetails

from trigen.errors import Fault, InputError, Place, suggest
from trigen.physics.exergy import mean_temperature_c
from trigen.scenario.fields import (
    ANY_CASE,
    Carrier,
    Celsius,
    Money,
    Name,
    Power,
    Price,
    Share,
    Spec,
    error_at,
    key,
    refuse,
)
from trigen.scenario.messages import to_faults
from trigen.scenario.tree import PlacedMap, drop_nulls, from_python
from trigen.scenario.yaml_reader import read_yaml

OUTSIDE = "outside"
_ROUNDED_SHARES = 2e-3  # shares that are printed with three decimals add up to within this of 1


def _mean_of_a_pair(written: Any, validate: Any) -> Any:
    if not isinstance(written, list):
        return validate(written)
    if len(written) != 2:
        raise refuse(f"This lists {len(written)} temperatures.", "Give the mean, or [supply, return].")
    return mean_temperature_c(*map(validate, written))


MeanCelsius = Annotated[Celsius, WrapValidator(_mean_of_a_pair, json_schema_input_type=float | str | list[float | str])]


class Exergy(Spec):
    """Temperatures that give heat and cooling their exergy."""

    ambient_c: Celsius = key("The dead state.", "C", default=25.0)
    temperatures_c: dict[Carrier, MeanCelsius] = key(
        "At which each thermal carrier is used: its mean, or [supply, return]. "
        "If absent: the return temperature of its physical network, or else 70 for heat and 9.5 for cooling.",
        "C",
        default={},
    )
    rule: Annotated[Literal["direct", "paper", "users"], ANY_CASE] = key(
        "Who bears a physical network's losses and pumping in `trigen exergy`.", default="direct"
    )


class FuelProduct(Spec):
    """The productive structure of a plant in one steady state."""

    name: Name | None = key("The title of the report; the file's name if absent.", default=None)
    currency: Name = key("A label for all money.", default="EUR")
    flows: dict[Name, dict[Name, Power]] = key(
        "{GIVER: {RECEIVER: exergy}}. `outside` gives the fuels, and receives the final products.", "kW"
    )
    residues: dict[Name, dict[Name, Share]] = key(
        "{DISSIPATIVE COMPONENT: {BEARER: share of its cost}}. The shares add up to 1.", default={}
    )
    prices: dict[Name, Price] = key("Of the exergy that a component takes from `outside`.", "currency/kWh", default={})
    capital: dict[Name, Money] = key("What a component costs to own and maintain.", "currency/h", default={})

    @property
    def components(self) -> list[str]:
        named = [*self.flows, *(receiver for row in self.flows.values() for receiver in row)]
        return [name for name in dict.fromkeys(named) if name != OUTSIDE]

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        if not self.flows.get(OUTSIDE):
            errors = [error_at(("flows",), refuse("Nothing enters the plant.", "Add `outside: {COMPONENT: kW}`."))]
        else:
            errors = [*self._flow_errors(), *self._name_errors(), *self._residue_errors()]
        if errors:
            raise ValidationError.from_exception_data(type(self).__name__, errors)
        return self

    def _flow_errors(self) -> Iterator[InitErrorDetails]:
        fuelled = {receiver for row in self.flows.values() for receiver, power_kw in row.items() if power_kw}
        for giver, row in self.flows.items():
            if giver in row:
                yield error_at(("flows", giver, giver), refuse(f"{giver} gives to itself.", "Leave that flow out."))
            elif giver != OUTSIDE and giver not in fuelled and any(row.values()):
                cure = "Check its spelling, or give it exergy from `outside`."
                yield error_at(("flows", giver), refuse(f"{giver} has a product but no fuel.", cure))

    def _name_errors(self) -> Iterator[InitErrorDetails]:
        paths = [(section, name) for section in ("residues", "prices", "capital") for name in getattr(self, section)]
        bearers = [("residues", name, bearer) for name, shares in self.residues.items() for bearer in shares]
        for path in (*paths, *bearers):
            if path[-1] not in self.components:
                yield error_at(
                    path, refuse(f"`flows` has no component '{path[-1]}'.", suggest(path[-1], self.components))
                )
            elif path[0] == "prices" and path[-1] not in self.flows[OUTSIDE]:
                cure = "Price only what `flows.outside` lists."
                yield error_at(path, refuse(f"{path[-1]} takes nothing from outside.", cure))
            elif path in bearers and not any(self.flows.get(path[-1], {}).values()):
                yield error_at(path, refuse(f"{path[-1]} has no product to bear a residue.", "Charge another."))

    def _residue_errors(self) -> Iterator[InitErrorDetails]:
        for name, shares in self.residues.items():
            if abs((total := sum(shares.values())) - 1) > _ROUNDED_SHARES:
                yield error_at(("residues", name), refuse(f"These shares add up to {total:g}.", "Make that 1."))
            if set(self.flows.get(name, {})) - {OUTSIDE}:
                problem = f"{name} is dissipative, so no component can use what it gives."
                yield error_at(("flows", name), refuse(problem, "Give it to `outside`, or split the component."))


def read_fuel_product(source: str | Path | Mapping[str, Any]) -> FuelProduct:
    faults: list[Fault] = []
    place = Place("fuel-product table" if isinstance(source, Mapping) else str(source))
    written = from_python(source, place, Path.cwd()) if isinstance(source, Mapping) else read_yaml(Path(source), faults)
    if not isinstance(written, PlacedMap) or written.find("flows") is None:
        cure = "Write YAML such as `flows: {outside: {boiler: 100}, boiler: {outside: 20}}`."
        raise InputError(*faults, Fault("This is no fuel-product table: it has no `flows`.", cure, place))
    written = drop_nulls(written)
    try:
        table = FuelProduct.model_validate(written, context={"currency": str(written.find("currency", "EUR"))})
    except ValidationError as error:
        raise InputError(*faults, *to_faults(error, written)) from None
    if faults:
        raise InputError(*faults)
    return table

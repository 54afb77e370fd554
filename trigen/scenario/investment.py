"""Keys that all equipment and pipes share: their size and what it costs."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, ValidationError, ValidationInfo, model_validator
from pydantic_core import PydanticCustomError

from trigen.scenario.fields import (
    Money,
    Name,
    NonNegative,
    Positive,
    Spec,
    Years,
    currency_of,
    error_at,
    key,
    read_quantity,
    refuse,
)
from trigen.scenario.tree import PlacedMap
from trigen.series.units import Dimension

MAX_UNITS = 10_000
Units = Annotated[int, Field(ge=0, le=MAX_UNITS)]

_FORMS = (
    {"min", "max"},
    {"unit_size", "units"},
    {"unit_size", "min_units", "max_units"},
    {"follows", "ratio"},
)


class Capacity(Spec):
    """A size to choose, a number of identical machines, or a size that follows another."""

    min: NonNegative = key("The smallest size to choose.", "unit of capacity", default=0.0)
    max: NonNegative | None = key("The largest size to choose.", "unit of capacity", default=None)
    unit_size: Positive | None = key("The size of one machine.", "unit of capacity", default=None)
    units: Units | None = key("How many machines there are.", default=None)
    min_units: Units = key("The fewest machines to choose.", default=0)
    max_units: Units | None = key("The most machines to choose.", default=None)
    follows: Name | None = key("Other equipment in the same building, whose size sets this one.", default=None)
    ratio: Positive = key("This size over the one that it follows.", default=1.0)

    @model_validator(mode="after")
    def _is_one_form(self) -> Self:
        given = self.model_fields_set
        if not given:
            raise refuse("The capacity is empty.", "Give a number or {max: ...}; {min: 0} chooses any size.")
        counted = self.units is not None or self.max_units is not None
        incomplete = bool(given & (_FORMS[1] | _FORMS[2])) and not (counted and self.unit_size)
        if not any(given <= form for form in _FORMS) or incomplete or given == {"ratio"}:
            raise refuse(
                f"A capacity cannot be given by {' and '.join(sorted(given))}.",
                "Write {min, max}, {unit_size, units}, {unit_size, max_units} or {follows, ratio}; "
                "null removes an inherited key.",
            )
        if (self.max is not None and self.min > self.max) or self.min_units > (self.max_units or 0):
            raise refuse("The minimum is above the maximum.", "Lower the one or raise the other.")
        return self


def _read_capacity(written: Any, info: ValidationInfo) -> Any:
    if isinstance(written, Mapping):
        return Capacity.model_validate(written, context=info.context)
    if (size := read_quantity(written, Dimension.RATIO)) < 0:
        raise refuse(f"A capacity of {size:g} makes no sense.", "Write a value that is at least 0.")
    return size


CapacityValue = Annotated[
    float | Capacity, BeforeValidator(_read_capacity, json_schema_input_type=float | str | Capacity)
]

# For each dimension of capacity: that of a price per unit of it, and of CO2 per unit of it.
_PER_UNIT = {
    Dimension.POWER: (Dimension.POWER_PRICE, Dimension.CO2_PER_POWER),
    Dimension.ENERGY: (Dimension.ENERGY_PRICE, Dimension.CO2_FACTOR),
    Dimension.AREA: (Dimension.AREA_PRICE, Dimension.CO2_PER_AREA),
}


class Investment(Spec):
    """Anything that has a capacity and may cost money to build."""

    size_dimension: ClassVar[Dimension] = Dimension.POWER

    capacity: CapacityValue | None = key(
        "A fixed size, or a mapping. If absent it is unlimited, or chosen freely if it has a cost per unit.",
        "unit of capacity",
        default=None,
    )
    investment: NonNegative = key(
        "Price per unit of capacity. It is charged on fixed sizes too: leave it out for paid-off plant.",
        "currency/unit of capacity",
        default=0.0,
    )
    fixed_investment: Money = key("Paid once if any of it is built.", "currency", default=0.0)
    installation_factor: NonNegative = key("Share added to the investment.", default=0.0, le=10)
    lifetime: Years | None = key("`finance.years` if absent.", "years", default=None)
    fixed_maintenance: NonNegative = key("Yearly upkeep.", "currency/unit of capacity/year", default=0.0)
    embodied_co2: NonNegative = key("Emitted to build it.", "kg/unit of capacity", default=0.0)

    @classmethod
    def _dimensions(cls) -> dict[str, Dimension]:
        """The dimension of each key whose unit depends on what the capacity measures."""
        price, co2 = _PER_UNIT[cls.size_dimension]
        sizes = dict.fromkeys(("capacity", "min", "max", "unit_size"), cls.size_dimension)
        return sizes | {"investment": price, "fixed_maintenance": price, "embodied_co2": co2}

    @classmethod
    def _prepare(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        dimensions = cls._dimensions()

        def plain(value: Any, *path: str) -> Any:
            if isinstance(value, PlacedMap) and path == ("capacity",):
                sizes = value.without()
                sizes.update({name: plain(size, *path, name) for name, size in value.items()})
                return sizes
            if not isinstance(value, str) or path[-1].casefold() not in dimensions:
                return value
            try:
                return read_quantity(value, dimensions[path[-1].casefold()], currency_of(info))
            except PydanticCustomError as error:
                raise ValidationError.from_exception_data(cls.__name__, [error_at(path, error)]) from None

        return {name: plain(value, name) for name, value in keys.items()}

    @property
    def has_unit_cost(self) -> bool:
        return bool(self.investment or self.fixed_maintenance or self.embodied_co2)

    @property
    def is_bounded(self) -> bool:
        """Whether the data set a largest size. A size that follows another is checked with that one."""
        if isinstance(self.capacity, Capacity):
            return bool(self.capacity.max is not None or self.capacity.unit_size or self.capacity.follows)
        return self.capacity is not None

    def _require_bound(self, reason: str) -> None:
        if not self.is_bounded:
            raise refuse(f"{reason} needs a largest size.", "Give `capacity` a number, or {max: ...}.")

    @model_validator(mode="after")
    def _fixed_investment_has_a_bound(self) -> Self:
        if self.fixed_investment:
            self._require_bound("`fixed_investment`")
        return self

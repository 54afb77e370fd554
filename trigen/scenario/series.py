"""Values that may change from step to step, as written: a number, a list, a file, price bands or a model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal, Union

from pydantic import ValidationError, ValidationInfo, field_validator
from pydantic_core import PydanticCustomError

from trigen.errors import Place, suggest
from trigen.scenario.dates import Dates, Window, Zone
from trigen.scenario.fields import (
    ANY_CASE,
    Energy,
    Number,
    Price,
    ReadBy,
    Spec,
    choose_spec,
    currency_of,
    details,
    error_at,
    key,
    read_quantity,
    refuse,
)
from trigen.scenario.messages import limit_cure
from trigen.scenario.models import COP_MODELS, DEMAND_MODELS, CopModel, DemandModel
from trigen.series.units import Dimension


class FileSpec(Spec):
    """A column of a table or workbook."""

    file: str = key("A CSV, TSV, xlsx, xls or ods file, relative to the scenario file that names it.")
    column: int | str | None = key("Its header, or its position from 1. Needed if there are several.", default=None)
    sheet: int | str | None = key("The sheet of a workbook.", default=None)
    unit: str | None = key("The unit of the values, if the header lacks it or is wrong.", default=None)
    scale: Number = key("Multiplies the values, after their unit is converted.", default=1.0)
    annual_kwh: Energy | None = key("Scales a demand or profile to this yearly total.", "kWh/year", default=None)
    gaps: Annotated[Literal["error", "interpolate", "zero"], ANY_CASE] = key(
        "What to do with blank cells and absent rows.", default="error"
    )
    timezone: Zone | None = key("The zone of stamps that name none.", default=None)
    decimal: Literal[".", ","] | None = key("The decimal mark, where it is ambiguous.", default=None)
    date_format: str | None = key("Such as %d/%m/%Y %H:%M, where it is ambiguous.", default=None)
    stamps: Annotated[Literal["start", "end"], ANY_CASE] | None = key(
        "Whether a stamp starts or ends its interval, where that is ambiguous.", default=None
    )

    @field_validator("file")
    @classmethod
    def _exists(cls, file: str) -> str:
        path = Path(file)
        if not path.exists():
            beside = suggest(path.name, (entry.name for entry in path.parent.glob("*.*")))
            cure = beside if "?" in beside else "Paths are relative to the scenario file that names them."
            raise refuse(f"There is no file {path}.", cure)
        return file


class Band(Window):
    """A price and when it applies."""

    price: Price = key("The price in this band.", "currency/kWh")


class Bands(Spec):
    """Time-of-use prices."""

    bands: tuple[Band, ...] = key("The first band that matches a time gives its price.", min_length=1)
    holidays: Dates = key("Dates that count as holidays, besides those of the tariff.", default=())


Source = float | tuple[float, ...] | FileSpec | Bands | CopModel | DemandModel


@dataclass(frozen=True)
class Rule:
    """What a kind of series measures, the values that make sense for it, and the models that can make it."""

    noun: str
    dimension: Dimension
    low: float = -math.inf
    high: float = math.inf
    models: Mapping[str, type[Spec]] = field(default_factory=dict)

    def objection(self, value: float) -> tuple[str, str] | None:
        """The problem and cure if a value makes no sense."""
        if value < self.low:
            relation, limit = ("above", 0.0) if self.low > 0 else ("at least", self.low)
        elif value > self.high:
            relation, limit = "at most", self.high
        else:
            return None
        return f"{self.noun} of {value:g} makes no sense.", limit_cure(value, relation, limit)


@dataclass(frozen=True, eq=False)
class Series:
    """The sum of one or more sources. Only demands have more than one."""

    rule: Rule
    sources: tuple[Source, ...]
    place: Place = field(default_factory=Place)


def _read_number(written: Any, rule: Rule, info: ValidationInfo) -> float:
    number = read_quantity(written, rule.dimension, currency_of(info))
    if objection := rule.objection(number):
        raise refuse(*objection)
    return number


def _read_mapping(written: Mapping[str, Any], rule: Rule, info: ValidationInfo) -> Any:
    names = {str(name).casefold() for name in written}
    if "model" in names and rule.models:
        return choose_spec(written, "model", rule.models, info.context)
    is_banded = "bands" in names and rule.dimension is Dimension.ENERGY_PRICE
    return (Bands if is_banded else FileSpec).model_validate(written, context=info.context)


def _read_items(written: list[Any], rule: Rule, info: ValidationInfo) -> tuple[Source, ...]:
    """A list of numbers is one source. A list of files and models is a demand that sums them."""
    summed = rule.dimension is Dimension.POWER and all(isinstance(item, Mapping) for item in written)
    items, errors = [], []
    for index, item in enumerate(written):
        try:
            items.append(_read_mapping(item, rule, info) if summed else _read_number(item, rule, info))
        except PydanticCustomError as error:
            errors.append(error_at((index,), error))
        except ValidationError as error:
            errors += details(error, index)
    if errors:
        raise ValidationError.from_exception_data("series", errors[:5])
    return tuple(items) if summed else (tuple(items),)


def _reader(rule: Rule) -> ReadBy:
    def read(written: Any, info: ValidationInfo) -> Series:
        if isinstance(written, Mapping):
            sources = (_read_mapping(written, rule, info),)
        elif isinstance(written, list):
            if not written:
                raise refuse("The list is empty.", "Give one value for each step, or a single number.")
            return Series(rule, _read_items(written, rule, info), getattr(written, "place", Place()))
        else:
            sources = (_read_number(written, rule, info),)
        return Series(rule, sources, getattr(written, "place", Place()))

    forms: list[Any] = [FileSpec, *rule.models.values()]
    if rule.dimension is Dimension.POWER:
        forms.append(list[Union[*forms]])  # type: ignore[valid-type]
    if rule.dimension is Dimension.ENERGY_PRICE:
        forms.append(Bands)
    return ReadBy(Union[float, str, list[float | str], *forms], read)


_TINY = 1e-6
# Fuels count by their lower heating value, so a condensing boiler passes 1.
MAX_EFFICIENCY = 1.2
DEMAND = Rule("A demand", Dimension.POWER, low=0, models=DEMAND_MODELS)
PROFILE = Rule("An output", Dimension.RATIO, low=0)
AVAILABILITY = Rule("An availability", Dimension.RATIO, low=0, high=1)

DemandSeries = Annotated[Series, _reader(DEMAND)]
ProfileSeries = Annotated[Series, _reader(PROFILE)]
AvailabilitySeries = Annotated[Series, _reader(AVAILABILITY)]
PriceSeries = Annotated[Series, _reader(Rule("A price", Dimension.ENERGY_PRICE))]
Co2Series = Annotated[Series, _reader(Rule("A CO2 factor in kg/kWh", Dimension.CO2_FACTOR, -5, 5))]
EfficiencySeries = Annotated[Series, _reader(Rule("An efficiency", Dimension.RATIO, _TINY, MAX_EFFICIENCY))]
RecoverySeries = Annotated[Series, _reader(Rule("An efficiency", Dimension.RATIO, 0, MAX_EFFICIENCY))]
StoreEfficiencySeries = Annotated[Series, _reader(Rule("An efficiency", Dimension.RATIO, _TINY, 1))]
CopSeries = Annotated[Series, _reader(Rule("A COP", Dimension.RATIO, _TINY, 50, COP_MODELS))]
RatioSeries = Annotated[Series, _reader(Rule("A ratio", Dimension.RATIO, low=0))]

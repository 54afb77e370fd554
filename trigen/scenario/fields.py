"""Building blocks of the schema: the base of every mapping, and numbers that may carry a unit."""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator
from pydantic_core import PydanticCustomError, PydanticUndefined

from trigen.series.units import Dimension, currency_code, parse_unit

_QUANTITY = re.compile(r"([+-]?(?:\d[\d.,]*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)")
_YEARLY = re.compile(r"\s*(/|\bper\b|\band\b)\s*(a|yr|year|month)$", re.IGNORECASE)
# Solvers take anything near 1e20 for infinity and lose all precision well before that.
LARGEST_NUMBER = 1e13


def refuse(problem: str, cure: str) -> PydanticCustomError:
    """An error for validators to raise, so that the user gets both the problem and its cure."""
    return PydanticCustomError("refused", "{problem} {cure}", {"problem": problem, "cure": cure})


def key(description: str, unit: str = "-", *, default: Any = PydanticUndefined, **limits: Any) -> Any:
    """A scenario key with its description and unit, which the JSON schema and the key reference show."""
    return Field(default, description=description, json_schema_extra={"unit": unit}, **limits)


class Spec(BaseModel):
    """A mapping in a scenario. It is frozen, unknown keys are errors, and the case of a key does not matter."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _fold_keys(cls, written: Any) -> Any:
        if not isinstance(written, Mapping):
            return written
        known = {field.alias or name for name, field in cls.model_fields.items()}
        folded = {
            lower if (lower := str(name).strip().lower()) in known else name: value
            for name, value in written.items()
        }
        if len(folded) < len(written):
            raise refuse("Two keys differ only in letter case.", "Keep one of them.")
        return folded


def read_quantity(written: Any, dimension: Dimension, currency: str | None = None) -> float:
    """A number, or text such as `1.2 MW`, in trigen's own unit for the dimension."""
    if isinstance(written, str):
        number = _read_text(written, dimension, currency)
    elif isinstance(written, bool) or not hasattr(written, "__float__"):
        raise refuse(f"A number is needed, not {_describe(written)}.", "Write a number.")
    else:
        number = float(written)
    if not math.isfinite(number) or abs(number) > LARGEST_NUMBER:
        raise refuse(
            f"{written} is not a usable number.", "Write a finite number below 1e13, or leave it out."
        )
    return number


def _describe(written: Any) -> str:
    if isinstance(written, Mapping | list):
        return "a list" if isinstance(written, list) else "a mapping"
    return "an empty value" if written is None else str(written).lower()


def _read_text(text: str, dimension: Dimension, currency: str | None) -> float:
    match = _QUANTITY.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-"))
    if not match:
        raise refuse(f"'{text}' is not a number.", "Write digits with a decimal point, such as 0.35.")
    digits, symbol = match.groups()
    if "," in digits or digits.count(".") > 1:
        raise refuse(
            f"'{text}' is ambiguous: a comma may mark decimals or thousands.",
            "Write a decimal point and no thousands separator.",
        )
    if not symbol:
        return float(digits)
    unit = parse_unit(symbol) or (None if "month" in symbol else parse_unit(_YEARLY.sub("", symbol)))
    if unit is None or unit.dimension is not dimension:
        wanted = "a plain number or %" if dimension is Dimension.RATIO else dimension.value
        raise refuse(f"The unit '{symbol}' does not fit here.", f"Give it as {wanted}.")
    if unit.currency and currency and unit.currency != currency_code(currency):
        raise refuse(
            f"'{text}' is in {unit.currency}, but the scenario is in {currency}.",
            "Convert it, or set `currency`.",
        )
    return float(digits) * unit.factor


def measured(dimension: Dimension) -> BeforeValidator:
    """Annotates a float so that it may be written with a unit of this dimension."""

    def read(written: Any, info: ValidationInfo) -> float:
        return read_quantity(written, dimension, (info.context or {}).get("currency"))

    return BeforeValidator(read, json_schema_input_type=float | str)


def _fold_word(written: Any) -> Any:
    return re.sub(r"[\s-]+", "_", written.strip().lower()) if isinstance(written, str) else written


# Annotates a Literal so that `Heat pump` is read as `heat_pump`.
ANY_CASE = BeforeValidator(_fold_word)

Number = Annotated[float, measured(Dimension.RATIO)]
Positive = Annotated[float, Field(gt=0), measured(Dimension.RATIO)]
NonNegative = Annotated[float, Field(ge=0), measured(Dimension.RATIO)]
Share = Annotated[float, Field(ge=0, le=1), measured(Dimension.RATIO)]
Power = Annotated[float, Field(ge=0), measured(Dimension.POWER)]
Energy = Annotated[float, Field(ge=0), measured(Dimension.ENERGY)]
Money = Annotated[float, Field(ge=0), measured(Dimension.MONEY)]
Length = Annotated[float, Field(ge=0), measured(Dimension.LENGTH)]
Area = Annotated[float, Field(ge=0), measured(Dimension.AREA)]
Speed = Annotated[float, Field(ge=0), measured(Dimension.SPEED)]
Hours = Annotated[float, Field(ge=0), measured(Dimension.HOURS)]
Celsius = Annotated[float, Field(gt=-273.15), measured(Dimension.TEMPERATURE)]

"""Building blocks of the schema: the base of every mapping, and numbers that may carry a unit."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetJsonSchemaHandler,
    ModelWrapValidatorHandler,
    PrivateAttr,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic.fields import FieldInfo
from pydantic_core import InitErrorDetails, PydanticCustomError, PydanticUndefined, core_schema

from trigen.errors import Place, suggest
from trigen.scenario.messages import describe, explain
from trigen.scenario.tree import locate
from trigen.series.units import Dimension, is_in_currency, parse_unit

_QUANTITY = re.compile(r"([+-]?(?:\d[\d.,]*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)")
_RECURRING = re.compile(
    r"(.*?\S)\s*(?:[-/*\N{MIDDLE DOT}]|\bper\b|\band\b)\s*(?:a|yr|year|annum|(?P<month>mo|month))", re.IGNORECASE
)
MONTHS_IN = {"month": 1, "year": 12}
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
    _written: Any = PrivateAttr(None)

    def place_of(self, *path: str | int) -> Place:
        """Where this mapping, or a key under it, was written."""
        return locate(self._written, path)

    @classmethod
    def known_keys(cls) -> dict[str, FieldInfo]:
        return {field.alias or name: field for name, field in cls.model_fields.items()}

    @classmethod
    def _prepare(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        """A hook for mappings that accept a short form of some key."""
        return keys

    @model_validator(mode="wrap")
    @classmethod
    def _read(cls, written: Any, validate: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        if not isinstance(written, Mapping):
            return validate(written)
        known = cls.known_keys()
        keys, unknown = {}, {}
        for name, value in written.items():
            if (folded := str(name).casefold()) in known:
                keys[folded] = _without_year(value, _unit_of(known[folded]))
            else:
                unknown[name] = suggest(name, known)
        errors = [error_at((name,), refuse(f"Unknown key '{name}'.", cure)) for name, cure in unknown.items()]
        try:
            spec = validate(cls._prepare(keys, info))
        except ValidationError as error:
            # A misspelt key is one fault, not also a missing one.
            meant = {(name,) for name in known if name not in keys and f"'{name}'?" in "".join(unknown.values())}
            errors += [part for part in details(error) if part["loc"] not in meant]
        if errors:
            raise ValidationError.from_exception_data(cls.__name__, errors)
        spec._written = written
        return spec


def _unit_of(field: FieldInfo) -> str:
    return str(field.json_schema_extra.get("unit")) if isinstance(field.json_schema_extra, dict) else ""


def _without_year(written: Any, unit: str) -> Any:
    """A key that is per year may say so, or be given per month. In any other key that is a wrong unit."""
    if not unit.endswith("/year"):
        return written
    if isinstance(written, Mapping):
        return {name: _without_year(value, unit) for name, value in written.items()}
    amount, per = split_recurring(written)
    if per == "month":
        # A monthly rate of growth compounds, so twelve times it would be wrong.
        return written if unit == "1/year" else scale_quantity(amount, MONTHS_IN["year"])
    return amount


def split_recurring(written: Any) -> tuple[Any, str | None]:
    """`10 EUR/kW/month` as `10 EUR/kW` and `month`. Anything that is not per month or year comes back with None."""
    match = _RECURRING.fullmatch(written.strip()) if isinstance(written, str) and len(written) < 100 else None
    return (match[1], "month" if match["month"] else "year") if match else (written, None)


def scale_quantity(text: str, factor: float) -> str:
    """A number with its unit, times a factor. Text that is no such thing is left for `read_quantity` to refuse."""
    match = _QUANTITY.fullmatch(text)
    if not match or _is_ambiguous(match[1]):
        return text
    return f"{float(match[1]) * factor:.12g} {match[2]}"


def _is_ambiguous(digits: str) -> bool:
    return "," in digits or digits.count(".") > 1


def error_at(path: tuple[str | int, ...], error: PydanticCustomError) -> InitErrorDetails:
    return {"type": error, "loc": path, "input": None}


def refuse_key(name: str, error: PydanticCustomError) -> ValidationError:
    """For a validator of a whole mapping to raise, so that the fault lies at one of its keys."""
    return ValidationError.from_exception_data(name, [error_at((name,), error)])


def details(error: ValidationError, *path: str | int) -> list[InitErrorDetails]:
    """An error's parts in plain words, ready to be raised again under `path`."""
    parts = error.errors()
    # Pydantic does not count a faulty item, and so also finds its list too short.
    parents = {part["loc"][:depth] for part in parts for depth in range(len(part["loc"]))}
    parts = [part for part in parts if not (part["type"] == "too_short" and part["loc"] in parents)]
    return [error_at((*path, *part["loc"]), refuse(*explain(part))) for part in parts]


def read_quantity(written: Any, dimension: Dimension, currency: str | None = None) -> float:
    """A number, or text such as `1.2 MW`, in trigen's own unit for the dimension."""
    if isinstance(written, str):
        number = _read_text(written, dimension, currency)
    elif isinstance(written, bool) or not hasattr(written, "__float__"):
        raise refuse(f"A number is needed, not {describe(written)}.", "Write a number.")
    else:
        number = float(written)
    if not math.isfinite(number) or abs(number) > LARGEST_NUMBER:
        raise refuse(f"{written} is not a usable number.", "Write a finite number below 1e13, or leave it out.")
    return number


def _read_text(text: str, dimension: Dimension, currency: str | None) -> float:
    match = _QUANTITY.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-"))
    if not match:
        raise refuse(f"'{text}' is not a number.", "Write digits with a decimal point, such as 0.35.")
    digits, symbol = match.groups()
    if _is_ambiguous(digits):
        raise refuse(
            f"'{text}' is ambiguous: a comma may mark decimals or thousands.",
            "Write a decimal point and no thousands separator.",
        )
    if not symbol:
        return float(digits)
    unit = parse_unit(symbol)
    if unit is None or unit.dimension is not dimension:
        wanted = "a plain number or %" if dimension is Dimension.RATIO else dimension.value
        raise refuse(f"The unit '{symbol}' does not fit here.", f"Give it as {wanted}.")
    if not is_in_currency(unit.currency, currency):
        raise refuse(
            f"'{text}' is in {unit.currency}, but the scenario is in {currency}.",
            "Convert it, or set `currency`.",
        )
    return float(digits) * unit.factor


def measured(dimension: Dimension) -> BeforeValidator:
    """Annotates a float so that it may be written with a unit of this dimension."""

    def read(written: Any, info: ValidationInfo) -> float:
        return read_quantity(written, dimension, currency_of(info))

    return BeforeValidator(read, json_schema_input_type=float | str)


@dataclass(frozen=True)
class ReadBy:
    """Annotates a key that a function reads, or that is left as it is.

    `written` is its form for the JSON schema. pydantic's own annotations would build that on every start.
    """

    written: Any
    read: Callable[[Any, ValidationInfo], Any] = lambda written, _: written

    def __get_pydantic_core_schema__(self, *_: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(self.read)

    def __get_pydantic_json_schema__(self, _: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return handler(TypeAdapter(self.written).core_schema)


def choose_spec(written: Any, selector: str, specs: Mapping[str, type[Spec]], context: Any) -> Any:
    """Validate a mapping as the Spec that its `type` or `model` key names."""
    keys = {str(name).casefold(): value for name, value in written.items()}
    kind = _fold_word(keys.get(selector))
    if not isinstance(kind, str) or kind not in specs:
        problem = f"There is no {selector} {describe(kind)}." if kind else f"The key '{selector}' is missing."
        raise refuse_key(selector, refuse(problem, suggest(kind or "", specs)))
    return specs[kind].model_validate(written, context=context)


def currency_of(info: ValidationInfo) -> str | None:
    return (info.context or {}).get("currency")


def _fold_word(written: Any) -> Any:
    return re.sub(r"[\s-]+", "_", written.strip().lower()) if isinstance(written, str) else written


# Annotates a Literal so that `Heat pump` is read as `heat_pump`.
ANY_CASE = BeforeValidator(_fold_word)

Number = Annotated[float, measured(Dimension.RATIO)]
Positive = Annotated[float, measured(Dimension.RATIO), Field(gt=0)]
NonNegative = Annotated[float, measured(Dimension.RATIO), Field(ge=0)]
Share = Annotated[float, measured(Dimension.RATIO), Field(ge=0, le=1)]
Power = Annotated[float, measured(Dimension.POWER), Field(ge=0)]
Energy = Annotated[float, measured(Dimension.ENERGY), Field(ge=0)]
Money = Annotated[float, measured(Dimension.MONEY), Field(ge=0)]
Length = Annotated[float, measured(Dimension.LENGTH), Field(ge=0)]
Area = Annotated[float, measured(Dimension.AREA), Field(ge=0)]
Speed = Annotated[float, measured(Dimension.SPEED), Field(ge=0)]
Hours = Annotated[float, measured(Dimension.HOURS), Field(ge=0)]
Celsius = Annotated[float, measured(Dimension.TEMPERATURE), Field(gt=-273.15)]
Years = Annotated[float, measured(Dimension.YEARS), Field(ge=1, le=200)]
Price = Annotated[float, measured(Dimension.ENERGY_PRICE)]
PowerPrice = Annotated[float, measured(Dimension.POWER_PRICE), Field(ge=0)]
Rate = Annotated[float, measured(Dimension.RATIO), Field(gt=-0.5, lt=1)]


def fold_carrier(name: str) -> str:
    return name.casefold() if name.casefold() in ("electricity", "heat", "cooling", "gas") else name


Name = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f\x7f-\x9f]*$")]
# Carriers are free names, but `Heat` must not become a second carrier beside the `heat` that boilers make.
Carrier = Annotated[Name, AfterValidator(fold_carrier)]


def _listed(written: Any) -> Any:
    return written if isinstance(written, list | tuple) else [written]


# Annotates a tuple so that one item may stand without brackets.
ONE_OR_MORE = BeforeValidator(_listed, json_schema_input_type=Any)

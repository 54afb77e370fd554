"""Pydantic's errors as a problem and a cure that an engineer can act on."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from trigen.errors import Fault, suggest
from trigen.scenario.tree import locate

_LIMITS = {
    "greater_than": ("gt", "above"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "below"),
    "less_than_equal": ("le", "at most"),
}
_NEEDS = {
    "int": "a whole number",
    "bool": "true or false",
    "string": "a name or text on one line",
    "dict": "a mapping, such as {key: value}",
    "model": "a mapping, such as {key: value}",
    "tuple": "a list, such as [a, b]",
    "list": "a list, such as [a, b]",
}


def describe(written: Any) -> str:
    """A value as an error quotes it."""
    if isinstance(written, Mapping | list):
        return "a list" if isinstance(written, list) else "a mapping"
    if isinstance(written, bool) or written is None:
        return "an empty value" if written is None else str(written).lower()
    return f"'{written[:60]}'" if isinstance(written, str) else str(written)


def limit_cure(value: float, relation: str, limit: float) -> str:
    """The cure for a number out of range. A share far above 1 is most often a percentage."""
    if relation in ("below", "at most") and limit <= 1.5 and 1.5 < value <= 100 * limit:
        return f"If it is a percentage, write {value / 100:g} or '{value:g} %'."
    return f"Write a value that is {relation} {limit:g}."


def explain(error: ErrorDetails) -> tuple[str, str]:
    """The problem and the cure of one validation error."""
    kind, context, written = error["type"], error.get("ctx", {}), error["input"]
    if kind == "refused":
        return context["problem"], context["cure"]
    if kind == "missing":
        return f"The key '{error['loc'][-1]}' is missing.", "Add it."
    if kind in _LIMITS:
        name, relation = _LIMITS[kind]
        value = written if isinstance(written, int | float) else 0
        problem = f"{describe(written)} is out of range: it must be {relation} {context[name]:g}."
        return problem, limit_cure(value, relation, context[name])
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", context["expected"]) or [context["expected"]]
        return f"{describe(written)} is not allowed here.", suggest(written, choices)
    if kind == "too_short":
        return "This has too few entries.", f"Give at least {context['min_length']}."
    if need := _NEEDS.get(kind.partition("_")[0]):
        return f"This cannot be {describe(written)}.", f"Write {need}."
    return f"{error['msg']}.", "Check it against `trigen schema`."


def to_faults(error: ValidationError, written: Any) -> list[Fault]:
    """Each error with the file, line and key where it was written."""
    return [Fault(*explain(part), locate(written, part["loc"])) for part in error.errors()]

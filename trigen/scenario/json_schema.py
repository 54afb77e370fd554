"""The scenario format as a JSON schema."""

from typing import Any

from trigen.scenario.schema import ScenarioSpec

_LIMITS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}


def json_schema() -> dict[str, Any]:
    """No key is required in it, since `extends`, `at`, the catalogue or a network may supply any."""
    schema = ScenarioSpec.model_json_schema()
    for definition in (*schema["$defs"].values(), schema):
        required = definition.pop("required", [])
        for key, field in definition.get("properties", {}).items():
            field.pop("title", None)
            if "description" not in field:  # pydantic drops one that repeats that of the mapping
                field["description"] = schema["$defs"][field["$ref"].rpartition("/")[2]]["description"]
            field["x-required"] = key in required
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **_standard(schema),
        "title": "trigen scenario",
    }


def _standard(part: Any) -> Any:
    """Pydantic leaves its own words for limits on numbers that may also be written with a unit."""
    if isinstance(part, dict):
        return {_LIMITS.get(name, name): _standard(value) for name, value in part.items()}
    return [_standard(item) for item in part] if isinstance(part, list) else part

"""The JSON schema and the key reference."""

import json
from pathlib import Path

import jsonschema
import pytest

from tests.plants import EXAMPLES
from trigen.scenario.json_schema import json_schema
from trigen.scenario.yaml_reader import read_yaml


def test_every_key_has_a_description_and_a_unit(cli):
    schema = json.loads(cli("schema").stdout)
    keys = [key for mapping in (schema, *schema["$defs"].values()) for key in mapping.get("properties", {}).values()]
    assert len(keys) > 200
    assert all(key["description"] and key["unit"] for key in keys)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.yaml")), ids=lambda path: path.stem)
def test_an_editor_accepts_each_example(path):
    jsonschema.validate(json.loads(json.dumps(read_yaml(path, []))), json_schema())


@pytest.mark.parametrize("boiler", [{"type": "boiler", "eficiency": 0.9}, {"type": "boiler", "min_load": 2}])
def test_an_editor_flags_mistakes(boiler):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"buildings": {"site": {}}, "superstructure": {"boiler": boiler}}, json_schema())


def test_the_key_reference_is_current(cli):
    page = Path(__file__).parents[2] / "docs" / "keys.md"
    assert page.read_text(encoding="utf-8") == cli("schema", "--markdown").stdout, "run `make docs`"

"""Equipment that takes nothing is a slip, unless the sun or the wind drives it."""

import pytest

import trigen
from tests.plants import site
from trigen.plant.build import build_plant


@pytest.mark.parametrize(
    ("source", "is_warned_of"),
    [
        ({"type": "wind", "profile": 0.3}, False),
        ({"type": "converter", "outputs": {"electricity": 1}, "availability": [1, 0.5]}, True),
    ],
)
def test_the_type_decides_and_not_the_profile(source, is_warned_of):
    scenario = site({"electricity": [1, 2]}, {"electricity": 0.1}, {"source": source | {"capacity": 5}})
    warnings = build_plant(trigen.load(scenario)).plant.warnings
    assert any("from nothing" in warning for warning in warnings) == is_warned_of

"""Small plants whose costs can be worked out by hand."""

import json
from pathlib import Path

from tests.plants import boiler, site


def boiler_house(demand=100, **top_level):
    """100 kWh of heat from gas at 0.05 and an efficiency of 0.8 cost 6.25."""
    plant = {"boiler": boiler(efficiency=0.8, capacity=200)}
    return site({"heat": demand}, {"gas": 0.05}, plant, time={"steps": 1}, solver={"name": "highs"}) | top_level


def write(path, scenario):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(json.dumps(scenario, indent=1))
    return Path(path)

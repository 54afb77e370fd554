"""Colours and numbers that all charts share, so that a name has one colour throughout a report."""

import math
from itertools import cycle
from typing import Any

import numpy as np

from trigen.analysis.result import Result
from trigen.plant.arrays import Floats
from trigen.plant.model import Plant

Spec = dict[str, Any]  # any part of a plotly figure

INK, GREY, PALE = "#1f2933", "#8792a2", "#c5ccd6"
BLUE, GREEN, RED = "#2f6fb0", "#3d9970", "#c8453b"
LEGEND_ABOVE = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"}
# Plain colours first, then their lighter and darker kin.
SERIES = (
    *("#e08a2e", "#4e79a7", "#59a14f", "#d9534f", "#9467bd", "#4bb3b0", "#e3c13b", "#e377c2", "#9c755f", "#9dc3e6"),
    *("#a5d68f", "#f5b5a8", "#c9b3de", "#27496d", "#2c6b3f", "#8c2d28", "#f7c98b", "#7a7a1e"),
)
_CARRIERS = {"electricity": "#d9a404", "heat": "#d1493f", "cooling": "#2f86c9", "gas": "#7d6b5d"}
_OTHER_CARRIERS = ("#3d9970", "#8465b5", "#d070a5", "#2aa198", "#7a7a1e")


def carrier_colours(plant: Plant) -> dict[str, str]:
    others = dict.fromkeys(node.carrier for node in plant.buses if node.carrier not in _CARRIERS)
    return _CARRIERS | dict(zip(others, cycle(_OTHER_CARRIERS)))


def equipment_colours(result: Result) -> dict[str, str]:
    assets = (*result.plant.converters, *result.plant.stores)
    names = dict.fromkeys(asset.name for asset in sorted(assets, key=lambda asset: not result.solution.capacity(asset)))
    return dict(zip(names, cycle(SERIES)))


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def compact(values: Floats) -> Floats:
    """To five digits of the largest value, and whole where that is enough, since every digit is a byte of the page."""
    largest = float(np.abs(values).max(initial=0.0))
    decimals = 4 - math.floor(math.log10(largest)) if largest else 0
    return values.round(decimals) if decimals > 0 else values.round().astype(int)


def shortened(name: str, letters: int) -> str:
    return name if len(name) <= letters else name[: letters - 1] + "…"


def energy_in_words(kwh: float) -> str:
    if kwh >= 10_000:
        return f"{kwh / 1_000:,.{int(kwh < 100_000)}f} MWh"
    return f"{kwh:,.0f} kWh" if kwh >= 100 else f"{kwh:.3g} kWh"

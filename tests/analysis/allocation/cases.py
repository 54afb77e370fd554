"""Short ways to write and read the cases that are solved by hand."""

import pytest

import trigen
from trigen.analysis.allocation import costs


def chp(**keys):
    """100 kWh of gas make 40 of electricity and 50 of heat."""
    return {"type": "chp", "electric_efficiency": 0.4, "thermal_efficiency": 0.5, "capacity": 40} | keys


def pv(*profile_kw, **keys):
    return {"type": "pv", "capacity": 1000, "profile": [kw / 1000 for kw in profile_kw]} | keys


def allocated(scenario, method="discount", *, solver="highs", **options):
    return costs(trigen.optimize(scenario, solver=solver), method, **options)


def unit_costs(found, carrier, building="site"):
    """In the steps with a demand."""
    table = found.unit_costs
    return table.unit_cost[(table.carrier == carrier) & (table.building == building)].dropna().tolist()


def accounts(found):
    """Products, trading and standby."""
    return found.accounts.amount.tolist()[:3]


def says(found, words):
    return any(words in note for note in found.notes)


def near(expected):
    return pytest.approx(expected, abs=1e-7)

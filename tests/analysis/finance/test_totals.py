"""Plants that are given by yearly totals."""

import pandas as pd
import pytest

import trigen
from trigen.analysis.finance import npv

PLANT = {
    "buildings": {"flats": {"count": 4}},
    "tariffs": {
        "electricity": {"buy": 0.2, "sell": 0.05, "co2": 0.4, "contracted_power": {"price": 30}},
        "gas": {"buy": 0.05, "co2": 0.2, "fixed_fee": 100, "escalation": 0.05},
    },
    "superstructure": {
        "boiler": {"type": "boiler", "efficiency": 0.8, "capacity": 10, "investment": 100, "lifetime": 8},
        "pv": {"type": "pv", "profile": 1, "capacity": 7, "investment": 900, "fixed_maintenance": 10},
    },
    "reference": {"fixed_fees": {"gas": 60}, "boiler_efficiency": 0.7},
    "finance": {"tax_rate": 0.3, "vat": 0.1, "escalation": 0.02, "co2_price": 0.1},
}
TOTALS = {
    "demand": {"flats": {"electricity": 4 * 8760, "heat": 8 * 8760}},
    "tariffs": {"electricity": {"sold": 3 * 8760, "contracted_power": 3}, "gas": {"bought": "87.6 MWh"}},
}


def by_totals(settings=None):
    return npv(trigen.load(PLANT | {"totals": TOTALS}, settings=settings))


def test_totals_give_what_the_same_plant_gives_when_it_is_optimised():
    """The PV makes 7 kW for a demand of 4, and the boiler 8 kW from 10."""
    loads = {"buildings.flats.demand": {"electricity": 1, "heat": 2}}
    running = {"superstructure.boiler.maintenance": 0.01}
    optimised = npv(trigen.optimize(trigen.load(PLANT, settings=loads | running), time_limit=30))
    given = by_totals(running | {"totals.maintenance": 700.8})
    for table in ("cash_flow", "services", "customers", "emissions"):
        pd.testing.assert_frame_equal(getattr(given, table), getattr(optimised, table))


def test_a_demand_may_stay_under_buildings():
    moved = {"totals.demand.flats.heat": None, "buildings.flats.demand": {"heat": [1, 3]}}
    appraisal = by_totals(moved)
    assert appraisal.npv == pytest.approx(by_totals().npv)
    assert "multiplied by 4,380" in appraisal.notes[-1]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"superstructure.pv.capacity": {"max": 9}}, "size is not known"),
        ({"superstructure.boiler.capacity": None}, "size is not known"),
        ({"superstructure.boiler.maintenance": 0.01}, "totals.maintenance"),
        ({"tariffs.gas.buy": [0.04, 0.06]}, "Give its mean"),
        ({"tariffs.gas.co2": [0.1, 0.3]}, "Give its mean"),
        ({"reference.prices": {"heat": [0.1, 0.2]}}, "reference price of heat varies"),
        ({"tariffs.gas.demand_charges": [{"price": 1}]}, "cannot be billed"),
        ({"tariffs.gas.tiers": {"blocks": [{"price": 0.01}]}}, "cannot be billed"),
        ({"tariffs.electricity.sell": None}, "Give `tariffs.electricity.sell`"),
        ({"tariffs.electricity.contracted_power": None}, "has no price"),
        ({"totals.tariffs.electricity.contracted_power": None}, "charges for contracted power"),
        ({"totals.tariffs.gas": None}, "gas has no totals"),
        ({"totals.tariffs.gass": {"bought": 1}}, "Did you mean 'gas'"),
        ({"totals.demand.flat": {"heat": 1}}, "Did you mean 'flats'"),
        ({"buildings.flats.demand": {"heat": 1}}, "Keep one of the two"),
        ({"totals": None}, "operation is not known"),
    ],
)
def test_what_totals_cannot_settle_is_refused(settings, words):
    with pytest.raises(trigen.InputError, match=words):
        by_totals(settings)

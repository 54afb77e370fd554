"""The prices that the plant is compared with, when the scenario does not give them."""

from itertools import permutations

from pytest import approx

import trigen
from tests.plants import boiler, site


def reference_prices(tariffs, equipment, **keys):
    result = trigen.optimize(site({"heat": 1, "cooling": 1}, tariffs, equipment, **keys), solver="highs")
    return {carrier: result.plant.reference[carrier].price[0] for carrier in ("heat", "cooling")}


PUMP = {"pump": {"type": "heat_pump", "cop": 3, "cooling_cop": 3}}


def test_without_a_boiler_or_chiller_the_usual_ones_are_assumed():
    assert reference_prices({"gas": 0.09, "electricity": 0.2}, PUMP) == approx({"heat": 0.1, "cooling": 0.05})


def test_given_efficiencies_win_over_the_scenarios_own_machines():
    keys = {"reference": {"boiler_efficiency": 0.5, "chiller_cop": 2}}
    prices = reference_prices({"oil": 0.09, "electricity": 0.2}, PUMP | {"old": boiler(fuel="oil")}, **keys)
    assert prices == approx({"heat": 0.18, "cooling": 0.1})


def test_of_several_boilers_the_cheapest_counts_in_any_order():
    boilers = {"gas": boiler(efficiency=0.5), "oil": boiler(fuel="oil")}
    for order in permutations(boilers):
        equipment = PUMP | {name: boilers[name] for name in order}
        assert reference_prices({"gas": 0.04, "oil": 0.07, "electricity": 0.2}, equipment)["heat"] == approx(0.07)

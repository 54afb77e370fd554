"""The prices that the plant is compared with, when the scenario does not give them."""

import random
from itertools import permutations

import numpy as np
import pytest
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


def two_buildings(tariffs, carrier="electricity", **top_level):
    buildings = {"a": {"demand": {carrier: 10}}, "b": {"demand": {carrier: 30}}}
    return trigen.optimize({"buildings": buildings, "tariffs": tariffs, **top_level}, solver="highs")


def test_each_building_is_compared_with_the_tariff_that_reaches_it():
    cheap, dear = {"buy": 0.1, "at": ["a"], "co2": 0.5}, {"buy": 0.3, "at": ["b"]}
    result = two_buildings({"electricity": cheap, "dear": dear | {"carrier": "electricity"}})
    assert list(trigen.costs(result).bills.reference_cost) == approx([1, 9])
    appraisal = trigen.npv(result)
    assert list(appraisal.customers.reference_bill) == approx([8760, 9 * 8760])
    assert appraisal.emissions.reference_kg.iloc[-1] == approx(5 * 8760)
    assert appraisal.services.reference_basis[0] == "the electricity and dear tariffs"


@pytest.mark.parametrize(("meter", "cheap_kw"), [("shared", 8), ("per_building", 16)])
def test_a_cheap_tariff_counts_up_to_its_limit(meter, cheap_kw):
    cheap = {"carrier": "electricity", "buy": 0.1, "max_buy_kw": 8, "meter": meter}
    result = two_buildings({"cheap": cheap, "electricity": {"buy": 0.3, "meter": meter}})
    assert result.plant.valuation.reference_bill == approx(0.1 * cheap_kw + 0.3 * (40 - cheap_kw))


def test_services_share_the_limit_of_a_tariff():
    # 4 kW and the chiller's 16 / 4 make 8, of which half is cheap.
    tariffs = {"electricity": 0.3, "cheap": {"carrier": "electricity", "buy": 0.1, "max_buy_kw": 4}}
    reference = trigen.optimize(site({"electricity": 4, "cooling": 16}, tariffs, PUMP)).plant.reference
    assert [reference[carrier].price[0] for carrier in ("electricity", "cooling")] == approx([0.2, 0.05])


@pytest.mark.parametrize("terms", [{"at": ["a"]}, {"max_buy_kw": 5}])
def test_a_boiler_whose_fuel_cannot_meet_the_demand_gives_way(terms):
    boilers = {"gas_boiler": boiler(efficiency=0.8), "wood_boiler": boiler(fuel="wood", at="a")}
    result = two_buildings({"gas": {"buy": 0.08}, "wood": {"buy": 0.02} | terms}, "heat", superstructure=boilers)
    assert result.plant.reference["heat"].price[0] == approx(0.1)


def test_a_building_that_no_tariff_reaches_buys_as_if_it_did():
    pipes = {"heat": {"pipes": [{"from": "a", "to": "b"}]}}
    result = two_buildings({"heat": {"buy": 0.08, "at": ["a"]}}, "heat", networks=pipes)
    assert list(trigen.costs(result).bills.reference_cost) == approx([0.8, 2.4])


@pytest.mark.parametrize("seed", range(12))
def test_doing_nothing_saves_nothing(seed):
    rng = random.Random(seed)

    def tariff(**terms):
        prices = [rng.choice([0.1, 0.2, 0.3]) for _ in range(3)]
        return {"carrier": "electricity", "buy": prices, "co2": rng.random(), "meter": "per_building", **terms}

    tariffs = {"grid": tariff()}
    for name in "xy":
        limits = {"at": rng.sample("abc", rng.choice([1, 2])), "max_buy_kw": rng.choice([2, 5, 50])}
        tariffs[name] = tariff(**limits, meter=rng.choice(["shared", "per_building"]))
    buildings = {name: {"demand": {"electricity": [rng.choice([0, 3, 9]) for _ in range(3)]}} for name in "abc"}
    scenario = {"buildings": buildings, "tariffs": tariffs, "finance": {"co2_price": 0.1}, "objective": "npv"}
    result = trigen.optimize(scenario, solver="highs")
    assert (result.objective, trigen.npv(result).npv) == approx((0, 0), abs=1e-6)


def heat_pump_with_a_given_price(**tariffs):
    tariffs["electricity"] = {"buy": 0.3, "co2": 0.3}
    return trigen.optimize(site({"heat": 9}, tariffs, PUMP, reference={"prices": {"heat": 0.1}}), solver="highs")


def test_a_given_price_of_heat_does_not_imply_an_electric_boiler():
    result = heat_pump_with_a_given_price()
    assert np.isnan(trigen.npv(result).emissions.reference_kg.iloc[-1])
    in_kg = trigen.costs(result, quantity="co2")
    assert in_kg.bills.reference_cost.isna().all()
    assert "The reference's CO2 for heat is not known, since no tariff sells gas." in in_kg.notes


def test_a_given_price_says_where_its_co2_comes_from():
    appraisal = trigen.npv(heat_pump_with_a_given_price(gas={"buy": 0.05, "co2": 0.2}))
    assert appraisal.emissions.reference_kg.iloc[-1] == approx(9 / 0.9 * 0.2 * 8760)
    assert "its CO2 is that of the gas tariff, through a boiler that gives 0.9" in appraisal.services.reference_basis[0]

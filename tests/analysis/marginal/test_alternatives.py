"""What the kWh would cost from another source, by hand."""

import pytest
from pytest import approx

import trigen
from tests.analysis.marginal.test_paths import CHP, path_of
from tests.plants import boiler, plant_with_features, site

CHILLERS = {"ac": {"type": "absorption_chiller", "cop": 0.5}, "ec": {"type": "chiller", "cop": 4}}
PUMP = {"type": "heat_pump", "cop": 3}


def cost_versus(scenario, carrier, versus):
    return path_of(scenario, carrier, versus=versus).alternative.cost


def test_a_chp_may_feed_the_absorber():
    # 2 kWh of heat take 5 of gas, and bring 2 of electricity that need not be bought.
    demand = {"cooling": 10, "electricity": 50, "heat": 10}
    scenario = site(demand, {"gas": 0.08, "electricity": 0.1}, {"chp": CHP} | CHILLERS)
    assert cost_versus(scenario, "cooling", "ac") == approx(5 * 0.08 - 2 * 0.1)


def test_the_other_mode_of_a_reversible_heat_pump_may_feed_the_absorber():
    equipment = {"pump": PUMP | {"cooling_cop": 4}, "ac": CHILLERS["ac"]}
    assert cost_versus(site({"cooling": 10}, {"electricity": 0.12}, equipment), "cooling", "ac") == approx(2 * 0.12 / 3)


@pytest.mark.parametrize("versus", ["boiler", "gas"])
def test_a_source_may_supply_through_other_equipment(versus):
    equipment = {"boiler": boiler(efficiency=0.8), "wood_boiler": boiler(fuel="wood")} | CHILLERS
    scenario = site({"cooling": 10}, {"gas": 0.04, "wood": 0.03, "electricity": 0.1}, equipment)
    other = path_of(scenario, "cooling", versus=versus).alternative
    assert (other.source, other.cost) == ("boiler at site, step 1", approx(2 * 0.04 / 0.8))


def test_a_chp_that_feeds_the_named_source_may_give_its_own_heat_too():
    # Off grid, a kWh of heat is 0.75 from the pump and 0.25 from the CHP that drives it.
    scenario = site({"heat": 100, "electricity": 20}, {"gas": 0.04}, {"chp": CHP, "pump": PUMP})
    assert cost_versus(scenario, "heat", "pump") == approx(0.25 * 0.04 / 0.4)


def test_but_it_may_not_stand_in_for_that_source():
    # The CHP's heat costs 0.12 - 0.1, and that of the pump 0.1 / 3.
    scenario = site({"heat": 10, "electricity": 50}, {"gas": 0.048, "electricity": 0.1}, {"chp": CHP, "pump": PUMP})
    assert path_of(scenario).up == approx(0.02)
    assert cost_versus(scenario, "heat", "pump") == approx(0.1 / 3)


def test_the_by_product_of_the_named_source_may_displace_a_consumer():
    # 0.75 kWh of electricity come with 0.75 of heat, for which the pump would have taken the other 0.25.
    equipment = {"chp": CHP | {"heat_dump": False}, "pump": PUMP}
    scenario = site({"heat": 30, "electricity": 50}, {"gas": 0.08, "electricity": 0.1}, equipment)
    assert cost_versus(scenario, "electricity", "chp") == approx(0.75 * 0.08 / 0.4)


def test_a_consumer_that_takes_less_does_not_stand_in_for_the_named_source():
    tariffs = {"wood": 0.01, "gas": 0.2, "cooling": 0.1}
    equipment = {"wood_boiler": boiler(fuel="wood", capacity=20), "boiler": boiler(), "ac": CHILLERS["ac"]}
    scenario = site({"heat": 10, "cooling": 50}, tariffs, equipment)
    assert (path_of(scenario).up, cost_versus(scenario, "heat", "boiler")) == approx((0.05, 0.2))


def test_a_chp_that_dumps_less_supplies_the_kwh():
    dumping = site({"heat": 10, "electricity": 100}, {"gas": 0.04, "electricity": 0.3}, {"chp": CHP})
    assert cost_versus(dumping, "heat", "chp") == 0


@pytest.mark.parametrize("seed", range(8))
def test_no_named_source_beats_the_path(seed):
    result = trigen.optimize(plant_with_features(seed), solver="highs")
    points = trigen.marginal_costs(result).points.dropna(subset="up")
    point, costs = points[points.carrier == "heat"].iloc[0], []
    for name in dict.fromkeys(converter.name for converter in result.plant.converters):
        costs.append(trigen.marginal_path(result, point.building, "heat", point.step, versus=name).alternative.cost)
    assert min(cost for cost in costs if cost is not None) >= point.up - 1e-9


def capped(max_kg_per_hour):
    """Wood costs 0.03 more than gas and saves 0.2 kg, so a kg is worth 0.15."""
    tariffs = {
        "gas": {"buy": 0.04, "co2": 0.2},
        "wood": 0.07,
        "oil": {"buy": 0.05, "co2": 0.25},
        "electricity": {"buy": 0.2, "co2": 0.1},
    }
    equipment = {"boiler": boiler(), "clean": boiler(fuel="wood"), "oily": boiler(fuel="oil")}
    return site({"heat": 10, "electricity": 5}, tariffs, equipment, max_co2_kg=8760 * max_kg_per_hour)


def test_under_a_cap_another_source_pays_for_offsetting_its_co2():
    path = path_of(capped(1.5))
    assert (path.co2_cap.up, path.co2_cap.down) == approx((0.15, 0.15))
    assert (path.alternative.source, path.alternative.cost) == ("boiler at site, step 1", approx(0.04 + 0.2 * 0.15))
    assert cost_versus(capped(1.5), "heat", "oily") == approx(0.05 + 0.25 * 0.15)


def test_a_path_marks_the_change_that_keeps_the_cap():
    path = path_of(capped(1.5), "electricity")
    assert path.up == approx(0.2 + 0.1 * 0.15)
    assert [(hop.equipment, hop.kwh, hop.to_keep) for hop in path.hops if hop.to_keep] == [
        ("boiler", approx(-0.5), "the cap on CO2")
    ]


def test_a_cap_that_is_slack_or_cannot_be_offset():
    assert path_of(capped(5)).co2_cap is None
    tightest = path_of(capped(0.5), versus="boiler")
    assert (tightest.co2_cap.up, tightest.co2_cap.down, tightest.alternative.cost) == (None, approx(0.15), None)

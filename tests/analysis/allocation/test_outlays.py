"""Where fees, starts, capital and CO2 fall, solved by hand."""

import pytest

import trigen
from tests.analysis.allocation.cases import accounts, allocated, chp, near, pv, says, unit_costs
from tests.plants import boiler, site
from trigen.analysis.allocation import costs, study

TWO_MONTHS = {"steps": 2, "periods": [{"weight": 31, "month": 1}, {"weight": 28, "month": 2}]}
NO_INTEREST = {"discount_rate": 0, "years": 1}


def test_a_demand_charge_is_spread_over_the_energy_of_its_month():
    grid = {"buy": 0.1, "demand_charges": [{"price": 2, "per": "month"}]}
    found = allocated(site({"electricity": [10, 30, 5, 5]}, {"electricity": grid}, time=TWO_MONTHS))
    january, february = 0.1 + 60 / (31 * 40), 0.1 + 10 / (28 * 10)
    assert unit_costs(found, "electricity") == near([january, january, february, february])


def test_tiers_and_fees_are_spread_over_what_is_bought():
    tiers = {"per": "year", "blocks": [{"up_to_kwh": 100, "price": 0.2}, {"price": 0.1}]}
    grid = {"tiers": tiers, "fixed_fee": 8760, "contracted_power": {"price": 87.6}}
    found = allocated(site({"electricity": [100, 50]}, {"electricity": grid}))
    assert unit_costs(found, "electricity") == near([(25 + 2 + 2) / 150] * 2)


def test_a_fee_with_nothing_bought_is_standby():
    found = allocated(site({"electricity": [10]}, {"electricity": {"buy": 1, "fixed_fee": 8760}}, {"pv": pv(10)}))
    assert accounts(found) == near([0, 0, 1])
    assert says(found, "the electricity meter")


@pytest.mark.parametrize("meter", ["shared", "per_building"])
def test_the_fee_of_an_idle_meter_is_a_purchase(meter):
    grid = {"buy": 1, "fixed_fee": 8760, "meter": meter}
    found = allocated(site({"electricity": [10]}, {"electricity": grid}, {"pv": pv(10, maintenance=0.02)}))
    assert found.statements[["purchases", "equipment"]].sum().tolist() == near([1, 0.2])


def test_a_start_is_spread_over_its_run_also_across_the_end_of_the_period():
    equipment = {"boiler": boiler(capacity=100, min_load=0.1, start_cost=6)}
    found = allocated(site({"heat": [20, 0, 50, 0, 40]}, {"gas": 0.05}, equipment))
    assert unit_costs(found, "heat") == near([0.05 + 6 / 60, 0.05 + 6 / 50, 0.05 + 6 / 60])


def test_the_start_of_a_second_machine_falls_on_the_steps_that_need_it():
    equipment = {"boilers": boiler(capacity={"unit_size": 50, "units": 2}, min_load=0.8, start_cost=9)}
    found = allocated(site({"heat": [40, 80, 100, 40]}, {"gas": 0.05}, equipment))
    assert unit_costs(found, "heat") == near([0.05, 0.1, 0.1, 0.05])


def test_part_load_burns_more_for_each_kwh():
    equipment = {"boiler": boiler(capacity=100, part_load=[{"load": 0.5, "relative_efficiency": 0.8}])}
    assert unit_costs(allocated(site({"heat": [50, 100]}, {"gas": 0.04}, equipment)), "heat") == near([0.05, 0.04])


def test_a_reversible_heat_pump_is_no_joint_producer():
    """Each mode pays for its own electricity, and the capital of 12 goes by output."""
    pump = {"type": "heat_pump", "cop": 2, "cooling_cop": 4, "capacity": 60, "investment": 1752}
    plant = site({"heat": [20], "cooling": [40]}, {"electricity": 0.2}, {"pump": pump}, finance=NO_INTEREST)
    found = allocated(plant, "energy", capital=True)
    assert unit_costs(found, "heat") + unit_costs(found, "cooling") == near([0.1 + 0.2, 0.05 + 0.2])


def test_capital_and_upkeep_follow_output_and_an_idle_machines_are_standby():
    equipment = {
        "boiler": boiler(capacity=50, investment=876, fixed_maintenance=87.6),
        "spare": boiler(capacity=10, investment=876, efficiency=0.5),
        "pump": {"type": "auxiliary", "capacity": {"follows": "boiler", "ratio": 0.1}, "investment": 876},
    }
    result = trigen.optimize(site({"heat": [10, 40]}, {"gas": 0.05}, equipment, finance=NO_INTEREST))
    assert accounts(costs(result)) == near([2.5 + 1, 0, 0])
    found = costs(result, capital=True)
    parts = found.unit_costs.filter(like="part.").iloc[0].to_dict()
    assert parts == near({"part.gas_bought": 0.05, "part.maintenance": 1 / 50, "part.capital": (10 + 1) / 50})
    assert accounts(found) == near([14.5, 0, 2])
    assert says(found, "spare at site")


def test_two_tariffs_for_one_carrier_are_told_apart():
    tariffs = {"cheap": {"carrier": "gas", "buy": 0.02, "max_buy_kw": 10}, "dear": {"carrier": "gas", "buy": 0.06}}
    found = allocated(site({"heat": [40]}, tariffs, {"boiler": boiler()}))
    assert found.products.filter(like="part.").iloc[0].to_dict() == near(
        {"part.cheap_bought": 0.005, "part.dear_bought": 0.045}
    )


def test_co2_and_its_price_follow_the_same_rules():
    """The CHP emits 20 kg and its exports save 6. Its products are worth 4 and 2."""
    tariffs = {"electricity": {"buy": 0.2, "sell": 0.15, "co2": 0.3}, "gas": {"buy": 0.04, "co2": 0.2}}
    equipment = {"chp": chp(embodied_co2=219 * 7), "boiler": boiler()}
    finance = NO_INTEREST | {"co2_price": 0.1}
    plant = site({"electricity": [20], "heat": [50]}, tariffs, equipment, finance=finance)
    result = trigen.optimize(plant | {"reference": {"prices": {"electricity": 0.2, "heat": 0.04}}})
    emitted = costs(result, quantity="co2").bills
    assert emitted.cost.tolist() == near([14 * 2 / 3, 14 / 3])
    assert emitted.reference_cost.tolist() == near([6, 10])
    assert costs(result, quantity="co2", capital=True).bills.cost.tolist() == near([14, 7])
    assert costs(result).products["part.co2_charge"].tolist() == near([1.4 * 2 / 3 / 20, 1.4 / 3 / 50])


def test_an_outlay_that_goes_missing_fails_the_run(monkeypatch):
    result = trigen.optimize(site({"heat": [10]}, {"gas": 0.05}, {"boiler": boiler(maintenance=1e-8)}))
    find_outlays = study.find_outlays
    monkeypatch.setattr(study, "find_outlays", lambda *given, **options: find_outlays(*given, **options)[:-1])
    with pytest.raises(ArithmeticError, match=r"allocated 0\.5 of a total of 0\.5000001"):
        costs(result)

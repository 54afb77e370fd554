"""The financial tables of Pinto et al. (2023), from the paper's sizes and yearly flows."""

from pathlib import Path

import pytest
import yaml

import trigen
from tests.plants import site, store
from trigen.analysis.finance import npv
from trigen.analysis.finance.ledger import present_value

PAPER = yaml.safe_load((Path(__file__).parent / "data" / "pinto2023.yaml").read_text(encoding="utf-8"))
PUBLISHED, INFERRED, EXPECTED = PAPER["published"], PAPER["inferred"], PAPER["expected"]
CITIES, CASES = list(PUBLISHED["sites"]), list(PUBLISHED["energy_mwh"])
SALES = {
    "A": {"price_level": 0.95, "indexed": False},
    "B": {"price_level": 0.70, "indexed": True},
    "C": {"price_level": 0.70, "indexed": True},
}
SERVICES = {"electricity": "electricity", "heating": "heat", "cooling": "cooling"}


def appraise(city, sizes, electricity, gas_kwh, sales, depreciation="once", dearer=1):
    """`electricity` holds the totals of that tariff; `dearer` multiplies both purchase prices."""
    place = PUBLISHED["sites"][city]
    grid = {"buy": dearer * place["purchase_electricity_eur_kwh"], "sell": 0.05}
    scenario = {
        "buildings": {"flats": {"count": 50}},
        "totals": {
            "demand": {"flats": {SERVICES[name]: kwh for name, kwh in place["demand_kwh"].items()}},
            "tariffs": {"electricity": electricity, "gas": {"bought": gas_kwh}},
        },
        "tariffs": {
            "electricity": grid | {"contracted_power": {"price": place["contracted_power_eur_kw"]}},
            "gas": {"buy": dearer * place["purchase_gas_eur_kwh"], "co2": place["gas_kgco2_kwh"]},
        },
        "superstructure": {
            name: {"type": "auxiliary", "capacity": size, **INFERRED["technologies"][name]}
            for name, size in sizes.items()
        },
        "reference": {
            "prices": {SERVICES[name]: price for name, price in place["service_price_eur_kwh"].items()},
            "boiler_efficiency": 0.96,
            "chiller_cop": 4,
            "fixed_fees": {"electricity": 120, "gas": 110},
        },
        "finance": {"discount_rate": 0.05, "inflation": 0.015, "escalation": 2 ** (1 / 20) - 1}
        | {"tax_rate": 0.25, "vat": place["vat"], "depreciation": depreciation, "sales": sales},
    }
    return npv(trigen.load(scenario))


def business_case(name, depreciation="once"):
    """Sizes come from the investments of Table 8, which have more digits than the sizes of Table 7."""
    letter, city = name.split("_")
    place, amounts, mwh = (
        PUBLISHED["sites"][city],
        dict(PUBLISHED["investment_eur"][name]),
        PUBLISHED["energy_mwh"][name],
    )
    electricity = {"bought": 1000 * mwh["purchased"], "sold": 1000 * mwh["sold"]}
    electricity["contracted_power"] = amounts.pop("PK") / place["contracted_power_eur_kw"]
    sizes = {
        kind: amount / (1 + place["vat"]) / INFERRED["technologies"][kind]["investment"]
        for kind, amount in amounts.items()
    }
    return appraise(city, sizes, electricity, 1000 * mwh["gas"], SALES[letter], depreciation)


def within(expected):
    """Expected figures, each a value with its tolerance."""
    if isinstance(expected, dict):
        return {name: within(figure) for name, figure in expected.items()}
    return pytest.approx(expected[0], abs=expected[1], rel=0)


def bills_keur(appraisal, column):
    bills = appraisal.customers.set_index("service")
    by_service = {name: bills[column][service] / 1000 for name, service in SERVICES.items()}
    return by_service | {"total": bills[column].sum() / 1000, "npv": bills[f"{column}_pv"].sum() / 1000}


def results_keur(appraisal):
    def keur(*columns):
        return present_value(appraisal.cash_flow, *columns) / 1000

    return {
        "CAPEX": appraisal.capex / 1000,
        "R": keur("revenue", "exports"),
        "OPEX": keur("purchases", "replacements"),
        "MCR": keur("replacements"),
        "IT": keur("tax"),
        "DCF": keur("cash_flow", "investment"),
        "NPV": appraisal.npv / 1000,
        "payback": appraisal.payback_years,
    }


def test_discount_and_growth_factors():
    ledger = business_case("B_zaragoza").cash_flow[1:]
    growth = ledger.revenue / ledger.revenue.iloc[-1] * 2
    assert ledger.discount_factor.sum() == pytest.approx(14.279151, abs=1e-5)
    assert ledger.discount_factor @ growth == pytest.approx(20.159542, abs=1e-5)


@pytest.mark.parametrize("city", CITIES)
def test_reference_system_of_tables_10_and_12(city):
    appraisal = business_case(f"A_{city}")
    assert bills_keur(appraisal, "reference_bill") == within(EXPECTED["table10_keur"][f"ref_{city}"])
    gas_kg = appraisal.emissions.set_index("source").reference_kg["gas"]
    assert {"gas": gas_kg} == within(EXPECTED["table12_kg_year"][f"ref_{city}"])


@pytest.mark.parametrize("case", CASES)
def test_customer_bills_of_table_10(case):
    assert bills_keur(business_case(case), "bill") == within(EXPECTED["table10_keur"][case])


@pytest.mark.parametrize("case", EXPECTED["savings_percent"])
def test_customer_savings(case):
    bills = business_case(case).customers
    saved_percent = 100 * bills.saving_pv.sum() / bills.reference_bill_pv.sum()
    assert saved_percent == within(EXPECTED["savings_percent"][case])


@pytest.mark.parametrize("case", CASES)
def test_economic_results_of_table_11(case):
    results, expected = results_keur(business_case(case)), EXPECTED["table11_keur"][case]
    assert {name: results[name] for name in expected} == within(expected)
    assert results["payback"] == within(EXPECTED["payback_years"][case])


@pytest.mark.parametrize("case", CASES)
def test_emissions_of_table_12(case):
    plant_kg = business_case(case).emissions.set_index("source").plant_kg
    assert plant_kg[["gas", "equipment"]].to_dict() == within(EXPECTED["table12_kg_year"][case])


@pytest.mark.parametrize("depreciation", ["once", "straight_line"])
@pytest.mark.parametrize("case", CASES)
def test_ledger_against_a_separate_calculation(case, depreciation):
    results, expected = results_keur(business_case(case, depreciation)), PAPER["recomputed"][depreciation][case]
    assert {name: results[name] for name in expected} == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("city", CITIES)
def test_break_even_in_the_price_crisis(city):
    """The paper gives no flows for this case, so they come from its emissions."""
    sizes, co2_kg = dict(PUBLISHED["crisis_capacity"][city]), PUBLISHED["crisis_co2_kg"][city]
    electricity = {"bought": co2_kg["grid"] / INFERRED["grid_kgco2_kwh"][city], "contracted_power": sizes.pop("PK")}
    gas_kwh = co2_kg["gas"] / PUBLISHED["sites"][city]["gas_kgco2_kwh"]
    appraisal = appraise(city, sizes, electricity, gas_kwh, SALES["B"], dearer=2)
    assert 100 * (appraisal.break_even_price_level - 1) == within(EXPECTED["crisis_break_even_percent"][city])
    equipment_kg = appraisal.emissions.set_index("source").plant_kg["equipment"]
    assert equipment_kg == within(EXPECTED["crisis_equipment_kg_year"][city])


def test_a_battery_loses_three_percent_in_a_month():
    """It is charged in a cheap month of 730 h, rests for a second, and serves 1 kW through a third."""
    battery = store("electricity", loss_per_hour=4.172407e-05, capacity=2000)
    scenario = site({"electricity": [0, 0, 1]}, {"electricity": {"buy": [0.01, 1, 1]}}, {"battery": battery})
    result = trigen.optimize(scenario | {"time": {"step_hours": 730}}, time_limit=30)
    charged, rested, _ = result.dispatch["site.battery.level_kwh"]
    assert 1 - rested / charged == pytest.approx(0.03, rel=1e-4)

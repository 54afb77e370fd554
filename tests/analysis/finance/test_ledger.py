"""Cash flows that can be worked out by hand."""

import pytest

import trigen
from tests.plants import boiler, site
from trigen.analysis.finance import npv

YEAR = {"steps": 1, "step_hours": 8760}


def heat_for_sale(finance=None, gas=None, machine=None, **top_level):
    """A boiler for 1,000 that burns gas for 876 a year, where the same heat would cost 1,752."""
    plant = {"boiler": boiler(capacity=1, investment=1000) | (machine or {})}
    keys = {"time": YEAR, "reference": {"prices": {"heat": 0.2}}} | top_level
    keys["finance"] = {"years": 2, "discount_rate": 0.1} | (finance or {})
    return appraise(site({"heat": 1}, {"gas": {"buy": 0.1} | (gas or {})}, plant, **keys))


def appraise(scenario):
    return npv(trigen.optimize(scenario, time_limit=30))


def column(appraisal, name):
    return pytest.approx(list(appraisal.cash_flow[name]))


def test_plain_flows_and_their_figures():
    appraisal = heat_for_sale()
    assert column(appraisal, "cash_flow") == [-1000, 876, 876]
    assert appraisal.capex == 1000
    assert appraisal.npv == pytest.approx(-1000 + 876 / 1.1 + 876 / 1.21)
    assert appraisal.irr == pytest.approx((876 + (876**2 + 4000 * 876) ** 0.5) / 2000 - 1)
    assert appraisal.payback_years == pytest.approx(1 + (1000 - 876 / 1.1) / (876 / 1.21))


def test_inflation_is_taken_out_of_the_discount_rate():
    assert heat_for_sale({"inflation": 0.1}).npv == pytest.approx(752)


@pytest.mark.parametrize(
    ("rule", "taxed"),
    [
        ("straight_line", [0, 376, 376]),
        ("none", [0, 876, 876]),
        ("macrs5", [0, 676, 76]),  # the 80 % that is left goes in the last year
        ("once", [-500, 876, 876]),
    ],
)
def test_tax_follows_the_depreciation_rule(rule, taxed):
    appraisal = heat_for_sale({"tax_rate": 0.25, "depreciation": rule})
    assert column(appraisal, "tax") == [0.25 * profit for profit in taxed]


def test_macrs7_is_the_table_of_the_irs():
    appraisal = heat_for_sale({"years": 9, "depreciation": "macrs7"})
    assert column(appraisal, "depreciation") == [0, 142.9, 244.9, 174.9, 124.9, 89.3, 89.2, 89.3, 44.6, 0]


def test_vat_and_installation_fall_on_equipment_alone():
    appraisal = heat_for_sale({"vat": 0.2}, machine={"fixed_investment": 500, "installation_factor": 0.1})
    assert column(appraisal, "cash_flow") == [-1500 * 1.1 * 1.2, 876, 876]


def test_replacements_are_expensed_at_their_first_price_and_none_falls_in_the_last_year():
    finance = {"years": 4, "escalation": 0.5, "tax_rate": 0.5, "depreciation": "none"}
    appraisal = heat_for_sale(finance, machine={"lifetime": 2, "embodied_co2": 60})
    assert column(appraisal, "replacements") == [0, 0, 1000, 0, 0]
    assert appraisal.cash_flow.tax[2] == pytest.approx(0.5 * (876 * 1.5**2 - 1000))
    assert appraisal.emissions.set_index("source").plant_kg["equipment"] == pytest.approx(2 * 60 / 4)


def test_a_tariff_grows_at_its_own_rate_and_the_rest_at_the_common_one():
    gas = {"escalation": 0.5, "fixed_fee": 124, "co2": 0.2}
    appraisal = heat_for_sale({"escalation": 0.1, "co2_price": 0.05}, gas, {"fixed_maintenance": 100})
    assert column(appraisal, "purchases") == [0, 1500, 2250]
    assert column(appraisal, "revenue") == [0, 1752 * 1.1, 1752 * 1.21]
    assert column(appraisal, "maintenance") == [0, 110, 121]
    assert column(appraisal, "co2_charge") == [0, 87.6 * 1.1, 87.6 * 1.21]


@pytest.mark.parametrize(("grant", "residual_value"), [(0.3, "10 %"), (300, 100)])
def test_lump_sums_are_untaxed(grant, residual_value):
    finance = {"grant": grant, "residual_value": residual_value, "tax_rate": 0.5, "depreciation": "none"}
    appraisal = heat_for_sale(finance, reference={"prices": {"heat": 0.2}, "investment": 50})
    assert column(appraisal, "cash_flow") == [-650, 438, 538]
    assert appraisal.capex == 1000


def test_an_aggregator_gets_neither_the_fees_nor_the_investment_of_the_reference():
    reference = {"prices": {"heat": 0.2}, "fixed_fees": {"gas": 248}, "investment": 50}
    sales = {"price_level": 0.5, "indexed": False}
    appraisal = heat_for_sale({"sales": sales, "escalation": 0.1}, reference=reference)
    assert column(appraisal, "revenue") == [0, 876, 876]
    assert appraisal.cash_flow.cash_flow[0] == -1000
    assert appraisal.customers.saving[0] == pytest.approx(2000 - 876)
    assert appraisal.customers.saving_pv[0] == pytest.approx(2 * 2000 - 876 / 1.1 - 876 / 1.21)
    assert "aggregator does not avoid" in appraisal.warnings[0]


@pytest.mark.parametrize("hours", [24, 2 * 8760])
def test_any_horizon_is_scaled_to_a_year(hours):
    terms = {"gas": {"fixed_fee": 76, "co2": 0.2}, "machine": {"fixed_maintenance": 100}}
    appraisal = heat_for_sale(time={"steps": hours // 24, "step_hours": 24}, **terms)
    assert column(appraisal, "cash_flow") == [-1000, 700, 700]
    assert list(appraisal.emissions.iloc[-1]) == ["total", pytest.approx(1752), pytest.approx(1752)]
    assert f"covers {hours:,} h" in appraisal.notes[0]


@pytest.mark.parametrize(("days", "is_warned"), [(1, True), (31, False)])
def test_a_monthly_charge_on_part_of_a_month_is_warned_of(days, is_warned):
    gas = {"demand_charges": [{"price": 1}]}
    appraisal = heat_for_sale(gas=gas, time={"steps": days, "step_hours": 24})
    assert any("365 billing periods" in warning for warning in appraisal.warnings) == is_warned
    assert len(appraisal.warnings) == is_warned


def test_levelised_cost_is_the_annuity_and_fuel_over_the_energy():
    annuity = 1000 / (1 / 1.1 + 1 / 1.21)
    services = heat_for_sale().services
    assert services.levelised_cost[0] == pytest.approx((annuity + 876) / 8760)
    assert services.reference_levelised_cost[0] == pytest.approx(0.2)


def test_selling_at_the_levelised_cost_or_the_break_even_level_gives_an_npv_of_zero():
    finance = {"years": 10, "tax_rate": 0.3, "escalation": 0.04, "grant": 0.1}
    first = heat_for_sale(finance, reference={"prices": {"heat": 0.2}, "investment": 400})
    levelised = {"prices": {"heat": first.services.levelised_cost[0]}}
    assert heat_for_sale(finance | {"sales": {"indexed": False}}, reference=levelised).npv == pytest.approx(0, abs=1e-6)
    cheaper = {"prices": {"heat": 0.2 * first.break_even_price_level}, "investment": 400}
    assert heat_for_sale(finance, reference=cheaper).npv == pytest.approx(0, abs=1e-6)


def test_a_plant_that_is_its_own_reference_gains_nothing():
    plant = {"boiler": boiler(efficiency=0.9), "chiller": {"type": "chiller", "cop": 3}}
    tariffs = {"gas": {"buy": 0.07, "co2": 0.2}, "electricity": {"buy": [0.1, 0.3], "co2": 0.4}}
    demand = {"heat": [3, 7], "cooling": [5, 1], "electricity": 2}
    appraisal = appraise(site(demand, tariffs, plant, finance={"co2_price": 0.08, "escalation": 0.03}))
    assert (appraisal.npv, appraisal.irr, appraisal.payback_years, appraisal.warnings) == (0, None, 0, ())
    assert list(appraisal.emissions.plant_kg) == pytest.approx(list(appraisal.emissions.reference_kg))


@pytest.mark.parametrize(
    ("terms", "words"), [({"fixed_fee": 500}, "500 EUR a year in fees"), ({"escalation": 0.05}, "grows by 5 %")]
)
def test_terms_that_the_reference_escapes_are_warned_of(terms, words):
    (warning,) = heat_for_sale(gas=terms, reference={}).warnings
    assert words in warning


def test_bills_by_building_service_and_dwelling():
    """Each dwelling's fee of 30 is shared by the electricity that its services take: 2 kW and 4 / 4 kW."""
    scenario = {
        "time": {"steps": 1, "periods": [{"weight": 8760}]},
        "buildings": {
            "flats": {"count": 10, "demand": {"electricity": 2, "cooling": 4}},
            "shop": {"demand": {"electricity": 5}},
        },
        "tariffs": {"electricity": {"buy": 0.1}},
        "superstructure": {"chiller": {"type": "chiller", "cop": 8}},
        "reference": {"chiller_cop": 4, "fixed_fees": {"electricity": 30}},
    }
    appraisal = appraise(scenario)
    bills = appraisal.customers
    assert list(bills.reference_bill_per_dwelling) == pytest.approx([1752 + 20, 876 + 10, 4380 + 30])
    assert list(bills.reference_bill) == pytest.approx([17720, 8860, 4410])
    assert list(bills.bill / bills.reference_bill) == pytest.approx([30 * 876 / 30990] * 3)
    assert bills.saving_pv.sum() == pytest.approx(appraisal.npv)


def test_exports_earn_money_and_a_co2_credit():
    grid = {"buy": 0.2, "sell": 0.1, "co2": 0.5}
    pv = {"type": "pv", "profile": 1, "capacity": 3}
    appraisal = appraise(site({"electricity": 1}, {"electricity": grid}, {"pv": pv}, time=YEAR))
    assert appraisal.cash_flow.exports[1] == pytest.approx(1752)
    assert list(appraisal.emissions.iloc[0]) == ["electricity", pytest.approx(-8760), pytest.approx(4380)]


def test_a_service_without_a_reference_price_is_refused():
    source = {"type": "converter", "outputs": {"steam": 1}}
    with pytest.raises(trigen.InputError, match=r"reference\.prices\.steam"):
        appraise(site({"steam": 1}, {}, {"source": source}))


def test_a_fee_that_nobody_would_pay_is_refused():
    with pytest.raises(trigen.InputError, match="buys no 'heat'"):
        heat_for_sale(reference={"fixed_fees": {"heat": 100}})

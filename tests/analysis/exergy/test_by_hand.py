"""Small plants whose accounts can be worked out by hand."""

from pathlib import Path

import numpy as np
import pytest
import yaml
from pytest import approx

import trigen
from tests.analysis.exergy.districts import district
from tests.plants import boiler, site, store
from trigen.analysis.allocation.outlays import Outlay
from trigen.analysis.allocation.streams import Kind, Place
from trigen.analysis.exergy import exergy
from trigen.analysis.exergy.structure import CAPITAL, EXERGY, RUNNING, Component, Duty, Link, Residue, Stock, Structure
from trigen.analysis.exergy.system import solve_costs
from trigen.plant.horizon import Horizon, Period

# 300 K around, heat at 400 K and cooling at 250 K: a kWh of heat has 0.25 kWh of exergy, and one of cooling 0.2.
ROUND = {"ambient_c": 26.85, "temperatures_c": {"heat": 126.85, "cooling": -23.15}}
CHP = {"type": "chp", "electric_efficiency": 0.4, "thermal_efficiency": 0.4}


def accounts(demand, tariffs, superstructure, **top_level):
    return exergy(trigen.optimize(site(demand, tariffs, superstructure, **{"exergy": ROUND} | top_level)))


def amounts(found):
    return dict(zip(found.accounts.account, found.accounts.amount, strict=True))


def test_a_chain_of_converters():
    """50 kWh of cooling take 100 of heat, which take 125 of gas with 130 of exergy."""
    equipment = {"boiler": boiler(efficiency=0.8), "absorber": {"type": "absorption_chiller", "cop": 0.5}}
    found = accounts({"cooling": 50}, {"gas": {"buy": 0.04, "exergy_factor": 1.04, "co2": 0.2}}, equipment)
    columns = ["fuel_kwh", "product_kwh", "destruction_kwh", "k", "k_star", "fuel_k_star", "cost_per_kwh_thermal"]
    expected = [[130, 25, 105, 5.2, 5.2, 1, 0.05, 105 * 5 / 130], [25, 10, 15, 2.5, 13, 5.2, 0.1, 15 * 0.2]]
    assert found.components[[*columns, "destruction_cost"]].to_numpy() == approx(np.array(expected))
    assert found.products[["cost_per_kwh_exergy", "co2_kg"]].to_numpy() == approx(np.array([[0.5, 25]]))
    assert found.buildings[columns[:5]].to_numpy() == approx(np.array([[130, 10, 120, 13, 13]]))
    flows = found.fuel_product.set_index(["source", "target"]).exergy_kwh.to_dict()
    assert flows == approx(
        {("gas bought", "boiler"): 130, ("boiler", "absorber"): 25, ("absorber", "cooling demand"): 10}
    )


@pytest.mark.parametrize("dumping", [{}, {"heat_dump": False}])
def test_dumped_heat_goes_back_to_its_producer(dumping):
    """10 EUR of gas fall on 100 kWh of power and 40 x 0.25 of heat, whichever machine dumps the other 60."""
    equipment = {"chp": CHP | dumping} | ({"tower": {"type": "dump", "carrier": "heat"}} if dumping else {})
    found = accounts({"electricity": 100, "heat": 40}, {"gas": 0.04}, equipment)
    assert list(found.products.cost_per_kwh_exergy) == approx([10 / 110] * 2)
    assert list(found.components.destruction_kwh) == approx([250 - 125, 15])


def test_exports_leave_at_cost():
    found = accounts({"heat": 100}, {"gas": 0.04, "electricity": {"sell": 0.03}}, {"chp": CHP})
    assert amounts(found) == approx({"products": 2, "exports": 8, "standby": 0, "revenue": -3, "total": 7})


def test_capital_is_spread_by_product_and_idle_capital_is_standby():
    """Each investment of 8,760 costs 1 an hour. The second step occurs three times."""
    paid = {"capacity": 100, "investment": 87.6, "lifetime": 1}
    found = accounts(
        {"heat": [100, 20]},
        {"gas": 0.05},
        {"boiler": boiler(**paid), "spare": boiler(efficiency=0.5, **paid)},
        time={"steps": 1, "periods": [{"weight": 1}, {"weight": 3}]},
        finance={"discount_rate": 0},
    )
    assert list(found.product_steps.cost_per_kwh_energy) == approx([0.05 + 4 / 160] * 2)
    assert list(found.components.capital_share) == approx([4 / 12])
    assert amounts(found)["standby"] == approx(4)
    assert "4.00 EUR for spare at site" in found.notes[-1]


def test_a_yearly_unit_cost_is_no_mean_of_the_steps():
    found = accounts({"heat": [90, 10]}, {"gas": [0.1, 0.5]}, {"boiler": boiler()})
    assert found.products.cost_per_kwh_energy[0] == approx((9 + 5) / 100)


def test_a_store_mixes_its_charges_and_passes_on_its_losses():
    """100 kWh at 0.1 and 100 at 0.2 go in. Half is lost each hour, so 37.5 come out, for all 30 EUR."""
    equipment = {"boiler": boiler(capacity=100, availability=[1, 1, 0, 0]), "tank": store("heat", loss_per_hour=0.5)}
    found = accounts({"heat": [0, 0, 0, 37.5]}, {"gas": [0.1, 0.2, 9, 9]}, equipment)
    tank = found.component_steps.query("component == 'tank'")
    assert list(tank.destruction_kwh) == approx([0, 12.5, 18.75, 9.375])
    assert found.components.set_index("component").k["tank"] == approx(200 / 37.5)
    assert list(found.product_steps.cost) == approx([30])


def test_a_seasonal_store_carries_cost_between_periods_of_different_weights():
    """Three cheap days fill it for one dear day."""
    found = accounts(
        {"heat": [0, 90]},
        {"gas": [0.1, 1]},
        {"boiler": boiler(), "pit": store("heat", seasonal=True, discharge_efficiency=0.5)},
        time={"steps": 1, "periods": [{"weight": 3}, {"weight": 1}]},
    )
    assert list(found.component_steps.query("component == 'pit'").stored_kwh) == approx([15, -45])
    assert list(found.product_steps.cost_per_kwh_energy) == approx([0.2])


def test_a_store_that_is_never_discharged_is_standby():
    equipment = {"boiler": boiler(), "tank": store("heat", capacity=100, min_level=1, loss_per_hour=0.1)}
    found = accounts({"heat": [50, 50]}, {"gas": 0.1}, equipment)
    assert (amounts(found)["products"], amounts(found)["standby"]) == approx((10, 2))
    assert found.components.set_index("component").loc["tank", ["k", "k_star"]].isna().all()


def test_a_plant_with_nothing_to_do_has_empty_accounts():
    found = accounts({"heat": 0}, {"gas": 0.1}, {"boiler": boiler()})
    assert found.components.empty and found.efficiency is None


@pytest.mark.parametrize(("cop", "warnings"), [(4, 0), (5, 1)])
def test_a_cop_beyond_the_carnot_limit_is_reported(cop, warnings):
    found = accounts({"heat": [100, 100]}, {"electricity": 0.2}, {"hp": {"type": "heat_pump", "cop": [3, cop]}})
    assert len(found.warnings) == warnings
    assert all("beyond the Carnot limit in step 2: its COP is 5, and the limit 4" in text for text in found.warnings)
    assert found.component_steps.destruction_kwh[1] == approx(100 / cop - 25)


def test_a_prosumer_makes_heat_of_two_grades():
    """Its own 100 kW count at the building's 40 C, and the 50 that it feeds in between 50 and 80 C."""
    top_level = {"exergy": {"ambient_c": 10, "temperatures_c": {"heat": 40}}}
    own = {"hp": {"type": "heat_pump", "cop": 5, "capacity": 150, "at": "a"}}
    found = exergy(trigen.optimize(district({"a": 100, "b": 300}, own, top_level, u_w_per_m_k=0)))
    fed_grade = 1 - 283.15 * np.log(353.15 / 323.15) / 30
    assert found.components.set_index("component").product_kwh["hp"] == approx(100 * 30 / 313.15 + 50 * fed_grade)


def test_the_rules_agree_on_a_lossless_network_that_one_boiler_feeds():
    result = trigen.optimize(district({"a": 100, "b": 300}, u_w_per_m_k=0))
    for rule in ("direct", "paper", "users"):
        assert list(exergy(result, rule).products.cost_per_kwh_energy) == approx([result.objective / 400] * 2)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"ambient_c": 10, "temperatures_c": {"heat": 70}}, "cannot use heat at 70 C"),
        ({"ambient_c": 55}, "heat has no exergy"),
    ],
)
def test_temperatures_that_make_no_sense_are_refused(keys, words):
    result = trigen.optimize(district({"a": 100}, top_level={"exergy": keys}))
    with pytest.raises(trigen.InputError, match=words):
        exergy(result)


def test_three_hours_with_a_store_a_dump_and_a_network():
    """The flows are given as exergy, so this tests the cost system alone, against a separate program."""
    case = yaml.safe_load((Path(__file__).parents[2] / "papers/data/catrini2022.yaml").read_text("utf-8"))[
        "three_hours"
    ]
    kw = dict(zip(case["columns"], np.array(case["rows_kW_exergy"], float).T, strict=True))
    duties = dict.fromkeys(["gas", "oil", "grid"], Duty.PURCHASE) | dict.fromkeys(["heat", "power"], Duty.DEMAND)
    duties |= {"CHP": Duty.CONVERTER, "BOIL": Duty.CONVERTER, "PUMP": Duty.PUMP, "SUB": Duty.SUBSTATION}
    duties |= {"in": Duty.STORE, "STO": Duty.STORE, "dump": Duty.DUMP, "NET": Duty.NETWORK}
    at = {name: Place(Kind.NODE, "", name) for name in [*duties, "bus", "pool"]}
    lost = kw["chp_heat"] - kw["dump"] + kw["boiler_heat"] + kw["discharge"] - kw["charge"] - kw["E_th"]
    flows = [("gas", "CHP", "chp_fuel"), ("oil", "BOIL", "boiler_fuel"), ("grid", "bus", "grid_import")]
    flows += [("CHP", "bus", "chp_el"), ("CHP", "dump", "dump"), ("CHP", "pool", "used"), ("bus", "power", "power")]
    flows += [("BOIL", "pool", "boiler_heat"), ("bus", "PUMP", "pump_el"), ("PUMP", "NET", "pump_dE")]
    flows += [("pool", "in", "charge"), ("STO", "pool", "discharge"), ("pool", "NET", "lost")]
    flows += [("pool", "SUB", "E_th"), ("SUB", "heat", "E_Q")]
    kw |= {"lost": lost, "used": kw["chp_heat"] - kw["dump"], "power": kw["chp_el"] + kw["grid_import"] - kw["pump_el"]}
    structure = Structure(
        Horizon((Period("day", 1),), period_steps=3, step_hours=1),
        [Component("", name, duty, (at[name],)) for name, duty in duties.items()],
        [Link(at[giver], at[taker], "", kw[name], energy_kwh=kw[name]) for giver, taker, name in flows],
        residues=[Residue(at[name], traced={at[to]: np.ones(3)}) for name, to in (("dump", "CHP"), ("NET", "pool"))],
        stocks=[Stock(at["in"], at["STO"], np.arange(3), np.array([1, 2, 0]), kw["discharge"], kw["stock_end"])],
    )
    for name, price in zip(("gas", "oil", "grid"), case["price_eur_per_kWh"].values(), strict=True):
        bought = structure.output_kwh(at[name])
        structure.outlays += [Outlay(at[name], EXERGY, bought), Outlay(at[name], RUNNING, price * bought)]
    for name, amount in case["capital_eur_for_the_3_hours"].items():
        structure.spread(CAPITAL, amount, {at[name]: structure.output_kwh(at[name])})

    costing, expected = solve_costs(structure), case["expected"]
    substation, bus = (costing.graph.at(at[name], costing.reaching) for name in ("SUB", "bus"))
    money = slice(1, 3)
    assert substation[:, 0] / kw["E_Q"] == approx(expected["substation_kP"], rel=1e-5)
    assert substation[:, money].sum(1) == approx(expected["substation_cost_eur"], rel=1e-5)
    assert bus[:, money].sum(1) / (kw["chp_el"] + kw["grid_import"]) == approx(expected["electricity_c"], rel=1e-5)
    held = kw["stock_end"] + kw["discharge"]
    assert costing.stock_costs[0][:, money].sum(1) / held == approx(expected["store_c"], rel=1e-5)

import pandas as pd
import pytest

import trigen
from tests.plants import site
from trigen.scenario.catalogue import read_catalogue

ENTRIES = read_catalogue()
HHV_OVER_LHV, KW_PER_TON = 1.108, 3.517


def load(name, currency=None, **keys):
    currency = currency or ("USD" if name.endswith("_us") else "EUR")
    scenario = site(superstructure={"it": {"catalogue": name, "capacity": 100} | keys}, currency=currency)
    return trigen.load(scenario).equipment[0].spec


@pytest.mark.parametrize("name", ENTRIES)
def test_each_entry_loads_in_its_own_currency_and_no_other(name):
    assert load(name).investment > 0
    with pytest.raises(trigen.InputError, match="the scenario is in GBP") as refusal:
        load(name, "GBP")
    assert "superstructure.it" in str(refusal.value)


@pytest.mark.parametrize("name", ENTRIES)
def test_all_money_carries_its_unit(name):
    money = [figure for key, figure in ENTRIES[name].figures.items() if "investment" in key or "maintenance" in key]
    assert all("EUR/" in figure.value or "USD/" in figure.value for figure in money)


def test_any_key_can_be_overridden_or_removed():
    engine = load("gas_engine", investment=None, min_load=0.3)
    assert (engine.investment, engine.min_load, engine.lifetime) == (0, 0.3, 25)
    assert engine.maintenance == pytest.approx(0.0054)


def test_an_entry_runs_as_its_keys_would():
    plant = {"boiler": {"catalogue": "boiler_large", "capacity": 1035}}
    result = trigen.optimize(site({"heat": 1035}, {"gas": 0.05}, plant), time_limit=30)
    assert result.operating_cost == pytest.approx(1000 * 0.05 + 1035 * (0.0014 + 2.57 / 8760))


@pytest.mark.parametrize(
    ("name", "variant"),
    [
        ("boiler_small", "decentral gas boiler"),
        ("boiler_large", "central gas boiler"),
        ("heat_pump_small", "decentral air-sourced heat pump"),
        ("heat_pump_large", "central air-sourced heat pump"),
        ("pv_roof", "solar-rooftop commercial"),
        ("wind_onshore", "onwind"),
        ("collectors_small", "decentral solar thermal"),
        ("collectors_large", "central solar thermal"),
        ("hot_tank_small", "decentral water tank storage"),
        ("hot_tank_large", "central water tank storage"),
        ("battery_inverter", "battery inverter"),
    ],
)
def test_costs_are_those_of_their_source(shared, name, variant):
    figures = pd.read_csv(shared / "data" / "technology_figures.csv")
    source, spec = figures[figures.variant == variant].set_index("parameter").value, load(name)
    investment = source["investment"] / (1000 if spec.size_unit == "m2" else 1)
    expected = (investment, investment * source["FOM"] / 100, source["lifetime"], source.get("VOM", 0) / 1000)
    actual = (spec.investment, spec.fixed_maintenance, spec.lifetime, getattr(spec, "maintenance", 0))
    assert actual == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("name", "on_hhv"),
    [
        ("gas_engine_small_us", (0.312, 0.485)),
        ("gas_engine_medium_us", (0.3655, 0.419)),
        ("microturbine_us", (0.2648, 0.4278)),
    ],
)
def test_the_efficiencies_of_reopt_are_moved_to_the_lower_heating_value(name, on_hhv):
    spec = load(name)
    on_lhv = (*spec.electric_efficiency.sources, *spec.thermal_efficiency.sources)
    assert on_lhv == pytest.approx([share * HHV_OVER_LHV for share in on_hhv], abs=5e-4)


def test_tons_of_refrigeration_are_converted():
    assert load("absorption_chiller_us").investment == pytest.approx(2027 / KW_PER_TON, abs=0.5)

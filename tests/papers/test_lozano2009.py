"""Lozano, Carvalho, Ramos and Serra (2009): Tables 3 to 5."""

import pytest
from pytest import approx

import trigen
from tests.plants import EXAMPLES

TABLE_4 = {
    "electricity.buy_kw": [100, 50, 0, 0],
    "electricity.sell_kw": [0, 0, 130, 150],
    "centre.CM.gas_in_kw": [1000, 1000, 1000, 1000],
    "centre.AB.oil_in_kw": [300, 0, 250, 0],
    "centre.CM.electricity_out_kw": [350, 350, 350, 350],
    "centre.CM.heat_out_kw": [400, 400, 400, 400],
    "centre.EC.electricity_in_kw": [50, 0, 20, 0],
    "centre.CM.heat_dumped_kw": [0, 140, 0, 140],
    "centre.AB.heat_out_kw": [240, 0, 200, 0],
    "centre.AC.heat_in_kw": [240, 160, 0, 160],
    "centre.AC.cooling_out_kw": [150, 100, 0, 100],
    "centre.EC.cooling_out_kw": [250, 0, 100, 0],
    "cost": [41.00, 30.00, 19.60, 13.00],
}


@pytest.fixture
def result(solver):
    return trigen.optimize(EXAMPLES / "lozano2009.yaml", solver=solver)


def test_operation(result):
    for column, published in TABLE_4.items():
        assert list(result.dispatch[column]) == approx(published, abs=1e-6), column


def test_modes_and_marginal_costs(result):
    costs = trigen.marginal_costs(result)
    up = costs.points.pivot(index="step", columns="carrier", values="up")[["electricity", "heat", "cooling"]]
    assert list(costs.modes["mode"]) == ["C1", "C3", "C7", "C9"]
    assert list(up.loc[1]) == approx([0.100, 0.025, 0.040])
    assert list(up.loc[3]) == approx([0.080, 0.025, 0.016])  # sell less; boiler; sell less for the chiller


def test_marginal_costs_of_internal_flows(result):
    flows = trigen.marginal_costs(result).flows.set_index("step")
    expected = {
        "CM.electricity_out": 0.1,
        "CM.heat_out": 0.025,
        "AC.heat_in": 0.025,
        "EC.cooling_out": 0.04,
        "AB.oil_in": 0.02,
    }
    assert {name: flows.loc[1, f"centre.{name}"] for name in expected} == approx(expected)
    assert flows.loc[2, "centre.CM.heat_out"] == 0  # it is being dumped
    assert flows["centre.AB.heat_out"].isna().tolist() == [False, True, False, True]


def test_value_of_capacity(result):
    values = trigen.marginal_costs(result).capacities.set_index("equipment").value
    # A kW of engine burns 0.025 / 0.35 in each step. It saves a purchase or earns a sale, and twice saves oil.
    engine = 0.1 + 0.1 + 0.08 + 0.08 + 2 * 0.025 * 0.40 / 0.35 - 4 * 0.025 / 0.35
    assert dict(values) == approx({"CM": engine, "AB": 0, "AC": 0, "EC": 0.040 - 0.1 / 5})

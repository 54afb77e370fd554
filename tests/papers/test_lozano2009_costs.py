"""Lozano, Carvalho, Ramos and Serra (2009), Int. J. of Thermodynamics 12, 147-153: sections 4.2 and 4.3."""

import pytest

import trigen
from tests.plants import EXAMPLES
from trigen.analysis.allocation import costs


@pytest.fixture(scope="module", params=["cbc", "highs"])
def result(request):
    return trigen.optimize(EXAMPLES / "lozano2009.yaml", solver=request.param)


def test_table_7_costs_at_market_prices(result):
    c1 = costs(result, "market").unit_costs.query("step == 1")
    assert c1.unit_cost.tolist() == pytest.approx([0.0569, 0.0171, 0.0285], abs=5e-5)
    discount = costs(result, "market").discounts.loc[0, ["cost", "reference_value", "discount"]]
    assert discount.tolist() == pytest.approx([41.00, 72.00, 0.4306], abs=5e-5)


def test_internal_costs_of_c1_solve_equations_24_to_35(result):
    flows = costs(result, "internal").flow_unit_costs.iloc[0]
    expected = {
        "CM.electricity_out": 0.05556,
        "CM.heat_out": 0.01389,
        "AB.heat_out": 0.025,
        "EC.electricity_in": 0.06543,
        "AC.heat_in": 0.01806,
        "EC.cooling_out": 0.06543 / 5,
        "AC.cooling_out": 0.01806 / 0.625,
    }
    assert {name: flows[f"centre.{name}"] for name in expected} == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("step", "expected"),
    [(1, [0.06543, 0.01806, 0.01901]), (2, [0.075, 0, 0]), (3, [0.03646, 0.01930, 0.00729]), (4, [0.065, 0, 0])],
)
def test_internal_costs_of_the_products(result, step, expected):
    """Step 1 is the paper's. The others apply its equation 35 to their marginal costs, by hand."""
    products = costs(result, "internal").unit_costs.query("step == @step")
    assert products.unit_cost.tolist() == pytest.approx(expected, abs=5e-6)

"""Pina, Lozano and Serra (2018): the day's operation, and its marginal costs."""

from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import trigen
from tests.plants import EXAMPLES

DATA = Path(__file__).with_name("data")
TABLE_3 = {
    "Fc": "`centre.CM.gas_in_kw`",
    "Wc": "`centre.CM.electricity_out_kw`",
    "Qc": "`centre.CM.heat_out_kw`",
    "Qcl": "`centre.CM.heat_dumped_kw`",
    "Fa": "`centre.AB.oil_in_kw`",
    "Qa": "`centre.AB.heat_out_kw`",
    "Qr": "`centre.AC.heat_in_kw`",
    "Rq": "`centre.AC.cooling_out_kw`",
    "Er": "`centre.EC.electricity_in_kw`",
    "Re": "`centre.EC.cooling_out_kw`",
    "Egrid": "`electricity.buy_kw` - `electricity.sell_kw`",
    "RTS": "`centre.TS.charge_kw` - `centre.TS.discharge_kw`",
    "Srf": "`centre.TS.level_kwh`",
    "HC": "cost",
}


@pytest.fixture
def result(solver):
    return trigen.optimize(EXAMPLES / "pina2018.yaml", solver=solver)


def test_operation(result):
    published = pd.read_csv(DATA / "pina2018_table3.csv").iloc[:24]
    assert result.objective == approx(660.818, abs=5e-4)
    for symbol, expression in TABLE_3.items():
        assert list(result.dispatch.eval(expression)) == approx(list(published[symbol]), abs=0.25), symbol


def test_marginal_costs_in_both_directions(result):
    expected = pd.read_csv(DATA / "pina2018_finite_differences.csv")
    both = expected.merge(trigen.marginal_costs(result).points, on=["step", "carrier"], suffixes=("_expected", ""))
    assert len(both) == 72
    assert list(both.up) == approx(list(both.up_expected), abs=6e-7)
    assert list(both.down) == approx(list(both.down_expected), abs=6e-7)


@pytest.mark.parametrize(("step", "hours_held"), [(3, 5), (23, 9)])
def test_heat_is_taken_from_the_absorber_and_made_up_for_later(result, step, hours_held):
    path = trigen.marginal_path(result, "centre", "heat", step)
    changes = {(hop.equipment, hop.step): hop.kwh for hop in path.hops if hop.action != "hold"}
    refill = 0.625 * 0.99**hours_held  # 0.594 from step 3
    assert changes == approx({("AC", step): -0.625, ("EC", 8): refill, ("electricity", 8): -refill / 5})
    assert (path.kind, path.source) == ("delayed", "EC at centre, step 8")


def test_heat_at_noon_was_made_up_for_earlier(result):
    assert trigen.marginal_path(result, "centre", "heat", 13).kind == "advanced"


def test_a_path_ends_when_nothing_is_left_to_sell(result):
    path = trigen.marginal_path(result, "centre", "heat", 3)
    assert path.range_kwh == approx(6.1 / (0.625 * 0.99**5 / 5), rel=0.01)  # Table 3 sells 6.1 kWh in hour 8
    assert path.limits == ("selling at the electricity meter in step 8 reaching zero",)

"""Invariants of the optimisation, read off the result tables alone."""

import re

import numpy as np
import pytest
from pytest import approx

import trigen
from tests.plants import plant_with_features

SIGNS = {"out": 1, "discharge": 1, "received": 1, "in": -1, "dumped": -1, "charge": -1, "sent": -1}


def net_supply(scenario, dispatch, building, carrier):
    """Supply less use and demand at one node, without its meters."""
    net = -dispatch[f"{building}.demand.{carrier}_kw"]
    for column in dispatch:
        if found := re.fullmatch(rf"{building}\.([^.]+)\.(?:([a-z]+)_)?({'|'.join(SIGNS)})_kw", column):
            name, named_carrier, role = found.groups()
            own_carrier = scenario["superstructure"].get(name, {}).get("carrier") or name.partition(":")[0]
            if (named_carrier or own_carrier) == carrier:
                net = net + SIGNS[role] * dispatch[column]
    return net


@pytest.mark.parametrize("seed", range(48))
def test_balances_close_and_the_solvers_agree(seed):
    scenario = plant_with_features(seed)
    results = [trigen.optimize(scenario, solver=solver) for solver in ("cbc", "highs")]
    assert results[0].objective == approx(results[1].objective, rel=1e-7, abs=1e-6)
    for result in results:
        dispatch, buildings = result.dispatch, scenario["buildings"]
        assert result.status == "optimal"
        # The bill is worked out from the flows and the tariffs, not from the objective.
        assert result.operating_cost + result.design.annuity.sum() == approx(result.objective, rel=1e-9, abs=1e-6)
        for building in buildings:
            for carrier in ("heat", "cooling"):
                assert np.allclose(net_supply(scenario, dispatch, building, carrier), 0, atol=1e-6)
        traded = dispatch.filter(regex=r"electricity\.buy").sum(axis=1) - dispatch.filter(
            regex=r"electricity\.sell"
        ).sum(axis=1)
        assert np.allclose(
            traded + sum(net_supply(scenario, dispatch, name, "electricity") for name in buildings), 0, atol=1e-6
        )
        for one, other in ((".charge_kw", ".discharge_kw"), (".sell_kw", ".buy_kw")):
            for column in dispatch.filter(like=one):
                assert np.minimum(dispatch[column], dispatch[column.replace(one, other)]).max() < 1e-6
        for pipe in {column.split(".")[1] for column in dispatch.filter(like=".sent_kw")}:
            assert (dispatch.filter(like=f".{pipe}.sent_kw") > 1e-6).sum(axis=1).max() <= 1


@pytest.mark.parametrize("seed", range(48, 64))
def test_stores_follow_their_equation(seed):
    scenario = plant_with_features(seed)
    scenario["superstructure"]["extra"] = {"type": "storage", "carrier": "electricity", "at": "a", "capacity": 80}
    dispatch, hours = trigen.optimize(scenario, solver="highs").dispatch, scenario["time"]["step_hours"]
    for name, keys in scenario["superstructure"].items():
        if keys["type"] == "storage" and not keys.get("seasonal"):
            for _, period in dispatch.groupby("period"):
                level, charge, discharge = (
                    period[f"{keys['at']}.{name}.{flow}"] for flow in ("level_kwh", "charge_kw", "discharge_kw")
                )
                gain = charge * keys.get("charge_efficiency", 1) - discharge / keys.get("discharge_efficiency", 1)
                assert np.allclose(
                    level, np.roll(level, 1) * (1 - keys.get("loss_per_hour", 0)) ** hours + hours * gain, atol=1e-6
                )


@pytest.mark.parametrize("seed", range(8))
def test_the_dispatch_is_the_same_on_every_run(seed, solver):
    first, second = (trigen.optimize(plant_with_features(seed), solver=solver).dispatch for _ in range(2))
    assert first.equals(second)

import json
import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import trigen
from tests.plants import boiler, random_plant
from tests.studies.cases import boiler_house, write
from trigen.studies.pareto import abatement, pareto

pytestmark = pytest.mark.usefixtures("solved")
# For 100 kWh: gas costs 5 and emits 20 kg. Wood takes over half at 100 a tonne, and biogas the rest at 400.
FUELS = boiler_house(
    tariffs={"gas": {"buy": 0.05, "co2": 0.2}, "wood": {"buy": 0.07}, "biogas": {"buy": 0.13}},
    superstructure={"gas": boiler(), "wood": boiler(fuel="wood", capacity=50), "biogas": boiler(fuel="biogas")},
)


def test_the_cost_of_each_tonne(cli):
    write("scenario.yaml", FUELS | {"objective": "co2"})
    assert "250.00 EUR a tonne" in " ".join(cli("pareto", "--points", 5).stdout.split())
    points = pd.read_csv("results/scenario/pareto/pareto.csv")
    assert list(points.total_co2_kg) == approx([20, 15, 10, 5, 0], abs=1e-6)
    assert list(points.total_cost) == approx([5, 5.5, 6, 8, 10])
    assert list(points.cost_per_tonne) == approx([math.nan, 100, 100, 200, 250], nan_ok=True)
    assert list(points.marginal_cost_per_tonne) == approx([math.nan, 100, 100, 400, 400], nan_ok=True)
    cap = f"max_co2_kg={points.max_co2_kg[3]}"  # for a year, although the model is one hour
    assert json.loads(cli("optimize", "--set", "objective=cost", "--set", cap, "--json").stdout)["objective"] == approx(
        8
    )


def test_a_cap_of_the_scenario_is_where_the_front_begins():
    assert list(pareto(FUELS | {"max_co2_kg": 10 * 8760}, 3).points.total_cost) == approx([6, 8, 10])


@pytest.mark.parametrize("seed", range(3))
def test_a_linear_plant_pays_ever_more_for_a_tonne(seed):
    factors = {"tariffs.gas.co2": 0.2, "tariffs.electricity.co2": 0.1}
    points = pareto(random_plant(seed, sizing=True), 5, settings=factors, solver="highs", gap=0).points
    assert len(points) == 5
    assert points.on_front.all()
    assert np.diff(points.marginal_cost_per_tonne[1:]).min() > -1e-2


def test_points_that_others_beat_are_off_the_front():
    table = abatement(pd.Series([10, 10, 14, 13, math.nan, 13, 20]), pd.Series([900, 800, 700, 500, math.nan, 500, 0]))
    assert list(table.index[table.on_front]) == [1, 3, 6]
    assert list(table.marginal_cost_per_tonne.dropna()) == approx([10, 14])


def test_nothing_to_trade(cli):
    write("scenario.yaml", boiler_house())
    assert "Give each tariff its `co2`" in cli("pareto", exit_code=2).stderr
    assert "also the cleanest" in cli("pareto", "--set", "tariffs.gas.co2=0.2").stdout


def test_an_infeasible_plant_has_no_front():
    with pytest.raises(trigen.InfeasibleError, match="the cheapest plant"):
        pareto(boiler_house(demand=300))

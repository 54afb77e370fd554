"""Scenarios and data at real size, from the public data sets beside the checkout."""

import json

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx

import trigen

BENCHMARKS = ["year_dispatch", "year_sizing", "year_commitment", "apartments_design", "community_design"]


def test_reference_scenarios_run_unchanged_and_the_solvers_agree(shared):
    scenarios = [*shared.glob("reference/*/scenario.yaml"), *shared.glob("reference/desouza/*.yaml")]
    assert len(scenarios) == 6
    for path in scenarios:
        assert trigen.optimize(path, solver="cbc").objective == approx(trigen.optimize(path, solver="highs").objective)


@pytest.mark.parametrize("name", BENCHMARKS)
def test_benchmarks_build(shared, cli, name):
    model = json.loads(cli("validate", shared / "benchmarks" / f"{name}.yaml", "--json").stdout)
    assert model["columns"] > model["steps"] >= 336
    assert (model["integers"] > 0) == (name not in ("year_dispatch", "year_sizing"))


def test_a_year_of_dispatch(shared, cli, tmp_path):
    summary = json.loads(cli("optimize", shared / "benchmarks" / "year_dispatch.yaml", "--json").stdout)
    assert (summary["objective"], summary["solver"]) == (approx(1_147_819.93, abs=0.01), "highs")
    assert len(cli("marginal-path").stdout.splitlines()) < 200
    points = pd.read_csv(tmp_path / "results" / "year_dispatch" / "marginal_costs.csv")
    assert len(points) == 26_280
    assert points[["up", "kind", "source"]].notna().all(axis=None)


def test_twelve_typical_days_design_within_two_percent_of_the_full_year(shared):
    scenario = trigen.load(shared / "benchmarks" / "year_sizing.yaml", settings={"time.typical_days": 12})
    year = trigen.verify_year(trigen.optimize(scenario))
    assert year.total_cost == approx(1_263_651.39, rel=0.02)
    assert year.unmet_kwh < 1000  # of 19 GWh


def test_the_hospital_runs_against_a_leap_year_of_market_prices(shared, cli, tmp_path):
    prices = shared / "data" / "day_ahead_de_2024.csv"
    scenario = {
        "extends": str(shared / "benchmarks" / "year_dispatch.yaml"),
        "time": {"steps": None, "start": "2024-01-01", "timezone": "Europe/Berlin"},
        "tariffs": {"electricity": {"buy": {"file": str(prices), "column": None}, "sell": {"file": str(prices)}}},
    }
    (tmp_path / "scenario.yaml").write_text(yaml.safe_dump(scenario))
    summary = json.loads(cli("optimize", "--json").stdout)
    cli("marginal-path")
    cli("costs")
    folder, per_kwh = tmp_path / "results" / "scenario", pd.read_csv(prices).price_eur_per_mwh / 1000
    points = pd.read_csv(folder / "marginal_costs.csv")
    # Buying and selling at one price with no limit, the market is always the margin.
    assert np.allclose(points[points.carrier == "electricity"].up, per_kwh)
    assert (summary["steps"], (per_kwh < 0).sum()) == (8784, 457)
    accounts = pd.read_csv(folder / "accounts_discount.csv").set_index("account").amount
    assert accounts[["products", "trading", "standby"]].sum() == approx(summary["operating_cost"], rel=1e-9)

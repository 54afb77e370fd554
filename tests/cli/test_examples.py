"""Every example through every command. The large ones run on two typical days."""

import json

import pandas as pd
import pytest
from pytest import approx

from tests.plants import EXAMPLES

LARGE = ("pinto2023_zaragoza", "pinto2023_marseille", "desouza_community", "full_year")
NAMES = sorted({path.stem for path in EXAMPLES.glob("*.yaml")} - {"yearly_totals"})


@pytest.mark.parametrize("name", NAMES)
def test_an_example_runs_through_every_analysis(cli, name):
    cli("init", "--example", name)
    smaller = ("--set", "time.typical_days=2", "--gap", "5 %") if name in LARGE else ()
    summary = json.loads(cli("optimize", *smaller, "--json").stdout)
    path = json.loads(cli("marginal-path", "--json").stdout)["path"]
    assert sum(change["cost"] for change in path["changes"]) == approx(path["up"])
    cli("costs", "--method", "all", "--capital")
    for method in ("discount", "market", "internal", "energy", "exergy"):
        accounts = pd.read_csv(f"results/scenario/accounts_{method}.csv").set_index("account").amount
        assert accounts.drop("total").sum() == approx(summary["operating_cost"] + summary["annuity"])
    assert json.loads(cli("npv", "--json").stdout)["capex"] == approx(summary["investment"])
    exergy = json.loads(cli("exergy", "--json").stdout)
    assert exergy["product_kwh"] + exergy["destruction_kwh"] == approx(exergy["fuel_kwh"])
    assert exergy["accounts"]["total"] == approx(summary["operating_cost"] + summary["annuity"])
    assert exergy["warnings"] == []


def test_yearly_totals_are_appraised_and_never_optimised(cli):
    assert "Next: trigen npv" in cli("init", "--example", "yearly_totals").stdout
    assert json.loads(cli("npv", "--json").stdout)["capex"] > 0
    for command in ("optimize", "costs", "marginal-path", "exergy"):
        assert "nothing to optimise" in cli(command, exit_code=2).stderr

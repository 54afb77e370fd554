"""`trigen exergy`, and a stored run with a physical network."""

import json
from pathlib import Path

import pandas as pd
import pytest
import yaml
from pytest import approx

from tests.analysis.exergy.districts import district
from tests.plants import site

TABLE = {"flows": {"outside": {"boiler": 100}, "boiler": {"outside": 20, "stack": 5}}, "prices": {"boiler": 0.05}}
TABLE["residues"] = {"stack": {"boiler": 1}}


def write(name, content):
    Path(name).write_text(yaml.safe_dump(content, sort_keys=False))


def test_a_run_with_a_network_comes_back_without_solving(cli, monkeypatch):
    write(
        "scenario.yaml",
        district({"a": [300, 150]}, {"own": {"type": "heat_pump", "cop": 5, "capacity": 200, "at": "a"}}),
    )
    optimised = cli("optimize").stdout
    assert "network losses" in optimised and "network pumps" in optimised
    monkeypatch.setattr("trigen.cli.runs.find_optimum", None)
    printed = json.loads(cli("exergy", "--json").stdout)
    made_kwh = pd.read_csv("results/scenario/dispatch.csv")["plant.boiler.heat_out_kw"].sum()
    assert printed["networks"][0]["loss_kwh"] == approx(made_kwh - 100)
    assert printed["accounts"]["total"] == approx(
        json.loads(Path("results/scenario/summary.json").read_text())["objective"]
    )
    assert max(map(len, cli("exergy", "--rule", "users").stdout.splitlines())) <= 80
    report = Path("results/scenario/report.md").read_text(encoding="utf-8")
    assert report.count("## Exergy\n") == 1 and "Fuel-product table" in report and "fall on the substations" in report


def test_a_cop_beyond_carnot_is_a_warning(cli):
    write("scenario.yaml", site({"heat": 100}, {"electricity": 0.2}, {"hp": {"type": "heat_pump", "cop": 9}}))
    assert "Warning: hp at site is beyond the Carnot limit" in cli("exergy").stderr
    assert "beyond the Carnot limit" in Path("results/scenario/report.md").read_text(encoding="utf-8")


def test_a_written_table_gets_a_folder_of_its_own(cli):
    write("plant.yaml", TABLE)
    assert "boiler destroys the most: 75.0 %" in " ".join(cli("exergy", "--fuel-product", "plant.yaml").stdout.split())
    products = pd.read_csv("results/plant/exergy_products.csv")
    assert (products.k_star[0], products.cost_per_kwh_exergy[0]) == approx((5, 0.25))


def test_a_written_table_never_replaces_a_run(cli):
    write("plant.yaml", TABLE)
    write("scenario.yaml", district({"a": 100}))
    cli("optimize", "--out", "results/plant")
    assert "holds an optimised run" in cli("exergy", "--fuel-product", "plant.yaml", exit_code=2).stderr
    assert (
        "takes the place of a scenario"
        in cli("exergy", "scenario.yaml", "--fuel-product", "plant.yaml", exit_code=2).stderr
    )
    assert Path("results/plant/dispatch.csv").exists()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"residues": {}}, "The cost of stack reaches no final product"),
        ({"residues": {"stack": {"boiler": 0.9}}}, "residues.stack: These shares add up to 0.9"),
        ({"residues": {"stack": {"boilr": 1}}}, "Did you mean 'boiler'?"),
        ({"prices": {"stack": 1}}, "stack takes nothing from outside"),
        ({"flows": {"boiler": {"outside": 20}}}, "Nothing enters the plant"),
        ({"flows": TABLE["flows"] | {"pump": {"boiler": 1}}}, "pump has a product but no fuel"),
        ({"flows": TABLE["flows"] | {"stack": {"boiler": 1}}}, "stack is dissipative"),
        ({"flows": TABLE["flows"] | {"stack": {"outside": -5}}}, "must be at least 0"),
        ({"flows": None}, "it has no `flows`"),
    ],
)
def test_a_faulty_table_is_refused(cli, changes, words):
    write("plant.yaml", TABLE | changes)
    assert words in " ".join(cli("exergy", "--fuel-product", "plant.yaml", exit_code=2).stderr.split())
    assert not Path("results").exists()

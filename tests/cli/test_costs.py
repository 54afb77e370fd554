"""`trigen costs`"""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

from tests.plants import EXAMPLES, boiler, random_plant, site
from trigen.analysis.allocation import METHODS
from trigen.cli import runs

FOLDER = Path("results/scenario")


@pytest.fixture
def hotel(cli):
    shutil.copy(EXAMPLES / "hotel.yaml", "scenario.yaml")
    return json.loads(cli("optimize", "scenario.yaml", "--json").stdout)


def write(scenario):
    Path("scenario.yaml").write_text(yaml.safe_dump(scenario))


def test_it_follows_optimize_without_solving_again(cli, hotel, monkeypatch):
    monkeypatch.delattr(runs, "find_optimum")
    assert "Unit costs by the discount method" in cli("costs", "--method", "discount").stdout
    table = pd.read_csv(FOLDER / "unit_costs_discount.csv")
    assert list(table)[:7] == ["step", "weight", "building", "carrier", "energy_kwh", "unit_cost", "cost"]
    accounts = pd.read_csv(FOLDER / "accounts_discount.csv", index_col="account").amount
    assert list(accounts.index) == ["products", "trading", "standby", "total"]
    assert accounts["total"] == pytest.approx(hotel["operating_cost"])
    assert table.weight @ table.cost == pytest.approx(accounts["products"])
    dispatch, flows = (pd.read_csv(FOLDER / name) for name in ("dispatch.csv", "flow_unit_costs_discount.csv"))
    assert {f"{name}_kw" for name in flows.columns.drop(["step", "basis"])} <= set(dispatch)


@pytest.mark.parametrize(
    ("options", "total"), [([], "operating_cost"), (["--capital"], "objective"), (["--quantity", "co2"], "co2_kg")]
)
def test_json_is_one_object(cli, hotel, options, total):
    content = json.loads(cli("costs", "--json", *options).stdout)
    assert content["accounts"]["total"] == pytest.approx(hotel[total])
    assert [row["carrier"] for row in content["products"]] == ["electricity", "heat", "cooling"]


def test_other_options_replace_a_methods_files_and_section_together(cli, hotel):
    def bases(method):
        return {basis for path in FOLDER.glob(f"*_{method}.csv") for basis in pd.read_csv(path).basis}

    def headings():
        return [line for line in (FOLDER / "report.md").read_text().splitlines() if "discount method" in line]

    cli("costs", "--capital", "--per", "exergy")
    assert bases("discount") == {"total cost per exergy"}
    cli("costs", "--method", "all")
    assert bases("discount") == {"operating cost"}
    assert headings() == ["## Unit costs by the discount method: operating cost"]
    cli("costs", "--quantity", "co2")
    assert (bases("discount"), bases("energy")) == ({"operating CO2"}, {"operating cost"})
    assert headings() == ["## Unit costs by the discount method: operating CO2"]


def test_all_compares_the_methods(cli):
    content = json.loads(cli("costs", EXAMPLES / "lozano2009.yaml", "--method", "all", "--json").stdout)
    assert tuple(content["methods"]) == METHODS
    compared = pd.read_csv("results/lozano2009/cost_comparison.csv")
    assert [compared.energy_kwh @ compared[method] for method in METHODS] == pytest.approx([103.60] * 5)


def test_a_missing_reference_price_is_bad_input_but_all_goes_on(cli):
    cell = {"type": "converter", "inputs": {"electricity": 2}, "outputs": {"hydrogen": 1, "heat": 0.5}}
    write(site({"hydrogen": [20], "heat": [10]}, {"electricity": 0.1}, {"cell": cell}))
    assert "reference.prices.hydrogen" in cli("costs", exit_code=2).stderr
    assert "discount is left out" in cli("costs", "--method", "all").stdout


@pytest.mark.parametrize("method", ["market", "all"])
def test_several_buildings_fit_80_columns(cli, method):
    write(next(plant for seed in range(99) if len((plant := random_plant(seed, tariffs=True))["buildings"]) == 3))
    printed = cli("costs", "--method", method, "--capital").stdout
    assert "Bills" in printed and max(map(len, printed.splitlines())) <= 80


def test_a_year_is_summarised(cli):
    write(site({"heat": 10}, {"gas": 0.05}, {"boiler": boiler()}, time={"steps": 8760}))
    printed = cli("costs").stdout
    assert "Dec" in printed and "4,380.00" in printed and len(printed.splitlines()) < 70


@pytest.mark.parametrize("method", ["discount", "all"])
def test_a_plant_that_does_nothing(cli, method):
    write(site({"heat": [0, 0]}, {"gas": 0.05}, {"boiler": boiler()}))
    assert "There is no demand" in cli("costs", "--method", method).stdout

"""The CGAM plant through `trigen exergy --fuel-product`, against TaesLab's results."""

import json
from pathlib import Path

import pytest
import yaml
from pytest import approx

DATA = yaml.safe_load((Path(__file__).parent / "data" / "cgam.yaml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", DATA["cases"])
def test_unit_costs(cli, name):
    case = DATA["cases"][name]
    table = {
        "currency": "USD",
        "flows": {
            giver: {taker: f"{mw} MW" for taker, mw in row.items()} for giver, row in case["fp_table_MW"].items()
        },
        "residues": case["residue_shares"],
        "prices": {taker: f"{price} USD/MWh" for taker, price in case["fuel_usd_per_MWh"].items()},
        "capital": case["Z_usd_per_h"],
    }
    Path("cgam.yaml").write_text(yaml.safe_dump(table).replace("ENV", "outside"))
    printed = json.loads(cli("exergy", "--fuel-product", "cgam.yaml", "--json").stdout)
    found = {row["component"]: row for row in printed["components"]}
    for figure, expected in case["expected"].items():
        column, scale = ("k_star", 1) if figure == "kP" else ("cost_per_kwh_exergy", 1000)
        names = figure.split(".")[1].split("_") if "." in figure else DATA["order"]
        values = [scale * found[component][column] for component in names]
        assert values == approx(expected["value"], abs=expected.get("abs_tol"), rel=expected.get("rel_tol"))
    fuel = case["fp_table_MW"]["ENV"]["COMB"] * case["fuel_usd_per_MWh"]["COMB"]
    assert printed["accounts"]["products"] == approx(fuel + sum(case["Z_usd_per_h"].values()))

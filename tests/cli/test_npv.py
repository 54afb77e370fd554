import json
from pathlib import Path

import pandas as pd
import pytest
import yaml

from tests.plants import EXAMPLES, boiler, site


def write(finance=None, machine=None, name="scenario.yaml"):
    """A day's model of a boiler for 1,000 that saves 876 a year."""
    plant = {"boiler": boiler(capacity=1, investment=1000) | (machine or {})}
    keys = {"time": {"steps": 24}, "reference": {"prices": {"heat": 0.2}}}
    keys["finance"] = {"years": 2, "discount_rate": 0} | (finance or {})
    Path(name).write_text(yaml.safe_dump(site({"heat": 1}, {"gas": 0.1}, plant, **keys)))


def words(result):
    return " ".join(result.stdout.split())


def test_it_adds_to_the_latest_run(cli):
    write(name="plant.yaml")
    cli("optimize", "plant.yaml")
    result = cli("npv", "--json")
    figures = json.loads(result.stdout)
    assert "Using the run" in result.stderr
    assert [figures[name] for name in ("npv", "capex", "payback_years")] == pytest.approx([752, 1000, 1000 / 876])
    assert figures["irr"] == pytest.approx(0.4714, abs=1e-4)
    ledger = pd.read_csv("results/plant/cash_flow.csv")
    assert list(ledger.year) == [0, 1, 2]
    assert list(ledger.cumulative) == pytest.approx([-1000, -124, 752])
    report = Path("results/plant/report.md").read_text(encoding="utf-8")
    assert "## Design and operation" in report
    assert "### Cash flow in EUR" in report


def test_it_says_how_it_scaled_and_where_prices_come_from(cli):
    write()
    printed = words(cli("npv"))
    assert "covers 24 h" in printed
    assert "multiplied by 365" in printed
    assert "heat: 0.2000 EUR/kWh, given in `reference.prices`" in printed
    assert "gas tariff, through the scenario's own boiler" in words(cli("npv", "--set", "reference=null"))


def test_figures_that_do_not_exist_are_null(cli):
    write({"sales": {"price_level": 0.25}})
    figures = json.loads(cli("npv", "--json").stdout)
    assert (figures["irr"], figures["payback_years"]) == (None, None)
    assert "does not pay" in words(cli("npv"))


def test_it_says_when_the_irr_is_not_unique(cli):
    """Sales are frozen at 3,252 while gas goes from 876 to 1,314 and on to 4,435 in year 4."""
    write({"years": 4, "escalation": 0.5, "sales": {"price_level": 3252 / 1752, "indexed": False}})
    assert "not unique" in words(cli("npv"))
    assert len(json.loads(cli("npv", "--json").stdout)["irr_roots"]) == 2


def test_a_plant_with_no_customers_lives_on_its_exports(cli):
    pv = {"type": "pv", "profile": 0.5, "capacity": 2, "investment": 500}
    scenario = site({}, {"electricity": {"sell": 0.1}}, {"pv": pv}, finance={"years": 2, "discount_rate": 0})
    Path("scenario.yaml").write_text(yaml.safe_dump(scenario))
    assert "752 EUR" in words(cli("npv"))
    figures = json.loads(cli("npv", "--json").stdout)
    assert (figures["break_even_price_level"], figures["customers"]) == (None, [])


def test_totals_are_appraised_without_a_solve(cli):
    cli("init", "--example", "yearly_totals")
    figures = json.loads(cli("npv", "--variant", "as_published", "--json").stdout)
    assert figures["npv"] == pytest.approx(75_900, abs=600)  # Table 11 of Pinto et al. (2023)
    cli("npv")
    written = {path.name for path in Path("results/scenario").iterdir()}
    assert {"cash_flow.csv", "customers.csv", "report.md"} <= written
    assert "dispatch.csv" not in written


@pytest.mark.parametrize(
    ("example", "settings"),
    [
        ("hotel", []),
        ("full_year", []),
        ("pinto2023_marseille", ["--set", "time={typical_days: 2, step_hours: 6}"]),
        ("desouza_community", ["--set", "time={typical_days: 2, step_hours: 12}", "--gap", "0.05"]),
    ],
)
def test_examples_are_appraised_without_a_warning_within_80_columns(cli, example, settings):
    result = cli("npv", EXAMPLES / f"{example}.yaml", "--time-limit", 60, *settings)
    assert "Warning" not in result.stderr
    assert "the plant pays" in words(result)
    assert max(map(len, result.stdout.splitlines())) <= 80

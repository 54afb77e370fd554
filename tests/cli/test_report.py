"""`trigen report`: the answer, the files, and what is left out."""

import json
import re
from pathlib import Path

import pytest
import yaml

import trigen
from tests.plants import EXAMPLES, boiler, site
from trigen.cli import runs
from trigen.report.full import full_report

RUN = Path("results/scenario")
# 100 kW of heat all year. The new boiler costs 10,000, and burns 43,800 a year where the old one burns 54,750.
BOILERS = site(
    {"heat": 100},
    {"gas": {"buy": 0.05, "co2": 0.2}},
    {
        "old": boiler(efficiency=0.8, capacity=100),
        "new": boiler(investment=100),
        "golden": boiler(investment=9_000),
    },
    time={"steps": 1, "periods": [{"weight": 8760}]},
    reference={"boiler_efficiency": 0.8},
    finance={"discount_rate": 0, "years": 10},
    solver={"name": "highs"},
)


def write(scenario):
    Path("scenario.yaml").write_text(yaml.safe_dump(scenario, sort_keys=False))


def headings():
    return re.findall(r"^## (.*)", (RUN / "report.md").read_text(), re.MULTILINE)


def test_the_answer_by_hand(cli):
    write(BOILERS)
    answer = json.loads(cli("report", "--json").stdout)
    expected = {"investment": 10_000, "operating_cost": 43_800, "annuity": 1_000, "reference_bill": 54_750}
    expected |= {"saving": 10_950, "npv": 99_500, "co2_kg": 175_200, "reference_co2_kg": 219_000}
    assert {name: answer[name] for name in expected} == pytest.approx(expected)
    assert [(row["equipment"], row["capacity"]) for row in answer["build"]] == [("new", pytest.approx(100))]
    assert answer["analyses"] == ["optimize", "marginal-path", "costs", "exergy", "npv"]
    assert all((RUN / name).is_file() for name in answer["files"])
    for text in (cli("report").stdout, (RUN / "report.md").read_text(), (RUN / "report.html").read_text("utf-8")):
        opening = " ".join(text[: text.index("Design and operation</h2>") if "<h2>" in text else 1500].split())
        assert "Build new for 10,000 EUR. Running the plant costs 43,800 EUR a year, which saves 10,950 EUR" in opening
        assert "no investment: old. On offer but not chosen: golden." in opening


def test_a_short_model_answers_for_its_own_hours():
    figures = full_report(trigen.optimize(BOILERS | {"time": {"steps": 2}})).figures
    assert (figures["operating_cost"], figures["saving"]) == pytest.approx((10, 2.5))


def test_it_solves_once_and_writes_what_each_command_writes(cli, monkeypatch):
    write(BOILERS)
    solves, find_optimum = [], runs.find_optimum
    monkeypatch.setattr(runs, "find_optimum", lambda *given: solves.append(1) or find_optimum(*given))
    cli("report")
    written = {path.name: path.read_bytes() for path in (*RUN.glob("*.csv"), RUN / "report.md")}
    for command in ("marginal-path", "costs", "exergy", "npv"):
        cli(command)
    assert solves == [1]
    assert {path.name: path.read_bytes() for path in RUN.glob("*.csv")}.items() < written.items()


def test_the_answer_leads_whatever_ran_before_and_a_new_solution_removes_it(cli):
    write(BOILERS)
    cli("costs", "--method", "energy")
    cli("report")
    cli("report")
    assert headings()[:3] == ["The answer", "Design and operation", "Unit costs by the energy method: operating cost"]
    assert len(headings()) == len(set(headings())) == 7
    cli("optimize", "--set", "tariffs.gas.buy=0.06")
    assert headings() == ["Design and operation"]
    assert not (RUN / "report.html").exists()


def test_a_refused_analysis_is_named_and_stops_no_other(cli):
    maker = {"type": "converter", "inputs": {"gas": 1}, "outputs": {"steam": 0.5}}
    write(site({"steam": 10}, {"gas": 0.05}, {"maker": maker}))
    answer = json.loads(cli("report", "--json").stdout)
    assert "`reference.prices.steam`" in answer["skipped"]["npv"]
    assert (answer["operating_cost"], answer["saving"], answer["npv"]) == (pytest.approx(1), None, None)
    assert (RUN / "marginal_costs.csv").exists()
    assert not (RUN / "cash_flow.csv").exists()
    assert "reference.prices.steam" in (RUN / "report.html").read_text("utf-8")


def test_yearly_totals_get_the_cash_flow_alone(cli):
    arguments = (EXAMPLES / "yearly_totals.yaml", "--variant", "as_published", "--out", RUN)
    answer = json.loads(cli("report", *arguments, "--json").stdout)
    assert answer["npv"] == pytest.approx(75_900, rel=0.01)  # Pinto et al.
    assert list(answer["skipped"]) == ["optimize", "marginal-path", "costs", "exergy"]
    assert headings() == ["The answer", "Does the plant pay?"]


def test_it_keeps_the_check_over_the_year(cli):
    scenario = site({"heat": [10, 12, 20, 5, 5, 8, 9, 9, 1, 3] * 73}, {"gas": 0.05}, {"boiler": boiler(investment=100)})
    write(scenario | {"time": {"steps": 730, "step_hours": 12, "typical_days": 2}})
    cli("optimize", "--verify-year")
    before = (RUN / "report.md").read_text()
    cli("report")
    assert "This design over every real day" in before
    assert before[before.index("### Result") :] in (RUN / "report.md").read_text()


def test_a_page_that_trigen_did_not_write_is_kept(cli):
    write(BOILERS)
    cli("optimize")
    (RUN / "report.html").write_text("mine")
    assert "did not write" in cli("report", exit_code=2).stderr
    assert (RUN / "report.html").read_text() == "mine"
    assert headings() == ["Design and operation"]

"""The commands as a user runs them, and the run folder that they share."""

import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import highspy
import pandas as pd
import pytest
import yaml
from pytest import approx

from tests.plants import EXAMPLES, boiler, site
from trigen.cli import runs

RUN = Path("results/scenario")


@pytest.fixture
def solves(monkeypatch):
    """A list that grows with each solve."""
    calls, find_optimum = [], runs.find_optimum
    monkeypatch.setattr(runs, "find_optimum", lambda *given, **named: calls.append(1) or find_optimum(*given, **named))
    return calls


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_commands_work_in_a_row_with_one_solve(cli, solves):
    cli("init")
    outputs = [cli("optimize", "scenario.yaml"), cli("costs", "--method", "discount"), cli("marginal-path"), cli("npv")]
    assert len(solves) == 1
    assert "Using the run in results/scenario" in outputs[1].stderr
    assert (RUN / "report.md").read_text().count("\n## ") == 4
    tables = [line for output in outputs for line in output.stdout.splitlines() if "trigen " not in line]
    assert max(map(len, tables)) <= 80
    assert not any("\x1b" in line or "…" in line for line in tables)


def test_the_run_folder(cli):
    printed = json.loads(cli("optimize", EXAMPLES / "lozano2009.yaml", "--json").stdout)
    folder = Path("results/lozano2009")
    assert printed == json.loads((folder / "summary.json").read_text())
    assert {name: printed[name] for name in ("format", "status", "gap", "investment")} == {
        "format": 1,
        "status": "optimal",
        "gap": 0,
        "investment": 0,
    }
    assert [printed[name] for name in ("objective", "bound", "operating_cost")] == approx([103.6] * 3)
    assert list(pd.read_csv(folder / "design.csv"))[:6] == [
        "building",
        "equipment",
        "capacity",
        "unit",
        "units",
        "investment",
    ]
    assert list(pd.read_csv(folder / "dispatch.csv"))[:3] == ["step", "period", "weight"]
    cli("marginal-path")
    assert list(pd.read_csv(folder / "marginal_costs.csv"))[:7] == [
        "step",
        "building",
        "carrier",
        "up",
        "down",
        "kind",
        "source",
    ]


@pytest.mark.parametrize(
    ("change", "solves_again"),
    [
        (lambda: None, False),
        (lambda: edit("scenario.yaml", "version: 1", "# a remark\nversion:   1"), False),
        (lambda: edit("scenario.yaml", "buy: 0.025", "buy: 0.026"), True),
        (lambda: edit("pina2018-demand.csv", "253.6,168.4", "253.7,168.4"), True),
        (lambda: (RUN / "solution.npz").write_bytes(b"damaged"), True),
        (lambda: (RUN / "summary.json").write_text("{"), True),
    ],
)
def test_a_run_is_reused_only_if_nothing_changed(cli, solves, change, solves_again):
    cli("init", "--example", "pina2018")
    cli("optimize", "--solver", "highs")
    change()
    cli("marginal-path")
    assert len(solves) == 1 + solves_again


def edit(name, old, new):
    assert old in Path(name).read_text()
    Path(name).write_text(Path(name).read_text().replace(old, new))


def test_an_analysis_without_a_scenario_keeps_the_variant_and_settings_of_the_latest_run(cli, solves):
    cli("init")
    cli("optimize")
    cli("optimize", "--variant", "dear_gas", "--set", "tariffs.electricity.buy=0.3", "--out", "results/dear")
    point = ("--carrier", "electricity", "--step", 1, "--json")
    assert "results/dear" in cli("marginal-path", *point).stderr
    assert json.loads(cli("marginal-path", "--carrier", "gas", *point[2:]).stdout)["up"] == approx(0.11)
    assert len(solves) == 2
    cli("marginal-path", "scenario.yaml", "--out", "results/dear", *point)
    assert len(solves) == 3


def test_a_run_of_format_1_opens_without_solving(cli, solves):
    shutil.copytree(Path(__file__).with_name("format_1"), Path(), dirs_exist_ok=True)
    for command in ("marginal-path", "costs", "npv"):
        cli(command)
    assert not solves
    assert (RUN / "report.md").read_text().count("\n## ") == 4


def test_a_new_solution_removes_old_analyses_but_not_the_users_files(cli):
    cli("init")
    cli("marginal-path")
    (RUN / "notes.csv").write_text("mine")
    cli("optimize", "--variant", "dear_gas")
    assert (RUN / "notes.csv").read_text() == "mine"
    assert not (RUN / "marginal_costs.csv").exists()
    assert "Marginal" not in (RUN / "report.md").read_text()


def test_a_file_that_trigen_did_not_write_is_never_replaced(cli):
    cli("init")
    Path("report.md").write_text("mine")
    assert "report.md: trigen did not write this file" in cli("optimize", "--out", ".", exit_code=2).stderr
    assert Path("report.md").read_text() == "mine"
    assert "exists already" in cli("init", exit_code=2).stderr


@pytest.mark.parametrize(("setting", "exit_code"), [("buildings.hotel.demand.heat=9999", 3), ("time.steps=0", 2)])
def test_a_failed_run_leaves_the_earlier_results(cli, setting, exit_code):
    cli("init")
    cli("optimize")
    before = contents(RUN)
    failed = cli("optimize", "--set", setting, "--json", exit_code=exit_code)
    assert json.loads(failed.stdout)["exit_code"] == exit_code
    assert "Traceback" not in failed.stderr
    assert contents(RUN) == before
    assert "Traceback" in cli("optimize", "--set", setting, "--debug", exit_code=exit_code).stderr


def test_runs_at_once_into_one_folder_do_not_mix(tmp_path):
    (tmp_path / "scenario.yaml").write_text(yaml.safe_dump(site({"heat": 1}, {"gas": 1}, {"boiler": boiler()})))

    def run(demand):
        command = [sys.executable, "-m", "trigen", "optimize", "--set", f"buildings.site.demand.heat={demand}"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)

    with ThreadPoolExecutor() as pool:
        list(pool.map(run, (1, 2, 3)))
    objective = json.loads((tmp_path / RUN / "summary.json").read_text())["objective"]
    assert (
        pd.read_csv(tmp_path / RUN / "dispatch.csv").cost.item()
        == pd.read_csv(tmp_path / RUN / "bill.csv").amount.item()
        == objective
    )


def test_an_analysis_is_not_added_to_a_run_that_replaced_its_own(cli, monkeypatch):
    cli("init")
    run_for_analysis = runs.run_for_analysis

    def overtaken(request):
        run = run_for_analysis(request)
        run.folder.write_run("another run", run.section, {})
        return run

    monkeypatch.setattr(runs, "run_for_analysis", overtaken)
    assert "Another run replaced this one" in cli("marginal-path", exit_code=2).stderr
    assert not (RUN / "marginal_costs.csv").exists()


def test_names_stay_text_everywhere(cli):
    name = "=SUM(A1)|[bold]<b>*x*"
    scenario = site({"heat": 1}, {"gas": 1}, {name: boiler(capacity=5)})
    scenario["buildings"] = {"@home": scenario["buildings"]["site"]}
    Path("scenario.yaml").write_text(yaml.safe_dump(scenario))
    assert name in cli("optimize").stdout
    assert name in cli("marginal-path").stdout
    assert pd.read_csv(RUN / "design.csv").iloc[0, :2].tolist() == ["'@home", f"'{name}"]
    assert "'@home.demand.heat_kw" in pd.read_csv(RUN / "dispatch.csv")
    assert r"\=SUM(A1)\|\[bold\]&lt;b&gt;\*x\*" in (RUN / "report.md").read_text()


@pytest.mark.parametrize("name", ["model.mps", "model.lp"])
def test_a_written_model_gives_the_same_optimum(cli, name):
    cli("init")
    summary = json.loads(
        cli("optimize", "--variant", "whole_engines", "--gap", 0, "--write-model", name, "--json").stdout
    )
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(name)
    solver.setOptionValue("mip_rel_gap", 0)
    solver.run()
    assert solver.getObjectiveValue() == approx(summary["objective"])


def test_a_failed_expectation_gives_exit_code_1(cli):
    failed = cli("optimize", EXAMPLES / "lozano2009.yaml", "--set", "expect.operating_cost={max: 100}", exit_code=1)
    assert "operating_cost is 103.6, not at most 100" in failed.stderr
    assert Path("results/lozano2009/report.md").exists()


def test_validate_checks_every_variant_and_writes_nothing(cli):
    cli("init")
    assert json.loads(cli("validate", "--json").stdout)["variants"] == ["dear_gas", "whole_engines"]
    edit("scenario.yaml", "{buy: 0.11}", "{buy: dear}")
    assert "In variant 'dear_gas'" in cli("validate", exit_code=2).stderr
    assert not Path("results").exists()


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.yaml")))
def test_each_example_is_whole_once_it_is_copied(cli, name):
    assert name in cli("init", "--list").stdout
    cli("init", "--example", name)
    assert json.loads(cli("validate", "--json").stdout)["warnings"] == []


def test_one_marginal_path_as_json(cli):
    point = ("--building", "centre", "--carrier", "heat", "--step", 3)
    path = json.loads(cli("marginal-path", EXAMPLES / "pina2018.yaml", *point, "--json").stdout)
    assert (path["up"], path["down"], path["kind"]) == (approx(0.00951, abs=1e-6), 0, "delayed")
    assert sum(change["cost"] for change in path["changes"]) == approx(path["up"])
    assert path["changes"][0].keys() >= {"step", "building", "equipment", "carrier", "kwh", "cost"}


def test_the_command_under_the_worked_path_shows_that_path(cli):
    shown = cli("marginal-path", EXAMPLES / "desouza_hospital.yaml").stdout
    again = cli(*shown.splitlines()[-1].split()[1:]).stdout
    assert again.removeprefix("Marginal path\n").strip() in shown


def test_verify_year_reports_the_error_and_what_is_unmet(cli):
    # The boilers' peak days are both kept only if they coincide: b's own peak is on a day that the typical days miss.
    days = {"a": [10, 10, 10, 50], "b": [10, 13, 10, 10]}
    scenario = {
        "time": {"step_hours": 24, "typical_days": 1},
        "tariffs": {"gas": {"buy": 0.1}},
        "buildings": {name: {"demand": {"heat": demand}} for name, demand in days.items()},
        "superstructure": {"boiler": boiler(investment=1)},
    }
    Path("scenario.yaml").write_text(yaml.safe_dump(scenario))
    run = cli("optimize", "--verify-year", "--json")
    year = json.loads(run.stdout)["verify_year"]
    assert year["unmet_kwh"] == approx((13 - 10.75) * 24)
    assert year["operating_cost"] == approx(((80 + 43) * 24 - 54) * 0.1)
    assert "unmet" in run.stderr
    assert "Error of the typical days against the whole year" in (RUN / "report.md").read_text()
    assert "no reduced year" in cli("optimize", "--verify-year", "--set", "time.typical_days=null", exit_code=2).stderr


def test_help_imports_nothing_heavy():
    probe = "import sys, trigen.cli; print(sorted({'numpy', 'pandas', 'pydantic', 'pulp'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True).stdout == "[]\n"

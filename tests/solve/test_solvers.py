"""Solvers that stop early, fail or lie, and scenarios that have no optimum."""

import json
import math
import os
import re
import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pulp
import pytest
import yaml
from pytest import approx

import trigen
from tests.plants import EXAMPLES, boiler, site, store
from trigen.solve import highs, pipeline
from trigen.solve.backend import Answer, Outcome
from trigen.solve.through_pulp import Cbc

LOZANO = EXAMPLES / "lozano2009.yaml"
BOILERS = {"cheap": boiler(capacity=100, min_load=0.5), "dear": boiler(fuel="oil")}
MILP = site({"heat": [30, 80, 120]}, {"gas": 0.04, "oil": 0.07}, BOILERS)
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and shell scripts")


@pytest.fixture
def tamper(monkeypatch, solver):
    """Changes the first answer that the solver gives."""

    def install(change):
        backend = {"cbc": Cbc, "highs": highs.Highs}[solver]
        honest, changes = backend.solve, [change]
        monkeypatch.setattr(
            backend, "solve", lambda *given: (changes.pop() if changes else lambda same: same)(honest(*given))
        )

    return install


def test_a_search_that_stops_early_is_feasible_with_its_gap(solver, tamper):
    tamper(lambda answer: replace(answer, outcome=Outcome.STOPPED, bound=9.63))
    result = trigen.optimize(MILP, solver=solver)
    assert (result.status, result.objective, result.bound, result.gap) == ("feasible", approx(10.7), 9.63, approx(0.1))


def test_a_search_without_a_bound_has_no_gap(solver, tamper):
    tamper(lambda answer: replace(answer, outcome=Outcome.STOPPED, bound=-math.inf))
    result = trigen.optimize(MILP, solver=solver)
    assert (result.status, result.bound, result.gap) == ("feasible", None, None)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda answer: replace(answer, x=np.minimum(answer.x, 1)), "balance or limit is missed"),
        (lambda answer: replace(answer, x=answer.x - 5), "beyond its bound"),
        (lambda answer: replace(answer, x=np.where(answer.x == 0, 0.4, answer.x)), "must be whole"),
        (lambda answer: replace(answer, x=answer.x * np.nan), "values are missing"),
        (lambda answer: replace(answer, objective=-1e11), "claims an objective of -1e"),
        (lambda answer: replace(answer, bound=99), "lies above its objective"),
        (lambda answer: Answer(Outcome.STOPPED), "time limit"),
        (lambda answer: Answer(Outcome.NO_OPTIMUM), "a second look does not confirm"),
    ],
)
def test_rubbish_is_refused(solver, tamper, change, message):
    tamper(change)
    with pytest.raises(trigen.SolverError, match=message) as caught:
        trigen.optimize(MILP, solver=solver)
    assert caught.value.exit_code == 4


def hard_scenario(steps):
    """Machines of awkward sizes that can only run flat out: a solution comes at once, and its proof never."""
    rng = np.random.default_rng(1)
    equipment = {f"m{n}": boiler(capacity=float(size), min_load=1) for n, size in enumerate(rng.uniform(100, 200, 24))}
    return site(
        {"heat": rng.uniform(1000, 2000, steps).tolist()},
        {"gas": 0.01, "oil": 1},
        equipment | {"backup": boiler(fuel="oil")},
    )


def test_a_real_time_limit_is_never_called_optimal(solver):
    result = trigen.optimize(hard_scenario(10), solver=solver, gap=0, time_limit=2)
    assert result.status == "feasible"
    assert 0.01 * result.dispatch["site.demand.heat_kw"].sum() * 0.999 <= result.bound < result.objective


@posix_only
@pytest.mark.parametrize(("name", "steps"), [("cbc", 10), ("highs", 10), ("highs", 120)])
def test_ctrl_c_keeps_the_best_solution_and_leaves_no_solver_running(tmp_path, name, steps):
    (tmp_path / "scenario.yaml").write_text(yaml.safe_dump(hard_scenario(steps)))
    command = [sys.executable, "-m", "trigen", "optimize", "--solver", name, "--gap", "0", "--time-limit", "100"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as run:
        assert any("best" in line and "gap" in line for line in run.stderr)
        children = subprocess.run(["pgrep", "-P", str(run.pid)], capture_output=True, text=True).stdout.split()
        run.send_signal(signal.SIGINT)
        assert "The best solution so far is in" in run.stderr.read()
    assert run.returncode == 130
    assert json.loads((tmp_path / "results/scenario/summary.json").read_text())["status"] == "feasible"
    assert len(children) == ((name, steps) != ("highs", 10))
    for child in children:
        with pytest.raises(ProcessLookupError):
            os.kill(int(child), 0)


def test_a_large_milp_gives_the_same_answer_from_its_own_process(monkeypatch):
    monkeypatch.setattr(highs, "_APART_FROM", 0)
    assert trigen.optimize(MILP, solver="highs").objective == approx(10.7)


def test_auto_takes_cbc_only_for_small_linear_models():
    large = site({"heat": 1}, {"gas": 0.04}, {"boiler": boiler()}, time={"steps": 8760})
    assert [trigen.optimize(scenario).solver for scenario in (LOZANO, MILP, large)] == ["cbc", "highs", "highs"]


@posix_only
@pytest.mark.parametrize("binary", [None, b"\x00not a program for this machine", b"#!/bin/sh\nexit 1\n"])
def test_when_cbc_cannot_start(monkeypatch, tmp_path, cli, binary):
    if binary:
        (tmp_path / "cbc").write_bytes(binary)
        (tmp_path / "cbc").chmod(0o755)
    monkeypatch.setattr(pulp.PULP_CBC_CMD, "pulp_cbc_path", str(tmp_path / "cbc"))
    assert json.loads(cli("optimize", LOZANO, "--json").stdout)["solver"] == "highs"
    assert re.search("CBC cannot start.*--solver highs", cli("optimize", LOZANO, "--solver", "cbc", exit_code=4).stderr)


def test_another_solver_that_pulp_finds_can_be_named(monkeypatch):
    # The only other one that is sure to be here is PuLP's own way to CBC.
    monkeypatch.setattr(pulp, "listSolvers", lambda onlyAvailable: ["OTHER_CMD"])
    monkeypatch.setattr(pulp, "getSolver", lambda name, **options: pulp.COIN_CMD(path=Cbc().path, **options))
    result = trigen.optimize(MILP, solver="other")
    assert (result.solver, result.status, result.objective) == ("OTHER_CMD", "optimal", approx(10.7))
    with pytest.raises(trigen.InputError, match=r"PuLP finds no solver 'hihgs' here\. Did you mean 'highs'"):
        trigen.optimize(MILP, solver="hihgs")


CHP = {"type": "chp", "electric_efficiency": 0.4, "thermal_efficiency": 0.2}
PANELS = {"type": "pv", "profile": 0.2, "capacity": 30}


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (
            site({"heat": [5, 9, 7]}),
            r"heat at site is short by 9 kW in step 2, the worst of 3 steps \(steps 1-3\) with 21 kWh.*\n.*Nothing can",
        ),
        (
            site({"heat": 40}, {"gas": 1}, {"big": boiler(capacity=100, min_load=0.5)}),
            r"in surplus by 10 kW in step 1(.|\n)*minimum load of big",
        ),
        (
            site({"electricity": 40}, {"gas": 1}, {"chp": CHP | {"heat_dump": False}}),
            "heat at site is in surplus by 20 kW",
        ),
        (
            site({"heat": 10}, {"gas": {"buy": 1, "co2": 0.2}}, {"boiler": boiler()}, max_co2_kg=9000),
            "the least that this plant can emit is 17,520 kg",
        ),
        (
            site({}, {}, {"tank": store("heat", capacity=100, min_level=0.5, loss_per_hour=0.1)}),
            "heat at site is short by 5 kW",
        ),
    ],
)
def test_infeasible_scenarios_are_explained(solver, scenario, message):
    with pytest.raises(trigen.InfeasibleError, match=message):
        trigen.optimize(scenario, solver=solver)


def test_fixed_panels_that_do_not_fit_the_roof():
    scenario = site({"electricity": 1}, {"electricity": 0.1}, {"panels": PANELS})
    scenario["buildings"]["site"]["roof_m2"] = 100
    with pytest.raises(trigen.InputError, match="needs at least 150 m2"):
        trigen.optimize(scenario)


@pytest.mark.parametrize(
    ("equipment", "sell", "message"),
    [
        (CHP, 0.15, r"electricity from it at site, in step 1(.|\n)*selling at the electricity meter"),
        (CHP, 0.30, "selling at the electricity meter"),
        (PANELS | {"capacity": None, "investment": 1}, 0.15, "the size of it at site"),
    ],
)
def test_unbounded_scenarios_name_what_grows(solver, equipment, sell, message):
    scenario = site({"electricity": 5}, {"gas": 0.04, "electricity": {"buy": 0.2, "sell": sell}}, {"it": equipment})
    with pytest.raises(trigen.UnboundedError, match=message) as caught:
        trigen.optimize(scenario, solver=solver)
    assert caught.value.exit_code == 3


def test_a_design_that_only_works_by_burning_heat_is_not_taken(solver):
    # With both flows open, a cheap tank would waste the CHP's heat, and the dear cooler would not be needed.
    tank = store("heat", capacity=10, charge_efficiency=0.5, max_charge_kw=500)
    equipment = {
        "chp": CHP | {"heat_dump": False},
        "tank": tank,
        "cooler": {"type": "dump", "carrier": "heat", "investment": 900},
    }
    result = trigen.optimize(site({"electricity": 40}, {"gas": 0.04}, equipment), solver=solver)
    assert result.design.capacity[2] == approx(20)


def test_a_large_problem_starts_from_its_relaxation_and_still_closes_the_gap(monkeypatch, solver):
    monkeypatch.setattr(pipeline, "_QUICK_UP_TO_COLUMNS", 0)
    tiers = {"blocks": [{"up_to_kwh": 100, "price": 0.2}, {"price": 0.0}]}
    equipment = {"gas": boiler(), "oil": boiler(fuel="oil")}
    # The relaxation spreads the dear first tier over all that could be bought, and so prefers gas.
    scenario = site(
        {"heat": 120},
        {"gas": {"tiers": tiers}, "oil": 0.15},
        equipment | {"cooler": {"type": "dump", "carrier": "heat", "capacity": 900}},
    )
    result = trigen.optimize(scenario, solver=solver)
    assert (result.status, result.objective) == ("optimal", approx(18))

"""De Souza, Serra, Lozano and Reini: marginal costs of heat through stores and pipes."""

from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import trigen
from tests.plants import EXAMPLES


def solve(case, solver):
    return trigen.optimize(EXAMPLES / f"desouza_{case}.yaml", solver=solver)


def test_all_sixty_published_values(solver):
    published = pd.read_csv(Path(__file__).with_name("data") / "desouza_table3.csv")
    points = pd.concat(
        trigen.marginal_costs(solve(case, solver)).points.assign(scenario=case) for case in published.scenario.unique()
    )
    both = published.merge(points[points.carrier == "heat"], on=["scenario", "building", "step"])
    assert len(both) == 60
    assert list(both.up) == approx(list(both.marginal_cost), abs=1e-4)


@pytest.mark.parametrize(
    ("case", "building", "step", "kind", "source", "kwh"),
    [
        ("theatre_day", "theatre", 1, "delayed", ("HP", "theatre", 10), 0.8337),
        ("theatre_day", "theatre", 17, "advanced", ("HP", "theatre", 10), 1.1519),
        ("theatre_peak", "primary_school", 2, "remote-advanced", ("BOI", "theatre", 1), 1.0349),
        ("theatre_night", "theatre", 1, "remote-simultaneous", ("small_HP", "retirement_home", 1), 0.9855),
        ("hospital", "hospital", 1, "remote-delayed", ("HP", "secondary_school", 5), 1.0128),
    ],
)
def test_paths(solver, case, building, step, kind, source, kwh):
    path = trigen.marginal_path(solve(case, solver), building, "heat", step)
    made = {(hop.equipment, hop.building, hop.step): hop.kwh for hop in path.hops if hop.action == "make"}
    assert made == approx({source: kwh}, abs=1e-4)
    assert (path.kind, path.source) == (kind, "{} at {}, step {}".format(*source))


def test_a_path_runs_backwards_along_pipes(solver):
    path = trigen.marginal_path(solve("theatre_night", solver), "theatre", "heat", 1)
    assert [(hop.building, hop.kwh) for hop in path.hops if hop.action == "send"] == [
        ("theatre", approx(-1)),
        ("archive", approx(-0.987)),
    ]


@pytest.mark.parametrize("step", [1, 10, 17])
def test_the_heat_pump_is_a_quarter_cheaper_than_the_boiler(solver, step):
    other = trigen.marginal_path(solve("theatre_day", solver), "theatre", "heat", step, versus="BOI@10").alternative
    assert other.source == "BOI at theatre, step 10"
    assert other.cost == approx((0.085 / 0.95 + 0.001) * 0.98 ** (10 - step))
    assert other.saving_share == approx(0.26, abs=0.005)

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.studies.cases import boiler_house, write
from trigen.studies.axes import grid, latin_hypercube, read_axis
from trigen.studies.ranking import rank
from trigen.studies.sections.common import unproved
from trigen.studies.sweep import sweep

PRICE, DEMAND, EFFICIENCY = "tariffs.gas.buy", "buildings.site.demand.heat", "superstructure.boiler.efficiency"


def test_a_grid_and_its_ranking(solved):
    found = sweep(boiler_house(), {PRICE: "0.04..0.08:2", DEMAND: np.array([50, 150])})
    assert list(found.points.objective) == approx([2.5, 7.5, 5, 15])
    # About the mean of 7.5, price moves it by 2.5 each way, demand by 3.75, and both together by 1.25.
    variance = 2.5**2 + 3.75**2 + 1.25**2
    assert found.ranking.drop(columns="figure").to_numpy().tolist() == [
        [DEMAND, approx(3.75**2 / variance), approx(7.5), "rises"],
        [PRICE, approx(2.5**2 / variance), approx(5), "rises"],
    ]


def test_samples_are_seeded_and_give_any_figure(solved):
    def sampled(seed):
        vary = {PRICE: "0.04..0.08", EFFICIENCY: [0.5, 1]}
        return sweep(boiler_house(), vary, samples=4, seed=seed, figures=["marginal_costs.1.site.heat.up"]).points

    points = sampled(1)
    assert list(points["marginal_costs.1.site.heat.up"]) == approx(list(points[PRICE] / points[EFFICIENCY]))
    assert points.equals(sampled(1))
    assert set(points[PRICE]).isdisjoint(sampled(2)[PRICE])


@pytest.mark.parametrize("seed", range(5))
def test_samples_cover_each_part_of_a_range_once(seed):
    ranged, listed = zip(*latin_hypercube([read_axis("a", "10..22"), read_axis("b", "x,y,z")], 12, seed), strict=True)
    assert sorted(int(float(value)) for value in ranged) == list(range(10, 22))
    assert sorted(listed) == sorted("xyz" * 4)


def test_the_shares_of_samples_approach_the_sobol_indices():
    axes = [read_axis(key, "-1..1") for key in "abcd"]
    points = pd.DataFrame(latin_hypercube(axes, 2000, 0), columns=list("abcd")).astype(float)
    points["y"] = -points.a + 3 * points.b**2 + points.c * points.d  # variances of 1/3, 4/5 and 1/9
    ranking = rank(points, list("abcd"), ["y"], "abcd").set_index("key")
    total = 1 / 3 + 4 / 5 + 1 / 9
    assert dict(ranking.share) == approx({"b": 0.8 / total, "a": 1 / 3 / total, "c": 0, "d": 0}, abs=0.02)
    assert list(ranking.direction[:2]) == ["mixed", "falls"]
    assert rank(points[:6], list("abcd"), ["y"], "abcd").empty


def test_missing_points_do_not_lend_one_keys_effect_to_another():
    points = pd.DataFrame(grid([read_axis(key, "0,1,2") for key in "ab"]), columns=["a", "b"]).astype(float)
    points["y"] = (10 * points.a).where(points.a + points.b < 3)
    assert dict(rank(points, ["a", "b"], ["y"], ()).set_index("key").swing) == approx({"a": 20, "b": 0})


def test_a_wide_gap_is_named_even_if_it_was_asked_for():
    points = pd.DataFrame({"status": "optimal", "gap": [0.0005, 0.012]})
    assert "only within 1.20 %" in unproved(points)[0]
    assert unproved(points[:1]) == []


def test_values_are_yaml():
    assert read_axis("k", "[1, 2],{a: 1, b: 2}, '3,4',55 EUR/MWh,null").values == (
        "[1, 2]",
        "{a: 1, b: 2}",
        "'3,4'",
        "55 EUR/MWh",
        "null",
    )
    assert read_axis("k", "../a.csv,../b.csv").values == ("../a.csv", "../b.csv")
    assert read_axis("k", "-1..1:3").values == ("-1", "0", "1")


def test_an_infeasible_point_is_an_answer_and_an_invalid_one_is_a_failure(cli, solved):
    write("scenario.yaml", boiler_house(expect={"objective": 1}))
    assert "Point 2, infeasible" in cli("sweep", "--vary", f"{DEMAND}=100,300").stdout
    printed = json.loads(cli("sweep", "--vary", f"{DEMAND}=100,300,-1,40", "--json", exit_code=1).stdout)
    assert [point["status"] for point in printed["points"]] == ["optimal", "infeasible", "invalid", "optimal"]
    assert len(solved) == 3  # the first two were not repeated
    assert list(pd.read_csv("results/scenario/sweep/sweep.csv").objective.dropna()) == approx([6.25, 2.5])
    assert '"x":[40.0,100.0]' in Path("results/scenario/sweep/report.html").read_text()


def test_a_rerun_tells_files_of_one_name_apart(cli, solved):
    for folder, heat_kw in (("north", 8), ("south", 80)):
        Path(folder).mkdir()
        Path(folder, "load.csv").write_text(f"heat\n{heat_kw}\n")
    write("scenario.yaml", boiler_house([{"file": f"{folder}/load.csv"} for folder in ("north", "south", "north")]))
    for _ in range(2):
        points = sweep("scenario.yaml", {f"{DEMAND}.2.file": ["north/load.csv", "south/load.csv"]}, out="out").points
        assert list(points.objective) == approx([6, 10.5])
    assert len(solved) == 2


def test_a_file_that_is_edited_during_a_study_is_not_taken_for_the_old_one(cli, solved):
    def total_costs(**options):
        Path("load.csv").write_text("heat\n8\n")
        return list(sweep("scenario.yaml", {PRICE: [0.1, 0.2]}, out="out", workers=1, **options).points.total_cost)

    def edit_once_it_is_hashed(progress):
        if progress.outcome and progress.outcome.was_reused:
            Path("load.csv").write_text("heat\n80\n")

    write("scenario.yaml", boiler_house({"file": "load.csv"}))
    Path("load.csv").write_text("heat\n8\n")
    sweep("scenario.yaml", {PRICE: [0.2, 0.3]}, out="out")
    assert total_costs(on_progress=edit_once_it_is_hashed) == approx([10, 2])
    assert total_costs() == approx([1, 2])


def test_a_key_within_a_varied_mapping_still_counts(solved):
    points = sweep(
        boiler_house(), {PRICE: [0.04, 0.08], "tariffs.gas": [{"buy": 1, "co2": co2} for co2 in (1, 2)]}
    ).points
    assert list(points.total_cost) == approx([5, 5, 10, 10])
    assert list(points.total_co2_kg) == approx([125, 250, 125, 250])


def test_money_is_never_ranked_against_kilograms(solved):
    found = sweep(boiler_house(), {"objective": ["cost", "co2"]}, settings={"tariffs.gas.co2": 0.2})
    assert list(found.points.objective) == approx([6.25, 25])
    assert found.figures == ("total_cost",)
    assert found.ranking.empty


def test_values_that_look_like_markup_stay_text(cli, solved):
    write("scenario.yaml", boiler_house())
    shown = cli("sweep", "--vary", 'name==A1,"[red]<i>x"', "--vary", "objective=cost,co2", "--out", "out").stdout
    assert "[red]<i>x" in shown
    assert list(pd.read_csv("out/sweep.csv")["name"].unique()) == ["'=A1", "[red]<i>x"]
    assert "<i>x" not in Path("out/report.html").read_text() + Path("out/report.md").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Nothing is varied."),
        (["--vary", "tariffs.gas.by=1,2"], "--vary: tariffs.gas.by: Unknown key 'by'. Did you mean 'buy'?"),
        (["--vary", f"{PRICE}=1,2", "--seed", "3"], "A grid takes no seed."),
        (["--vary", f"{PRICE}=0.05"], "two values or more"),
        (["--vary", f"{PRICE}=0,05,0,06"], "given twice"),
        (["--vary", f"{PRICE}=3%..8%"], "is not a range"),
        (["--vary", f"{PRICE}=[1,2"], "is not a list"),
        (["--vary", f"{PRICE}=1,2", "--vary", f"{PRICE}=3,4"], "varied twice"),
        (["--vary", f"{PRICE}=0..1:200", "--vary", f"{DEMAND}=0..1:200"], "40,000 points"),
        (["--vary", f"{PRICE}=1,2", "--samples", "0"], "Give 2 or more"),
        (["--vary", f"{PRICE}=1,2", "--set", f"{DEMAND}=[1, 2, 3]"], "values"),
    ],
)
def test_bad_arguments(cli, solved, arguments, message):
    write("scenario.yaml", boiler_house())
    assert message in cli("sweep", *arguments, exit_code=2).stderr
    assert not Path("results").exists()

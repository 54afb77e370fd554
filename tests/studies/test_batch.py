import json
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from pytest import approx

from tests.plants import EXAMPLES
from tests.studies.cases import boiler_house, write
from trigen.studies import work
from trigen.studies.batch import batch

pytestmark = pytest.mark.usefixtures("solved")
DEAR = {"tariffs": {"gas": {"buy": 0.08}}}


def test_the_papers_examples_meet_their_published_figures():
    found = batch([EXAMPLES / "lozano2009.yaml", EXAMPLES / "pina2018.yaml", *EXAMPLES.glob("desouza_[ht]*.yaml")])
    assert found.passed, list(found.members.problem)
    assert found.checks.member.nunique() == 6


def test_no_failure_stops_the_others(cli, monkeypatch):
    def faulty(scenario, build=work.build_plant):
        return 1 / 0 if scenario.name == "e_crash" else build(scenario)

    monkeypatch.setattr(work, "build_plant", faulty)
    write("cases/a_good.yaml", boiler_house(expect={"objective": 6.25}, variants={"dear": DEAR}))
    write("cases/b_short.yaml", boiler_house(demand=300))
    Path("cases/c_broken.yml").write_text("buildings: [")
    write("cases/d_slip.yaml", boiler_house(expect={"design.site.boilr.capacity": 200}))
    write("cases/e_crash.yaml", boiler_house())
    write("cases/f_last.yaml", {"extends": "a_good.yaml", "variants": None})
    printed = json.loads(cli("batch", "cases", "--json", exit_code=1).stdout)
    assert [(row["member"], row["status"], row["passed"]) for row in printed["members"]] == [
        ("a_good", "optimal", True),
        ("a_good@dear", "optimal", False),
        ("b_short", "infeasible", False),
        ("c_broken", "invalid", False),
        ("d_slip", "optimal", False),
        ("e_crash", "crashed", False),
        ("f_last", "optimal", True),
    ]
    assert list(pd.read_csv("results/batch/batch.csv").total_cost.dropna()) == approx([6.25, 10, 6.25, 6.25])
    junit = ElementTree.parse("results/batch/junit.xml").getroot()
    assert [junit.get(count) for count in ("tests", "failures", "errors")] == ["11", "2", "3"]
    assert "objective is 10, not within 0.00625 of 6.25" in junit.find(".//failure").get("message")


def test_a_members_folder_is_a_run_that_analyses_reuse(cli):
    write("cases/plant.yaml", boiler_house(variants={"dear": DEAR}))
    cli("batch", "cases", "--set", "buildings.site.demand.heat=40")
    costs = cli("costs", "--out", "results/batch/plant@dear", "--json")
    assert "Using the run in" in costs.stderr
    assert json.loads(costs.stdout)["accounts"]["total"] == approx(4)


def tear_journal():
    with Path("out/.trigen-finished.jsonl").open("a") as journal:
        journal.write('\n["abc", {"stat')


def test_a_rerun_skips_what_is_finished_and_unchanged(cli, solved):
    Path("load.csv").write_text("heat\n80\n")
    write("base.yaml", boiler_house(expect={"objective": {"max": 1}}))
    files = [write("child.yaml", {"extends": "base.yaml"}), write("metered.yaml", boiler_house({"file": "load.csv"}))]
    before = batch(files, out="out").members
    for change, options, solved_again in [
        (tear_journal, {}, []),
        (lambda: Path("load.csv").write_text("heat\n50\n"), {}, ["metered"]),
        (lambda: write("base.yaml", boiler_house(**DEAR)), {}, ["child"]),
        (lambda: Path("out/child/dispatch.csv").unlink(), {}, ["child"]),
        (lambda: None, {"fresh": True}, ["child", "metered"]),
        (lambda: None, {"gap": 0.01}, ["child", "metered"]),
    ]:
        solved.clear()
        change()
        after = batch(files, out="out", **options).members
        assert sorted(scenario.name for scenario in solved) == list(after.member[~after.reused]) == solved_again
        assert after[after.reused].drop(columns="reused").equals(before[after.reused].drop(columns="reused"))
        before = after
    assert list(after.total_cost) == approx([10, 3.125])


def test_names_stay_text_and_folders_stay_apart_and_inside(cli):
    names = ["<b>&", "[red]x[/red]", "../../up", "a|b", "a*b", "bell\a"]
    write("=1+1.yaml", boiler_house(variants={name: {"expect": {"objective": 1}} for name in names}))
    for folder in ("north", "south"):
        write(f"{folder}/plant.yaml", boiler_house())
    shown = cli("batch", "=1+1.yaml", "north", "south", "--out", "out", exit_code=1)
    assert "=1+1@[red]x[/red]" in shown.stdout
    assert "\a" not in shown.output
    members = pd.read_csv("out/batch.csv")
    assert [members.member[0], *members.member[-2:]] == ["'=1+1", "north/plant.yaml", "south/plant.yaml"]
    assert len(list(Path("out").glob("*/summary.json"))) == len(list(Path().rglob("summary.json"))) == 9
    assert ElementTree.parse("out/junit.xml").getroot()[1].get("name") == "=1+1@<b>&"
    assert "@a\\|b" in Path("out/report.md").read_text()
    assert "@<b>" not in Path("out/report.md").read_text() + Path("out/report.html").read_text()


def test_yearly_totals_are_appraised_and_checked():
    found = batch(EXAMPLES / "yearly_totals.yaml", settings={"expect.npv": {"value": 75_900, "tolerance": 500}})
    assert dict(zip(found.members.member, found.members.passed, strict=True)) == {
        "yearly_totals": False,
        "yearly_totals@as_published": True,
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["plnt.yaml"], "Did you mean 'plant.yaml'?"),
        (["plant.yaml", "--figure", "nvp"], "Did you mean 'npv'?"),
        (["plant.yaml", "--figure", "design.site.boilr.capacity"], "Did you mean 'design.site.boiler.capacity'?"),
        (["plant.yaml", "--workers", "0"], "Give 1 or more."),
        (["plant.yaml", "--gap", "wide"], "not a number"),
        (["plant.yaml", "--scheduler", ""], "The address is empty."),
        (["plant.yaml", "--out", "results/plant"], "This folder holds a run"),
    ],
)
def test_bad_arguments(cli, arguments, message):
    write("plant.yaml", boiler_house())
    if "--out" in arguments:
        cli("optimize", "plant.yaml")
    assert message in cli("batch", *arguments, exit_code=2).stderr

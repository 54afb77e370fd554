"""Speed and memory, as ratios within one run. `make bench` calls this; docs/performance.md explains it."""

import argparse
import json
import math
import subprocess
import tempfile
from pathlib import Path

from measure import EXAMPLES, HERE, PYTHON, TRIGEN, compare, heading, measure, row
from moved import write_moved

LIBRARIES = "import click, highspy, numpy, pandas, pulp, pydantic, rich.console, scipy.sparse, yaml"
DAY = [EXAMPLES / "pina2018.yaml", "--set", "expect=null"]


def solving(options, scratch):
    """trigen beside plain HiGHS on its own exported model, and beside the peers on the same plant."""
    for number, scenario in enumerate(options.scenarios):
        (folder := scratch / f"case{number}").mkdir()
        solved = write_moved(scenario, folder / "moved.yaml", options.move) if options.move else scenario
        gap = ["--gap", options.gap] if options.gap else []
        ours = measure([*TRIGEN, "optimize", solved, "--out", folder / "run", "--json", *gap], options.repeats)
        summary = json.loads(ours.output)
        model = json.loads(measure([*PYTHON, HERE / "export.py", solved, folder]).output)
        objective, bound = ((summary[name] - model["at_zero"]) / model["sign"] for name in ("objective", "bound"))
        heading(f"{scenario.stem}, {model['columns']:,} columns")
        row("trigen", ours, ours, _outcome(objective, bound))

        limits = [summary["options"]["gap"], max(options.patience * ours.seconds, 60)]
        plain = measure([*PYTHON, HERE / "plain_highs.py", folder / "model.mps", *limits], options.repeats)
        found = json.loads(plain.output)
        remark = _outcome(found["objective"], found["bound"]) + ("" if found["is_done"] else ", stopped")
        row("plain HiGHS", plain, ours, remark)
        _check_agreement("plain HiGHS", (objective, bound), (found["objective"], found["bound"]))

        for peer in options.peers if (folder / "plant.json").exists() and options.peer_python else ():
            theirs = measure([options.peer_python, HERE / "peers.py", peer, folder / "plant.json"], options.repeats)
            cost = float(theirs.output.split()[-1])
            row(peer, theirs, ours, _outcome(cost, cost))
            _check_agreement(peer, (objective, bound), (cost, cost))


def _outcome(objective, bound):
    if math.isinf(objective):
        return "no solution"
    return f"{objective:,.2f}, gap {100 * max(objective - bound, 0) / abs(objective):.2f} %"


def _check_agreement(rival, ours, theirs):
    """Neither may find a solution below the other's bound."""
    objectives, bounds = zip(ours, theirs, strict=True)
    if max(bounds) > min(objectives) + 1e-6 * abs(ours[0]):
        raise SystemExit(f"They disagree. As objective and bound, trigen has {ours} and {rival} {theirs}.")


def analyses(options, scratch):
    """Each analysis of a stored year, beside the solve that made it."""
    scenario = next((path for path in options.scenarios if path.stem == "year_dispatch"), options.scenarios[0])
    methods = (f"costs --method {method}" for method in ("discount", "market", "internal", "energy", "exergy"))
    commands = ("marginal-path", "marginal-path --carrier heat --step 12", *methods, "exergy", "npv", "report")
    _beside_the_solve(scenario, commands, options, scratch)
    _beside_the_solve(HERE / "ring_year.yaml", ["exergy"], options, scratch)


def _beside_the_solve(scenario, commands, options, scratch):
    on_the_run = [scenario, "--out", scratch / scenario.stem]
    lines = {command: [*TRIGEN, *command.split(), *on_the_run] for command in ("optimize", *commands)}
    compare(f"Analyses of {scenario.stem}", lines, options.repeats)


def start_up(options, scratch):
    commands = {
        "import of the libraries": [*PYTHON, "-c", LIBRARIES],
        "trigen --help": [*TRIGEN, "--help"],
        "optimize pina2018": [*TRIGEN, "optimize", *DAY, "--out", scratch / "day"],
    }
    compare("Start-up", commands, 3 * options.repeats)


def studies(options, scratch):
    sweep = [*TRIGEN, "sweep", "--out", scratch / "sweep", "--fresh"]
    grid = ["--vary", "tariffs.gas.buy=0.02..0.04:10", "--vary", "tariffs.electricity.buy=0.09..0.15:10"]
    commands = {
        "optimize pina2018": [*TRIGEN, "optimize", *DAY, "--out", scratch / "day"],
        "sweep it over 100 points": [*sweep, *DAY, *grid],
    }
    compare("A sweep of small runs", commands, options.repeats)
    designs = [*sweep, EXAMPLES / "desouza_community.yaml", "--vary", "tariffs.gas.buy=0.08..0.09:8"]
    commands = {"two workers": [*designs, "--workers", 2], "one worker": [*designs, "--workers", 1]}
    compare("Eight community designs, a thread each", commands, options.repeats, TRIGEN_THREADS="1")


def growth(options, scratch):
    subprocess.run([*PYTHON, HERE / "growth.py"], check=True)


PARTS = {part.__name__: part for part in (solving, analyses, start_up, studies, growth)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, default=[HERE / "cases"], help="scenarios, or folders of them")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--peer-python", help="a Python that has pypsa, oemof.solph and highspy")
    parser.add_argument("--peers", nargs="+", choices=["pypsa", "oemof"], default=["pypsa"])
    parser.add_argument("--gap", help="instead of each scenario's own")
    parser.add_argument("--move", type=int, metavar="SEED", help="move each price and investment by 20 %%")
    parser.add_argument("--patience", type=float, default=10, help="stop plain HiGHS at so many times trigen's time")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    options.scenarios = [file for path in options.paths for file in sorted(path.glob("*.yaml")) or [path]]
    subprocess.run([*PYTHON, "-m", "compileall", "-q", HERE.parents[1] / "trigen"], check=True)
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.only:
            PARTS[name](options, Path(scratch))


if __name__ == "__main__":
    main()

"""Speed and memory, as ratios within one run. `make bench` calls this; docs/performance.md explains it."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import trigen
from trigen.plant.build import build_plant
from trigen.program.build import build_program

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[1] / "scenarios"


def run_process(command, repeats):
    """The median wall time in s, the peak memory in MB, and the output of a whole process."""
    seconds = []
    for _ in range(repeats):
        with tempfile.TemporaryFile() as output:
            began = time.perf_counter()
            process = subprocess.Popen([str(word) for word in command], stdout=output, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
            seconds.append(time.perf_counter() - began)
            if status:
                raise SystemExit(f"failed: {command}")
            output.seek(0)
            printed = output.read().decode()
    return statistics.median(seconds), usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), printed


def timed(call, repeats):
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        call()
        seconds.append(time.perf_counter() - began)
    return statistics.median(seconds)


def whole_commands(scenario, folder, repeats, peers):
    node = next(iter(build_plant(trigen.load(scenario)).plant.demands))
    point = ["--building", node.building, "--carrier", "heat", "--step", 4000]
    commands = [["optimize"], ["marginal-path"], ["marginal-path", *point]]
    commands += [["costs", "--method", method] for method in ("discount", "market", "internal", "energy", "exergy")]
    trigen_command = [sys.executable, "-m", "trigen"]
    rows = [
        (" ".join(map(str, words)), *run_process([*trigen_command, *words, scenario, "--out", folder], repeats)[:2])
        for words in [*commands, ["npv"]]
    ]
    if peers:
        objective = json.loads((folder / "summary.json").read_text())["objective"]
        describe_for_peers(scenario, folder / "plant.json")
        for peer in ("pypsa", "oemof"):
            seconds, megabytes, printed = run_process([peers, HERE / "peers.py", peer, folder / "plant.json"], repeats)
            if not np.isclose(float(printed.split()[-1]), objective, rtol=1e-7):
                raise SystemExit(f"{peer} finds {printed.split()[-1]}, and trigen {objective}")
            rows.append((f"{peer}, the same plant", seconds, megabytes))
    print(f"\n{scenario.name}: whole processes, median of {repeats}\n{'':64}      s  ratio     MB")
    for label, seconds, megabytes in rows:
        print(f"{label:64}{seconds:7.2f}{seconds / rows[0][1]:7.2f}{megabytes:7.0f}")


def describe_for_peers(scenario, path):
    """A plant of one building, fixed sizes and plain tariffs, as plain lists."""
    plant = build_plant(trigen.load(scenario)).plant
    converters = [
        {
            "name": converter.name,
            "most": converter.size.upper * converter.availability,
            "inputs": converter.modes[0].full_load.inputs,
            "outputs": converter.modes[0].full_load.outputs,
            "price": converter.modes[0].output_prices.get(converter.modes[0].name, np.zeros(plant.horizon.steps)),
            "may_dump": converter.may_dump,
        }
        for converter in plant.converters
    ]
    stores = [(store.name, store.carrier, store.size.upper, 1 - store.kept_per_step) for store in plant.stores]
    meters = [(meter.carrier, meter.buy, meter.sell) for meter in plant.meters]
    demands = {node.carrier: demand for node, demand in plant.demands.items()}
    described = {"converters": converters, "stores": stores, "meters": meters, "demands": demands}
    path.write_text(json.dumps(described, default=np.ndarray.tolist))


def building(scenarios, repeats):
    print(f"\n{'Building the Program':40}      s  columns")
    for scenario in scenarios:
        plant = build_plant(trigen.load(scenario)).plant
        seconds = timed(lambda plant=plant: build_program(plant), repeats)
        print(f"{scenario.name:40}{seconds:7.3f}{build_program(plant).columns.size:9,}")


def repeated_day(days, **store_keys):
    """The plant of the pina2018 example, for so many days."""
    day = trigen.optimize(EXAMPLES / "pina2018.yaml").dispatch
    demand = {name: np.tile(day[f"centre.demand.{name}_kw"], days) for name in ("electricity", "heat", "cooling")}
    scenario = {"extends": EXAMPLES / "pina2018.yaml", "buildings": {"centre": {"demand": demand}}}
    return trigen.load(scenario | {"superstructure": {"TS": store_keys}})


def growth(repeats):
    print(f"\n{'Steps, with a store that never empties':40}costs s  ratio    marginal s  ratio")
    first = None
    for days in (365, 730, 1460):
        result = trigen.optimize(repeated_day(days, min_level=0.1))
        seconds = [
            timed(lambda r=result, a=analysis: a(r), repeats) for analysis in (trigen.costs, trigen.marginal_costs)
        ]
        first = first or seconds
        print(f"{days * 24:<33,}", *(f"{now:13.2f}{now / then:7.2f}" for now, then in zip(seconds, first, strict=True)))


def solvers(repeats):
    print(f"\n{'Columns':40}  CBC s  HiGHS s  ratio")
    for days in (1, 10, 30, 100):
        scenario = repeated_day(days)
        cbc, highs = (
            timed(lambda s=scenario, n=name: trigen.optimize(s, solver=n), repeats) for name in ("cbc", "highs")
        )
        print(f"{build_program(build_plant(scenario).plant).columns.size:<40,}{cbc:7.3f}{highs:9.3f}{cbc / highs:7.1f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "scenarios", nargs="*", type=Path, default=[EXAMPLES / "full_year.yaml"], help="the first must cover a year"
    )
    parser.add_argument("--peers", metavar="PYTHON", help="a Python that has pypsa, oemof.solph and highspy")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        whole_commands(options.scenarios[0], Path(folder), options.repeats, options.peers)
    building(options.scenarios, options.repeats)
    growth(options.repeats)
    solvers(options.repeats)


if __name__ == "__main__":
    main()

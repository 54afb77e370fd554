"""How time and memory outside the solver grow with ten times the steps, and ten times the buildings."""

import itertools
import timeit
import tracemalloc
from dataclasses import replace

import numpy as np

import trigen
from trigen.analysis.result import Result
from trigen.plant.build import build_plant
from trigen.program.build import build_program
from trigen.report.files import to_csv
from trigen.report.sections.optimize import optimize_section

EQUIPMENT = {
    "engine": {"type": "chp", "electric_efficiency": 0.35, "thermal_efficiency": 0.45, "capacity": 60},
    "boiler": {"type": "boiler", "efficiency": 0.9, "capacity": 300, "investment": 80},
    "chiller": {"type": "chiller", "cop": 4, "capacity": 300},
    "absorber": {"type": "absorption_chiller", "cop": 0.7, "capacity": 50},
    "tank": {"type": "storage", "carrier": "heat", "loss_per_hour": 0.01, "capacity": 200},
}


def street(steps, buildings):
    """Buildings in a row, joined by a heat pipe."""
    rng, names = np.random.default_rng(0), [f"b{number}" for number in range(buildings)]
    daily = 1 + np.sin(np.arange(steps) * 2 * np.pi / 24) / 2
    demands = {
        name: {
            "demand": {carrier: daily * rng.uniform(20, 100, steps) for carrier in ("electricity", "heat", "cooling")}
        }
        for name in names
    }
    pipes = [{"from": one, "to": other, "loss": 0.05, "capacity": 50} for one, other in itertools.pairwise(names)]
    return {
        "tariffs": {"electricity": {"buy": 0.12 * daily, "sell": 0.04}, "gas": {"buy": 0.045}},
        "buildings": demands,
        "superstructure": EQUIPMENT,
        "networks": {"heat": {"pipes": pipes}} if pipes else {},
    }


def stages(scenario):
    solved = trigen.optimize(scenario)

    def fresh():
        return Result(solved.scenario, solved.built, replace(solved.solution))

    def report():
        result = fresh()
        return optimize_section(result, None), to_csv(result.dispatch)

    return {
        "read and build": lambda: build_program(build_plant(trigen.load(scenario)).plant),
        "tables and files": report,
        "marginal costs, with their LPs": lambda: trigen.marginal_costs(fresh()),
        "unit costs": lambda: trigen.costs(fresh()),
        "exergy": lambda: trigen.exergy(fresh()),
        "npv": lambda: trigen.npv(fresh()),
    }


def seconds_and_bytes(call):
    seconds = min(timeit.repeat(call, number=1, repeat=3))
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([seconds, peak])


def compare(title, small, large):
    print(f"\n{title:44}      s    time  memory")
    for (name, before), after in zip(stages(small).items(), stages(large).values(), strict=True):
        grown = seconds_and_bytes(after)
        print(
            f"  {name:42}{grown[0]:7.2f}", *(f"{ratio:7.1f}" for ratio in grown / seconds_and_bytes(before)), flush=True
        )


if __name__ == "__main__":
    compare("From 1,752 to 17,520 steps", street(1752, 1), street(17520, 1))
    compare("From 6 to 60 buildings, over 96 steps", street(96, 6), street(96, 60))

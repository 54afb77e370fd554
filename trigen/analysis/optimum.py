"""A built scenario to its Result. Every command and function that optimises goes through here."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from trigen.analysis.networks import operations, solve_with_networks, unsettled_warnings
from trigen.analysis.result import Result
from trigen.plant.build import BuiltPlant
from trigen.program.model import Program
from trigen.program.problem import Problem
from trigen.scenario.load import Scenario
from trigen.scenario.schema import SolverSpec
from trigen.solve.backend import Watch
from trigen.solve.pipeline import Interrupted, solve_plant
from trigen.solve.solution import Solution


class InterruptedWithResult(KeyboardInterrupt):
    """Ctrl-C, with the best result that had been found by then."""

    def __init__(self, result: Result) -> None:
        self.result = result


def find_optimum(
    scenario: Scenario,
    built: BuiltPlant,
    options: SolverSpec,
    watch: Watch | None = None,
    on_problem: Callable[[Program, Problem], None] | None = None,
) -> Result:
    try:
        solve = partial(solve_plant, watch=watch, on_problem=on_problem)
        return result_of(scenario, built, solve_with_networks(built.plant, options, solve))
    except Interrupted as stop:
        raise InterruptedWithResult(result_of(scenario, built, stop.solution)) from None


def result_of(scenario: Scenario, built: BuiltPlant, solution: Solution) -> Result:
    """The solution's plant has the losses and pumping that its physical networks settled on."""
    if not built.plant.networks:
        return Result(scenario, built, solution)
    unsettled = unsettled_warnings(built.plant.horizon, operations(solution))
    plant = replace(solution.plant, warnings=(*built.plant.warnings, *unsettled))
    unreduced = plant if built.unreduced is built.plant else built.unreduced
    return Result(scenario, replace(built, plant=plant, unreduced=unreduced), solution)

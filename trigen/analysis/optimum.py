"""A built scenario to its Result. Every command and function that optimises goes through here."""

from collections.abc import Callable

from trigen.analysis.result import Result
from trigen.plant.build import BuiltPlant
from trigen.program.model import Program
from trigen.program.problem import Problem
from trigen.scenario.load import Scenario
from trigen.scenario.schema import SolverSpec
from trigen.solve.backend import Watch
from trigen.solve.pipeline import Interrupted, solve_plant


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
        return Result(scenario, built, solve_plant(built.plant, options, watch, on_problem=on_problem))
    except Interrupted as stop:
        raise InterruptedWithResult(Result(scenario, built, stop.solution)) from None

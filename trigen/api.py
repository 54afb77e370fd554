"""The functions that `import trigen` offers."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from trigen.analysis.result import Result
from trigen.analysis.year_check import YearCheck, check_year
from trigen.errors import InputError, Place
from trigen.plant.build import build_plant
from trigen.scenario.load import Scenario, load_scenario
from trigen.scenario.messages import to_faults
from trigen.scenario.schema import SolverSpec
from trigen.scenario.tree import from_python
from trigen.solve.pipeline import Interrupted, solve_plant

ScenarioSource = str | Path | Mapping[str, Any]


def load(
    source: ScenarioSource, *, variant: str | None = None, settings: Mapping[str, Any] | None = None
) -> Scenario:
    """Read and validate a scenario file, or a dict of the same keys.

    `settings` maps dotted keys to values, as `--set` does: `{"tariffs.gas.buy": 0.06}`.
    """
    return load_scenario(source, variant=variant, settings=settings or ())


def optimize(
    scenario: Scenario | ScenarioSource,
    *,
    solver: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
) -> Result:
    """Find the best design and operation. Options that are None come from the scenario's `solver`.

    On Ctrl-C the KeyboardInterrupt has the best result so far as its `result`, if there is one.
    """
    scenario = scenario if isinstance(scenario, Scenario) else load(scenario)
    options, built = solver_options(scenario, solver, gap, time_limit), build_plant(scenario)
    try:
        return Result(scenario, built, solve_plant(built.plant, options))
    except Interrupted as stop:
        stop.result = Result(scenario, built, stop.solution)  # type: ignore[attr-defined]
        raise


def verify_year(
    result: Result, *, solver: str | None = None, gap: float | None = None, time_limit: float | None = None
) -> YearCheck:
    """Run a design that was made on typical days over every real day."""
    return check_year(result, solver_options(result.scenario, solver, gap, time_limit))


def solver_options(
    scenario: Scenario, name: str | None, gap: float | str | None, time_limit: float | None
) -> SolverSpec:
    """The scenario's solver options, with those that are given in their place."""
    given = {"name": name, "gap": gap, "time_limit": time_limit}
    keys = scenario.spec.solver.model_dump() | {
        option: value for option, value in given.items() if value is not None
    }
    written = from_python(keys, Place(key="solver"), Path())
    try:
        return SolverSpec.model_validate(written)
    except ValidationError as error:
        raise InputError(*to_faults(error, written)) from None

"""The functions that `import trigen` offers."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from trigen.analysis.allocation import CostComparison, Costs, compare_costs, costs
from trigen.analysis.exergy import Exergy, exergy, fuel_product
from trigen.analysis.finance import Appraisal, npv
from trigen.analysis.marginal.costs import MarginalCosts, marginal_costs
from trigen.analysis.marginal.path import MarginalPath, marginal_path
from trigen.analysis.optimum import find_optimum
from trigen.analysis.result import Result
from trigen.analysis.year_check import YearCheck, check_year
from trigen.plant.build import build_plant
from trigen.report.full import Report, full_report
from trigen.scenario.load import Scenario, load_scenario, solver_options
from trigen.studies.batch import Batch, batch
from trigen.studies.pareto import Front, pareto
from trigen.studies.sweep import Sweep, sweep

__all__ = [
    "Appraisal",
    "Batch",
    "CostComparison",
    "Costs",
    "Exergy",
    "Front",
    "MarginalCosts",
    "MarginalPath",
    "Report",
    "Result",
    "Scenario",
    "Sweep",
    "YearCheck",
    "batch",
    "compare_costs",
    "costs",
    "exergy",
    "fuel_product",
    "full_report",
    "load",
    "marginal_costs",
    "marginal_path",
    "npv",
    "optimize",
    "pareto",
    "sweep",
    "verify_year",
]

ScenarioSource = str | Path | Mapping[str, Any]


def load(source: ScenarioSource, *, variant: str | None = None, settings: Mapping[str, Any] | None = None) -> Scenario:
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
    scenario.spec.refuse_totals()
    options = solver_options(scenario, solver, gap, time_limit)
    return find_optimum(scenario, build_plant(scenario), options)


def verify_year(
    result: Result, *, solver: str | None = None, gap: float | None = None, time_limit: float | None = None
) -> YearCheck:
    """Run a design that was made on typical days over every real day."""
    return check_year(result, solver_options(result.scenario, solver, gap, time_limit))

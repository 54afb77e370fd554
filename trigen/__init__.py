"""Design, operate and cost trigeneration plants and district energy systems.

Only the names exported here are public. They are imported on first use, so that `trigen --help` is instant.
"""

# ruff: noqa: F405

from importlib import import_module
from typing import TYPE_CHECKING, Any

from trigen.errors import InfeasibleError, InputError, SolverError, TrigenError, UnboundedError

if TYPE_CHECKING:
    from trigen.api import *  # noqa: F403

__version__ = "0.1.0"
__all__ = [
    "Appraisal",
    "Batch",
    "CostComparison",
    "Costs",
    "Exergy",
    "Front",
    "InfeasibleError",
    "InputError",
    "MarginalCosts",
    "MarginalPath",
    "Report",
    "Result",
    "Scenario",
    "SolverError",
    "Sweep",
    "TrigenError",
    "UnboundedError",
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


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(import_module("trigen.api"), name)
    raise AttributeError(f"module 'trigen' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__

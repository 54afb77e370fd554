"""Design, operate and cost trigeneration plants and district energy systems.

Only the names exported here are public. They are imported on first use, so that `trigen --help` is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from trigen.errors import InfeasibleError, InputError, SolverError, TrigenError, UnboundedError

if TYPE_CHECKING:
    from trigen.api import (
        Appraisal,
        CostComparison,
        Costs,
        MarginalCosts,
        MarginalPath,
        Result,
        Scenario,
        YearCheck,
        compare_costs,
        costs,
        load,
        marginal_costs,
        marginal_path,
        npv,
        optimize,
        verify_year,
    )

__version__ = "0.1.0"
__all__ = [
    "Appraisal",
    "CostComparison",
    "Costs",
    "InfeasibleError",
    "InputError",
    "MarginalCosts",
    "MarginalPath",
    "Result",
    "Scenario",
    "SolverError",
    "TrigenError",
    "UnboundedError",
    "YearCheck",
    "compare_costs",
    "costs",
    "load",
    "marginal_costs",
    "marginal_path",
    "npv",
    "optimize",
    "verify_year",
]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(import_module("trigen.api"), name)
    raise AttributeError(f"module 'trigen' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__

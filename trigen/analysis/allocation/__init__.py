"""Cost allocation: what each product and internal flow costs, and what each building owes.

streams and outlays -> network -> tracing -> methods and parcels -> engine -> products, bills and tables
"""

from trigen.analysis.allocation.basis import METHODS
from trigen.analysis.allocation.results import CostComparison, Costs
from trigen.analysis.allocation.study import compare_costs, costs

__all__ = ["METHODS", "CostComparison", "Costs", "compare_costs", "costs"]

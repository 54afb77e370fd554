"""From an optimised scenario to its costs."""

import numpy as np

from trigen.analysis.allocation.basis import METHODS, Basis, check_choice
from trigen.analysis.allocation.engine import allocate
from trigen.analysis.allocation.methods import exergy_factors, split_joint_cost
from trigen.analysis.allocation.network import Network
from trigen.analysis.allocation.outlays import find_outlays
from trigen.analysis.allocation.parcels import trace_stores
from trigen.analysis.allocation.products import find_products, with_equal_discount
from trigen.analysis.allocation.results import CostComparison, Costs
from trigen.analysis.allocation.streams import find_streams
from trigen.analysis.allocation.tracing import Tracing
from trigen.analysis.result import Result
from trigen.errors import InputError

_TOLERANCE = 1e-9


def costs(
    result: Result,
    method: str = "discount",
    *,
    capital: bool = False,
    quantity: str = "cost",
    per: str = "energy",
) -> Costs:
    """The unit cost of every product and internal flow in each step, and a bill for each building.

    `method` splits joint cost: `discount`, `market`, `internal`, `energy` or `exergy`. `capital` adds the
    annuities, `quantity="co2"` allocates emissions, and `per="exergy"` gives unit costs per kWh of exergy.
    """
    check_choice("method", method, METHODS)
    return _Study(result, Basis(capital, quantity, per)).by(method)


def compare_costs(
    result: Result, *, capital: bool = False, quantity: str = "cost", per: str = "energy"
) -> CostComparison:
    """`costs` by every method that the scenario has the prices and temperatures for."""
    study, methods, refused = _Study(result, Basis(capital, quantity, per)), {}, {}
    for method in METHODS:
        try:
            methods[method] = study.by(method)
        except InputError as error:
            refused[method] = " ".join(f"{fault.problem} {fault.cure}" for fault in error.faults)
    return CostComparison(methods, refused)


class _Study:
    """The work that all methods share."""

    def __init__(self, result: Result, basis: Basis) -> None:
        self.result, self.basis = result, basis
        streams = find_streams(result.solution)
        carriers = [*(stream.carrier for stream in streams), *(node.carrier for node in result.plant.demands)]
        self.factors = exergy_factors(result, carriers) if basis.per == "exergy" else None
        outlays = find_outlays(result, streams, capital=basis.capital, co2=basis.is_co2)
        self.tracing = Tracing(Network(result.plant.horizon, streams, outlays))
        self.parcels = list(trace_stores(result.solution))

    def by(self, method: str) -> Costs:
        split = split_joint_cost(self.result, self.tracing, method)
        allocation = allocate(self.tracing, split, self.parcels)
        products = find_products(self.result.plant, allocation)
        if method == "market":
            products = with_equal_discount(self.result, products)
        found = Costs(self.result, method, self.basis, allocation, products, self.factors)
        self._check_conservation(found)
        return found

    def _check_conservation(self, found: Costs) -> None:
        *allocated, total = found.accounts.amount
        network = self.tracing.network
        # Sales can cancel purchases, so rounding is judged against the turnover.
        turnover = float(network.weight @ np.abs(network.outlays).sum(axis=1))
        if not abs(sum(allocated) - total) <= _TOLERANCE * turnover:
            raise ArithmeticError(
                f"the {found.method} method allocated {sum(allocated):.12g} of a total of {total:.12g}"
            )

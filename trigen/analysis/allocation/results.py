"""The results of an allocation, as users of the Python interface see them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from trigen.analysis.allocation import tables
from trigen.analysis.allocation.basis import Basis
from trigen.analysis.allocation.bills import bill_table, statement_table
from trigen.analysis.allocation.engine import Allocation
from trigen.analysis.allocation.notes import explain
from trigen.analysis.allocation.products import Products, reference_values
from trigen.analysis.allocation.routes import ratio, sum_by
from trigen.analysis.result import Result


class Costs:
    """Unit costs and bills by one method.

    Tables with a `step` are for one occurrence of it, and the others for the weighted horizon. Columns named
    after cost hold kg of CO2 if that is the quantity: see `unit`.
    """

    def __init__(
        self,
        result: Result,
        method: str,
        basis: Basis,
        allocation: Allocation,
        products: Products,
        factors: tables.ExergyFactors,
    ) -> None:
        self.method, self.capital, self.quantity, self.per = method, basis.capital, basis.quantity, basis.per
        self.basis, self.unit = str(basis), basis.unit(result)
        self._result, self._basis, self._horizon = result, basis, result.plant.horizon
        self._allocation, self._products, self._factors = allocation, products, factors

    def __repr__(self) -> str:
        return f"<Costs: {self.basis} by the {self.method} method>"

    @cached_property
    def accounts(self) -> pd.DataFrame:
        """`products`, `trading` and `standby`, each summed on its own, and the run's `total`."""
        amounts = {
            "products": (self._products.cost @ self._horizon.weights).sum(),
            "trading": self._allocation.trading.sum(),
            "standby": self._allocation.standby.sum(),
            "total": self._basis.total(self._result),
        }
        return pd.DataFrame({"account": list(amounts), "amount": np.array(list(amounts.values()), float)})

    @cached_property
    def unit_costs(self) -> pd.DataFrame:
        """Each final product in each step. The `part.` columns split the unit cost by what was paid for."""
        origins = self._allocation.network.origins
        return tables.unit_cost_table(self._horizon, self._products, origins, self._factors)

    @cached_property
    def products(self) -> pd.DataFrame:
        """Each carrier over all buildings and steps, with its parts and its cost at reference prices."""
        bills, weights = self.bills, self._horizon.weights
        sums = bills[bills.energy_kwh > 0].groupby("carrier", sort=False)[["energy_kwh", "cost"]].sum()
        labels = sums.index.to_frame()
        table = tables.with_unit_cost(labels, sums.energy_kwh.to_numpy(), sums.cost.to_numpy(), self._factors)
        carriers = table.carrier.tolist()
        reference = [bills.reference_cost[bills.carrier == name].sum(skipna=False) for name in carriers]
        table = table.assign(reference_cost=np.array(reference, float))
        is_of = np.array([[node.carrier == name for node in self._products.nodes] for name in carriers])
        parts = is_of.reshape(len(carriers), len(self._products.nodes)) @ (weights @ self._products.parts)
        headings = [tables.PART + origin for origin in self._allocation.network.origins]
        return table.join(pd.DataFrame(parts / table[[f"{self.per}_kwh"]].to_numpy(), columns=headings))

    @cached_property
    def bills(self) -> pd.DataFrame:
        """Each building's services beside their reference cost, and what it supplies to others."""
        plant, is_co2 = self._result.plant, self._basis.is_co2
        return bill_table(plant, self._allocation, self._products, self._factors, co2=is_co2)

    @cached_property
    def statements(self) -> pd.DataFrame:
        """Each building's whole bill. They add up to the total; the row with no name is what all share."""
        return statement_table(self._result, self._allocation, self.bills, co2=self._basis.is_co2)

    @cached_property
    def _flow_costs(self) -> tables.FlowCosts:
        return tables.find_flow_costs(self._allocation, self._products)

    @cached_property
    def flows(self) -> pd.DataFrame:
        """Each flow in each step in which it runs. `joint_kwh` and `joint_cost` are its cogenerated part."""
        return self._flow_costs.long_table(self._horizon, self._factors)

    @cached_property
    def flow_totals(self) -> pd.DataFrame:
        """`flows` over the horizon."""
        return self._flow_costs.total_table(self._horizon, self._factors)

    @cached_property
    def flow_unit_costs(self) -> pd.DataFrame:
        """A row for each step and a column for each internal flow, named as in the dispatch."""
        return self._flow_costs.wide_table(self._horizon, self._factors)

    @cached_property
    def parcels(self) -> pd.DataFrame:
        """Which charge of each store goes to which discharge, and with what cost."""
        return tables.parcel_table(self._allocation)

    @cached_property
    def producers(self) -> pd.DataFrame:
        """Each joint producer's net cost by step, and its discount where the method goes by reference value."""
        table = tables.producer_table(self._allocation)
        if self._basis.is_co2:
            table["reference_value"] = np.nan
        cost, value = table.net_cost.to_numpy(), table.reference_value.to_numpy()
        return table.assign(discount=1 - ratio(cost, value, otherwise=np.nan))

    @cached_property
    def discounts(self) -> pd.DataFrame:
        """By step: of the joint products for `discount`, and of all products for `market`. Else it has no rows."""
        steps = np.arange(self._horizon.steps)
        if self.method == "market":
            cost, value = self._products.cost.sum(axis=0), reference_values(self._result, self._products).sum(axis=0)
        else:
            cost, value = (
                sum_by(self.producers.step.to_numpy() - 1, self.producers[name].to_numpy(), len(steps))
                for name in ("net_cost", "reference_value")
            )
        table = pd.DataFrame({"step": steps + 1, "weight": self._horizon.weights, "cost": cost})
        table = table.assign(reference_value=value, discount=1 - ratio(cost, value, otherwise=np.nan))
        return table if self.method in ("discount", "market") and not self._basis.is_co2 else table.iloc[:0]

    @property
    def mean_discount(self) -> float | None:
        """`discounts` over the horizon."""
        cost, value = self.discounts.weight @ self.discounts[["cost", "reference_value"]]
        return float(1 - cost / value) if value > 0 else None

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, and why a result may surprise."""
        return explain(self._result, self.method, self._basis, self._allocation, self._products)


@dataclass(frozen=True, eq=False)
class CostComparison:
    """Every method that the scenario allows. `refused` says why any other does not apply."""

    methods: Mapping[str, Costs]
    refused: Mapping[str, str]

    @cached_property
    def unit_costs(self) -> pd.DataFrame:
        """Each building's services over the horizon, with a column of unit costs for each method."""
        bills = next(iter(self.methods.values())).bills
        by_method = {method: costs.bills.unit_cost for method, costs in self.methods.items()}
        table = bills[["building", "carrier", "energy_kwh"]].assign(**by_method)
        return table[table.energy_kwh > 0].reset_index(drop=True)

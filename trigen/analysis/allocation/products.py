"""The cost of the final products, and the market method's levelling of it."""

from dataclasses import dataclass, replace

import numpy as np

from trigen.analysis.allocation.engine import Allocation
from trigen.analysis.allocation.methods import reference_prices
from trigen.analysis.allocation.routes import shares_within, weights_or
from trigen.analysis.allocation.streams import Kind, Place
from trigen.analysis.result import Result
from trigen.plant.arrays import Bools, Floats
from trigen.plant.model import Node, Plant, Role


@dataclass(frozen=True, eq=False)
class Products:
    """Arrays are by demand and step, for one occurrence. `parts` is by origin as well."""

    nodes: list[Node]
    kwh: Floats
    parts: Floats

    @property
    def cost(self) -> Floats:
        cost: Floats = self.parts.sum(axis=2)
        return cost


def find_products(plant: Plant, allocation: Allocation) -> Products:
    network, nodes, steps = allocation.network, list(plant.demands), plant.horizon.steps
    parts = np.zeros((len(nodes), steps, len(network.origins)))
    for row, node in enumerate(nodes):
        parts[row] = network.at(Place(Kind.DEMAND, *node), allocation.resting)
    kwh = np.array(list(plant.demands.values())).reshape(-1, steps) * plant.horizon.step_hours
    return Products(nodes, kwh, parts)


def reference_values(result: Result, products: Products) -> Floats:
    """Each demand at its reference price, by step."""
    demanded = [(row, node) for row, node in enumerate(products.nodes) if products.kwh[row].any()]
    prices = reference_prices(result, (node for _, node in demanded))
    values = np.zeros_like(products.kwh)
    for row, node in demanded:
        values[row] = products.kwh[row] * prices[node]
    return values


def is_linked_by_store(result: Result) -> Bools:
    """For each step, whether a store is charged or discharged in its period."""
    horizon = result.plant.horizon
    is_used = np.zeros(horizon.steps, dtype=bool)
    for store in result.plant.stores:
        for role in (Role.CHARGE, Role.DISCHARGE):
            is_used |= result.solution.power_kw(store, role) > 0
    return np.isin(horizon.period_of_step, horizon.period_of_step[is_used])


def with_equal_discount(result: Result, products: Products) -> Products:
    """Pool the products' cost in each step, or in each period that a store links, and share it by value."""
    horizon = result.plant.horizon
    first_of_period = horizon.period_of_step * horizon.period_steps
    pool_of_step = np.where(is_linked_by_store(result), first_of_period, np.arange(horizon.steps))
    pooled = np.zeros(products.parts.shape[1:])
    np.add.at(pooled, pool_of_step, products.parts.sum(axis=0))

    pool = np.tile(pool_of_step, len(products.nodes))
    weights = weights_or(pool, reference_values(result, products).ravel(), products.kwh.ravel())
    shares = shares_within(pool, weights).reshape(products.kwh.shape)
    return replace(products, parts=shares[:, :, None] * pooled[pool_of_step])

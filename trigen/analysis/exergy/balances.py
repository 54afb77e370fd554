"""What crosses the boundary of each component or building in each step, and the figures that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from trigen.analysis.allocation.routes import ratio, sum_by
from trigen.analysis.allocation.streams import Place
from trigen.analysis.exergy.structure import CAPITAL, CO2, EXERGY, ORIGINS, Component, money
from trigen.analysis.exergy.system import Costing
from trigen.plant.arrays import Bools, Floats, Ints

_EXERGY, _CAPITAL, _CO2 = map(ORIGINS.index, (EXERGY, CAPITAL, CO2))
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Balance:
    """Arrays are by group and step, or by group for the weighted horizon. All of them add up over steps."""

    fuel_kwh: Floats
    product_kwh: Floats
    stored_kwh: Floats
    destruction_kwh: Floats
    fuel_exergy_cost_kwh: Floats
    destruction_cost: Floats
    costed_kwh: Floats  # what the costs below are of: the product or residue, less any that serves nothing
    exergy_cost_kwh: Floats
    cost: Floats
    capital: Floats  # the part of the cost that is capital, wherever it was spent
    own_capital: Floats
    thermal_kwh: Floats  # the energy of the heat and cooling in the product
    thermal_cost: Floats

    def total(self, weights: Floats) -> "Balance":
        return Balance(*(getattr(self, field.name) @ weights for field in fields(self)))

    def columns(self) -> dict[str, Floats]:
        """A figure that does not exist is NaN."""

        def over(part: Floats, whole: Floats) -> Floats:
            return ratio(part, whole, otherwise=np.nan)

        return {
            "fuel_kwh": self.fuel_kwh,
            "product_kwh": self.product_kwh,
            "stored_kwh": self.stored_kwh,
            "destruction_kwh": self.destruction_kwh,
            "k": over(self.fuel_kwh - self.stored_kwh, self.product_kwh),
            "k_star": over(self.exergy_cost_kwh, self.costed_kwh),
            "fuel_k_star": over(self.fuel_exergy_cost_kwh, self.fuel_kwh),
            "cost": self.cost,
            "cost_per_kwh_exergy": over(self.cost, self.costed_kwh),
            "cost_per_kwh_thermal": over(self.thermal_cost, self.thermal_kwh),
            "destruction_cost": self.destruction_cost,
            "own_capital_share": over(self.own_capital, self.cost),
            "capital_share": over(self.capital, self.cost),
        }


class _Groups:
    """Sums over the points or edges of groups of places, by step."""

    def __init__(self, costing: Costing, groups: Sequence[Sequence[Place]]) -> None:
        graph, rows = costing.graph, {place: row for row, places in enumerate(groups) for place in places}
        self.shape = (len(groups), graph.horizon.steps)
        self.of_point = graph.by_point(lambda place: rows.get(place, -1))
        self._cell = self.of_point * graph.horizon.steps + graph.step

    def sums(self, points: Ints, values: Floats, chosen: Bools) -> Floats:
        """By column of the values, group and step."""
        chosen = chosen & (self.of_point[points] >= 0)
        cells, size = self._cell[points[chosen]], self.shape[0] * self.shape[1]
        return np.array([sum_by(cells, column, size).reshape(self.shape) for column in values[chosen].T])


def component_balance(costing: Costing, components: Sequence[Component]) -> Balance:
    stored_kwh = np.zeros((len(components), costing.graph.horizon.steps))
    for row, component in enumerate(components):
        stored_kwh[row] = component.stored_kwh
    is_dissipative = np.array([component.duty.is_dissipative for component in components], dtype=bool)
    return _balance(costing, [component.places for component in components], stored_kwh, is_dissipative)


def building_balance(costing: Costing, buildings: Sequence[str]) -> Balance:
    """A building's products are its demands, its exports and what it gives to others. It holds the pipes it starts."""
    components, groups = costing.structure.components, {building: list[Place]() for building in buildings}
    homes = {place: None if part.duty.is_outside else part.building for part in components for place in part.places}
    for place in costing.graph.places:
        groups.get(homes.get(place, place.building) or "", []).append(place)
    stored_kwh = np.zeros((len(buildings), costing.graph.horizon.steps))
    for component in components:
        if component.building in groups:
            stored_kwh[buildings.index(component.building)] += component.stored_kwh
    return _balance(costing, list(groups.values()), stored_kwh, np.zeros(len(buildings), dtype=bool))


def _balance(costing: Costing, places: Sequence[Sequence[Place]], stored_kwh: Floats, is_dissipative: Bools) -> Balance:
    graph, groups, points = costing.graph, _Groups(costing, places), np.arange(costing.graph.points)
    crosses = groups.of_point[graph.source] != groups.of_point[graph.target]
    is_live = ~costing.is_stranded
    links = costing.structure.links
    thermal_kwh = np.array([link.energy_kwh * link.is_thermal for link in links]).reshape(-1, graph.horizon.steps)
    thermal_kwh = thermal_kwh[graph.stream, graph.step[graph.source]] * is_live[graph.source]
    by_edge = np.column_stack([costing.carried, graph.kwh])
    taken = groups.sums(graph.target, by_edge, crosses)
    more = [graph.kwh * is_live[graph.source], thermal_kwh, (thermal_kwh > 0) * money(costing.carried.T)]
    *given, product_kwh, costed_kwh, thermal_kwh, thermal_cost = groups.sums(
        graph.source, np.column_stack([by_edge, *more]), crosses
    )
    entering = groups.sums(points, costing.entering, np.ones(graph.points, dtype=bool))
    fuel_kwh, costs = taken[-1] + entering[_EXERGY], np.array(given)

    # A dissipative component has no product. Its costs are those of its residue, which is all its fuel.
    passes_on = is_live & np.append(is_dissipative, False)[groups.of_point]
    residues = groups.sums(points, np.column_stack([costing.reaching, graph.inflow_kwh]), passes_on)
    costs, costed_kwh = costs + residues[:-1], costed_kwh + residues[-1]

    destruction_kwh = fuel_kwh - product_kwh - stored_kwh
    destruction_kwh[np.abs(destruction_kwh) <= _ROUNDING * (fuel_kwh + product_kwh)] = 0.0
    # A store destroys exergy in steps in which it takes none. That is priced at the mean cost of its fuel.
    fuel_cost, weights = money(taken), graph.horizon.weights
    mean_price = ratio(fuel_cost @ weights, fuel_kwh @ weights)[:, None]
    return Balance(
        fuel_kwh=fuel_kwh,
        product_kwh=product_kwh,
        stored_kwh=stored_kwh,
        destruction_kwh=destruction_kwh,
        fuel_exergy_cost_kwh=taken[_EXERGY] + entering[_EXERGY],
        destruction_cost=destruction_kwh * np.where(taken[-1] > 0, ratio(fuel_cost, fuel_kwh), mean_price),
        costed_kwh=costed_kwh,
        exergy_cost_kwh=costs[_EXERGY],
        cost=money(costs),
        capital=costs[_CAPITAL],
        own_capital=entering[_CAPITAL],
        thermal_kwh=thermal_kwh,
        thermal_cost=thermal_cost,
    )


def final_products(costing: Costing, components: Sequence[Component]) -> dict[str, Floats]:
    """What each demand or export receives, by step."""
    graph, groups = costing.graph, _Groups(costing, [component.places for component in components])
    energy_kwh = np.array([link.energy_kwh for link in costing.structure.links]).reshape(-1, graph.horizon.steps)
    by_edge = np.column_stack([costing.carried, graph.kwh, energy_kwh[graph.stream, graph.step[graph.source]]])
    taken = groups.sums(graph.target, by_edge, np.ones(len(graph.kwh), dtype=bool))
    return {
        "energy_kwh": taken[-1],
        "exergy_kwh": taken[-2],
        "exergy_cost_kwh": taken[_EXERGY],
        "cost": money(taken),
        "capital": taken[_CAPITAL],
        "co2_kg": taken[_CO2],
    }

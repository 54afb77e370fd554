"""What each building owes, beside what it would pay without the plant."""

from collections import defaultdict

import numpy as np
import pandas as pd

from trigen.analysis.allocation.engine import Allocation
from trigen.analysis.allocation.products import Products
from trigen.analysis.allocation.routes import sum_by
from trigen.analysis.allocation.streams import SHARED, Kind
from trigen.analysis.allocation.tables import ExergyFactors, with_unit_cost
from trigen.analysis.result import Result
from trigen.plant.arrays import Floats
from trigen.plant.model import Meter, Node, Plant
from trigen.plant.reference import reference_at


def bill_table(
    plant: Plant, allocation: Allocation, products: Products, factors: ExergyFactors, *, co2: bool
) -> pd.DataFrame:
    """A row for each service that a building uses or supplies to others, for the weighted horizon."""
    weights, supplies = plant.horizon.weights, _supplies(allocation)
    totals = np.column_stack([products.kwh @ weights, products.cost @ weights])
    uses = dict(zip(products.nodes, totals, strict=True))
    nodes = [node for node in plant.buses if node in uses or node in supplies]
    (kwh, cost), (supplied_kwh, credit) = (
        np.array([amounts.get(node, (0.0, 0.0)) for node in nodes]).reshape(-1, 2).T for amounts in (uses, supplies)
    )
    reference = np.array([_reference_cost(plant, node, co2=co2) for node in nodes])
    table = with_unit_cost(pd.DataFrame(nodes, columns=["building", "carrier"]), kwh, cost, factors)
    return table.assign(reference_cost=reference, saving=reference - cost, supplied_kwh=supplied_kwh, credit=credit)


def _reference_cost(plant: Plant, node: Node, *, co2: bool) -> float:
    if node not in plant.demands or not plant.demands[node].any():
        return 0.0
    if (service := reference_at(plant, node)) is None:
        return np.nan
    return plant.horizon.total(plant.demands[node] * (service.co2_kg_per_kwh if co2 else service.price))


def _stream_costs(allocation: Allocation) -> Floats:
    """What the receiver of each stream owes its sender, revenue that it hands back included."""
    network = allocation.network
    owed = allocation.edge_ordinary + allocation.edge_joint - allocation.edge_returned
    return sum_by(network.stream, owed * network.weight[network.source], len(network.streams))


def _supplies(allocation: Allocation) -> dict[Node, Floats]:
    """The kWh that each building gives to pipes and neighbours, and their cost."""
    network = allocation.network
    supplies: dict[Node, Floats] = defaultdict(lambda: np.zeros(2))
    for stream, cost in zip(network.streams, _stream_costs(allocation), strict=True):
        if stream.source.building != SHARED and stream.target.building == SHARED:
            kwh = network.horizon.weights @ stream.kwh
            supplies[Node(stream.source.building, stream.carrier)] += (kwh, cost)
    return dict(supplies)


def statement_table(result: Result, allocation: Allocation, bills: pd.DataFrame, *, co2: bool) -> pd.DataFrame:
    """Each building's bill twice over: by what it paid and was credited, and by what that went to."""
    network, buildings = allocation.network, [*result.plant.counts, SHARED]
    building_of = network.by_point(lambda place: buildings.index(place.building))

    def by_building(by_point: Floats) -> Floats:
        return sum_by(building_of, by_point, len(buildings))

    def billed(column: str) -> Floats:
        return np.array([bills[column].to_numpy()[bills.building == name].sum() for name in buildings])

    paid = network.outlays.sum(axis=1) * network.weight
    # A meter through which nothing is bought still has its fees.
    at_meter, is_sale = network.by_point(lambda place: isinstance(place.owner, Meter)) > 0, network.is_a(Kind.SELL)
    bought_shared, received, supplied = _transfers(allocation, buildings)
    services, trading = billed("cost"), by_building(allocation.trading)
    standby = by_building(allocation.standby)
    bill = services + trading + standby
    fees = np.array([result.plant.valuation.reference_fees.get(building, 0.0) for building in buildings])
    reference = billed("reference_cost") + (0.0 if co2 else fees)
    table = pd.DataFrame(
        {
            "building": buildings,
            "purchases": by_building(paid * (at_meter & ~is_sale)) + bought_shared,
            "equipment": by_building(paid * ~at_meter),
            "received": received,
            "supplied": 0.0 - supplied,
            "sales": by_building(paid * is_sale),
            "levelling": services - by_building(allocation.weighted_resting * network.is_a(Kind.DEMAND)),
            "services": services,
            "trading": trading,
            "standby": standby,
            "bill": bill,
            "reference_bill": reference,
            "saving": reference - bill,
        }
    )
    amounts = table.columns[1:]
    table[amounts] = table[amounts].mask(table[amounts].abs() < 1e-12 * np.abs(paid).sum(), 0.0)
    return table if table[amounts].iloc[-1].any() else table.iloc[:-1]


def _transfers(allocation: Allocation, buildings: list[str]) -> Floats:
    """Three rows, by building: bought through shared meters, received from others, and supplied to them."""
    transfers = np.zeros((3, len(buildings)))
    bought, received, supplied = transfers
    for stream, cost in zip(allocation.network.streams, _stream_costs(allocation), strict=True):
        sender, receiver = (buildings.index(end.building) for end in (stream.source, stream.target))
        if sender != receiver and stream.source.kind is Kind.BUY:
            bought[receiver] += cost
            bought[sender] -= cost
        elif sender != receiver:
            received[receiver] += cost
            supplied[sender] += cost
    return transfers

"""An allocation as tables by step."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from trigen.analysis.allocation.engine import Allocation
from trigen.analysis.allocation.products import Products
from trigen.analysis.allocation.routes import ratio, sum_by
from trigen.analysis.allocation.streams import Kind, store_place
from trigen.plant.arrays import Floats
from trigen.plant.columns import flow_column
from trigen.plant.horizon import Horizon
from trigen.plant.model import Flow, Node

PART = "part."  # begins the heading of each part of a unit cost
ExergyFactors = Mapping[str, float] | None  # by carrier, if unit costs are per kWh of exergy


def with_unit_cost(labels: pd.DataFrame, kwh: Floats, cost: Floats, factors: ExergyFactors) -> pd.DataFrame:
    """Add the energy, unit cost and cost to rows that have a carrier."""
    table = labels.reset_index(drop=True).assign(energy_kwh=kwh)
    if factors is not None:
        kwh = table["exergy_kwh"] = kwh * table.carrier.map(factors).to_numpy(float)
    return table.assign(unit_cost=ratio(cost, kwh, otherwise=np.nan), cost=cost)


def unit_cost_table(horizon: Horizon, products: Products, origins: list[str], factors: ExergyFactors) -> pd.DataFrame:
    step, row = np.indices((horizon.steps, len(products.nodes))).reshape(2, -1)
    labels = pd.DataFrame(products.nodes, columns=["building", "carrier"]).iloc[row]
    labels.insert(0, "step", step + 1)
    labels.insert(1, "weight", horizon.weights[step])
    table = with_unit_cost(labels, products.kwh[row, step], products.cost[row, step], factors)
    base_kwh = table["energy_kwh" if factors is None else "exergy_kwh"].to_numpy()
    parts = ratio(products.parts[row, step], base_kwh[:, None], otherwise=np.nan)
    return table.join(pd.DataFrame(parts, columns=[PART + origin for origin in origins]))


@dataclass(frozen=True, eq=False)
class FlowCosts:
    """Arrays are by flow and step. Joint products count only as far as they are used on site."""

    flows: list[Flow | Node]
    kwh: Floats
    cost: Floats
    joint_kwh: Floats
    joint_cost: Floats

    def labels(self) -> pd.DataFrame:
        rows = [
            (flow.building, flow.owner.name, flow.carrier, str(flow.role))
            if isinstance(flow, Flow)
            else (flow.building, "", flow.carrier, "demand")
            for flow in self.flows
        ]
        return pd.DataFrame(rows, columns=["building", "equipment", "carrier", "role"])

    def long_table(self, horizon: Horizon, factors: ExergyFactors) -> pd.DataFrame:
        step, row = np.nonzero(self.kwh.T)
        labels = self.labels().iloc[row]
        labels.insert(0, "step", step + 1)
        labels.insert(1, "weight", horizon.weights[step])
        table = with_unit_cost(labels, self.kwh[row, step], self.cost[row, step], factors)
        return table.assign(joint_kwh=self.joint_kwh[row, step], joint_cost=self.joint_cost[row, step])

    def total_table(self, horizon: Horizon, factors: ExergyFactors) -> pd.DataFrame:
        weights = horizon.weights
        table = with_unit_cost(self.labels(), self.kwh @ weights, self.cost @ weights, factors)
        return table.assign(joint_kwh=self.joint_kwh @ weights, joint_cost=self.joint_cost @ weights)

    def wide_table(self, horizon: Horizon, factors: ExergyFactors) -> pd.DataFrame:
        columns = {
            flow_column(flow): ratio(cost, kwh * (factors[flow.carrier] if factors else 1), otherwise=np.nan)
            for flow, kwh, cost in zip(self.flows, self.kwh, self.cost, strict=True)
            if isinstance(flow, Flow)
        }
        return pd.DataFrame({"step": np.arange(1, horizon.steps + 1), **columns})


def find_flow_costs(allocation: Allocation, products: Products) -> FlowCosts:
    network, tracing, steps = allocation.network, allocation.tracing, allocation.network.horizon.steps
    named = [None if stream.target.kind is Kind.DUMP else stream.flow for stream in network.streams]
    flows = [flow for flow in dict.fromkeys(named) if flow is not None]
    rows = {flow: row for row, flow in enumerate([*flows, None])}
    row_of_edge = np.array([rows[flow] for flow in named], dtype=np.intp)[network.stream]
    cell = row_of_edge * steps + network.step[network.source]

    def by_flow(by_edge: Floats) -> Floats:
        return sum_by(cell, by_edge, len(rows) * steps).reshape(-1, steps)[:-1]

    joint_share = tracing.joint_share[network.source]
    other_share = np.where(joint_share < 1 - 1e-12, 1 - joint_share, 0.0)
    joint_kwh = by_flow(network.kwh * joint_share * tracing.used_share[network.target])
    joint_cost = by_flow(allocation.edge_joint)
    cost = by_flow(allocation.edge_ordinary) + joint_cost
    for node, levelled in zip(products.nodes, products.cost, strict=True):
        if node in rows:
            cost[rows[node]] = levelled
    return FlowCosts(flows, by_flow(network.kwh * other_share) + joint_kwh, cost, joint_kwh, joint_cost)


def parcel_table(allocation: Allocation) -> pd.DataFrame:
    network, horizon = allocation.network, allocation.network.horizon
    tables = []
    for cycle in allocation.parcels:
        store, matches = cycle.store, cycle.matches
        charges = network.points_of(store_place(Kind.CHARGE, store))[cycle.from_step]
        from_day, to_day = (
            position // horizon.period_steps + 1 if cycle.on_real_days else None
            for position in (matches.charge, matches.discharge)
        )
        columns = (
            *(store.building, store.name, cycle.from_step + 1, cycle.to_step + 1, from_day, to_day),
            1.0 if cycle.on_real_days else horizon.weights[cycle.from_step],
            *(matches.steps_held * horizon.step_hours, cycle.kwh_in, cycle.kwh_out),
            allocation.ordinary[charges] * matches.share_of_charge,
        )
        tables.append(pd.DataFrame(dict(zip(_PARCEL_COLUMNS, columns, strict=True))))
    table = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=list(_PARCEL_COLUMNS))
    return table.astype(_PARCEL_COLUMNS)


_PARCEL_COLUMNS = (
    {"building": "str", "store": "str", "from_step": "int64", "to_step": "int64"}
    | dict.fromkeys(["from_day", "to_day"], "Int64")
    | dict.fromkeys(["weight", "hours_held", "kwh_in", "kwh_out", "cost"], "float64")
)


def producer_table(allocation: Allocation) -> pd.DataFrame:
    """The net cost of each joint producer in each step in which it serves the site."""
    network, values = allocation.network, allocation.split.values
    points = np.flatnonzero(allocation.tracing.serves_site)
    points = points[np.argsort(network.step[points], kind="stable")]
    names = [(place.building, place.owner.name if place.owner else "") for place in network.places]
    table = pd.DataFrame(names, columns=["building", "equipment"]).iloc[network.place[points]]
    table.insert(0, "step", network.step[points] + 1)
    table.insert(1, "weight", network.weight[points])
    return table.reset_index(drop=True).assign(
        net_cost=allocation.joint[points], reference_value=np.nan if values is None else values[points]
    )

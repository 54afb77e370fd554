"""A costed structure as tables: for the weighted horizon, and by step."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy import sparse

from trigen.analysis.allocation.routes import ratio, shares_within
from trigen.analysis.exergy.balances import Balance, building_balance, component_balance, final_products
from trigen.analysis.exergy.structure import EXERGY, ORIGINS, Component, Duty, money
from trigen.analysis.exergy.system import Costing
from trigen.plant.arrays import Bools, Floats
from trigen.plant.horizon import Horizon

SURROUNDINGS = "surroundings"
Tables = tuple[pd.DataFrame, pd.DataFrame]  # for the weighted horizon, and by step


def by_step(horizon: Horizon, labels: pd.DataFrame, columns: Mapping[str, Floats], is_active: Bools) -> pd.DataFrame:
    """A row for each label in each step in which it is active. Arrays are by label and step."""
    step, row = np.nonzero(is_active.T)
    named = {name: values.array.take(row) for name, values in labels.items()}
    figures = {name: values[row, step] for name, values in columns.items()}
    return pd.DataFrame({"step": step + 1, "weight": horizon.weights[step]} | named | figures)


def _labels(components: Sequence[Component], **columns: str) -> pd.DataFrame:
    values = {heading: [str(getattr(component, name)) for component in components] for heading, name in columns.items()}
    return pd.DataFrame(values, dtype="str")


def _balance_tables(horizon: Horizon, labels: pd.DataFrame, balance: Balance) -> Tables:
    """What is idle throughout has no row."""
    is_active = (balance.fuel_kwh > 0) | (balance.product_kwh > 0) | (balance.stored_kwh != 0)
    # Every store ends its cycle where it began.
    totals = labels.assign(**balance.total(horizon.weights).columns()).drop(columns="stored_kwh")
    return totals[is_active.any(axis=1)].reset_index(drop=True), by_step(horizon, labels, balance.columns(), is_active)


def component_tables(costing: Costing) -> Tables:
    components = [component for component in costing.structure.components if not component.duty.is_outside]
    labels = _labels(components, building="building", component="name", kind="duty")
    return _balance_tables(costing.graph.horizon, labels, component_balance(costing, components))


def building_tables(costing: Costing, buildings: Sequence[str]) -> Tables:
    labels = pd.DataFrame({"building": buildings}, dtype="str")
    return _balance_tables(costing.graph.horizon, labels, building_balance(costing, buildings))


def product_tables(costing: Costing) -> Tables:
    components = [part for part in costing.structure.components if part.duty in (Duty.DEMAND, Duty.EXPORT)]
    labels = _labels(components, building="building", carrier="carrier", kind="duty")
    horizon, amounts = costing.graph.horizon, final_products(costing, components)
    totals = labels.assign(**_unit_costs({name: values @ horizon.weights for name, values in amounts.items()}))
    return totals, by_step(horizon, labels, _unit_costs(amounts), amounts["exergy_kwh"] > 0)


def _unit_costs(amounts: Mapping[str, Floats]) -> dict[str, Floats]:
    def over(part: str, whole: str) -> Floats:
        return ratio(amounts[part], amounts[whole], otherwise=np.nan)

    return {
        "energy_kwh": amounts["energy_kwh"],
        "exergy_kwh": amounts["exergy_kwh"],
        "k_star": over("exergy_cost_kwh", "exergy_kwh"),
        "cost": amounts["cost"],
        "cost_per_kwh_exergy": over("cost", "exergy_kwh"),
        "cost_per_kwh_energy": over("cost", "energy_kwh"),
        "capital_share": over("capital", "cost"),
        "co2_kg": amounts["co2_kg"],
    }


def account_table(costing: Costing, products: pd.DataFrame, revenue: float) -> pd.DataFrame:
    """`total` is all that entered, and is not summed from the others."""
    amounts = {
        "products": products.cost[products.kind == Duty.DEMAND].sum(),
        "exports": products.cost[products.kind == Duty.EXPORT].sum(),
        "standby": sum(costing.standby.values()),
        "revenue": 0.0 - revenue,
        "total": money(costing.graph.weight @ costing.entering) - revenue,
    }
    return pd.DataFrame({"account": list(amounts), "amount": np.array(list(amounts.values()), float)})


def fuel_product_table(costing: Costing) -> pd.DataFrame:
    """The exergy that each component gives each other one. A junction hands on the mix that it holds in that step."""
    graph, components = costing.graph, costing.structure.components
    rows = {place: row for row, component in enumerate(components) for place in component.places}
    outside, owner = len(components), graph.by_point(lambda place: rows.get(place, -1))
    is_made, from_outside = owner[graph.source] >= 0, graph.weight * costing.entering[:, ORIGINS.index(EXERGY)]
    from_outside[np.isin(owner, [row for row, part in enumerate(components) if part.duty is Duty.PURCHASE])] = 0.0

    # By giver and point: what arrives there. It moves on from junctions, of which a few follow each other at most.
    gains = np.flatnonzero(from_outside)
    amounts = np.append((graph.kwh * graph.weight[graph.source])[is_made], from_outside[gains])
    givers = np.append(owner[graph.source[is_made]], np.full(len(gains), outside))
    arriving = sparse.csr_array(
        (amounts, (givers, np.append(graph.target[is_made], gains))), shape=(outside + 1, graph.points)
    )
    shares = shares_within(graph.source, graph.kwh)[~is_made]
    onward = sparse.csr_array((shares, (graph.source[~is_made], graph.target[~is_made])), shape=(graph.points,) * 2)
    owned = np.flatnonzero(owner >= 0)
    receivers = sparse.csr_array((np.ones(len(owned)), (owned, owner[owned])), shape=(graph.points, outside + 1))
    table = sparse.csr_array((outside + 1, outside + 1))
    while arriving.nnz:
        table, arriving = table + arriving @ receivers, arriving @ onward

    table.sort_indices()
    table = table.tocoo()
    names = np.array([*((part.building, part.name) for part in components), ("", SURROUNDINGS)], dtype=object)
    headings = ["source_building", "source", "target_building", "target"]
    labels = pd.DataFrame(np.hstack([names[table.row], names[table.col]]), columns=headings, dtype="str")
    return labels.assign(exergy_kwh=table.data)

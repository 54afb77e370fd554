"""The state of the physical networks as tables by step."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from trigen.analysis.exergy.tables import by_step
from trigen.analysis.networks import Operation
from trigen.physics.pipe_flow import PASCAL_PER_BAR
from trigen.plant.horizon import Horizon


def branch_table(horizon: Horizon, operations: Sequence[Operation]) -> pd.DataFrame:
    """A row for each branch in each step in which water flows in it. Flows count from `from` to `to`."""
    tables = []
    for operation in operations:
        network, state = operation.network, operation.state
        ends = [(network.buildings[branch.start], network.buildings[branch.end]) for branch in network.circuit.branches]
        labels = pd.DataFrame([(network.carrier, *pair) for pair in ends], columns=["carrier", "from", "to"])
        columns = {}
        for line, pipes in (("supply", state.supply), ("return", state.returning)):
            columns[f"{line}_flow_kg_s"] = pipes.flow_kg_s
            columns[f"{line}_loss_kw"] = pipes.loss_kw
            columns[f"{line}_dp_bar"] = pipes.pressure_drop_pa / PASCAL_PER_BAR
        is_active = (state.supply.flow_kg_s != 0) | (state.returning.flow_kg_s != 0)
        tables.append(by_step(horizon, labels, columns, is_active))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()


def connection_table(horizon: Horizon, operations: Sequence[Operation]) -> pd.DataFrame:
    """A row for each building in each step in which it draws on a network, or feeds it: that is negative."""
    tables = []
    for operation in operations:
        network, state = operation.network, operation.state
        labels = pd.DataFrame({"carrier": network.carrier, "building": network.buildings})
        draws = state.taken_kw > 0
        columns = {
            "drawn_kw": state.taken_kw,
            "flow_kg_s": state.taken_kg_s,
            "supply_c": np.where(draws, state.supply.arriving_c, network.circuit.supply_c),
            "return_c": np.where(draws, network.circuit.return_c, state.returning.arriving_c),
        }
        tables.append(by_step(horizon, labels, columns, state.taken_kw != 0))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()

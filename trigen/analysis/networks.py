"""What a schedule does to each physical network, and solving again until the two agree."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from trigen.errors import InfeasibleError, SolverError
from trigen.physics.network import NetworkState, steady_state
from trigen.physics.pipe_flow import PASCAL_PER_BAR
from trigen.plant.arrays import Floats
from trigen.plant.horizon import Horizon
from trigen.plant.model import Flow, NetworkLoads, Plant, Role, ThermalNetwork
from trigen.plant.networks import loads_of, with_loads
from trigen.scenario.schema import SolverSpec
from trigen.solve.pipeline import Interrupted
from trigen.solve.solution import Solution

AGREEMENT = 1e-3
_LEAST_LOAD_KW = 1.0  # a smaller sum is judged as if it were this large
_MAX_ROUNDS = 12
_PATIENCE = 4  # rounds without a better fit
_LEAST_STRIDE = 0.1


@dataclass(frozen=True, eq=False)
class Operation:
    """One network under one schedule."""

    network: ThermalNetwork
    drawn_kw: Floats  # by node and step, as scheduled; negative where a building feeds in
    state: NetworkState

    @cached_property
    def loads(self) -> NetworkLoads:
        """What the water needs. `network.loads` is what the schedule allowed for."""
        return loads_of(self.network, self.drawn_kw, self.state)

    @cached_property
    def disagreement(self) -> float:
        """For the load that fits worst: the differences of all steps, over the sum of that load."""
        pairs = zip(self.loads, self.network.loads, strict=True)
        return max(
            float(np.abs(a - b).sum() / max(np.maximum(np.abs(a), np.abs(b)).sum(), _LEAST_LOAD_KW)) for a, b in pairs
        )


def operations(solution: Solution) -> list[Operation]:
    found = []
    for network in solution.plant.networks:
        drawn_kw = np.zeros((len(network.buildings), solution.plant.horizon.steps))
        for node, (building, pipe) in enumerate(zip(network.buildings, network.connections, strict=True)):
            for role, sign in ((Role.RECEIVED, 1), (Role.SENT, -1)):
                drawn_kw[node] += sign * solution.flows.get(Flow(pipe, role, network.carrier, building), 0.0)
        found.append(Operation(network, drawn_kw, steady_state(network.circuit, drawn_kw)))
    return found


class _Damper:
    """More loss can mean less delivered, and so less loss. A step that swings like that moves by the secant."""

    def __init__(self) -> None:
        self._misses_kw: list[Floats] = []
        self._stride: Floats | float = 1.0

    def next_loads(self, operation: Operation) -> NetworkLoads:
        scheduled, needed = operation.network.loads, operation.loads
        self._misses_kw.append(needed.loss_kw - scheduled.loss_kw)
        if len(self._misses_kw) > 2:  # the first miss is that of a guess, and says nothing of the slope
            before, now = self._misses_kw[-2:]
            secant = np.divide(self._stride * before, before - now, out=np.ones_like(now), where=before != now)
            self._stride = np.where(secant > 0, np.clip(secant, _LEAST_STRIDE, 1.0), 1.0)
        return NetworkLoads(
            *(new + (1 - self._stride) * (old - new) for old, new in zip(scheduled, needed, strict=True))
        )


def solve_with_networks(plant: Plant, options: SolverSpec, solve: Callable[[Plant, SolverSpec], Solution]) -> Solution:
    """Solve, give the plant the losses and pumping of that schedule, and solve again until they stay the same.

    If they never do, or the time limit passes, the answer is the schedule that came nearest. The first solve
    rests on a guess, so there is a second even after the time limit.
    """
    if not plant.networks:
        return solve(plant, options)
    began, best, least, best_round = time.monotonic(), None, np.inf, 0
    dampers = [_Damper() for _ in plant.networks]
    for number in range(_MAX_ROUNDS):
        try:
            solution = solve(plant, options)
        except InfeasibleError as error:
            hubs = " and the ".join(network.hub for network in plant.networks)
            raise InfeasibleError(f"{error}\nThis includes the losses and pumping of the {hubs}.") from None
        except (SolverError, KeyboardInterrupt) as stop:
            if best is None or isinstance(stop, Interrupted):
                raise
            if isinstance(stop, KeyboardInterrupt):
                raise Interrupted(best) from None
            break
        found = operations(solution)
        if (disagreement := max(operation.disagreement for operation in found)) < least:
            best, least, best_round = solution, disagreement, number
        is_late = number > 0 and time.monotonic() - began > options.time_limit
        if least <= AGREEMENT or number - best_round >= _PATIENCE or is_late:
            break
        plant = with_loads(plant, [damper.next_loads(done) for damper, done in zip(dampers, found, strict=True)])
    assert best is not None
    return replace(best, seconds=time.monotonic() - began)


def unsettled_warnings(horizon: Horizon, operations: Sequence[Operation]) -> Iterator[str]:
    total = horizon.total
    for operation in operations:
        if operation.disagreement > AGREEMENT:
            scheduled, needed = operation.network.loads, operation.loads
            yield (
                f"The schedule and the {operation.network.hub} differ by {100 * operation.disagreement:.3g} %. "
                f"It allows for {total(scheduled.loss_kw):,.1f} kWh of losses and {total(scheduled.pump_kw):,.1f} kWh "
                f"of pumping, and needs {total(needed.loss_kw):,.1f} and {total(needed.pump_kw):,.1f} kWh. "
                "Either the time limit passed, or some flow starts and stops with the losses that it causes."
            )


def network_table(horizon: Horizon, operations: Sequence[Operation]) -> pd.DataFrame:
    """A row for each network, over the weighted horizon."""
    rows = []
    for operation in operations:
        circuit, state = operation.network.circuit, operation.state
        flows = zip(
            circuit.branches, np.maximum(abs(state.supply.flow_kg_s), abs(state.returning.flow_kg_s)), strict=True
        )
        arriving_c = state.supply.arriving_c[state.taken_kg_s > 0]
        delivered_kwh, loss_kwh, pump_kwh = map(horizon.total, operation.loads)
        rows.append(
            {
                "carrier": operation.network.carrier,
                "layout": "ring" if circuit.is_ring else "tree",
                "length_m": operation.network.mains.size.upper,
                "delivered_kwh": delivered_kwh,
                "loss_kwh": loss_kwh,
                "pump_kwh": pump_kwh,
                "max_head_bar": state.head_pa.max() / PASCAL_PER_BAR,
                "max_velocity_m_s": max(branch.velocity_m_s(flow, circuit.supply_c).max() for branch, flow in flows),
                "worst_supply_c": circuit.sign * (circuit.sign * arriving_c).min() if arriving_c.size else np.nan,
            }
        )
    return pd.DataFrame(rows)

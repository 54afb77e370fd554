"""What a schedule does to each physical network, and solving again until the two agree."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from trigen.physics.network import NetworkState, steady_state
from trigen.plant.arrays import Floats
from trigen.plant.model import Flow, NetworkLoads, Plant, Role, ThermalNetwork
from trigen.plant.networks import loads_of, with_loads
from trigen.scenario.schema import SolverSpec
from trigen.solve.solution import Solution

AGREEMENT = 1e-3
_MAX_ROUNDS = 12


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
        return max(float(np.abs(a - b).sum() / (np.maximum(np.abs(a), np.abs(b)).sum() or 1.0)) for a, b in pairs)


def operations(solution: Solution) -> list[Operation]:
    found = []
    for network in solution.plant.networks:
        drawn_kw = np.zeros((len(network.buildings), solution.plant.horizon.steps))
        for node, (building, pipe) in enumerate(zip(network.buildings, network.connections, strict=True)):
            for role, sign in ((Role.RECEIVED, 1), (Role.SENT, -1)):
                drawn_kw[node] += sign * solution.flows.get(Flow(pipe, role, network.carrier, building), 0.0)
        found.append(Operation(network, drawn_kw, steady_state(network.circuit, drawn_kw)))
    return found


def solve_with_networks(plant: Plant, options: SolverSpec, solve: Callable[[Plant, SolverSpec], Solution]) -> Solution:
    """Solve, give the plant the losses and pumping of that schedule, and solve again until they stay the same.

    If they never do, or the time limit passes, the answer is the schedule that came nearest.
    """
    if not plant.networks:
        return solve(plant, options)
    began, best, least = time.monotonic(), None, np.inf
    for _ in range(_MAX_ROUNDS):
        solution = solve(plant, options)
        found = operations(solution)
        if (disagreement := max(operation.disagreement for operation in found)) < least:
            best, least = solution, disagreement
        if least <= AGREEMENT or time.monotonic() - began > options.time_limit:
            break
        plant = with_loads(plant, [operation.loads for operation in found])
    assert best is not None
    return replace(best, seconds=time.monotonic() - began)


def unsettled_warnings(solution: Solution) -> Iterator[str]:
    total = solution.plant.horizon.total
    for operation in operations(solution):
        if operation.disagreement > AGREEMENT:
            scheduled, needed = operation.network.loads, operation.loads
            yield (
                f"The schedule and the {operation.network.hub} differ by {100 * operation.disagreement:.2g} %. "
                f"It allows for {total(scheduled.loss_kw):,.0f} kWh of losses and {total(scheduled.pump_kw):,.0f} kWh "
                f"of pumping, and needs {total(needed.loss_kw):,.0f} and {total(needed.pump_kw):,.0f} kWh. "
                "A smaller gap or a longer time limit may help."
            )

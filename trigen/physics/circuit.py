"""Rings and trees of pipes: the flows and temperatures that follow from what each node takes or gives.

Arrays are by node or branch, and step. Temperatures here are the excess over the soil's, in K.
The ring is that of Catrini et al. (2022), Sustainability 14, 4004.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trigen.physics.pipe_flow import Branch, Floats


@dataclass(frozen=True, kw_only=True)
class Circuit:
    """Branch k ends at node k + 1 and starts at an earlier one. The last branch of a ring ends at node 0."""

    branches: tuple[Branch, ...]
    supply_c: float
    return_c: float
    soil_c: float
    recirculation: float = 0.0  # of a ring, per kg/s that its consumers take
    min_flow_kg_s: float = 0.0  # of a ring
    substation_dp_pa: float = 0.0  # of a tree
    return_losses: bool = True
    return_pump_ratio: float | None = None  # of a ring: over the supply pump's power, in place of its own friction

    @property
    def is_ring(self) -> bool:
        return self.branches[-1].end == 0

    @property
    def nodes(self) -> int:
        return len(self.branches) + (not self.is_ring)

    @property
    def sign(self) -> int:
        """1 for heating and -1 for cooling."""
        return 1 if self.supply_c > self.return_c else -1


class Line(NamedTuple):
    """The supply pipes, or the return pipes."""

    flow_kg_s: Floats  # by branch, from its start to its end
    cooled_k: Floats  # by branch: how much colder the water leaves it than it entered
    arriving_k: Floats  # by node: of the water that the node can take from this line


def ring_lines(circuit: Circuit, taken_kg_s: Floats) -> tuple[Line, Line]:
    """Both lines run one way round. Node 0 sends all its water on at the supply temperature."""
    branches, supply_k, return_k = circuit.branches, *_excess_k(circuit)
    consumed_kg_s, fed_kg_s = np.maximum(taken_kg_s, 0.0), np.maximum(-taken_kg_s, 0.0)
    circling_kg_s = np.maximum(circuit.recirculation * consumed_kg_s.sum(axis=0), circuit.min_flow_kg_s)
    passed_kg_s = taken_kg_s.cumsum(axis=0) - taken_kg_s[0]
    supply_kg_s, return_kg_s = (
        circling_kg_s + partial - partial.min(axis=0) for partial in (passed_kg_s[-1] - passed_kg_s, passed_kg_s)
    )

    kept = np.array([branch.kept(flow) for branch, flow in zip(branches, supply_kg_s, strict=True)])
    leaving_k = _round_the_ring(kept, _share(fed_kg_s, supply_kg_s), supply_k, first_k=supply_k)
    supply = Line(supply_kg_s, leaving_k * (1 - kept), np.roll(leaving_k * kept, 1, axis=0))
    if not circuit.return_losses:
        return supply, _lossless(return_kg_s, np.full(taken_kg_s.shape, return_k))

    # What leaves node 0 is what came round to it, and all temperatures are linear in that one.
    kept = np.array([branch.kept(flow) for branch, flow in zip(branches, return_kg_s, strict=True)])
    joining = _share(consumed_kg_s, return_kg_s)
    own_k = _round_the_ring(kept, joining, return_k, first_k=0.0)
    inherited = _round_the_ring(kept, joining, 0.0, first_k=1.0)
    renewed = 1 - inherited[-1] * kept[-1]
    first_k = np.divide(own_k[-1] * kept[-1], renewed, out=np.full(renewed.shape, return_k), where=renewed > 1e-12)
    leaving_k = own_k + inherited * first_k
    return supply, Line(return_kg_s, leaving_k * (1 - kept), np.roll(leaving_k * kept, 1, axis=0))


def _round_the_ring(kept: Floats, joining: Floats, joining_k: float, *, first_k: float) -> Floats:
    """The temperature that leaves each node, where the share `joining` of that water has just come in."""
    leaving_k = np.full(kept.shape, first_k)
    for node in range(1, len(kept)):
        arriving_k = leaving_k[node - 1] * kept[node - 1]
        leaving_k[node] = arriving_k + joining[node] * (joining_k - arriving_k)
    return leaving_k


def tree_lines(circuit: Circuit, taken_kg_s: Floats) -> tuple[Line, Line]:
    """Each branch carries what is taken beyond it, and its return pipe carries that back."""
    branches, supply_k, return_k = circuit.branches, *_excess_k(circuit)
    beyond_kg_s = taken_kg_s.copy()
    for branch in reversed(branches):
        beyond_kg_s[branch.start] += beyond_kg_s[branch.end]
    flow_kg_s = beyond_kg_s[1:]
    kept = [branch.kept(flow) for branch, flow in zip(branches, flow_kg_s, strict=True)]
    supply = _follow_the_flow(branches, kept, flow_kg_s, np.maximum(-taken_kg_s, 0.0), supply_k)
    if not circuit.return_losses:
        return supply, _lossless(-flow_kg_s, np.full(taken_kg_s.shape, return_k))
    return supply, _follow_the_flow(branches, kept, -flow_kg_s, np.maximum(taken_kg_s, 0.0), return_k)


def _follow_the_flow(
    branches: tuple[Branch, ...], kept: list[Floats], flow_kg_s: Floats, joining_kg_s: Floats, joining_k: float
) -> Line:
    """First all that runs towards the root, from the leaves; then all that runs away from it."""
    inflow_kg_s, mixed_k = joining_kg_s.copy(), np.full(joining_kg_s.shape, joining_k)
    cooled_k = np.zeros_like(flow_kg_s)
    inwards = [(row, branch.end, branch.start, -1) for row, branch in enumerate(branches)][::-1]
    outwards = [(row, branch.start, branch.end, 1) for row, branch in enumerate(branches)]
    for row, sender, receiver, direction in inwards + outwards:
        sent_kg_s = np.maximum(direction * flow_kg_s[row], 0.0)
        cooled_k[row] += (sent_kg_s > 0) * mixed_k[sender] * (1 - kept[row])
        inflow_kg_s[receiver] += sent_kg_s
        mixed_k[receiver] += _share(sent_kg_s, inflow_kg_s[receiver]) * (
            mixed_k[sender] * kept[row] - mixed_k[receiver]
        )
    return Line(flow_kg_s, cooled_k, mixed_k)


def _excess_k(circuit: Circuit) -> tuple[float, float]:
    return float(circuit.supply_c - circuit.soil_c), float(circuit.return_c - circuit.soil_c)


def _lossless(flow_kg_s: Floats, arriving_k: Floats) -> Line:
    return Line(flow_kg_s, np.zeros_like(flow_kg_s), arriving_k)


def _share(part: Floats, whole: Floats) -> Floats:
    return np.minimum(np.divide(part, whole, out=np.zeros_like(part), where=whole > 0), 1.0)

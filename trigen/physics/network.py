"""The steady state of a heating or cooling network in every step: flows, temperatures, losses and pumping."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from trigen.physics.circuit import Circuit, Line, ring_lines, tree_lines
from trigen.physics.exergy import ZERO_CELSIUS_K, mean_temperature_c
from trigen.physics.pipe_flow import Floats
from trigen.physics.water import HEAT_CAPACITY_KJ_PER_KG_K as CP
from trigen.physics.water import density_kg_per_m3

# A demand, however small, keeps its whole pipe warm, so a solver's noise must not count as one.
_NOISE_KW = 1e-6
_TOLERANCE = 1e-10
_MAX_ITERATIONS = 1000


@dataclass(frozen=True, eq=False)
class Pipes:
    """The supply or return pipes, by branch and step. Losses are of heat, or in a cooling network of cooling."""

    flow_kg_s: Floats  # from the branch's start to its end
    loss_kw: Floats
    pressure_drop_pa: Floats  # along the flow
    arriving_c: Floats  # by node


@dataclass(frozen=True, eq=False)
class NetworkState:
    """Arrays are by node and step. What a node takes is positive, and what it feeds in is negative."""

    taken_kg_s: Floats
    taken_kw: Floats
    mean_c: Floats  # of that heat, in the water: its enthalpy over its entropy
    supply: Pipes
    returning: Pipes
    # By pump: the supply and return pumps of a ring, or one at each node of a tree.
    head_pa: Floats
    hydraulic_kw: Floats

    @property
    def loss_kw(self) -> Floats:
        return (self.supply.loss_kw + self.returning.loss_kw).sum(axis=0)


def steady_state(circuit: Circuit, wanted_kw: Floats) -> NetworkState:
    """`wanted_kw` is by node and step, and negative where a node feeds in.

    In each step one node leads: it gives whatever the others and the losses leave open. That is node 0, unless
    it feeds nothing while another does.
    """
    wanted_kw = np.where(np.abs(wanted_kw) > _NOISE_KW, wanted_kw, 0.0)
    largest_feeder = np.minimum(wanted_kw, 0.0).round(5).argmin(axis=0)
    lead = np.where(wanted_kw[0] < 0, 0, largest_feeder)
    taken_kg_s = _settle_flows(circuit, wanted_kw, lead)
    lines = _lines(circuit, taken_kg_s, lead)
    supply, returning = (
        _pipes(circuit, line, temperature_c)
        for line, temperature_c in zip(lines, (circuit.supply_c, circuit.return_c), strict=True)
    )
    taken_kw, mean_c = _exchanges(circuit, taken_kg_s, lead, supply, returning)
    if not np.allclose(taken_kw[wanted_kw > 0], wanted_kw[wanted_kw > 0], rtol=1e-4, atol=1e-2):
        raise ArithmeticError("the flows of a physical network did not settle")
    pumps = _ring_pumps if circuit.is_ring else _tree_pumps
    return NetworkState(taken_kg_s, taken_kw, mean_c, supply, returning, *pumps(circuit, taken_kg_s, supply, returning))


def _settle_flows(circuit: Circuit, wanted_kw: Floats, lead: NDArray[np.intp]) -> Floats:
    """Iterate m <- (D + m cp |Ts - T|) / (cp |Ts - Tr|) from zero, for a consumer whose water arrives at T.

    Its heat balance, solved for m directly, turns negative whenever a guess arrives colder than the return.
    """
    sign, supply_k = circuit.sign, circuit.supply_c - circuit.soil_c
    spread_k = abs(circuit.supply_c - circuit.return_c)
    drawn_kw, fed_kw = np.maximum(wanted_kw, 0.0), np.maximum(-wanted_kw, 0.0)
    taken_kg_s = _balanced(drawn_kw / (CP * spread_k), fed_kw / (CP * spread_k), lead)
    unsettled = np.arange(wanted_kw.shape[1])
    for _ in range(_MAX_ITERATIONS):
        before_kg_s = taken_kg_s[:, unsettled]
        supply, returning = _lines(circuit, before_kg_s, lead[unsettled])
        lacking_kw = np.maximum(before_kg_s, 0.0) * CP * sign * (supply_k - supply.arriving_k)
        after_kg_s = _balanced(
            (drawn_kw[:, unsettled] + lacking_kw) / (CP * spread_k),
            fed_kw[:, unsettled] / (CP * sign * (supply_k - returning.arriving_k)),
            lead[unsettled],
        )
        taken_kg_s[:, unsettled] = after_kg_s
        unsettled = unsettled[~np.isclose(after_kg_s, before_kg_s, rtol=_TOLERANCE, atol=1e-14).all(axis=0)]
        if not unsettled.size:
            break
    return taken_kg_s


def _balanced(drawn_kg_s: Floats, fed_kg_s: Floats, lead: NDArray[np.intp]) -> Floats:
    """The lead feeds the rest of the water. The others cannot feed more than the consumers take."""
    steps, fed_kg_s = np.arange(len(lead)), fed_kg_s.copy()
    fed_kg_s[lead, steps] = 0.0
    all_drawn_kg_s, all_fed_kg_s = drawn_kg_s.sum(axis=0), fed_kg_s.sum(axis=0)
    fed_kg_s *= np.divide(all_drawn_kg_s, all_fed_kg_s, out=np.ones(len(lead)), where=all_fed_kg_s > all_drawn_kg_s)
    fed_kg_s[lead, steps] = np.maximum(all_drawn_kg_s - all_fed_kg_s, 0.0)
    return drawn_kg_s - fed_kg_s


def _lines(circuit: Circuit, taken_kg_s: Floats, lead: NDArray[np.intp]) -> tuple[Line, Line]:
    """A ring is turned so that it begins at its lead, which warms the water that comes round."""
    if not circuit.is_ring:
        return tree_lines(circuit, taken_kg_s)
    if not lead.any():
        return ring_lines(circuit, taken_kg_s)
    lines = np.empty((2, len(Line._fields), *taken_kg_s.shape))
    for node in np.unique(lead):
        turned = replace(circuit, branches=circuit.branches[node:] + circuit.branches[:node])
        found = ring_lines(turned, np.roll(taken_kg_s[:, lead == node], -node, axis=0))
        lines[..., lead == node] = np.roll(np.array(found), node, axis=2)
    return Line(*lines[0]), Line(*lines[1])


def _pipes(circuit: Circuit, line: Line, temperature_c: float) -> Pipes:
    flows = zip(circuit.branches, line.flow_kg_s, strict=True)
    return Pipes(
        flow_kg_s=line.flow_kg_s,
        loss_kw=circuit.sign * np.abs(line.flow_kg_s) * CP * line.cooled_k,
        pressure_drop_pa=np.array([branch.pressure_drop_pa(flow, temperature_c) for branch, flow in flows]),
        arriving_c=line.arriving_k + circuit.soil_c,
    )


def _exchanges(
    circuit: Circuit, taken_kg_s: Floats, lead: NDArray[np.intp], supply: Pipes, returning: Pipes
) -> tuple[Floats, Floats]:
    """The heat that each node takes from the water, and its mean temperature."""
    passages = [  # a flow of water, with its temperature before and after
        (np.maximum(taken_kg_s, 0.0), supply.arriving_c, circuit.return_c),
        (np.maximum(-taken_kg_s, 0.0), returning.arriving_c, circuit.supply_c),
    ]
    if circuit.is_ring:
        is_lead = np.arange(circuit.nodes)[:, None] == lead
        passages.append((is_lead * np.roll(supply.flow_kg_s, 1, axis=0), supply.arriving_c, circuit.supply_c))
    enthalpy_kw, entropy_kw_per_k = np.zeros_like(taken_kg_s), np.zeros_like(taken_kg_s)
    for flow_kg_s, before_c, after_c in passages:
        enthalpy_kw += flow_kg_s * CP * (before_c - after_c)
        entropy_kw_per_k += flow_kg_s * CP * np.log1p((before_c - after_c) / (after_c + ZERO_CELSIUS_K))
    mean_k = np.full(taken_kg_s.shape, mean_temperature_c(circuit.supply_c, circuit.return_c) + ZERO_CELSIUS_K)
    np.divide(enthalpy_kw, entropy_kw_per_k, out=mean_k, where=entropy_kw_per_k != 0)
    return circuit.sign * enthalpy_kw, mean_k - ZERO_CELSIUS_K


def _ring_pumps(circuit: Circuit, taken_kg_s: Floats, supply: Pipes, returning: Pipes) -> tuple[Floats, Floats]:
    """Each line has one pump, which lifts its largest flow by its whole pressure drop."""
    head_pa = np.array([pipes.pressure_drop_pa.sum(axis=0) for pipes in (supply, returning)])
    supply_kw = _hydraulic_kw(supply.flow_kg_s.max(axis=0), head_pa[0], circuit.supply_c)
    return_kw = _hydraulic_kw(returning.flow_kg_s.max(axis=0), head_pa[1], circuit.return_c)
    ratio = circuit.return_pump_ratio
    return head_pa, np.array([supply_kw, return_kw if ratio is None else ratio * supply_kw])


def _tree_pumps(circuit: Circuit, taken_kg_s: Floats, supply: Pipes, returning: Pipes) -> tuple[Floats, Floats]:
    """Each feeder has a pump, which leaves the worst placed consumer the pressure that its substation needs."""
    spent_pa = np.zeros_like(taken_kg_s)  # of the difference between the two lines, from node 0 to each
    both_pa = np.sign(supply.flow_kg_s) * (supply.pressure_drop_pa + returning.pressure_drop_pa)
    for branch, drop_pa in zip(circuit.branches, both_pa, strict=True):
        spent_pa[branch.end] = spent_pa[branch.start] + drop_pa
    worst_pa = np.where(taken_kg_s > 0, spent_pa, -np.inf).max(axis=0)
    head_pa = np.maximum(circuit.substation_dp_pa + worst_pa - spent_pa, 0.0) * (taken_kg_s < 0)
    return head_pa, _hydraulic_kw(np.abs(taken_kg_s), head_pa, circuit.return_c)


def _hydraulic_kw(flow_kg_s: Floats, head_pa: Floats, temperature_c: float) -> Floats:
    return flow_kg_s * head_pa / (1000 * density_kg_per_m3(temperature_c))

"""Carry every outlay to where it ends, in one linear system over all steps.

Each point has two unknowns. Ordinary cost follows energy. Joint cost follows the method's weights. Cost
turns joint in a joint producer, and ordinary again on entering a store.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trigen.analysis.allocation.methods import Split
from trigen.analysis.allocation.network import Network
from trigen.analysis.allocation.parcels import Parcels
from trigen.analysis.allocation.routes import Routes
from trigen.analysis.allocation.streams import Kind, store_place
from trigen.analysis.allocation.tracing import Tracing
from trigen.plant.arrays import Floats, Ints

Edges = tuple[Ints, Ints, Floats]  # sources, targets and weights


@dataclass(frozen=True, eq=False)
class Allocation:
    """Amounts are for one occurrence of a step."""

    tracing: Tracing
    split: Split
    parcels: Sequence[Parcels]
    resting: Floats  # by point and origin: what goes no further
    ordinary: Floats  # by point: all ordinary cost that reaches it
    joint: Floats  # by point: likewise; at a joint producer this is its net cost
    edge_ordinary: Floats
    edge_joint: Floats
    edge_returned: Floats  # sales (negative) and dumping costs on their way back to a joint producer

    @property
    def network(self) -> Network:
        return self.tracing.network

    @cached_property
    def weighted_resting(self) -> Floats:
        """By point, for the weighted horizon."""
        resting: Floats = self.resting.sum(axis=1) * self.network.weight
        return resting

    @cached_property
    def trading(self) -> Floats:
        return self.weighted_resting * (self.network.is_a(Kind.SELL) | self.tracing.only_trades)

    @cached_property
    def standby(self) -> Floats:
        return self.weighted_resting * ~(self.network.is_a(Kind.DEMAND, Kind.SELL) | self.tracing.only_trades)


def allocate(tracing: Tracing, split: Split, parcels: Sequence[Parcels]) -> Allocation:
    network = tracing.network
    points, edges, source = network.points, len(network.kwh), network.source
    entering, returned, credited = _entering(tracing, credits_outputs=split.values is None)
    routes = Routes(2 * points, *map(np.concatenate, zip(*_edges(tracing, split, parcels), strict=True)))
    # A seasonal store links steps of different weights, so the system is in weighted amounts.
    scale = np.tile(np.where(network.weight > 0, network.weight, 1.0), 2)[:, None]
    totals = routes.totals(entering * scale) / scale
    resting = totals * routes.ends[:, None]
    ordinary, joint = np.split(totals.sum(axis=1), 2)
    return Allocation(
        tracing,
        split,
        parcels,
        resting=resting[:points] + resting[points:],
        ordinary=ordinary,
        joint=joint,
        edge_ordinary=routes.shares[:edges] * ordinary[source],
        edge_joint=routes.shares[edges : 2 * edges] * joint[source] + credited,
        edge_returned=returned,
    )


def _edges(tracing: Tracing, split: Split, parcels: Sequence[Parcels]) -> list[Edges]:
    """Ordinary unknowns are numbered as the points, and joint ones follow them."""
    network = tracing.network
    source, target, joint = network.source, network.target, network.points
    producers, charges = np.flatnonzero(tracing.is_producer), np.flatnonzero(network.is_a(Kind.CHARGE))
    return [
        (source, target, _ordinary_weights(tracing)),
        (joint + source, joint + target, split.weights * (tracing.joint_share[source] > 0)),
        (producers, joint + producers, np.ones(len(producers))),
        (joint + charges, charges, np.ones(len(charges))),
        *(
            (
                network.points_of(store_place(Kind.CHARGE, cycle.store))[cycle.from_step],
                network.points_of(store_place(Kind.DISCHARGE, cycle.store))[cycle.to_step],
                cycle.kwh_in,
            )
            for cycle in parcels
        ),
    ]


def _ordinary_weights(tracing: Tracing) -> Floats:
    """Energy, less what is dumped. A machine pays for its input even if its output is then wasted."""
    network = tracing.network
    source, target = network.source, network.target
    is_output = network.is_a(Kind.MADE, Kind.JOINT)[source]
    bearing = np.where(is_output, tracing.undumped_share[target], ~network.is_a(Kind.DUMP)[target])
    weights: Floats = network.kwh * bearing * ~tracing.is_producer[source]
    return weights


def _entering(tracing: Tracing, *, credits_outputs: bool) -> tuple[Floats, Floats, Floats]:
    """What enters at each unknown; by edge, what returns to producers, and what of that an output keeps.

    The revenue of an export and the cost of a dump go back to the joint producers of that energy. The rest
    of the revenue stays with the export, and the rest of the dump's cost falls on the node that it serves.
    """
    network = tracing.network
    source, target = network.source, network.target
    disposals = network.outlays * network.is_a(Kind.SELL, Kind.DUMP)[:, None]
    ordinary = network.outlays - disposals * tracing.joint_share[:, None]
    into_dump = network.is_a(Kind.DUMP)[target]
    np.add.at(ordinary, source[into_dump], ordinary[target[into_dump]])
    ordinary[target[into_dump]] = 0.0

    backwards = tracing.to_producers
    returned = backwards.totals(disposals)[target] * (backwards.shares * tracing.joint_share[source])[:, None]
    is_output = tracing.is_producer[source]
    stays_on_output = is_output & (tracing.used_share[target] > 0) & credits_outputs
    joint = np.zeros_like(ordinary)
    np.add.at(joint, np.where(stays_on_output, target, source)[is_output], returned[is_output])
    returned = returned.sum(axis=1)
    return np.vstack([ordinary, joint]), returned, returned * stays_on_output

"""The cost equations of every component in every step, as one sparse system.

    C_i - sum_j (E_ji / P_j) C_j - sum_r psi_ri C_r = what enters at i

So each point passes all its cost on: a productive one in proportion to the exergy that it gives, and a
dissipative one by the shares of its residue.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from trigen.analysis.allocation.network import Network
from trigen.analysis.allocation.routes import Routes, sum_by
from trigen.analysis.allocation.streams import Place
from trigen.analysis.exergy.structure import ORIGINS, Duty, Stock, Structure, money
from trigen.plant.arrays import Bools, Floats, Ints

Edges = tuple[Ints, Ints, Floats]  # sources, targets and weights
_CARRIERS = (Duty.PIPE, Duty.SUBSTATION, Duty.DUMP)  # they make nothing that could become a residue


@dataclass(frozen=True, eq=False)
class Costing:
    """Amounts are for one occurrence of a step, with a column for each of ORIGINS."""

    structure: Structure
    graph: Network
    entering: Floats  # by point
    reaching: Floats  # by point
    carried: Floats  # by edge
    is_stranded: Bools  # by point: no way leads from it to a demand or an export
    standby: dict[Place, float]  # the money that comes to rest at such points, over the weighted horizon
    stock_costs: tuple[Floats, ...]  # for each stock, by real step: of what it holds and gives


def solve_costs(structure: Structure) -> Costing:
    """The unknowns are the points, then the same points as residues pass back through them, then the stocks."""
    graph = Network(structure.horizon, structure.links, structure.outlays)
    points, entering = graph.points, np.zeros((graph.points, len(ORIGINS)))
    entering[:, [ORIGINS.index(origin) for origin in graph.origins]] = graph.outlays
    starts = np.cumsum([2 * points, *(len(stock.step) for stock in structure.stocks)])
    edges = [(graph.source, graph.target, graph.kwh), *_residue_edges(structure, graph)]
    for stock, start in zip(structure.stocks, starts, strict=False):
        edges += _stock_edges(stock, graph, int(start))
    routes = Routes(int(starts[-1]), *map(np.concatenate, zip(*edges, strict=True)))

    # A seasonal store links steps of different weights, so the system is in weighted amounts.
    scale = np.where(graph.weight > 0, graph.weight, 1.0)[:, None]
    totals = routes.totals(np.pad(entering * scale, ((0, starts[-1] - points), (0, 0))))
    reaching = totals[:points] / scale
    is_final = np.isin(graph.place, _rows(graph, _places(structure, Duty.DEMAND, Duty.EXPORT)))
    is_stranded = routes.ends & ~np.pad(is_final, (0, starts[-1] - points))
    steps = np.concatenate([graph.step, graph.step, *(stock.step for stock in structure.stocks)])
    stores = (np.full(len(stock.step), graph.places.index(stock.charge)) for stock in structure.stocks)
    places = np.concatenate([graph.place, graph.place, *stores])
    rests = is_stranded & (structure.horizon.weights[steps] > 0)
    standby = sum_by(places[rests], money(totals[rests].T))
    return Costing(
        structure=structure,
        graph=graph,
        entering=entering,
        reaching=reaching,
        carried=routes.shares[: len(graph.kwh), None] * reaching[graph.source],
        is_stranded=is_stranded[:points],
        standby={graph.places[row]: float(standby[row]) for row in np.flatnonzero(standby)},
        stock_costs=tuple(np.split(totals, starts)[1:-1]),
    )


def _places(structure: Structure, *duties: Duty) -> set[Place]:
    return {place for component in structure.components if component.duty in duties for place in component.places}


def _rows(graph: Network, places: set[Place]) -> list[int]:
    return [row for row, place in enumerate(graph.places) if place in places]


def _residue_edges(structure: Structure, graph: Network) -> Iterator[Edges]:
    """A residue that is traced goes against the flow, in proportion to it, as far as those who made it."""
    makers = _places(structure, *(duty for duty in Duty if duty not in _CARRIERS))
    upstream: set[Place] = set()
    fresh = {place for residue in structure.residues for place in residue.traced}
    while fresh := fresh - makers - upstream:
        upstream |= fresh
        fresh = {link.source for link in structure.links if link.target in fresh}
    passes_back = np.isin(graph.place, _rows(graph, upstream))
    going_back = np.arange(graph.points) + graph.points * passes_back
    against = passes_back[graph.target]
    yield going_back[graph.target[against]], going_back[graph.source[against]], graph.kwh[against]
    for residue in structure.residues:
        for shares, unknown in ((residue.charged, np.arange(graph.points)), (residue.traced, going_back)):
            for place, weights in shares.items():
                sources, targets = graph.points_of(residue.place), graph.points_of(place)
                both = (sources >= 0) & (targets >= 0)
                yield sources[both], unknown[targets[both]], weights[both]


def _stock_edges(stock: Stock, graph: Network, start: int) -> list[Edges]:
    """The stock of a real step takes the one before and the charge, and gives the next and the discharge."""
    held = start + np.arange(len(stock.step))
    charges, discharges = (graph.points_of(place)[stock.step] for place in (stock.charge, stock.discharge))
    return [
        (charges[charges >= 0], held[charges >= 0], np.ones((charges >= 0).sum())),
        (held[discharges >= 0], discharges[discharges >= 0], stock.drawn_kwh[discharges >= 0]),
        (held, start + stock.following, stock.left_kwh),
    ]

"""Choosing how many whole units to build, and which pipes."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trigen.solve.backend import relative_gap
from trigen.solve.staged.benders import Benders, Trial
from trigen.solve.staged.record import Record

_FIRST_NODES, _MOST_DOUBLINGS = 200, 16
_CHANGES, _FRUITLESS_NEIGHBOURS = 3, 4


class UnitSearch:
    """Its methods yield each design that beats the ones before, and None after a step that found none."""

    def __init__(self, benders: Benders, record: Record, precision: float) -> None:
        self._benders, self._record, self._precision = benders, record, precision
        self._best: Trial | None = None

    def first(self) -> Iterator[Trial | None]:
        yield from self._try(_FIRST_NODES)
        yield from self._try_neighbours()

    def deeper(self) -> Iterator[Trial | None]:
        """Ever longer searches, until the master has proved the best design of the relaxation."""
        for doublings in range(1, _MOST_DOUBLINGS):
            if not self._best or relative_gap(self._best.cost, self._record.bound) <= 3 * self._precision:
                return
            yield from self._try(_FIRST_NODES * 2**doublings)
            yield from self._try_neighbours()

    def _try_neighbours(self) -> Iterator[Trial | None]:
        """The cuts are most exact near the designs that were tried, so the master's word counts most there."""
        fruitless = 0
        while (best := self._best) and fruitless < _FRUITLESS_NEIGHBOURS:
            yield from self._try(_FIRST_NODES, near=best)
            fruitless = fruitless + 1 if self._best is best else 0

    def _try(self, nodes: int, near: Trial | None = None) -> Iterator[Trial | None]:
        """Let the master choose the whole units, and fit the other sizes to them."""
        benders, design = self._benders, self._benders.design
        budget = replace(benders.budget, gap=self._precision)
        chosen = benders.master.whole_optimum(nodes, budget, near.design if near else None, _CHANGES)
        if near is None:
            self._record.raise_bound(chosen.bound)
        yield None
        to_beat = self._best.cost - self._precision * abs(self._best.cost) if self._best else math.inf
        if chosen.x is None or chosen.objective >= to_beat:
            return
        lower, upper = (np.where(design.integer, chosen.x, bound) for bound in (design.lower, design.upper))
        trial = benders.descend(chosen.x, lower, upper, self._precision, to_beat=to_beat)
        if trial.cost < to_beat and (trial := benders.without_slack(trial)).cost < to_beat:
            self._best = trial
            yield trial

"""The exact cost of one more and one less unit in any row, each with its route.

1. Moves that can go both ways pin the price of most rows.
2. For the other rows, two LPs give floors under the cost of more and of less.
3. A route that costs no more than its floor is the cheapest, which proves most of them at once.
4. Each need that is still left gets a small LP of its own.
"""

from dataclasses import dataclass

import numpy as np

from trigen.analysis.marginal.blocks import Blocks
from trigen.analysis.marginal.cone import Cone, binding_rows, build_cone, less_of, more_of
from trigen.analysis.marginal.routes import Route, Routes
from trigen.errors import SolverError
from trigen.plant.arrays import Bools, Floats, Ints
from trigen.plant.model import Bus
from trigen.program.keys import Rule
from trigen.program.model import Program
from trigen.solve.solution import Solution

_ENTRIES_PER_LP = 200_000
# In a block with more idle stores, pipes and meters than this, choosing their directions would take too long.
_MOST_IDLE_PAIRS = 100


class _MustStayIdle(Exception):
    """Some idle columns have to be held at 0 before the prices exist."""

    def __init__(self, moves: Ints) -> None:
        self.moves = moves


class Pricing:
    """`routes.cost` is exact for each wanted need, and NaN for one that cannot be met.

    `wider` is the pricing of a cone that holds this one, for a what-if on a single need. That needs no floors.
    """

    def __init__(self, cone: Cone, wanted: Ints, wider: "Pricing | None" = None) -> None:
        self.cone, self.routes = cone, Routes(cone)
        pinning = Routes(cone)
        pinning.grow(allowed=cone.is_free)
        self.blocks = Blocks(cone, pinning.cost[::2])
        self._floor = np.nan_to_num(pinning.cost, nan=-np.inf)
        self._is_open = np.zeros(len(self._floor), dtype=bool)
        self._is_open[wanted] = True
        self._block_of_need = np.repeat(self.blocks.of_row, 2)

        self.gainful: Ints = wider.gainful if wider and not len(wider.gainful) else self.blocks.gainful()
        self._check_gainful_blocks(np.intersect1d(self.gainful, self._block_of_need[wanted]))
        self._is_plain = (self._block_of_need >= 0) & ~np.isin(self._block_of_need, self.gainful)
        if wider:
            self.routes, self.blocks.prices = pinning, wider.blocks.prices.copy()
        else:
            self._raise_first_floors()
            self.routes.grow(floor=self._floor)
            self._rule_out_unservable()
        while len(needs := self._next_batch()):
            self._solve(needs)

    def _check_gainful_blocks(self, blocks: Ints) -> None:
        for block in blocks:
            if len(improving := self.blocks.one_way_gain(block) if self._is_small(block) else self._idle_moves(block)):
                raise _MustStayIdle(improving[self.cone.partner[improving] >= 0])

    def _idle_moves(self, block: int) -> Ints:
        return np.flatnonzero((self.blocks.of_move == block) & (self.cone.partner >= 0))

    def _is_small(self, block: int) -> bool:
        return len(self._idle_moves(block)) <= 2 * _MOST_IDLE_PAIRS

    def _raise_first_floors(self) -> None:
        """Only needs that some route meets have a highest price; others would make the LP unbounded."""
        anyhow = Routes(self.cone)
        anyhow.grow()
        self._raise_floors(np.flatnonzero(self._is_plain & ~np.isnan(anyhow.cost)))

    def _raise_floors(self, needs: Ints) -> None:
        for side in (needs[needs % 2 == 0], needs[needs % 2 == 1]):
            if len(side) and (found := self.blocks.feasible_prices(side)):
                rows, prices = found
                for bounded, floor in ((more_of(rows), prices), (less_of(rows), -prices)):
                    self._floor[bounded] = np.maximum(self._floor[bounded], floor)

    def _unmet(self) -> Ints:
        return np.flatnonzero(self._is_open & np.isnan(self.routes.cost))

    def _rule_out_unservable(self) -> None:
        for sign in (0, 1):
            needs = self._unmet()
            needs = needs[(needs % 2 == sign) & self._is_plain[needs]]
            if len(needs) and (found := self.blocks.feasible_prices(needs, far_out=True)):
                rows, growth = found
                self._is_open[more_of(rows[growth > 1e-4])] = self._is_open[less_of(rows[growth < -1e-4])] = False

    def _next_batch(self) -> Ints:
        """Needs of small blocks first. Of a large block only a few, since their routes will prove many others."""
        needs = self._unmet()
        blocks = self._block_of_need[needs]
        order = np.lexsort((blocks, self.blocks.entries[blocks]))
        needs, blocks = needs[order], blocks[order]
        sizes = self.blocks.entries[blocks] + 1
        starts = np.flatnonzero(np.diff(blocks, prepend=-2))
        position = np.arange(len(needs)) - np.repeat(starts, np.diff(starts, append=len(needs)))
        is_early = position * sizes < _ENTRIES_PER_LP / 10
        needs, sizes = needs[is_early], sizes[is_early]
        return needs[np.cumsum(sizes) - sizes < _ENTRIES_PER_LP]

    def _solve(self, needs: Ints) -> None:
        plain = needs[self._is_plain[needs]]
        relaxed = dict(zip(plain.tolist(), self.blocks.cheapest_routes(plain), strict=True)) if len(plain) else {}
        for need in needs.tolist():
            route = relaxed.get(need)
            if need not in relaxed or (route and self._runs_both_ways(route)):
                if not self._is_small(block := self._block_of_need[need]):
                    raise _MustStayIdle(self._idle_moves(block))
                route = self.blocks.one_way_route(need)
            if route:
                self.routes.add_loop(need, route)
        self._is_open[needs] = False
        if len(left := self._unmet()):
            served = plain[
                ~np.isnan(self.routes.cost[plain]) & np.isin(self._block_of_need[plain], self._block_of_need[left])
            ]
            self._raise_floors(served)
            self.routes.grow(floor=self._floor)

    def _runs_both_ways(self, route: Route) -> bool:
        return any(self.cone.partner[move] in route.moves for move in route.moves)


def binding_cap(program: Program, x: Floats) -> int | None:
    """The row of the cap on CO2, if the solution is at it."""
    rows = np.flatnonzero(program.rows.mask(Rule.CO2_CAP) & binding_rows(program.problem, x))
    return int(rows[0]) if len(rows) else None


def price(
    program: Program,
    x: Floats,
    wanted: Ints,
    *,
    may_rise: Bools | bool = True,
    may_fall: Bools | bool = True,
    wider: Pricing | None = None,
) -> Pricing:
    """Price the wanted needs, with the columns that may not rise or fall held.

    What a `wider` pricing found for the cap on CO2 still holds: the held columns may be the very ones that keep it.
    """
    rises = np.full(len(x), may_rise)
    while True:
        cone = build_cone(program, x, may_rise=rises, may_fall=may_fall)
        if wider and (cap := binding_cap(program, x)) is not None:
            cone = cone.trading(cap, *wider.routes.cost[2 * cap : 2 * cap + 2])
        try:
            return Pricing(cone, wanted, wider)
        except _MustStayIdle as conflict:
            if not len(conflict.moves):
                raise SolverError(
                    "The stored dispatch is not an optimum, so it has no prices. Optimize again."
                ) from None
            rises[cone.column[conflict.moves]] = False


@dataclass(frozen=True, eq=False)
class MarginalPrices:
    """Per kWh, for each bus that has a balance. NaN where a step has no weight or the kWh cannot be had."""

    up: dict[Bus, Floats]
    down: dict[Bus, Floats]
    pricing: Pricing


def balance_rows(program: Program) -> dict[Bus, Ints]:
    return {
        block.key.owner: block.indices
        for block in program.rows.of_kind(Rule.BALANCE)
        if isinstance(block.key.owner, Bus)
    }


def marginal_prices(solution: Solution) -> MarginalPrices:
    hours, rows = solution.plant.horizon.hours, balance_rows(solution.program)
    weighted = np.concatenate([np.empty(0, dtype=np.intp), *(of_bus[hours > 0] for of_bus in rows.values())])
    pricing = price(solution.program, solution.x, np.append(more_of(weighted), less_of(weighted)))
    cost, per_kwh = pricing.routes.cost, 1 / np.where(hours > 0, hours, np.nan)
    return MarginalPrices(
        {bus: cost[more_of(of_bus)] * per_kwh + 0.0 for bus, of_bus in rows.items()},
        {bus: 0.0 - cost[less_of(of_bus)] * per_kwh for bus, of_bus in rows.items()},
        pricing,
    )

"""How each need is met: by one move and the needs that it raises, or by several moves that form a loop."""

from collections import defaultdict
from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np

from trigen.analysis.marginal.cone import SLACK, Cone
from trigen.plant.arrays import Bools, Floats, Ints

_SAME_COST = 1e-9


@dataclass(frozen=True)
class Route:
    """The amount of each move that meets one unit of a need, and of each further need that this raises."""

    moves: dict[int, float]
    raises: dict[int, float]


def _spans(starts: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """The positions of the entries of some columns of a sparse matrix, and which of `chosen` each belongs to."""
    lengths = starts[chosen + 1] - starts[chosen]
    owner = np.repeat(np.arange(len(chosen)), lengths)
    return np.arange(len(owner)) + (starts[chosen] - np.cumsum(lengths) + lengths)[owner], owner


class Routes:
    """Grows outwards from the moves that raise no need, such as buying. So each route has the fewest hops."""

    def __init__(self, cone: Cone) -> None:
        self.cone, needs = cone, 2 * len(cone.is_kept)
        self.cost = np.full(needs, np.nan)  # of one unit, once it has a route
        self._changes = np.zeros(needs)
        self._entry = np.full(needs, -1)
        self._rank = np.zeros(needs, dtype=np.intp)  # a route only raises needs of a lower rank
        self._loops: dict[int, Route] = {}
        self._next_rank = 1

    def grow(self, allowed: Bools | None = None, floor: Floats | None = None) -> None:
        """Give a route to every need that the `allowed` moves reach, and only at the cost `floor` if given."""
        cone = self.cone
        allowed = np.ones(len(cone.cost), dtype=bool) if allowed is None else allowed
        moves = np.flatnonzero(allowed)
        while len(met := self._grow_once(moves, floor)):
            moves = np.sort(cone.moves_raising.indices[_spans(cone.moves_raising.indptr, met)[0]])
            moves = moves[allowed[moves] & (np.diff(moves, prepend=-1) > 0)]

    def _grow_once(self, moves: Ints, floor: Floats | None) -> Ints:
        cone = self.cone
        entries, move = _spans(cone.matrix.indptr, moves)
        met, amount = cone.need_met[entries], np.abs(cone.matrix.data[entries])
        is_open = np.isnan(self.cost[met ^ 1])
        raised_cost = np.where(is_open, 0.0, amount * self.cost[met ^ 1])

        def of_the_others(values: Floats) -> Floats:
            return np.bincount(move, values, len(moves))[move] - values

        is_ready = np.isnan(self.cost[met]) & (of_the_others(is_open.astype(float)) == 0)
        cost = (cone.cost[moves][move] + of_the_others(raised_cost)) / amount
        if floor is not None:
            is_ready &= np.abs(cost - floor[met]) <= _SAME_COST * np.maximum(np.abs(cost), 0.01)
        changes = (cone.column[moves] != SLACK)[move] + of_the_others(self._changes[met ^ 1])

        # The fewest changes win, then the least energy moved, then the order of the scenario.
        ready = np.flatnonzero(is_ready)
        ready = ready[np.lexsort((-amount[ready].round(9), changes[ready], met[ready]))]
        best = ready[np.diff(met[ready], prepend=-1) != 0]
        needs = met[best]
        self.cost[needs], self._changes[needs], self._entry[needs] = cost[best], changes[best], entries[best]
        self._rank[needs] = self._next_rank
        self._next_rank += 1
        return needs

    def add_loop(self, need: int, route: Route) -> None:
        """Adopt a route that an LP found. The needs that it raises already have theirs."""
        own = sum(self.cone.cost[move] * amount for move, amount in route.moves.items())
        self.cost[need] = own + sum(self.cost[raised] * amount for raised, amount in route.raises.items())
        self._changes[need] = len(route.moves) + sum(self._changes[raised] for raised in route.raises)
        self._loops[need], self._rank[need] = route, self._next_rank
        self._next_rank += 1

    def route(self, need: int) -> Route:
        if need in self._loops:
            return self._loops[need]
        matrix, entry = self.cone.matrix, self._entry[need]
        move, amount = int(self.cone.move_of_entry[entry]), 1 / abs(float(matrix.data[entry]))
        others = (other for other in range(matrix.indptr[move], matrix.indptr[move + 1]) if other != entry)
        raises = {int(self.cone.need_met[other]) ^ 1: abs(float(matrix.data[other])) * amount for other in others}
        return Route({move: amount}, raises)

    def direction(self, need: int) -> Floats:
        """The amount of every move in the whole path of one unit of a need, net of moves that undo each other."""
        amounts, pending = np.zeros(len(self.cone.cost)), defaultdict(float, {need: 1.0})
        queue = [(-self._rank[need], need)]
        while queue:
            current = heappop(queue)[1]
            route, units = self.route(current), pending.pop(current)
            for move, amount in route.moves.items():
                amounts[move] += units * amount
            for raised, amount in route.raises.items():
                if raised not in pending:
                    heappush(queue, (-self._rank[raised], raised))
                pending[raised] += units * amount
        cone = self.cone
        change = cone.change_of_columns(amounts, cone.column.max() + 1)
        net = np.where(cone.column == SLACK, amounts, change[cone.column] * cone.sign)
        return np.where(net > 1e-12, net, 0.0)

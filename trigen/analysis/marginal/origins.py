"""Where and when the marginal kWh is made: the kind and the source of a path."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from trigen.analysis.marginal.cone import SLACK, Cone
from trigen.analysis.marginal.routes import Route, Routes
from trigen.plant.model import Asset, Converter, Meter, Pipe, Role
from trigen.program.keys import Key, Rule, Variable
from trigen.program.model import Program

HOLDING = (Variable.LEVEL, Variable.OPENING, Variable.EXCESS)
MAKING = (Variable.ACTIVITY, Variable.SEGMENT)
_CARRYING = (*HOLDING, Variable.CHARGE, Variable.DISCHARGE, Variable.SENT)
_OUTLETS = (Variable.BUY, Variable.SELL, Variable.DUMPED)
_ENERGY_RULES = (Rule.BALANCE, Rule.CONTENT, Rule.DAY_LINK)
# A peak, a tier or a cap changes what a kWh costs, but not where it is made.
PHYSICAL_RULES = (*_ENERGY_RULES, Rule.CAPACITY, Rule.MIN_LOAD, Rule.CURVE, Rule.DUMP_LIMIT, Rule.CYCLE_LIFE)


class Origin(NamedTuple):
    """The places where the branches of a path end, relative to the need that it meets."""

    ends: frozenset[tuple[int, bool]]  # the earliest and latest offsets in steps, each with whether it is remote
    source: int  # the move that makes the kWh, or -1
    is_carried: bool  # the source lies beyond a store or pipe

    @property
    def kind(self) -> str:
        timings = {((offset > 0) - (offset < 0), remote) for offset, remote in self.ends} or {(0, False)}
        if len(timings) > 1:
            return "mixed"
        ((timing, remote),) = timings
        return "remote-" * remote + ("simultaneous", "delayed", "advanced")[timing]


@dataclass
class Hop:
    """A move in the tree of a path, reached through the need that it meets."""

    move: int
    need: int
    branches: list["Hop"] = field(default_factory=list)


def walk(
    cone: Cone, amounts: dict[int, float], need: int, is_physical: Sequence[bool], *, thorough: bool = False
) -> list[Hop]:
    """The moves of a direction as a tree in breadth-first order, each under the move whose need it meets.

    It follows the energy, and places each move once, which is what ends a loop. A `thorough` walk goes on to the
    moves that only pay or make room for others, as a peak does, and places each under one that shares a row with it.
    """
    meeting: dict[int, list[int]] = {}
    for move in sorted(amounts, key=lambda move: -amounts[move]):
        for met in needs_met(cone, move):
            meeting.setdefault(met, []).append(move)
    hops, placed = [Hop(-1, need ^ 1)], set[int]()

    def branch(hop: Hop, needs: Iterable[int]) -> None:
        for met in needs:
            fresh = [Hop(move, met) for move in meeting.pop(met, ()) if move not in placed]
            placed.update(twig.move for twig in fresh)
            hop.branches += fresh
            hops.extend(fresh)

    branch(hops[0], [need])
    for hop in islice(hops, 1, None):
        branch(hop, (met ^ 1 for met in needs_met(cone, hop.move) if met != hop.need and is_physical[met // 2]))
    for hop in islice(hops, 1, None if thorough else 1):
        branch(hop, (met ^ side for met in needs_met(cone, hop.move) for side in (1, 0)))
    return hops


def needs_met(cone: Cone, move: int) -> list[int]:
    return cone.need_met[cone.matrix.indptr[move] : cone.matrix.indptr[move + 1]].tolist()


class Origins:
    """Works out each need's Origin from those of the needs that its route raises, and remembers it."""

    def __init__(self, program: Program, routes: Routes) -> None:
        self.program, self.routes, self.cone = program, routes, routes.cone
        self._known: dict[int, Origin] = {}
        self._is_energy = program.rows.mask(*_ENERGY_RULES).tolist()
        self._is_physical = program.rows.mask(*PHYSICAL_RULES).tolist()
        self._burners = {
            flow.owner for flow in program.flows if flow.role is Role.INPUT and self._is_fuel(flow.carrier)
        }

    def _is_fuel(self, carrier: str) -> bool:
        return any(flow.carrier == carrier for flow in self.program.fuel_costs)

    def of(self, need: int) -> Origin:
        # A chain through a store can be thousands of steps long, too deep for recursion.
        stack: list[tuple[int, Route | None]] = [(need, None)]
        while stack:
            current, route = stack.pop()
            if current in self._known:
                continue
            if route is None:
                route = self.routes.route(current)
                stack.append((current, route))
                stack += [(raised, None) for raised in route.raises if self._is_physical[raised // 2]]
            else:
                self._known[current] = self._of_route(current, route)
        return self._known[need]

    def _of_route(self, need: int, route: Route) -> Origin:
        if len(route.moves) == 1:
            (move,) = route.moves
            return self._of_move(move, need, [(raised, self._known[raised]) for raised in self._followed(route)])
        hops, origins = walk(self.cone, route.moves, need, self._is_physical), dict[int, Origin]()
        for hop in reversed(hops[1:]):
            beyond = [(branch.need, origins[branch.move]) for branch in hop.branches]
            touched = {met ^ 1 for met in needs_met(self.cone, hop.move) if met != hop.need}
            beyond += [(raised, self._known[raised]) for raised in self._followed(route) if raised in touched]
            origins[hop.move] = self._of_move(hop.move, hop.need, beyond)
        first, *others = sorted((origins[hop.move] for hop in hops[0].branches), key=lambda origin: origin.source < 0)
        return first._replace(ends=first.ends.union(*(other.ends for other in others)))

    def _followed(self, route: Route) -> list[int]:
        return sorted(
            (need for need in route.raises if self._is_physical[need // 2]),
            key=lambda need: -route.raises[need],
        )

    def _of_move(self, move: int, met: int, beyond: list[tuple[int, Origin]]) -> Origin:
        if self.cone.column[move] == SLACK:
            return Origin(frozenset(), -1, False)
        key, rises = self.program.columns.locate(self.cone.column[move])[0], self.cone.sign[move] > 0
        # Holding more now for a need later makes that need's kWh earlier; holding less, later.
        shift = (-1 if (met % 2 == 0) == rises else 1) if key.kind in HOLDING else 0
        crosses = isinstance(key.owner, Pipe) and key.owner.carrier != "electricity"
        ends = {(offset + shift, remote or crosses) for _, origin in beyond for offset, remote in origin.ends}
        if is_end := self._is_end(key):
            ends.add((0, False))
        if len(ends) > 4:
            ends = {
                pick(alike)
                for remote in (False, True)
                for pick in (min, max)
                if (alike := [end for end in ends if end[1] == remote])
            }

        feeds = [
            origin for need, origin in beyond if need % 2 == 0 and self._is_energy[need // 2] and origin.source >= 0
        ]
        makes = key.kind in MAKING and rises and met % 2 == 0
        if (makes or (is_end and not feeds)) and not (feeds and feeds[0].is_carried):
            return Origin(frozenset(ends), move, False)
        onward = feeds or [origin for _, origin in beyond if origin.source >= 0]
        source, is_carried = (onward[0].source, onward[0].is_carried) if onward else (-1, False)
        return Origin(frozenset(ends), source, is_carried or key.kind in _CARRYING)

    def _is_end(self, key: Key) -> bool:
        """Whether energy enters or leaves the plant here."""
        if key.kind in MAKING and isinstance(key.owner, Converter):
            ratios = key.owner.modes[0].full_load
            return key.owner in self._burners or not ratios.inputs or not ratios.outputs
        return key.kind in _OUTLETS


class Source(NamedTuple):
    equipment: str
    building: str  # empty for a shared meter
    step: int | None  # from 1
    how: str = ""

    @property
    def name(self) -> str:
        return f"{self.equipment} ({self.how})" if self.how else self.equipment

    def __str__(self) -> str:
        when = f", step {self.step}" if self.step else ""
        return f"{self.name} at {self.building or 'the shared meter'}{when}"


def name_source(program: Program, cone: Cone, move: int) -> Source | None:
    if move < 0:
        return None
    key, step = program.columns.locate(cone.column[move])
    owner, amount, how = key.owner, "more" if cone.sign[move] > 0 else "less", ""
    assert isinstance(owner, Asset | Meter)
    ratios = owner.modes[0].full_load if isinstance(owner, Converter) else None
    if key.kind in (Variable.BUY, Variable.SELL):
        how = f"{key.kind} {amount}"
    elif key.kind is Variable.DUMPED or (ratios and not ratios.outputs):
        how = f"dump {amount}"
    elif ratios and not ratios.inputs and amount == "more":
        how = "curtail less"
    return Source(owner.name, owner.building, None if step is None else step + 1, how)

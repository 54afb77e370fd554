"""A direction as the list of changes that an engineer would make, each under the one that calls for it."""

from dataclasses import dataclass

import numpy as np

from trigen.analysis.marginal.cone import SLACK, Cone
from trigen.analysis.marginal.origins import HOLDING, MAKING, PHYSICAL_RULES, Hop, walk
from trigen.plant.arrays import Floats
from trigen.plant.model import Asset, Bus, Converter, Flow, Meter
from trigen.program.keys import Key, Rule, Variable
from trigen.program.model import Program
from trigen.program.wording import describe

_BOOKKEEPING = (Variable.SEGMENT_LEFT, Variable.TIER_LEFT, Variable.SPREAD)
_ACTIONS: dict[Variable | Rule, str] = {
    **dict.fromkeys(MAKING, "make"),
    **dict.fromkeys(HOLDING, "hold"),
    Variable.DUMPED: "dump",
    Variable.SENT: "send",
}


@dataclass(frozen=True)
class Effect:
    """What a change brings to one balance, or takes from it if negative."""

    step: int
    buildings: tuple[str, ...]
    carrier: str
    kwh: float


@dataclass(frozen=True)
class Change:
    """Per kWh of the demand. A billed peak or contracted power changes by kW, and has no step."""

    step: int | None
    building: str
    equipment: str
    carrier: str
    action: str  # make, segment, dump, charge, discharge, hold, send, buy, sell, tier, peak or contract
    kwh: float
    cost: float
    parent: int | None  # the position of the change that calls for this one
    effects: tuple[Effect, ...] = ()
    to_keep: str | None = None  # the limit that calls for it, if that spans all steps


class ChangeList:
    """Amounts in another period are scaled by the ratio of the weights, so that the costs add up."""

    def __init__(self, program: Program, cone: Cone, amounts: Floats, row: int) -> None:
        self.program, self.cone, self.amounts = program, cone, amounts
        self.horizon, self.row_steps = program.plant.horizon, program.rows.steps()
        self.hours = float(self.horizon.hours[self.row_steps[row]])
        self.changes: list[Change] = []
        made = {int(move): float(amounts[move]) for move in np.flatnonzero(amounts)}
        hops = walk(cone, made, 2 * row, program.rows.mask(*PHYSICAL_RULES).tolist(), thorough=True)
        unreached = made.keys() - {hop.move for hop in hops}
        stack: list[tuple[Hop, int | None]] = [(Hop(move, -1), None) for move in sorted(unreached)]
        stack += [(hop, None) for hop in reversed(hops[0].branches)]
        while stack:
            hop, parent = stack.pop()
            parent = self._add(hop, parent)
            stack += [(branch, parent) for branch in reversed(hop.branches)]

    def _add(self, hop: Hop, parent: int | None) -> int | None:
        """Returns the change under which the hop's branches belong."""
        column = int(self.cone.column[hop.move])
        if column == SLACK:
            return parent
        key, step = self.program.columns.locate(column)
        if key.kind in _BOOKKEEPING:
            return parent
        assert isinstance(key.owner, Asset | Meter)
        size = float(self.amounts[hop.move] * self.cone.sign[hop.move])
        effects, fuels = self._effects(column, size), self._fuels(column, size, step)
        cost = float(self.program.problem.cost[column]) * size / self.hours - sum(cost for _, _, cost in fuels)
        cost = cost if abs(cost) > 1e-15 else 0.0
        burnt = tuple(self._effect(self._bus_of(flow), step or 0, -kw) for flow, kw, _ in fuels)
        carrier, action, kwh = self._main_flow(key, step, size, hop, effects)
        building = key.part if key.kind is Variable.SENT else key.owner.building
        position, number = len(self.changes), None if step is None else step + 1
        limit = self.program.rows.locate(hop.need // 2)[0] if hop.need >= 0 else None
        to_keep = describe(limit) if limit and limit.kind in (Rule.CO2_CAP, Rule.CYCLE_LIFE) else None
        self.changes.append(
            Change(number, building, key.owner.name, carrier, action, kwh, cost, parent, effects + burnt, to_keep)
        )
        for (flow, _, cost), use in zip(fuels, burnt, strict=True):
            bought = Effect(use.step, use.buildings, use.carrier, -use.kwh)
            self.changes.append(
                Change(
                    number,
                    flow.building,
                    flow.owner.name,
                    flow.carrier,
                    "buy",
                    bought.kwh,
                    cost,
                    position,
                    (bought,),
                )
            )
        return position

    def _main_flow(
        self, key: Key, step: int | None, size: float, hop: Hop, effects: tuple[Effect, ...]
    ) -> tuple[str, str, float]:
        per_kwh = 1 / self.hours if step is None else self._weight(step)
        if key.kind is Variable.LEVEL:
            per_kwh /= self.horizon.step_hours
        action = _ACTIONS.get(key.kind, str(key.kind))
        if not isinstance(key.owner, Converter):
            return getattr(key.owner, "carrier", ""), action, size * per_kwh
        if key.kind not in MAKING:
            return key.owner.may_dump or "", action, size * per_kwh
        # A CHP that is asked for heat is shown by its heat.
        mode = next((mode for mode in key.owner.modes if mode.name == key.part), key.owner.modes[0])
        asked = self.program.rows.locate(hop.need // 2)[0].owner if hop.need >= 0 else None
        for effect in effects:
            if isinstance(asked, Bus) and effect.carrier == asked.carrier and effect.carrier in mode.full_load.outputs:
                return effect.carrier, action, effect.kwh
        if key.kind is Variable.SEGMENT:
            action = "segment"
        return mode.name, action if mode.full_load.outputs else "dump", size * per_kwh

    def _effects(self, column: int, size: float) -> tuple[Effect, ...]:
        matrix, effects = self.program.problem.matrix, []
        for entry in range(matrix.indptr[column], matrix.indptr[column + 1]):
            key, step = self.program.rows.locate(matrix.indices[entry])
            if key.kind is Rule.BALANCE and isinstance(key.owner, Bus) and step is not None:
                effects.append(self._effect(key.owner, step, float(matrix.data[entry]) * size))
        return tuple(effects)

    def _effect(self, bus: Bus, step: int, power_kw: float) -> Effect:
        return Effect(step + 1, bus.buildings, bus.carrier, power_kw * self._weight(step))

    def _weight(self, step: int) -> float:
        return float(self.horizon.hours[step]) / self.hours or 1.0

    def _bus_of(self, purchase: Flow) -> Bus:
        assert isinstance(purchase.owner, Meter)
        return self.program.plant.bus_of(purchase.owner)

    def _fuels(self, column: int, size: float, step: int | None) -> list[tuple[Flow, float, float]]:
        """The plain fuels that a column burns, which have no column of their own: each with kW and cost."""
        fuels = []
        for flow, costs in self.program.fuel_costs.items() if step is not None else ():
            burnt = self.program.flows[flow][np.array([step])]
            if power_kw := size * sum(float(np.sum(ratio)) for columns, ratio in burnt.terms if columns[0] == column):
                fuels.append((flow, power_kw, power_kw * float(costs[step]) / self.hours))
        return fuels

"""Sizes, modes and flows that have passed every check. With its Plant, it is all that the analyses need."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trigen.plant.arrays import Floats
from trigen.plant.model import Asset, Converter, Flow, Meter, Plant, Role
from trigen.program.keys import Key, Variable
from trigen.program.model import Held, Program
from trigen.solve.backend import relative_gap

_NOISE_KW = 1e-9


@dataclass(frozen=True, eq=False)
class Solution:
    """`program` is the plant's Program with the sizes and modes `held`, and `x` is its optimum."""

    program: Program
    x: Floats
    held: Held
    lowest_possible: float  # no design can bring the Program's objective below this
    target_gap: float
    solver: str
    seconds: float = 0.0

    @property
    def plant(self) -> Plant:
        return self.program.plant

    @cached_property
    def minimised(self) -> float:
        return float(self.program.problem.cost @ self.x)

    @property
    def objective(self) -> float:
        """Cost or kg of CO2 for the horizon, or the NPV."""
        return self.plant.valuation.reported(self.minimised)

    @property
    def bound(self) -> float | None:
        """The best objective that any design could have."""
        lowest = self.lowest_possible if self.gap != 0 else self.minimised
        return self.plant.valuation.reported(lowest) if math.isfinite(lowest) else None

    @property
    def gap(self) -> float | None:
        """Relative to the cost, also for an NPV, whose constant revenue would distort it."""
        gap = relative_gap(self.minimised, self.lowest_possible)
        return gap if math.isfinite(gap) else None

    @property
    def status(self) -> str:
        return "optimal" if self.gap is not None and self.gap <= self.target_gap * (1 + 1e-6) else "feasible"

    def capacity(self, asset: Asset) -> float:
        """In the asset's unit; infinite if it is unlimited."""
        return self.held.capacities[asset]

    @cached_property
    def flows(self) -> dict[Flow, Floats]:
        """Every physical series, in kW, or in kWh for a level. None is negative."""
        flows, steps = {}, self.plant.horizon.steps
        for flow, expression in self.program.flows.items():
            values = np.broadcast_to(expression.value(self.x), steps)
            flows[flow] = np.where(values > _NOISE_KW, values, 0.0)
            if flow.role is Role.CHARGE:
                flows[flow._replace(role=Role.DISCHARGE)] = np.where(values < -_NOISE_KW, -values, 0.0)
        return flows

    @cached_property
    def _flows_by_owner(self) -> dict[Asset | Meter, list[Flow]]:
        owned: dict[Asset | Meter, list[Flow]] = {}
        for flow in self.flows:
            owned.setdefault(flow.owner, []).append(flow)
        return owned

    def flows_of(self, owner: Asset | Meter) -> dict[Flow, Floats]:
        return {flow: self.flows[flow] for flow in self._flows_by_owner.get(owner, ())}

    def power_kw(self, owner: Asset | Meter, role: Role, carrier: str | None = None) -> Floats:
        """The sum of the owner's flows in one role, over its modes and directions. Zeros if it has none."""
        matching = (
            kw for flow, kw in self.flows_of(owner).items() if flow.role is role and carrier in (None, flow.carrier)
        )
        return sum(matching, np.zeros(self.plant.horizon.steps))

    def main_kw(self, converter: Converter) -> Floats:
        """The flow that the converter's capacity bounds."""
        columns = (self.program.columns[Key(Variable.ACTIVITY, converter, mode.name)] for mode in converter.modes)
        return sum((self.x[block] for block in columns), np.zeros(self.plant.horizon.steps))

    def starts(self, converter: Converter) -> Floats:
        """How many machines start in each step."""
        running = self.held.running.get(converter, np.zeros(self.plant.horizon.steps))
        return np.maximum(running - running[self.plant.horizon.earlier()], 0.0)

    def opening_levels_kwh(self, store: Asset) -> Floats:
        """What a seasonal store holds as each real day begins. Its LEVEL is that of a period's emptiest day."""
        opening, excess = (
            self.x[self.program.columns[Key(kind, store)]] for kind in (Variable.OPENING, Variable.EXCESS)
        )
        return opening[self.plant.horizon.sequence] + excess

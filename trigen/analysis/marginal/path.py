"""The marginal path of one building, carrier and step, with its range and its best alternative."""

from dataclasses import asdict, dataclass, fields

import numpy as np
import pandas as pd

from trigen.analysis.marginal.alternatives import Alternative, find_alternative
from trigen.analysis.marginal.changes import Change, ChangeList
from trigen.analysis.marginal.cone import less_of, more_of
from trigen.analysis.marginal.origins import Origins, name_source
from trigen.analysis.marginal.prices import Pricing, balance_rows, binding_cap, price
from trigen.analysis.marginal.reach import reach
from trigen.analysis.marginal.versus import parse_versus
from trigen.analysis.result import Result
from trigen.errors import Fault, InputError, Place, suggest
from trigen.plant.arrays import Floats
from trigen.plant.model import Node, Plant
from trigen.program.build import build_program
from trigen.program.model import Program
from trigen.program.wording import Limits
from trigen.solve.dispatch import carry_over
from trigen.solve.solution import Solution

UNSERVABLE, UNWEIGHTED = "unservable", "unweighted"


@dataclass(frozen=True)
class Co2Cap:
    """Per kg, what a cap that binds adds to a path. `up` is None if no more can be offset."""

    up: float | None  # the cost of offsetting one more kg
    down: float  # the saving from one kg less


@dataclass(frozen=True, eq=False)
class MarginalPath:
    """One more kWh at one point. Values that do not exist are None."""

    building: str
    carrier: str
    step: int
    kind: str
    up: float | None = None
    down: float | None = None
    source: str | None = None
    hops: tuple[Change, ...] = ()
    co2_kg: float | None = None
    range_kwh: float | None = None  # None if no limit ever binds
    limits: tuple[str, ...] = ()  # what ends the range, or what makes the kWh unservable
    alternative: Alternative | None = None
    co2_cap: Co2Cap | None = None  # None unless `max_co2_kg` binds

    @property
    def changes(self) -> pd.DataFrame:
        """The hops as a table. Their costs add up to `up`."""
        return pd.DataFrame([asdict(hop) for hop in self.hops], columns=[field.name for field in fields(Change)])


def check_point(plant: Plant, building: str | None, carrier: str | None, step: int | None) -> None:
    """Refuse a name or step that the plant does not have. What is None is not checked."""
    carriers = list(dict.fromkeys(node.carrier for node in plant.buses if building in (None, node.building)))
    if building is not None and building not in plant.counts:
        raise InputError(
            Fault(f"There is no building '{building}'.", suggest(building, plant.counts), Place("--building"))
        )
    if carrier is not None and carrier not in carriers:
        problem = f"There is no carrier '{carrier}'{f' at {building}' if building else ''}."
        raise InputError(Fault(problem, suggest(carrier, carriers), Place("--carrier")))
    if step is not None and not 1 <= step <= plant.horizon.steps:
        raise InputError(
            Fault(f"There is no step {step}.", f"Steps count from 1 to {plant.horizon.steps}.", Place("--step"))
        )


def marginal_path(result: Result, building: str, carrier: str, step: int, *, versus: str | None = None) -> MarginalPath:
    """Where one more kWh comes from. Steps count from 1.

    It is compared with the next best equipment, or with `versus`: a name, or `NAME@STEP`.
    """
    plant = result.plant
    check_point(plant, building, carrier, step)
    named = parse_versus(plant, versus) if versus else None
    if not (hours := float(plant.horizon.hours[step - 1])):
        return MarginalPath(building, carrier, step, UNWEIGHTED)
    program, x = _with_balance_for(result.solution, carrier)
    rows = balance_rows(program)[plant.buses[Node(building, carrier)]][[step - 1]]
    row, more, less = int(rows[0]), int(more_of(rows)[0]), int(less_of(rows)[0])
    cap = binding_cap(program, x)
    pricing = price(program, x, np.array([more, less] if cap is None else [more, less, 2 * cap, 2 * cap + 1]))
    co2_cap = None if cap is None else _co2_cap(pricing, cap)
    up, down = (
        None if np.isnan(cost) else float(cost) / hours + 0.0
        for cost in (pricing.routes.cost[more], -pricing.routes.cost[less])
    )
    if up is None:
        binding = tuple(Limits(program, x).on_supply(row, more=True))
        return MarginalPath(building, carrier, step, UNSERVABLE, down=down, limits=binding, co2_cap=co2_cap)

    cone, amounts = pricing.cone, pricing.routes.direction(more)
    origin = Origins(program, pricing.routes).of(more)
    direction = cone.change_of_columns(amounts, len(x))
    reach_kw, limits = reach(program, x, direction)
    return MarginalPath(
        building,
        carrier,
        step,
        origin.kind,
        up=up,
        down=down,
        source=str(name_source(program, cone, origin.source) or "") or None,
        hops=tuple(ChangeList(program, cone, amounts, row).changes),
        co2_kg=float(program.co2_kg @ direction) / hours,
        range_kwh=reach_kw * plant.horizon.step_hours if np.isfinite(reach_kw) else None,
        limits=limits,
        alternative=find_alternative(program, x, pricing, more, origin.source, named),
        co2_cap=co2_cap,
    )


def _co2_cap(pricing: Pricing, row: int) -> Co2Cap:
    one_more_allowed, one_less_allowed = pricing.routes.cost[2 * row : 2 * row + 2].tolist()
    return Co2Cap(None if np.isnan(one_less_allowed) else one_less_allowed + 0.0, 0.0 - one_more_allowed)


def _with_balance_for(solution: Solution, carrier: str) -> tuple[Program, Floats]:
    """A plain fuel has no balance in the solved Program, so asking for its price needs one that has."""
    program = solution.program
    if all(flow.carrier != carrier for flow in program.fuel_costs):
        return program, solution.x
    fuller = build_program(solution.plant, solution.held, keep=carrier)
    x = carry_over(program, solution.x, fuller)
    for flow in program.fuel_costs.keys() - fuller.fuel_costs.keys():
        x[fuller.flows[flow].columns] = solution.flows[flow]
    return fuller, x

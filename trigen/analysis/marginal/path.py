"""The marginal path of one building, carrier and step, with its range and its best alternative."""

from dataclasses import asdict, dataclass, fields

import numpy as np
import pandas as pd

from trigen.analysis.marginal.changes import Change, ChangeList
from trigen.analysis.marginal.cone import less_of, more_of
from trigen.analysis.marginal.origins import MAKING, Origins, name_source
from trigen.analysis.marginal.prices import Pricing, balance_rows, price
from trigen.analysis.result import Result
from trigen.errors import Fault, InputError, Place, suggest
from trigen.plant.arrays import Bools, Floats
from trigen.plant.model import Asset, Converter, Meter, Node, Plant
from trigen.program.build import build_program
from trigen.program.keys import Variable
from trigen.program.model import Program
from trigen.program.wording import Limits
from trigen.solve.dispatch import carry_over
from trigen.solve.solution import Solution

UNSERVABLE, UNWEIGHTED = "unservable", "unweighted"


@dataclass(frozen=True)
class Alternative:
    """The kWh from another source. `cost` is None if that source cannot supply it."""

    source: str
    cost: float | None
    saving: float | None  # its cost less `up`
    saving_share: float | None  # of its cost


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
    named = versus and _parse_versus(plant, versus)
    if not (hours := float(plant.horizon.hours[step - 1])):
        return MarginalPath(building, carrier, step, UNWEIGHTED)
    program, x = _with_balance_for(result.solution, carrier)
    rows = balance_rows(program)[plant.buses[Node(building, carrier)]][[step - 1]]
    row, more, less = int(rows[0]), int(more_of(rows)[0]), int(less_of(rows)[0])
    pricing = price(program, x, np.array([more, less]))
    up, down = (
        None if np.isnan(cost) else float(cost) / hours + 0.0
        for cost in (pricing.routes.cost[more], -pricing.routes.cost[less])
    )
    if up is None:
        return MarginalPath(
            building,
            carrier,
            step,
            UNSERVABLE,
            down=down,
            limits=tuple(Limits(program, x).on_supply(row, more=True)),
        )

    cone, amounts = pricing.cone, pricing.routes.direction(more)
    origin = Origins(program, pricing.routes).of(more)
    direction = cone.change_of_columns(amounts, len(x))
    reach_kw, limits = _reach(program, x, direction)
    if named:
        rises, falls = _only(program, carrier, *named)
    else:
        rises, falls = _all_but(program, pricing, origin.source)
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
        alternative=_compare(
            program,
            price(program, x, np.array([more]), may_rise=rises, may_fall=falls),
            more,
            up,
            hours,
            versus,
        ),
    )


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


def _reach(program: Program, x: Floats, direction: Floats) -> tuple[float, tuple[str, ...]]:
    """How far the solution can move in a direction, and the limits that it then meets."""
    problem, limits = program.problem, Limits(program, x)
    row_change = problem.matrix @ direction
    with np.errstate(divide="ignore", invalid="ignore"):
        by_column = np.where(
            np.abs(direction) > 1e-10,
            (np.where(direction > 0, problem.upper, problem.lower) - x) / direction,
            np.inf,
        )
        tightens = (row_change > 1e-9) & (problem.row_lower < problem.row_upper)
        by_row = np.where(tightens, (problem.row_upper - limits.activity) / row_change, np.inf)
    reach = float(min(by_column.min(), by_row.min(initial=np.inf)))
    if np.isinf(reach):
        return reach, ()
    met = [
        limits.of_column(column, upper=direction[column] > 0)
        for column in np.flatnonzero(by_column <= reach * (1 + 1e-9))[:3]
    ]
    return reach, (*met, *(limits.of_row(row) for row in np.flatnonzero(by_row <= reach * (1 + 1e-9))[:3]))


def _parse_versus(plant: Plant, versus: str) -> tuple[list[Converter | Meter], int | None]:
    sources: list[Converter | Meter] = [*plant.converters, *plant.meters]
    name, at, step = versus.rpartition("@")
    if not at or not step.isdigit():
        name, step = versus, ""
    if not (named := [source for source in sources if name in (source.name, source.label)]):
        cure = f"{suggest(name, [source.name for source in sources])} Write NAME, BUILDING.NAME or NAME@STEP."
        raise InputError(Fault(f"There is no source '{name}'.", cure, Place("--versus")))
    if step and not 1 <= int(step) <= plant.horizon.steps:
        raise InputError(
            Fault(
                f"There is no step {step}.",
                f"Steps count from 1 to {plant.horizon.steps}.",
                Place("--versus"),
            )
        )
    return named, int(step) - 1 if step else None


def _all_but(program: Program, pricing: Pricing, source: int) -> tuple[Bools, Bools]:
    """Which columns may rise and fall if the source's equipment may not do the same in any step."""
    rises, falls = np.ones((2, program.columns.size), dtype=bool)
    if source >= 0:
        key = program.columns.locate(pricing.cone.column[source])[0]
        for block in program.columns.of_kind(*(MAKING if key.kind in MAKING else [key.kind])):
            if block.key.owner is key.owner and (
                block.key.part == key.part or Variable.SEGMENT in (key.kind, block.key.kind)
            ):
                (rises if pricing.cone.sign[source] > 0 else falls)[block.indices] = False
    return rises, falls


def _only(program: Program, carrier: str, named: list[Converter | Meter], step: int | None) -> tuple[Bools, Bools]:
    """Which columns may rise and fall if only the named equipment, and what feeds it, may give more."""
    rises, falls = np.ones((2, program.columns.size), dtype=bool)
    given = {carrier}.union(*(_given_by(source) for source in named))
    inputs = {
        name
        for source in named
        if isinstance(source, Converter)
        for mode in source.modes
        for name in mode.full_load.inputs
    }
    for block in program.columns.of_kind(*MAKING, Variable.BUY, Variable.SELL, Variable.DUMPED):
        key, owner = block.key, block.key.owner
        assert isinstance(owner, Converter | Meter)
        is_outlet = key.kind in (Variable.SELL, Variable.DUMPED) or (
            isinstance(owner, Converter) and not owner.modes[0].full_load.outputs
        )
        gives = {owner.may_dump} if key.kind is Variable.DUMPED and isinstance(owner, Converter) else _given_by(owner)
        if owner in named and key.kind is not Variable.DUMPED:
            barred = block.indices[block.steps != step] if step is not None else block.indices[:0]
        elif gives & given or (isinstance(owner, Converter) and not gives <= inputs):
            barred = block.indices
        else:
            continue
        (falls if is_outlet else rises)[barred] = False
    return rises, falls


def _given_by(source: Asset | Meter) -> set[str | None]:
    if isinstance(source, Converter):
        return {name for mode in source.modes for name in mode.full_load.outputs or mode.full_load.inputs}
    return {getattr(source, "carrier", None)}


def _compare(
    program: Program, pricing: Pricing, need: int, up: float, hours: float, versus: str | None
) -> Alternative | None:
    if np.isnan(cost := float(pricing.routes.cost[need]) / hours):
        return Alternative(versus, None, None, None) if versus else None
    source = name_source(program, pricing.cone, Origins(program, pricing.routes).of(need).source)
    return Alternative(str(source or versus), cost, cost - up, (cost - up) / cost if cost > 0 else None)

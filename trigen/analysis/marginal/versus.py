"""The source that the user names for a comparison, and what must stay as it is for the kWh to come from there."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trigen.analysis.marginal.cone import SLACK
from trigen.analysis.marginal.origins import MAKING
from trigen.analysis.marginal.prices import Pricing
from trigen.errors import Fault, InputError, Place, suggest
from trigen.plant.arrays import Bools
from trigen.plant.model import Converter, Meter, Plant, touched_nodes
from trigen.program.keys import Block, Variable
from trigen.program.model import Program


class Versus(NamedTuple):
    """The source that the user names."""

    text: str
    equipment: list[Converter | Meter]
    step: int | None  # from 0


class _Flows(NamedTuple):
    """The carriers that a block of columns gives and takes as it rises."""

    gives: set[str]
    takes: set[str]


def parse_versus(plant: Plant, versus: str) -> Versus:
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
    return Versus(versus, named, int(step) - 1 if step else None)


def with_burners(program: Program, versus: Versus) -> Versus:
    """A plain fuel has no column of its own, so what burns it stands for its tariff."""
    plant, plain = program.plant, {flow.owner for flow in program.fuel_costs}
    fuels = {plant.bus_of(meter) for meter in plant.meters if meter in plain and meter in versus.equipment}
    burners = [each for each in plant.converters if any(plant.buses[node] in fuels for node in touched_nodes(each)[0])]
    return versus._replace(equipment=[*versus.equipment, *burners])


def open_to(program: Program, carrier: str, versus: Versus) -> Iterator[tuple[Bools, Bools]]:
    """Which columns may rise and fall: nothing else may give more of the carrier, or take less of it.

    Stores, pipes and all other carriers are free, so anything may feed the named source. Some rivals are tied to it:
    a CHP that feeds it, or a heat pump that its by-product displaces. A first pair of masks leaves those free too.
    """
    flows = dict(_trades(program))
    own = [flow for block, flow in flows.items() if block.key.owner in versus.equipment]
    given, taken = {name for flow in own for name in flow.gives}, {name for flow in own for name in flow.takes}
    stages = _stages(carrier, given, list(flows.values()))
    guarded = set[str]().union(*stages)
    feeds, by_products = taken - guarded, given - guarded
    rises, falls = np.ones((2, program.columns.size), dtype=bool)
    is_tied = np.zeros(program.columns.size, dtype=bool)
    for block, flow in flows.items():
        barred = block.indices
        if block.key.owner in versus.equipment:
            barred = barred[block.steps != versus.step] if versus.step is not None else barred[:0]
        elif any(flow.gives & later and flow.takes & earlier for later, earlier in pairwise(stages)):
            continue
        elif (flow.gives & guarded and flow.gives & feeds) or (flow.takes & guarded and flow.gives & by_products):
            is_tied[barred] = True
        rises[barred] &= not flow.gives & guarded
        falls[barred] &= not flow.takes & guarded
    if is_tied.any():
        yield rises | is_tied, falls | is_tied
    yield rises, falls


def supplying_move(program: Program, pricing: Pricing, need: int, versus: Versus) -> int:
    """The largest move by which the named source gives more in the path of a need, or -1 if it gives no more."""
    cone, gives_more = pricing.cone, np.zeros(program.columns.size)
    for block, flow in _trades(program):
        if block.key.owner in versus.equipment:
            in_time = block.indices if versus.step is None else block.indices[block.steps == versus.step]
            gives_more[in_time] = 1.0 if flow.gives else -1.0
    amounts = pricing.routes.direction(need) * (cone.column != SLACK) * (gives_more[cone.column] == cone.sign)
    return int(amounts.argmax()) if amounts.max() > 1e-9 else -1


def _trades(program: Program) -> Iterator[tuple[Block, _Flows]]:
    """Every block that makes, uses, buys, sells or dumps something."""
    for block in program.columns.of_kind(*MAKING, Variable.BUY, Variable.SELL, Variable.DUMPED):
        kind, owner, part = block.key
        if isinstance(owner, Meter):
            traded = {owner.carrier}
            yield block, _Flows(traded, set()) if kind is Variable.BUY else _Flows(set(), traded)
        elif isinstance(owner, Converter) and kind is Variable.DUMPED:
            yield block, _Flows(set(), {owner.may_dump or ""})
        elif isinstance(owner, Converter):
            ratios = next((mode for mode in owner.modes if mode.name == part), owner.modes[0]).full_load
            yield block, _Flows(set(ratios.outputs), set(ratios.inputs))


def _stages(carrier: str, given: set[str], flows: list[_Flows]) -> list[set[str]]:
    """The carriers on the shortest way back to one that the source gives, as from cooling to a boiler's heat."""
    stages, seen = [{carrier}], {carrier}
    while stages[-1] and not stages[-1] & given:
        stages.append({name for flow in flows if flow.gives & stages[-1] for name in flow.takes} - seen)
        seen |= stages[-1]
    if not stages[-1]:
        return stages[:1]
    stages[-1] &= given
    for later in reversed(range(1, len(stages) - 1)):
        stages[later] &= {name for flow in flows if flow.takes & stages[later + 1] for name in flow.gives}
    return stages

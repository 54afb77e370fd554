"""What the marginal kWh would cost from another source."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trigen.analysis.marginal.origins import MAKING, Origins, name_source
from trigen.analysis.marginal.prices import Pricing, price
from trigen.errors import Fault, InputError, Place, suggest
from trigen.plant.arrays import Bools, Floats
from trigen.plant.model import Asset, Bus, Converter, Meter, Plant
from trigen.program.keys import Variable
from trigen.program.model import Program


@dataclass(frozen=True)
class Alternative:
    """The kWh from another source. `cost` is None if that source cannot supply it."""

    source: str
    cost: float | None
    saving: float | None  # its cost less `up`
    saving_share: float | None  # of its cost


class Versus(NamedTuple):
    """The source that the user names."""

    text: str
    equipment: list[Converter | Meter]
    step: int | None  # from 0


def find_alternative(
    program: Program, x: Floats, pricing: Pricing, need: int, source: int, versus: Versus | None
) -> Alternative | None:
    """Price the need again without the move `source`, or with only what `versus` names."""
    key, step = program.rows.locate(need // 2)
    assert isinstance(key.owner, Bus) and step is not None
    if versus:
        rises, falls = _only(program, key.owner.carrier, versus.equipment, versus.step)
    else:
        rises, falls = _all_but(program, pricing, source)
    narrower = price(program, x, np.array([need]), may_rise=rises, may_fall=falls, wider=pricing)
    up, cost = (float(each.routes.cost[need] / program.plant.horizon.hours[step]) for each in (pricing, narrower))
    if np.isnan(cost):
        return Alternative(versus.text, None, None, None) if versus else None
    other = name_source(program, narrower.cone, Origins(program, narrower.routes).of(need).source)
    return Alternative(str(other or "elsewhere"), cost, cost - up, (cost - up) / cost if cost > 0 else None)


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

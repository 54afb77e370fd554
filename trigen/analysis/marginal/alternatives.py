"""What the marginal kWh would cost from another source."""

from dataclasses import dataclass

import numpy as np

from trigen.analysis.marginal.origins import MAKING, Origins, name_source
from trigen.analysis.marginal.prices import Pricing, price
from trigen.analysis.marginal.versus import Versus, open_to, supplying_move, with_burners
from trigen.plant.arrays import Bools, Floats
from trigen.plant.model import Bus
from trigen.program.keys import Variable
from trigen.program.model import Program


@dataclass(frozen=True)
class Alternative:
    """The kWh from another source. `cost` is None if that source cannot supply it."""

    source: str
    cost: float | None
    saving: float | None  # its cost less `up`
    saving_share: float | None  # of its cost


def find_alternative(
    program: Program, x: Floats, pricing: Pricing, need: int, source: int, versus: Versus | None
) -> Alternative | None:
    """Price the need again without the move `source`, or with only what `versus` names."""
    key, step = program.rows.locate(need // 2)
    assert isinstance(key.owner, Bus) and step is not None
    hours = float(program.plant.horizon.hours[step])

    def priced(rises: Bools, falls: Bools) -> Pricing | None:
        narrower = price(program, x, np.array([need]), may_rise=rises, may_fall=falls, wider=pricing)
        return None if np.isnan(narrower.routes.cost[need]) else narrower

    def compared(narrower: Pricing, move: int) -> Alternative:
        up, cost = (float(each.routes.cost[need]) / hours for each in (pricing, narrower))
        saving = max(cost - up, 0.0)  # a tie may come out a hair below
        name = str(name_source(program, narrower.cone, move) or "elsewhere")
        return Alternative(name, cost, saving, saving / cost if cost > 0 else None)

    if versus is None:
        narrower = priced(*_all_but(program, pricing, source))
        return compared(narrower, Origins(program, narrower.routes).of(need).source) if narrower else None
    versus = with_burners(program, versus)
    for rises, falls in open_to(program, key.owner.carrier, versus):
        if (narrower := priced(rises, falls)) and (move := supplying_move(program, narrower, need, versus)) >= 0:
            return compared(narrower, move)
    return Alternative(versus.text, None, None, None)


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

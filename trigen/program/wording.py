"""Columns and limits in an engineer's words."""

from functools import cached_property

import numpy as np

from trigen.plant.arrays import Floats, Ints
from trigen.plant.model import Asset, Bus, Converter, Meter
from trigen.program.keys import Key, Rule, Variable
from trigen.program.model import Program

_COLUMNS: dict[Variable | Rule, str] = {
    Variable.SIZE: "the size of {owner}",
    Variable.ACTIVITY: "{part} from {owner}",
    Variable.SEGMENT: "segment {part} of the part-load curve of {owner}",
    Variable.SEGMENT_LEFT: "the room on segment {part} of the part-load curve of {owner}",
    Variable.DUMPED: "the heat dumped by {owner}",
    Variable.CHARGE: "the charging of {owner}",
    Variable.DISCHARGE: "the discharging of {owner}",
    Variable.LEVEL: "the content of {owner}",
    Variable.OPENING: "the content that {owner} carries between days",
    Variable.EXCESS: "the content that {owner} carries between days",
    Variable.SPREAD: "the range of the content of {owner} over the days",
    Variable.SENT: "what {part} sends through {owner}",
    Variable.BUY: "buying at {owner}",
    Variable.SELL: "selling at {owner}",
    Variable.TIER: "tier {part} of {owner}",
    Variable.TIER_LEFT: "the room in tier {part} of {owner}",
    Variable.PEAK: "the billed peak of {owner}",
    Variable.CONTRACT: "the contracted power of {owner}",
}
_LIMITS: dict[Variable | Rule, str] = {
    Rule.CAPACITY: "the capacity of {owner}",
    Rule.MIN_LOAD: "the minimum load of {owner}",
    Rule.DUMP_LIMIT: "the heat that {owner} has to dump",
    Rule.ROOF: "the roof of {owner}",
    Rule.MIN_LEVEL: "the minimum level of {owner}",
    Rule.DAY_SPREAD: "the content of {owner} on its fullest day",
    Rule.CHARGE_LIMIT: "the charging limit of {owner}",
    Rule.DISCHARGE_LIMIT: "the discharging limit of {owner}",
    Rule.CYCLE_LIFE: "the cycle life of {owner}",
    Rule.BUY_LIMIT: "the purchase limit of {owner}",
    Rule.SELL_LIMIT: "the export limit of {owner}",
    Rule.EXPORT_ORIGIN: "the {owner} that is made on site to export",
    Rule.TIER_WIDTH: "the end of tier {part} of {owner}",
    Rule.PEAK_DEMAND: "the billed peak of {owner}",
    Rule.CONTRACTED: "the contracted power of {owner}",
    Rule.CO2_CAP: "the cap on CO2",
}


def owner_title(owner: Asset | Meter | Bus | str | None) -> str:
    if isinstance(owner, Bus):
        return f"{owner.carrier} at {', '.join(owner.buildings)}"
    return owner.title if isinstance(owner, Asset | Meter) else owner or "the plant"


def describe(key: Key, step: int | None = None) -> str:
    """A column or a limit as a noun phrase, with its step counted from 1."""
    phrases = _COLUMNS if isinstance(key.kind, Variable) else _LIMITS
    phrase = phrases.get(key.kind, f"the {key.kind.replace('_', ' ')} of {{owner}}")
    if key.kind is Variable.ACTIVITY and isinstance(key.owner, Converter) and not key.owner.modes[0].full_load.outputs:
        phrase = "{part} into {owner}"
    return phrase.format(owner=owner_title(key.owner), part=key.part) + ("" if step is None else f" in step {step + 1}")


def name_steps(steps: Ints) -> str:
    """Such as `steps 3-5, 9`, counted from 1."""
    runs = np.split(steps + 1, np.flatnonzero(np.diff(steps) != 1) + 1)
    names = [f"{run[0]}" if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs]
    return f"step{'s' * (len(steps) > 1)} {', '.join(names[:5])}{', ...' if len(names) > 5 else ''}"


class Limits:
    """Names what stops a column or row from moving on."""

    def __init__(self, program: Program, x: Floats) -> None:
        self.program, self.x = program, x

    @cached_property
    def activity(self) -> Floats:
        return self.program.problem.matrix @ self.x

    def of_column(self, column: int, *, upper: bool) -> str:
        key, step = self.program.columns.locate(column)
        bound = (self.program.problem.upper if upper else self.program.problem.lower)[column]
        running = self.program.running.get(key.owner) if isinstance(key.owner, Converter) else None
        if running and step is not None and not running.value(self.x)[step]:
            return f"{owner_title(key.owner)} being off in step {step + 1}"
        for limit in self.program.limits if upper or bound else ():
            if limit.is_upper == upper and (limit.values[limit.columns == column] == bound).any():
                return describe(limit.key, step)
        return f"{describe(key, step)} reaching {'its limit' if upper else 'zero'}"

    def of_row(self, row: int) -> str:
        return describe(*self.program.rows.locate(row))

    def on_supply(self, row: int, *, more: bool) -> list[str]:
        """The limits that bind on each flow that could bring more to a balance, or take more away."""
        problem, found = self.program.problem, []
        entries = problem.matrix[[row], :].tocoo()
        at_limit = (problem.row_lower < problem.row_upper) & _meets(self.activity, problem.row_upper)
        for column, coefficient in zip(entries.col, entries.data, strict=True):
            rises = bool(coefficient > 0) == more
            bound = (problem.upper if rises else problem.lower)[column]
            is_level = self.program.columns.locate(column)[0].kind is Variable.LEVEL
            if _meets(self.x[column], bound) and (rises or bound or is_level):
                found.append(self.of_column(column, upper=rises))
            rows = problem.matrix[:, [column]].tocoo()
            blocking = rows.row[at_limit[rows.row] & ((rows.data > 0) == rises)]
            named = (self.program.rows.locate(other) for other in blocking)
            found += [describe(key, step) for key, step in named if key.kind in _LIMITS and key.kind != Rule.DUMP_LIMIT]
        return list(dict.fromkeys(found))


def _meets(values: Floats, bounds: Floats) -> np.ndarray:
    return np.isclose(values, bounds, rtol=1e-7, atol=1e-6)

"""One marginal path, as a tree and a few sentences."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from trigen.analysis.marginal.changes import Change
from trigen.analysis.marginal.costs import marginal_unit
from trigen.analysis.marginal.path import UNSERVABLE, UNWEIGHTED, MarginalPath
from trigen.plant.model import Plant
from trigen.report.document import Block, Bullets, Section, Tree, number

OBJECTIVE_NOTES = {
    "cost": "",
    "npv": "The objective is NPV, so these are levelised prices before tax: escalation is averaged into them.",
    "co2": "The objective is CO2, so these are emissions, not money.",
}
_MOST_LINES = 20


def path_section(plant: Plant, path: MarginalPath) -> Section:
    blocks = [*path_blocks(plant, path), *filter(None, [OBJECTIVE_NOTES[plant.valuation.objective]])]
    return Section("marginal path", "Marginal path", blocks)


def path_blocks(plant: Plant, path: MarginalPath) -> Iterator[Block]:
    unit, times = marginal_unit(plant), plant.horizon.times
    when = f"step {path.step}" + ("" if times is None else f" ({times[path.step - 1]:%Y-%m-%d %H:%M})")
    point = f"1 kWh more {path.carrier} at {path.building}, {when}"
    less = "cannot be absorbed" if path.down is None else f"saves {number(path.down, '.5f')} {unit}"
    if path.kind == UNWEIGHTED:
        yield f"{point}, has no cost: the step has weight 0, and only sizes the plant."
    elif path.kind == UNSERVABLE or path.up is None:
        yield f"{point}, cannot be supplied with the sizes and on/off decisions held. One kWh less {less}."
        yield Bullets("Limits that bind", path.limits or ["Nothing that could supply it has its inputs and outlets."])
    else:
        branches = _Branches(plant, path.hops, unit.removesuffix("/kWh"))
        yield Tree(f"{point}, costs {number(path.up, '.5f')} {unit}", branches.trees())
        facts = [
            f"Kind: {path.kind}. Source: {path.source or 'none'}.",
            f"One kWh less {less}.",
            _range(path),
        ]
        if any(meter.co2_kg_per_kwh.any() for meter in plant.meters) and path.co2_kg is not None:
            facts.append(f"CO2 changes by {number(path.co2_kg, '+.4f')} kg.")
        yield Bullets("", [*facts, *_cap(path, unit.removesuffix("/kWh")), _comparison(path)])


def _range(path: MarginalPath) -> str:
    if path.range_kwh is None:
        return "The path holds for any amount."
    return f"The path holds for {number(path.range_kwh)} kWh, and is then ended by {' and by '.join(path.limits)}."


def _cap(path: MarginalPath, currency: str) -> Iterator[str]:
    if path.co2_cap and path.co2_cap.up is None:
        yield "The cap on CO2 (`max_co2_kg`) binds, and nothing can offset one more kg."
    elif path.co2_cap and path.co2_cap.up is not None:
        yield (
            f"The cap on CO2 (`max_co2_kg`) binds. Offsetting one more kg costs {number(path.co2_cap.up, '.5f')} "
            f"{currency}, which every source that emits has to pay."
        )


def _comparison(path: MarginalPath) -> str:
    other, is_capped = path.alternative, path.co2_cap is not None and path.co2_cap.up is None
    if other is None:
        return f"No other equipment could supply it{' within the cap' * is_capped}."
    if other.cost is None or other.saving is None:
        reasons = "is off, at its limit, " + "would break the cap, " * is_capped + "or has no way to get it there"
        return f"{other.source} cannot supply it: it {reasons}."
    if other.saving < 5e-6:
        return f"From {other.source}, it would cost the same."
    share = "" if other.saving_share is None else f", or {number(other.saving_share, '.0%')}"
    saving = f"{number(other.saving, '.5f')}{share}"
    return f"From {other.source}, it would cost {number(other.cost, '.5f')}: this path saves {saving}."


class _Branches:
    def __init__(self, plant: Plant, hops: Sequence[Change], currency: str) -> None:
        self.hops, self.currency, self.names_buildings = hops, currency, len(plant.counts) > 1
        # A store that holds a kWh over many steps gets one line, which the first of those changes leads.
        self.lines: dict[int, list[Change]] = {}
        self.children: dict[int | None, list[int]] = defaultdict(list)
        line_of: dict[int | None, int | None] = {None: None}
        for position, hop in enumerate(hops):
            above = line_of[hop.parent]
            if above is not None and _same_holding(hops[above], hop):
                line_of[position] = above
                self.lines[above].append(hop)
            else:
                line_of[position], self.lines[position] = position, [hop]
                self.children[above].append(position)
        self.shown = self._largest()

    def _largest(self) -> set[int]:
        """The lines that are shown: all of a usual path, and the largest of one that touches a whole month."""
        shown, waiting = set[int](), list(self.children[None])
        while waiting and len(shown) < _MOST_LINES:
            waiting.sort(key=lambda line: abs(self.hops[line].kwh))
            shown.add(line := waiting.pop())
            waiting += self.children[line]
        return shown

    def trees(self) -> list[Tree]:
        hidden = [hop.cost for line, hops in self.lines.items() if line not in self.shown for hop in hops]
        rest = Tree(f"{len(hidden):,} smaller changes, which --json lists{self._cost(sum(hidden))}")
        return [*self._under(None), *[rest] * bool(hidden)]

    def _under(self, above: int | None) -> list[Tree]:
        lines = (line for line in self.children[above] if line in self.shown)
        return [Tree(self._label(self.lines[line]), self._under(line)) for line in lines]

    def _label(self, chain: list[Change]) -> str:
        first = chain[0]
        return f"to keep {first.to_keep}, " * bool(first.to_keep) + self._words(chain)

    def _words(self, chain: list[Change]) -> str:
        first = chain[0]
        who = first.equipment + f" at {first.building}" * bool(self.names_buildings and first.building)
        amount, change = f"{abs(first.kwh):.4f}", "more" if first.kwh > 0 else "less"
        if first.action == "hold":
            return f"{who} holds {_held(chain, change)}"
        words = {
            "buy": f"{who}: buy {amount} kWh {change}",
            "sell": f"{who}: sell {amount} kWh {change}",
            "send": f"{first.building} sends {amount} kWh {change} through {first.equipment}",
            "tier": f"{who}: {amount} kWh {change} in a price tier",
            "peak": f"{who}: {amount} kW {change} billed peak",
            "contract": f"{who}: {amount} kW {change} contracted power",
            "segment": f"{who} moves {amount} kWh {'up' if first.kwh > 0 else 'down'} its part-load curve",
        }.get(first.action, f"{who} {first.action}s {amount} kWh {change} {first.carrier}")
        return f"{words}{f', step {first.step}' if first.step else ''}{self._cost(first.cost)}"

    def _cost(self, cost: float) -> str:
        return f": {number(cost, '+.5f')} {self.currency}" if abs(cost) >= 5e-6 else ""


def _same_holding(one: Change, other: Change) -> bool:
    return one.action == other.action == "hold" and (one.equipment, one.building) == (other.equipment, other.building)


def _held(chain: list[Change], change: str) -> str:
    """In the order of time, although a path that is advanced finds its steps backwards."""
    steps = [hop.step for hop in chain if hop.step is not None]
    if len(steps) < len(chain):
        return "a different amount from day to day"
    if len({hop.kwh > 0 for hop in chain}) > 1:
        return f"up to {max(abs(hop.kwh) for hop in chain):.4f} kWh more or less, in {len(steps)} steps"
    if len(steps) > 1 and (steps[1] == steps[0] - 1 or steps[1] > steps[0] + 1):
        chain, steps = chain[::-1], steps[::-1]
    amounts = " to ".join(dict.fromkeys(f"{abs(hop.kwh):.4f}" for hop in (chain[0], chain[-1])))
    when = f"steps {steps[0]} to {steps[-1]}" if len(steps) > 1 else f"step {steps[0]}"
    return f"{amounts} kWh {change} after {when}"

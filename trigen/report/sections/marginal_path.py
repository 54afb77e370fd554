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
        yield Bullets("", [*facts, _comparison(path)])


def _range(path: MarginalPath) -> str:
    if path.range_kwh is None:
        return "The path holds for any amount."
    return f"The path holds for {number(path.range_kwh)} kWh, and is then ended by {' and by '.join(path.limits)}."


def _comparison(path: MarginalPath) -> str:
    other = path.alternative
    if other is None:
        return "No other equipment could supply it."
    if other.cost is None or other.saving is None:
        return f"{other.source} cannot supply it: it is off, at its limit, or has no way to get it there."
    share = "" if other.saving_share is None else f", or {number(other.saving_share, '.0%')}"
    saving = f"{number(other.saving, '.5f')}{share}"
    return f"From {other.source}, it would cost {number(other.cost, '.5f')}: this path saves {saving}."


class _Branches:
    def __init__(self, plant: Plant, hops: Sequence[Change], currency: str) -> None:
        self.hops, self.currency, self.names_buildings = hops, currency, len(plant.counts) > 1
        self.children: dict[int | None, list[int]] = defaultdict(list)
        for position, hop in enumerate(hops):
            self.children[hop.parent].append(position)
        self.shown = self._largest()

    def _largest(self) -> set[int]:
        """The changes that get a line: all of a usual path, and the largest of one that touches a whole month."""
        shown, waiting = set[int](), list(self.children[None])
        while waiting and len(shown) < _MOST_LINES:
            waiting.sort(key=lambda position: abs(self.hops[position].kwh))
            shown.add(position := waiting.pop())
            waiting += self.children[self._chain(position)[-1]]
        return shown

    def _chain(self, position: int) -> list[int]:
        """A store that holds a kWh over many steps is one line."""
        chain, first = [position], self.hops[position]
        while first.action == "hold" and len(onward := self.children[chain[-1]]) == 1:
            following = self.hops[onward[0]]
            if (following.action, following.equipment, following.building) != ("hold", first.equipment, first.building):
                break
            chain += onward
        return chain

    def trees(self) -> list[Tree]:
        lined = {position for first in self.shown for position in self._chain(first)}
        hidden = [hop.cost for position, hop in enumerate(self.hops) if position not in lined]
        rest = Tree(f"{len(hidden):,} smaller changes, which --json lists{self._cost(sum(hidden))}")
        return [*self._under(None), *[rest] * bool(hidden)]

    def _under(self, parent: int | None) -> list[Tree]:
        chains = [self._chain(position) for position in self.children[parent] if position in self.shown]
        return [Tree(self._label([self.hops[link] for link in chain]), self._under(chain[-1])) for chain in chains]

    def _label(self, chain: list[Change]) -> str:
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


def _held(chain: list[Change], change: str) -> str:
    """In the order of time, although a path that is advanced finds its steps backwards."""
    steps = [hop.step for hop in chain if hop.step is not None]
    if len(steps) > 1 and (steps[1] == steps[0] - 1 or steps[1] > steps[0] + 1):
        chain, steps = chain[::-1], steps[::-1]
    amounts = " to ".join(dict.fromkeys(f"{abs(hop.kwh):.4f}" for hop in (chain[0], chain[-1])))
    ends = list(dict.fromkeys(map(str, steps[:1] + steps[-1:])))
    when = f" after step{'s' * (len(ends) > 1)} {' to '.join(ends)}" if ends else ""
    return f"{amounts} kWh {change}{when}{' from day to day' * (len(steps) < len(chain))}"

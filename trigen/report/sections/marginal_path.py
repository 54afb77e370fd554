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
_MOST_BRANCHES, _MOST_DEPTH = 8, 14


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
        yield Tree(f"{point}, costs {number(path.up, '.5f')} {unit}", branches.under(None, 0))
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

    def under(self, parent: int | None, depth: int) -> list[Tree]:
        positions = self.children[parent]
        shown = positions[:_MOST_BRANCHES] if depth < _MOST_DEPTH else []
        trees = [self._tree(position, depth) for position in shown]
        if hidden := positions[len(shown) :]:
            for position in hidden:
                hidden += self.children[position]
            cost = sum(self.hops[position].cost for position in hidden)
            trees.append(Tree(f"{len(hidden)} more changes, which --json lists{self._cost(cost)}"))
        return trees

    def _tree(self, position: int, depth: int) -> Tree:
        """A store that holds a kWh over many steps is one line."""
        chain = [self.hops[position]]
        while chain[0].action == "hold" and len(onward := self.children[position]) == 1:
            following = self.hops[onward[0]]
            if (following.action, following.equipment, following.building) != (
                "hold",
                chain[0].equipment,
                chain[0].building,
            ):
                break
            position = onward[0]
            chain.append(following)
        return Tree(self._label(chain), self.under(position, depth + 1))

    def _label(self, chain: list[Change]) -> str:
        first, last = chain[0], chain[-1]
        who = first.equipment + f" at {first.building}" * bool(self.names_buildings and first.building)
        amount = f"{abs(first.kwh):.4f}" + f" to {abs(last.kwh):.4f}" * (f"{first.kwh:.4f}" != f"{last.kwh:.4f}")
        change = "more" if first.kwh > 0 else "less"
        if first.action == "hold":
            steps = [hop.step for hop in chain if hop.step is not None]
            span = (
                f" after step {steps[0]}"
                if len(set(steps)) == 1
                else f" after steps {steps[0]} to {steps[-1]}"
                if steps
                else ""
            )
            between = " from day to day" * (len(steps) < len(chain))
            return f"{who} holds {amount} kWh {change}{span}{between}"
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

"""Links between stops as a Sankey figure."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from trigen.report.charts.style import GREY, Spec, shortened, translucent

NOISE = 1e-7  # of the widest link
_OPACITY, _ROOMY_COLUMNS = 0.35, 4


class Stop(NamedTuple):
    """A node. `role` keeps apart those of one name, such as a building and a carrier."""

    role: str
    name: str
    colour: str = GREY


class Link(NamedTuple):
    source: Stop
    target: Stop
    amount: float
    colour: str


def merged(links: Iterable[Link]) -> list[Link]:
    """One link for each pair of stops, and none that is only rounding."""
    amounts: dict[tuple[Stop, Stop, str], float] = defaultdict(float)
    for source, target, amount, colour in links:
        amounts[source, target, colour] += amount
    least = NOISE * max([0.0, *amounts.values()])
    return [
        Link(source, target, amount, colour) for (source, target, colour), amount in amounts.items() if amount > least
    ]


def sankey(links: list[Link], in_words: Callable[[float], str]) -> Spec:
    """plotly lets a long link run under the stops between its ends, so it gets a waypoint in each column there."""
    columns = _columns(links)
    through: dict[Stop, list[float]] = defaultdict(lambda: [0.0, 0.0])
    legs: list[tuple[Stop, Stop, Link]] = []
    for index, link in enumerate(links):
        through[link.source][0] += link.amount
        through[link.target][1] += link.amount
        passed = range(columns[link.source] + 1, columns[link.target])
        waypoints = {Stop(f"waypoint {index} {at}", "", translucent(link.colour, _OPACITY)): at for at in passed}
        columns |= waypoints
        legs += [(*ends, link) for ends in pairwise([link.source, *waypoints, link.target])]
    if max(columns.values()) > _ROOMY_COLUMNS:
        # The last column has its labels on the left, where they would meet the previous one's. So add an unseen one.
        last, unseen = max(columns, key=columns.__getitem__), Stop("margin", "", "rgba(0,0,0,0)")
        columns[unseen] = columns[last] + 1
        legs.append((last, unseen, Link(last, unseen, NOISE * max(through[last]), "#ffffff")))
    labels = {stop: f"{shortened(stop.name, 24)}\n{in_words(max(sides))}" for stop, sides in through.items()}
    numbers = {stop: number for number, stop in enumerate(columns)}
    trace = {
        "type": "sankey",
        "textfont": {"size": 12},
        "node": {
            "label": [labels.get(stop, "") for stop in columns],
            "color": [stop.colour for stop in columns],
            "align": "center",
            "line": {"width": 0},
            "pad": 30,
            "thickness": 10,
            "hoverinfo": "none",
        },
        "link": {
            "source": [numbers[source] for source, _, _ in legs],
            "target": [numbers[target] for _, target, _ in legs],
            "value": [link.amount for *_, link in legs],
            "color": [translucent(link.colour, _OPACITY) for *_, link in legs],
            "label": [f"{link.source.name} → {link.target.name}" for *_, link in legs],
            "customdata": [in_words(link.amount) for *_, link in legs],
            "hovertemplate": "%{label}<br>%{customdata}<extra></extra>",
        },
    }
    height = 260 + 36 * min(max(Counter(columns.values()).values()), 25)
    return {"data": [trace], "layout": {"height": height, "margin": {"l": 2, "r": 2, "t": 25, "b": 25}}}


def _columns(links: list[Link]) -> dict[Stop, int]:
    """Each stop follows all that feed it, and one that nothing feeds stands just before its first target."""
    feeders: dict[Stop, list[Stop]] = {stop: [] for link in links for stop in (link.source, link.target)}
    for link in links:
        feeders[link.target].append(link.source)
    columns = dict.fromkeys(feeders, 0)
    try:
        for stop in TopologicalSorter(feeders).static_order():
            columns[stop] = max((columns[feeder] + 1 for feeder in feeders[stop]), default=0)
    except CycleError:  # plotly draws loops, and lays them out in its own way
        return columns
    for stop in feeders:
        if not feeders[stop]:
            columns[stop] = min(columns[link.target] for link in links if link.source == stop) - 1
    return columns

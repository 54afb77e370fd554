"""The plant as a schematic: an upright bar for each carrier, and a box for whatever is connected to them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from trigen.analysis.result import Result
from trigen.plant.model import Asset
from trigen.report.charts.exchanges import PIPE_LOSSES, Exchange, Kind, Party, carriers_in_order, exchanges_kw, views
from trigen.report.charts.network import network_chart
from trigen.report.charts.style import GREY, INK, Spec, carrier_colours, energy_in_words, shortened
from trigen.report.document import Chart, Tabs, number
from trigen.report.sections.common import span_in_words

# Bars stand at x = 0, 1, ... and boxes halfway between them. Rows count down from y = 0.
_HALF_WIDTH, _HALF_HEIGHT, _WIRE_PITCH = 0.32, 0.38, 0.3
_ROW_PX, _LETTERS_ACROSS = 52, 95
_NEW, _EXISTING = "#dcebf9", "#f1f3f6"


@dataclass
class _Box:
    party: Party
    wires: list[tuple[int, Exchange]]  # each with the bar that it goes to
    x: float
    row: int = 0

    @property
    def extent(self) -> tuple[float, float]:
        bars = [bar for bar, _ in self.wires]
        return min(self.x - _HALF_WIDTH, *bars), max(self.x + _HALF_WIDTH, *bars)


def plant_diagram(result: Result) -> Tabs:
    charts = [chart for building, title in views(result).items() if (chart := _schematic(result, building, title))]
    if pipes := network_chart(result):
        charts.insert(1, pipes)
    caption = "What runs, and how it is connected. Blue boxes are investments. Point at a box for its energy."
    return Tabs("The plant", charts, caption)


def _schematic(result: Result, building: str | None, title: str) -> Chart | None:
    exchanges = {key: kw for key, kw in exchanges_kw(result, building).items() if key.party != PIPE_LOSSES}
    if not exchanges:
        return None
    carriers, colours, horizon = carriers_in_order(exchanges), carrier_colours(result.plant), result.plant.horizon
    kwh = {exchange: horizon.total(power_kw) for exchange, power_kw in exchanges.items()}
    boxes = _place(list(exchanges), carriers)
    rows, letters = 1 + max(box.row for box in boxes), max(8, _LETTERS_ACROSS // (len(carriers) + 1))

    shapes, labels, hints = [], [], []
    for bar, carrier in enumerate(carriers):
        line = {"color": colours[carrier], "width": 6}
        shapes.append({"type": "line", "x0": bar, "x1": bar, "y0": -0.55, "y1": rows - 0.5, "line": line})
        labels.append(_label(bar, -0.8, shortened(carrier, letters), {"color": colours[carrier], "weight": "bold"}))
    for box in boxes:
        assets = _assets(result, box.party, building)
        is_new = any(result.accounts.assets[asset].investment for asset in assets)
        size = _size(result, assets) if assets else _net_energy(box, kwh)
        shapes.append(_outline(box, _NEW if is_new else _EXISTING if assets else "#fff"))
        labels += [*_arrows(box, colours), _label(box.x, box.row, f"{_name(box, letters)}\n{size}")]
        flows = [
            f"{'gives' if key.supplies else 'takes'} {energy_in_words(kwh[key])} of {key.carrier}"
            for _, key in box.wires
        ]
        hints.append("\n".join([f"{box.party.name}, {span_in_words(horizon)}", *flows]))

    targets = {"x": [box.x for box in boxes], "y": [box.row for box in boxes], "text": hints, "hoverinfo": "text"}
    layout = {
        "height": round(_ROW_PX * (rows + 0.6)) + 10,
        "margin": {"l": 0, "r": 0, "t": 5, "b": 5},
        "xaxis": {"visible": False, "fixedrange": True, "range": [-0.85, len(carriers) - 0.15]},
        "yaxis": {"visible": False, "fixedrange": True, "range": [rows - 0.45, -1.05]},
        "shapes": shapes,
        "annotations": labels,
    }
    marker = {"size": 60, "opacity": 0, "color": INK}
    return Chart(
        title, {"data": [{"type": "scatter", "mode": "markers", "marker": marker, **targets}], "layout": layout}
    )


def _place(exchanges: list[Exchange], carriers: list[str]) -> list[_Box]:
    """Each box next to the first bar that it takes from, in the highest row where it crosses no other."""
    wires: dict[Party, list[tuple[int, Exchange]]] = defaultdict(list)
    for exchange in exchanges:
        wires[exchange.party].append((carriers.index(exchange.carrier), exchange))
    boxes = []
    for party, own in wires.items():
        taken = [] if party.kind in (Kind.PIPES, Kind.SHARED_METER) else [bar for bar, key in own if not key.supplies]
        boxes.append(_Box(party, own, min(taken) + 0.5 if taken else min(bar for bar, _ in own) - 0.5))
    placed: list[_Box] = []
    order = {Kind.BOUGHT: -2, Kind.SHARED_METER: -2, Kind.PIPES: -1}  # what comes from outside stands on top
    for box in sorted(boxes, key=lambda box: (order.get(box.party.kind, box.party.kind), box.x)):
        left, right = box.extent
        blocked = {other.row for other in placed if other.extent[0] < right and left < other.extent[1]}
        box.row = min(set(range(len(boxes))) - blocked)
        placed.append(box)
    return placed


def _assets(result: Result, party: Party, building: str | None) -> list[Asset]:
    if party.kind not in (Kind.CONVERTER, Kind.STORE):
        return []
    named = [asset for asset in (*result.plant.converters, *result.plant.stores) if asset.name == party.name]
    return [asset for asset in named if building in (None, asset.building) and result.solution.capacity(asset)]


def _size(result: Result, assets: list[Asset]) -> str:
    capacity = sum(map(result.solution.capacity, assets))
    return (
        f"{number(capacity, ',.0f' if capacity >= 100 else '.3g')} {assets[0].unit}"
        if capacity < math.inf
        else "unlimited"
    )


def _name(box: _Box, letters: int) -> str:
    """Where room is short, the bar beside `electricity bought` says what is bought."""
    name = box.party.name
    if len(name) > letters and box.party.kind not in (Kind.CONVERTER, Kind.STORE):
        name = name.removeprefix(f"{box.wires[0][1].carrier} ")
    return shortened(name, letters)


def _net_energy(box: _Box, kwh: dict[Exchange, float]) -> str:
    net_kwh = sum(kwh[key] if key.supplies else -kwh[key] for _, key in box.wires)
    return energy_in_words(abs(net_kwh)) + f" net {'in' if net_kwh > 0 else 'out'}" * (len(box.wires) > 1)


def _outline(box: _Box, fill: str) -> Spec:
    corners = {
        "x0": box.x - _HALF_WIDTH,
        "x1": box.x + _HALF_WIDTH,
        "y0": box.row - _HALF_HEIGHT,
        "y1": box.row + _HALF_HEIGHT,
    }
    line = {"color": GREY, "width": 1, "dash": "solid" if box.party.kind in (Kind.CONVERTER, Kind.STORE) else "dot"}
    return {"type": "rect", "fillcolor": fill, "line": line, **corners}


def _label(x: float, y: float, text: str, font: Spec | None = None) -> Spec:
    return {"x": x, "y": y, "text": text, "showarrow": False, "font": font or {}}


def _arrows(box: _Box, colours: dict[str, str]) -> Iterator[Spec]:
    for side in (-1, 1):
        wires = sorted((wire for wire in box.wires if (wire[0] - box.x) * side > 0), key=lambda wire: wire[0])
        pitch = min(_WIRE_PITCH, 2 * _HALF_HEIGHT / max(len(wires), 1))
        for position, (bar, exchange) in enumerate(wires):
            y, edge = box.row + pitch * (position - (len(wires) - 1) / 2), box.x + side * _HALF_WIDTH
            tail, head = (edge, bar) if exchange.supplies else (bar, edge)
            ends = {
                "ax": tail,
                "ay": y,
                "x": head,
                "y": y,
                "axref": "x",
                "ayref": "y",
                "standoff": 3 * exchange.supplies,
            }
            yield {"text": "", "arrowhead": 2, "arrowwidth": 2, "arrowcolor": colours[exchange.carrier], **ends}

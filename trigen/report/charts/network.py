"""The buildings and the pipes that are built between them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trigen.analysis.result import Result
from trigen.plant.model import Flow, Role
from trigen.report.charts.exchanges import real_buildings
from trigen.report.charts.style import GREY, LEGEND_ABOVE, Spec, carrier_colours, energy_in_words, shortened
from trigen.report.document import Chart, number


class _Route(NamedTuple):
    carrier: str
    ends: tuple[str, str]  # the way that most energy goes
    sent_kwh: float  # 0 for a branch of a physical network, which is drawn without an arrow
    hint: str


def network_chart(result: Result) -> Chart | None:
    """The buildings stand on a ring, since a scenario has no map."""
    if not (routes := list(_routes(result))):
        return None
    buildings, colours = _along_the_routes(real_buildings(result.plant), routes), carrier_colours(result.plant)
    places = dict(zip(buildings, -np.exp(-2j * np.pi * np.arange(len(buildings)) / len(buildings)), strict=True))
    carriers = list(dict.fromkeys(route.carrier for route in routes))
    most_kwh = max(route.sent_kwh for route in routes) or 1.0

    data: list[Spec] = []
    for carrier, (start, end), sent_kwh, hint in routes:
        along = places[max(start, end)] - places[min(start, end)]
        aside = 0.07j * along / abs(along) * (carriers.index(carrier) - (len(carriers) - 1) / 2)  # of other carriers
        points = np.linspace(places[start], places[end], 3) + aside
        width = 2 + 6 * (sent_kwh / most_kwh) ** 0.5
        data.append(
            {
                "type": "scatter",
                "x": points.real.round(4),
                "y": points.imag.round(4),
                "name": carrier,
                "legendgroup": carrier,
                "showlegend": all(trace["name"] != carrier for trace in data),
                "line": {"color": colours[carrier], "width": width},
                "marker": {"symbol": "arrow", "angleref": "previous", "opacity": 1}
                | {"size": [0, 14 + width if sent_kwh else 0, 0]},
                "text": hint,
                "hoverinfo": ["skip", "text", "skip"],
            }
        )
    box = {"showarrow": False, "bgcolor": "#f1f3f6", "bordercolor": GREY, "borderpad": 7}
    hidden = {"visible": False, "fixedrange": True}
    layout = {
        "height": min(200 + 30 * len(buildings), 800),
        "margin": {"l": 0, "r": 0, "t": 30, "b": 5},
        "xaxis": hidden | {"range": [-1.3, 1.3]},
        "yaxis": hidden | {"range": [-1.15, 1.15]},
        "annotations": [
            {"x": at.real, "y": at.imag, "text": shortened(name, 24), **box} for name, at in places.items()
        ],
        "showlegend": True,
        "legend": LEGEND_ABOVE,
    }
    return Chart("Pipes", {"data": data, "layout": layout})


def _routes(result: Result) -> Iterator[_Route]:
    plant, solution = result.plant, result.solution
    connections = {pipe for network in plant.networks for pipe in network.connections}
    for pipe in plant.pipes:
        if solution.capacity(pipe) and pipe not in connections:
            flows = {way: solution.flows[Flow(pipe, Role.SENT, pipe.carrier, way[0])] for way in pipe.directions}
            sent_kwh = {way: plant.horizon.total(power_kw) for way, power_kw in flows.items()}
            size = number(solution.capacity(pipe), ",.0f") or "unlimited"
            ways = [f"{energy_in_words(kwh)} from {start} to {end}" for (start, end), kwh in sent_kwh.items()]
            hint = "\n".join([f"{pipe.name}: {size} kW", *ways])
            yield _Route(pipe.carrier, max(sent_kwh, key=sent_kwh.__getitem__), sum(sent_kwh.values()), hint)
    for network in plant.networks:
        for branch in network.circuit.branches:
            ends = network.buildings[branch.start], network.buildings[branch.end]
            yield _Route(network.carrier, ends, 0.0, f"{network.hub}: {branch.length_m:,.0f} m")


def _along_the_routes(buildings: list[str], routes: list[_Route]) -> list[str]:
    """Depth first, so that the pipes of a branching network do not cross."""
    ordered, waiting = [], buildings[::-1]
    while waiting:
        if (building := waiting.pop()) not in ordered:
            ordered.append(building)
            waiting += [end for route in reversed(routes) if building in route.ends for end in route.ends]
    return ordered

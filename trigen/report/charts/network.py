"""The buildings and the pipes that are built between them."""

import numpy as np

from trigen.analysis.result import Result
from trigen.plant.model import Flow, Pipe, Role
from trigen.report.charts.style import GREY, LEGEND_ABOVE, Spec, carrier_colours, energy_in_words, shortened
from trigen.report.document import Chart, number


def network_chart(result: Result) -> Chart | None:
    """The buildings stand on a ring, since a scenario has no map. An arrow points the way that most energy goes."""
    plant, colours = result.plant, carrier_colours(result.plant)
    pipes = [pipe for pipe in plant.pipes if result.solution.capacity(pipe)]
    if not pipes:
        return None
    buildings = _along_the_pipes(list(plant.counts), pipes)
    places = dict(zip(buildings, -np.exp(-2j * np.pi * np.arange(len(buildings)) / len(buildings)), strict=True))
    carriers = list(dict.fromkeys(pipe.carrier for pipe in pipes))
    sent_kwh = {pipe: _sent_kwh(result, pipe) for pipe in pipes}
    most_kwh = max(sum(sent.values()) for sent in sent_kwh.values()) or 1.0

    data: list[Spec] = []
    for pipe, sent in sent_kwh.items():
        ends = np.array([places[building] for building in max(sent, key=sent.__getitem__)])
        # Pipes of different carriers on one route lie side by side.
        route = places[max(pipe.building, pipe.to)] - places[min(pipe.building, pipe.to)]
        ends += 0.07j * route / abs(route) * (carriers.index(pipe.carrier) - (len(carriers) - 1) / 2)
        points, width = np.insert(ends, 1, ends.mean()), 1.5 + 6 * (sum(sent.values()) / most_kwh) ** 0.5
        size = number(result.solution.capacity(pipe), ",.0f") or "unlimited"
        ways = [f"{energy_in_words(kwh)} from {sender} to {receiver}" for (sender, receiver), kwh in sent.items()]
        data.append(
            {
                "type": "scatter",
                "x": points.real.round(4),
                "y": points.imag.round(4),
                "name": pipe.carrier,
                "legendgroup": pipe.carrier,
                "showlegend": all(trace["name"] != pipe.carrier for trace in data),
                "line": {"color": colours[pipe.carrier], "width": width},
                "marker": {"symbol": "arrow", "angleref": "previous", "size": [0, 14 + width, 0], "opacity": 1},
                "text": ["", "\n".join([f"{pipe.name}: {size} kW", *ways]), ""],
                "hoverinfo": ["skip", "text", "skip"],
            }
        )
    box = {"showarrow": False, "bgcolor": "#f1f3f6", "bordercolor": GREY, "borderpad": 7}
    labels = [{"x": at.real, "y": at.imag, "text": shortened(name, 24), **box} for name, at in places.items()]
    hidden = {"visible": False, "fixedrange": True}
    layout = {
        "height": min(200 + 30 * len(buildings), 800),
        "margin": {"l": 0, "r": 0, "t": 30, "b": 5},
        "xaxis": hidden | {"range": [-1.3, 1.3]},
        "yaxis": hidden | {"range": [-1.15, 1.15]},
        "annotations": labels,
        "showlegend": True,
        "legend": LEGEND_ABOVE,
    }
    return Chart("Pipes", {"data": data, "layout": layout})


def _sent_kwh(result: Result, pipe: Pipe) -> dict[tuple[str, str], float]:
    flows, total = result.solution.flows, result.plant.horizon.total
    return {way: total(flows[Flow(pipe, Role.SENT, pipe.carrier, way[0])]) for way in pipe.directions}


def _along_the_pipes(buildings: list[str], pipes: list[Pipe]) -> list[str]:
    """Depth first, so that the pipes of a branching network do not cross."""
    ordered, waiting = [], buildings[::-1]
    while waiting:
        if (building := waiting.pop()) not in ordered:
            ordered.append(building)
            waiting += [
                end for pipe in pipes if building in (pipe.building, pipe.to) for end in (pipe.building, pipe.to)
            ]
    return ordered

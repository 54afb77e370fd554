"""Marginal costs by step, each with its source."""

import re
from itertools import cycle, groupby

import numpy as np
import pandas as pd

from trigen.analysis.marginal.costs import MarginalCosts
from trigen.analysis.marginal.path import UNSERVABLE, UNWEIGHTED
from trigen.analysis.result import Result
from trigen.plant.model import Bus, Plant
from trigen.report.charts.grid import Grid
from trigen.report.charts.style import (
    INK,
    PALE,
    SERIES,
    Spec,
    carrier_colours,
    equipment_colours,
    shortened,
    translucent,
)
from trigen.report.charts.time_axis import LEGIBLE_STEPS, clock_note
from trigen.report.document import Chart, Tabs, number

# Up to this size, each cell has room for its price and its source.
_WRITTEN_COLUMNS, _LETTERS_ACROSS = 12, 160
_ROOMY_LETTERS, _LISTED_SOURCES = 50, 11


def marginal_heat_maps(result: Result, costs: MarginalCosts) -> Tabs:
    """As many balances in one chart as leave room to write in the cells."""
    plant = result.plant
    by_node, grid = dict(iter(costs.points.groupby(["building", "carrier"], sort=False))), Grid(plant.horizon)
    points = {
        bus: by_node[node] for node, bus in plant.buses.items() if node in by_node and by_node[node].up.notna().any()
    }
    points = {bus: rows for bus, rows in points.items() if plant.demand_kw(bus).any()} or points
    carriers = list(dict.fromkeys(bus.carrier for bus in points))
    buses = sorted(points, key=lambda bus: carriers.index(bus.carrier))

    def fits(group: list[Bus]) -> bool:
        return grid.has_room and len(group) * grid.columns <= _WRITTEN_COLUMNS

    groups = [buses] if fits(buses) else [list(same) for _, same in groupby(buses, lambda bus: bus.carrier)]
    groups = [part for group in groups if group for part in ([group] if fits(group) else [[bus] for bus in group])]
    charts = []
    for group in groups:
        shown = {bus: points[bus] for bus in group}
        figure = _written(plant, grid, shown, costs.unit) if fits(group) else _painted(result, grid, shown, costs.unit)
        charts.append(Chart(_title(plant, group[0]) if len(group) == 1 else group[0].carrier, figure))
    caption = (
        "Darker is dearer; the extreme 2 % at each end share a colour. "
        "Point at a cell for its step, and for where and when that kWh is made."
    )
    return Tabs(
        f"What one more kWh costs, in {costs.unit}, and its source", charts, caption + clock_note(plant.horizon)
    )


def _title(plant: Plant, bus: Bus) -> str:
    return bus.carrier if len(bus.buildings) == len(plant.counts) else f"{bus.carrier} at {', '.join(bus.buildings)}"


def _sources(points: pd.DataFrame) -> pd.Series:
    """The balance's own meter needs no name: `buy more` says enough, and fits a cell."""
    own_meter = rf"^{re.escape(points.carrier.iloc[0])} \(((?:buy|sell) \w+)\)$"
    return points.source_equipment.fillna(points.kind).str.replace(own_meter, r"\1", regex=True)


def _stories(bus: Bus, points: pd.DataFrame) -> pd.Series:
    is_elsewhere = ~points.source_building.fillna("").isin(["", *bus.buildings])
    where = (" at " + points.source_building.fillna("").astype(str)).where(is_elsewhere, "")
    story = points.kind + ": " + _sources(points) + where + _when(points)
    return story.where(points.source_equipment.notna(), points.kind)


def _when(points: pd.DataFrame) -> pd.Series:
    """In a long model the source's step is told relative to the cell's, so that few texts differ."""
    if (steps := len(points)) <= LEGIBLE_STEPS:
        return (", step " + points.source_step.astype(str)).where(
            points.source_step.fillna(points.step) != points.step, ""
        )
    shifts = ((points.source_step - points.step + steps // 2) % steps - steps // 2).fillna(0)  # the model is a cycle
    words = {n: f", {abs(n)} step{'s' * (abs(n) > 1)} {'later' if n > 0 else 'earlier'}" for n in set(shifts.tolist())}
    return shifts.map(words | {0: ""})


def _prices(plant: Plant, grid: Grid, bus: Bus, points: pd.DataFrame, unit: str, scale: pd.Series) -> Spec:
    """A few steps that set a peak can cost a hundred times the rest, so the colours leave out the extremes."""
    colour, (low, high) = carrier_colours(plant)[bus.carrier], scale.quantile([0.02, 0.98])
    middle, spread = (low + high) / 2, max(high - low, 0.05 * abs(high), 1e-6)
    return {
        "type": "heatmap",
        "z": grid.cells(points.up.to_numpy().round(5)),
        "zmin": middle - spread / 2,
        "zmax": middle + spread / 2,
        "hoverongaps": False,
        "colorscale": [[0, translucent(colour, 0.08)], [1, translucent(colour, 0.7)]],
        "customdata": grid.cells(points.step.to_numpy(), 0),
        "hovertext": grid.texts(_stories(bus, points)),
        "meta": [unit],
        "hovertemplate": "step %{customdata}: %{z:.4f} %{meta[0]}<br>%{hovertext}<extra></extra>",
        **grid.place,
    }


def _written(plant: Plant, grid: Grid, shown: dict[Bus, pd.DataFrame], unit: str) -> Spec:
    """The balances side by side, with the price and the source written in each cell."""
    letters = _LETTERS_ACROSS // (len(shown) * grid.columns)
    between, row_px = ("\n", 34) if letters < _ROOMY_LETTERS else ("  ", 24)
    x_axis, y_axis = grid.axes(letters)
    layout: Spec = {"height": max(grid.rows * row_px, 60) + 85, "margin": {"t": 45, "b": 40, "r": 2}, "annotations": []}
    layout["yaxis"], data = y_axis | {"fixedrange": True} | ({"dtick": 1} if "dtick" in y_axis else {}), []
    for index, (bus, points) in enumerate(shown.items()):
        suffix, domain = str(index + 1) if index else "", [(index + 0.015) / len(shown), (index + 0.985) / len(shown)]
        scale = pd.concat([rows.up for other, rows in shown.items() if other.carrier == bus.carrier])
        sources = _sources(points) if letters < _ROOMY_LETTERS else _stories(bus, points)
        cells = [
            f"{number(up, '.4f')}{between}{shortened(name, letters)}".strip()
            for up, name in zip(points.up, sources, strict=True)
        ]
        writing = {
            "text": grid.texts(pd.Series(cells)),
            "texttemplate": "%{text}",
            "textfont": {"size": 11, "color": INK},
        }
        place = {"xaxis": f"x{suffix}", "showscale": False, "xgap": 2, "ygap": 2}
        data.append(_prices(plant, grid, bus, points, unit, scale) | writing | place)
        layout[f"xaxis{suffix}"] = x_axis | {"domain": domain, "fixedrange": True}
        title = "\n".join(shortened(line, letters * grid.columns) for line in _title(plant, bus).split(" at ", 1))
        above = {
            "xref": "paper",
            "yref": "paper",
            "x": sum(domain) / 2,
            "y": 1,
            "xanchor": "center",
            "yanchor": "bottom",
        }
        layout["annotations"].append({"text": title, "showarrow": False, **above})
    return {"data": data, "layout": layout}


def _painted(result: Result, grid: Grid, shown: dict[Bus, pd.DataFrame], unit: str) -> Spec:
    """One balance twice: coloured by price, and below that by source."""
    plant, ((bus, points),) = result.plant, shown.items()
    prices, sources = _prices(plant, grid, bus, points, unit, points.up), _sources(points)
    names = sources.value_counts().index[:_LISTED_SOURCES].tolist()
    codes = pd.Index(names).get_indexer(sources)
    known = equipment_colours(result) | {UNWEIGHTED: "#f1f3f6", UNSERVABLE: INK}
    spare = cycle([colour for colour in SERIES if colour not in map(known.get, names)])
    colours = [known.get(name) or next(spare) for name in names]
    if (codes < 0).any():
        codes, names, colours = np.where(codes < 0, len(names), codes), [*names, "others"], [*colours, PALE]

    bar = {"thickness": 14, "outlinewidth": 0, "yanchor": "top", "ypad": 0}
    prices["colorscale"] = [[0, "#fbfaf7"], [0.55, carrier_colours(plant)[bus.carrier]], [1, "#2b1d1a"]]
    prices["colorbar"] = bar | {"y": 1, "len": 0.48}
    key = {
        "y": 0.48,
        "len": 0.04 * len(names),
        "tickvals": np.arange(len(names)),
        "ticktext": [shortened(name, 26) for name in names],
    }
    by_source = {
        "type": "heatmap",
        "yaxis": "y2",
        "z": grid.cells(codes.astype(float)),
        "zmin": -0.5,
        "zmax": len(names) - 0.5,
        "colorscale": [[(at + edge) / len(names), colour] for at, colour in enumerate(colours) for edge in (0, 1)],
        "colorbar": bar | key,
        "hovertext": prices["hovertext"],
        "hovertemplate": "%{hovertext}<extra></extra>",
        **grid.place,
    }
    x_axis, y_axis = grid.axes(_LETTERS_ACROSS // grid.columns)
    axes = {"yaxis": y_axis | {"domain": [0.52, 1]}, "yaxis2": y_axis | {"domain": [0, 0.48]}}
    return {"data": [prices, by_source], "layout": {"height": 560, "xaxis": x_axis | {"anchor": "y2"}, **axes}}

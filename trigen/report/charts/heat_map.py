"""Marginal costs by step, each with its source."""

import re
from itertools import cycle, groupby

import numpy as np
import pandas as pd

from trigen.analysis.marginal.costs import MarginalCosts
from trigen.plant.arrays import Floats
from trigen.plant.horizon import Horizon
from trigen.plant.model import Bus, Plant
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
from trigen.report.charts.time_axis import clock_note, first_time, steps_per_day
from trigen.report.document import Chart, Tabs, number

# Up to this size, each cell has room for its price and its source.
_WRITTEN_COLUMNS, _WRITTEN_ROWS, _LETTERS_ACROSS = 12, 48, 160
_LISTED_SOURCES = 11


class _Grid:
    """The steps as cells: a column for each period, or for each day of a long one."""

    def __init__(self, horizon: Horizon) -> None:
        self.rows, self.skipped, start = horizon.period_steps, 0, first_time(horizon)
        self.names = [period.name for period in horizon.periods] if len(horizon.periods) > 1 else []
        self.place: Spec = {"x0": 1, "dx": 1, "y0": 1, "dy": 1}
        self.y_title, self.x_axis = "Step of the period" if self.names else "Step", dict[str, object]()
        if not self.names and horizon.steps > _WRITTEN_ROWS and (rows := steps_per_day(horizon)):
            self.rows, self.y_title, self.x_axis = rows, "Hour of the day", {"title": {"text": "Day"}}
            self.place |= {"y0": horizon.step_hours / 2, "dy": horizon.step_hours}
            if start is not None:
                self.skipped = int((start - start.normalize()) / pd.Timedelta(hours=horizon.step_hours))
                self.place |= {"x0": f"{start:%Y-%m-%d} 12:00", "dx": 86_400_000}
                self.x_axis = {"type": "date"}
        self.columns = -(-(self.skipped + horizon.steps) // self.rows)
        self.has_room = self.rows <= _WRITTEN_ROWS and self.y_title != "Hour of the day"

    def cells(self, by_step: Floats, blank: float = np.nan) -> Floats:
        padding = (self.skipped, self.rows * self.columns - self.skipped - len(by_step))
        return np.pad(by_step, padding, constant_values=blank).reshape(self.columns, self.rows).T

    def texts(self, by_step: pd.Series) -> Spec:
        """Each text once, with a code for each cell. page.js puts them together."""
        codes, texts = pd.factorize(by_step)
        return {"texts": ["", *texts], "codes": self.cells(codes + 1, 0)}

    def axes(self, letters: int) -> tuple[Spec, Spec]:
        x_axis: Spec = {"showgrid": False, "zeroline": False, **self.x_axis}
        if not self.x_axis:
            names = [shortened(name, max(letters, 10)) for name in self.names]
            x_axis |= {"tickvals": np.arange(len(names)) + 1, "ticktext": names, "tickfont": {"size": 11.5}}
        y_axis = {"title": {"text": self.y_title}, "autorange": "reversed", "showgrid": False, "zeroline": False}
        return x_axis, y_axis | ({"dtick": 6} if self.x_axis else {"dtick": 1} if self.rows <= _WRITTEN_ROWS else {})


def marginal_heat_maps(plant: Plant, costs: MarginalCosts) -> Tabs:
    """As many balances in one chart as leave room to write in the cells."""
    by_node, grid = dict(iter(costs.points.groupby(["building", "carrier"], sort=False))), _Grid(plant.horizon)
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
        figure = _written(plant, grid, shown, costs.unit) if fits(group) else _painted(plant, grid, shown, costs.unit)
        charts.append(Chart(_title(plant, group[0]) if len(group) == 1 else group[0].carrier, figure))
    caption = "Darker is dearer. Point at a cell for its step, and for where and when that kWh is made."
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
    """The source's step is told relative to the cell's, so that a year has few different stories."""
    is_elsewhere = ~points.source_building.fillna("").isin(["", *bus.buildings])
    where = (" at " + points.source_building.fillna("").astype(str)).where(is_elsewhere, "")
    shift = (points.source_step - points.step).fillna(0)
    words = {
        n: f", {abs(n)} step{'s' * (abs(n) > 1)} {'later' if n > 0 else 'earlier'}" * bool(n)
        for n in shift.unique().tolist()
    }
    story = points.kind + ": " + _sources(points) + where + shift.map(words)
    return story.where(points.source_equipment.notna(), points.kind)


def _prices(plant: Plant, grid: _Grid, bus: Bus, points: pd.DataFrame, unit: str, scale: pd.Series) -> Spec:
    """A few steps that set a peak can cost a hundred times the rest, so the colours leave out the extremes."""
    colour, (low, high) = carrier_colours(plant)[bus.carrier], scale.quantile([0.02, 0.98])
    spread = max(high - low, 0.05 * abs(high), 1e-6)
    return {
        "type": "heatmap",
        "z": grid.cells(points.up.to_numpy().round(5)),
        "zmin": high - spread,
        "zmax": high,
        "colorscale": [[0, translucent(colour, 0.08)], [1, translucent(colour, 0.7)]],
        "customdata": grid.cells(points.step.to_numpy(), 0),
        "hovertext": grid.texts(_stories(bus, points)),
        "meta": [unit],
        "hovertemplate": "step %{customdata}: %{z:.4f} %{meta[0]}<br>%{hovertext}<extra></extra>",
        **grid.place,
    }


def _written(plant: Plant, grid: _Grid, shown: dict[Bus, pd.DataFrame], unit: str) -> Spec:
    """The balances side by side, with the price and the source written in each cell."""
    letters = _LETTERS_ACROSS // (len(shown) * grid.columns)
    between, row_px = ("\n", 34) if letters < 36 else ("  ", 24)
    x_axis, y_axis = grid.axes(letters)
    layout: Spec = {"height": grid.rows * row_px + 85, "margin": {"t": 45, "b": 40, "r": 2}, "annotations": []}
    layout["yaxis"], data = y_axis | {"fixedrange": True}, []
    for index, (bus, points) in enumerate(shown.items()):
        suffix, domain = str(index + 1) if index else "", [(index + 0.015) / len(shown), (index + 0.985) / len(shown)]
        scale = pd.concat([rows.up for other, rows in shown.items() if other.carrier == bus.carrier])
        cells = [
            f"{number(up, '.4f')}{between}{shortened(name, letters)}".strip()
            for up, name in zip(points.up, _sources(points), strict=True)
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


def _painted(plant: Plant, grid: _Grid, shown: dict[Bus, pd.DataFrame], unit: str) -> Spec:
    """One balance twice: coloured by price, and below that by source."""
    ((bus, points),) = shown.items()
    prices, sources = _prices(plant, grid, bus, points, unit, points.up), _sources(points)
    names = sources.value_counts().index[:_LISTED_SOURCES].tolist()
    codes = pd.Index(names).get_indexer(sources)
    known = equipment_colours(plant)
    spare = cycle([colour for colour in SERIES if colour not in map(known.get, names)])
    colours = [known.get(name) or next(spare) for name in names]
    if (codes < 0).any():
        codes, names, colours = np.where(codes < 0, len(names), codes), [*names, "others"], [*colours, PALE]

    bar = {"thickness": 14, "outlinewidth": 0, "yanchor": "top", "ypad": 0}
    prices["colorbar"] = bar | {"y": 1, "len": 0.48, "title": {"text": unit, "side": "right"}}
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

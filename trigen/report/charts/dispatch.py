"""Supply and use of each carrier over time, with the levels of the stores."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from trigen.analysis.result import Result
from trigen.plant.arrays import Floats
from trigen.plant.model import Role
from trigen.report.charts.exchanges import Exchange, Kind, carriers_in_order, exchanges_kw, views
from trigen.report.charts.style import GREY, INK, LEGEND_ABOVE, PALE, Spec, compact, equipment_colours, shortened
from trigen.report.charts.time_axis import LEGIBLE_STEPS, TimeAxis, clock_note, steps_per_day
from trigen.report.document import Chart, Tabs

_PANEL_PX, _LEGEND_ROW_PX, _GAP_PX, _TOP_PX, _BOTTOM_PX = 170, 20, 22, 45, 50
_COLOURS = {Kind.BOUGHT: GREY, Kind.SHARED_METER: GREY, Kind.SOLD: "#55606e", Kind.PIPES: "#b9a58c", Kind.WASTED: PALE}

Panels = dict[str, list[Spec]]  # the traces of each, by the title of its axis


def dispatch_charts(result: Result) -> Tabs:
    """A long model is shown by daily means, and the whole site also step by step, a week at a time."""
    horizon = result.plant.horizon
    is_long = horizon.steps > LEGIBLE_STEPS and len(horizon.periods) == 1
    stride = (is_long and steps_per_day(horizon)) or 1
    charts = []
    for building, title in views(result).items():
        if figure := _figure(result, building, TimeAxis(horizon, stride)):
            charts.append(Chart(f"{title}, daily means" if stride > 1 else title, figure))
        if stride > 1 and building is None and (figure := _figure(result, None, TimeAxis(horizon))):
            _open_on_a_peak(figure["layout"], result, 7 * stride)
            charts.append(Chart(f"{title}, every step", figure))
    caption = "Supply is above the axis, and what equipment, stores and sales take is below it. The line is the demand."
    return Tabs("Dispatch", charts, caption + clock_note(horizon))


def _figure(result: Result, building: str | None, axis: TimeAxis) -> Spec | None:
    exchanges, colours = exchanges_kw(result, building), equipment_colours(result)
    panels: Panels = {}
    for carrier in carriers_in_order(exchanges):
        own = {exchange: power_kw for exchange, power_kw in exchanges.items() if exchange.carrier == carrier}
        if not all(map(_is_fuel_supply, own)):
            panels[f"{shortened(carrier, 18)}, kW"] = list(_balance(own, colours, axis))
    if levels := list(_levels(result, building, colours, axis)):
        panels["stored, kWh"] = levels
    return _stacked(panels, axis) if panels else None


def _is_fuel_supply(exchange: Exchange) -> bool:
    """A carrier that is only bought and burnt would repeat the panels of what is made from it."""
    return exchange.party.kind in ((Kind.BOUGHT, Kind.SHARED_METER) if exchange.supplies else (Kind.CONVERTER,))


def _means(values: Floats, stride: int) -> Floats:
    group = np.arange(len(values)) // stride
    return np.bincount(group, values) / np.bincount(group)


def _balance(exchanges: dict[Exchange, Floats], colours: dict[str, str], axis: TimeAxis) -> Iterator[Spec]:
    listed = set()
    for (party, _, supplies), power_kw in exchanges.items():
        # Each value lasts a whole step, so the first and the last need a neighbour to be drawn in full.
        values = compact(np.pad(_means(power_kw, axis.stride), 1, mode="edge"))
        shape, position = ("hvh", -0.5) if axis.start is None else ("hv", -1)  # a time names the start of its step
        trace = {"name": shortened(party.name, 26), "showlegend": party not in listed, **axis.spacing(position)}
        listed.add(party)
        if party.kind is Kind.DEMAND:
            yield trace | {"name": "demand", "y": values, "line": {"shape": shape, "color": INK, "width": 1.5}}
        else:
            fill = {"stackgroup": str(supplies), "fillcolor": _COLOURS.get(party.kind) or colours[party.name]}
            yield trace | fill | {"y": values if supplies else -values, "line": {"shape": shape, "width": 0}}


def _levels(result: Result, building: str | None, colours: dict[str, str], axis: TimeAxis) -> Iterator[Spec]:
    horizon = result.plant.horizon
    levels_kwh: dict[str, Floats] = defaultdict(lambda: np.zeros(horizon.steps))
    for store in result.plant.stores:
        if building in (None, store.building) and result.solution.capacity(store):
            levels_kwh[store.name] += result.solution.power_kw(store, Role.LEVEL)
    for name, level_kwh in levels_kwh.items():
        trace = {"name": shortened(name, 26), "line": {"color": colours[name], "width": 2}}
        if axis.stride > 1:
            yield trace | {"y": compact(_means(level_kwh, axis.stride)), **axis.spacing(0.5)}
        elif len(horizon.periods) == 1:
            yield trace | {"y": compact(np.append(level_kwh[-1], level_kwh)), **axis.spacing(0)}
        else:  # each period is a cycle of its own, which begins where it ends
            by_period = compact(level_kwh).reshape(-1, horizon.period_steps)
            ends = np.arange(horizon.steps).reshape(by_period.shape) + 1.5
            y = np.column_stack([by_period[:, -1], by_period, np.full(len(by_period), np.nan)])
            yield trace | {"x": np.column_stack([ends[:, 0] - 1, ends, ends[:, -1]]).ravel(), "y": y.ravel()}


def _stacked(panels: Panels, axis: TimeAxis) -> Spec:
    """One panel below another, on one time axis, each with its legend beside it."""
    heights = [
        max(_PANEL_PX, _LEGEND_ROW_PX * (1 + len({trace["name"] for trace in traces}))) for traces in panels.values()
    ]
    plot_px = sum(heights) + _GAP_PX * (len(heights) - 1)
    data: list[Spec] = []
    layout: Spec = {
        "height": plot_px + _TOP_PX + _BOTTOM_PX,
        "margin": {"l": 70, "r": 190, "t": _TOP_PX, "b": _BOTTOM_PX},
        "xaxis": axis.layout() | {"anchor": "free", "position": 0},
        "hovermode": "x unified",
        "showlegend": True,
        **axis.period_marks(),
    }
    top_px = plot_px
    for index, ((title, traces), height) in enumerate(zip(panels.items(), heights, strict=True)):
        suffix = str(index + 1) if index else ""
        domain = [(top_px - height) / plot_px, top_px / plot_px]
        layout[f"yaxis{suffix}"] = {
            "domain": domain,
            "title": {"text": title},
            "fixedrange": True,
            "rangemode": "tozero",
        }
        # Hiding one layer of a stack would leave a balance that looks wrong.
        inert = {"itemclick": False, "itemdoubleclick": False}
        layout[f"legend{suffix}"] = {"x": 1.01, "y": domain[1], "yanchor": "top", "traceorder": "normal", **inert}
        place = {"type": "scatter", "mode": "lines", "yaxis": f"y{suffix}", "legend": f"legend{suffix}"}
        data += [trace | place for trace in traces]
        top_px -= height + _GAP_PX
    return {"data": data, "layout": layout}


def _open_on_a_peak(layout: Spec, result: Result, week_steps: int) -> None:
    """Show the week of a demand's peak, with a button for that of each other carrier. Dragging moves through time."""
    horizon = result.plant.horizon
    axis, firsts = TimeAxis(horizon), {}
    for exchange, power_kw in exchanges_kw(result).items():
        if exchange.party.kind is Kind.DEMAND:
            first = min(int(power_kw.argmax()) - week_steps // 2, horizon.steps - week_steps)
            firsts[f"Peak of {shortened(exchange.carrier, 18)}"] = max(first, 0)
    ranges = {label: [axis.at(first), axis.at(first + week_steps)] for label, first in firsts.items()}
    ranges["All"] = layout["xaxis"]["range"]
    buttons = [{"label": label, "method": "relayout", "args": [{"xaxis.range": at}]} for label, at in ranges.items()]
    place = {"x": 0, "xanchor": "left", "y": 1.01, "yanchor": "bottom"}
    layout["updatemenus"] = [{"type": "buttons", "direction": "right", "buttons": buttons, **place}]
    layout["xaxis"]["range"], layout["dragmode"] = next(iter(ranges.values())), "pan"


def seasonal_chart(result: Result) -> Chart | None:
    """The dispatch has only typical days, and cannot show what a store carries from one season to the next."""
    plant, colours = result.plant, equipment_colours(result)
    stores = [store for store in plant.stores if store.seasonal and result.solution.capacity(store)]
    if not stores or plant.horizon.sequence is None:
        return None
    data = [
        {"type": "scatter", "mode": "lines", "x0": 1, "y": compact(result.solution.opening_levels_kwh(store))}
        | {"name": store.title, "line": {"color": colours[store.name]}}
        for store in stores
    ]
    axes = {"xaxis": {"title": {"text": "Day"}}, "yaxis": {"title": {"text": "kWh"}, "rangemode": "tozero"}}
    layout = {"height": 300, "showlegend": True, "legend": LEGEND_ABOVE, **axes}
    caption = "As each real day begins. The dispatch above shows the level of each period's emptiest day."
    return Chart("Seasonal stores", {"data": data, "layout": layout}, caption)

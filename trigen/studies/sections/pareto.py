"""A front of cost against CO2."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import pandas as pd

from trigen.report.document import Block, Bullets, Chart, Section, Table, number
from trigen.studies.sections.common import capacity_columns, problems_of, table_of, unproved

if TYPE_CHECKING:
    from trigen.studies.pareto import Front


def pareto_section(front: "Front") -> Section:
    points = front.points
    span = "a year" if front.year_share == 1 else f"for {8760 * front.year_share:,.6g} h"
    best = points[points.on_front].sort_values("avoided_kg")
    sizes = {name: label for name, label in capacity_columns(points).items() if name not in front.figures}
    asked = [name for name in front.figures if name in points]
    designs = points[["point", *sizes]].set_axis(["Point", *sizes.values()], axis=1)
    blocks: list[Block] = [_lead(front, best, span)]
    if len(best) > 1:
        blocks += [*_charts(best, front.currency, span), _costs(front, span), *_how_to_read(front)]
    if sizes:
        blocks.append(table_of("Capacities that change", designs, dict.fromkeys(sizes.values(), ",.1f"), 50))
    if asked:
        blocks.append(table_of("Figures", points[["point", *asked]].rename(columns={"point": "Point"}), {}, 50))
    blocks += [
        Bullets("Points without figures", problems_of(points)),
        Bullets("Warnings", [*unproved(points), *front.warnings]),
    ]
    return Section("pareto", "Cost against CO2", blocks)


def _lead(front: "Front", best: pd.DataFrame, span: str) -> str:
    cheapest, cleanest, currency = best.iloc[0], best.iloc[-1], front.currency
    figures = f"costs {number(cheapest.total_cost)} {currency} and emits {number(cheapest.total_co2_kg)} kg {span}"
    if len(best) == 1:
        return f"The cheapest plant is also the cleanest, so there is nothing to trade. It {figures}."
    return (
        f"The cheapest plant {figures}. The cleanest avoids {number(cleanest.avoided_kg)} kg of that for "
        f"{number(cleanest.total_cost - cheapest.total_cost)} {currency} more: "
        f"{number(cleanest.cost_per_tonne)} {currency} a tonne."
    )


def _costs(front: "Front", span: str) -> Table:
    headings = {
        "point": "Point",
        "total_cost": f"Cost {front.currency}",
        "total_co2_kg": "CO2 kg",
        "avoided_kg": "Avoided kg",
        "cost_per_tonne": f"Mean {front.currency}/t",
        "marginal_cost_per_tonne": f"Marginal {front.currency}/t",
    }
    frame = front.points[list(headings)].rename(columns=headings)
    return table_of(f"Total cost and CO2 {span}", frame, dict.fromkeys(list(headings.values())[-2:], ",.2f"), 50)


def _how_to_read(front: "Front") -> Iterator[str]:
    yield (
        "The mean cost of a tonne counts from the cheapest plant, and the marginal cost from the point before. "
        "To look into a point, `--set` its `max_co2_kg` from pareto.csv and `objective=cost` in `trigen optimize`."
    )
    points = front.points
    if beaten := [str(point) for point in points.point[~points.on_front & points.total_cost.notna()]]:
        yield f"Off the front, since another is as cheap and as clean: point {', '.join(beaten)}."


def _charts(best: pd.DataFrame, currency: str, span: str) -> Iterator[Chart]:
    def axes(x: str, y: str) -> dict[str, Any]:
        return {"xaxis": {"title": {"text": x}}, "yaxis": {"title": {"text": y}}}

    line: dict[str, Any] = {
        "x": list(best.total_co2_kg / 1000),
        "y": list(best.total_cost),
        "text": list(map(str, best.point)),
    }
    line |= {"mode": "lines+markers+text", "textposition": "top right"}
    layout = axes(f"CO2, tonnes {span}", f"Total cost, {currency} {span}")
    yield Chart("The front", {"data": [line], "layout": layout}, "Each point is the cheapest plant for its CO2.")

    tonnes, costs = best.avoided_kg.to_numpy() / 1000, best.marginal_cost_per_tonne.to_numpy()[1:]
    bars = {"type": "bar", "x": tonnes[:-1], "width": tonnes[1:] - tonnes[:-1], "offset": 0, "y": costs}
    bars |= {"text": [number(cost, ",.0f") for cost in costs], "marker": {"line": {"color": "white", "width": 1}}}
    layout = axes(f"CO2 avoided, tonnes {span}", f"{currency} a tonne")
    layout["xaxis"]["range"] = [0, tonnes[-1]]
    caption = "Each bar is the step from one point to the next, and its area is what that step costs."
    yield Chart("The cost of each tonne avoided", {"data": [bars], "layout": layout}, caption)

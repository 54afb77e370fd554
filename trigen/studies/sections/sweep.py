"""A sweep: what matters most, how, and every point."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import pandas as pd

from trigen.report.document import Block, Bullets, Chart, Section, Table, Tabs, number
from trigen.studies.sections.common import capacity_columns, format_for, problems_of, table_of, unproved

if TYPE_CHECKING:
    from trigen.studies.sweep import Sweep

_MOST_LINES = 9
_SECTION = re.compile(r"^(superstructure|tariffs|buildings)\.(?=.*\.)")  # a heading is clear without it


def sweep_section(sweep: "Sweep") -> Section:
    points = sweep.points
    how = "on a grid" if sweep.seed is None else f"sampled with seed {sweep.seed}"
    statuses = ", ".join(f"{count:,} {status}" for status, count in points.status.value_counts().items())
    blocks: list[Block] = [f"{len(points):,} points {how}: {statuses}."]
    for figure in sweep.figures:
        blocks += _about(sweep, figure)
    blocks += [
        _points(sweep),
        Bullets("Points without figures", problems_of(points)),
        Bullets("Warnings", [*unproved(points), *sweep.warnings]),
    ]
    return Section("sweep", "Sweep", blocks)


def _about(sweep: "Sweep", figure: str) -> Iterator[Block]:
    known, ranking = sweep.points[sweep.points[figure].notna()], sweep.ranking[sweep.ranking.figure == figure]
    if known.empty:
        yield f"{figure} has no value at any point."
        return
    values, spec = known[figure], format_for(known[figure])
    low, high = number(values.min(), spec), number(values.max(), spec)
    if low == high and ranking.empty:
        yield f"{figure} is {low} wherever it has a value."
        return
    lowest, highest = known.point[values.idxmin()], known.point[values.idxmax()]
    yield f"{figure} runs from {low} at point {lowest} to {high} at point {highest}."
    if ranking.empty:
        yield "There are too few points to rank the keys."
    elif len(sweep.keys) > 1:
        frame = ranking.drop(columns="figure").set_axis(["Key", "Share", "Swing", "As it grows"], axis=1)
        yield Table(f"What matters most for {figure}", frame, {"Share": ".1%", "Swing": spec}, unbroken=True)
        rest = 1 - ranking.share.sum()
        yield "Share is of the variance, and swing is how far a key alone moves the mean." + (
            f" The other {number(rest, '.1%')} is due to no key alone." if rest >= 0.0005 else ""
        )
        if missing := len(sweep.points) - len(known):
            yield f"The ranking leaves out the {missing:,} of {len(sweep.points):,} points that have no {figure}."
        yield _swings(ranking, figure)
    keys = list(ranking.key) or sweep.keys
    yield Tabs(f"{figure} against each key", [_against(sweep, known, key, figure) for key in keys])


def _swings(ranking: pd.DataFrame, figure: str) -> Chart:
    shares = [number(share, ".1%") for share in ranking.share]
    bars = {"type": "bar", "orientation": "h", "x": list(ranking.swing), "y": list(ranking.key), "text": shares}
    layout = {
        "height": 110 + 36 * len(ranking),
        "xaxis": {"title": {"text": f"Swing of {figure}"}},
        "yaxis": {"type": "category", "autorange": "reversed"},
    }
    return Chart("", {"data": [bars], "layout": layout}, "Each bar is labelled with the key's share of the variance.")


def _against(sweep: "Sweep", known: pd.DataFrame, key: str, figure: str) -> Chart:
    """A small grid of one or two keys is drawn as lines, and any other sweep as a cloud."""
    others = [other for other in sweep.keys if other != key]
    is_numeric = pd.api.types.is_numeric_dtype(known[key])

    def trace(rows: pd.DataFrame, name: str, *, joined: bool) -> dict[str, Any]:
        rows = rows.sort_values(key) if is_numeric else rows
        mode = "lines+markers" if joined and is_numeric else "markers"
        labels = [f"point {point}" for point in rows.point]
        return {"x": list(rows[key]), "y": list(rows[figure]), "text": labels, "mode": mode, "name": name}

    layout: dict[str, Any] = {
        "xaxis": {"title": {"text": key}, "type": "linear" if is_numeric else "category"},
        "yaxis": {"title": {"text": figure}},
    }
    if sweep.seed is None and len(others) == 1 and known[others[0]].nunique() <= _MOST_LINES:
        lines = known.groupby(others[0], sort=False)
        data = [trace(rows, str(value).removesuffix(".0"), joined=True) for value, rows in lines]
        layout["legend"] = {"title": {"text": others[0]}}
    else:
        data = [trace(known, "points", joined=not others)]
        if others and sweep.seed is None:
            means = known.groupby(key, sort=is_numeric)[figure].mean()
            data.append({"x": list(means.index), "y": list(means), "mode": "lines+markers", "name": "mean"})
    return Chart(key, {"data": data, "layout": layout})


def _points(sweep: "Sweep") -> Table:
    points = sweep.points
    status = ["status"] * (points.status.nunique() > 1)
    sizes = {name: f"{label} size" for name, label in capacity_columns(points).items() if name not in sweep.figures}
    frame = points[["point", *sweep.keys, *status, *sweep.figures, *sizes]]
    keys = {key: _SECTION.sub("", key) for key in sweep.keys}
    if len(set(keys.values())) < len(keys):
        keys = {key: key for key in keys}
    frame = frame.rename(columns={"point": "Point", "status": "Status", **keys, **sizes})
    exact = dict.fromkeys(keys.values(), ",.8g") if sweep.seed is None else {}
    return table_of("Points", frame, exact | dict.fromkeys(sizes.values(), ",.1f"))

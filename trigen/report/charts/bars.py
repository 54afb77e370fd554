"""Unit costs, exergy destruction and cash flow."""

import pandas as pd

from trigen.analysis.allocation import Costs
from trigen.analysis.finance import Appraisal
from trigen.report.charts.style import BLUE, GREEN, INK, LEGEND_ABOVE, PALE, RED, Spec, shortened
from trigen.report.document import Chart, number

_LISTED_COMPONENTS = 15
_LABELLED_BARS = {
    "type": "bar",
    "orientation": "h",
    "textposition": "outside",
    "cliponaxis": False,
    "hoverinfo": "skip",
}


def _named_rows(names: pd.Series) -> Spec:
    """Rows are numbered and then labelled, so that two names that look alike when shortened stay two rows."""
    labels = [shortened(name, 40) for name in names]
    return {
        "tickvals": list(range(len(labels))),
        "ticktext": labels,
        "autorange": "reversed",
        "showgrid": False,
        "zeroline": False,
        "ticklabelstandoff": 8,
    }


def unit_cost_chart(running: Costs, total: Costs) -> Chart | None:
    """`total` includes the annuities, or is `running` if there are none."""
    products = running.products
    if products.empty:
        return None
    bars = [("Operating cost", running.products.unit_cost, BLUE)]
    bars += [("With annuities", total.products.unit_cost, "#16324f")] * total.capital
    bars.append(("Reference", products.reference_cost / products.energy_kwh, PALE))
    data = [
        {
            "name": name,
            "x": values.to_numpy(),
            "marker": {"color": colour},
            "texttemplate": "%{x:.4f}",
            **_LABELLED_BARS,
        }
        for name, values, colour in bars
    ]
    layout = {
        "height": 95 + len(products) * (22 * len(bars) + 16),
        "xaxis": {"title": {"text": f"{running.unit}/kWh"}},
        "yaxis": _named_rows(products.carrier),
        "showlegend": True,
        "legend": LEGEND_ABOVE,
        "margin": {"r": 60},
    }
    return Chart("Unit costs beside the reference", {"data": data, "layout": layout})


def exergy_chart(components: pd.DataFrame, span: str) -> Chart | None:
    """Components of one name are added up over the buildings."""
    destroyed_kwh = components.groupby("component", sort=False).destruction_kwh.sum()
    sums = destroyed_kwh[destroyed_kwh.abs() > 1e-9].sort_values(ascending=False)
    if sums.empty:
        return None
    shown = sums.head(_LISTED_COMPONENTS)
    amounts = [number(kwh, ",.0f" if sums.max() >= 1_000 else ",.1f") for kwh in shown]
    data = [{"x": shown.to_numpy(), "marker": {"color": RED}, "text": amounts, **_LABELLED_BARS}]
    layout = {
        "height": 90 + 30 * len(shown),
        "xaxis": {"title": {"text": f"kWh of exergy {span}"}},
        "yaxis": _named_rows(shown.index),
        "margin": {"r": 80},
    }
    caption = f"The {len(shown)} largest of {len(sums)}." * (len(sums) > len(shown))
    return Chart("Where exergy is destroyed", {"data": data, "layout": layout}, caption)


def cash_flow_chart(appraisal: Appraisal) -> Chart:
    ledger, years = appraisal.cash_flow, appraisal.cash_flow.year.to_numpy()
    data = [
        {
            "type": "bar",
            "name": name,
            "x": years,
            "y": ledger.cash_flow.where(rows).to_numpy(),
            "marker": {"color": colour},
        }
        for name, rows, colour in (
            ("Net income", ledger.cash_flow >= 0, GREEN),
            ("Net outlay", ledger.cash_flow < 0, RED),
        )
        if rows.any()
    ]
    line = {"type": "scatter", "mode": "lines+markers", "line": {"color": INK}, "name": "Cumulative, discounted"}
    data.append(line | {"x": years, "y": ledger.cumulative.to_numpy()})
    layout = {
        "height": 380,
        "barmode": "relative",
        "hovermode": "x unified",
        "xaxis": {
            "title": {"text": "Year"},
            "zeroline": False,
            "dtick": 1 if len(years) <= 31 else 5,
            "range": [-0.6, len(years) - 0.4],
        },
        "yaxis": {"title": {"text": appraisal.scenario.spec.currency}, "hoverformat": ",.0f"},
        "legend": LEGEND_ABOVE,
    }
    caption = "The line ends at the net present value, and the plant has paid back where it last rises through 0."
    return Chart("Cash flow", {"data": data, "layout": layout}, " ".join([caption, *appraisal.notes]))

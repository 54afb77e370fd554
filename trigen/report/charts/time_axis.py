"""Steps as positions on an axis."""

import pandas as pd

from trigen.plant.horizon import Horizon
from trigen.report.charts.style import GREY, Spec, shortened

LEGIBLE_STEPS = 750  # what a chart's width can show
_MS_PER_HOUR = 3_600_000


def steps_per_day(horizon: Horizon) -> int | None:
    """None unless a day is a whole number of steps, and more than one."""
    steps = 24 / horizon.step_hours
    return round(steps) if steps > 1.5 and abs(steps - round(steps)) < 1e-6 else None


def first_time(horizon: Horizon) -> pd.Timestamp | None:
    """When a model begins, if it is one unbroken run of dates. Charts keep to the clock of that moment."""
    return None if horizon.times is None or len(horizon.periods) > 1 else horizon.times[0].tz_localize(None)


def clock_note(horizon: Horizon) -> str:
    if first_time(horizon) is None or horizon.times is None or horizon.times.tz is None:
        return ""
    offsets = horizon.times.tz_localize(None) - horizon.times.tz_convert(None)
    return f" Times ignore clock changes, and stay at UTC{horizon.times[0]:%z}." if offsets.nunique() > 1 else ""


class TimeAxis:
    """For series with a value for every `stride` steps: dates if the model has them, and else steps or days."""

    def __init__(self, horizon: Horizon, stride: int = 1) -> None:
        self.horizon, self.stride, self.start = horizon, stride, first_time(horizon)

    def at(self, position: float) -> float | str:
        """Value 0 lasts from position 0 to position 1."""
        if self.start is None:
            return position + 0.5
        return (self.start + pd.Timedelta(hours=position * self.stride * self.horizon.step_hours)).isoformat(
            " ", "seconds"
        )

    def spacing(self, first_position: float) -> Spec:
        """Stands in for a trace's `x`, which would double the size of its data."""
        pitch = 1 if self.start is None else self.stride * self.horizon.step_hours * _MS_PER_HOUR
        return {"x0": self.at(first_position), "dx": pitch}

    def layout(self) -> Spec:
        values = -(-self.horizon.steps // self.stride)
        axis: Spec = {"range": [self.at(0), self.at(values)], "showgrid": False, "zeroline": False, "ticks": "outside"}
        if self.start is not None:
            return axis | {"type": "date", "hoverformat": "%a %-d %b" + ", %H:%M" * (self.stride == 1)}
        title = {"text": "Step" if self.stride == 1 else "Day"}
        return axis | {"title": title, "hoverformat": "d"} | ({"dtick": 1} if values <= 24 else {})

    def period_marks(self) -> Spec:
        """A line between periods, and the name of each above the chart."""
        periods, length = self.horizon.periods, self.horizon.period_steps
        if not 1 < len(periods) <= 24:
            return {"shapes": [], "annotations": []}
        line = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": {"color": GREY, "width": 1}}
        label = {"yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False, "font": {"size": 11.5}}
        return {
            "shapes": [line | dict.fromkeys(("x0", "x1"), self.at(at * length)) for at in range(1, len(periods))],
            "annotations": [
                label
                | {"x": self.at((at + 0.5) * length), "hovertext": f"{period.name}, weight {period.weight:g}"}
                | {"text": f"{shortened(period.name, 130 // len(periods))}\n× {period.weight:.4g}"}  # noqa: RUF001
                for at, period in enumerate(periods)
            ],
        }

"""The steps as the cells of a heat map."""

import numpy as np
import pandas as pd

from trigen.plant.arrays import Floats
from trigen.plant.horizon import Horizon
from trigen.report.charts.style import Spec, shortened
from trigen.report.charts.time_axis import first_time, steps_per_day

_WRITTEN_ROWS = 48
_MS_PER_DAY = 86_400_000


class Grid:
    """A column for each period, or for each day of a long one. Periods of one step are the rows of one column."""

    def __init__(self, horizon: Horizon) -> None:
        names = [period.name for period in horizon.periods] if len(horizon.periods) > 1 else []
        self._row_names, self._column_names = (names, []) if horizon.period_steps == 1 else ([], names)
        day_steps = steps_per_day(horizon) if not names and horizon.steps > _WRITTEN_ROWS else None
        self._is_by_day, self._start = day_steps is not None, first_time(horizon) if day_steps else None
        self.rows = day_steps or len(self._row_names) or horizon.period_steps
        self.place: Spec = {"x0": 1, "dx": 1, "y0": 1, "dy": 1}
        self._cells_before = 0
        if self._is_by_day:
            self.place |= {"y0": horizon.step_hours / 2, "dy": horizon.step_hours}
        if (start := self._start) is not None:
            self._cells_before = int((start - start.normalize()) / pd.Timedelta(hours=horizon.step_hours))
            self.place |= {"x0": f"{start:%Y-%m-%d} 12:00", "dx": _MS_PER_DAY}
        self.columns = -(-(self._cells_before + horizon.steps) // self.rows)
        self.has_room = self.rows <= _WRITTEN_ROWS and not self._is_by_day  # for writing in its rows

    def cells(self, by_step: Floats, blank: float = np.nan) -> Floats:
        padding = (self._cells_before, self.rows * self.columns - self._cells_before - len(by_step))
        return np.pad(by_step, padding, constant_values=blank).reshape(self.columns, self.rows).T

    def texts(self, by_step: pd.Series) -> Spec:
        """Each text once, with a code for each cell. page.js puts them together."""
        codes, texts = pd.factorize(by_step)
        return {"texts": ["", *texts], "codes": self.cells(codes + 1, 0)}

    def axes(self, letters: int) -> tuple[Spec, Spec]:
        """`letters` fit across a column."""
        if self._is_by_day:
            x_axis: Spec = {"title": {"text": "Day"}} if self._start is None else {"type": "date"}
            y_axis: Spec = {"title": {"text": "Hour of the day"}, "dtick": 6}
        else:
            x_axis = _named(self._column_names, max(letters, 10))
            title = {"text": "Step of the period" if self._column_names else "Step"}
            numbered = {"title": title, "dtick": 1 if self.rows <= 12 else self.rows // 12}
            y_axis = _named(self._row_names, 24) if self._row_names else numbered
        bare = {"showgrid": False, "zeroline": False}
        return x_axis | bare, y_axis | bare | {"autorange": "reversed"}


def _named(names: list[str], letters: int) -> Spec:
    labels = [shortened(name, letters) for name in names]
    return {"tickvals": np.arange(len(names)) + 1, "ticktext": labels, "tickfont": {"size": 11.5}}

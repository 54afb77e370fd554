"""Words and tables that several sections share."""

import calendar as civil

import numpy as np

from trigen.plant.arrays import Ints
from trigen.plant.horizon import Horizon
from trigen.series.calendar import Calendar

# A model with more steps than this is summarised on the console rather than printed.
LISTED_STEPS = 48


def span_in_words(horizon: Horizon) -> str:
    """What the totals of a report cover."""
    return "a year" if horizon.year_share == 1 else f"for {horizon.hours.sum():,.6g} h"


def step_groups(horizon: Horizon) -> tuple[str, list[str], Ints]:
    """A heading, labels, and the group of each step, for summarising a long model: periods, months or days."""
    if len(horizon.periods) > 1:
        return "Period", [period.name for period in horizon.periods], horizon.period_of_step
    times = Calendar(horizon.steps, horizon.step_hours).local_times() if horizon.times is None else horizon.times
    if horizon.steps * horizon.step_hours > 45 * 24:
        months, group = np.unique(times.year * 12 + times.month - 1, return_inverse=True)
        with_year = horizon.times is not None or len(months) > 12
        return (
            "Month",
            [civil.month_abbr[month % 12 + 1] + f" {month // 12}" * with_year for month in months],
            group,
        )
    days, group = np.unique(np.asarray(times.strftime("%Y-%m-%d")), return_inverse=True)
    return (
        "Day",
        [str(number + 1 if horizon.times is None else day) for number, day in enumerate(days)],
        group,
    )

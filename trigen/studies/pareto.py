"""Cost against CO2: the cheapest plant, the cleanest, and the cheapest under each of some caps between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Unpack

import numpy as np
import pandas as pd

from trigen.errors import Fault, InputError, Place, SolverError
from trigen.report.files import to_csv
from trigen.studies.axes import MOST_POINTS
from trigen.studies.member import ERRORS, Job, Member, Outcome, ScenarioSource, Status
from trigen.studies.sections.pareto import pareto_section
from trigen.studies.study import Study, StudyOptions, figure_table, refuse_unknown_figures

FILES = ("pareto.csv",)
_ENDS = {"the cheapest plant": "objective=cost", "the cleanest plant": "objective=co2"}
_KG_PER_TONNE = 1000
_NOISE = 1e-7


@dataclass(frozen=True, eq=False)
class Front:
    points: pd.DataFrame
    """From the cheapest to the cleanest: `point, max_co2_kg, status, on_front, avoided_kg, cost_per_tonne,
    marginal_cost_per_tonne`, the figures, each capacity that differs between points, and `problem`."""
    figures: tuple[str, ...]
    """Those that were asked for."""
    currency: str
    year_share: float
    """The part of a year that costs and CO2 are for. The cap alone is for a whole year."""
    warnings: tuple[str, ...]

    @property
    def passed(self) -> bool:
        return bool(self.points.total_cost.notna().all())


def pareto(scenario: ScenarioSource, points: int = 10, **options: Unpack[StudyOptions]) -> Front:
    """The least total cost at so many evenly spaced levels of CO2, for a scenario file or dict."""
    if not 2 <= points <= MOST_POINTS:
        raise InputError(Fault(f"A front cannot have {points} points.", f"Give 2 to {MOST_POINTS:,}."))
    with Study(options, FILES) as study:

        def load(*changes: str) -> Job:
            job = study.load(Member("", scenario, study.variant, (*study.settings, *changes)))
            if isinstance(job, InputError):
                raise job
            job.scenario.spec.refuse_totals()
            return job

        own = load().scenario
        cheapest, cleanest = ends = study.run(list(_ENDS), [*map(load, _ENDS.values())], to_come=points - 2)
        for name, outcome in zip(_ENDS, ends, strict=True):
            _require_figures(name, outcome)
        refuse_unknown_figures(ends)
        caps = _caps(cheapest, cleanest, points, own.spec.place_of("tariffs"))
        settings = [f"max_co2_kg={cap!r}" for cap in caps]
        between = study.run(settings, [load("objective=cost", setting) for setting in settings])

    outcomes = [cheapest, *between, cleanest]
    warnings = [warning for outcome in outcomes for warning in outcome.warnings]
    if own.spec.objective == "npv":
        warnings.append("The front is one of total cost, not of the scenario's objective, the NPV.")
    table = _table(outcomes, [np.nan, *caps, np.nan])
    found = Front(table, study.figures, own.spec.currency, cheapest.year_share, tuple(dict.fromkeys(warnings)))
    if study.out:
        study.publish(own.name, pareto_section(found), {FILES[0]: to_csv(found.points)})
    return found


def _require_figures(name: str, outcome: Outcome) -> None:
    if outcome.status is Status.INVALID:
        raise InputError(Fault(outcome.message, ""))
    if not outcome.status.has_figures:
        raise ERRORS.get(outcome.status, SolverError)(f"The front has no end at {name}. {outcome.message}")


def _caps(cheapest: Outcome, cleanest: Outcome, points: int, tariffs: Place) -> list[float]:
    """In kg a year. There are none if the cheapest plant is also the cleanest."""
    most, least = ((end.figures["total_co2_kg"] or 0.0) / end.year_share for end in (cheapest, cleanest))
    if most == least == 0:
        raise InputError(Fault("Nothing in this scenario emits CO2.", "Give each tariff its `co2` in kg/kWh.", tariffs))
    return np.linspace(most, least, points)[1:-1].tolist() if most - least > _NOISE * abs(most) else []


def _table(outcomes: Sequence[Outcome], caps: Sequence[float]) -> pd.DataFrame:
    figures = figure_table(outcomes, capacities=True).drop(columns="objective")  # it differs in kind between points
    table = pd.DataFrame(
        {
            "point": range(1, len(outcomes) + 1),
            "max_co2_kg": caps,
            "status": [outcome.status.value for outcome in outcomes],
        }
    )
    table = table.join(abatement(figures.total_cost, figures.total_co2_kg)).join(figures)
    return table.assign(problem=[outcome.message for outcome in outcomes])


def abatement(cost: pd.Series, co2_kg: pd.Series) -> pd.DataFrame:
    """Which points no other beats, and for those what a tonne costs: from the cheapest, and from the one before."""
    same_cost, same_kg = _NOISE * cost.abs().max(), _NOISE * co2_kg.abs().max()
    front: list[int] = []
    for point in cost.dropna().sort_values(kind="stable").index:
        if not front or co2_kg[point] < co2_kg[front[-1]] - same_kg:
            if front and cost[point] <= cost[front[-1]] + same_cost:
                front.pop()
            front.append(point)
    extra, avoided_kg = cost[front] - cost[front[0]], co2_kg[front[0]] - co2_kg[front]
    columns = {
        "on_front": pd.Series(cost.index.isin(front), cost.index),
        "avoided_kg": avoided_kg,
        "cost_per_tonne": _KG_PER_TONNE * extra / avoided_kg,
        "marginal_cost_per_tonne": _KG_PER_TONNE * extra.diff() / avoided_kg.diff(),
    }
    return pd.DataFrame(columns, cost.index)

"""One scenario over a grid or samples of its keys."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Unpack

import pandas as pd

from trigen.errors import Fault, InputError, Place
from trigen.report.files import to_csv
from trigen.scenario.load import Scenario
from trigen.studies.axes import as_column, grid, latin_hypercube, read_axis
from trigen.studies.member import Job, Member, ScenarioSource, Status
from trigen.studies.ranking import rank
from trigen.studies.sections.sweep import sweep_section
from trigen.studies.study import Study, StudyOptions, figure_table, refuse_unknown_figures

FILES = ("sweep.csv", "ranking.csv")


@dataclass(frozen=True, eq=False)
class Sweep:
    points: pd.DataFrame
    """`point`, the keys, `status`, the figures, each capacity that differs between points, and `problem`."""
    ranking: pd.DataFrame
    """`figure, key, share, swing, direction`, with the key that matters most first."""
    keys: tuple[str, ...]
    figures: tuple[str, ...]
    """Those that are ranked."""
    seed: int | None
    """None for a grid."""
    warnings: tuple[str, ...]

    @property
    def passed(self) -> bool:
        """Whether some point has figures, and the others are known to be infeasible or unbounded."""
        statuses = [Status(status) for status in self.points.status]
        return all(status.is_answer for status in statuses) and any(status.has_figures for status in statuses)


def sweep(
    scenario: ScenarioSource,
    vary: Mapping[str, str | Iterable[Any]],
    *,
    samples: int | None = None,
    seed: int = 0,
    **options: Unpack[StudyOptions],
) -> Sweep:
    """Run a scenario file or dict at every combination of some keys' values, or at so many `samples` of them.

    `vary` maps dotted keys to lists of values, or to ranges as text: `{"tariffs.gas.buy": "0.02..0.05"}`.
    """
    axes = [read_axis(key, written) for key, written in vary.items()]
    if not axes:
        raise InputError(Fault("Nothing is varied.", "Give a key and its values: `--vary tariffs.gas.buy=0.02..0.05`."))
    if seed and samples is None:
        raise InputError(Fault("A grid takes no seed.", "Give `--samples` too, or leave it out.", Place(key="seed")))
    points = grid(axes) if samples is None else latin_hypercube(axes, samples, seed)
    changes = [[f"{axis.key}={value}" for axis, value in zip(axes, point, strict=True)] for point in points]
    names = [f"point {number} ({', '.join(change)})" for number, change in enumerate(changes, 1)]
    with Study(options, FILES) as study:
        jobs = [_load(study, name, scenario, change) for name, change in zip(names, changes, strict=True)]
        valid = [job.scenario for job in jobs if isinstance(job, Job)]
        if not valid and isinstance(jobs[0], InputError):
            raise jobs[0]
        outcomes = study.run(names, jobs)
    if all(outcome.status is Status.INVALID for outcome in outcomes):  # as when a data file is at fault
        raise InputError(Fault(outcomes[0].message, ""))

    figures = study.figures or (_main_figure(valid),)
    inputs = {axis.key: as_column(values) for axis, values in zip(axes, zip(*points, strict=True), strict=True)}
    table = figure_table(outcomes, capacities=True)
    # Only `objective` is both a key and a figure.
    inputs = {key + " (key)" * (key in table): values for key, values in inputs.items()}
    before = {"point": range(1, len(points) + 1), **inputs, "status": [outcome.status.value for outcome in outcomes]}
    table = pd.DataFrame(before).join(table).assign(problem=[outcome.message for outcome in outcomes])
    figures = tuple(name for name in figures if name in table)
    sampled = [key for key, axis in zip(inputs, axes, strict=True) if samples and axis.span]
    found = Sweep(
        points=table,
        ranking=rank(table, list(inputs), figures, sampled),
        keys=tuple(inputs),
        figures=figures,
        seed=None if samples is None else seed,
        warnings=tuple(dict.fromkeys(warning for outcome in outcomes for warning in outcome.warnings)),
    )
    if study.out:
        contents = map(to_csv, (found.points, found.ranking))
        study.publish(valid[0].name, sweep_section(found), dict(zip(FILES, contents, strict=True)))
    refuse_unknown_figures(outcomes)
    return found


def _load(study: Study, name: str, scenario: ScenarioSource, changes: list[str]) -> Job | InputError:
    keys = {change: change.partition("=")[0] for change in changes}
    outer_first = sorted(changes, key=lambda change: len(keys[change]))  # or a mapping would undo a key within it
    job = study.load(Member(name, scenario, study.variant, (*study.settings, *outer_first)))
    if isinstance(job, Job):
        return job
    renamed = {Place("--set", key=key): Place("--vary", key=key) for key in keys.values()}
    return InputError(*(replace(fault, place=renamed.get(fault.place, fault.place)) for fault in job.faults))


def _main_figure(scenarios: list[Scenario]) -> str:
    """What is ranked if no figure is named. Objectives of several kinds cannot be compared."""
    if scenarios[0].spec.totals:
        return "npv"
    return "objective" if len({scenario.spec.objective for scenario in scenarios}) == 1 else "total_cost"

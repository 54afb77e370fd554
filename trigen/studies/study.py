"""What batches, sweeps and fronts share: members are loaded here, solved by a pool, and written here."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self, TypedDict

import pandas as pd

from trigen.errors import Fault, InputError, Place
from trigen.report.document import Section
from trigen.report.html import to_html
from trigen.report.run_folder import PAGE, REPORT, SUMMARY, RunFolder
from trigen.report.stored import RUN_FILES
from trigen.scenario.figures import objection_to_figure
from trigen.scenario.load import Scenario, load_scenario, solver_options
from trigen.solve.backend import usable_threads
from trigen.studies.cluster import Cluster
from trigen.studies.journal import Journal
from trigen.studies.member import Job, Member, Outcome, Reply
from trigen.studies.pool import LocalPool, Pool


@dataclass(frozen=True)
class Progress:
    """How far a study is, and the member that has just finished, if any."""

    done: int
    total: int
    name: str = ""
    outcome: Outcome | None = None


class StudyOptions(TypedDict, total=False):
    """The keywords of `batch`, `sweep` and `pareto`, as the options of their commands."""

    variant: str | None
    settings: Mapping[str, Any] | Sequence[str]
    figures: Sequence[str]
    solver: str | None
    gap: float | str | None
    time_limit: float | None
    workers: int | None
    scheduler: str | None
    out: str | Path | None
    fresh: bool
    on_progress: Callable[[Progress], None]


def as_yaml(value: Any) -> str:
    """A Python value as `--set` would take it."""
    return json.dumps(value, ensure_ascii=False, default=lambda v: v.tolist() if hasattr(v, "tolist") else str(v))


class Study:
    """A context manager, since its workers live from the first member to the last."""

    def __init__(self, options: StudyOptions, files: Sequence[str]) -> None:
        _check(options)
        self._options, settings, out = options, options.get("settings", ()), options.get("out")
        if isinstance(settings, Mapping):
            settings = [f"{path}={as_yaml(value)}" for path, value in settings.items()]
        self.variant, self.settings = options.get("variant"), tuple(settings)
        self.figures = tuple(dict.fromkeys(options.get("figures", ())))
        self.out = None if out is None else Path(out)
        self._journal = self.out and Journal(self.out, fresh=options.get("fresh", False))
        self._pool: Pool | None = None
        self._done = 0
        if self.out:
            if (self.out / SUMMARY).exists():
                problem, cure = "This folder holds a run, which a study would replace.", "Choose another with `--out`."
                raise InputError(Fault(problem, cure, Place(str(self.out))))
            RunFolder(self.out).check_writable([REPORT, PAGE, *files])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.close()

    def load(self, member: Member) -> Job | InputError:
        if isinstance(member.source, Scenario):
            raise TypeError("a study changes keys, so it takes a scenario's file or dict and not a loaded Scenario")
        try:
            scenario = load_scenario(member.source, variant=member.variant, settings=member.settings)
            if member.folder:
                RunFolder(member.folder).check_writable(RUN_FILES)
        except InputError as error:
            return error
        given = self._options  # a fault in these is the whole study's
        options = solver_options(scenario, given.get("solver"), given.get("gap"), given.get("time_limit"))
        # A worker has another working folder, and cannot follow this machine's links.
        origin = scenario.origin
        path = origin.path and origin.path.absolute().parent.resolve() / origin.path.name
        scenario = replace(scenario, origin=replace(origin, path=path))
        return Job(scenario, options, self.figures, member.folder and member.folder.resolve(), member.is_checked)

    def run(self, names: Sequence[str], jobs: Sequence[Job | InputError], *, to_come: int = 0) -> list[Outcome]:
        """An outcome for each job, whatever happens to the others. `to_come` counts those of later calls."""
        outcomes: dict[int, Outcome] = {}
        total, tell = self._done + len(jobs) + to_come, self._options.get("on_progress", lambda progress: None)

        def finish(index: int, outcome: Outcome) -> None:
            outcomes[index], self._done = outcome, self._done + 1
            tell(Progress(self._done, total, names[index], outcome))

        tell(Progress(self._done, total))
        waiting, fingerprints = dict[int, Job](), dict[int, str]()
        for index, job in enumerate(jobs):
            if isinstance(job, InputError):
                finish(index, Outcome.of_error(job))
                continue
            if self._journal:
                fingerprints[index] = self._journal.fingerprint(job)
            if self._journal and (earlier := self._journal.find(fingerprints[index], job)):
                finish(index, earlier)
            else:
                waiting[index] = job
        for index, reply in self._opened(len(waiting) + to_come).run(waiting) if waiting else ():
            outcome = _written(waiting[index], reply)
            # A data file that was edited meanwhile may have been read in either state.
            is_unchanged = self._journal and self._journal.fingerprint(waiting[index]) == fingerprints[index]
            if self._journal and is_unchanged and outcome.status.is_answer:
                self._journal.add(fingerprints[index], outcome)
            finish(index, outcome)
        return [outcomes[index] for index in range(len(jobs))]

    def _opened(self, job_count: int) -> Pool:
        if self._pool is None:
            address, size = self._options.get("scheduler"), self._options.get("workers") or usable_threads()
            self._pool = LocalPool(min(size, job_count)) if address is None else Cluster(address)
        return self._pool

    def publish(self, title: str, section: Section, files: Mapping[str, bytes]) -> None:
        assert self.out
        RunFolder(self.out).write_run(title, section, {**files, PAGE: to_html(title, [section]).encode()})


def _check(options: StudyOptions) -> None:
    if stray := sorted(options.keys() - StudyOptions.__annotations__.keys()):
        raise TypeError(f"unexpected keyword argument '{stray[0]}'")
    if isinstance(options.get("figures"), str):
        raise TypeError("`figures` takes a list of names")
    objections = filter(None, map(objection_to_figure, options.get("figures", ())))
    faults = [Fault(*objection, Place(key="figure")) for objection in objections]
    workers, place = options.get("workers"), Place(key="workers")
    if workers is not None and workers < 1:
        faults.append(Fault(f"{workers} workers would do nothing.", "Give 1 or more.", place))
    if workers is not None and options.get("scheduler") is not None:
        faults.append(Fault("A cluster has its own workers.", "Give `--workers` or `--scheduler`, not both.", place))
    if faults:
        raise InputError(*faults)


def _written(job: Job, reply: Reply) -> Outcome:
    if not (job.folder and reply.section):
        return reply.outcome
    try:
        run_id = RunFolder(job.folder).write_run(job.scenario.name, reply.section, reply.files)
    except InputError as error:
        return Outcome.of_error(error)
    return replace(reply.outcome, run_id=run_id)


def figure_table(outcomes: Sequence[Outcome], *, capacities: bool = False) -> pd.DataFrame:
    """A row for each outcome and a column for each figure, and with `capacities` for each size that differs."""
    table = pd.DataFrame([outcome.figures for outcome in outcomes], index=range(len(outcomes)), dtype=float)
    if capacities:
        sizes = pd.DataFrame([outcome.capacities for outcome in outcomes], index=table.index, dtype=float)
        differing = sizes.columns[sizes.max() - sizes.min() > 1e-6]
        table = table.join(sizes[[name for name in differing if name not in table]])
    return table


def refuse_unknown_figures(outcomes: Sequence[Outcome]) -> None:
    """A figure that some members lack is left empty for them. One that all lack is a slip."""
    read = {name for outcome in outcomes for name in outcome.figures}
    reasons = {name: why for outcome in reversed(outcomes) for name, why in outcome.unknown.items()}
    if faults := [Fault(why, "", Place(key="figure")) for name, why in reasons.items() if name not in read]:
        raise InputError(*faults)

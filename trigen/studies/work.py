"""What a worker does with a job."""

import math
import pickle
import tempfile
import time
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from trigen.analysis.figures import Figures
from trigen.analysis.finance import npv
from trigen.analysis.optimum import find_optimum
from trigen.errors import TrigenError
from trigen.plant.build import build_plant
from trigen.report.files import to_csv
from trigen.report.sections.npv import npv_files, npv_section
from trigen.report.sections.optimize import optimize_section
from trigen.report.stored import run_files, summarise
from trigen.studies.data_files import unpack, with_files_at
from trigen.studies.member import STANDARD_FIGURES, Job, Outcome, Reply, Status


def answer(packed_job: bytes, contents: Mapping[str, bytes]) -> bytes:
    """A pickled Job to a pickled Reply. `contents` has the data files that this machine lacks, by their paths."""
    began = time.monotonic()
    with tempfile.TemporaryDirectory(prefix="trigen-") if contents else nullcontext("") as folder:
        copies: dict[str, str] = {}
        try:
            job: Job = pickle.loads(packed_job)
            if copies := unpack(contents, Path(folder)):
                job = replace(job, scenario=with_files_at(job.scenario, copies))
            reply = _appraise(job) if job.scenario.spec.totals else _solve(job)
        except Exception as error:
            outcome = Outcome.of_error(error)
            for original, copy in copies.items():
                outcome = replace(outcome, message=outcome.message.replace(copy, original))
            reply = Reply(outcome)
    outcome = replace(reply.outcome, seconds=time.monotonic() - began)
    return pickle.dumps(replace(reply, outcome=outcome))


def _solve(job: Job) -> Reply:
    result = find_optimum(job.scenario, build_plant(job.scenario), job.options)
    capacities = {f"design.{asset.label}.capacity": result.solution.capacity(asset) for asset in result.plant.assets}
    outcome = replace(
        _read(Figures(result), Status(result.status), job, STANDARD_FIGURES),
        capacities={name: capacity for name, capacity in capacities.items() if math.isfinite(capacity)},
        checks=result.checks if job.is_checked else (),
        warnings=result.warnings,
        year_share=result.plant.horizon.year_share,
    )
    if job.folder is None:
        return Reply(outcome)
    files = run_files(result, summarise(result, job.options, job.folder))
    return Reply(outcome, optimize_section(result), files)


def _appraise(job: Job) -> Reply:
    appraisal, figures = npv(job.scenario), Figures(job.scenario)
    outcome = replace(
        _read(figures, Status.APPRAISED, job, ("npv", "capex")),
        checks=figures.checks() if job.is_checked else (),
        warnings=appraisal.warnings,
    )
    if job.folder is None:
        return Reply(outcome)
    files = {name: to_csv(table) for name, table in npv_files(appraisal).items()}
    return Reply(outcome, npv_section(appraisal), files)


def _read(figures: Figures, status: Status, job: Job, standard: tuple[str, ...]) -> Outcome:
    values, unknown = {}, {}
    for name in (*standard, *job.figures):
        try:
            values[name] = figures.read(name)
        except TrigenError as error:
            unknown[name] = str(error)
    return Outcome(status, figures=values, unknown=unknown, currency=job.scenario.spec.currency)

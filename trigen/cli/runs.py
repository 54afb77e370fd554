"""Finding, reusing or making the run that a command works on, and handing out its results."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path
from typing import Any

import click
import pandas as pd

from trigen.analysis.optimum import InterruptedWithResult, find_optimum
from trigen.analysis.result import Result
from trigen.analysis.year_check import YearCheck, check_year
from trigen.cli.options import DEFAULT_SCENARIO, RESULTS, Request, scenario_or_default
from trigen.cli.output import print_result
from trigen.cli.progress import watching
from trigen.errors import Fault, InputError, Place
from trigen.plant.build import BuiltPlant, build_plant
from trigen.report.document import Section
from trigen.report.files import to_csv
from trigen.report.model_file import write_model
from trigen.report.run_folder import REPORT, RunFolder
from trigen.report.sections.optimize import optimize_section
from trigen.report.stored import RUN_FILES, restore, run_files, summarise
from trigen.scenario.load import Scenario, load_scenario, solver_options


@dataclass(frozen=True)
class Run:
    """A result and the folder that holds it."""

    result: Result
    folder: RunFolder
    run_id: str
    summary: dict[str, Any]
    section: Section | None = None  # if it was solved just now
    was_interrupted: bool = False

    @property
    def year_check(self) -> YearCheck | None:
        """What `--verify-year` found, if the run was made with it."""
        if not (found := self.summary.get("verify_year")):
            return None
        figures = {field.name: found[field.name] for field in fields(YearCheck)}
        unmet = pd.DataFrame(found["unmet"] or {"unmet_kwh": []})  # JSON keeps no headings of an empty table
        return YearCheck(**figures | {"unmet": unmet})


def tell(message: str) -> None:
    click.echo(message, err=True)


def read_scenario(request: Request) -> Scenario:
    return load_scenario(scenario_or_default(request.scenario), variant=request.variant, settings=request.settings)


def given_by_totals(request: Request) -> Scenario | None:
    """The scenario that is asked for, if it has totals. A stored run never has."""
    if request.scenario is None:
        folder = RunFolder(request.out) if request.out else RunFolder.latest_under(RESULTS)
        if folder and folder.read():
            return None
    scenario = read_scenario(request)
    return scenario if scenario.spec.totals else None


def folder_for(request: Request) -> RunFolder:
    return RunFolder(request.out or RESULTS / (request.scenario or DEFAULT_SCENARIO).stem)


def build_and_warn(scenario: Scenario) -> BuiltPlant:
    scenario.spec.refuse_totals()
    built = build_plant(scenario)
    for warning in built.plant.warnings:
        tell(f"Warning: {warning}")
    return built


def solve_run(
    request: Request,
    scenario: Scenario,
    built: BuiltPlant,
    folder: RunFolder,
    *,
    model_path: Path | None = None,
    verify_year: bool = False,
) -> Run:
    """Solve and write the run folder. After Ctrl-C the best solution so far is written."""
    options = solver_options(scenario, request.solver, request.gap, request.time_limit)
    folder.check_writable(RUN_FILES)
    on_problem = partial(write_model, model_path) if model_path else None
    was_interrupted, year = False, None
    try:
        with watching("Solving", built.plant.valuation) as watch:
            result = find_optimum(scenario, built, options, watch, on_problem)
    except InterruptedWithResult as stop:
        result, was_interrupted = stop.result, True
    try:
        if verify_year and not was_interrupted:
            with watching("Running the design over the year", built.unreduced.valuation) as watch:
                year = check_year(result, options, watch)
    except KeyboardInterrupt:
        was_interrupted = True
    finally:  # the design is worth keeping even if its check fails
        summary, section = summarise(result, options, folder.path, year), optimize_section(result, year)
        run_id = folder.write_run(built.plant.name, section, run_files(result, summary))
    if year and year.unmet_kwh:
        tell(f"Warning: over the whole year this design leaves {year.unmet_kwh:,.1f} kWh of demand unmet.")
    if was_interrupted:
        tell(f"Interrupted. The best solution so far is in {folder.path}.")
    return Run(result, folder, run_id, summary, section, was_interrupted)


def run_for_analysis(request: Request) -> Run:
    """The stored run if its inputs are unchanged, and else a new one."""
    folder = folder_for(request)
    if request.scenario is None and request.out is None:
        folder = RunFolder.latest_under(RESULTS) or folder
    stored = folder.read()
    if request.scenario is None and stored:
        scenario = _scenario_of(stored.summary, folder, request)
    else:
        scenario = read_scenario(request)
    built = build_and_warn(scenario)
    if stored and _has_options(stored.summary, scenario, request) and (result := restore(stored, scenario, built)):
        tell(f"Using the run in {folder.path}, of {scenario.origin.path}.")
        run = Run(result, folder, stored.run_id, stored.summary)
    else:
        reason = "its inputs or options have changed" if stored else "it holds no run"
        tell(f"Solving {scenario.origin.path} into {folder.path}, since {reason}.")
        if (run := solve_run(request, scenario, built, folder)).was_interrupted:
            raise KeyboardInterrupt
    warn_if_unproved(run.result)
    return run


def _has_options(summary: dict[str, Any], scenario: Scenario, request: Request) -> bool:
    """Whether a run was made with each solver option that the request names."""
    options = solver_options(scenario, request.solver, request.gap, request.time_limit)
    wanted = {"solver": options.name, "gap": options.gap, "time_limit": options.time_limit}
    return all(summary["options"][name] == wanted[name] for name in wanted if getattr(request, name) is not None)


def _scenario_of(summary: dict[str, Any], folder: RunFolder, request: Request) -> Scenario:
    """The scenario that a run was made from, with the same variant and settings unless others are asked for."""
    origin = summary["scenario"]
    path, settings_folder = ((folder.path / origin[name]).resolve() for name in ("file", "settings_folder"))
    if not path.is_file():
        cure = "Put it back, or name the scenario file."
        raise InputError(Fault(f"This run was made from {path}, which is gone.", cure, Place(str(folder.path))))
    return load_scenario(
        path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path,
        variant=request.variant or origin["variant"],
        settings=[*origin["settings"], *request.settings],
        settings_folder=None if request.settings else settings_folder,
    )


def warn_if_unproved(result: Result) -> None:
    if result.status != "optimal":
        gap = "unknown" if result.gap is None else f"{100 * result.gap:.2f} %"
        tell(f"Warning: this solution is feasible but not proved optimal. The gap is {gap}.")


def present(request: Request, section: Section, content: dict[str, Any]) -> None:
    print_result(section, content, as_json=request.as_json)


def csv_files(tables: Mapping[str, pd.DataFrame]) -> dict[str, bytes]:
    return {name: to_csv(table) for name, table in tables.items()}


def publish(
    request: Request, run: Run, section: Section, tables: Mapping[str, pd.DataFrame], content: dict[str, Any]
) -> None:
    """Add an analysis to the run folder, with its CSV files by name, and present it."""
    run.folder.add_analysis(run.run_id, section, csv_files(tables))
    present(request, section, content)
    tell(f"\nWrote {', '.join([REPORT, *tables])} in {run.folder.path}.")

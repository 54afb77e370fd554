"""`trigen optimize`"""

from pathlib import Path

import click

from trigen.cli.options import Request, takes_scenario
from trigen.errors import Fault, InputError


@click.command(epilog="Example: trigen optimize scenario.yaml --set tariffs.gas.buy=0.06")
@takes_scenario()
@click.option("--write-model", metavar="FILE", type=click.Path(path_type=Path), help="Also write it as .mps or .lp.")
@click.option("--verify-year", is_flag=True, help="Run a design made on typical days over every real day.")
def optimize(request: Request, write_model: Path | None, verify_year: bool) -> None:
    """Find the best design and operation.

    SCENARIO is a YAML file, ./scenario.yaml if none is named.
    """
    from trigen.analysis.year_check import require_typical_days
    from trigen.cli import INTERRUPTED, runs
    from trigen.report.model_file import check_model_path

    scenario = runs.read_scenario(request)
    if write_model:
        check_model_path(write_model)
    if verify_year:
        require_typical_days(scenario)
    built, folder = runs.build_and_warn(scenario), runs.folder_for(request)
    run = runs.solve_run(request, scenario, built, folder, model_path=write_model, verify_year=verify_year)
    assert run.section is not None
    unknown = [Fault(check.failure, "") for check in run.result.checks if check.is_unknown]
    if not (unknown and request.as_json):  # the error is then the one JSON object
        runs.present(request, run.section, run.summary)
    runs.warn_if_unproved(run.result)
    runs.tell(f"\nWrote report.md, design.csv, dispatch.csv, bill.csv and summary.json in {folder.path}.")
    for check in run.result.checks:
        if check.failure and not check.is_unknown:
            runs.tell(f"Check failed: {check.failure}")
    if unknown:
        raise InputError(*unknown)
    if run.was_interrupted or run.result.failed_checks:
        raise click.exceptions.Exit(INTERRUPTED if run.was_interrupted else 1)

"""`trigen npv`"""

from typing import TYPE_CHECKING

import click

from trigen.cli.options import Request, takes_scenario

if TYPE_CHECKING:
    from trigen.analysis.finance import Appraisal
    from trigen.analysis.result import Result
    from trigen.scenario.load import Scenario


@click.command(epilog="Example: trigen npv scenario.yaml --set finance.discount_rate=0.04")
@takes_scenario()
def npv(request: Request) -> None:
    """Show whether the plant pays: cash flow, NPV, IRR, savings.

    SCENARIO is a YAML file; if none is named, the latest run under ./results, or else ./scenario.yaml.
    One with `totals` is appraised as it stands, and any other is optimised first if it has to be.
    """
    from trigen.cli import runs
    from trigen.report.sections.npv import npv_content, npv_files, npv_section

    if scenario := runs.given_by_totals(request):
        _publish_totals(request, scenario)
        return
    run = runs.run_for_analysis(request)
    appraisal = _appraise(run.result)
    runs.publish(request, run, npv_section(appraisal), npv_files(appraisal), npv_content(appraisal))


def _appraise(plant: "Result | Scenario") -> "Appraisal":
    from trigen.analysis import finance
    from trigen.cli import runs

    appraisal = finance.npv(plant)
    for warning in appraisal.warnings:
        runs.tell(f"Warning: {warning}")
    return appraisal


def _publish_totals(request: Request, scenario: "Scenario") -> None:
    """There is no solution to add the analysis to, so it is the whole run."""
    from trigen.cli import runs
    from trigen.report.run_folder import REPORT
    from trigen.report.sections.npv import npv_content, npv_files, npv_section

    runs.tell(f"Appraising the totals of {scenario.origin.path}.")
    appraisal, folder = _appraise(scenario), runs.folder_for(request)
    section, tables = npv_section(appraisal), npv_files(appraisal)
    folder.write_run(scenario.name, section, runs.csv_files(tables))
    runs.present(request, section, npv_content(appraisal))
    runs.tell(f"\nWrote {', '.join([REPORT, *tables])} in {folder.path}.")

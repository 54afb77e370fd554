"""`trigen exergy`"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from trigen.cli.options import RESULTS, Request, takes_scenario
from trigen.errors import Fault, InputError, Place

if TYPE_CHECKING:
    from trigen.analysis.exergy import Exergy


@click.command(epilog="Example: trigen exergy scenario.yaml --rule users")
@takes_scenario()
@click.option(
    "--rule",
    type=click.Choice(["direct", "paper", "users"]),
    help="Who bears a physical network's losses and pumping.  [default: exergy.rule, or direct]",
)
@click.option(
    "--fuel-product",
    "table",
    metavar="FILE",
    type=click.Path(path_type=Path),
    help="Cost a fuel-product table in YAML, in place of a scenario.",
)
def exergy(request: Request, rule: str | None, table: Path | None) -> None:
    """Show where exergy is destroyed, and what that costs.

    With no SCENARIO it takes the latest run under ./results, or else ./scenario.yaml.

    \b
    direct  those who feed a network bear its losses and pumping
    paper   they and the pumps do, as in Catrini et al. (2022)
    users   its substations do
    """
    from trigen.analysis import exergy as analysis
    from trigen.cli import runs
    from trigen.report.sections.exergy import exergy_content, exergy_section, exergy_tables

    if table:
        _publish_table(request, table, rule)
        return
    run = runs.run_for_analysis(request)
    found = analysis.exergy(run.result, rule)
    _warn(found)
    runs.publish(request, run, exergy_section(found), exergy_tables(found), exergy_content(found))


def _warn(found: "Exergy") -> None:
    for warning in found.warnings:
        click.echo(f"Warning: {warning}", err=True)


def _publish_table(request: Request, table: Path, rule: str | None) -> None:
    """There is no solution to add the analysis to, so it is the whole run."""
    from trigen.analysis.exergy import fuel_product
    from trigen.cli import runs
    from trigen.report.run_folder import REPORT, RunFolder
    from trigen.report.sections.exergy import exergy_content, exergy_section, exergy_tables

    if rule or request != Request(None, request.out, (), None, request.as_json):
        problem = "A fuel-product table takes the place of a scenario, and has its own shares of residues."
        raise InputError(Fault(problem, "Give only `--out` or `--json` with it.", Place("--fuel-product")))
    found, folder = fuel_product(table), RunFolder(request.out or RESULTS / table.stem)
    if folder.read():
        problem = "This folder holds an optimised run, which the table's accounts would replace."
        raise InputError(Fault(problem, "Choose another folder with `--out`.", Place(str(folder.path))))
    section, tables = exergy_section(found), exergy_tables(found)
    folder.write_run(found.name, section, runs.csv_files(tables))
    _warn(found)
    runs.present(request, section, exergy_content(found))
    runs.tell(f"\nWrote {', '.join([REPORT, *tables])} in {folder.path}.")

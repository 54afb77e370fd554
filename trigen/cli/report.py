"""`trigen report`"""

import click

from trigen.cli.options import Request, takes_scenario


@click.command(epilog="Example: trigen report scenario.yaml")
@takes_scenario()
def report(request: Request) -> None:
    """Write report.html and report.md, with every analysis.

    With no SCENARIO it takes the latest run under ./results, or else ./scenario.yaml.
    """
    from dataclasses import replace

    from trigen.cli import runs
    from trigen.report.full import full_report
    from trigen.report.run_folder import PAGE, REPORT

    if scenario := runs.given_by_totals(request):
        run, folder, found = None, runs.folder_for(request), full_report(scenario)
    else:
        run = runs.run_for_analysis(request)
        folder, found = run.folder, full_report(run.result, year_check=run.year_check, command_words=request.words())
    files = [PAGE, REPORT, *found.tables]
    folder.check_writable(files)

    # The first section of report.md keeps its place when others are added, so the answer goes in with it.
    first, *others = found.parts.values()
    opening = replace(first.section, preface=found.answer)
    opening_files = runs.csv_files(first.tables) | {PAGE: found.html.encode()}
    if run is None:
        folder.write_run(found.name, opening, opening_files)
    else:
        folder.add_analysis(run.run_id, opening, opening_files)
        for part in others:
            folder.add_analysis(run.run_id, part.section, runs.csv_files(part.tables))

    content = {"name": found.name, **found.figures, "analyses": list(found.parts), "skipped": found.skipped}
    runs.present(request, found.answer, content | {"folder": str(folder.path), "files": files})
    runs.tell(f"\nWrote {PAGE}, {REPORT} and {len(found.tables)} CSV files in {folder.path}.")

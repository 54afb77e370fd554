"""`trigen batch`"""

from pathlib import Path
from typing import Any

import click

from trigen.cli.options import RESULTS, takes_study_options


@click.command(epilog="Example: trigen batch scenario.yaml --figure npv --workers 2")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(path_type=Path))
@takes_study_options("results/batch")
def batch(paths: tuple[Path, ...], out: Path | None, as_json: bool, **options: Any) -> None:
    """Run many scenarios, compare them and check their figures.

    Each PATH is a scenario file or a folder of them. Each scenario and each of its variants is checked against its
    `expect` block. The exit code is 1 if any of them fails.
    """
    from trigen.cli.studies import conclude, showing_progress
    from trigen.studies import batch as study
    from trigen.studies.sections.batch import batch_section

    out = out or RESULTS / "batch"
    with showing_progress(lists_members=True) as on_progress:
        found = study.batch(paths, out=out, on_progress=on_progress, **options)
    content = {"passed": found.passed, "members": found.members, "checks": found.checks}
    conclude(batch_section(found), content, as_json=as_json, out=out, files=study.FILES)

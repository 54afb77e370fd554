"""`trigen sweep`"""

from pathlib import Path
from typing import Any

import click

from trigen.cli.options import RESULTS, scenario_argument, scenario_or_default, takes_study_options
from trigen.errors import Fault, InputError, Place


@click.command(epilog="Example: trigen sweep --vary tariffs.gas.buy=0.04..0.12 --figure npv")
@scenario_argument
@click.option("--vary", metavar="KEY.PATH=VALUES", multiple=True, help="A key and its values. Repeatable.")
@click.option("--samples", metavar="N", type=int, help="Take so many samples instead of the whole grid.")
@click.option("--seed", metavar="N", type=int, default=0, show_default=True, help="Of the samples.")
@takes_study_options("results/<scenario's stem>/sweep")
def sweep(scenario: Path | None, vary: tuple[str, ...], out: Path | None, as_json: bool, **options: Any) -> None:
    """Vary any keys, and rank them by how much they matter.

    SCENARIO is a YAML file, ./scenario.yaml if none is named. The keys are ranked for each --figure, or else for
    the objective. VALUES are:

    \b
    0.02,0.03,0.05  these values, each in YAML
    0.02..0.05:7    seven, evenly spaced
    0.02..0.05      five, or with --samples any in between
    """
    from trigen.cli.studies import conclude, showing_progress
    from trigen.studies import sweep as study
    from trigen.studies.sections.sweep import sweep_section

    scenario = scenario_or_default(scenario)
    out = out or RESULTS / scenario.stem / "sweep"
    with showing_progress(lists_members=False) as on_progress:
        found = study.sweep(scenario, _by_key(vary), out=out, on_progress=on_progress, **options)
    content = {name: getattr(found, name) for name in ("passed", "keys", "seed", "points", "ranking", "warnings")}
    conclude(sweep_section(found), content, as_json=as_json, out=out, files=study.FILES)


def _by_key(vary: tuple[str, ...]) -> dict[str, str]:
    values: dict[str, str] = {}
    for text in vary:
        key, _, written = text.partition("=")
        if key.strip().casefold() in map(str.casefold, values):
            raise InputError(
                Fault("This key is varied twice.", "Give all its values at once.", Place("--vary", key=key))
            )
        values[key.strip()] = written
    return values

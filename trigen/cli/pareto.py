"""`trigen pareto`"""

from pathlib import Path
from typing import Any

import click

from trigen.cli.options import RESULTS, scenario_argument, scenario_or_default, takes_study_options


@click.command(epilog="Example: trigen pareto scenario.yaml --points 6")
@scenario_argument
@click.option("--points", metavar="N", type=int, default=10, show_default=True, help="Including the two ends.")
@takes_study_options("results/<scenario's stem>/pareto")
def pareto(scenario: Path | None, points: int, out: Path | None, as_json: bool, **options: Any) -> None:
    """Trade cost against CO2, and price each tonne avoided.

    SCENARIO is a YAML file, ./scenario.yaml if none is named. Its tariffs need their `co2` factors.
    """
    from trigen.cli.studies import conclude, showing_progress
    from trigen.studies import pareto as study
    from trigen.studies.sections.pareto import pareto_section

    scenario = scenario_or_default(scenario)
    out = out or RESULTS / scenario.stem / "pareto"
    with showing_progress(lists_members=False) as on_progress:
        found = study.pareto(scenario, points, out=out, on_progress=on_progress, **options)
    content = {name: getattr(found, name) for name in ("passed", "currency", "year_share", "points", "warnings")}
    conclude(pareto_section(found), content, as_json=as_json, out=out, files=study.FILES)

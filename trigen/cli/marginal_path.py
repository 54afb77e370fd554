"""`trigen marginal-path`"""

from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from trigen.cli.options import Request, takes_scenario
from trigen.errors import Fault, InputError, Place

if TYPE_CHECKING:
    from trigen.analysis.marginal.path import MarginalPath
    from trigen.cli.runs import Run


@click.command("marginal-path", epilog="Example: trigen marginal-path --building hotel --carrier heat --step 4")
@takes_scenario()
@click.option("--building", metavar="NAME", help="Only this building.")
@click.option("--carrier", metavar="NAME", help="Only this carrier.")
@click.option("--step", metavar="N", type=int, help="Explain this step alone. Steps count from 1.")
@click.option("--versus", metavar="EQUIPMENT[@STEP]", help="Compare with this source instead of the next best.")
def marginal_path(
    request: Request, building: str | None, carrier: str | None, step: int | None, versus: str | None
) -> None:
    """Show what one more kWh costs, and where it comes from.

    Without --step: every building, carrier and step. Without SCENARIO: the latest run under ./results.
    """
    from trigen.analysis.marginal.path import check_point
    from trigen.cli.runs import run_for_analysis
    from trigen.scenario.fields import fold_carrier

    if versus and step is None:
        raise InputError(
            Fault("A comparison is for one point.", "Give --building, --carrier and --step.", Place("--versus"))
        )
    run, carrier = run_for_analysis(request), carrier and fold_carrier(carrier)
    check_point(run.result.plant, building, carrier, step)
    if step is None:
        _show_all(request, run, building, carrier)
    else:
        _show_one(request, run, building, carrier, step, versus)


def _show_all(request: Request, run: "Run", building: str | None, carrier: str | None) -> None:
    from trigen.analysis.marginal.costs import marginal_costs
    from trigen.analysis.marginal.path import marginal_path
    from trigen.cli.runs import publish
    from trigen.report.sections.marginal import marginal_section, most_telling_point
    from trigen.report.sections.marginal_files import marginal_tables

    plant, costs = run.result.plant, marginal_costs(run.result)
    point = most_telling_point(plant, costs, building, carrier)
    worked = point and marginal_path(run.result, *point)
    section = marginal_section(plant, costs, worked, request.words(), building=building, carrier=carrier)
    points = costs.points
    points = points[
        (points.building == (building or points.building)) & (points.carrier == (carrier or points.carrier))
    ]
    content = {"unit": costs.unit, "points": points, "capacities": costs.capacities, "modes": costs.modes}
    publish(request, run, section, marginal_tables(costs), content | {"path": worked and _as_json(worked)})


def _show_one(
    request: Request, run: "Run", building: str | None, carrier: str | None, step: int, versus: str | None
) -> None:
    from trigen.analysis.marginal.costs import marginal_unit
    from trigen.analysis.marginal.path import marginal_path
    from trigen.cli.runs import publish
    from trigen.report.sections.marginal_path import path_section

    plant = run.result.plant
    nodes = [node for node in plant.buses if building in (None, node.building) and carrier in (None, node.carrier)]
    nodes = [node for node in nodes if node in plant.demands] if len(nodes) > 1 and plant.demands else nodes
    if len(nodes) != 1:
        choices = "; ".join(f"--building {node.building} --carrier {node.carrier}" for node in (nodes or plant.buses))
        raise InputError(
            Fault("One point needs a building and a carrier.", f"Choose from: {choices}.", Place("--step"))
        )
    path = marginal_path(run.result, *nodes[0], step, versus=versus)
    publish(request, run, path_section(plant, path), {}, _as_json(path) | {"unit": marginal_unit(plant)})


def _as_json(path: "MarginalPath") -> dict[str, object]:
    content = asdict(path)
    content["changes"] = content.pop("hops")
    return content

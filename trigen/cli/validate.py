"""`trigen validate`"""

import time
from dataclasses import replace

import click

from trigen.cli.options import Request, takes_scenario
from trigen.errors import Fault, InputError


@click.command(epilog="Example: trigen validate scenario.yaml")
@takes_scenario(solves=False)
def validate(request: Request) -> None:
    """Check a scenario, its variants and data, without solving.

    SCENARIO is a YAML file, ./scenario.yaml if none is named. Nothing is written.
    """
    from trigen.cli import runs
    from trigen.plant.build import build_plant
    from trigen.program.build import build_program
    from trigen.report.document import Bullets, Section, figures

    scenario = runs.read_scenario(request)
    if scenario.spec.totals:
        from trigen.analysis.finance import npv

        npv(scenario)  # there is nothing to solve, so the appraisal is the check
        section = Section("validate", f"{scenario.name} is valid", ["It is given by yearly totals, for `trigen npv`."])
        runs.present(request, section, {"valid": True, "name": scenario.name, "warnings": []})
        return
    plant = runs.build_and_warn(scenario).plant
    began = time.perf_counter()
    problem = build_program(plant).problem
    build_seconds = time.perf_counter() - began
    variants, faults = () if request.variant else scenario.variants, list[Fault]()
    for variant in variants:
        try:
            build_plant(runs.read_scenario(replace(request, variant=variant)))
        except InputError as error:
            faults += [replace(fault, problem=f"In variant '{variant}': {fault.problem}") for fault in error.faults]
    if faults:
        raise InputError(*faults)

    counts = {
        "steps": plant.horizon.steps,
        "periods": len(plant.horizon.periods),
        "buildings": len(plant.counts),
        "equipment": len(plant.assets) - len(plant.pipes),
        "pipes": len(plant.pipes),
        "columns": len(problem.cost),
        "integers": int(problem.integer.sum()),
        "rows": len(problem.row_upper),
    }
    demand_kwh = {" ".join(node): plant.horizon.total(demand) for node, demand in plant.demands.items()}
    section = Section(
        "validate",
        f"{plant.name} is valid",
        [
            figures("Model", {name.capitalize(): f"{count:,}" for name, count in counts.items()}),
            figures(
                "Demand over the weighted horizon",
                {name: f"{kwh:,.1f} kWh" for name, kwh in demand_kwh.items()},
            ),
            Bullets("Variants, also valid", variants),
            Bullets("Assumptions", plant.notes),
        ],
    )
    content = {
        "valid": True,
        "name": plant.name,
        **counts,
        "build_seconds": build_seconds,
        "demand_kwh": demand_kwh,
    }
    runs.present(request, section, content | {"variants": variants, "notes": plant.notes, "warnings": plant.warnings})

"""A result as the files of run format 1, and back."""

import io
import json
import os
import platform
import zipfile
import zlib
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from trigen import __version__
from trigen.analysis.optimum import result_of
from trigen.analysis.result import Result
from trigen.analysis.year_check import YearCheck
from trigen.plant.build import BuiltPlant
from trigen.plant.model import Asset, Meter, NetworkLoads, ThermalNetwork
from trigen.plant.networks import with_loads
from trigen.program.build import build_program
from trigen.program.keys import Key, Variable
from trigen.program.model import Held
from trigen.report.files import to_csv, to_json
from trigen.report.run_folder import REPORT, RUN_FORMAT, SOLUTION, SUMMARY, StoredRun
from trigen.scenario.load import Scenario
from trigen.scenario.schema import SolverSpec
from trigen.solve.checks import find_violation
from trigen.solve.solution import Solution

RUN_FILES = [SUMMARY, SOLUTION, "design.csv", "dispatch.csv", "bill.csv", REPORT]


def input_hashes(scenario: Scenario, built: BuiltPlant) -> dict[str, Any]:
    return {
        "scenario": scenario.digest,
        "data": [{"file": name, "sha256": digest} for name, digest in built.data_hashes],
    }


def summarise(result: Result, options: SolverSpec, folder: Path, year: YearCheck | None = None) -> dict[str, Any]:
    """The content of summary.json. Its paths are relative to the run folder, so a project can be moved."""
    origin, horizon = result.scenario.origin, result.plant.horizon
    summary = {"format": RUN_FORMAT, "name": result.plant.name, "currency": result.plant.currency}
    summary |= {"objective_kind": result.plant.valuation.objective}
    figures = ("status", "objective", "bound", "gap", "operating_cost", "investment", "co2_kg", "solver")
    summary |= {name: getattr(result, name) for name in figures}
    summary |= {
        "annuity": result.accounts.annuity,
        "embodied_co2_kg": result.accounts.embodied_co2_kg,
        "steps": horizon.steps,
        "weighted_hours": float(horizon.hours.sum()),
        "solve_seconds": result.solution.seconds,
        "notes": result.notes,
        "warnings": result.warnings,
        "failed_checks": result.failed_checks,
        "versions": {"trigen": __version__, "python": platform.python_version()}
        | {package: version(package) for package in ("highspy", "pulp")},
        "scenario": {
            "file": origin.path and _relative(origin.path, folder),
            "variant": origin.variant,
            "settings": origin.settings,
            "settings_folder": _relative(origin.settings_folder, folder),
        },
        "options": {"solver": options.name, "gap": options.gap, "time_limit": options.time_limit},
        "input_hashes": input_hashes(result.scenario, result.built),
    }
    if year:
        names = (
            "status",
            "objective",
            "operating_cost",
            "total_cost",
            "co2_kg",
            "cost_error",
            "unmet_kwh",
            "unmet",
        )
        summary["verify_year"] = {name: getattr(year, name) for name in names}
    return summary


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(
            os.path.relpath(path.absolute().parent.resolve() / path.absolute().name, folder.resolve())
        ).as_posix()
    except ValueError:  # on another Windows drive
        return str(path.absolute())


def run_files(result: Result, summary: dict[str, Any]) -> dict[str, bytes]:
    tables = {"design.csv": result.design, "dispatch.csv": result.dispatch, "bill.csv": result.bill}
    if not result.seasonal_levels.empty:
        tables["seasonal_levels.csv"] = result.seasonal_levels
    files = {name: to_csv(table) for name, table in tables.items()}
    return files | {SOLUTION: _pack(result.solution), SUMMARY: to_json(summary).encode()}


def _name(key: Key) -> str:
    """A block by what it means, so that the order of the columns may change between releases."""
    owner = key.owner
    who = [type(owner).__name__.lower(), owner.building, owner.name] if isinstance(owner, Asset | Meter) else owner
    return json.dumps([key.kind.value, who, key.part])


def _load_names(network: ThermalNetwork) -> list[str]:
    return [json.dumps(["network", network.carrier, load]) for load in NetworkLoads._fields]


def _pack(solution: Solution) -> bytes:
    arrays = {_name(key): solution.x[block.indices] for key, block in solution.program.columns.blocks.items()}
    arrays |= {_name(Key(Variable.SIZE, asset)): np.array([size]) for asset, size in solution.held.capacities.items()}
    arrays |= {_name(Key(Variable.RUNNING, owner)): running for owner, running in solution.held.running.items()}
    for network in solution.plant.networks:
        arrays |= zip(_load_names(network), network.loads, strict=True)
    packed = io.BytesIO()
    np.savez_compressed(
        packed,
        names=np.array(list(arrays)),
        lengths=np.array([len(values) for values in arrays.values()]),
        values=np.concatenate(list(arrays.values())),
        lowest_possible=solution.lowest_possible,
    )
    return packed.getvalue()


def restore(stored: StoredRun, scenario: Scenario, built: BuiltPlant) -> Result | None:
    """The stored result, if it was made from these very inputs and still passes the checks of a solver's answer."""
    summary, plant = stored.summary, built.plant
    if summary.get("input_hashes") != input_hashes(scenario, built):
        return None
    try:
        with np.load(io.BytesIO(stored.solution), allow_pickle=False) as packed:
            arrays = dict(
                zip(
                    packed["names"].tolist(),
                    np.split(packed["values"], packed["lengths"].cumsum()[:-1]),
                    strict=True,
                )
            )
            lowest_possible = float(packed["lowest_possible"])
        plant = with_loads(plant, [NetworkLoads(*map(arrays.__getitem__, _load_names(net))) for net in plant.networks])
        held = Held(
            {asset: float(arrays[_name(Key(Variable.SIZE, asset))][0]) for asset in plant.assets},
            {owner: arrays[_name(Key(Variable.RUNNING, owner))] for owner in plant.converters if owner.commitment},
        )
        program = build_program(plant, held)
        x = np.concatenate([arrays[_name(key)] for key in program.columns.blocks])
        solution = Solution(
            program,
            x,
            held,
            lowest_possible,
            summary["options"]["gap"],
            summary["solver"],
            summary["solve_seconds"],
        )
        is_sound = not find_violation(program.problem, x) and np.isclose(
            solution.objective, summary["objective"], rtol=1e-7
        )
    except (KeyError, ValueError, TypeError, OSError, EOFError, zipfile.BadZipFile, zlib.error):
        return None
    return result_of(scenario, built, solution) if is_sound else None

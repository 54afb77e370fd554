"""Every marginal cost of a result."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from trigen.analysis.marginal.capacities import capacity_values
from trigen.analysis.marginal.cone import more_of
from trigen.analysis.marginal.operation import flow_prices, operating_modes
from trigen.analysis.marginal.origins import Origins, Source, name_source
from trigen.analysis.marginal.path import UNSERVABLE, UNWEIGHTED
from trigen.analysis.marginal.prices import balance_rows, marginal_prices
from trigen.analysis.result import Result
from trigen.plant.model import Plant

COLUMNS = ["step", "building", "carrier", "up", "down", "kind", "source"]
SOURCE_COLUMNS = ["source_equipment", "source_building", "source_step"]


@dataclass(frozen=True, eq=False)
class MarginalCosts:
    """Per kWh, in `unit`, with every size and mode held. A value that does not exist is NaN."""

    unit: str
    points: pd.DataFrame  # step, building, carrier, up, down, kind, source, and the source's three parts
    flows: pd.DataFrame  # step, then a column for each internal flow
    capacities: pd.DataFrame  # building, equipment, capacity, unit, value, cost
    modes: pd.DataFrame  # step, building, mode


def marginal_unit(plant: Plant) -> str:
    return f"{'kg' if plant.valuation.objective == 'co2' else plant.currency}/kWh"


def marginal_costs(result: Result) -> MarginalCosts:
    """The cost of one more and the saving of one less kWh, for every building, carrier and step."""
    solution, plant = result.solution, result.plant
    prices, steps = marginal_prices(solution), np.arange(1, plant.horizon.steps + 1)
    origins, names = (
        Origins(solution.program, prices.pricing.routes),
        dict[int, tuple[str | int | None, ...]](),
    )

    def explain(need: int, up: float, weight: float) -> tuple[str | int | None, ...]:
        if np.isnan(up):
            return (UNSERVABLE if weight else UNWEIGHTED, *_parts(None))
        origin = origins.of(need)
        if origin.source not in names:
            names[origin.source] = _parts(name_source(solution.program, origins.cone, origin.source))
        return (origin.kind, *names[origin.source])

    by_bus = {}
    for bus, rows in balance_rows(solution.program).items():
        explained = map(explain, more_of(rows).tolist(), prices.up[bus].tolist(), plant.horizon.weights.tolist())
        frame = pd.DataFrame(explained, columns=["kind", "source", *SOURCE_COLUMNS])
        by_bus[bus] = frame.assign(step=steps, carrier=bus.carrier, up=prices.up[bus], down=prices.down[bus])
    frames = [by_bus[bus].assign(building=node.building) for node, bus in plant.buses.items() if bus in by_bus]
    points = pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=COLUMNS + SOURCE_COLUMNS)
    return MarginalCosts(
        unit=marginal_unit(plant),
        points=points[COLUMNS + SOURCE_COLUMNS].astype({"source_step": "Int64"}),
        flows=flow_prices(solution, prices),
        capacities=capacity_values(solution, prices.pricing),
        modes=operating_modes(solution),
    )


def _parts(source: Source | None) -> tuple[str | int | None, ...]:
    return (str(source), source.name, source.building, source.step) if source else (None,) * 4

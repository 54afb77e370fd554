"""Running a design that was made on typical days over every real day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from trigen.analysis.accounts import Accounts
from trigen.analysis.networks import solve_with_networks
from trigen.analysis.result import Result
from trigen.errors import Fault, InputError
from trigen.plant.model import Plant
from trigen.program.keys import Variable
from trigen.program.model import Held
from trigen.program.wording import owner_title
from trigen.scenario.load import Scenario
from trigen.scenario.schema import SolverSpec
from trigen.solve.backend import Watch
from trigen.solve.pipeline import solve_plant
from trigen.solve.solution import Solution


@dataclass(frozen=True, eq=False)
class YearCheck:
    """The design over the whole year. Unmet demand is reported, and costs nothing in these figures."""

    status: str
    objective: float
    operating_cost: float
    total_cost: float  # operating cost plus annuities
    co2_kg: float
    cost_error: float | None  # the typical days' total cost over the year's, less 1
    unmet: pd.DataFrame  # demand, unmet_kwh, share, steps, worst_kw, worst_step

    @property
    def unmet_kwh(self) -> float:
        return float(self.unmet["unmet_kwh"].sum())


def require_typical_days(scenario: Scenario) -> None:
    if not scenario.spec.time.typical_days:
        cure = "Set `time.typical_days`, or leave out `--verify-year`."
        raise InputError(Fault("There is no reduced year to verify.", cure, scenario.spec.place_of("time")))


def check_year(result: Result, options: SolverSpec, watch: Watch | None = None) -> YearCheck:
    require_typical_days(result.scenario)
    year, capacities = result.built.unreduced, [result.solution.capacity(asset) for asset in result.plant.assets]

    def run_design(plant: Plant, options: SolverSpec) -> Solution:
        held = Held(dict(zip(plant.assets, capacities, strict=True)))
        return solve_plant(plant, options, watch, held=held, unmet_price=_prohibitive_price(plant))

    solution = solve_with_networks(year, options, run_design)
    rows, penalty = [], 0.0
    for block in solution.program.columns.of_kind(Variable.UNMET):
        unmet_kw = solution.x[block.indices]
        penalty += float(solution.program.problem.cost[block.indices] @ unmet_kw)
        if unmet_kw.max() > 1e-6:
            unmet_kwh, demand_kw = year.horizon.total(unmet_kw), solution.program.problem.upper[block.indices]
            share, steps = unmet_kwh / year.horizon.total(demand_kw), int((unmet_kw > 1e-6).sum())
            rows.append(
                (
                    owner_title(block.key.owner),
                    unmet_kwh,
                    share,
                    steps,
                    unmet_kw.max(),
                    int(unmet_kw.argmax()) + 1,
                )
            )
    accounts = Accounts(solution)
    total_cost = accounts.operating_cost + accounts.annuity
    return YearCheck(
        status=solution.status,
        objective=year.valuation.reported(solution.minimised - penalty),
        operating_cost=accounts.operating_cost,
        total_cost=total_cost,
        co2_kg=accounts.co2_kg,
        cost_error=(result.operating_cost + result.accounts.annuity - total_cost) / abs(total_cost)
        if total_cost
        else None,
        unmet=pd.DataFrame(rows, columns=["demand", "unmet_kwh", "share", "steps", "worst_kw", "worst_step"]),
    )


def _prohibitive_price(plant: Plant) -> float:
    """Dearer than any way of serving a kWh, also one that sets a new peak or starts a machine."""
    per_kwh = [np.abs(price).max() for meter in plant.meters for price in (meter.buy, meter.sell) if price is not None]
    per_kw = sum((m.contract_price or 0) + sum(charge.prices.max() for charge in m.peak_charges) for m in plant.meters)
    per_start = sum(converter.commitment.start_cost for converter in plant.converters if converter.commitment)
    return float(100 * max([1.0, *per_kwh]) + 10 * (per_kw + per_start) / plant.horizon.step_hours)

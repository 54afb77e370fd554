"""An optimised scenario as figures and tables."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from trigen.analysis.accounts import Accounts
from trigen.plant.arrays import Floats
from trigen.plant.build import BuiltPlant
from trigen.plant.columns import demand_column, flow_column
from trigen.plant.horizon import Horizon
from trigen.plant.model import Asset, Converter, Meter, Plant, Role, Store
from trigen.scenario.load import Scenario
from trigen.solve.solution import Solution

if TYPE_CHECKING:
    from trigen.analysis.figures import Check


def step_columns(horizon: Horizon) -> dict[str, Any]:
    """The columns that say which step a row is."""
    columns = {
        "step": np.arange(1, horizon.steps + 1),
        "period": np.array([period.name for period in horizon.periods], dtype=object)[horizon.period_of_step],
        "weight": horizon.weights,
    }
    return columns if horizon.times is None else columns | {"time": horizon.times}


@dataclass(frozen=True, eq=False)
class Result:
    """The best design and operation of a scenario. Totals are for the weighted horizon.

    `scenario`, `built`, `solution`, `plant`, `accounts` and `checks` are not a public interface.
    """

    scenario: Scenario
    built: BuiltPlant
    solution: Solution

    @property
    def plant(self) -> Plant:
        return self.built.plant

    @cached_property
    def accounts(self) -> Accounts:
        return Accounts(self.solution)

    @property
    def status(self) -> str:
        """`optimal`, or `feasible` if the gap was not reached."""
        return self.solution.status

    @property
    def objective(self) -> float:
        """Total cost, NPV or kg of CO2, as the scenario's `objective` says."""
        return self.solution.objective

    @property
    def bound(self) -> float | None:
        """The best objective that any design could have."""
        return self.solution.bound

    @property
    def gap(self) -> float | None:
        return self.solution.gap

    @property
    def solver(self) -> str:
        return self.solution.solver

    @property
    def operating_cost(self) -> float:
        return self.accounts.operating_cost

    @property
    def annuity(self) -> float:
        """The horizon's share of the yearly payments on the investment."""
        return self.accounts.annuity

    @property
    def total_cost(self) -> float:
        return self.operating_cost + self.annuity

    @property
    def investment(self) -> float:
        """Paid at the outset, with installation and VAT."""
        return self.accounts.investment

    @property
    def co2_kg(self) -> float:
        """From fuel and grid, less the credit for exports."""
        return self.accounts.co2_kg

    @property
    def embodied_co2_kg(self) -> float:
        """The horizon's share of what building the equipment emits."""
        return self.accounts.embodied_co2_kg

    @property
    def total_co2_kg(self) -> float:
        """What `objective: co2` minimises and `max_co2_kg` caps."""
        return self.co2_kg + self.embodied_co2_kg

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed in reading the scenario."""
        return self.plant.notes

    @property
    def warnings(self) -> tuple[str, ...]:
        """What looks like a mistake in the scenario."""
        return self.plant.warnings

    def main_flow_kw(self, asset: Asset) -> Floats:
        """What a converter makes, a store discharges or a pipe sends."""
        if isinstance(asset, Converter):
            return self.solution.main_kw(asset)
        return self.solution.power_kw(asset, Role.DISCHARGE if isinstance(asset, Store) else Role.SENT)

    @cached_property
    def design(self) -> pd.DataFrame:
        """One row for each piece of equipment and each pipe. An unlimited capacity is empty."""
        rows = []
        for asset, costs in self.accounts.assets.items():
            capacity, unit_size = self.solution.capacity(asset), asset.size.unit_size
            main_kw = self.main_flow_kw(asset)
            size = (
                capacity if capacity < math.inf else math.nan,
                asset.unit,
                round(capacity / unit_size) if unit_size else None,
            )
            use = (self.plant.horizon.total(main_kw), float(main_kw.max()))
            rows.append((asset.building, asset.name, *size, costs.investment, costs.annuity, *use))
        columns = [
            "building",
            "equipment",
            "capacity",
            "unit",
            "units",
            "investment",
            "annuity",
            "output_kwh",
            "peak_kw",
        ]
        return pd.DataFrame(rows, columns=columns).astype({"units": "Int64"})

    @cached_property
    def dispatch(self) -> pd.DataFrame:
        """One row for each step. `cost` and `co2_kg` are for one occurrence of it."""
        plant, columns = self.plant, step_columns(self.plant.horizon)
        columns |= {f"{demand_column(node)}_kw": demand for node, demand in plant.demands.items()}
        owners: list[Asset | Meter] = [*plant.assets, *plant.meters]
        for owner in owners:
            for flow, values in self.solution.flows_of(owner).items():
                name = f"{flow_column(flow)}_{'kwh' if flow.role is Role.LEVEL else 'kw'}"
                columns[name] = columns.get(name, 0.0) + values  # a converter's modes may share an input
            if isinstance(owner, Converter) and owner.commitment:
                columns[f"{owner.label}.units_on"] = self.solution.held.running[owner].round().astype(int)
        co2_kg = sum(map(self.accounts.co2_kg_by_step, plant.meters), np.zeros(plant.horizon.steps))
        return pd.DataFrame(columns | {"cost": self.accounts.cost_by_step(), "co2_kg": co2_kg})

    @cached_property
    def bill(self) -> pd.DataFrame:
        """The utility bill, item by item. Exports are negative."""
        columns = ["charge", "detail", "billing_period", "quantity", "unit", "amount"]
        rows = [
            (item.meter.name, item.meter.building, *(getattr(item, name) for name in columns))
            for item in self.accounts.bill
        ]
        return pd.DataFrame(rows, columns=["tariff", "building", *columns]).astype({"charge": str})

    @cached_property
    def seasonal_levels(self) -> pd.DataFrame:
        """What each seasonal store holds as each real day begins. Empty if there is none."""
        stores, horizon = [store for store in self.plant.stores if store.seasonal], self.plant.horizon
        if not stores or horizon.sequence is None:
            return pd.DataFrame()
        days = {
            "day": np.arange(1, len(horizon.sequence) + 1),
            "period": [horizon.periods[p].name for p in horizon.sequence],
        }
        return pd.DataFrame(
            days | {f"{store.label}.level_kwh": self.solution.opening_levels_kwh(store) for store in stores}
        )

    @cached_property
    def checks(self) -> tuple["Check", ...]:
        """Each of the scenario's `expect` checks, with what this result gives."""
        if not self.scenario.spec.expect:
            return ()
        from trigen.analysis.figures import Figures  # every analysis builds on this module

        return Figures(self).checks()

    @property
    def failed_checks(self) -> tuple[str, ...]:
        """A sentence for each check that the result fails."""
        return tuple(check.failure for check in self.checks if check.failure)

"""The marginal cost of each internal flow, and each step's operating mode."""

import numpy as np
import pandas as pd

from trigen.analysis.marginal.cone import more_of
from trigen.analysis.marginal.prices import MarginalPrices
from trigen.plant.arrays import Floats
from trigen.plant.columns import flow_column
from trigen.plant.model import Converter, Flow, Meter, Node, Role, Store
from trigen.program.keys import Key, Rule
from trigen.solve.solution import Solution

_FLOWING_KW = 1e-6


def flow_prices(solution: Solution, prices: MarginalPrices) -> pd.DataFrame:
    """What it would cost to draw one more kWh from each flow of dispatch.csv. Empty where nothing flows."""
    columns: dict[str, Floats] = {}
    for flow, amount in solution.flows.items():
        if not isinstance(flow.owner, Meter):
            price = np.where(amount > _FLOWING_KW, _price_of(flow, solution, prices), np.nan)
            columns[flow_column(flow)] = np.fmax(columns.get(flow_column(flow), price), price)
    return pd.DataFrame({"step": np.arange(1, solution.plant.horizon.steps + 1), **columns})


def _price_of(flow: Flow, solution: Solution, prices: MarginalPrices) -> Floats:
    plant, program = solution.plant, solution.program
    hours = np.where(plant.horizon.hours > 0, plant.horizon.hours, np.nan)
    bus, content = plant.buses[Node(flow.building, flow.carrier)], Key(Rule.CONTENT, flow.owner)
    if isinstance(flow.owner, Store) and flow.role is Role.LEVEL and content in program.rows:
        return prices.pricing.routes.cost[more_of(program.rows[content])] / hours
    if bus not in prices.up:
        fuel = next(
            bought
            for bought in program.fuel_costs
            if isinstance(bought.owner, Meter) and plant.bus_of(bought.owner) == bus
        )
        return program.fuel_costs[fuel] / hours
    if isinstance(flow.owner, Converter) and flow.carrier == flow.owner.may_dump:
        return np.where(solution.power_kw(flow.owner, Role.DUMPED) > _FLOWING_KW, 0 * hours, prices.up[bus])
    return prices.up[bus]


def operating_modes(solution: Solution) -> pd.DataFrame:
    """C1 to C9 of Lozano et al. (2009), for each building that deals in heat.

    By electricity: buying C1-C3, neither C4-C6, selling C7-C9. Within each: auxiliary heat, neither, wasted heat.
    """
    plant, frames = solution.plant, []
    for building in (node.building for node in plant.buses if node.carrier == "heat"):
        bought_kw = plant.demands.get(Node(building, "electricity"), np.zeros(plant.horizon.steps))
        auxiliary_kw = np.zeros(plant.horizon.steps)
        for flow, power_kw in solution.flows.items():
            if flow.carrier == "electricity" and flow.building == building and not isinstance(flow.owner, Meter):
                sign = {Role.INPUT: 1, Role.CHARGE: 1, Role.OUTPUT: -1, Role.DISCHARGE: -1}.get(flow.role, 0)
                bought_kw = bought_kw + sign * power_kw
            elif flow.carrier == "heat":
                auxiliary_kw = auxiliary_kw + _auxiliary_less_waste(flow, building) * power_kw
        by_power, by_heat = (1 - np.sign(kw) * (np.abs(kw) > _FLOWING_KW) for kw in (bought_kw, auxiliary_kw))
        modes = np.char.add("C", (3 * by_power + by_heat + 1).astype(int).astype(str))
        frames.append(pd.DataFrame({"step": np.arange(1, len(modes) + 1), "building": building, "mode": modes}))
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=["step", "building", "mode"])


def _auxiliary_less_waste(flow: Flow, building: str) -> int:
    """1 for heat that is bought, or made for its own sake from something else; -1 for heat that is thrown away."""
    if isinstance(flow.owner, Meter):
        return int(flow.role is Role.BUY and building in flow.owner.buildings)
    if not isinstance(flow.owner, Converter) or flow.building != building:
        return 0
    ratios = flow.owner.modes[0].full_load
    if flow.role is Role.DUMPED or not ratios.outputs:
        return -1
    return int(flow.role is Role.OUTPUT and len(ratios.outputs) == 1 and bool(ratios.inputs))

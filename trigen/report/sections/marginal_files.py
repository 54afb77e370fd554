"""Marginal costs as CSV tables."""

import pandas as pd

from trigen.analysis.marginal.costs import MarginalCosts


def marginal_tables(costs: MarginalCosts) -> dict[str, pd.DataFrame]:
    return {
        "marginal_costs.csv": costs.points,
        "marginal_flows.csv": costs.flows,
        "capacity_values.csv": costs.capacities,
        "operating_modes.csv": costs.modes,
    }

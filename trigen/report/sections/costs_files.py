"""Unit costs as CSV tables and as JSON."""

from typing import Any

import pandas as pd

from trigen.analysis.allocation import CostComparison, Costs


def method_tables(costs: Costs) -> dict[str, pd.DataFrame]:
    """Always the same files, each with its basis, so that none is left over from other options or mistaken."""
    tables = {
        "unit_costs": costs.unit_costs,
        "accounts": costs.accounts,
        "bills": costs.bills,
        "statements": costs.statements,
        "flow_unit_costs": costs.flow_unit_costs,
        "parcels": costs.parcels,
    }
    return {f"{name}_{costs.method}.csv": table.assign(basis=costs.basis) for name, table in tables.items()}


def method_content(costs: Costs) -> dict[str, Any]:
    return {
        "method": costs.method,
        **_options(costs),
        "accounts": dict(zip(costs.accounts.account, costs.accounts.amount, strict=True)),
        "mean_discount": costs.mean_discount,
        "products": costs.products,
        "bills": costs.bills,
        "statements": costs.statements,
        "flow_totals": costs.flow_totals,
        "notes": costs.notes,
    }


def comparison_tables(compared: CostComparison) -> dict[str, pd.DataFrame]:
    basis = next(iter(compared.methods.values())).basis
    return {"cost_comparison.csv": compared.unit_costs.assign(basis=basis)}


def comparison_content(compared: CostComparison) -> dict[str, Any]:
    return {
        "method": "all",
        **_options(next(iter(compared.methods.values()))),
        "unit_costs": compared.unit_costs,
        "methods": {method: method_content(costs) for method, costs in compared.methods.items()},
        "refused": dict(compared.refused),
    }


def _options(costs: Costs) -> dict[str, Any]:
    return {name: getattr(costs, name) for name in ("capital", "quantity", "per", "basis", "unit")}

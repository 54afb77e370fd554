"""The names of the figures that a run reports, for `expect` and for the columns of a study.

A figure is a single number such as `npv`, or a cell `TABLE.ROW.COLUMN` such as `design.hotel.engine.capacity`.
Tables are named as their CSV files are, and a row by its labels.
"""

import re
from itertools import product
from typing import NamedTuple

from trigen.errors import suggest


class Source(NamedTuple):
    """Where the first word of a figure's name is found."""

    analysis: str
    attribute: str
    labels: str = ""  # the columns that name a table's row; a single number has none
    options: tuple[tuple[str, str | bool], ...] = ()


def _numbers(analysis: str, names: str) -> dict[str, Source]:
    return {name: Source(analysis, name) for name in names.split()}


def _tables(analysis: str, **labels: str) -> dict[str, Source]:
    return {name: Source(analysis, name, columns) for name, columns in labels.items()}


def _prefixed(prefix: str, sources: dict[str, Source]) -> dict[str, Source]:
    return {prefix + name: source for name, source in sources.items()}


def _by_method(sources: dict[str, Source]) -> dict[str, Source]:
    """`bills` as `bills_discount`, `bills_discount_capital` and so on: the options of `trigen costs` are endings."""
    methods = [(f"_{name}", ("method", name)) for name in ("discount", "market", "internal", "energy", "exergy")]
    endings = [("_capital", ("capital", True)), ("_co2", ("quantity", "co2")), ("_per_exergy", ("per", "exergy"))]
    named: dict[str, Source] = {}
    for choice in product(methods, *([None, ending] for ending in endings)):
        words, options = zip(*filter(None, choice), strict=True)
        named |= {name + "".join(words): source._replace(options=options) for name, source in sources.items()}
    return named


SOURCES = {
    **_numbers("optimize", "objective bound gap total_cost operating_cost annuity investment"),
    **_numbers("optimize", "total_co2_kg co2_kg embodied_co2_kg"),
    **_tables("optimize", design="building equipment", dispatch="step", seasonal_levels="day"),
    **_tables("optimize", bill="tariff building charge detail billing_period"),
    **_numbers("npv", "npv irr payback_years capex break_even_price_level"),
    **_tables("npv", cash_flow="year", services="service", customers="building service", emissions="source"),
    "marginal_costs": Source("marginal", "points", "step building carrier"),
    "marginal_flows": Source("marginal", "flows", "step"),
    "capacity_values": Source("marginal", "capacities", "building equipment"),
    **_prefixed(
        "exergy_",
        _numbers("exergy", "efficiency fuel_kwh product_kwh destruction_kwh")
        | _tables("exergy", components="building component", component_steps="step building component")
        | _tables("exergy", products="building carrier kind", product_steps="step building carrier kind")
        | _tables("exergy", buildings="building", building_steps="step building", accounts="account")
        | _tables("exergy", fuel_product="source_building source target_building target"),
    ),
    **_tables("exergy", networks="carrier"),
    **_prefixed("network_", _tables("exergy", branch_steps="step carrier from to")),
    **_prefixed("network_", _tables("exergy", connection_steps="step carrier building")),
    **_by_method(
        _numbers("costs", "mean_discount")
        | _tables("costs", products="carrier", bills="building carrier", statements="building", accounts="account")
        | _tables("costs", unit_costs="step building carrier", flow_unit_costs="step", discounts="step")
        | _tables("costs", flow_totals="building equipment carrier role")
        | _tables("costs", parcels="building store from_step to_step from_day to_day")
    ),
}


def split_figure(name: str) -> tuple[str, str]:
    """The first word, in any letter case and spacing, and the row and column after it."""
    first, _, cell = name.strip().partition(".")
    return re.sub(r"[\s-]+", "_", first.lower()), cell


def objection_to_figure(name: str) -> tuple[str, str] | None:
    """The problem and cure if no run has such a figure. Rows and columns are only known once there is a run."""
    first, cell = split_figure(name)
    if first not in SOURCES:
        cure = suggest(f"{first}_discount" if f"{first}_discount" in SOURCES else first, SOURCES)
        examples = "Name one such as total_cost, npv or design.BUILDING.EQUIPMENT.capacity."
        return f"There is no figure or table '{first}'.", cure if cure.endswith("?") else examples
    labels = SOURCES[first].labels.upper().split()
    if labels and "." not in cell:
        return f"'{name}' names no cell of the table.", f"Write {'.'.join([first, *labels])}.COLUMN."
    if cell and not labels:
        return f"'{first}' is a single number.", f"Leave out '.{cell}'."
    return None

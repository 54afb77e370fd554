"""From an optimised scenario, or a written table, to its exergy accounts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from trigen.analysis.allocation.basis import check_choice
from trigen.analysis.exergy import hydraulics, tables
from trigen.analysis.exergy.derive import derive_structure
from trigen.analysis.exergy.notes import explain, second_law_warnings
from trigen.analysis.exergy.results import Exergy
from trigen.analysis.exergy.structure import EXERGY, ORIGINS
from trigen.analysis.exergy.system import Costing, solve_costs
from trigen.analysis.exergy.thermal import RULES
from trigen.analysis.exergy.written import written_structure
from trigen.analysis.networks import network_table, operations, unsettled_warnings
from trigen.analysis.result import Result
from trigen.errors import Fault, InputError
from trigen.scenario.exergy import read_fuel_product

_TOLERANCE = 1e-7


def exergy(result: Result, rule: str | None = None) -> Exergy:
    """Fuel, product, destruction and unit costs of every component and building, by step and in total.

    `rule` says who bears the losses and pumping of a physical network: `direct`, `paper` or `users`.
    If None it is the scenario's `exergy.rule`.
    """
    plant, rule = result.plant, rule or result.scenario.spec.exergy.rule
    check_choice("rule", rule, RULES)
    networks = operations(result.solution)
    structure, revenue = derive_structure(result, networks, rule)
    costing = solve_costs(structure)
    found = _tabulate(costing, plant.name, plant.currency, list(plant.counts), revenue)
    _check_conservation(found, costing, result.operating_cost + result.accounts.annuity)
    found = replace(
        found,
        rule=rule if networks else None,
        networks=network_table(plant.horizon, networks),
        branch_steps=hydraulics.branch_table(plant.horizon, networks),
        connection_steps=hydraulics.connection_table(plant.horizon, networks),
    )
    warnings = (*second_law_warnings(found, result), *unsettled_warnings(plant.horizon, networks))
    return replace(found, notes=tuple(explain(result, found, costing.standby)), warnings=warnings)


def fuel_product(source: str | Path | Mapping[str, Any]) -> Exergy:
    """The accounts of one hour, from a file with a fuel-product table or a dict of the same keys."""
    table = read_fuel_product(source)
    costing = solve_costs(written_structure(table))
    stranded = [costing.graph.places[row].carrier for row in costing.graph.place[costing.is_stranded]]
    if stranded:
        problem = f"The cost of {', '.join(stranded)} reaches no final product."
        cure = "Let each give its product to another component or to `outside`, or share its cost under `residues`."
        raise InputError(Fault(problem, cure, table.place_of("flows", stranded[0])))
    name = table.name or ("fuel-product table" if isinstance(source, Mapping) else Path(source).stem)
    found = _tabulate(costing, name, table.currency, [], revenue=0.0)
    return replace(found, warnings=tuple(second_law_warnings(found)))


def _tabulate(costing: Costing, name: str, currency: str, buildings: Sequence[str], revenue: float) -> Exergy:
    components, component_steps = tables.component_tables(costing)
    building_totals, building_steps = tables.building_tables(costing, buildings)
    products, product_steps = tables.product_tables(costing)
    return Exergy(
        name=name,
        currency=currency,
        hours=float(costing.graph.horizon.hours.sum()),
        rule=None,
        fuel_kwh=float(costing.graph.weight @ costing.entering[:, ORIGINS.index(EXERGY)]),
        components=components,
        buildings=building_totals,
        products=products,
        fuel_product=tables.fuel_product_table(costing),
        accounts=tables.account_table(costing, products, revenue),
        component_steps=component_steps,
        building_steps=building_steps,
        product_steps=product_steps,
    )


def _check_conservation(found: Exergy, costing: Costing, total: float) -> None:
    """Against the run's own accounts, which know nothing of exergy."""
    *parts, _ = found.accounts.amount
    # Sales can cancel purchases, so rounding is judged against the turnover.
    turnover = float(costing.graph.weight @ np.abs(costing.entering).sum(axis=1)) + np.abs(parts).sum()
    if not abs(sum(parts) - total) <= _TOLERANCE * turnover:
        raise ArithmeticError(f"the exergy accounts hold {sum(parts):.12g} of a total cost of {total:.12g}")

"""Sharing the load among machines that differ only in name and size, so that none is favoured by chance."""

from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from trigen.plant.arrays import Floats
from trigen.plant.model import Asset, Converter, Plant, Store, touched_nodes
from trigen.program.keys import Key, Variable
from trigen.program.model import Program
from trigen.solve.checks import find_violation, snapped


def share_alike(program: Program, x: Floats) -> Floats:
    """Load each set of twins in proportion to the capacity that each has running, wherever their limits allow."""
    families: dict[Hashable, list[Asset]] = defaultdict(list)
    for asset in program.plant.assets:
        if traits := _traits(asset, program.plant):
            families[traits].append(asset)
    for twins in (family for family in families.values() if len(family) > 1):
        shared = _shared(program, x, twins)
        if not find_violation(program.problem, shared) and not program.exclusions.broken(shared).any():
            x = snapped(program.problem, shared)
    return x


def _shared(program: Program, x: Floats, twins: list[Asset]) -> Floats:
    sizes = np.array([_running_capacity(program, x, twin) for twin in twins])
    if np.isinf(sizes).any():
        sizes = np.isinf(sizes).astype(float)
    shares = sizes / np.maximum(sizes.sum(axis=0), 1e-300)
    shared = x.copy()
    for key in (key for key in program.columns.blocks if key.owner is twins[0]):
        columns = np.array([program.columns[Key(key.kind, twin, key.part)] for twin in twins])
        stepwise = key.kind not in (Variable.OPENING, Variable.EXCESS, Variable.SPREAD)
        shared[columns] = (shares if stepwise else shares[:, :1]) * x[columns].sum(axis=0)
    return shared


def _running_capacity(program: Program, x: Floats, asset: Asset) -> Floats:
    capacity = float(program.capacities[asset].constant)
    if isinstance(asset, Converter) and asset in program.running:
        return program.running[asset].value(x) * (asset.size.unit_size or capacity)
    return np.full(program.plant.horizon.steps, capacity)


def _traits(asset: Asset, plant: Plant) -> Hashable:
    """All that decides what a kWh through the asset does and costs. None if it cannot have twins."""
    buses = tuple(plant.buses[node] for side in touched_nodes(asset) for node in side)
    if isinstance(asset, Store):
        series = (asset.charge_efficiency, asset.discharge_efficiency, asset.availability)
        limits = (
            asset.max_charge_kw < np.inf,
            asset.max_discharge_kw < np.inf,
            asset.c_rate,
            asset.cycle_life,
        )
        terms = (asset.kept_per_step, asset.seasonal, asset.discharge_price, asset.min_level, *limits)
        return buses, terms, tuple(values.tobytes() for values in series)
    if isinstance(asset, Converter) and not asset.modes[0].part_loads:
        tables = [
            table
            for mode in asset.modes
            for table in (
                mode.full_load.inputs,
                mode.full_load.outputs,
                mode.input_prices,
                mode.output_prices,
            )
        ]
        flows = tuple(tuple((carrier, values.tobytes()) for carrier, values in table.items()) for table in tables)
        return buses, flows, asset.may_dump, asset.availability.tobytes()
    return None

"""Binaries for the pairs that must not both run, with big-M values that come from the data."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from trigen.plant.arrays import Bools, Floats
from trigen.program.model import NEGLIGIBLE, Exclusions, Program
from trigen.program.problem import Problem

_PROPAGATION_ROUNDS = 20


def with_ceilings(problem: Problem, pairs: Exclusions) -> Problem:
    """Bound each paired column by the most that it can be while its partner is 0, as far as the rows tell."""
    equalities = np.isfinite(problem.row_lower)
    rows = sparse.vstack([problem.matrix, -problem.matrix[equalities]], format="csr")
    room = np.append(problem.row_upper, -problem.row_lower[equalities])
    gives, takes = (-rows).maximum(0), rows.maximum(0).tocoo()
    partner = np.full(len(problem.cost), -1)
    partner[pairs.first], partner[pairs.second] = pairs.second, pairs.first
    partners = partner[takes.col]
    partner_gives = np.where(partners >= 0, gives[takes.row, partners], 0.0)
    room = (room - takes @ problem.lower)[takes.row] + takes.data * problem.lower[takes.col]

    upper = problem.upper
    for _ in range(_PROPAGATION_ROUNDS):
        endless = np.isinf(upper)
        finite = np.where(endless, 0.0, upper)
        endless_givers = (gives.sign() @ endless.astype(float))[takes.row] - (partner_gives > 0) * endless[partners]
        given = (gives @ finite)[takes.row] - partner_gives * finite[partners]
        tighter = upper.copy()
        np.minimum.at(
            tighter, takes.col, np.where(endless_givers > 0, np.inf, np.maximum(room + given, 0) / takes.data)
        )
        settled, upper = np.allclose(tighter, upper, rtol=1e-3), tighter
        if settled:
            break
    paired = np.where(upper < NEGLIGIBLE, 0.0, upper * (1 + 1e-12))
    return replace(problem, upper=np.where(partner >= 0, np.minimum(paired, problem.upper), problem.upper))


def with_switches(program: Program, problem: Problem, contested: Bools) -> Problem:
    """Add a binary for each contested pair: 1 lets its first column run, and 0 its second."""
    pairs = program.exclusions
    chosen = contested & (problem.upper[pairs.first] > 0) & (problem.upper[pairs.second] > 0)
    first, second, count = pairs.first[chosen], pairs.second[chosen], int(chosen.sum())
    if not count:
        return problem
    most_first, most_second = (
        np.where(np.isinf(problem.upper[side]), _beyond_any_need(program), problem.upper[side])
        for side in (first, second)
    )
    unit = sparse.eye_array(len(problem.cost), format="csr")
    blocks = [[unit[first], sparse.diags_array(-most_first)], [unit[second], sparse.diags_array(most_second)]]
    steps = program.columns.steps()[first]
    limits, row_steps = [np.zeros(count), most_second], [steps, steps]

    # A meter that sells buys nothing, so its demand is met on site: buy <= other uses + demand x switch.
    # This is far tighter than the big-M, which lets the relaxation trade on the difference in price.
    metered = np.flatnonzero(pairs.balance_row[chosen] >= 0)
    if len(metered):
        balances = pairs.balance_row[chosen][metered]
        uses = problem.matrix.tocsr()[balances].minimum(0) + unit[second[metered]]
        demand = sparse.csr_array(
            (problem.row_upper[balances], (np.arange(len(metered)), metered)), (len(metered), count)
        )
        blocks.append([unit[first[metered]] + uses, -demand.maximum(0)])
        limits.append(np.zeros(len(metered)))
        row_steps.append(steps[metered])

    no_entries = sparse.csc_array((len(problem.row_upper), count))
    switched = problem.with_columns(no_entries, np.zeros(count), np.ones(count), integer=True, steps=steps)
    return switched.with_rows(sparse.block_array(blocks), np.concatenate(limits), steps=np.concatenate(row_steps))


def _beyond_any_need(program: Program) -> float:
    """The big-M where the data bound nothing: a hundred times all the energy that the plant deals in."""
    plant = program.plant
    largest = sum(asset.size.upper for asset in plant.assets if np.isfinite(asset.size.upper))
    hours = max(float(plant.horizon.hours.sum()), plant.horizon.steps) if any(m.tiers for m in plant.meters) else 1.0
    steps = plant.horizon.period_steps if any(np.isinf(store.size.upper) for store in plant.stores) else 1
    return 100 * max(hours, steps) * (1 + largest + sum(float(demand.max()) for demand in plant.demands.values()))


def with_directions(problem: Problem, pairs: Exclusions, contested: Bools, x: Floats) -> Problem:
    """Close the smaller side of each contested pair."""
    closed = np.where(x[pairs.first] >= x[pairs.second], pairs.second, pairs.first)
    return problem.fixing(closed[contested], 0.0)

"""Where a problem falls apart once its design is fixed: usually between the periods."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from trigen.plant.arrays import Ints
from trigen.program.problem import NO_STEP, Problem

NO_BLOCK = -1
# Smaller parts are joined, since a solver's call then costs more than its work.
_LEAST_COLUMNS, _MOST_BLOCKS = 150, 64


def block_numbers(problem: Problem) -> tuple[Ints, Ints]:
    """The block of each row and of each column. The design, and rows that hold nothing else, have none."""
    assert problem.layout is not None
    operating = np.flatnonzero(~problem.layout.design)
    links = problem.matrix[:, operating]
    count, parts = connected_components(sparse.block_array([[None, links.T], [links, None]]), directed=False)
    column_parts, row_parts = parts[: len(operating)], parts[len(operating) :]

    # Parts are joined in the order of time, so that a block is a run of steps.
    sizes, first_steps = np.bincount(column_parts, minlength=count), np.full(count, np.iinfo(np.intp).max)
    np.minimum.at(first_steps, column_parts, problem.layout.column_steps[operating])
    order, begins = np.argsort(first_steps, kind="stable"), np.empty_like(sizes)
    begins[order] = np.cumsum(sizes[order]) - sizes[order]
    block_of_part = np.where(sizes, begins // max(_LEAST_COLUMNS, len(operating) // _MOST_BLOCKS), NO_BLOCK)
    column_blocks = np.full(len(problem.cost), NO_BLOCK)
    column_blocks[operating] = block_of_part[column_parts]
    return block_of_part[row_parts], column_blocks


def with_quotas(problem: Problem) -> Problem:
    """The same problem, in which a limit on a yearly total, such as a CO2 cap, no longer ties the blocks together.

    Each block gets an even share of the limit, and a new design column moves that share up or down.
    """
    assert problem.layout is not None
    layout, entries = problem.layout, abs(problem.matrix)
    has_timeless = entries @ (~layout.design & (layout.column_steps == NO_STEP)) > 0
    is_total = (
        (layout.row_steps == NO_STEP) & np.isinf(problem.row_lower) & (entries @ ~layout.design > 0) & ~has_timeless
    )
    if not is_total.any():
        return problem
    _, blocks = block_numbers(problem.part(np.flatnonzero(~is_total), np.arange(len(problem.cost))))
    for row in np.flatnonzero(is_total).tolist():
        problem = _with_quotas_of(problem, row, blocks)
    return problem


def _with_quotas_of(problem: Problem, row: int, blocks: Ints) -> Problem:
    terms, (height, width) = problem.matrix[[row]].tocoo(), problem.matrix.shape
    columns, factors = (values[blocks[terms.col] != NO_BLOCK] for values in (terms.col, terms.data))
    present, quota = np.unique(blocks[columns], return_inverse=True)
    if (count := len(present)) < 2:
        return problem
    # In this unit a quota is like a flow in one step, so the price of the slacks suits it too.
    unit = np.abs(factors).max()
    shares = np.bincount(quota, np.abs(factors)) / np.abs(factors).sum() * problem.row_upper[row]
    in_total = sparse.csc_array((factors, (np.full(len(columns), row), columns)), shape=(height, width))
    moves = sparse.csc_array((np.full(count, unit), (np.full(count, row), np.arange(count))), shape=(height, count))
    by_block = sparse.csr_array((factors / unit, (quota, columns)), shape=(count, width))

    row_upper = np.where(np.arange(height) == row, 0.0, problem.row_upper)
    parted = replace(problem, matrix=problem.matrix - in_total, row_upper=row_upper)
    parted = parted.with_columns(moves, np.zeros(count), np.full(count, np.inf))
    assert parted.layout is not None
    parted.lower[width:], parted.layout.design[width:] = -np.inf, True
    return parted.with_rows(sparse.hstack([by_block, -sparse.eye_array(count)]), shares / unit)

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
_PIECES = 8  # of a long period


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


def parted(problem: Problem) -> Problem:
    """The same problem, in a form that falls into several blocks if any does."""
    by_period = _with_quotas(problem)
    if problem.integer.any() or _falls_apart(by_period):
        return by_period
    by_piece = _with_quotas(_with_seams(problem))
    return by_piece if _falls_apart(by_piece) else by_period


def _falls_apart(problem: Problem) -> bool:
    _, blocks = block_numbers(problem)
    return bool(2 * np.bincount(blocks[blocks != NO_BLOCK]).max(initial=0) < len(blocks))


def _with_seams(problem: Problem) -> Problem:
    """Store levels at a few steps count as design, which cuts a long period into pieces."""
    assert problem.layout is not None
    layout, entries = problem.layout, problem.matrix.tocoo()
    row_steps, column_steps = layout.row_steps[entries.row], layout.column_steps[entries.col]
    length = max(layout.column_steps.max(), 0) // _PIECES + 1
    crosses = (row_steps // length != column_steps // length) & (row_steps != NO_STEP) & (column_steps != NO_STEP)
    design = layout.design.copy()
    design[entries.col[crosses]] = True
    return replace(problem, layout=replace(layout, design=design))


def _with_quotas(problem: Problem) -> Problem:
    """A limit on a yearly total, such as a CO2 cap, no longer ties the blocks together.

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

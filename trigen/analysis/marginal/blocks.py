"""The rows whose price the free moves do not pin, in independent blocks, and the LPs that price them."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from trigen.analysis.marginal.cone import Cone
from trigen.analysis.marginal.routes import Route
from trigen.errors import SolverError
from trigen.plant.arrays import Bools, Floats, Ints
from trigen.program.problem import Problem
from trigen.solve.backend import Answer, Budget
from trigen.solve.checks import solve_without_leaks
from trigen.solve.highs import Highs
from trigen.solve.ties import break_ties

_TINY = 1e-9
_MOST_OF_A_MOVE = 1e4  # per unit needed; the big-M where a direction must be chosen
# The stored optimum is one to 1e-9, so a direction may seem to gain that much. This must not count.
SOLVER = Highs(dual_tolerance=2e-8)
_FROM_NEARBY = Highs(dual_tolerance=2e-8, presolve=False)


def linear_problem(
    cost: Floats,
    matrix: sparse.sparray,
    rows: tuple[Floats | float, Floats | float],
    columns: tuple[Floats | float, Floats | float],
) -> Problem:
    """From the lower and upper bounds of `rows` and `columns`."""
    height, width = matrix.shape
    bounds = [np.full(height, bound, float) for bound in rows] + [np.full(width, bound, float) for bound in columns]
    return Problem(
        cost,
        sparse.csc_array(matrix),
        bounds[0],
        bounds[1],
        bounds[2],
        bounds[3],
        np.zeros(width, dtype=bool),
    )


def optimum(problem: Problem, solver: Highs = SOLVER) -> Answer:
    answer = solve_without_leaks(solver, problem, budget := Budget())
    if budget.watch.interrupted:
        raise KeyboardInterrupt
    return answer


def _certain(problem: Problem) -> Answer:
    """The optimum of a problem that has one if the stored dispatch is optimal."""
    answer = optimum(problem)
    if answer.x is None:
        raise SolverError("The stored dispatch is too far from an optimum to price. Optimize with `--solver highs`.")
    return answer


class Blocks:
    """A pinned row trades any amount at its price. So that goes into each move's cost, and the row drops out."""

    def __init__(self, cone: Cone, pinned_prices: Floats) -> None:
        self.cone, self.pinned_prices = cone, pinned_prices
        self.prices = np.nan_to_num(pinned_prices)  # for loose rows, the last that were found to be feasible
        self.is_loose = cone.is_kept & np.isnan(pinned_prices)
        self.cost = cone.cost - cone.matrix.T @ self.prices
        self.matrix = sparse.csc_array(sparse.diags_array(self.is_loose.astype(float)) @ cone.matrix)
        self.matrix.eliminate_zeros()
        has_entries = np.diff(self.matrix.indptr) > 0
        first_row = np.zeros(len(cone.cost), dtype=np.intp)
        first_row[has_entries] = self.matrix.indices[self.matrix.indptr[:-1][has_entries]]
        entries, rows = self.matrix.tocoo(), len(cone.is_kept)
        links = sparse.coo_array((np.ones(entries.nnz), (entries.row, first_row[entries.col])), shape=(rows, rows))
        count, labels = connected_components(links, directed=False)
        self.of_row: Ints = np.where(self.is_loose, labels, -1)
        self.of_move: Ints = np.where(has_entries, labels[first_row], -1)
        self.entries = np.bincount(labels[entries.row], minlength=count)
        self._rows, self._moves = _members(self.of_row, count), _members(self.of_move, count)

    def part(self, blocks: Ints) -> tuple[Ints, Ints, sparse.csc_array]:
        """The rows, moves and matrix of some blocks."""
        rows, moves = (np.flatnonzero(np.isin(labels, blocks)) for labels in (self.of_row, self.of_move))
        return rows, moves, self.matrix[:, moves][rows]

    def rows_linked_to(self, rows: Ints) -> Ints:
        """All rows, in order, of the blocks that hold any of these."""
        return np.sort(self._rows[np.setdiff1d(self.of_row[rows], [-1])].indices)

    def gainful(self) -> Ints:
        """The blocks in which some moves together meet no need and yet gain, as buying cheap and selling dear would."""
        _, moves, matrix = self.part(np.setdiff1d(self.of_move[self.cone.partner >= 0], [-1]))
        if not len(moves):
            return moves
        amounts = _certain(linear_problem(self.cost[moves], matrix, (0, 0), (0, 1))).x
        return np.flatnonzero(np.bincount(self.of_move[moves], self.cost[moves] * amounts) < -5e-8)

    def feasible_prices(self, needs: Ints, *, far_out: bool = False) -> tuple[Ints, Floats] | None:
        """Rows with prices at which no move gains, as high for `needs` as they can be together.

        Any such prices are a floor under the cost of every need. With `far_out`, they are instead a direction in
        which prices can go for ever, which proves that the needs that it raises cannot be met at all.
        """
        rows, moves, matrix = self.part(np.unique(self.of_row[needs // 2]))
        goal = np.zeros(len(rows))
        np.add.at(goal, np.searchsorted(rows, needs // 2), np.where(needs % 2, 1.0, -1.0))
        reach = 1.0 if far_out else np.inf
        prices = optimum(linear_problem(goal, matrix.T, (-np.inf, self.cost[moves] * (not far_out)), (-reach, reach))).x
        if prices is not None and not far_out:
            self.prices[rows] = prices
        return None if prices is None else (rows, prices)

    def cheapest_routes(self, needs: Ints) -> list[Route | None]:
        """For each need the simplest of its cheapest routes, or None. All are solved side by side in one LP."""
        parts = {block: self._block(block) for block in set(self.of_row[needs // 2].tolist())}
        chosen = [parts[block] for block in self.of_row[needs // 2].tolist()]
        moves = np.concatenate([part[1] for part in chosen])
        row_starts = np.cumsum([0] + [len(part[0]) for part in chosen])
        targets = row_starts[:-1] + [
            np.searchsorted(part[0], need // 2) for part, need in zip(chosen, needs, strict=True)
        ]
        amounts, is_met = self._lexicographic(_side_by_side([part[2] for part in chosen]), moves, targets, needs)
        pieces = np.split(amounts, np.cumsum([len(part[1]) for part in chosen])[:-1])
        return [
            self._route(part[1], piece) if met else None
            for part, piece, met in zip(chosen, pieces, is_met, strict=True)
        ]

    def one_way_route(self, need: int) -> Route | None:
        """The cheapest route that runs no store, pipe or meter both ways."""
        rows, moves, matrix = self._block(self.of_row[need // 2])
        target = np.zeros(len(rows))
        target[np.searchsorted(rows, need // 2)] = -1 if need % 2 else 1
        found = optimum(
            self._one_way(linear_problem(self.cost[moves], matrix, (target, target), (0, _MOST_OF_A_MOVE)), moves)
        ).x
        if found is None:
            return None
        is_open = (self.cone.partner[moves] < 0) | (found[: len(moves)] > _TINY)
        amounts, _ = self._lexicographic(matrix[:, is_open], moves[is_open], np.flatnonzero(target), np.array([need]))
        return self._route(moves[is_open], amounts)

    def one_way_gain(self, block: int) -> Ints:
        """Paired moves that would improve on the solution, which a search that stopped at its gap can leave."""
        _, moves, matrix = self._block(block)
        answer = _certain(self._one_way(linear_problem(self.cost[moves], matrix, (0, 0), (0, 1)), moves))
        assert answer.x is not None
        return moves[(answer.x[: len(moves)] > _TINY) & (answer.objective < -5e-8)]

    def _one_way(self, problem: Problem, moves: Ints) -> Problem:
        partners = self.cone.partner[moves]
        first = np.flatnonzero((partners > moves) & np.isin(partners, moves))
        second, most = np.searchsorted(moves, partners[first]), float(problem.upper.max(initial=1.0))
        if not len(first):
            return problem
        unit, switch = sparse.eye_array(len(moves), format="csr"), most * sparse.eye_array(len(first))
        no_entries = sparse.csc_array((len(problem.row_upper), len(first)))
        switched = problem.with_columns(no_entries, np.zeros(len(first)), np.ones(len(first)), integer=True)
        return switched.with_rows(
            sparse.block_array([[unit[first], -switch], [unit[second], switch]]),
            np.repeat([0.0, most], len(first)),
        )

    def _lexicographic(self, matrix: sparse.csc_array, moves: Ints, targets: Ints, needs: Ints) -> tuple[Floats, Bools]:
        """Meet each need that can be met, at the least cost, and then by moving the least."""
        count, is_met = len(needs), np.full(len(needs), bool(len(moves)))
        if not len(moves):
            return np.empty(0), is_met
        signs = np.where(needs % 2, -1.0, 1.0)
        asked = sparse.csc_array((signs, (targets, np.arange(count))), shape=(matrix.shape[0], count))

        # At feasible prices no move gains. That shifts all routes alike, and starts the simplex near the optimum.
        cost = (self.cost - self.matrix.T @ self.prices)[moves]

        def meeting(chosen: Bools) -> Problem:
            return linear_problem(cost, matrix, (asked @ chosen, asked @ chosen), (0, np.inf))

        if (answer := optimum(problem := meeting(is_met), _FROM_NEARBY)).x is None:
            anyhow = linear_problem(np.zeros(len(moves)), matrix, (0, 0), (0, np.inf))
            most_met = _certain(anyhow.with_columns(-asked, -np.ones(count), np.ones(count)))
            is_met = np.asarray(most_met.x)[len(moves) :] > 0.5
            answer = _certain(problem := meeting(is_met))
        # Waking an idle store or pipe counts for much. The square root tells apart moves that are otherwise alike.
        effort = np.where(self.cone.partner[moves] < 0, 1.0, 100.0) * (1 + 1e-2 * np.sqrt(moves / len(self.cost)))
        effort *= np.where(self.cone.column[moves] < 0, 1e-3, 1.0)
        return break_ties(_FROM_NEARBY, problem, answer, [effort], Budget()), is_met

    def _block(self, block: int) -> tuple[Ints, Ints, sparse.csc_array]:
        rows, moves = (
            members.indices[members.indptr[block] : members.indptr[block + 1]] for members in (self._rows, self._moves)
        )
        columns = self.matrix[:, moves]
        local = (columns.data, np.searchsorted(rows, columns.indices), columns.indptr)
        return rows, moves, sparse.csc_array(local, shape=(len(rows), len(moves)))

    def _route(self, moves: Ints, amounts: Floats) -> Route:
        made = dict(zip(moves[amounts > _TINY].tolist(), amounts[amounts > _TINY].tolist(), strict=True))
        matrix, left_over = self.cone.matrix, dict[int, float]()
        for move, amount in made.items():
            span = slice(matrix.indptr[move], matrix.indptr[move + 1])
            for row, value in zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True):
                if not self.is_loose[row]:
                    left_over[row] = left_over.get(row, 0.0) + value * amount
        return Route(made, {2 * row + (net > 0): abs(net) for row, net in left_over.items() if abs(net) > 1e-12})


def _members(labels: Ints, count: int) -> sparse.csr_array:
    """Row b lists, in order, the positions that have label b."""
    positions = np.flatnonzero(labels >= 0)
    return sparse.csr_array((np.ones(len(positions)), (labels[positions], positions)), shape=(count, len(labels)))


def _side_by_side(matrices: list[sparse.csc_array]) -> sparse.csc_array:
    """scipy's block_diag, without its cost for each of thousands of tiny blocks."""
    heights = np.cumsum([0] + [matrix.shape[0] for matrix in matrices])
    rows = np.concatenate([matrix.indices + offset for matrix, offset in zip(matrices, heights, strict=False)])
    starts = np.cumsum(np.concatenate([[0], *(np.diff(matrix.indptr) for matrix in matrices)]))
    values = np.concatenate([matrix.data for matrix in matrices])
    return sparse.csc_array((values, rows, starts), shape=(heights[-1], len(starts) - 1))

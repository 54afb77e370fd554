"""Amounts that are passed on in fixed shares, as one sparse linear system."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from trigen.plant.arrays import Floats, Ints


def ratio(part: Floats, whole: Floats, *, otherwise: float = 0.0) -> Floats:
    result = np.full(np.broadcast_shapes(part.shape, whole.shape), otherwise)
    np.divide(part, whole, out=result, where=whole != 0)
    return result


def sum_by(group: Ints, values: Floats, groups: int = 0) -> Floats:
    return np.bincount(group, values, groups).astype(float, copy=False)


def shares_within(group: Ints, weights: Floats) -> Floats:
    """Each weight over the sum of its group; 0 where that sum is."""
    return ratio(weights, sum_by(group, weights)[group])


def weights_or(group: Ints, preferred: Floats, fallback: Floats) -> Floats:
    """The preferred weights, except in groups where they are all 0."""
    return np.where(sum_by(group, preferred)[group] > 0, preferred, fallback)


class Routes:
    """Each point passes all that reaches it along its edges, in proportion to their weights.

    Amounts come to rest at the `ends`: points with no edge, and loops with no way out.
    """

    def __init__(self, points: int, source: Ints, target: Ints, weights: Floats) -> None:
        used = weights > 0
        graph = sparse.csr_array((weights[used], (source[used], target[used])), shape=(points, points))
        loops, loop_of = connected_components(graph, connection="strong")
        has_exit = np.zeros(loops, dtype=bool)
        has_exit[loop_of[source[used & (loop_of[source] != loop_of[target])]]] = True
        self.ends = ~has_exit[loop_of]
        self.shares = shares_within(source, np.where(self.ends[source], 0.0, weights))

        # scipy numbers the loops against the flow. In that order the system is all but triangular, so its
        # factors stay as sparse as it is, however long a store holds its content.
        passing = np.flatnonzero(~self.ends)
        self._passing = passing[np.argsort(loop_of[passing], kind="stable")]
        size, position, diagonal = len(passing), np.full(points, -1), np.arange(len(passing))
        position[self._passing] = diagonal
        used = self.shares > 0
        shares, rows, columns = self.shares[used], position[target[used]], position[source[used]]
        self._onward = sparse.coo_array((shares, (target[used], columns)), shape=(points, size))
        inner = rows >= 0
        cells = np.append(diagonal, rows[inner]), np.append(diagonal, columns[inner])
        system = sparse.csc_array((np.append(np.ones(size), -shares[inner]), cells), shape=(size, size))
        # Without pivoting nothing cancels, so what no route reaches stays exactly 0.
        self._factors = splu(system, permc_spec="NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1)

    def totals(self, entering: Floats) -> Floats:
        """All that reaches each point, from what enters at each. Columns are independent."""
        totals: Floats = entering + self._onward @ self._factors.solve(entering[self._passing])
        return totals

    def means(self, at_ends: Floats) -> Floats:
        """For each point, the mean of a property of the ends that its amounts come to."""
        means = at_ends.astype(float)
        means[self._passing] = 0.0
        means[self._passing] = self._factors.solve(self._onward.T @ means, trans="T")
        return means

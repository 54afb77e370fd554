"""Reduces a year to a few weighted days: k-medoids, then a fit to the duration curves, then the peak days.

The idea is the kM-OPT method that Pinto et al. (2023) use.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_DURATION_LEVELS = (np.arange(20) + 0.5) / 20
# Days that need more than this to reach the yearly total say too little about the series to be scaled.
_LARGEST_FACTOR = 5.0
_ROUNDING = 1e-12


@dataclass(frozen=True)
class TypicalDays:
    """The periods of a reduced year: the typical days in date order, then the peak days with no weight."""

    days: Indices  # the real day of each period, from 0
    weights: Floats
    period_of_day: Indices  # the typical period that stands for each real day
    peak_of: tuple[str, ...]  # for each peak day, the series that peak in it, joined by commas

    def reduce(self, values: Floats, *, rescale: bool = True, cap: float | None = None) -> tuple[Floats, float]:
        """A yearly series on the chosen days, end to end, and the factor that gave it its yearly total.

        Peak days are never scaled. No typical day exceeds `cap`: what it cuts off goes to the other steps.
        If the typical days all but miss the series, each takes the mean of the days that it stands for,
        which keeps the total with a factor of 1.
        """
        by_day = np.asarray(values, dtype=float).reshape(len(self.period_of_day), -1)
        chosen, factor = by_day[self.days], 1.0
        count = len(self.days) - len(self.peak_of)
        typical, weights = chosen[:count], self.weights[:count]
        if rescale:
            typical, factor = _match_total(typical, weights, by_day.sum()) or (self._means(by_day), 1.0)
        if cap is not None and rescale:
            typical, raised = _spill_over(typical, weights, cap)
            factor *= raised
        chosen[:count] = typical if cap is None else np.minimum(typical, cap)
        return chosen.ravel(), factor

    def _means(self, by_day: Floats) -> Floats:
        periods = np.unique(self.period_of_day)
        return np.array([by_day[self.period_of_day == period].mean(axis=0) for period in periods])


@dataclass(frozen=True)
class ReductionErrors:
    """How far a reduced series is from the real one. Each is a share; the first two are negative if low."""

    total: float  # of the yearly sum of magnitudes
    peak: float  # of the largest magnitude; peak days count
    duration_curve: float  # root mean square, of the yearly range


def choose_typical_days(
    series: Sequence[Floats], peaks: Mapping[str, Floats], *, count: int, steps_per_day: int
) -> TypicalDays:
    """Choose `count` days that stand for all of `series`, and add the day on which each of `peaks` peaks.

    All series cover the same whole days. If `count` is enough for every day, each stands for itself.
    """
    lengths = {len(values) for values in (*series, *peaks.values())}
    if count < 1 or len(lengths) != 1 or min(lengths) % steps_per_day:
        raise ValueError("Typical days need a positive count and series that cover the same whole days.")
    day_count = lengths.pop() // steps_per_day
    if count >= day_count:
        return TypicalDays(np.arange(day_count), np.ones(day_count), np.arange(day_count), ())

    shapes = _scale(series, day_count, steps_per_day)
    medoids, cluster_of_day = k_medoids(_distances(shapes), count)
    sizes = np.bincount(cluster_of_day)
    chosen = _fit_duration_curves(shapes, medoids, cluster_of_day)
    by_date = np.argsort(chosen)
    peak_days = _peak_days(peaks, steps_per_day)
    return TypicalDays(
        days=np.array([*chosen[by_date], *peak_days], dtype=np.intp),
        weights=np.concatenate([sizes[by_date], np.zeros(len(peak_days))]),
        period_of_day=np.argsort(by_date)[cluster_of_day],
        peak_of=tuple(", ".join(names) for names in peak_days.values()),
    )


def reduction_errors(values: Floats, reduced: Floats, days: TypicalDays) -> ReductionErrors:
    """Compare a yearly series with what `days.reduce` made of it."""
    rebuilt = reduced.reshape(len(days.days), -1)[days.period_of_day].ravel()
    curve_gap = np.sqrt(np.mean((np.sort(rebuilt) - np.sort(values)) ** 2))
    return ReductionErrors(
        total=_share(rebuilt.sum() - values.sum(), of=np.abs(values).sum()),
        peak=_share(reduced.max() - values.max(), of=np.abs(values).max()),
        duration_curve=_share(curve_gap, of=np.ptp(values)),
    )


def k_medoids(distances: Floats, count: int) -> tuple[Indices, Indices]:
    """The medoids and each point's cluster, by PAM: a greedy build, then the best swap until none gains."""
    medoids = np.empty(count, dtype=np.intp)
    nearest = np.full(len(distances), np.inf)
    for built in range(count):
        costs = np.minimum(distances, nearest).sum(axis=1)
        costs[medoids[:built]] = np.inf
        medoids[built] = costs.argmin()
        nearest = np.minimum(nearest, distances[medoids[built]])

    # The first greedy choice is already the best single medoid.
    while count > 1 and (swap := _best_swap(distances, medoids)):
        cluster, point = swap
        medoids[cluster] = point
    return medoids, _assign(distances, medoids)


def _assign(distances: Floats, medoids: Indices) -> Indices:
    clusters: Indices = distances[medoids].argmin(axis=0)
    clusters[medoids] = np.arange(len(medoids))  # so that identical medoids leave no cluster empty
    return clusters


def _best_swap(distances: Floats, medoids: Indices) -> tuple[int, int] | None:
    """The cluster and its new medoid. Only the points of that cluster fall back on their second medoid."""
    nearest, second = np.partition(distances[medoids], 1, axis=0)[:2]
    with_newcomer = np.minimum(distances, nearest[:, None])
    fallback = np.minimum(distances, second[:, None]) - with_newcomer
    clusters = _assign(distances, medoids)
    costs = np.array([fallback[clusters == cluster].sum(axis=0) for cluster in range(len(medoids))])
    costs += with_newcomer.sum(axis=0)
    costs[:, medoids] = np.inf
    cluster, point = divmod(int(costs.argmin()), len(distances))
    return (cluster, point) if costs[cluster, point] < nearest.sum() * (1 - _ROUNDING) else None


def _scale(series: Sequence[Floats], day_count: int, steps_per_day: int) -> Floats:
    """The series that vary, each within [0, 1], by day, series and step."""
    varying = [(values - values.min()) / np.ptp(values) for values in series if _varies(values)]
    return np.reshape(varying, (len(varying), day_count, steps_per_day)).swapaxes(0, 1)


def _varies(values: Floats) -> bool:
    return bool(np.ptp(values) > _ROUNDING * np.abs(values).max())


def _distances(shapes: Floats) -> Floats:
    from scipy.spatial.distance import pdist, squareform  # slow to import, and most runs need no reduction

    return np.asarray(squareform(pdist(shapes.reshape(len(shapes), -1))))


def _fit_duration_curves(shapes: Floats, medoids: Indices, cluster_of_day: Indices) -> Indices:
    """The day of each cluster that brings the time spent above each level closest to the year's."""
    # Whole numbers of steps keep ties exact, so that the earliest day wins them on any machine.
    steps_above = np.hstack([(shapes >= level).sum(axis=2) for level in _DURATION_LEVELS])
    weighted = steps_above * np.bincount(cluster_of_day)[cluster_of_day, None]
    chosen = medoids.copy()
    while True:
        missing = steps_above.sum(axis=0) - weighted[chosen].sum(axis=0)
        errors = np.abs(missing + weighted[chosen[cluster_of_day]] - weighted).sum(axis=1)
        best = errors.argmin()
        if errors[best] >= np.abs(missing).sum():
            return chosen
        chosen[cluster_of_day[best]] = best


def _peak_days(peaks: Mapping[str, Floats], steps_per_day: int) -> dict[int, list[str]]:
    names_by_day: dict[int, list[str]] = {}
    for name, values in peaks.items():
        if _varies(values):
            names_by_day.setdefault(int(values.argmax()) // steps_per_day, []).append(name)
    return names_by_day


def _match_total(typical: Floats, weights: Floats, total: float) -> tuple[Floats, float] | None:
    """Scale to a weighted total; None if that would flip a sign or take too large a factor.

    Positive values grow by the share by which negative ones shrink. For a series of one sign that is a plain
    factor, and a price whose total is near zero is not blown up by the ratio of two small sums.
    """
    reached, magnitude = weights @ typical.sum(axis=1), weights @ np.abs(typical).sum(axis=1)
    if abs(total - reached) <= _ROUNDING * magnitude:
        return typical, 1.0
    if abs(total - reached) > _LARGEST_FACTOR * magnitude:
        return None
    growth = (total - reached) / magnitude
    factors = 1 + growth * np.sign(typical)
    if factors.min() <= 0 or factors.max() > _LARGEST_FACTOR:
        return None
    return typical * factors, float(1 + growth if reached >= 0 else 1 - growth)


def _spill_over(typical: Floats, weights: Floats, cap: float) -> tuple[Floats, float]:
    """Cut at the cap, and raise the positive steps below it by the factor that makes up for the cut."""
    factor = 1.0
    while (excess := weights @ np.maximum(0.0, typical - cap).sum(axis=1)) > 0:
        typical = np.minimum(typical, cap)
        has_room = (typical > _ROUNDING * cap) & (typical < cap)
        if not has_room.any():
            break
        raised = 1 + excess / (weights @ (typical * has_room).sum(axis=1))
        typical = np.where(has_room, typical * raised, typical)
        factor *= float(raised)
    return typical, factor


def _share(amount: float, *, of: float) -> float:
    return float(amount / of) if of else 0.0

"""Places and streams over all steps, as the points and edges of one graph."""

from collections.abc import Callable, Sequence

import numpy as np

from trigen.analysis.allocation.outlays import Outlay
from trigen.analysis.allocation.streams import Kind, Place, Stream
from trigen.plant.arrays import Bools, Floats, Ints
from trigen.plant.horizon import Horizon


class Network:
    """A point is a place in a step in which something happens there, and an edge is a stream in one step.

    By point: `place`, `step`, `kind`, `weight`, `inflow_kwh` and `outlays` (a column for each origin).
    By edge: `stream`, `source`, `target` and `kwh`.
    """

    def __init__(self, horizon: Horizon, streams: Sequence[Stream], outlays: Sequence[Outlay]) -> None:
        self.horizon, self.streams = horizon, streams
        series = [(end, stream.kwh) for stream in streams for end in (stream.source, stream.target)]
        series += [(outlay.place, outlay.amounts) for outlay in outlays]
        self.places = list(dict.fromkeys(place for place, _ in series))
        self._rows = {place: row for row, place in enumerate(self.places)}
        self._number_points(series)
        self._list_edges()

        self.origins = list(dict.fromkeys(outlay.origin for outlay in outlays))
        self.outlays = np.zeros((self.points, len(self.origins)))
        for place, origin, amounts in outlays:
            steps = np.flatnonzero(amounts)
            self.outlays[self.points_of(place)[steps], self.origins.index(origin)] += amounts[steps]

    def _number_points(self, series: Sequence[tuple[Place, Floats]]) -> None:
        is_active = np.zeros((len(self.places), self.horizon.steps), dtype=bool)
        for place, values in series:
            is_active[self._rows[place]] |= values != 0
        self.place, self.step = np.nonzero(is_active)
        self.points = len(self.place)
        self._points = np.full(is_active.shape, -1)
        self._points[is_active] = np.arange(self.points)
        self.kind = self.by_point(lambda place: place.kind)
        self.weight = self.horizon.weights[self.step]

    def _list_edges(self) -> None:
        kwh = np.array([stream.kwh for stream in self.streams]).reshape(-1, self.horizon.steps)
        self.stream, step = np.nonzero(kwh)
        self.kwh = kwh[self.stream, step]
        sources = np.array([self._rows[stream.source] for stream in self.streams], dtype=np.intp)
        targets = np.array([self._rows[stream.target] for stream in self.streams], dtype=np.intp)
        self.source = self._points[sources[self.stream], step]
        self.target = self._points[targets[self.stream], step]
        self.inflow_kwh = np.bincount(self.target, self.kwh, self.points)

    def points_of(self, place: Place) -> Ints:
        """The place's point in each step, or -1."""
        if place not in self._rows:
            return np.full(self.horizon.steps, -1)
        points: Ints = self._points[self._rows[place]]
        return points

    def at(self, place: Place, values: Floats) -> Floats:
        """Values by point as a series for one place: 0 where it has no point."""
        points = self.points_of(place)
        series = np.zeros((len(points), *values.shape[1:]))
        series[points >= 0] = values[points[points >= 0]]
        return series

    def by_point(self, number_of: Callable[[Place], int]) -> Ints:
        return np.array([number_of(place) for place in self.places], dtype=np.intp)[self.place]

    def is_a(self, *kinds: Kind) -> Bools:
        return np.isin(self.kind, kinds)

"""What buildings pay for a carrier that they simply buy, as those of the reference system do."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from trigen.plant.arrays import Floats
from trigen.plant.meters import join_buses
from trigen.plant.model import Meter, Node
from trigen.scenario.schema import ScenarioSpec


class Purchase(NamedTuple):
    """Per kWh bought, in each step."""

    price: Floats
    co2_kg: Floats
    meters: list[Meter]  # one for each tariff that it is bought at


class _Connection(NamedTuple):
    """Buildings that buy together, and the tariffs that they can buy at."""

    buildings: tuple[str, ...]
    meters: list[Meter]
    limits_kw: Floats


class Market:
    """The tariffs that sell one carrier. In each step the cheapest is bought first, up to its `max_buy_kw`."""

    def __init__(self, spec: ScenarioSpec, carrier: str, meters: Sequence[Meter]) -> None:
        self.spec = spec
        self.tariffs = {meter.name: meter for meter in meters if meter.carrier == carrier and meter.buy is not None}
        nodes = [Node(building, carrier) for building in spec.buildings]
        buses = join_buses(nodes, (meter for meter in meters if meter.carrier == carrier), spec.buildings)
        self.connections = [self._connect(bus.buildings) for bus in dict.fromkeys(buses.values())]

    def _connect(self, buildings: tuple[str, ...]) -> _Connection:
        """By `at` rather than by the plant's meters, since a building without a boiler has none for gas."""
        meter_counts: Counter[str] = Counter()
        for name in sorted(self.tariffs):
            tariff = self.spec.tariffs[name]
            if reached := [building for building in buildings if tariff.at is None or building in tariff.at]:
                meter_counts[name] = len(reached) if tariff.meter == "per_building" else 1
        limits_kw = [self.tariffs[name].max_buy_kw * count for name, count in meter_counts.items()]
        return _Connection(buildings, [self.tariffs[name] for name in meter_counts], np.array(limits_kw))

    def shortfall_kw(self, loads_kw: Mapping[str, Floats]) -> Floats | float:
        """The load at buildings that no tariff reaches, or beyond the limits."""
        return sum(np.maximum(_load_kw(each, loads_kw) - each.limits_kw.sum(), 0.0) for each in self.connections)

    def purchases(self, loads_kw: Mapping[str, Floats]) -> dict[str, Purchase]:
        """For every building. One that no tariff reaches buys as if they all did."""
        everywhere = self._connect(tuple(self.spec.buildings))
        purchases: dict[str, Purchase] = {}
        for connection in self.connections:
            purchase = self._buy(connection if connection.meters else everywhere, _load_kw(connection, loads_kw))
            purchases |= dict.fromkeys(connection.buildings, purchase)
        return purchases

    def _buy(self, connection: _Connection, load_kw: Floats | float) -> Purchase:
        """The dearest tariff also takes what is beyond every limit. With no load, the price is that of a trace."""
        prices = np.array([self._price(meter) for meter in connection.meters])
        order, load_kw = np.argsort(prices, axis=0, kind="stable"), np.maximum(load_kw, 1e-9)
        covered = np.minimum(connection.limits_kw[order].cumsum(axis=0) / load_kw, 1.0)
        covered[-1] = 1.0
        shares = np.empty_like(prices)
        np.put_along_axis(shares, order, np.diff(covered, axis=0, prepend=0.0), axis=0)
        co2_kg = np.array([meter.co2_kg_per_kwh for meter in connection.meters])
        used = [meter for meter, share in zip(connection.meters, shares, strict=True) if share.any()]
        return Purchase((shares * prices).sum(axis=0), (shares * co2_kg).sum(axis=0), used)

    def _price(self, meter: Meter) -> Floats:
        """The reference system pays for its CO2 as the plant does; otherwise doing nothing would show a loss."""
        assert meter.buy is not None
        first_tier = meter.tiers.prices[0] if meter.tiers else 0.0
        return meter.buy + first_tier + self.spec.finance.co2_price * meter.co2_kg_per_kwh


def _load_kw(connection: _Connection, loads_kw: Mapping[str, Floats]) -> Floats | float:
    return sum((loads_kw.get(building, 0.0) for building in connection.buildings), 0.0)

"""Within each step: where the energy at each point came from, and where it ends. No method changes this."""

import numpy as np

from trigen.analysis.allocation.network import Network
from trigen.analysis.allocation.routes import Routes
from trigen.analysis.allocation.streams import Kind
from trigen.plant.arrays import Bools, Floats


class Tracing:
    """By point:

    - `is_producer`: a joint producer, some of whose output is used on site;
    - `joint_share`: of its energy, what joint producers made in this step;
    - `used_share`: what ends in a demand, a store or a further joint producer;
    - `undumped_share`: that, and what is exported.

    `to_producers` leads against the flow, as far as the nearest joint producer.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        source, target, kwh = network.source, network.target, network.kwh
        self.used_share, self.undumped_share = self._destinations(np.zeros(network.points, dtype=bool))
        self.is_producer = network.is_a(Kind.JOINT) & (self.used_share > 0)
        self.to_producers = Routes(network.points, target, source, kwh * ~self.is_producer[target])
        self.joint_share = self.to_producers.means(self.is_producer.astype(float))
        self.has_chains = bool(self.joint_share[source[self.is_producer[target]]].any())
        if self.has_chains:
            # A producer keeps the revenue of its exports, so to its supplier all that it takes is used.
            self.used_share, self.undumped_share = self._destinations(self.is_producer)

    def _destinations(self, also_used: Bools) -> tuple[Floats, Floats]:
        network = self.network
        is_used = network.is_a(Kind.DEMAND, Kind.CHARGE) | also_used
        weights = network.kwh * ~also_used[network.source]
        onwards = Routes(network.points, network.source, network.target, weights)
        shares = onwards.means(np.column_stack([is_used, is_used | network.is_a(Kind.SELL)]))
        return shares[:, 0], shares[:, 1]

    def to_origins(self) -> Routes:
        """Against the flow, also through joint producers that feed each other."""
        network = self.network
        if self.has_chains:
            return Routes(network.points, network.target, network.source, network.kwh)
        return self.to_producers

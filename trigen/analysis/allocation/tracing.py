"""Within each step: where the energy at each point came from, and where it ends. No method changes this."""

import numpy as np

from trigen.analysis.allocation.network import Network
from trigen.analysis.allocation.routes import Routes, sum_by
from trigen.analysis.allocation.streams import Kind
from trigen.plant.arrays import Bools, Floats


class Tracing:
    """By point:

    - `is_producer`: a joint producer that is credited with its own exports;
    - `serves_site`: such a producer, if some of its output is used on site;
    - `only_trades`: such a producer, if none is, and some is exported;
    - `joint_share`: of the point's energy, what producers made in this step;
    - `used_share`: what ends in a demand, a store or a further producer;
    - `undumped_share`: that, and what is exported.

    `to_producers` leads against the flow, as far as the nearest producer.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        is_joint = network.is_a(Kind.JOINT)
        self.used_share, self.undumped_share = self._destinations(np.zeros_like(is_joint))
        self.serves_site = is_joint & (self.used_share > 0)
        self._trace_back_to(is_joint)
        is_fed = sum_by(network.target, self.joint_share[network.source], network.points) > 0
        if (is_outlet := is_joint & is_fed & ~self.serves_site).any():
            # These only dispose of another producer's output, which is then credited with the sales.
            self._trace_back_to(is_joint & ~is_outlet)
        self.only_trades = self.is_producer & ~self.serves_site & (self.undumped_share > 0)
        self.has_chains = bool((self.serves_site & is_fed).any())
        if self.has_chains:
            # A producer keeps the revenue of its exports, so to its supplier all that it takes is used.
            self.used_share, self.undumped_share = self._destinations(self.serves_site)

    def _trace_back_to(self, is_producer: Bools) -> None:
        network, self.is_producer = self.network, is_producer
        weights = network.kwh * ~is_producer[network.target]
        self.to_producers = Routes(network.points, network.target, network.source, weights)
        self.joint_share = self.to_producers.means(is_producer.astype(float))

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

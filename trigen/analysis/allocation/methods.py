"""The methods. They differ only in how joint cost is shared among the edges that leave a point."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from trigen.analysis.allocation.routes import sum_by, weights_or
from trigen.analysis.allocation.streams import Kind
from trigen.analysis.allocation.tracing import Tracing
from trigen.analysis.marginal.prices import marginal_prices
from trigen.analysis.result import Result
from trigen.errors import Fault, InputError
from trigen.plant.arrays import Floats
from trigen.plant.model import Node
from trigen.plant.reference import reference_at


@dataclass(frozen=True, eq=False)
class Split:
    """`weights` are by edge. `values` is the reference value at each point, for a method that goes by that."""

    weights: Floats
    values: Floats | None = None


def split_joint_cost(result: Result, tracing: Tracing, method: str) -> Split:
    if method in ("discount", "market"):
        return _by_reference_value(result, tracing)
    if method == "internal":
        return _by_outputs(tracing, _marginal_costs(result, tracing))
    if method == "exergy":
        factors = exergy_factors(result, (node.carrier for node in joint_outputs(tracing)))
        return _by_outputs(tracing, lambda node: factors[node.carrier])
    return _by_outputs(tracing, lambda node: 1.0)


def joint_outputs(tracing: Tracing) -> list[Node]:
    """The nodes that joint producers supply."""
    network = tracing.network
    streams = (network.streams[row] for row in np.unique(network.stream[tracing.serves_site[network.source]]))
    return list(dict.fromkeys(Node(stream.target.building, stream.carrier) for stream in streams))


def reference_prices(result: Result, nodes: Iterable[Node]) -> dict[Node, Floats]:
    """As weights: a price below 0 counts as 0."""
    services = {node: reference_at(result.plant, node) for node in nodes}
    faults = [
        Fault(
            f"This method needs a reference price for {carrier}, and no tariff gives one.",
            f"Give `reference.prices.{carrier}`, or use the method `energy`.",
            result.scenario.spec.place_of("reference"),
        )
        for carrier in dict.fromkeys(node.carrier for node, service in services.items() if service is None)
    ]
    if faults:
        raise InputError(*faults)
    return {node: np.maximum(service.price, 0.0) for node, service in services.items() if service}


def exergy_factors(result: Result, carriers: Iterable[str]) -> dict[str, float]:
    factors = {carrier: result.plant.exergy_factors[carrier] for carrier in carriers}
    faults = [
        Fault(
            f"At these temperatures {carrier} has no exergy: its factor is {factor + 0.0:.4g}.",
            f"Set `exergy.temperatures_c.{carrier}` {'below' if carrier == 'cooling' else 'above'} `exergy.ambient_c`.",
            result.scenario.spec.place_of("exergy"),
        )
        for carrier, factor in factors.items()
        if factor <= 0
    ]
    if faults:
        raise InputError(*faults)
    return factors


def _by_reference_value(result: Result, tracing: Tracing) -> Split:
    """Every use of a joint product bears cost in proportion to what it is worth in the end."""
    network = tracing.network
    reached = np.unique(network.place[network.is_a(Kind.DEMAND, Kind.CHARGE) & (tracing.joint_share > 0)])
    uses = [network.places[row] for row in reached]
    prices = reference_prices(result, (Node(use.building, use.carrier) for use in uses))
    worth = np.zeros(network.points)
    for use in uses:
        points = network.points_of(use)
        points = points[points >= 0]
        worth[points] = network.inflow_kwh[points] * prices[Node(use.building, use.carrier)][network.step[points]]
    backwards = tracing.to_origins()
    values = backwards.totals(worth)
    used_kwh = network.kwh * tracing.used_share[network.target]
    return Split(weights_or(network.source, backwards.shares * values[network.target], used_kwh), values)


def _by_outputs(tracing: Tracing, worth_per_kwh: Callable[[Node], Floats | float]) -> Split:
    """A producer splits its cost among its outputs, exported parts included. From there it follows energy."""
    network = tracing.network
    is_output, used_share = tracing.serves_site[network.source], tracing.used_share[network.target]
    worth = np.zeros(len(network.kwh))
    for row in np.unique(network.stream[is_output]):
        stream, edges = network.streams[row], is_output & (network.stream == row)
        series = worth_per_kwh(Node(stream.target.building, stream.carrier))
        worth[edges] = np.broadcast_to(series, network.horizon.steps)[network.step[network.source[edges]]]
    # One output of unknown worth leaves nothing to compare the others with.
    worth[np.isnan(sum_by(network.source, worth)[network.source])] = 0.0
    useful_kwh = network.kwh * tracing.undumped_share[network.target] * (used_share > 0)
    by_worth = weights_or(network.source, useful_kwh * worth, useful_kwh)
    return Split(np.where(is_output, by_worth, network.kwh * used_share))


def _marginal_costs(result: Result, tracing: Tracing) -> Callable[[Node], Floats]:
    """`up`, not below 0; the reference in the same unit where there is none; NaN where there is neither."""
    plant, valuation = result.plant, result.plant.valuation
    up = marginal_prices(result.solution).up if tracing.serves_site.any() else {}
    unknown = np.full(plant.horizon.steps, np.nan)

    def stand_in(node: Node) -> Floats:
        if (service := reference_at(plant, node)) is None:
            return unknown
        return service.co2_kg_per_kwh if valuation.objective == "co2" else service.price * valuation.running_factor()

    def marginal_cost(node: Node) -> Floats:
        marginal = up.get(plant.buses[node], unknown)
        return np.maximum(np.where(np.isfinite(marginal), marginal, stand_in(node)), 0.0)

    return marginal_cost

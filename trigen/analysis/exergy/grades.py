"""How much exergy a kWh has, wherever it flows."""

from collections.abc import Sequence

import numpy as np

from trigen.analysis.allocation.methods import exergy_factors
from trigen.analysis.allocation.routes import ratio
from trigen.analysis.allocation.streams import Kind, Place, Stream
from trigen.analysis.networks import Operation
from trigen.analysis.result import Result
from trigen.errors import Fault, InputError
from trigen.physics.exergy import carnot_factor, mean_temperature_c
from trigen.plant.arrays import Floats
from trigen.plant.model import Node
from trigen.plant.reference import DEFAULT_TEMPERATURES_C

Grade = Floats | float  # kWh of exergy per kWh


class Grades:
    """Each carrier has one grade, except in the buildings of a physical network.

    There a demand has the grade of the building's own circuit, and what is fed in or drives a machine has
    that of the network's water. Whatever supplies the building makes the mix of the two that is used.
    """

    def __init__(self, result: Result, streams: Sequence[Stream], operations: Sequence[Operation]) -> None:
        spec = result.scenario.spec.exergy
        self.of_carrier = exergy_factors(result, dict.fromkeys(stream.carrier for stream in streams))
        self.thermal = {*DEFAULT_TEMPERATURES_C, *spec.temperatures_c}
        self._of_water: dict[Node, Floats] = {}
        self._of_stock: dict[Node, float] = {}
        self._of_supply: dict[Node, Floats] = {}
        for operation in operations:
            network, sign = operation.network, operation.network.circuit.sign
            nominal = _nominal_grade(result, operation)
            self.thermal.add(network.carrier)
            by_node = sign * carnot_factor(temperature_c=operation.state.mean_c, ambient_c=spec.ambient_c)
            _refuse_no_exergy(result, operation, by_node)
            for building, grade in zip(network.buildings, by_node, strict=True):
                self._of_water[Node(building, network.carrier)] = grade
                self._grade_building(Node(building, network.carrier), nominal, streams)

    def _grade_building(self, node: Node, nominal: float, streams: Sequence[Stream]) -> None:
        uses = [stream for stream in streams if stream.source == Place(Kind.NODE, *node)]
        if any(use.target.kind not in (Kind.DEMAND, Kind.CHARGE, Kind.DUMP) for use in uses):
            self._of_stock[node] = nominal
        nothing = np.zeros_like(self._of_water[node])
        energy_kwh = sum((use.kwh for use in uses), nothing)
        exergy_kwh = sum((use.kwh * self.of(use) for use in uses), nothing)
        self._of_supply[node] = np.where(energy_kwh > 0, ratio(exergy_kwh, energy_kwh), self._of_water[node])

    def of_water(self, node: Node) -> Floats:
        """Of what a building feeds into its network, or draws from it."""
        return self._of_water[node]

    def of_stock(self, node: Node) -> float:
        """A store is as hot as the network if its building ever needs that."""
        return self._of_stock.get(node, self.of_carrier.get(node.carrier, 0.0))

    def of_supply(self, node: Node) -> Grade:
        return self._of_supply.get(node, self.of_carrier.get(node.carrier, 0.0))

    def of(self, stream: Stream) -> Grade:
        is_use = stream.source.kind is Kind.NODE
        node = Node((stream.source if is_use else stream.target).building, stream.carrier)
        if not is_use:
            return self.of_supply(node)
        if node not in self._of_water or stream.target.kind is Kind.DEMAND:
            return self.of_carrier[node.carrier]
        return self.of_stock(node) if stream.target.kind in (Kind.CHARGE, Kind.DUMP) else self._of_water[node]


def _nominal_grade(result: Result, operation: Operation) -> float:
    """Of water between the supply and return temperatures. The buildings' own circuits cannot have more."""
    spec, network, circuit = result.scenario.spec, operation.network, operation.network.circuit
    mean_c = mean_temperature_c(circuit.supply_c, circuit.return_c)
    used_c = spec.exergy.temperatures_c.get(network.carrier, circuit.return_c)
    if circuit.sign * (used_c - mean_c) > 1e-9:
        problem = (
            f"The buildings cannot use {network.carrier} at {used_c:.4g} C "
            f"when the network brings it at a mean of {mean_c:.4g} C."
        )
        cure = "Give the temperature of their own circuits, or remove this key."
        raise InputError(Fault(problem, cure, spec.exergy.place_of("temperatures_c", network.carrier)))
    return circuit.sign * carnot_factor(temperature_c=mean_c, ambient_c=spec.exergy.ambient_c)


def _refuse_no_exergy(result: Result, operation: Operation, grades: Floats) -> None:
    if (steps := np.flatnonzero(((grades <= 0) & (operation.state.taken_kw != 0)).any(axis=0))).size:
        spec, network = result.scenario.spec, operation.network
        problem = (
            f"In step {steps[0] + 1} the water of the {network.hub} has no exergy "
            f"against an ambient of {spec.exergy.ambient_c:g} C."
        )
        cure = f"Set `exergy.ambient_c` {'lower' if network.circuit.sign > 0 else 'higher'}, such as to the soil's."
        raise InputError(Fault(problem, cure, spec.place_of("exergy", "ambient_c")))

"""A physical network in the productive structure, after Catrini et al. (2022).

All that is fed in goes into one pool, which the substations share. What the pool loses, with all the work of the
pumps, is the network's residue.
"""

import numpy as np

from trigen.analysis.allocation.outlays import Outlay
from trigen.analysis.allocation.routes import ratio
from trigen.analysis.allocation.streams import Kind, Place
from trigen.analysis.exergy.grades import Grades
from trigen.analysis.exergy.structure import CAPITAL, EXERGY, RUNNING, Component, Duty, Link, Residue, Structure
from trigen.analysis.networks import Operation
from trigen.analysis.result import Result
from trigen.plant.arrays import Floats
from trigen.plant.model import Node, Role, ThermalNetwork

RULES = ("direct", "paper", "users")
_NEXT_TO_NOTHING = 1e-7


def add_network(structure: Structure, result: Result, operation: Operation, grades: Grades, rule: str) -> None:
    """The links from the feeders to the pool, and from the substations to their buildings, exist already."""
    network, step_hours = operation.network, structure.horizon.step_hours
    pool, pipes = pool_place(network), _place(network, "pipes")
    structure.components.append(Component(network.hub, "pipes", Duty.NETWORK, (pipes,)))
    fed_kwh, substations = structure.input_kwh(pool), {}
    for building, drawn_kw in zip(network.buildings, operation.drawn_kw, strict=True):
        if (drawn_kwh := np.maximum(drawn_kw, 0.0) * step_hours).any():
            place = substation_place(network, building)
            substations[place] = drawn_kwh * grades.of_water(Node(building, network.carrier))
            structure.links.append(Link(pool, place, network.carrier, substations[place], energy_kwh=drawn_kwh))
            structure.components.append(Component(building, f"{network.carrier} substation", Duty.SUBSTATION, (place,)))
    lost_kwh = fed_kwh - sum(substations.values())
    # Soil that is colder than the ambient adds exergy to chilled water, and for nothing.
    structure.outlays.append(Outlay(pool, EXERGY, np.maximum(-lost_kwh, 0.0)))
    lost_kwh = np.maximum(lost_kwh, 0.0)
    structure.links.append(Link(pool, pipes, network.carrier, lost_kwh, energy_kwh=network.loads.loss_kw * step_hours))
    pumps = _add_pumps(structure, result, operation, pipes)

    # With no loss of heat, `paper` would send the pumps' cost round for ever. Such steps go by `direct`.
    is_fed, is_lossy = (fed_kwh > 0).astype(float), lost_kwh > _NEXT_TO_NOTHING * fed_kwh
    on_pumps = {place: work_kwh * is_lossy for place, work_kwh in pumps.items()}
    shares = {
        "direct": Residue(pipes, traced={pool: is_fed}),
        "paper": Residue(pipes, charged=on_pumps, traced={pool: np.where(is_lossy, lost_kwh, is_fed)}),
        "users": Residue(pipes, charged=substations),
    }
    structure.residues.append(shares[rule])

    costs = result.accounts.assets[network.mains]
    products = {place: structure.output_kwh(place) for place in substations}
    structure.spread(CAPITAL, costs.annuity * (1 - sum(network.pump_capital_shares)), products, network.mains)
    structure.spread(RUNNING, costs.upkeep, products, network.mains)
    for (place, work_kwh), share in zip(pumps.items(), network.pump_capital_shares, strict=True):
        structure.spread(CAPITAL, costs.annuity * share, {place: work_kwh}, network.mains)


def _add_pumps(structure: Structure, result: Result, operation: Operation, pipes: Place) -> dict[Place, Floats]:
    """They share the electricity of the schedule as they share the work of the physical model."""
    network, hydraulic_kw = operation.network, operation.state.hydraulic_kw
    by_pump = {"pumps": hydraulic_kw.sum(axis=0)}
    if network.circuit.is_ring:
        by_pump = dict(zip(("supply pump", "return pump"), hydraulic_kw, strict=True))
    all_kwh = result.solution.power_kw(network.mains, Role.INPUT, "electricity") * structure.horizon.step_hours
    works = {}
    for name, work_kw in by_pump.items():
        place, kwh = (
            _place(network, name),
            all_kwh * ratio(work_kw, hydraulic_kw.sum(axis=0), otherwise=1 / len(by_pump)),
        )
        works[place] = kwh * network.pump_efficiency
        structure.components.append(Component(network.hub, name, Duty.PUMP, (place,)))
        structure.links += [
            Link(Place(Kind.NODE, network.hub, "electricity"), place, "electricity", kwh, energy_kwh=kwh),
            Link(place, pipes, "work", works[place], energy_kwh=works[place]),
        ]
    return works


def pool_place(network: ThermalNetwork) -> Place:
    return Place(Kind.SURPLUS, network.hub, network.carrier)


def substation_place(network: ThermalNetwork, building: str) -> Place:
    return Place(Kind.CONVERTER, building, network.carrier, network.mains, "substation")


def _place(network: ThermalNetwork, part: str) -> Place:
    return Place(Kind.CONVERTER, network.hub, network.carrier, network.mains, part)

"""A fuel-product table that the user wrote, as a productive structure of one hour."""

import numpy as np

from trigen.analysis.allocation.outlays import Outlay
from trigen.analysis.allocation.streams import Kind, Place
from trigen.analysis.exergy.structure import CAPITAL, EXERGY, RUNNING, Component, Duty, Link, Residue, Structure
from trigen.plant.horizon import Horizon, Period
from trigen.scenario.exergy import OUTSIDE, FuelProduct


def written_structure(table: FuelProduct) -> Structure:
    structure = Structure(Horizon((Period("hour", 1.0),), period_steps=1, step_hours=1.0))

    def add(name: str, duty: Duty, kind: Kind, of: str) -> Place:
        structure.components.append(Component("", name, duty, (place := Place(kind, "", of),), of))
        return place

    def link(source: Place, target: Place, power_kw: float) -> None:
        structure.links.append(Link(source, target, "exergy", np.array([power_kw]), energy_kwh=np.array([np.nan])))

    def enter(place: Place, origin: str, amount: float) -> None:
        structure.outlays.append(Outlay(place, origin, np.array([amount])))

    places = {
        name: add(name, Duty.DUMP if name in table.residues else Duty.CONVERTER, Kind.CONVERTER, name)
        for name in table.components
    }
    for name, power_kw in table.flows[OUTSIDE].items():
        bought = add(OUTSIDE, Duty.PURCHASE, Kind.BUY, name)
        link(bought, places[name], power_kw)
        enter(bought, EXERGY, power_kw)
        enter(bought, RUNNING, power_kw * table.prices.get(name, 0.0))
    for name, place in places.items():
        enter(place, CAPITAL, table.capital.get(name, 0.0))
        if shares := table.residues.get(name):
            charged = {places[bearer]: np.array([share]) for bearer, share in shares.items()}
            structure.residues.append(Residue(place, charged))
            continue
        for receiver, power_kw in table.flows.get(name, {}).items():
            link(
                place,
                add(OUTSIDE, Duty.DEMAND, Kind.DEMAND, name) if receiver == OUTSIDE else places[receiver],
                power_kw,
            )
    return structure

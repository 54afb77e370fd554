"""The productive structure: components, the exergy that they hand each other, and what enters from outside.

Every series is for one occurrence of each step. A place that belongs to no component is a junction, which
only gathers exergy and shares it out.
"""

from dataclasses import dataclass, field
from enum import StrEnum, auto

import numpy as np

from trigen.analysis.allocation.outlays import Outlay
from trigen.analysis.allocation.streams import SHARED, Kind, Place, Stream
from trigen.plant.arrays import Floats, Ints
from trigen.plant.horizon import Horizon
from trigen.plant.model import Asset
from trigen.program.model import NEGLIGIBLE

# The origins of outlays. Each is carried through the structure on its own.
EXERGY, RUNNING, CAPITAL, CO2 = ORIGINS = ("exergy", "running", "capital", "co2")


def money(by_origin: Floats) -> Floats:
    """Running cost plus capital, of amounts whose first axis follows ORIGINS."""
    return by_origin[ORIGINS.index(RUNNING)] + by_origin[ORIGINS.index(CAPITAL)]


class Duty(StrEnum):
    CONVERTER = auto()
    SOURCE = auto()  # draws on sun or wind
    STORE = auto()
    PIPE = auto()
    SUBSTATION = auto()
    PUMP = auto()
    NETWORK = auto()
    DUMP = auto()
    PURCHASE = auto()
    DEMAND = auto()
    EXPORT = auto()

    @property
    def is_outside(self) -> bool:
        return self in (Duty.PURCHASE, Duty.DEMAND, Duty.EXPORT)

    @property
    def is_dissipative(self) -> bool:
        """It makes nothing, and others bear its cost."""
        return self in (Duty.NETWORK, Duty.DUMP)


@dataclass(frozen=True, eq=False)
class Component:
    building: str
    name: str
    duty: Duty
    places: tuple[Place, ...]
    carrier: str = ""  # of a demand or an export
    stored_kwh: Floats | float = 0.0  # the exergy that a store gains


@dataclass(frozen=True, eq=False, kw_only=True)
class Link(Stream):
    """A stream whose `kwh` are of exergy."""

    energy_kwh: Floats
    is_thermal: bool = False


@dataclass(frozen=True, eq=False)
class Residue:
    """Who bears the cost of a dissipative place, in proportion to these weights."""

    place: Place
    charged: dict[Place, Floats] = field(default_factory=dict)
    traced: dict[Place, Floats] = field(default_factory=dict)  # in their stead, whoever made what is there


@dataclass(frozen=True, eq=False)
class Stock:
    """What a store holds through real time, in kWh of its content. Arrays are by real step."""

    charge: Place
    discharge: Place
    step: Ints  # the model's step that stands for each
    following: Ints  # the real step after each
    drawn_kwh: Floats
    left_kwh: Floats


@dataclass(eq=False)
class Structure:
    horizon: Horizon
    components: list[Component] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    outlays: list[Outlay] = field(default_factory=list)
    residues: list[Residue] = field(default_factory=list)
    stocks: list[Stock] = field(default_factory=list)

    def output_kwh(self, *places: Place) -> Floats:
        return sum((link.kwh for link in self.links if link.source in places), 0 * self.horizon.weights)

    def input_kwh(self, *places: Place) -> Floats:
        return sum((link.kwh for link in self.links if link.target in places), 0 * self.horizon.weights)

    def spread(self, origin: str, amount: float, bases: dict[Place, Floats], owner: Asset | None = None) -> None:
        """An amount for the weighted horizon, in proportion to the bases. With none to bear it, it is standby."""
        weights = self.horizon.weights
        if not any(weights @ (base > NEGLIGIBLE) for base in bases.values()):
            bases = {Place(Kind.IDLE, SHARED, owner=owner): (np.arange(len(weights)) == weights.argmax()) * 1.0}
        rate = amount / sum(float(weights @ base) for base in bases.values())
        self.outlays += [Outlay(place, origin, rate * base) for place, base in bases.items()]

"""The Program: a Problem, and what its parts mean."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from trigen.plant.arrays import Bools, Floats, Ints
from trigen.plant.model import Asset, Converter, Flow, Plant
from trigen.program.keys import Index, Key
from trigen.program.linear import Linear
from trigen.program.problem import Problem

# A flow in kW, or a level in kWh, that is below this is a solver's noise.
NEGLIGIBLE = 1e-7


@dataclass(frozen=True, eq=False)
class Limit:
    """A rule that became the bounds of some columns."""

    key: Key
    is_upper: bool
    columns: Ints
    values: Floats


@dataclass(frozen=True, eq=False)
class Exclusions:
    """Pairs of columns of which at most one may be above 0, such as charge and discharge.

    They are not in the matrix: a pair gets a binary only once an answer breaks its rule.
    """

    first: Ints
    second: Ints
    contested: Bools  # known in advance to need the binary
    balance_row: Ints  # the row that `first` supplies and `second` draws on, or -1

    def broken(self, x: Floats) -> Bools:
        return np.minimum(x[self.first], x[self.second]) > NEGLIGIBLE


@dataclass(frozen=True)
class Held:
    """Decisions that are already taken."""

    capacities: Mapping[Asset, float] = field(default_factory=dict)
    running: Mapping[Converter, Floats] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Program:
    """A plant as a Problem."""

    plant: Plant
    problem: Problem
    columns: Index
    rows: Index
    limits: tuple[Limit, ...]
    exclusions: Exclusions
    tie_breaks: tuple[Floats, ...]  # further costs, in order, to choose among equal optima
    co2_kg: Floats  # operating CO2 per unit of each column
    flows: dict[Flow, Linear]  # a store's CHARGE is net of its discharge here
    fuel_costs: dict[Flow, Floats]  # what one kW adds to the objective, for purchases that have no column
    capacities: dict[Asset, Linear]
    running: dict[Converter, Linear]

"""Capacities and what they cost, written once for all equipment and pipes."""

import math

from trigen.plant.model import Asset
from trigen.program.builder import Account, Builder
from trigen.program.keys import Key, Rule, Variable
from trigen.program.linear import Linear, total


def add_capacity(builder: Builder, asset: Asset) -> None:
    """A known capacity is a constant, so the limits that it sets become bounds instead of rows."""
    size = asset.size
    known = builder.held.capacities.get(asset, None if size.is_chosen else size.upper)
    if known is not None:
        capacity, built = Linear(constant=known), Linear(constant=float(known > 0))
    else:
        unit = size.unit_size or 1.0
        lower, upper = (round(bound / unit) if size.unit_size else bound for bound in (size.lower, size.upper))
        count = builder.variable(Key(Variable.SIZE, asset), 1, lower=lower, upper=upper, integer=bool(size.unit_size))
        capacity, built = count * unit, Linear()
        if asset.capital.if_built:
            built = builder.variable(Key(Variable.BUILT, asset), 1, upper=1.0, integer=True)
            builder.at_most(Key(Rule.SIZING, asset, "built"), capacity, size.upper * built)
    builder.capacities[asset] = capacity
    if known != math.inf:
        _add_capital_costs(builder, asset, capacity, built)


def _add_capital_costs(builder: Builder, asset: Asset, capacity: Linear, built: Linear) -> None:
    capital, valuation = asset.capital, builder.plant.valuation
    investment = capital.per_unit * capacity + capital.if_built * built
    upkeep = capital.upkeep_per_unit_year * valuation.year_share * capacity
    builder.book(Account.MONEY, investment * valuation.capital_factor(capital.lifetime_years))
    builder.book(Account.MONEY, upkeep * valuation.running_factor())
    embodied = capital.embodied_kg_per_unit * valuation.embodied_factor(capital.lifetime_years)
    builder.book(Account.EMBODIED_CO2, embodied * capacity)


def link_capacities(builder: Builder) -> None:
    """Sizes that follow another, and sizes that share a roof."""
    capacities = builder.capacities
    by_name = {(asset.building, asset.name): capacity for asset, capacity in capacities.items()}
    for asset, capacity in capacities.items():
        if asset.size.follows and capacity.terms:
            leader = by_name[asset.building, asset.size.follows]
            builder.equal(Key(Rule.SIZING, asset, "follows"), capacity, asset.size.ratio * leader)
    for building, roof_m2 in builder.plant.roofs_m2.items():
        on_roof = [asset for asset in capacities if asset.building == building and asset.capital.roof_m2_per_unit]
        covered = total(asset.capital.roof_m2_per_unit * capacities[asset] for asset in on_roof)
        builder.at_most(Key(Rule.ROOF, building), covered, roof_m2)

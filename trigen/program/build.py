"""Plant to Program, in one visible order."""

import numpy as np

from trigen.plant.model import Plant
from trigen.program.balances import add_balances
from trigen.program.builder import Account, Builder
from trigen.program.converters import add_converter
from trigen.program.keys import Key, Rule
from trigen.program.linear import Linear
from trigen.program.model import Held, Program
from trigen.program.pipes import add_pipe
from trigen.program.sizing import add_capacity, link_capacities
from trigen.program.storage import add_store


def build_program(
    plant: Plant, held: Held | None = None, *, keep: str | None = None, unmet_price: float | None = None
) -> Program:
    """The plant's Program, less the decisions that are `held`.

    `keep` names a fuel that gets a balance although it needs none. With an `unmet_price` per kWh, demand may
    go unmet, and the cap on CO2 is not enforced: the Program then tests a design instead of making one.
    """
    builder = Builder(plant, held or Held())
    for asset in plant.assets:
        add_capacity(builder, asset)
    link_capacities(builder)
    for converter in plant.converters:
        add_converter(builder, converter)
    for store in plant.stores:
        add_store(builder, store)
    for pipe in plant.pipes:
        add_pipe(builder, pipe)
    add_balances(builder, keep=keep, unmet_price=unmet_price)
    if plant.max_co2_kg is not None and unmet_price is None:
        _cap_co2(builder, plant.max_co2_kg)
    return builder.finish()


def _cap_co2(builder: Builder, most_kg: float) -> None:
    kg = builder.account(Account.OPERATING_CO2, Account.EMBODIED_CO2)
    emitting = np.union1d(np.flatnonzero(kg), builder.one.columns)
    builder.total_at_most(Key(Rule.CO2_CAP), Linear.of(emitting) * kg[emitting], Linear(constant=most_kg))

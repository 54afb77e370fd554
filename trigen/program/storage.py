"""Stores: their level from step to step, and for seasonal ones from day to day."""

import math

import numpy as np

from trigen.plant.model import Flow, Node, Role, Store
from trigen.program.builder import Account, Builder
from trigen.program.keys import Key, Rule, Variable
from trigen.program.linear import Linear


def add_store(builder: Builder, store: Store) -> None:
    horizon, capacity = builder.horizon, builder.capacities[store]
    level = builder.variable(Key(Variable.LEVEL, store))
    before, fullest = _link_days(builder, store, level) if store.seasonal else (level[horizon.earlier()], level)
    builder.at_most(Key(Rule.CAPACITY, store), fullest, store.availability * capacity)
    if store.min_level:
        builder.at_most(Key(Rule.MIN_LEVEL, store), store.min_level * capacity, level)

    net_charge = (level - store.kept_per_step * before) / horizon.step_hours
    if _needs_flow_columns(builder, store):
        net_charge = _add_flows(builder, store, gain=net_charge)
    builder.supply(Node(store.building, store.carrier), -net_charge)
    builder.flows[Flow(store, Role.CHARGE, store.carrier, store.building)] = net_charge
    builder.flows[Flow(store, Role.LEVEL, store.carrier, store.building)] = level
    builder.book(Account.EFFORT, level * (0.1 * horizon.step_hours))


def _needs_flow_columns(builder: Builder, store: Store) -> bool:
    """A store with no conversion loss and no limit or price on its flows needs only its level."""
    lossy = min(store.charge_efficiency.min(), store.discharge_efficiency.min()) < 1
    limited = min(store.max_charge_kw, store.max_discharge_kw) < math.inf or store.c_rate or store.cycle_life
    # Rules on what a meter may export need to know what was discharged.
    exports = any(meter.carrier == store.carrier and meter.sell is not None for meter in builder.plant.meters)
    return bool(lossy or limited or store.discharge_price or exports)


def _add_flows(builder: Builder, store: Store, gain: Linear) -> Linear:
    capacity = builder.capacities[store]
    charge = builder.variable(Key(Variable.CHARGE, store))
    discharge = builder.variable(Key(Variable.DISCHARGE, store))
    builder.equal(
        Key(Rule.CONTENT, store),
        charge * store.charge_efficiency - discharge / store.discharge_efficiency,
        gain,
    )
    builder.exclude(discharge, charge)
    for rule, flow, most_kw in (
        (Rule.CHARGE_LIMIT, charge, store.max_charge_kw),
        (Rule.DISCHARGE_LIMIT, discharge, store.max_discharge_kw),
    ):
        builder.at_most(Key(rule, store), flow, most_kw)
        if store.c_rate:
            builder.at_most(Key(rule, store, "c_rate"), flow, store.c_rate * capacity)
    if store.cycle_life:
        cycles = store.cycle_life / store.capital.lifetime_years * builder.horizon.year_share
        usable = (1 - store.min_level) * capacity
        builder.total_at_most(Key(Rule.CYCLE_LIFE, store), discharge * builder.horizon.hours, cycles * usable)
    builder.pay(discharge, store.discharge_price)
    builder.book(Account.EFFORT, charge + discharge)
    return charge - discharge


def _link_days(builder: Builder, store: Store, level: Linear) -> tuple[Linear, Linear]:
    """The level before each step, and the level on the fullest day of each step's period.

    All days of a period have the same flows, so they differ only in what they begin with. `level` is that of
    the emptiest day; any other has an excess on top, which decays. So two rows a step bound every real day.
    """
    horizon, kept = builder.horizon, store.kept_per_step
    sequence, periods, length = horizon.sequence, len(horizon.periods), horizon.period_steps
    assert sequence is not None
    opening = builder.variable(Key(Variable.OPENING, store), periods)
    spread = builder.variable(Key(Variable.SPREAD, store), periods)
    excess = builder.variable(Key(Variable.EXCESS, store), len(sequence))
    closing = level[np.arange(periods) * length + length - 1]

    tomorrow = np.roll(np.arange(len(sequence)), -1)
    begins_with = opening[sequence] + excess
    builder.equal(Key(Rule.DAY_LINK, store), closing[sequence] + kept**length * excess, begins_with[tomorrow])
    builder.at_most(Key(Rule.DAY_SPREAD, store), excess, spread[sequence])
    if len(unweighted := np.setdiff1d(np.arange(periods), sequence)):
        builder.equal(Key(Rule.DAY_LINK, store, "unweighted"), closing[unweighted], opening[unweighted])
    builder.book(Account.EFFORT, excess * (0.2 * length * horizon.step_hours))
    builder.book(Account.EFFORT, spread * 0.1)

    position = builder.every_step % length
    before = np.where(position == 0, opening.columns[horizon.period_of_step], level.columns[horizon.earlier()])
    return Linear.of(before), level + spread[horizon.period_of_step] * kept ** (position + 1.0)

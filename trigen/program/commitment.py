"""Machines that are on or off: the capacity online, starts, and minimum up and down times."""

import numpy as np

from trigen.plant.model import Commitment, Converter
from trigen.program.builder import Account, Builder
from trigen.program.keys import Key, Rule, Variable
from trigen.program.linear import Linear, total


def add_online_capacity(builder: Builder, converter: Converter, rules: Commitment) -> Linear:
    """The capacity of the machines that are on, in each step. Identical machines are counted, not told apart."""
    capacity, size = builder.capacities[converter], converter.size
    largest = size.upper if capacity.terms else float(capacity.constant)
    machine_kw = size.unit_size or largest
    most = round(largest / machine_kw) if machine_kw else 0
    start_cost = rules.start_cost * builder.horizon.weights * builder.plant.valuation.running_factor()

    if (known := builder.held.running.get(converter)) is not None:
        builder.running[converter] = Linear(constant=known)
        starts = np.maximum(known - known[builder.horizon.earlier()], 0)
        builder.book(Account.MONEY, Linear(constant=starts * start_cost))
        return Linear(constant=known * largest / max(most, 1))

    running = builder.variable(Key(Variable.RUNNING, converter), upper=most, integer=True)
    builder.running[converter] = running
    installed = capacity / machine_kw if size.unit_size else Linear(constant=most)
    if rules.links_steps:
        builder.book(Account.MONEY, _add_starts(builder, converter, rules, installed) * start_cost)
    if capacity.terms and not size.unit_size:
        return _add_product(builder, converter, running)
    builder.at_most(Key(Rule.SWITCHING, converter, "installed"), running, installed)
    return running * machine_kw


def _add_product(builder: Builder, converter: Converter, on: Linear) -> Linear:
    """online = capacity x on, for a capacity that is itself a variable. Its own largest size is the big-M."""
    capacity, largest = builder.capacities[converter], converter.size.upper
    online = builder.variable(Key(Variable.ONLINE, converter))
    builder.at_most(Key(Rule.SWITCHING, converter, "off"), online, largest * on)
    builder.at_most(Key(Rule.SWITCHING, converter, "size"), online, capacity)
    builder.at_most(Key(Rule.SWITCHING, converter, "on"), capacity + largest * (on - 1.0), online)
    return online


def _add_starts(builder: Builder, converter: Converter, rules: Commitment, installed: Linear) -> Linear:
    """Like a store, a machine ends each period as it began."""
    running, earlier = builder.running[converter], builder.horizon.earlier
    starts = builder.variable(Key(Variable.STARTS, converter))
    builder.at_most(Key(Rule.SWITCHING, converter, "start"), running - running[earlier()], starts)

    def started_within(steps: int) -> Linear:
        return total(starts[earlier(back)] for back in range(steps))

    if rules.min_up_steps > 1:
        builder.at_most(Key(Rule.SWITCHING, converter, "up"), started_within(rules.min_up_steps), running)
    if (rest := rules.min_down_steps) > 1:
        # A machine that ran just before the window cannot also start within it.
        builder.at_most(
            Key(Rule.SWITCHING, converter, "down"), running[earlier(rest)] + started_within(rest), installed
        )
    return starts

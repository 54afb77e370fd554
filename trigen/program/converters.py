"""Converters: one column for each mode and step, of which all other flows are multiples."""

from itertools import pairwise

import numpy as np

from trigen.plant.model import Converter, Flow, Mode, Node, Role
from trigen.program.builder import Account, Builder
from trigen.program.commitment import add_online_capacity
from trigen.program.keys import Key, Rule, Variable
from trigen.program.linear import Linear, total

Flows = dict[tuple[Role, str], Linear]


def add_converter(builder: Builder, converter: Converter) -> None:
    online = builder.capacities[converter]
    activities = [builder.variable(Key(Variable.ACTIVITY, converter, mode.name)) for mode in converter.modes]
    if converter.commitment:
        online = add_online_capacity(builder, converter, converter.commitment)
        builder.at_most(Key(Rule.MIN_LOAD, converter), converter.commitment.min_load * online, total(activities))
    builder.at_most(Key(Rule.CAPACITY, converter), total(activities), converter.availability * online)
    if converter.must_run:
        builder.at_most(Key(Rule.MIN_LOAD, converter), converter.availability * online, total(activities))

    for mode, activity in zip(converter.modes, activities, strict=True):
        flows = _on_curve(builder, converter, mode, activity, online) if mode.part_loads else _in_ratio(mode, activity)
        for (role, carrier), power in flows.items():
            builder.flows[Flow(converter, role, carrier, converter.building, mode.name)] = power
            builder.supply(Node(converter.building, carrier), power if role is Role.OUTPUT else -power)
            if carrier in (prices := mode.output_prices if role is Role.OUTPUT else mode.input_prices):
                builder.pay(power, prices[carrier])
            if role is Role.OUTPUT and carrier == converter.may_dump:
                _add_dump(builder, converter, mode, carrier, power)
        if mode.full_load.inputs:
            # Of two equally cheap ways, take the one that consumes less.
            builder.book(Account.EFFORT, total(flows[Role.INPUT, name] for name in mode.full_load.inputs) * 0.01)


def _in_ratio(mode: Mode, activity: Linear) -> Flows:
    sides = {Role.OUTPUT: mode.full_load.outputs, Role.INPUT: mode.full_load.inputs}
    return {(role, carrier): ratio * activity for role, side in sides.items() for carrier, ratio in side.items()}


def _on_curve(builder: Builder, converter: Converter, mode: Mode, activity: Linear, online: Linear) -> Flows:
    """Flows that are linear between the points of a part-load curve. Running machines share the load equally."""
    points = (*mode.part_loads, mode.full_load)
    segments, left_before = [], None
    for number, (low, high) in enumerate(pairwise(points), start=1):
        segment = builder.variable(Key(Variable.SEGMENT, converter, str(number)))
        left = builder.variable(Key(Variable.SEGMENT_LEFT, converter, str(number)))
        builder.equal(Key(Rule.CURVE, converter, str(number)), segment + left, (high.load - low.load) * online)
        if left_before:
            builder.exclude(segment, left_before)
        segments.append(segment)
        left_before = left
    builder.equal(Key(Rule.CURVE, converter), points[0].load * online + total(segments), activity)

    def flow(role: Role, carrier: str) -> Linear:
        per_kw = [point.load * (point.outputs if role is Role.OUTPUT else point.inputs)[carrier] for point in points]
        slopes = np.diff(per_kw, axis=0) / np.diff([point.load for point in points])[:, None]
        return per_kw[0] * online + total(slope * segment for slope, segment in zip(slopes, segments, strict=True))

    proportional = _in_ratio(mode, activity)
    return {key: power if key == (Role.OUTPUT, mode.name) else flow(*key) for key, power in proportional.items()}


def _add_dump(builder: Builder, converter: Converter, mode: Mode, carrier: str, made: Linear) -> None:
    dumped = builder.variable(Key(Variable.DUMPED, converter))
    builder.at_most(Key(Rule.DUMP_LIMIT, converter), dumped, made)
    builder.supply(Node(converter.building, carrier), -dumped)
    builder.flows[Flow(converter, Role.DUMPED, carrier, converter.building, mode.name)] = dumped

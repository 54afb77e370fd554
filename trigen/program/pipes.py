"""Pipes: what is sent, less a share, arrives."""

from trigen.plant.model import Flow, Node, Pipe, Role
from trigen.program.builder import Account, Builder
from trigen.program.keys import Key, Rule, Variable
from trigen.program.linear import total


def add_pipe(builder: Builder, pipe: Pipe) -> None:
    usable, flows = pipe.availability * builder.capacities[pipe], []
    for sender, receiver in pipe.directions:
        sent = builder.variable(Key(Variable.SENT, pipe, sender))
        builder.supply(Node(sender, pipe.carrier), -sent)
        builder.supply(Node(receiver, pipe.carrier), pipe.delivered * sent)
        builder.flows[Flow(pipe, Role.SENT, pipe.carrier, sender)] = sent
        builder.flows[Flow(pipe, Role.RECEIVED, pipe.carrier, receiver)] = pipe.delivered * sent
        builder.pay(sent, pipe.price)
        builder.book(Account.EFFORT, sent)
        if not usable.terms:
            builder.at_most(Key(Rule.CAPACITY, pipe, sender), sent, usable)
        flows.append(sent)
    if usable.terms:
        # Only one direction runs, so one row bounds both, and more tightly than two would.
        builder.at_most(Key(Rule.CAPACITY, pipe), total(flows), usable)
    if pipe.two_way:
        builder.exclude(*flows)

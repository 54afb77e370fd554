"""Collects columns, rows and costs by whole arrays, and assembles the sparse matrix once."""

from collections import defaultdict
from enum import Enum, auto

import numpy as np
from scipy import sparse

from trigen.plant.arrays import Bools, Floats, Ints
from trigen.plant.model import Asset, Bus, Converter, Flow, Node, Plant
from trigen.program.keys import TIMELESS_RULES, Index, Key, Rule, Variable
from trigen.program.linear import Linear, Numbers
from trigen.program.model import Exclusions, Held, Limit, Program
from trigen.program.problem import NO_PAIR, Layout, Problem


class Account(Enum):
    """The linear functions of the columns that are kept."""

    MONEY = auto()
    OPERATING_CO2 = auto()
    EMBODIED_CO2 = auto()
    PENALTY = auto()  # on unmet demand, whatever the objective
    UNWEIGHTED_MONEY = auto()  # makes steps of weight 0 run sensibly, though they cost nothing
    EFFORT = auto()  # keeps needless round trips out of the dispatch


class Builder:
    def __init__(self, plant: Plant, held: Held) -> None:
        self.plant, self.horizon, self.held = plant, plant.horizon, held
        self.columns, self.rows = Index(), Index()
        self.every_step = np.arange(self.horizon.steps)
        self.supplies: dict[Bus, list[Linear]] = defaultdict(list)  # uses are negative
        self.flows: dict[Flow, Linear] = {}
        self.fuel_costs: dict[Flow, Floats] = {}
        self.capacities: dict[Asset, Linear] = {}
        self.running: dict[Converter, Linear] = {}
        self._bounds: list[tuple[Floats, Floats, Bools]] = []
        self._row_bounds: list[tuple[Floats, Floats]] = []
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self._limits: list[Limit] = []
        self._exclusions: list[tuple[Ints, Ints, Bools, Ints]] = []
        self._accounts: dict[Account, list[Linear]] = defaultdict(list)
        self.one = self.variable(Key(Variable.CONSTANT), 1, lower=1.0, upper=1.0)

    def variable(
        self,
        key: Key,
        count: int | None = None,
        *,
        lower: Numbers = 0.0,
        upper: Numbers = np.inf,
        integer: bool = False,
    ) -> Linear:
        """`count` new columns, or one for each step."""
        columns = self.columns.add(key, *((self.horizon.steps, self.every_step) if count is None else (count, None)))
        size = len(columns)
        self._bounds.append((np.full(size, lower, float), np.full(size, upper, float), np.full(size, integer)))
        return Linear.of(columns)

    def equal(self, key: Key, left: Linear, right: Linear | Numbers = 0.0) -> Ints:
        difference = left - right
        return self._add_rows(key, difference, -difference.constant, -difference.constant)

    def at_most(self, key: Key, left: Linear, right: Linear | Numbers, *, steps: Ints | None = None) -> None:
        """left <= right. It becomes a bound if it holds one column, and nothing if it cannot bind."""
        excess = left - right
        room = -np.broadcast_to(excess.constant, len(excess))
        if not excess.terms or np.isposinf(room).all():
            return
        (columns, factor), *others = excess.terms
        if not others and len(columns) == len(excess) and np.ndim(factor) == 0 and factor:
            self._limits.append(Limit(key, bool(factor > 0), columns, room / factor))
        else:
            self._add_rows(key, excess, -np.inf, room, steps)

    def total_at_most(self, key: Key, summed: Linear, right: Linear) -> None:
        """The sum over all of `summed` <= right, as one row."""
        rows = self._add_rows(key, -right, -np.inf, right.constant)
        self.add_to_rows(np.repeat(rows, len(summed)), summed)

    def _add_rows(
        self, key: Key, expression: Linear, lower: Numbers, upper: Numbers, steps: Ints | None = None
    ) -> Ints:
        count = len(expression)
        if steps is None and key.kind not in TIMELESS_RULES:
            steps = self.every_step
        rows = self.rows.add(key, count, steps)
        self._row_bounds.append((np.full(count, lower, float), np.full(count, upper, float)))
        self.add_to_rows(rows, expression)
        return rows

    def add_to_rows(self, rows: Ints, expression: Linear) -> None:
        """Add each expression's terms to its row. A row may be named many times, which sums."""
        for columns, coefficients in expression.terms:
            self._entries.append((rows, np.broadcast_to(columns, len(rows)), np.broadcast_to(coefficients, len(rows))))

    def exclude(
        self, first: Linear, second: Linear, *, contested: Bools | bool = False, balance_rows: Ints | int = -1
    ) -> None:
        count = len(first)
        self._exclusions.append(
            (first.columns, second.columns, np.full(count, contested), np.full(count, balance_rows))
        )

    def supply(self, node: Node, power_kw: Linear) -> None:
        """Enter a flow in a node's balance; a use is negative."""
        self.supplies[self.plant.buses[node]].append(power_kw)

    def book(self, account: Account, amounts: Linear) -> None:
        self._accounts[account].append(amounts)

    def pay(self, power_kw: Linear, price: Numbers, escalation: float | None = None) -> None:
        """A price per kWh on a flow. Weights and step lengths enter the objective here alone."""
        per_step = power_kw * (price * self.horizon.step_hours * self.plant.valuation.running_factor(escalation))
        self.book(Account.MONEY, per_step * self.horizon.weights)
        if not self.horizon.weights.all():
            self.book(Account.UNWEIGHTED_MONEY, per_step * (self.horizon.weights == 0).astype(float))

    def account(self, *accounts: Account) -> Floats:
        """The amount for one unit of each column so far. Constants go to the constant column."""
        vector = np.zeros(self.columns.size)
        for amounts in (amounts for account in accounts for amounts in self._accounts[account]):
            count = len(amounts)
            vector[self.one.columns] += np.broadcast_to(amounts.constant, count).sum()
            for columns, coefficients in amounts.terms:
                np.add.at(vector, np.broadcast_to(columns, count), coefficients)
        return vector

    def finish(self) -> Program:
        money, tie_breaks = self.account(Account.MONEY), []
        cost = money
        if self.plant.valuation.objective == "co2":
            cost, tie_breaks = self.account(Account.OPERATING_CO2, Account.EMBODIED_CO2), [money]
        tie_breaks += [self.account(Account.UNWEIGHTED_MONEY), self.account(Account.EFFORT)]
        no_pairs = (np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0, bool), np.empty(0, np.intp))
        exclusions = Exclusions(*map(np.concatenate, zip(no_pairs, *self._exclusions, strict=True)))
        return Program(
            plant=self.plant,
            problem=self._problem(cost + self.account(Account.PENALTY), self._layout(exclusions)),
            columns=self.columns,
            rows=self.rows,
            limits=tuple(self._limits),
            exclusions=exclusions,
            tie_breaks=tuple(costs for costs in tie_breaks if costs.any()),
            co2_kg=self.account(Account.OPERATING_CO2),
            flows=self.flows,
            fuel_costs=self.fuel_costs,
            capacities=self.capacities,
            running=self.running,
        )

    def _layout(self, exclusions: Exclusions) -> Layout:
        pair_numbers = np.full(self.columns.size, NO_PAIR)
        pair_numbers[exclusions.first] = pair_numbers[exclusions.second] = np.arange(len(exclusions.first))
        design, balances = (
            self.columns.mask(Variable.CONSTANT, Variable.SIZE, Variable.BUILT),
            self.rows.mask(Rule.BALANCE),
        )
        # A peak binds in few steps and hardly slows a solver. It is set apart only to free the periods from each other.
        if len(self.horizon.periods) > 1:
            design |= self.columns.mask(Variable.PEAK, Variable.CONTRACT)
        return Layout(self.columns.steps(), self.rows.steps(), design, balances, pair_numbers)

    def _problem(self, cost: Floats, layout: Layout) -> Problem:
        lower, upper, integer = map(np.concatenate, zip(*self._bounds, strict=True))
        for limit in self._limits:
            bounds, tighter = (upper, np.minimum) if limit.is_upper else (lower, np.maximum)
            bounds[limit.columns] = tighter(bounds[limit.columns], limit.values)
        nothing, nowhere = np.empty(0), np.empty(0, np.intp)
        row_lower, row_upper = map(np.concatenate, zip((nothing, nothing), *self._row_bounds, strict=True))
        rows, columns, values = map(np.concatenate, zip((nowhere, nowhere, nothing), *self._entries, strict=True))
        matrix = sparse.csc_array((values, (rows, columns)), shape=(self.rows.size, self.columns.size))
        matrix.eliminate_zeros()
        return Problem(cost, matrix, row_lower, row_upper, lower, upper, integer, layout)

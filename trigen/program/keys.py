"""What each block of columns and rows means. Nothing is ever recovered from a name."""

from bisect import bisect_right
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from trigen.plant.arrays import Bools, Ints
from trigen.plant.model import Asset, Bus, Meter
from trigen.program.problem import NO_STEP


class Variable(StrEnum):
    """Kinds of column. Run folders store solutions under these values, so they must not change."""

    CONSTANT = "constant"  # fixed at 1; carries costs that no decision moves
    SIZE = "size"  # capacity, or the number of machines
    BUILT = "built"
    RUNNING = "running"  # machines that are on
    ONLINE = "online"  # a continuous size times on/off
    STARTS = "starts"
    ACTIVITY = "activity"  # a converter's main flow in one mode
    SEGMENT = "segment"  # output on one segment of a part-load curve
    SEGMENT_LEFT = "segment_left"
    DUMPED = "dumped"
    CHARGE = "charge"
    DISCHARGE = "discharge"
    LEVEL = "level"  # of a seasonal store: on the emptiest day of the period
    OPENING = "opening"  # the level with which that day begins
    EXCESS = "excess"  # how much more than that each real day begins with
    SPREAD = "spread"  # the largest excess in a period
    SENT = "sent"
    BUY = "buy"
    SELL = "sell"
    TIER = "tier"
    TIER_LEFT = "tier_left"
    PEAK = "peak"
    CONTRACT = "contract"
    UNMET = "unmet"


class Rule(StrEnum):
    """Kinds of constraint. Each is a row, or a bound where one column is all that it holds."""

    BALANCE = "balance"
    CAPACITY = "capacity"
    MIN_LOAD = "min_load"
    CURVE = "curve"
    DUMP_LIMIT = "dump_limit"
    SIZING = "sizing"
    SWITCHING = "switching"
    ROOF = "roof"
    CONTENT = "content"
    DAY_LINK = "day_link"
    DAY_SPREAD = "day_spread"
    MIN_LEVEL = "min_level"
    CHARGE_LIMIT = "charge_limit"
    DISCHARGE_LIMIT = "discharge_limit"
    CYCLE_LIFE = "cycle_life"
    BUY_LIMIT = "buy_limit"
    SELL_LIMIT = "sell_limit"
    EXPORT_ORIGIN = "export_origin"
    TIER_TOTAL = "tier_total"
    TIER_WIDTH = "tier_width"
    PEAK_DEMAND = "peak_demand"
    CONTRACTED = "contracted"
    CO2_CAP = "co2_cap"


# Rules that hold for a size, a day or a billing period rather than for a step.
TIMELESS_RULES = frozenset(
    {
        Rule.SIZING,
        Rule.ROOF,
        Rule.DAY_LINK,
        Rule.DAY_SPREAD,
        Rule.CYCLE_LIFE,
        Rule.TIER_TOTAL,
        Rule.TIER_WIDTH,
        Rule.CO2_CAP,
    }
)


class Key(NamedTuple):
    kind: Variable | Rule
    owner: Asset | Meter | Bus | str | None = None
    part: str = ""  # a mode, a direction, a tier


@dataclass(frozen=True, eq=False)
class Block:
    """Neighbouring columns or rows of one key."""

    key: Key
    indices: Ints
    steps: Ints | None  # the step of each, if they have one


class Index:
    """The blocks of one axis of the matrix, by key and by position."""

    def __init__(self) -> None:
        self.blocks: dict[Key, Block] = {}
        self.size = 0
        self._ordered: list[Block] = []
        self._starts: list[int] = []

    def add(self, key: Key, count: int, steps: Ints | None) -> Ints:
        assert key not in self.blocks, f"{key} is added twice"
        block = self.blocks[key] = Block(key, np.arange(self.size, self.size + count), steps)
        if count:
            self._ordered.append(block)
            self._starts.append(self.size)
        self.size += count
        return block.indices

    def __getitem__(self, key: Key) -> Ints:
        return self.blocks[key].indices

    def __contains__(self, key: Key) -> bool:
        return key in self.blocks

    def of_kind(self, *kinds: Variable | Rule) -> list[Block]:
        return [block for block in self._ordered if block.key.kind in kinds]

    def locate(self, position: int) -> tuple[Key, int | None]:
        """The key and step of one column or row."""
        block = self._ordered[bisect_right(self._starts, position) - 1]
        return block.key, None if block.steps is None else int(block.steps[position - block.indices[0]])

    def mask(self, *kinds: Variable | Rule) -> Bools:
        chosen = np.zeros(self.size, dtype=bool)
        for block in self.of_kind(*kinds):
            chosen[block.indices] = True
        return chosen

    def steps(self) -> Ints:
        """The step of each position, or NO_STEP."""
        steps = np.full(self.size, NO_STEP)
        for block in self._ordered:
            if block.steps is not None:
                steps[block.indices] = block.steps
        return steps

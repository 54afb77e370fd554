"""The Plant: converters, stores, pipes and meters between nodes. Nothing here knows a boiler from a chiller."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from trigen.physics.circuit import Circuit
from trigen.plant.arrays import Floats
from trigen.plant.horizon import Horizon
from trigen.plant.valuation import Valuation
from trigen.series.typical_days import ReductionErrors


class Node(NamedTuple):
    building: str
    carrier: str


class Bus(NamedTuple):
    """Nodes with one balance: a single node, or all those behind a shared meter."""

    carrier: str
    buildings: tuple[str, ...]

    @property
    def label(self) -> str:
        return f"{self.buildings[0]}.{self.carrier}"


@dataclass(frozen=True)
class Size:
    """The capacities that are allowed. A fixed size has equal bounds; an unlimited one has both infinite."""

    lower: float = math.inf
    upper: float = math.inf
    unit_size: float | None = None  # the capacity is a whole multiple of this
    follows: str | None = None  # the name of equipment in the same building
    ratio: float = 1.0

    @property
    def is_chosen(self) -> bool:
        return self.lower < self.upper


@dataclass(frozen=True)
class Capital:
    """What having a capacity costs. Investments include installation and VAT."""

    lifetime_years: float
    per_unit: float = 0.0
    if_built: float = 0.0
    upkeep_per_unit_year: float = 0.0
    embodied_kg_per_unit: float = 0.0
    roof_m2_per_unit: float = 0.0

    def investment(self, capacity: float) -> float:
        return self.per_unit * capacity + self.if_built if 0 < capacity < math.inf else 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Asset:
    """Anything with a capacity. Plain assets have no flows."""

    name: str
    building: str
    unit: str
    size: Size
    capital: Capital

    @property
    def label(self) -> str:
        return f"{self.building}.{self.name}"

    @property
    def title(self) -> str:
        return f"{self.name} at {self.building}"


@dataclass(frozen=True, eq=False)
class Ratios:
    """kW of each carrier per kW of the main flow, at one load."""

    inputs: dict[str, Floats]
    outputs: dict[str, Floats]
    load: float = 1.0


@dataclass(frozen=True, eq=False)
class Mode:
    """One way to run a converter. Its main flow is its first output, or its input if it has no output."""

    full_load: Ratios
    part_loads: tuple[Ratios, ...] = ()  # rising, all below full load
    input_prices: dict[str, Floats] = field(default_factory=dict)  # maintenance and dumping, per kWh
    output_prices: dict[str, Floats] = field(default_factory=dict)

    @property
    def name(self) -> str:
        """The carrier of the main flow."""
        return next(iter(self.full_load.outputs or self.full_load.inputs))


@dataclass(frozen=True)
class Commitment:
    """Rules for switching whole machines on and off."""

    min_load: float
    start_cost: float = 0.0
    min_up_steps: int = 0
    min_down_steps: int = 0

    @property
    def links_steps(self) -> bool:
        return bool(self.start_cost) or max(self.min_up_steps, self.min_down_steps) > 1


@dataclass(frozen=True, eq=False, kw_only=True)
class Converter(Asset):
    """Turns inputs into outputs. A source has no input and a dump no output. The modes share the capacity."""

    modes: tuple[Mode, ...]
    availability: Floats  # main flow per unit of capacity; for a source this includes its profile
    may_dump: str | None = None  # an output that may be wasted before it reaches the node
    commitment: Commitment | None = None
    must_run: bool = False  # at all the capacity that is available


@dataclass(frozen=True, eq=False, kw_only=True)
class Store(Asset):
    """level(t) = level(t-1) x kept_per_step + dt (charge x charge_efficiency - discharge / discharge_efficiency)"""

    carrier: str
    kept_per_step: float
    charge_efficiency: Floats
    discharge_efficiency: Floats
    availability: Floats
    max_charge_kw: float = math.inf
    max_discharge_kw: float = math.inf
    c_rate: float | None = None
    min_level: float = 0.0
    cycle_life: float | None = None
    seasonal: bool = False
    discharge_price: float = 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Pipe(Asset):
    """Sends a carrier from `building` to `to`, and back if it is two-way."""

    carrier: str
    to: str
    delivered: float  # share of what is sent
    two_way: bool
    availability: Floats
    price: float = 0.0  # per kWh sent

    @property
    def directions(self) -> tuple[tuple[str, str], ...]:
        """Each sender with its receiver."""
        forward = (self.building, self.to)
        return (forward, forward[::-1]) if self.two_way else (forward,)

    @property
    def label(self) -> str:
        return self.name

    @property
    def title(self) -> str:
        return f"pipe {self.name}"


class NetworkLoads(NamedTuple):
    """What a physical network is scheduled to carry and to use, by step."""

    delivered_kw: Floats
    loss_kw: Floats
    pump_kw: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class ThermalNetwork:
    """A physical network. The optimiser sees a `hub`, which each building draws on or feeds without loss.

    At the hub stand the `mains`: a converter that passes on all that is delivered, and must take the losses and
    the pumps' electricity with it. So whatever traces cost by the flows lays these on the network's consumers.
    """

    carrier: str
    hub: str  # counts as a building
    buildings: tuple[str, ...]  # by node of the circuit, so the plant comes first
    circuit: Circuit
    connections: tuple[Pipe, ...]  # likewise by node
    mains: Converter
    loads: NetworkLoads
    pump_efficiency: float
    pump_capital_shares: tuple[float, ...]  # of the mains' investment: a ring's two pumps, or all of a tree's

    @property
    def assets(self) -> tuple[Asset, ...]:
        return (*self.connections, self.mains)


@dataclass(frozen=True, eq=False)
class Billing:
    """Billing periods. `occurrences[b, t]` is how often step t falls in period b."""

    labels: tuple[str, ...]
    occurrences: sparse.csr_array


@dataclass(frozen=True, eq=False)
class TierRates:
    billing: Billing
    widths_kwh: Floats  # the last is infinite
    prices: Floats


@dataclass(frozen=True, eq=False)
class PeakCharge:
    label: str
    billing: Billing
    watched: sparse.csr_array  # the entries of `billing.occurrences` that count for the peak
    prices: Floats  # per kW, for each billing period


@dataclass(frozen=True, eq=False)
class PriceBand:
    label: str
    price: float
    share: Floats  # of each step that lies in the band


@dataclass(frozen=True, eq=False, kw_only=True)
class Meter:
    """A connection to a market. Yearly charges are already scaled to the horizon."""

    name: str
    building: str  # empty for a shared meter
    carrier: str
    buildings: tuple[str, ...]
    buy: Floats | None
    sell: Floats | None
    co2_kg_per_kwh: Floats
    escalation: float
    bands: tuple[PriceBand, ...] = ()  # of `buy`, for the bill
    max_buy_kw: float = math.inf
    max_sell_kw: float = math.inf
    tiers: TierRates | None = None
    peak_charges: tuple[PeakCharge, ...] = ()
    contract_price: float | None = None
    fee: float = 0.0

    @property
    def label(self) -> str:
        return f"{self.building}.{self.name}" if self.building else self.name

    @property
    def title(self) -> str:
        return f"the {self.name} meter" + (f" at {self.building}" if self.building else "")


class Role(StrEnum):
    INPUT = "in"
    OUTPUT = "out"  # before any dumping
    DUMPED = "dumped"
    CHARGE = "charge"
    DISCHARGE = "discharge"
    LEVEL = "level"  # kWh at the end of the step; all others are kW
    SENT = "sent"
    RECEIVED = "received"
    BUY = "buy"
    SELL = "sell"


class Flow(NamedTuple):
    """One physical series. `building` is where it touches a node; `mode` is a converter's."""

    owner: Asset | Meter
    role: Role
    carrier: str
    building: str
    mode: str = ""


@dataclass(frozen=True, eq=False)
class ReferenceService:
    """How a service would be supplied without the plant."""

    price: Floats
    basis: str  # where the price comes from, for reports
    bought: str  # the carrier that the reference system buys for it
    bought_per_kwh: Floats
    co2_kg_per_kwh: Floats


@dataclass(frozen=True)
class ReducedSeries:
    """How one series fared on typical days."""

    label: str
    factor: float
    errors: ReductionErrors


@dataclass(frozen=True, eq=False, kw_only=True)
class Plant:
    """Everything that the optimiser and the analyses know."""

    name: str
    currency: str
    horizon: Horizon
    valuation: Valuation
    counts: dict[str, int]  # each building, in the user's order
    demands: dict[Node, Floats]
    assets: tuple[Asset, ...]
    meters: tuple[Meter, ...]
    buses: dict[Node, Bus]
    roofs_m2: dict[str, float]
    max_co2_kg: float | None  # for the horizon
    reference: dict[str, ReferenceService]  # absent for a carrier with no price to compare with
    exergy_factors: dict[str, float]
    networks: tuple[ThermalNetwork, ...] = ()  # their connections and mains are among the assets
    reduction: tuple[ReducedSeries, ...] = ()
    notes: tuple[str, ...] = ()  # what was assumed
    warnings: tuple[str, ...] = ()  # what looks like a mistake

    @cached_property
    def converters(self) -> tuple[Converter, ...]:
        return tuple(asset for asset in self.assets if isinstance(asset, Converter))

    @cached_property
    def stores(self) -> tuple[Store, ...]:
        return tuple(asset for asset in self.assets if isinstance(asset, Store))

    @cached_property
    def pipes(self) -> tuple[Pipe, ...]:
        return tuple(asset for asset in self.assets if isinstance(asset, Pipe))

    def bus_of(self, meter: Meter) -> Bus:
        return self.buses[Node(meter.buildings[0], meter.carrier)]

    def demand_kw(self, bus: Bus) -> Floats:
        nodes = (Node(building, bus.carrier) for building in bus.buildings)
        return sum((self.demands[node] for node in nodes if node in self.demands), np.zeros(self.horizon.steps))


def touched_nodes(asset: Asset) -> tuple[list[Node], list[Node]]:
    """The nodes that an asset can take from, and those that it can supply."""
    if isinstance(asset, Converter):
        ratios = [mode.full_load for mode in asset.modes]
        return (
            [Node(asset.building, carrier) for ratio in ratios for carrier in ratio.inputs],
            [Node(asset.building, carrier) for ratio in ratios for carrier in ratio.outputs],
        )
    if isinstance(asset, Pipe):
        senders, receivers = zip(*asset.directions, strict=True)
        return [Node(end, asset.carrier) for end in senders], [Node(end, asset.carrier) for end in receivers]
    nodes = [Node(asset.building, asset.carrier)] if isinstance(asset, Store) else []
    return nodes, nodes

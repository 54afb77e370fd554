"""The balance of each bus, with its meters and their tariffs."""

import math

import numpy as np

from trigen.plant.arrays import Ints
from trigen.plant.model import Bus, Flow, Meter, Role, TierRates, touched_nodes
from trigen.program.builder import Account, Builder
from trigen.program.keys import Key, Rule, Variable
from trigen.program.linear import Linear, total

SERVICES = ("electricity", "heat", "cooling")


def add_balances(builder: Builder, *, keep: str | None = None, unmet_price: float | None = None) -> None:
    """supply - use = demand. A plain fuel needs no row, unless its carrier is named in `keep`."""
    plant = builder.plant
    made_on_site = {plant.buses[node] for asset in plant.assets for node in touched_nodes(asset)[1]}
    for bus in dict.fromkeys(plant.buses.values()):
        meters = [meter for meter in plant.meters if plant.bus_of(meter) == bus]
        on_site, demand = total(builder.supplies[bus]) + np.zeros(builder.horizon.steps), plant.demand_kw(bus)
        only_burnt = bus.carrier not in (*SERVICES, keep) and bus not in made_on_site and not demand.any()
        if only_burnt and len(meters) == 1 and _has_plain_price(meters[0]):
            _buy_fuel(builder, meters[0], -on_site)
            continue
        rows = builder.equal(Key(Rule.BALANCE, bus), on_site, demand)
        exports = [_add_meter(builder, meter, rows) for meter in meters]
        if len(meters) > 1 and (sold := total(exports)).terms:
            _limit_exports(builder, bus, sold)
        if unmet_price is not None and demand.any():
            unmet = builder.variable(Key(Variable.UNMET, bus), upper=demand)
            builder.add_to_rows(rows, unmet)
            builder.book(Account.PENALTY, unmet * (unmet_price * builder.horizon.hours))


def _has_plain_price(meter: Meter) -> bool:
    extras = meter.tiers or meter.peak_charges or meter.contract_price is not None or meter.max_buy_kw < math.inf
    return meter.buy is not None and meter.sell is None and not extras


def _buy_fuel(builder: Builder, meter: Meter, burnt: Linear) -> None:
    """The fuel's cost goes straight onto the columns that burn it."""
    assert meter.buy is not None
    flow, valuation = _trade(builder, meter, Role.BUY, burnt), builder.plant.valuation
    price = meter.buy * valuation.running_factor(meter.escalation)
    price = price + meter.co2_kg_per_kwh * valuation.finance.co2_price * valuation.running_factor()
    builder.fuel_costs[flow] = builder.horizon.hours * (meter.co2_kg_per_kwh if valuation.objective == "co2" else price)
    _charge(builder, meter, builder.one * meter.fee)


def _trade(builder: Builder, meter: Meter, role: Role, power: Linear) -> Flow:
    price, net = (meter.buy, power) if role is Role.BUY else (meter.sell, -power)
    assert price is not None
    builder.pay(net, price, meter.escalation)
    if meter.co2_kg_per_kwh.any():
        builder.pay(net, meter.co2_kg_per_kwh * builder.plant.valuation.finance.co2_price)
        builder.book(Account.OPERATING_CO2, net * (meter.co2_kg_per_kwh * builder.horizon.hours))
    flow = Flow(meter, role, meter.carrier, meter.building)
    builder.flows[flow] = power
    return flow


def _charge(builder: Builder, meter: Meter, amounts: Linear) -> None:
    builder.book(Account.MONEY, amounts * builder.plant.valuation.running_factor(meter.escalation))


def _add_meter(builder: Builder, meter: Meter, balance_rows: Ints) -> Linear:
    """Returns what the meter sells."""
    bought, sold = Linear(), Linear()
    if meter.buy is not None:
        bought = builder.variable(Key(Variable.BUY, meter))
        builder.at_most(Key(Rule.BUY_LIMIT, meter), bought, meter.max_buy_kw)
        _trade(builder, meter, Role.BUY, bought)
        _add_peak_charges(builder, meter, bought)
        if meter.tiers:
            _add_tiers(builder, meter, meter.tiers, bought)
    if meter.sell is not None:
        sold = builder.variable(Key(Variable.SELL, meter))
        builder.at_most(Key(Rule.SELL_LIMIT, meter), sold, meter.max_sell_kw)
        _trade(builder, meter, Role.SELL, sold)
        builder.book(Account.EFFORT, sold * 0.01)
    if meter.buy is not None and meter.sell is not None:
        cheapest = meter.buy + (meter.tiers.prices.min() if meter.tiers else 0.0)
        builder.exclude(bought, sold, contested=meter.sell > cheapest, balance_rows=balance_rows)
    builder.add_to_rows(balance_rows, bought - sold)
    if meter.contract_price is not None:
        contract = builder.variable(Key(Variable.CONTRACT, meter), 1)
        builder.at_most(Key(Rule.CONTRACTED, meter), bought + sold, contract)
        _charge(builder, meter, contract * meter.contract_price)
    _charge(builder, meter, builder.one * meter.fee)
    return sold


def _limit_exports(builder: Builder, bus: Bus, sold: Linear) -> None:
    """With several meters on a bus, what one sells must be made on site, not bought through another."""
    made = Linear()
    for flow, power in builder.flows.items():
        if flow.carrier == bus.carrier and flow.building in bus.buildings:
            if flow.role in (Role.OUTPUT, Role.RECEIVED):
                made += power
            elif flow.role is Role.DUMPED:
                made -= power
            elif flow.role is Role.CHARGE:
                made += Linear.of(builder.columns[Key(Variable.DISCHARGE, flow.owner)])
    builder.at_most(Key(Rule.EXPORT_ORIGIN, bus), sold, made)


def _add_peak_charges(builder: Builder, meter: Meter, bought: Linear) -> None:
    for number, charge in enumerate(meter.peak_charges, start=1):
        peaks = builder.variable(Key(Variable.PEAK, meter, str(number)), len(charge.prices))
        periods, steps = charge.watched.nonzero()
        if len(steps):
            builder.at_most(Key(Rule.PEAK_DEMAND, meter, str(number)), bought[steps], peaks[periods], steps=steps)
        _charge(builder, meter, peaks * charge.prices)


def _add_tiers(builder: Builder, meter: Meter, tiers: TierRates, bought: Linear) -> None:
    """Rising tiers fill in order by themselves. If any falls, a tier may only begin once the one before is full."""
    count, falls = len(tiers.billing.labels), bool((np.diff(tiers.prices) < 0).any())
    amounts, left_before = [], None
    for number, (width_kwh, price) in enumerate(zip(tiers.widths_kwh, tiers.prices, strict=True), start=1):
        amount = builder.variable(Key(Variable.TIER, meter, str(number)), count)
        width = Key(Rule.TIER_WIDTH, meter, str(number))
        if left_before:
            builder.exclude(amount, left_before, contested=True)
        if falls and width_kwh < math.inf:
            left_before = builder.variable(Key(Variable.TIER_LEFT, meter, str(number)), count)
            builder.equal(width, amount + left_before, float(width_kwh))
        else:
            builder.at_most(width, amount, float(width_kwh))
        _charge(builder, meter, amount * float(price))
        amounts.append(amount)
    rows = builder.equal(Key(Rule.TIER_TOTAL, meter), total(amounts))
    occurs = tiers.billing.occurrences.tocoo()
    builder.add_to_rows(rows[occurs.row], -bought[occurs.col] * (occurs.data * builder.horizon.step_hours))

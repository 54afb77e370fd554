"""Tariffs as meters, and the buses that shared meters make."""

import calendar as civil
import datetime as dt
import math
from collections.abc import Collection, Iterable

import numpy as np
from scipy import sparse

from trigen.plant.arrays import Floats
from trigen.plant.billing import billing_periods
from trigen.plant.horizon import share_of_year
from trigen.plant.model import Billing, Bus, Meter, Node, PeakCharge, PriceBand, TierRates
from trigen.plant.sampling import Sampling
from trigen.plant.timeline import Timeline
from trigen.scenario.dates import DAYS, WEEKDAYS, WEEKENDS, Window
from trigen.scenario.fields import fold_carrier
from trigen.scenario.schema import ScenarioSpec
from trigen.scenario.series import Bands, Series
from trigen.scenario.tariffs import DemandCharge, Tariff, Tiers


def build_meters(
    name: str, spec: ScenarioSpec, used: Collection[Node], timeline: Timeline, sampling: Sampling
) -> list[Meter]:
    """The tariff's shared meter, or one for each connected building that uses its carrier."""
    tariff, horizon = spec.tariffs[name], sampling.horizon
    carrier = tariff.carrier or fold_carrier(name)
    connected = tuple(building for building in spec.buildings if tariff.at is None or building in tariff.at)
    holidays = {*spec.time.holidays, *tariff.holidays}

    def series(written: Series | None, label: str) -> Floats | None:
        if written is None:
            return None
        # A band's price is a contract's figure: typical days must not bend it.
        rescale = not isinstance(written.sources[0], Bands)
        return sampling.take(timeline.values(written, holidays=holidays), f"{name} {label}", rescale=rescale)

    buy, sell, co2 = series(tariff.buy, "buy"), series(tariff.sell, "sell"), series(tariff.co2, "co2")
    tiers = _tier_rates(name, tariff.tiers, timeline, sampling) if tariff.tiers else None
    peak_charges = tuple(_peak_charge(charge, holidays, timeline, sampling) for charge in tariff.demand_charges)
    bands = _price_bands(tariff, holidays, timeline, sampling)
    groups = {"": connected} if connected else {}
    if tariff.meter == "per_building":
        groups = {building: (building,) for building in connected if Node(building, carrier) in used}
    return [
        Meter(
            name=name,
            building=building,
            carrier=carrier,
            buildings=buildings,
            buy=np.zeros(horizon.steps) if buy is None and tiers else buy,
            sell=sell,
            co2_kg_per_kwh=np.zeros(horizon.steps) if co2 is None else co2,
            escalation=spec.finance.escalation if tariff.escalation is None else tariff.escalation,
            bands=bands,
            max_buy_kw=math.inf if tariff.max_buy_kw is None else tariff.max_buy_kw,
            max_sell_kw=math.inf if tariff.max_sell_kw is None else tariff.max_sell_kw,
            tiers=tiers,
            peak_charges=peak_charges,
            contract_price=tariff.contracted_power.price * horizon.year_share if tariff.contracted_power else None,
            fee=tariff.fixed_fee * horizon.year_share,
        )
        for building, buildings in groups.items()
    ]


def join_buses(used: Iterable[Node], meters: Iterable[Meter], buildings: Iterable[str]) -> dict[Node, Bus]:
    """Each node's bus, in the order of the buildings."""
    order = {building: rank for rank, building in enumerate(buildings)}
    buses = {node: Bus(node.carrier, (node.building,)) for node in used}
    for meter in meters:
        joined = set(meter.buildings)
        for building in meter.buildings:
            joined.update(buses.get(Node(building, meter.carrier), Bus("", ())).buildings)
        bus = Bus(meter.carrier, tuple(sorted(joined, key=order.__getitem__)))
        buses |= {Node(building, meter.carrier): bus for building in joined}
    carriers = list(dict.fromkeys(["electricity", "heat", "cooling", *(node.carrier for node in buses)]))
    return {node: buses[node] for node in sorted(buses, key=lambda n: (order[n.building], carriers.index(n.carrier)))}


def _tier_rates(name: str, tiers: Tiers, timeline: Timeline, sampling: Sampling) -> TierRates:
    if tiers.blocks[-1].up_to_kwh is not None:
        timeline.notes.append(f"The last tier of {name} also prices what is bought beyond its `up_to_kwh`.")
    billing = billing_periods(timeline.clock, tiers.per)
    ends = [block.up_to_kwh for block in tiers.blocks[:-1]]
    return TierRates(
        Billing(billing.labels, sampling.fold(billing.occurrences)),
        np.diff(np.array([0.0, *ends, math.inf])),
        np.array([block.price for block in tiers.blocks]),
    )


def _peak_charge(
    charge: DemandCharge, holidays: Collection[dt.date], timeline: Timeline, sampling: Sampling
) -> PeakCharge:
    billing = billing_periods(timeline.clock, charge.per)
    (in_window,) = timeline.clock.matches([charge], holidays)
    watched = sparse.csr_array(billing.occurrences.multiply(in_window.any(axis=1)))
    if charge.months and billing.months is not None:  # a step may lie in two months
        watched = sparse.csr_array(watched.multiply(np.isin(billing.months, list(charge.months))[:, None]))
    watched.eliminate_zeros()
    hours = billing.occurrences.sum(axis=1) * sampling.horizon.step_hours
    shares = np.array([share_of_year(covered) if charge.per == "year" else 1.0 for covered in hours])
    if charge.per == "month" and hours.min() < 27 * 24:
        timeline.notes.append("A monthly demand charge is paid in full, also for a month that is covered in part.")
    folded = Billing(billing.labels, sampling.fold(billing.occurrences))
    return PeakCharge(describe_window(charge), folded, sampling.fold(watched), charge.price * shares)


def _price_bands(
    tariff: Tariff, holidays: Collection[dt.date], timeline: Timeline, sampling: Sampling
) -> tuple[PriceBand, ...]:
    if tariff.buy is None or not isinstance(bands := tariff.buy.sources[0], Bands):
        return ()
    return tuple(
        PriceBand(describe_window(band) or "other times", band.price, sampling.follow(share))
        for band, share in zip(bands.bands, timeline.band_shares(bands, holidays), strict=True)
    )


def describe_window(window: Window) -> str:
    """Such as `Jun Jul Aug, weekdays, 08:00-20:00`; empty if it always applies."""
    months = " ".join(civil.month_abbr[month] for month in sorted(window.months or ()))
    named = [str(day) for day in window.days or () if not isinstance(day, int)]
    week = sorted(day for day in window.days or () if isinstance(day, int))
    days = {WEEKDAYS: "weekdays", WEEKENDS: "weekends"}.get(frozenset(week)) or " ".join(
        DAYS[day][:3].title() for day in week
    )
    hours = " ".join("-".join(f"{edge // 60:02}:{edge % 60:02}" for edge in span) for span in window.hours or ())
    return ", ".join(part for part in (months, days, *sorted(named), hours) if part)

"""Sentences that explain an allocation: what it assumed, and results that may surprise."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from trigen.analysis.allocation.basis import Basis
from trigen.analysis.allocation.engine import Allocation
from trigen.analysis.allocation.methods import joint_outputs
from trigen.analysis.allocation.outlays import BOUGHT, SOLD
from trigen.analysis.allocation.products import Products, is_linked_by_store
from trigen.analysis.allocation.routes import sum_by
from trigen.analysis.allocation.streams import Kind, Place
from trigen.analysis.result import Result
from trigen.plant.model import Plant, Role

_LISTED_PLACES = 4
_VISIBLE = 0.005  # amounts are written with two decimals


def explain(result: Result, method: str, basis: Basis, allocation: Allocation, products: Products) -> tuple[str, ...]:
    plant, unit = result.plant, basis.unit(result)
    return (
        *_method(result, method, allocation, products),
        *_negative_costs(products, allocation.network.origins, basis),
        *_trading(allocation, basis, unit),
        *_standby(allocation, unit),
        *_stores(result, allocation),
        *_basis(result, basis),
        *_references(plant, method, basis),
        *_exergy(plant, method, basis),
    )


def _method(result: Result, method: str, allocation: Allocation, products: Products) -> Iterator[str]:
    plant, outputs = result.plant, joint_outputs(allocation.tracing)
    if not products.kwh.any():
        yield "There is no demand, so no product bears any cost."
    elif method == "market":
        if is_linked_by_store(result).any():
            yield "A store links the steps, so there is one discount for each period in which it is used."
        yield "This method prices final products only. Internal flows and credits are those of `discount`."
    elif not outputs:
        yield "No machine with several outputs serves the site, so all methods but `market` agree."
    elif method == "internal":
        if plant.valuation.objective != "cost":
            kind = "kg of CO2" if plant.valuation.objective == "co2" else "levelised prices"
            yield f"The objective is {plant.valuation.objective}, so the marginal costs used are {kind}."
        for carrier in dict.fromkeys(node.carrier for node in outputs):
            if (service := plant.reference.get(carrier)) is None:
                yield f"Where {carrier} has no marginal cost the split is by energy: it has no reference price."
            elif plant.valuation.objective == "co2" and np.isnan(service.co2_kg_per_kwh).any():
                yield f"Where {carrier} has no marginal cost the split is by energy: its reference's CO2 is not known."


def _negative_costs(products: Products, origins: list[str], basis: Basis) -> Iterator[str]:
    is_negative = products.cost < -1e-9 * products.kwh
    for carrier in dict.fromkeys(node.carrier for node in products.nodes):
        where = is_negative & np.array([node.carrier == carrier for node in products.nodes])[:, None]
        if not (steps := np.flatnonzero(where.any(axis=0))).size:
            continue
        origin = origins[products.parts[where].sum(axis=0).argmin()]
        if origin.endswith(BOUGHT):
            cause = f"{origin.removesuffix(BOUGHT)} was bought at a negative price"
        elif origin.endswith(SOLD):
            cause = f"the credit for the {origin.removesuffix(SOLD)} sold is more than the share that it bears"
        else:
            cause = "what the plant is paid for dumping, or for avoided CO2, is more than it spends"
        when = f"step {steps[0] + 1}" if len(steps) == 1 else f"{len(steps):,} steps, from step {steps[0] + 1}"
        yield f"The unit {'CO2' if basis.is_co2 else 'cost'} of {carrier} is negative in {when}: {cause}."


def _trading(allocation: Allocation, basis: Basis, unit: str) -> Iterator[str]:
    if abs(trading := allocation.trading.sum()) >= _VISIBLE:
        outcome = ("save", "add") if basis.is_co2 else ("earn", "lose")
        yield (
            f"Trading: exports that no product is credited with {outcome[int(trading > 0)]} "
            f"{abs(trading):,.2f} {unit} net. They come from single-product sources, from stores, or from "
            "joint producers in steps with no use on site."
        )


def _standby(allocation: Allocation, unit: str) -> Iterator[str]:
    network = allocation.network
    amounts: dict[str, float] = defaultdict(float)
    by_place = sum_by(network.place, allocation.standby, len(network.places))
    for place, amount in zip(network.places, by_place, strict=True):
        if abs(amount) >= _VISIBLE:
            amounts[_why_stranded(place)] += amount
    largest = sorted(amounts, key=lambda cause: -abs(amounts[cause]))
    for cause in largest[:_LISTED_PLACES]:
        yield f"Standby: {amounts[cause]:,.2f} {unit} for {cause}."
    if rest := largest[_LISTED_PLACES:]:
        yield f"Standby: {sum(amounts[cause] for cause in rest):,.2f} {unit} for {len(rest)} smaller items."


def _why_stranded(place: Place) -> str:
    if place.owner is None:
        return f"{place.carrier}{' at ' + place.building if place.building else ''} that nothing uses"
    if place.kind is Kind.IDLE:
        return f"{place.owner.title}, which has no energy to bear its fixed costs"
    if place.kind in (Kind.CHARGE, Kind.DISCHARGE):
        return f"{place.owner.title}, whose charge only covers losses"
    return f"{place.owner.title}, in steps in which it serves no product"


def _stores(result: Result, allocation: Allocation) -> Iterator[str]:
    horizon = result.plant.horizon
    for store in result.plant.stores:
        cycles = [cycle for cycle in allocation.parcels if cycle.store is store and len(cycle.from_step)]
        if cycles and result.solution.power_kw(store, Role.LEVEL).min() > 1e-6:
            hours = max(cycle.matches.steps_held.max() for cycle in cycles) * horizon.step_hours
            yield (
                f"The store {store.title} never empties. Its content carries over from the cycle before, "
                f"and is held for up to {hours:,.6g} h."
            )


def _basis(result: Result, basis: Basis) -> Iterator[str]:
    accounts = result.accounts
    if basis.is_co2:
        yield "Emissions are split in the same shares as cost. An export is credited at its tariff's factor."
        if not any(meter.co2_kg_per_kwh.any() for meter in result.plant.meters):
            yield "No tariff has a `co2` factor, so operation emits nothing."
        if basis.capital:
            yield "Capital here is the CO2 embodied in the equipment."
    elif basis.capital and not accounts.annuity:
        yield "No equipment has an investment, so capital adds nothing."
    elif basis.capital:
        yield "Reference bills have no capital, unless `reference.prices` include it."
    elif accounts.annuity:
        amount = f"{accounts.annuity:,.2f} {result.plant.currency}"
        yield f"Annuities of {amount} are left out, so savings are before capital. `--capital` adds them."
    if not result.plant.horizon.weights.all():
        yield "Steps of weight 0 have unit costs, but add nothing to totals and bills."


def _references(plant: Plant, method: str, basis: Basis) -> Iterator[str]:
    stored = [store.carrier for store in plant.stores]
    for carrier in dict.fromkeys([*(node.carrier for node in plant.demands), *stored]):
        if (service := plant.reference.get(carrier)) is None:
            yield f"There is no reference price for {carrier}. Give `reference.prices.{carrier}` to compare."
            continue
        low, high = service.price.min(), service.price.max()
        price = f"{low:.4g}" if np.isclose(low, high) else f"{low:.4g} to {high:.4g}"
        yield f"Reference price of {carrier}: {price} {plant.currency}/kWh, {_source(service.basis)}."
        if basis.is_co2 and np.isnan(service.co2_kg_per_kwh).any():
            yield f"The reference's CO2 for {carrier} is not known, since no tariff sells {service.bought}."
        if low <= 0 and method in ("discount", "market"):
            yield (
                f"Where that price is not above 0, {carrier} bears no shared cost. If nothing else has a "
                "value there, the split is by energy."
            )
    if not basis.is_co2 and any(meter.peak_charges or meter.contract_price for meter in plant.meters):
        yield "Reference bills have no demand charges or contracted power, unless `reference.prices` do."


def _source(basis: str) -> str:
    return basis if basis.startswith("given") else f"from {basis}"


def _exergy(plant: Plant, method: str, basis: Basis) -> Iterator[str]:
    if "exergy" in (method, basis.per):
        carriers = dict.fromkeys(node.carrier for node in plant.buses)
        factors = ", ".join(f"{carrier} {plant.exergy_factors[carrier]:.4g}" for carrier in carriers)
        yield f"Exergy per kWh: {factors}."

"""What each service would cost and emit without the plant, and its exergy."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trigen.errors import Fault, InputError, suggest
from trigen.physics.exergy import carnot_factor
from trigen.plant.arrays import Floats
from trigen.plant.model import Asset, Converter, Meter, Node, Plant, ReferenceService
from trigen.plant.purchases import Market, Purchase
from trigen.plant.sampling import Sampling
from trigen.plant.timeline import Timeline
from trigen.scenario.fields import fold_carrier
from trigen.scenario.finance import Reference
from trigen.scenario.load import Scenario
from trigen.scenario.schema import ScenarioSpec

DEFAULT_BOILER_EFFICIENCY = 0.9
DEFAULT_CHILLER_COP = 4.0
DEFAULT_TEMPERATURES_C = {"heat": 70.0, "cooling": 9.5}
_GIVEN = "given in `reference.prices`"


@dataclass(frozen=True, eq=False)
class _SiteService(ReferenceService):
    """Price and CO2 are the means of those of the buildings, weighted by demand."""

    by_building: dict[str, ReferenceService]


class _Route(NamedTuple):
    """The carrier that the reference system buys for a service, how much of it per kWh, and that in words."""

    bought: str
    per_kwh: Floats | float = 1.0
    words: str = ""


def reference_at(plant: Plant, node: Node) -> ReferenceService | None:
    """The reference of one building, which differs from the site's where buildings have different tariffs."""
    service = plant.reference.get(node.carrier)
    return service.by_building.get(node.building, service) if isinstance(service, _SiteService) else service


def reference_services(
    scenario: Scenario,
    carriers: Sequence[str],
    assets: Sequence[Asset],
    meters: Sequence[Meter],
    demands: dict[Node, Floats],
    timeline: Timeline,
    sampling: Sampling,
) -> dict[str, ReferenceService]:
    """A reference for each carrier whose price is given, or can be derived from a tariff. Unknown CO2 is NaN."""
    reference = scenario.spec.reference
    _check_priced_carriers(reference, carriers)
    system = _ReferenceSystem(scenario, assets, meters, demands)
    routes = {carrier: system.route(carrier) for carrier in carriers}
    purchases, services = system.purchases(routes), dict[str, ReferenceService]()
    for carrier, route in routes.items():
        given = None
        if carrier in reference.prices:
            written = timeline.values(reference.prices[carrier], holidays=timeline.time.holidays)
            given = sampling.follow(written, rescale=True)
        if given is not None or route.bought in purchases:
            services[carrier] = system.service(carrier, route, purchases.get(route.bought), given)
    _check_fees(reference, services.values())
    return services


def _check_priced_carriers(reference: Reference, carriers: Sequence[str]) -> None:
    for carrier in reference.prices:
        if carrier not in carriers and "?" in (cure := suggest(carrier, carriers)):
            place = reference.place_of("prices", carrier)
            raise InputError(Fault(f"The plant has no carrier '{carrier}'.", cure, place))


def _check_fees(reference: Reference, services: Iterable[ReferenceService]) -> None:
    bought = dict.fromkeys(service.bought for service in services)
    for carrier in reference.fixed_fees:
        if carrier not in bought:
            problem = f"The reference system buys no '{carrier}', so nobody would pay this fee."
            cure = f"Give it a tariff, or name another carrier. {suggest(carrier, bought)}"
            raise InputError(Fault(problem, cure, reference.place_of("fixed_fees", carrier)))


class _ReferenceSystem:
    """One kind of boiler and of chiller for the whole site, fed from the tariffs that reach each building."""

    def __init__(
        self, scenario: Scenario, assets: Sequence[Asset], meters: Sequence[Meter], demands: dict[Node, Floats]
    ) -> None:
        self.scenario, self.spec, self.assets, self.demands = scenario, scenario.spec, assets, demands
        on_sale = dict.fromkeys(meter.carrier for meter in meters if meter.buy is not None)
        self.markets = {carrier: Market(self.spec, carrier, meters) for carrier in on_sale}

    def route(self, carrier: str) -> _Route:
        """Of the routes whose tariffs leave the least of the demand unmet, the first."""
        reference = self.spec.reference
        if carrier == "heat":
            machine, given, default = "boiler", reference.boiler_efficiency, DEFAULT_BOILER_EFFICIENCY
            fuels = ["gas", *sorted(each.spec.fuel for each in self.scenario.equipment if each.spec.type == "chp")]
        elif carrier == "cooling":
            machine, given, default, fuels = "chiller", reference.chiller_cop, DEFAULT_CHILLER_COP, ["electricity"]
        else:
            return _Route(carrier)

        def assumed(fuel: str) -> _Route:
            kind = f"an electric {machine}" if (fuel, machine) == ("electricity", "boiler") else f"a {machine}"
            return _Route(fuel, 1 / (given or default), f", through {kind} that gives {given or default:g} kWh per kWh")

        own = sorted(self._own_routes(machine), key=lambda route: (self._mean_price(carrier, route), route.words))
        preferred = [assumed(route.bought) for route in own] if given else [*own, _Route(carrier)]
        by_fuel: dict[str, _Route] = {}
        for route in (*preferred, *map(assumed, fuels)):
            if route.bought in self.markets:
                by_fuel.setdefault(route.bought, route)
        if by_fuel:
            return min(by_fuel.values(), key=lambda route: self._unmet(carrier, route))
        # An electric boiler is a last resort for a price. Where the user gave that, nothing suggests one.
        return assumed("electricity" if "electricity" in self.markets and carrier not in reference.prices else fuels[0])

    def _own_routes(self, machine: str) -> list[_Route]:
        own = {(placed.building, placed.name) for placed in self.scenario.equipment if placed.spec.type == machine}
        words = f", through the scenario's own {machine}"
        return [
            _Route(fuel, per_kwh, words + f" {asset.name}" * (asset.name != machine))
            for asset in self.assets
            if isinstance(asset, Converter) and (asset.building, asset.name) in own
            for fuel, per_kwh in asset.modes[0].full_load.inputs.items()
            if fuel in self.markets
        ]

    def _loads_kw(self, carrier: str, route: _Route) -> dict[str, Floats]:
        return {node.building: kw * route.per_kwh for node, kw in self.demands.items() if node.carrier == carrier}

    def _unmet(self, carrier: str, route: _Route) -> float:
        shortfall_kw = self.markets[route.bought].shortfall_kw(self._loads_kw(carrier, route))
        return round(float(np.mean(shortfall_kw / route.per_kwh)), 6)

    def _mean_price(self, carrier: str, route: _Route) -> float:
        purchases = self.markets[route.bought].purchases(self._loads_kw(carrier, route))
        prices = {building: purchase.price for building, purchase in purchases.items()}
        return float(np.mean(self._mean(carrier, prices) * route.per_kwh))

    def _mean(self, carrier: str, by_building: dict[str, Floats]) -> Floats:
        """Weighted by each step's demands, and plain in a step that has none."""
        demands_kw = self._loads_kw(carrier, _Route(carrier))
        values = np.array([by_building[building] for building in demands_kw or by_building])
        if not np.ptp(values, axis=0).any():
            return values[0]
        weights = np.array(list(demands_kw.values())) if demands_kw else np.ones_like(values)
        return np.average(values, axis=0, weights=np.where(weights.sum(axis=0) > 0, weights, 1.0))

    def purchases(self, routes: dict[str, _Route]) -> dict[str, dict[str, Purchase]]:
        """By carrier and building. Services that buy the same carrier share its limits."""
        loads_kw: dict[str, dict[str, Floats]] = {carrier: {} for carrier in self.markets}
        for carrier, route in routes.items():
            if (by_building := loads_kw.get(route.bought)) is not None:
                for building, load_kw in self._loads_kw(carrier, route).items():
                    by_building[building] = by_building.get(building, 0.0) + load_kw
        return {carrier: market.purchases(loads_kw[carrier]) for carrier, market in self.markets.items()}

    def service(
        self, carrier: str, route: _Route, purchases: dict[str, Purchase] | None, given: Floats | None
    ) -> ReferenceService:
        """`purchases` is None if no tariff sells what the route buys; then the price is `given`."""
        if purchases is None:
            assert given is not None
            per_kwh = route.per_kwh * np.ones_like(given)
            return ReferenceService(given, _GIVEN, route.bought, per_kwh, np.full_like(given, np.nan))

        def at(price: Floats, co2_kg: Floats, meters: Iterable[Meter]) -> ReferenceService:
            basis = self._basis(list(meters), route, is_given=given is not None)
            price, per_kwh = price * route.per_kwh if given is None else given, route.per_kwh * np.ones_like(price)
            return ReferenceService(price, basis, route.bought, per_kwh, co2_kg * route.per_kwh)

        users = self._loads_kw(carrier, route) or purchases
        site = at(
            self._mean(carrier, {building: purchase.price for building, purchase in purchases.items()}),
            self._mean(carrier, {building: purchase.co2_kg for building, purchase in purchases.items()}),
            dict.fromkeys(meter for building in users for meter in purchases[building].meters),
        )
        if len(self.markets[route.bought].tariffs) == 1:
            return site
        return _SiteService(**vars(site), by_building={name: at(*purchase) for name, purchase in purchases.items()})

    def _basis(self, meters: list[Meter], route: _Route, *, is_given: bool) -> str:
        tariffs = f"the {' and '.join(meter.name for meter in meters)} tariff{'s' * (len(meters) > 1)}"
        emits = any(meter.co2_kg_per_kwh.any() for meter in meters)
        if is_given:
            return _GIVEN + f"; its CO2 is that of {tariffs}{route.words}" * emits
        terms = f" at {'its' if len(meters) == 1 else 'the'} first tier" * any(meter.tiers for meter in meters)
        return tariffs + terms + " with the CO2 price" * bool(emits and self.spec.finance.co2_price) + route.words


def exergy_factors(spec: ScenarioSpec, carriers: Iterable[str]) -> dict[str, float]:
    """kWh of exergy per kWh. It is 1 for electricity, and for any carrier that nothing else describes."""
    factors = dict.fromkeys(carriers, 1.0)
    for carrier, temperature_c in (DEFAULT_TEMPERATURES_C | spec.exergy.temperatures_c).items():
        factor = carnot_factor(temperature_c=temperature_c, ambient_c=spec.exergy.ambient_c)
        # Heat below the ambient, or cooling above it, comes out negative, which the analyses refuse.
        factors[carrier] = {"heat": factor, "cooling": -factor}.get(carrier, abs(factor))
    for name, tariff in spec.tariffs.items():
        if tariff.exergy_factor is not None:
            factors[tariff.carrier or fold_carrier(name)] = tariff.exergy_factor
    return factors

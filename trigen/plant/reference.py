"""What each service would cost and emit without the plant, and its exergy."""

from collections.abc import Iterable, Sequence

import numpy as np

from trigen.errors import Fault, InputError, suggest
from trigen.physics.exergy import carnot_factor
from trigen.plant.arrays import Floats
from trigen.plant.model import Asset, Converter, Meter, ReferenceService
from trigen.plant.sampling import Sampling
from trigen.plant.timeline import Timeline
from trigen.scenario.fields import fold_carrier
from trigen.scenario.finance import Reference
from trigen.scenario.load import Scenario
from trigen.scenario.schema import ScenarioSpec

DEFAULT_BOILER_EFFICIENCY = 0.9
DEFAULT_CHILLER_COP = 4.0
DEFAULT_TEMPERATURES_C = {"heat": 70.0, "cooling": 9.5}


def reference_services(
    scenario: Scenario,
    carriers: Sequence[str],
    assets: Sequence[Asset],
    meters: Sequence[Meter],
    timeline: Timeline,
    sampling: Sampling,
) -> dict[str, ReferenceService]:
    """A reference for each carrier whose price is given, or can be derived from a tariff."""
    reference, steps = scenario.spec.reference, sampling.horizon.steps
    _check_priced_carriers(reference, carriers)
    # Of several tariffs or machines the cheapest counts, so that their order in the scenario does not.
    selling = [meter for meter in meters if meter.buy is not None]
    suppliers = {meter.carrier: meter for meter in sorted(selling, key=_mean_price, reverse=True)}
    services = {}
    for carrier in carriers:
        bought, per_kwh, route = _route(carrier, scenario, assets, suppliers)
        meter = suppliers.get(bought)
        if carrier in reference.prices:
            price = sampling.follow(
                timeline.values(reference.prices[carrier], holidays=timeline.time.holidays), rescale=True
            )
            basis = "given in `reference.prices`"
        elif meter is not None:
            purchase_price, basis = _purchase_price(meter, scenario.spec.finance.co2_price)
            price, basis = purchase_price * per_kwh, basis + route
        else:
            continue
        co2 = np.zeros(steps) if meter is None else meter.co2_kg_per_kwh * per_kwh
        services[carrier] = ReferenceService(price, basis, bought, per_kwh * np.ones(steps), co2)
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


def _purchase_price(meter: Meter, co2_price: float) -> tuple[Floats, str]:
    """The reference system pays for its CO2 as the plant does; otherwise doing nothing would show a loss."""
    assert meter.buy is not None
    co2_charge = co2_price * meter.co2_kg_per_kwh
    price = meter.buy + (meter.tiers.prices[0] if meter.tiers else 0.0) + co2_charge
    terms = " at its first tier" * bool(meter.tiers) + " with the CO2 price" * bool(co2_charge.any())
    return price, f"the {meter.name} tariff{terms}"


def _mean_price(meter: Meter, per_kwh: Floats | float = 1.0) -> float:
    return float(np.mean(_purchase_price(meter, co2_price=0.0)[0] * per_kwh))


def _route(
    carrier: str, scenario: Scenario, assets: Sequence[Asset], suppliers: dict[str, Meter]
) -> tuple[str, Floats | float, str]:
    """The carrier that the reference system buys, how much of it per kWh, and that in words."""
    reference = scenario.spec.reference
    if carrier == "heat":
        machine, given, default = "boiler", reference.boiler_efficiency, DEFAULT_BOILER_EFFICIENCY
        fuels = ["gas", *sorted(placed.spec.fuel for placed in scenario.equipment if placed.spec.type == "chp")]
    elif carrier == "cooling":
        machine, given, default, fuels = "chiller", reference.chiller_cop, DEFAULT_CHILLER_COP, []
    else:
        return carrier, 1.0, ""
    own = {(placed.building, placed.name) for placed in scenario.equipment if placed.spec.type == machine}
    routes = [
        (fuel, per_kwh, asset.name)
        for asset in assets
        if isinstance(asset, Converter) and (asset.building, asset.name) in own
        for fuel, per_kwh in asset.modes[0].full_load.inputs.items()
        if fuel in suppliers
    ]
    if routes:
        fuel, per_kwh, name = min(routes, key=lambda route: _mean_price(suppliers[route[0]], route[1]))
        if given is None:
            return fuel, per_kwh, f", through the scenario's own {machine}" + f" {name}" * (name != machine)
        fuels.insert(0, fuel)
    if carrier in suppliers and given is None:
        return carrier, 1.0, ""
    fuel = next((fuel for fuel in (*fuels, "electricity") if fuel in suppliers), "gas" if fuels else "electricity")
    return fuel, 1 / (given or default), f", through a {machine} that gives {given or default:g} kWh per kWh"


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

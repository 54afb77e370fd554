"""Sentences that say what the accounts assumed, and where a plant breaks the second law."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import pandas as pd

from trigen.analysis.allocation.streams import Place
from trigen.analysis.exergy.derive import component_name
from trigen.analysis.exergy.results import Exergy
from trigen.analysis.exergy.structure import Duty
from trigen.analysis.exergy.tables import SURROUNDINGS
from trigen.analysis.result import Result
from trigen.plant.reference import DEFAULT_TEMPERATURES_C

_RULES = {
    "direct": "fall on those who feed it, by the exergy that they feed",
    "paper": "fall on those who feed it and on the pumps, as in Catrini et al. (2022)",
    "users": "fall on the substations, by the exergy that they draw",
}
_VISIBLE = 0.005  # amounts are written with two decimals
_LISTED = 4
_NOISE_KWH = 1e-6


def explain(result: Result, found: Exergy, standby: Mapping[Place, float]) -> Iterator[str]:
    yield from _temperatures(result)
    kinds = set(found.components.kind)
    if Duty.SOURCE in kinds:
        yield "Sun and wind count by what is made of them, so their equipment destroys nothing."
    if found.rule:
        yield f"The rule is `{found.rule}`: a network's losses and pumping {_RULES[found.rule]}."
    if Duty.DUMP in kinds:
        yield "Dumped exergy counts as destroyed, and its cost goes back to those who made it."
    if Duty.STORE in kinds:
        yield "A store is mixed: each discharge bears the mean cost of its content, losses included."
    yield from _gains(found)
    amounts = found.accounts.set_index("account").amount
    if amounts["revenue"] or amounts["exports"]:
        yield "Exports leave at their cost. Their revenue lowers no unit cost."
    yield from _standby(standby, found.currency)


def _standby(by_place: Mapping[Place, float], currency: str) -> Iterator[str]:
    amounts: dict[str, float] = defaultdict(float)
    for place, amount in by_place.items():
        amounts[place.owner.title if place.owner else f"{place.carrier} that nothing uses"] += amount
    if largest := sorted((name for name in amounts if abs(amounts[name]) >= _VISIBLE), key=lambda n: -abs(amounts[n])):
        listed = [f"{amounts[name]:,.2f} {currency} for {name}" for name in largest[:_LISTED]]
        rest = f"; and {len(largest) - _LISTED} smaller items" * (len(largest) > _LISTED)
        yield f"Standby is cost that reaches no product, as of idle equipment: {'; '.join(listed)}{rest}."


def _temperatures(result: Result) -> Iterator[str]:
    plant, spec = result.plant, result.scenario.spec.exergy
    default = "" if "ambient_c" in spec.model_fields_set else ", the default of `exergy.ambient_c`"
    yield f"The dead state is at {spec.ambient_c:g} C{default}."
    returns_c = {network.carrier: network.circuit.return_c for network in plant.networks}
    plain = []
    for carrier in dict.fromkeys(node.carrier for node in plant.buses):
        sources = (
            (spec.temperatures_c, ""),
            (returns_c, ", its network's return temperature"),
            (DEFAULT_TEMPERATURES_C, ", the default of `exergy.temperatures_c`"),
        )
        known = [f"at {values[carrier]:.4g} C{source}" for values, source in sources if carrier in values]
        if known:
            yield f"A kWh of {carrier} has {plant.exergy_factors[carrier]:.4g} kWh of exergy: it is used {known[0]}."
        elif carrier != "electricity":
            plain.append(f"{carrier} {plant.exergy_factors[carrier]:.4g}")
    if plain:
        yield f"Exergy per kWh: {', '.join(plain)}. A tariff's `exergy_factor` sets it."


def _gains(found: Exergy) -> Iterator[str]:
    """Free exergy that goes to anything but a source."""
    given = found.fuel_product[found.fuel_product.source.eq(SURROUNDINGS) & found.fuel_product.source_building.eq("")]
    sources = found.components[found.components.kind == Duty.SOURCE]
    gained_kwh = given.exergy_kwh.sum() - sources.fuel_kwh.sum()
    if gained_kwh > 1e-5 * found.fuel_kwh:
        yield (
            f"{gained_kwh:,.4g} kWh of exergy count as free from the surroundings: a network, substation or store "
            "gives more than it took. Cold soil does that, or water that arrives too cool for the building."
        )


def second_law_warnings(found: Exergy, result: Result | None = None) -> Iterator[str]:
    """A warning for each component that gives more exergy than it takes, in any step."""
    steps = found.component_steps
    machines = {} if result is None else _single_purpose(result)
    for key, rows in steps[steps.destruction_kwh < -_NOISE_KWH].groupby(["building", "component"], sort=False):
        building, name = key
        worst = rows.loc[(rows.fuel_kwh / rows.product_kwh).idxmin()]
        title = f"{name} at {building}" if building else name
        if result is None:
            yield f"{title} gives {worst.product_kwh:,.6g} kW of exergy and takes only {worst.fuel_kwh:,.6g} kW."
            continue
        when = f"step {worst.step}" if len(rows) == 1 else f"{len(rows):,} steps, most of all in step {worst.step}"
        yield (
            f"{title} is beyond the Carnot limit in {when}: {_excess(worst, machines.get(key))}. "
            "Its destruction is negative. Check it against `exergy.ambient_c` and `exergy.temperatures_c`."
        )


def _single_purpose(result: Result) -> dict[tuple[str, str], pd.Series]:
    """The COP by step of each mode that has one input and one output, by the name of its component."""
    cops = {}
    for converter in result.plant.converters:
        for mode in converter.modes:
            if len(mode.full_load.inputs) == len(mode.full_load.outputs) == 1 and not mode.part_loads:
                (needed,) = mode.full_load.inputs.values()
                cops[converter.building, component_name(converter, mode.name)] = 1 / pd.Series(needed)
    return cops


def _excess(worst: pd.Series, cops: pd.Series | None) -> str:
    share = worst.fuel_kwh / worst.product_kwh
    if cops is None or not share:
        return f"it gives {worst.product_kwh:,.4g} kWh of exergy for {worst.fuel_kwh:,.4g} kWh"
    cop = cops[worst.step - 1]
    return f"its COP is {cop:.3g}, and the limit {cop * share:.3g}"

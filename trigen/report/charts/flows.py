"""Where the energy goes, and where the money goes."""

from collections import defaultdict
from collections.abc import Iterator

from trigen.analysis.allocation import Costs
from trigen.analysis.allocation.outlays import CAPITAL, find_outlays
from trigen.analysis.allocation.streams import find_streams
from trigen.analysis.allocation.tables import PART
from trigen.analysis.result import Result
from trigen.plant.model import Converter, Role
from trigen.report.charts.exchanges import Kind, exchanges_kw
from trigen.report.charts.sankey import NOISE, Link, Stop, merged, sankey
from trigen.report.charts.style import INK, PALE, carrier_colours, energy_in_words
from trigen.report.document import Chart, number
from trigen.report.sections.common import span_in_words


def energy_sankey(result: Result) -> Chart | None:
    caption = (
        "Stores and pipes appear only with their losses. Heat pumps and chillers give more than they take, "
        "since they draw on their surroundings."
    )
    title, links = f"Energy flows {span_in_words(result.plant.horizon)}", merged(energy_links(result))
    return Chart(title, sankey(links, energy_in_words), caption) if links else None


def energy_links(result: Result) -> Iterator[Link]:
    colours, total = carrier_colours(result.plant), result.plant.horizon.total
    stored_kwh: dict[Stop, float] = defaultdict(float)
    exchanges = exchanges_kw(result)
    not_only_bought = {key.carrier for key in exchanges if key.supplies and key.party.kind is not Kind.BOUGHT}
    for (party, carrier, supplies), power_kw in exchanges.items():
        if supplies and carrier not in not_only_bought:
            continue  # the carrier itself stands for its purchase
        hub, kwh = Stop("carrier", carrier, colours[carrier]), total(power_kw)
        stop = Stop(party.kind.name, party.name, INK if party.kind is Kind.CONVERTER else hub.colour)
        if party.kind is Kind.STORE:
            stored_kwh[hub] += -kwh if supplies else kwh
        elif party.kind is Kind.WASTED and not supplies:
            yield Link(hub, Stop(f"wasted {carrier}", party.name, PALE), kwh, PALE)
        else:
            yield Link(*((stop, hub) if supplies else (hub, stop)), kwh, hub.colour)
    for hub, kwh in stored_kwh.items():
        yield Link(hub, Stop(f"{hub.name} stores", "store losses", PALE), kwh, PALE)
    mains = {network.mains for network in result.plant.networks}
    for converter in (converter for converter in result.plant.converters if converter not in mains):
        losses = Stop(f"losses of {converter.name}", "losses", PALE)
        yield Link(Stop(Kind.CONVERTER.name, converter.name, INK), losses, _lost_kwh(result, converter), PALE)


def _lost_kwh(result: Result, converter: Converter) -> float:
    by_mode: dict[str, float] = defaultdict(float)
    for flow, power_kw in result.solution.flows_of(converter).items():
        sign = {Role.INPUT: 1, Role.OUTPUT: -1}.get(flow.role, 0)
        by_mode[flow.mode] += sign * result.plant.horizon.total(power_kw)
    return sum(max(kwh, 0.0) for kwh in by_mode.values())


def cost_sankey(result: Result, costs: Costs) -> Chart | None:
    """From what is paid for, through the services, to who pays."""
    links = merged(cost_links(result, costs))
    caption = f"From what is paid for, through the services, to who pays: {costs.basis} by the {costs.method} method."
    if any(link.target.role == "income" for link in links):
        caption += " Sales pay for a part."
    if credits := sum(link.amount for link in links if link.source.role == "credit"):
        caption += f" The bills on the right are before credits of {_money_in_words(credits)} {costs.unit}."
    title = f"Cost flows in {costs.unit} {span_in_words(result.plant.horizon)}"
    return Chart(title, sankey(links, _money_in_words), caption) if links else None


def _money_in_words(amount: float) -> str:
    return number(amount, ",.0f" if amount >= 1_000 else ",.2f")


def cost_links(result: Result, costs: Costs) -> Iterator[Link]:
    """A link cannot be negative, so income becomes a payer and a credit becomes an outlay."""
    colours, horizon = carrier_colours(result.plant), result.plant.horizon
    services = {carrier: Stop("service", carrier, colours[carrier]) for carrier in costs.products.carrier}
    rest = Stop("rest", "trading and standby")
    unassigned: dict[str, float] = defaultdict(float)
    for outlay in find_outlays(result, find_streams(result.solution), capital=costs.capital, co2=False):
        unassigned[outlay.origin] += float(horizon.weights @ outlay.amounts)

    paid_for = []
    for product in costs.products.to_dict("records"):
        for origin in unassigned:
            amount = product.get(PART + origin, 0.0) * product["energy_kwh"]
            unassigned[origin] -= amount
            paid_for.append((origin, services[product["carrier"]], amount))
    paid_for += [(origin, rest, amount) for origin, amount in unassigned.items()]
    paid_by = [
        (row.building, services[row.carrier], row.cost) for row in costs.bills.itertuples() if row.energy_kwh > 0
    ]
    paid_by += [(row.building, rest, row.trading + row.standby) for row in costs.statements.itertuples()]

    noise = NOISE * max((abs(amount) for *_, amount in paid_for), default=0.0)
    for origin, service, amount in paid_for:
        name = "annuities" if origin == CAPITAL else origin.replace("_", " ").replace("co2 ", "CO2 ")
        if abs(amount) > noise:
            ends = (Stop("outlay", name), service) if amount > 0 else (service, Stop("income", name))
            yield Link(*ends, abs(amount), service.colour)
    for building, service, amount in paid_by:
        payer, credit = Stop("payer", building or "all buildings", INK), Stop("credit", "credits")
        if abs(amount) > noise:
            yield Link(*((service, payer) if amount > 0 else (credit, service)), abs(amount), service.colour)

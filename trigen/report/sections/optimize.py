"""Design and operation."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from trigen.analysis.accounts import Charge
from trigen.analysis.networks import network_table, operations, unsettled_warnings
from trigen.analysis.result import Result
from trigen.analysis.year_check import YearCheck
from trigen.plant.arrays import Floats
from trigen.plant.model import Asset, Pipe, Role, Store
from trigen.report.document import Block, Bullets, ReportOnly, Section, Table, figures, number
from trigen.report.sections.common import LISTED_STEPS, span_in_words, step_groups
from trigen.report.sections.networks import network_summary

_OBJECTIVES = {"cost": "the least cost", "npv": "the highest net present value", "co2": "the least CO2"}
_SIGNS = {Role.OUTPUT: 1, Role.DISCHARGE: 1, Role.BUY: 1, Role.RECEIVED: 1}
_SIGNS |= {Role.INPUT: -1, Role.CHARGE: -1, Role.SELL: -1, Role.SENT: -1, Role.DUMPED: -1}


def optimize_section(result: Result, year: YearCheck | None = None) -> Section:
    blocks: list[Block] = [
        _lead(result),
        _headline(result),
        *_design(result),
        *_networks(result),
        _balances(result),
        _bill(result),
    ]
    operation = _operation(result)
    blocks.append(operation if len(operation.headings) <= 10 else ReportOnly(operation))
    blocks += _typical_days(result)
    if year:
        blocks += _year_check(result, year)
    blocks += [
        ReportOnly(Bullets("Warnings", result.warnings)),
        Bullets("Failed checks", result.failed_checks),
    ]
    blocks += [Bullets("Assumptions", list(_assumptions(result))), ReportOnly(_files(result))]
    return Section("optimize", "Design and operation", blocks)


def _lead(result: Result) -> str:
    plant, horizon = result.plant, result.plant.horizon
    periods = f" in {len(horizon.periods)} periods" if len(horizon.periods) > 1 else ""
    start = f" from {horizon.times[0]:%Y-%m-%d %H:%M}" if horizon.times is not None and not periods else ""
    if result.gap is None:
        proof = "The search stopped before it could tell how close to the best this is."
    elif result.status == "optimal":
        proof = "It is optimal" + (f" to within {number(result.gap, '.3%')}." if result.gap else ".")
    else:
        proof = f"It is feasible but not proved optimal: the best may be {number(result.gap, '.2%')} better."
    steps = f"{horizon.steps:,} step{'s' * (horizon.steps > 1)} of {horizon.step_hours:g} h{periods}{start}"
    goal = _OBJECTIVES[plant.valuation.objective]
    return f"{plant.name}. This is the plan with {goal} over {steps}, solved by {result.solver}. {proof}"


def _headline(result: Result) -> Table:
    plant, accounts = result.plant, result.accounts
    span, currency = span_in_words(plant.horizon), plant.currency

    def money(amount: float) -> str:
        return f"{number(amount, ',.2f')} {currency} {span}"

    rows = {}
    if plant.valuation.objective == "npv":
        rows["Net present value"] = f"{number(result.objective, ',.2f')} {currency}"
    rows["Total cost"] = money(accounts.operating_cost + accounts.annuity)
    rows["Operating cost"] = money(accounts.operating_cost)
    rows |= {f"of which {kind}": money(amount) for kind, amount in accounts.operating_costs.items() if amount}
    if accounts.investment:
        rows["Annuities"] = money(accounts.annuity)
        rows["Investment"] = f"{number(accounts.investment, ',.2f')} {currency}"
    if any(meter.co2_kg_per_kwh.any() for meter in plant.meters):
        rows["CO2 from operation"] = f"{number(accounts.co2_kg)} kg {span}"
    if accounts.embodied_co2_kg:
        rows["CO2 from equipment"] = f"{number(accounts.embodied_co2_kg)} kg {span}"
    return figures("Result", rows)


def _design(result: Result) -> Iterator[Block]:
    plant, money = result.plant, f"Investment {result.plant.currency}"
    equipment, pipes, unbuilt = [], [], defaultdict(list)
    connections = {pipe for network in plant.networks for pipe in network.connections}
    for asset, row in zip(plant.assets, result.design.itertuples(), strict=True):
        capacity, investment = result.solution.capacity(asset), row.investment or np.nan
        if asset in connections:
            continue
        if not capacity:
            unbuilt[asset.name].append(asset.building)
        elif isinstance(asset, Pipe):
            ends = (asset.carrier, asset.building, asset.to)
            pipes.append((*ends, _size_in_words(capacity, asset), row.output_kwh, investment))
        else:
            use = (np.nan if type(asset) is Asset else row.output_kwh, _use_in_words(row.output_kwh / capacity, asset))
            equipment.append((asset.building, asset.name, _size_in_words(capacity, asset), *use, investment))
    equipment.sort(key=lambda row: list(plant.counts).index(row[0]))
    for title, rows, headings in (
        ("Equipment", equipment, ["Building", "Equipment", "Capacity", "Output kWh", "Full use", money]),
        ("Pipes", pipes, ["Carrier", "From", "To", "Capacity", "Sent kWh", money]),
    ):
        table = pd.DataFrame(rows, columns=headings).dropna(axis=1, how="all")
        table = table.drop(columns=["Building"] * (len(plant.counts) == 1), errors="ignore")
        yield Table(title, table, {"Output kWh": ",.0f", "Sent kWh": ",.0f"}, console_rows=60, unbroken=True)
    if unbuilt:
        offered = Counter(asset.name for asset in plant.assets)
        names = [name if len(at) == offered[name] else f"{name} at {', '.join(at)}" for name, at in unbuilt.items()]
        yield f"Not built: {'; '.join(names)}."


def _networks(result: Result) -> Iterator[Block]:
    found = operations(result.solution)
    yield network_summary(network_table(result.plant.horizon, found))
    yield from unsettled_warnings(result.plant.horizon, found)


def _use_in_words(kwh_per_unit: float, asset: Asset) -> str | None:
    """Hours at full load, or a store's full cycles."""
    if not kwh_per_unit or asset.unit in ("m", "m2"):
        return None
    return f"{kwh_per_unit:,.{int(kwh_per_unit < 100)}f} {'cycles' if isinstance(asset, Store) else 'h'}"


def _size_in_words(capacity: float, asset: Asset) -> str:
    if machine := asset.size.unit_size:
        return f"{round(capacity / machine)} x {machine:,.6g} {asset.unit}"
    return f"{number(capacity, ',.1f')} {asset.unit}" if np.isfinite(capacity) else "unlimited"


def _balances(result: Result) -> Table:
    """Where each carrier comes from and goes, with same-named equipment of all buildings added up."""
    total = result.plant.horizon.total
    energy: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(lambda: [0.0, 0.0]))
    for node, demand in result.plant.demands.items():
        energy[node.carrier]["demand"][1] += total(demand)
    for network in result.plant.networks:
        energy[network.carrier]["network losses"][1] += total(network.loads.loss_kw)
        energy["electricity"]["network pumps"][1] += total(network.loads.pump_kw)
    of_networks = {asset for network in result.plant.networks for asset in network.assets}
    for flow, power_kw in result.solution.flows.items():
        if flow.role in _SIGNS and flow.owner not in of_networks:
            trade = {Role.BUY: "bought", Role.SELL: "sold", Role.SENT: "pipes", Role.RECEIVED: "pipes"}
            name = trade.get(flow.role) or flow.owner.name + " (dumped)" * (flow.role is Role.DUMPED)
            energy[flow.carrier][name][_SIGNS[flow.role] < 0] += total(power_kw)
    rows = []
    for carrier, parts in energy.items():
        listed = sorted(
            (name for name in parts if max(map(abs, parts[name])) > 1e-6), key=parts.__getitem__, reverse=True
        )
        rows += [(carrier * (name == listed[0]), name, *(kwh or np.nan for kwh in parts[name])) for name in listed]
    frame = pd.DataFrame(rows, columns=["Carrier", "By", "Supplied kWh", "Used kWh"])
    spec = ",.0f" if len(frame) and frame.iloc[:, 2:].max(axis=None) >= 10_000 else ",.1f"
    return Table(f"Energy {span_in_words(result.plant.horizon)}", frame, {"Supplied kWh": spec, "Used kWh": spec})


def _bill(result: Result) -> Table:
    lines: dict[tuple[str, str, str], list[tuple[float, float]]] = defaultdict(list)
    for item in result.accounts.bill:
        name = (
            f"{item.charge} {item.detail}"
            if item.charge is Charge.TIER
            else ", ".join(filter(None, (item.charge, item.detail)))
        )
        lines[item.meter.label, name, item.unit].append((item.quantity, item.amount))
    rows = []
    for (meter, name, unit), parts in lines.items():
        quantity, amount = np.sum(parts, axis=0)
        summed_unit = "kW-months" if unit == "kW" and len(parts) > 1 else unit
        if unit == "year" and quantity < 1:  # which would be shown as 0
            quantity, summed_unit = quantity * 365, "days"
        price = (-amount if name == Charge.EXPORT else amount) / quantity if quantity else np.nan
        rows.append((meter, name, quantity, summed_unit, price, amount))
    if len(rows) > 1:
        rows.append(("Total", "", np.nan, "", np.nan, sum(row[-1] for row in rows)))
    amount_heading = result.plant.currency
    frame = pd.DataFrame(rows, columns=["Meter", "Item", "Quantity", "Unit", "Mean price", amount_heading])
    return Table(
        f"Utility bill {span_in_words(result.plant.horizon)}",
        frame,
        {"Mean price": ",.4f", amount_heading: ",.2f"},
    )


def _operation(result: Result) -> Table:
    """Each step of a short model in kW; a long one in kWh by month, day or period."""
    plant, horizon, solution = result.plant, result.plant.horizon, result.solution
    series: dict[str, Floats] = defaultdict(lambda: np.zeros(horizon.steps))
    is_listed = horizon.steps <= LISTED_STEPS
    for asset in (*plant.converters, *plant.stores):
        if isinstance(asset, Store) and is_listed:
            series[f"{asset.name} kWh"] += solution.power_kw(asset, Role.LEVEL)
        else:
            series[asset.name] += result.main_flow_kw(asset)
    for meter in plant.meters:
        if meter.sell is not None or meter.carrier == "electricity":
            series[f"{meter.name} bought"] += solution.power_kw(meter, Role.BUY)
            series[f"{meter.name} sold"] += solution.power_kw(meter, Role.SELL)
    used = {name: values for name, values in series.items() if values.any()}
    cost, cost_heading = result.accounts.cost_by_step(), f"Cost {plant.currency}"
    if is_listed:
        frame = pd.DataFrame({"Step": np.arange(1, horizon.steps + 1), **used, cost_heading: cost})
        return Table("Operation: main output in kW", frame, dict.fromkeys(used, ",.1f"), console_rows=LISTED_STEPS)
    heading, labels, group = step_groups(horizon)
    sums = {name: np.bincount(group, values * horizon.step_hours) for name, values in used.items()}
    weights = {"Weight": [period.weight for period in horizon.periods]} if heading == "Period" else {}
    frame = pd.DataFrame({heading: labels, **weights, **sums, cost_heading: np.bincount(group, cost)})
    title = "Operation: main output in kWh, " + ("for one occurrence of each" if weights else f"by {heading.lower()}")
    return Table(title, frame, dict.fromkeys(sums, ",.0f") | {"Weight": "g"})


def _typical_days(result: Result) -> Iterator[Block]:
    rows = [
        (series.label, series.factor, series.errors.total, series.errors.peak, series.errors.duration_curve)
        for series in result.plant.reduction
    ]
    frame = pd.DataFrame(rows, columns=["Series", "Scaled by", "Total", "Peak", "Duration curve"])
    formats = {"Scaled by": ".3f", "Total": "+.1%", "Peak": "+.1%", "Duration curve": ".1%"}
    yield Table("Error of the typical days against the whole year", frame, formats, console_rows=12)


def _year_check(result: Result, year: YearCheck) -> Iterator[Block]:
    currency = result.plant.currency
    rows = {"Total cost": f"{number(year.total_cost, ',.2f')} {currency}"}
    if year.cost_error is not None:
        rows["Error of the typical days"] = number(year.cost_error, "+.2%")
    if result.plant.valuation.objective == "npv":
        rows["Net present value"] = f"{number(year.objective, ',.2f')} {currency}"
    if year.co2_kg:
        rows["CO2 from operation"] = f"{number(year.co2_kg)} kg"
    rows["Unmet demand"] = f"{number(year.unmet_kwh)} kWh" if year.unmet_kwh else "none"
    yield figures("This design over every real day", rows | {"Status": year.status})
    if year.unmet_kwh:
        headings = ["Demand", "Unmet kWh", "Share", "Steps", "Worst kW", "In step"]
        yield Table("Unmet demand", year.unmet.set_axis(headings, axis=1), {"Share": ".3%"})


def _assumptions(result: Result) -> Iterator[str]:
    plant, finance = result.plant, result.plant.valuation.finance
    yield from plant.notes
    has_yearly_charges = (
        result.investment
        or any(meter.fee or meter.contract_price or meter.peak_charges for meter in plant.meters)
        or any(cost.upkeep for cost in result.accounts.assets.values())
    )
    if plant.horizon.year_share != 1 and has_yearly_charges:
        hours = plant.horizon.hours.sum()
        yield f"The model covers {hours:,.6g} h, so annuities and yearly charges are scaled by {hours:,.6g} / 8,760."
    if result.investment:
        yield (
            f"Annuities are at {number(finance.real_discount_rate, '.2%')} a year over each lifetime "
            f"({finance.years} years if none is given)."
        )
    for network in plant.networks:
        yield (
            f"The {network.hub} takes its losses and pumping at its mains, and those who draw on it bear their "
            "cost. The optimiser and the marginal costs take both as given."
        )
    if plant.valuation.objective == "npv":
        yield "Costs here are at today's prices. `trigen npv` shows the cash flow with tax and escalation."
    if any(store.seasonal for store in plant.stores):
        yield "A seasonal store's level is that of each period's emptiest day; seasonal_levels.csv has every day."


def _files(result: Result) -> Bullets:
    hashes = [f"Input {name}, SHA-256 {digest[:12]}." for name, digest in result.built.data_hashes]
    origin = result.scenario.origin
    changes = [f"variant {origin.variant}"] * bool(origin.variant) + list(origin.settings)
    changed = f" with {', '.join(changes)}" if changes else ""
    source = f"Scenario {origin.path.name if origin.path else 'from Python'}{changed}."
    outputs = "design.csv, dispatch.csv and bill.csv hold the unrounded results, and summary.json the totals."
    return Bullets("Sources", [source, *hashes, outputs])

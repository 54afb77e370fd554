"""What a report leads with: what to build, what it costs and what it saves."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from trigen.analysis.finance import Appraisal
from trigen.analysis.finance.operation import OperatingYear
from trigen.analysis.result import Result
from trigen.analysis.year_check import YearCheck
from trigen.plant.model import Asset, Pipe, Plant
from trigen.report.charts.diagram import plant_diagram
from trigen.report.document import Block, Bullets, Highlight, Highlights, Section, Table, number
from trigen.report.sections.common import span_in_words

_NAMED_EQUIPMENT, _NAMED_BUILDINGS = 5, 3


@dataclass(frozen=True, eq=False)
class Answer:
    """A plant that is given by its totals has no result, and one without reference prices no appraisal."""

    operation: OperatingYear
    result: Result | None
    appraisal: Appraisal | None
    year_check: YearCheck | None = None

    @cached_property
    def built(self) -> dict[Asset, float]:
        """The capacity of all that is paid for or chosen, as against what is there already."""
        capacities = self.operation.capacities.items()
        return {
            asset: size
            for asset, size in capacities
            if asset.capital.investment(size) or (size and asset.size.is_chosen)
        }

    @cached_property
    def figures(self) -> dict[str, Any]:
        """Running amounts are for the weighted horizon, as in summary.json. One that does not exist is None."""
        operation, appraisal = self.operation, self.appraisal
        share = self.result.plant.horizon.year_share if self.result else 1.0
        figures = {
            "investment": math.fsum(amount for amount, _ in operation.investments),
            "operating_cost": operation.running_cost * share,
            "annuity": self.result.accounts.annuity if self.result else None,
            "co2_kg": math.fsum(operation.co2_kg.values()) * share,
        } | dict.fromkeys(["reference_bill", "saving", "reference_co2_kg", "npv", "irr", "payback_years"])
        if appraisal and len(appraisal.customers):
            reference_kg = float(appraisal.emissions.reference_kg.iloc[-1])
            figures["reference_bill"] = float(appraisal.customers.reference_bill.sum()) * share
            figures["saving"] = float(appraisal.customers.saving.sum()) * share
            figures["reference_co2_kg"] = None if math.isnan(reference_kg) else reference_kg * share
        if appraisal:
            figures |= {"npv": appraisal.npv, "irr": appraisal.irr, "payback_years": appraisal.payback_years}
        return figures

    @property
    def span(self) -> str:
        return span_in_words(self.result.plant.horizon) if self.result else "a year"

    def money(self, amount: float) -> str:
        return f"{number(amount, ',.0f' if abs(amount) >= 1_000 else ',.2f')} {self.operation.plant.currency}"


def answer_section(answer: Answer, skipped: Mapping[str, str]) -> Section:
    """`skipped` gives the reason for each analysis that the report lacks."""
    to_build = _what_to_build(answer)
    blocks: list[Block] = [
        " ".join(_verdict(answer, to_build.frame.Equipment.tolist())),
        Highlights(list(_highlights(answer))),
        to_build,
        *_the_rest(answer),
        Bullets("Read with care", list(dict.fromkeys(_cautions(answer)))),
        Bullets("Left out", _reasons(skipped)),
    ]
    if answer.result:
        blocks.append(plant_diagram(answer.result))
    return Section("answer", "The answer", blocks)


def _verdict(answer: Answer, names: list[str]) -> Iterator[str]:
    figures, money, finance = answer.figures, answer.money, answer.operation.finance
    if len(names) > _NAMED_EQUIPMENT + 1:
        names = [*names[:_NAMED_EQUIPMENT], f"{len(names) - _NAMED_EQUIPMENT} more"]
    listed = " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
    if any(asset.size.is_chosen for asset in answer.built):
        yield f"Build {listed} for {money(figures['investment'])}."
    else:  # sizes that the user gave are no advice
        yield f"Installing {listed} costs {money(figures['investment'])}." if names else "There is nothing to build."
    cost = figures["operating_cost"]
    running = f"Running the plant {'costs' if cost >= 0 else 'earns'} {money(abs(cost))} {answer.span}"
    if (saving := figures["saving"]) is None:
        yield f"{running}."
    else:
        reference = f"the {money(figures['reference_bill'])} of the reference system"
        if finance.sales:
            yield f"{running}. Customers pay {money(abs(saving))} {'less' if saving >= 0 else 'more'} than {reference}."
        elif abs(saving) < 0.005:
            yield f"{running}, the same as the reference system."
        else:
            yield f"{running}, which {'saves' if saving >= 0 else 'loses'} {money(abs(saving))} against {reference}."
    if _is_a_venture(answer):
        years, payback = _counted(finance.years, "year"), figures["payback_years"]
        if figures["npv"] < 0:
            yield f"Over {years} it does not pay."
        elif payback:
            yield f"With interest, it pays back in {payback:.1f} of the project's {years}."


def _is_a_venture(answer: Answer) -> bool:
    """The NPV of a plant that is there already and sells nothing would only repeat its saving."""
    return bool(answer.appraisal and (answer.figures["investment"] or answer.operation.finance.sales))


def _highlights(answer: Answer) -> Iterator[Highlight]:
    figures, money, span, finance = answer.figures, answer.money, answer.span, answer.operation.finance
    if figures["investment"]:
        yield Highlight("Investment", money(figures["investment"]), ", ".join(_offsets(answer)) or "paid at the outset")
    total = f"{money(figures['operating_cost'] + figures['annuity'])} with annuities" if figures["annuity"] else ""
    yield Highlight(f"Operating cost {span}", money(figures["operating_cost"]), total)
    if figures["saving"] is not None:
        share = figures["saving"] / figures["reference_bill"] if figures["reference_bill"] > 0 else None
        remark = "" if share is None else f"{number(share, '.0%')} of the reference bill"
        remark += ", before annuities" * bool(remark and figures["investment"] and not finance.sales)
        yield Highlight(f"{'Customers save' if finance.sales else 'Saving'} {span}", money(figures["saving"]), remark)
    if _is_a_venture(answer):
        irr = "" if figures["irr"] is None else f"; the IRR is {number(figures['irr'], '.1%')}"
        rate = number(finance.real_discount_rate, ".1%")
        yield Highlight("Net present value", money(figures["npv"]), f"at {rate}{irr}")
    if figures["co2_kg"] or figures["reference_co2_kg"]:
        reference = f"the reference emits {_mass(figures['reference_co2_kg'])}" if figures["reference_co2_kg"] else ""
        yield Highlight(f"CO2 from operation {span}", _mass(figures["co2_kg"]), reference)


def _offsets(answer: Answer) -> Iterator[str]:
    """What the payback and the NPV count against the investment."""
    for column, words in (("grant", "{} is granted"), ("avoided_investment", "the reference needs {}")):
        if answer.appraisal and (amount := answer.appraisal.cash_flow[column].iloc[0]):
            yield words.format(answer.money(amount))


def _mass(kg: float) -> str:
    return (
        f"{number(kg / 1_000, ',.0f' if abs(kg) >= 100_000 else ',.1f')} t"
        if abs(kg) >= 10_000
        else f"{number(kg, ',.0f')} kg"
    )


def _what_to_build(answer: Answer) -> Table:
    """One row for each name, however many buildings have it, and one for each carrier's pipes."""
    plant, groups = answer.operation.plant, defaultdict[tuple[bool, str], dict[Asset, float]](dict)
    for asset, capacity in answer.built.items():
        groups[isinstance(asset, Pipe), _name(plant, asset)][asset] = capacity
    rows = []
    for (_, name), capacities in groups.items():
        investment = sum(asset.capital.investment(capacity) for asset, capacity in capacities.items())
        share = investment / (answer.figures["investment"] or math.nan)
        rows.append((name, _where(list(capacities), name), _size(capacities), investment, share))
    money = f"Investment {plant.currency}"
    frame = pd.DataFrame(rows, columns=["Equipment", "Where", "Capacity", money, "Share"])
    frame = frame.sort_values(money, ascending=False, kind="stable").drop(columns=["Where"] * (len(plant.counts) == 1))
    return Table("What to build", frame, {money: ",.0f", "Share": ".0%"})


def _name(plant: Plant, asset: Asset) -> str:
    if isinstance(asset, Pipe):
        return f"{asset.carrier} pipes"
    return next((network.hub for network in plant.networks if asset is network.mains), asset.name)


def _where(assets: list[Asset], name: str) -> str:
    if isinstance(assets[0], Pipe):
        return _counted(len(assets), "route")
    buildings = [asset.building for asset in assets if asset.building != name]  # a network stands at its own hub
    return ", ".join(buildings) if len(buildings) <= _NAMED_BUILDINGS else _counted(len(buildings), "building")


def _size(capacities: dict[Asset, float]) -> str:
    first = next(iter(capacities))
    if math.inf in capacities.values():
        return "unlimited"
    if isinstance(first, Pipe):
        return "up to " * (len(capacities) > 1) + f"{number(max(capacities.values()), ',.1f')} {first.unit}"
    size = f"{number(sum(capacities.values()), ',.1f')} {first.unit}"
    units = [round(capacity / asset.size.unit_size) for asset, capacity in capacities.items() if asset.size.unit_size]
    return f"{size} in {_counted(sum(units), 'unit')}" if len(units) == len(capacities) else size


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _the_rest(answer: Answer) -> Iterator[str]:
    equipment = {asset: size for asset, size in answer.operation.capacities.items() if not isinstance(asset, Pipe)}
    plant = answer.operation.plant
    existing = dict.fromkeys(
        _name(plant, asset) for asset, size in equipment.items() if size and asset not in answer.built
    )
    standing = {asset.name for asset, size in equipment.items() if size}
    rejected = dict.fromkeys(asset.name for asset in equipment if asset.name not in standing and asset.size.is_chosen)
    lists = {"Taken as given, at no investment": existing, "On offer but not chosen": rejected}
    if sentences := [f"{lead}: {', '.join(names)}." for lead, names in lists.items() if names]:
        yield " ".join(sentences)


def _cautions(answer: Answer) -> Iterator[str]:
    if result := answer.result:
        if result.status != "optimal":
            gap = "an unknown amount" if result.gap is None else f"up to {number(result.gap, '.2%')}"
            yield f"This plan is not proved optimal: the best may be better by {gap}."
        yield from (f"A check failed: {failure}" for failure in result.failed_checks)
        yield from result.warnings
    if answer.year_check and answer.year_check.unmet_kwh:
        yield f"Over every real day this design leaves {number(answer.year_check.unmet_kwh)} kWh of demand unmet."
    if answer.appraisal:
        yield from answer.appraisal.warnings
        if result and _is_a_venture(answer):
            yield from answer.operation.notes  # how a short model was made into a year


def _reasons(skipped: Mapping[str, str]) -> list[str]:
    commands = defaultdict(list)
    for command, reason in skipped.items():
        commands[reason].append(f"`{command}`")
    return [f"{', '.join(names)}: {reason}" for reason, names in commands.items()]

"""Every analysis that applies to a plant, as one report."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from trigen.analysis import allocation, finance
from trigen.analysis.exergy import Exergy, exergy
from trigen.analysis.finance.operation import year_of_result
from trigen.analysis.finance.totals import year_of_totals
from trigen.analysis.marginal.costs import marginal_costs
from trigen.analysis.marginal.path import marginal_path
from trigen.analysis.result import Result
from trigen.analysis.year_check import YearCheck
from trigen.errors import InputError, TrigenError
from trigen.report.charts.bars import cash_flow_chart, exergy_chart, unit_cost_chart
from trigen.report.charts.dispatch import dispatch_charts, seasonal_chart
from trigen.report.charts.flows import cost_sankey, energy_sankey
from trigen.report.charts.heat_map import marginal_heat_maps
from trigen.report.document import Block, Folded, Section
from trigen.report.html import to_html
from trigen.report.markdown import escape, to_markdown
from trigen.report.sections.answer import Answer, answer_section
from trigen.report.sections.common import span_in_words
from trigen.report.sections.costs import costs_section
from trigen.report.sections.costs_files import method_tables
from trigen.report.sections.exergy import exergy_section, exergy_tables
from trigen.report.sections.marginal import marginal_section, most_telling_point
from trigen.report.sections.marginal_files import marginal_tables
from trigen.report.sections.npv import npv_files, npv_section
from trigen.report.sections.optimize import optimize_section
from trigen.scenario.load import Scenario

_NEEDS_A_DISPATCH = "The scenario gives yearly `totals`, so there is no operation to find or explain."


class Part(NamedTuple):
    """One analysis, with its CSV tables by file name."""

    section: Section
    tables: dict[str, pd.DataFrame]


@dataclass(frozen=True, eq=False)
class Report:
    """`parts` and `answer` serve the command line and are not a public interface."""

    name: str
    figures: dict[str, Any]
    """What the report leads with. A figure that does not exist is None."""
    skipped: dict[str, str]
    """Why each analysis that is left out does not apply, by the name of its command."""
    answer: Section = field(repr=False)
    parts: dict[str, Part] = field(repr=False)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The analyses' tables, by the names of their CSV files."""
        return {name: table for part in self.parts.values() for name, table in part.tables.items()}

    @cached_property
    def html(self) -> str:
        """One page that opens offline. Write it as UTF-8."""
        return to_html(self.name, self._sections)

    @cached_property
    def markdown(self) -> str:
        return "\n".join([f"# {escape(self.name)}\n", *map(to_markdown, self._sections)])

    @property
    def _sections(self) -> list[Section]:
        return [self.answer, *(part.section for part in self.parts.values())]


def full_report(
    plant: Result | Scenario, *, year_check: YearCheck | None = None, command_words: Sequence[str] = ()
) -> Report:
    """Report on an optimised result, or on a scenario that gives its plant by yearly `totals`.

    `command_words` name the run in the command lines that the report suggests.
    """
    if isinstance(plant, Result):
        return _report_on_result(plant, year_check, list(command_words))
    appraisal = finance.npv(plant)
    skipped = dict.fromkeys(("optimize", "marginal-path", "costs", "exergy"), _NEEDS_A_DISPATCH)
    return _assemble(Answer(year_of_totals(plant), None, appraisal), {"npv": _finance(appraisal)}, skipped)


def _report_on_result(result: Result, year_check: YearCheck | None, words: list[str]) -> Report:
    skipped: dict[str, str] = {}

    def attempt(command: str, analysis: Callable[[], Any]) -> Any:
        try:
            return analysis()
        except TrigenError as error:
            faults = error.faults if isinstance(error, InputError) else ()
            skipped.setdefault(command, " ".join(f"{fault.problem} {fault.cure}" for fault in faults) or str(error))
            return None

    marginal = attempt("marginal-path", lambda: _marginal(result, words))
    running = attempt("costs", lambda: allocation.costs(result))
    total = allocation.costs(result, capital=True) if running and result.accounts.annuity else running
    exergy_accounts = attempt("exergy", lambda: exergy(result))
    appraisal = attempt("npv", lambda: finance.npv(result))
    parts = {
        "optimize": _design(result, year_check, total),
        "marginal-path": marginal,
        "costs": running and _unit_costs(result, running, total),
        "exergy": exergy_accounts and _exergy(result, exergy_accounts),
        "npv": appraisal and _finance(appraisal),
    }
    answer = Answer(year_of_result(result), result, appraisal, year_check)
    return _assemble(answer, {command: part for command, part in parts.items() if part}, skipped)


def _assemble(answer: Answer, parts: dict[str, Part], skipped: dict[str, str]) -> Report:
    plant = answer.operation.plant
    build = [
        {"building": asset.building, "equipment": asset.name, "capacity": capacity, "unit": asset.unit}
        | {"investment": asset.capital.investment(capacity)}
        for asset, capacity in answer.built.items()
    ]
    figures = {"currency": plant.currency, **answer.figures, "build": build}
    return Report(plant.name, figures, skipped, answer_section(answer, skipped), parts)


def _illustrated(section: Section, name: str, charts: Iterable[Block | None], *, shown: int = 0) -> Section:
    """The section's lead, the charts and its first `shown` blocks, with the rest folded away."""
    lead, *rest = section.blocks
    if isinstance(lead, str):
        lead = lead.removeprefix(f"{name}. ")  # the report's title has it
    return replace(
        section, blocks=[lead, *filter(None, charts), *rest[:shown], Folded("Tables and notes", rest[shown:])]
    )


def _design(result: Result, year_check: YearCheck | None, costs: allocation.Costs | None) -> Part:
    sankeys = [energy_sankey(result), cost_sankey(result, costs) if costs else None]
    charts = [*sankeys, dispatch_charts(result), seasonal_chart(result)]
    return Part(_illustrated(optimize_section(result, year_check), result.plant.name, charts), {})


def _marginal(result: Result, words: list[str]) -> Part:
    plant, costs = result.plant, marginal_costs(result)
    point = most_telling_point(plant, costs, None, None)
    section = marginal_section(plant, costs, point and marginal_path(result, *point), words)
    return Part(_illustrated(section, plant.name, [marginal_heat_maps(result, costs)]), marginal_tables(costs))


def _unit_costs(result: Result, running: allocation.Costs, total: allocation.Costs) -> Part:
    section, chart = costs_section(result, running), unit_cost_chart(running, total)
    return Part(_illustrated(section, result.plant.name, [chart], shown=1), method_tables(running))


def _exergy(result: Result, accounts: Exergy) -> Part:
    chart = exergy_chart(accounts.components, span_in_words(result.plant.horizon))
    return Part(_illustrated(exergy_section(accounts), accounts.name, [chart], shown=2), exergy_tables(accounts))


def _finance(appraisal: finance.Appraisal) -> Part:
    section = _illustrated(npv_section(appraisal), appraisal.scenario.name, [cash_flow_chart(appraisal)], shown=2)
    return Part(section, npv_files(appraisal))

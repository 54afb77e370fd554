"""The methods of cost allocation side by side."""

from collections.abc import Callable

import pandas as pd

from trigen.analysis.allocation import CostComparison, Costs
from trigen.analysis.result import Result
from trigen.report.document import Block, Bullets, Section, Table
from trigen.report.sections.common import span_in_words
from trigen.report.sections.costs import SHARED_ROW, UNIT_COST, per_kwh


def comparison_section(result: Result, compared: CostComparison) -> Section:
    first, span = next(iter(compared.methods.values())), span_in_words(result.plant.horizon)

    def side_by_side(labels: pd.Series, column: Callable[[Costs], pd.Series]) -> pd.DataFrame:
        return labels.to_frame().assign(**{name: column(costs) for name, costs in compared.methods.items()})

    products = side_by_side(first.products.carrier.rename("Product"), lambda costs: costs.products.unit_cost)
    products["reference"] = first.products.reference_cost / first.products[f"{first.per}_kwh"]
    accounts = side_by_side(first.accounts.account.rename("Account"), lambda costs: costs.accounts.amount)
    blocks: list[Block] = [
        f"{result.plant.name}. Every method allocates the same total; they differ in which product bears it.",
        Table(f"Mean {per_kwh(first)}", products, dict.fromkeys(products.columns, UNIT_COST)),
        Table(f"Accounts {span}, in {first.unit}", accounts),
    ]
    if len(result.plant.counts) > 1:
        names = first.statements.building.replace("", SHARED_ROW).rename("Building")
        bills = side_by_side(names, lambda costs: costs.statements.bill)
        bills["reference"] = first.statements.reference_bill
        blocks.append(Table(f"Bills {span}, in {first.unit}", bills))
    blocks.append(Bullets("Notes", _notes(compared)))
    return Section("costs_compared", f"Unit costs by every method: {first.basis}", blocks)


def _notes(compared: CostComparison) -> list[str]:
    """Each note once, with its methods unless it holds for all."""
    methods_of: dict[str, list[str]] = {}
    for method, costs in compared.methods.items():
        for note in dict.fromkeys(costs.notes):
            methods_of.setdefault(note, []).append(method)
    return [
        *(f"{method} is left out. {reason}" for method, reason in compared.refused.items()),
        *(
            note if len(methods) == len(compared.methods) else f"({', '.join(methods)}) {note}"
            for note, methods in methods_of.items()
        ),
    ]

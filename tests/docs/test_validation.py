"""Every figure in a column `trigen` of docs/validation.md is what trigen gives, to the digits shown."""

import re
from pathlib import Path

import pandas as pd
import pytest

import trigen
from tests.docs.pages import ROOT
from tests.papers import test_pinto2023 as pinto
from tests.plants import EXAMPLES

DATA = Path(pinto.__file__).with_name("data")
PAGE = ROOT / "docs" / "validation.md"


def solved(example):
    return trigen.optimize(EXAMPLES / f"{example}.yaml", solver="highs")


def lozano():
    result = solved("lozano2009")
    market, points = trigen.costs(result, "market"), trigen.marginal_costs(result).points
    return {
        "Cost of an hour in modes C1, C3, C7, C9": result.dispatch.cost,
        "Marginal costs": points.query("step == 1").up,
        "Discount on market prices": [market.discounts.discount[0]],
        "Unit costs by `market`": market.unit_costs.query("step == 1").unit_cost,
        "Unit costs by `internal`": trigen.costs(result, "internal").unit_costs.query("step == 1").unit_cost,
    }


def pina():
    result = solved("pina2018")
    found, flows = trigen.costs(result), result.dispatch.sum(numeric_only=True)
    parcels = found.parcels.set_index(["from_step", "to_step"])
    return {
        "Cost of the day": [result.objective],
        "Cooling from the absorption and the electric chiller": flows[
            ["centre.AC.cooling_out_kw", "centre.EC.cooling_out_kw"]
        ],
        "Unit costs by `discount`": found.products.unit_cost,
        "The same per kWh of exergy": trigen.costs(result, per="exergy").products.unit_cost,
        "Mean discount": [100 * found.mean_discount],
        "Charged at hour 3 for hours 14 and 15": parcels.kwh_in[3],
        "Discharged at hour 15 from hours 3, 4 and 5": parcels.kwh_out[:, 15],
    }


def de_souza():
    published = pd.read_csv(DATA / "desouza_table3.csv")
    results = {case: solved(f"desouza_{case}") for case in published.scenario.unique()}
    points = pd.concat(trigen.marginal_costs(result).points.assign(scenario=case) for case, result in results.items())
    both = published.merge(points.query("carrier == 'heat'"), on=["scenario", "building", "step"])

    def path(case, building, step):
        found = trigen.marginal_path(results[case], building, "heat", step)
        return [found.up, *(hop.kwh for hop in found.hops if hop.action == "make")]

    boiler = trigen.marginal_path(results["theatre_day"], "theatre", "heat", 1, versus="BOI@10").alternative
    return {
        "Theatre, hour 1": path("theatre_day", "theatre", 1),
        "Theatre, hour 17": path("theatre_day", "theatre", 17),
        "Primary school, hour 19": path("theatre_peak", "primary_school", 2),
        "Theatre, hour 21": path("theatre_night", "theatre", 1),
        "Hospital, hour 11": path("hospital", "hospital", 1),
        "Saving against the boiler at hour 10": [100 * boiler.saving_share],
        "Largest difference over the 60 marginal costs": [(both.up - both.marginal_cost).abs().max()],
    }


def pinto_cases():
    figures = {}
    for case in pinto.CASES:
        once, straight = (pinto.business_case(case, rule) for rule in ("once", "straight_line"))
        letter, city = case.split("_")
        figures[f"{city.title()} {letter}"] = [
            once.customers.bill.sum() / 1000,
            once.capex / 1000,
            once.npv / 1000,
            once.payback_years,
            straight.npv / 1000,
        ]
    return figures


FIGURES = {"Lozano": lozano, "Pina": pina, "De Souza": de_souza, "Pinto": pinto_cases}


def claims():
    """For each section, each row's label with the numbers in its columns whose heading begins with `trigen`."""
    sections = {}
    for section in PAGE.read_text(encoding="utf-8").split("\n## ")[1:]:
        for table in re.findall(r"(?:^\|.*\n)+", section, flags=re.MULTILINE):
            headings, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
            for row in rows:
                ours = [cell for heading, cell in zip(headings, row, strict=True) if heading.startswith("trigen")]
                if ours:
                    paper = section.partition("\n")[0].partition(" et al.")[0]
                    numbers = re.findall(r"-?\d[\d,]*(?:\.\d+)?", " ".join(ours).replace(", ", " "))
                    sections.setdefault(paper, {}).setdefault(row[0], []).extend(numbers)
    return sections


@pytest.mark.parametrize("paper", sorted(claims().keys() | FIGURES.keys()))
def test_our_figures_are_current(paper):
    written, computed = claims()[paper], FIGURES[paper]()
    assert written.keys() == computed.keys()
    rounded = {
        label: [f"{value:,.{len(text.partition('.')[2])}f}" for value, text in zip(values, written[label], strict=True)]
        for label, values in computed.items()
    }
    assert rounded == written

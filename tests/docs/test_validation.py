"""Every figure in a column `trigen` of docs/validation.md is what trigen gives, to the digits shown."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import trigen
from tests.docs.pages import ROOT
from tests.papers import test_cgam
from tests.papers import test_pinto2023 as pinto
from tests.papers.test_catrini2022 import figures  # noqa: F401, a fixture
from tests.plants import EXAMPLES
from trigen.analysis.exergy import fuel_product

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
    rows = {}
    for case in pinto.CASES:
        once, straight = (pinto.business_case(case, rule) for rule in ("once", "straight_line"))
        letter, city = case.split("_")
        rows[f"{city.title()} {letter}"] = [
            once.customers.bill.sum() / 1000,
            once.capex / 1000,
            once.npv / 1000,
            once.payback_years,
            straight.npv / 1000,
        ]
    return rows


def catrini(found):
    def first(*names):
        return [np.ravel(found[name])[0] for name in names]

    return {
        "Table 3: flow in the first and last branch, kg/s": found["base.branch_flow_kg_s"].iloc[[0, -1]],
        "Table 3: loss in the first and last branch, kW": found["base.branch_loss_kW"].iloc[[0, -1]],
        "Pressure drop of the supply ring, bar": first("base.supply_dp_bar"),
        "The same at the weekend": first("weekend.supply_dp_bar"),
        "Table 4: k, k* and cost of the turbine": first("base.chp.k", "base.chp.kP", "base.chp.c"),
        "Table 4: k, k* and cost of the substation": first(*(f"base.substation.{name}" for name in ("k", "kP", "c"))),
        "Table 4: k* and cost of the supply pump": first("base.pump.kP", "base.pumps.c"),
        "Table 5: k* and cost of the heat pump": [found["scenario1.hp.kP"], found["scenario1.c.chp_hp"]["heat_pump"]],
        "Table 5: k* of the supply pump": first("scenario1.pump.kP"),
        "Table 5: k* and cost of the substation": first("scenario1.substation.kP", "scenario1.substation.c"),
        "Table 7: Pa/m at 150, 180 and 210 mm": found["scenario1.dp_per_m_Pa.DN150_180_210"],
        "Table 7: k* of the substation": found["table7.kP_substation1"],
        "Table 7: cost at b3": found["table7.c_substation3"],
    }


def cgam():
    def costed(name):
        """Every flow and price is per MWh in place of kWh, which leaves the equations as they are."""
        case = test_cgam.DATA["cases"][name]
        flows = yaml.safe_load(yaml.safe_dump(case["fp_table_MW"]).replace("ENV", "outside"))
        keys = {"residues": case["residue_shares"], "prices": case["fuel_usd_per_MWh"], "capital": case["Z_usd_per_h"]}
        return (
            fuel_product({"flows": flows} | keys).components.set_index("component").loc[["COMB", "CMP", "TRB", "HRSG"]]
        )

    return {
        "Reference state: k*": costed("ref").k_star,
        "Test state: k*": costed("test").k_star,
        "Test state: USD per MWh of exergy": costed("test").cost_per_kwh_exergy,
    }


FIGURES = {"Lozano": lozano, "Pina": pina, "De Souza": de_souza, "Pinto": pinto_cases, "Catrini": catrini, "CGAM": cgam}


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
                    sections.setdefault(paper, {}).setdefault(row[0].replace("\\", ""), []).extend(numbers)
    return sections


@pytest.mark.parametrize("paper", sorted(claims().keys() | FIGURES.keys()))
def test_our_figures_are_current(paper, request):
    fixtures = [request.getfixturevalue("figures")] if paper == "Catrini" else []
    written, computed = claims()[paper], FIGURES[paper](*fixtures)
    assert written.keys() == computed.keys()
    rounded = {
        label: [f"{value:,.{len(text.partition('.')[2])}f}" for value, text in zip(values, written[label], strict=True)]
        for label, values in computed.items()
    }
    assert rounded == written

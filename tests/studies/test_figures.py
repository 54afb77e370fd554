"""The names of figures, and `expect`."""

import json
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import trigen
from tests.plants import EXAMPLES, boiler, random_plant
from tests.studies.cases import boiler_house, write
from trigen.analysis.allocation import METHODS
from trigen.analysis.figures import Figures
from trigen.plant.columns import claimed_names, flow_column
from trigen.scenario.figures import SOURCES

# A year of 100 kW. The boiler costs 20,000 and burns 8,760 x 125 kWh of gas, for 54,750 a year.
YEAR = boiler_house(
    time={"steps": 1, "periods": [{"weight": 8760}]},
    tariffs={"gas": {"buy": 0.05, "co2": 0.2, "exergy_factor": 1.04}},
    superstructure={"boiler": boiler(efficiency=0.8, capacity={"max": 500}, investment=200, embodied_co2=10)},
    finance={"discount_rate": 0, "years": 10},
    reference={"prices": {"heat": 0.07}},
)
BY_HAND = {
    "total_cost": 54_750 + 2_000,
    "Operating cost": 54_750,
    "total_co2_kg": 219_000 + 100,
    "design.site.boiler.capacity": 100,
    "Design.Site.Boiler.Investment": 20_000,
    "dispatch.1.site.boiler.gas_in_kw": 125,
    "bill.gas.energy.amount": 54_750,
    "npv": 10 * (61_320 - 54_750) - 20_000,
    "payback_years": 20_000 / (61_320 - 54_750),
    "cash_flow.3.revenue": 61_320,
    "marginal_costs.1.site.heat.down": 0.0625,
    "unit_costs_energy.1.site.heat.unit_cost": 0.0625,
    "bills_discount.site.heat.cost": 54_750,
    "bills_discount_capital.site.heat.cost": 56_750,
    "exergy_fuel_kwh": 1.04 * 8760 * 125,
    "exergy_components.site.boiler.cost": 56_750,
    "products_energy_co2.heat.unit_cost": 0.25,
}


def test_figures_of_every_analysis_are_checked():
    assert trigen.optimize(YEAR | {"expect": BY_HAND}).failed_checks == ()
    wrong = {name: 1.002 * value for name, value in BY_HAND.items()}
    assert len(trigen.optimize(YEAR | {"expect": wrong}).failed_checks) == len(BY_HAND)


@pytest.mark.parametrize(
    ("example", "commands"),
    [("pina2018", ["costs", "marginal-path", "npv"]), ("catrini2022_prosumers", ["exergy"])],
)
def test_a_table_is_named_as_its_file_and_has_the_same_cells(cli, example, commands):
    scenario = EXAMPLES / f"{example}.yaml"
    for command in commands:
        cli(command, scenario, "--solver", "highs", "--out", "run")
    figures = Figures(trigen.optimize(scenario, solver="highs"))
    for path in set(Path("run").glob("*.csv")) - {Path("run/operating_modes.csv")}:  # which holds no numbers
        labels = SOURCES[path.stem].labels.split()
        table = pd.read_csv(path, dtype=dict.fromkeys([*labels, "period"], str))
        row = ".".join(table[labels].iloc[-1].dropna())
        for column, value in table.drop(columns=labels).select_dtypes("number").iloc[-1].dropna().items():
            assert figures.read(f"{path.stem}.{row}.{column}") == approx(value)
    assert all(f"bills_{method}" in SOURCES for method in METHODS)


@pytest.mark.parametrize("check", [{"min": 0}, {"max": 1e9}, {"value": 0, "tolerance": 1e9}])
def test_a_figure_without_a_value_meets_no_check(check):
    (failure,) = trigen.optimize(boiler_house(expect={"irr": check})).failed_checks
    assert "irr has no value" in failure


@pytest.mark.parametrize(
    ("name", "cure", "needs_a_run"),
    [
        ("objectiv", "Did you mean 'objective'?", False),
        ("bills.site.heat.cost", "Did you mean 'bills_discount'?", False),
        ("design.boiler", "Write design.BUILDING.EQUIPMENT.COLUMN.", False),
        ("npv.irr", "'npv' is a single number.", False),
        ("design.site.boilr.capacity", "Did you mean 'design.site.boiler.capacity'?", True),
        ("design.site.boiler.capcity", "Did you mean 'design.site.boiler.capacity'?", True),
        ("dispatch.7.cost", "Its rows are STEP, from '1' to '1'.", True),
    ],
)
def test_a_mistyped_figure_is_an_error_with_a_suggestion(cli, name, cure, needs_a_run):
    write("scenario.yaml", boiler_house(expect={name: {"min": 0}}))
    error = json.loads(cli("optimize", "--json", exit_code=2).stdout)["error"]
    assert cure in error
    assert error.startswith("scenario.yaml:")
    assert Path("results/scenario/design.csv").exists() == needs_a_run


def test_a_tolerance_needs_a_value():
    with pytest.raises(trigen.InputError, match="only goes with `value`"):
        trigen.load(boiler_house(expect={"objective": {"max": 7, "tolerance": 1}}))


def dotted_names(second):
    buildings = {"a.b": {"demand": {"heat": 10}}, "a": {"demand": {"heat": 20}}}
    plant = {"c": boiler(at="a.b", capacity=15), second: boiler(at="a", capacity=25)}
    return boiler_house(buildings=buildings, superstructure=plant)


def test_names_may_hold_dots():
    figures = Figures(trigen.optimize(dotted_names("b.d")))
    assert figures.read("design.a.b.c.capacity") == 15
    assert figures.read("dispatch.1.a.b.d.heat_out_kw") == approx(20)


def test_two_flows_never_share_a_column(cli):
    write("scenario.yaml", dotted_names("b.c"))
    assert "both c at a.b and b.c at a 'a.b.c'. Rename" in cli("validate", exit_code=2).stderr


@pytest.mark.parametrize("seed", range(3))
def test_every_flow_has_its_name_checked_before_the_solve(seed):
    result = trigen.optimize(random_plant(seed, tariffs=True, awkward=True), solver="highs")
    assert set(map(flow_column, result.solution.flows)) <= dict(claimed_names(result.plant)).keys()

"""Catrini et al. (2022): the examples through `trigen exergy`, against Tables 3, 4, 5 and 7."""

from pathlib import Path

import pandas as pd
import pytest
import yaml
from click.testing import CliRunner
from pytest import approx

from tests.plants import EXAMPLES
from trigen.analysis.exergy import fuel_product
from trigen.cli import main
from trigen.physics.annuity import capital_recovery_factor

CASE = yaml.safe_load((Path(__file__).parent / "data" / "catrini2022.yaml").read_text(encoding="utf-8"))
SUBSTATIONS, PUMPS = [f"b{number}" for number in range(1, 6)], ["supply pump", "return pump"]
RING_M = 2150


class Run:
    """The files that the command wrote. Substations go by the names of their buildings, and costs are in cent."""

    def __init__(self, folder, example, *options):
        arguments = ["exergy", str(EXAMPLES / f"catrini2022_{example}.yaml"), "--out", str(folder), *options]
        outcome = CliRunner().invoke(main, arguments)
        assert outcome.exit_code == 0, outcome.output
        parts = pd.read_csv(folder / "exergy_components.csv")
        parts = parts.set_index(parts.component.where(parts.kind != "substation", parts.building))
        self.parts, self.k, self.k_star = parts, parts.k, parts.k_star
        self.c, self.fz = 100 * parts.cost_per_kwh_exergy, 100 * parts.own_capital_share
        self.branches = pd.read_csv(folder / "network_branch_steps.csv")
        self.connections = pd.read_csv(folder / "network_connection_steps.csv").set_index("building")
        self.products = pd.read_csv(folder / "exergy_products.csv").set_index("building")
        self.flows = pd.read_csv(folder / "exergy_fuel_product.csv").groupby(["source", "target"]).exergy_kwh.sum()
        self.supply_bar = self.branches.groupby("step").supply_dp_bar.sum()


@pytest.fixture(scope="module")
def figures(tmp_path_factory):
    def run(*arguments):
        return Run(tmp_path_factory.mktemp("catrini"), *arguments)

    base, one = run("base"), run("heat_pump")
    diameters = [run("heat_pump", "--variant", "dn150"), one, run("heat_pump", "--variant", "dn210")]
    efficiencies = {"electric_efficiency": 0.29101, "thermal_efficiency": 0.56527}  # those of the base case
    carried_over = run("heat_pump", *(f"--set=superstructure.turbine.{key}={v}" for key, v in efficiencies.items()))
    # The figures for a physical return keep the base case's fuel, power, and capital per kWh of product.
    kept = {
        "superstructure.turbine.thermal_efficiency": 0.56527 * (5996.232 + 55.679) / 5996.232,
        "superstructure.turbine.investment": 6283.8 * (4205.789 + 25.190 - 16.146) / 4205.789,
        "networks.heat.return_pump_investment": 20785 * 0.80 * 12,
    }
    returning = run("base", "--variant", "physical_return", *(f"--set={key}={value}" for key, value in kept.items()))
    users = run("base", "--rule", "users")
    two = run("prosumers", "--set", "networks.heat.return_losses=false")
    return {
        "crf": capital_recovery_factor(rate=0.07, years=30),
        "base.building_flow_kg_s": base.connections.flow_kg_s[SUBSTATIONS],
        "base.branch_flow_kg_s": base.branches.supply_flow_kg_s,
        "base.branch_loss_kW": base.branches.supply_loss_kw,
        "base.supply_loss_kW": base.branches.supply_loss_kw.sum(),
        "base.supply_temperature_drop_K": (base.branches.supply_loss_kw / base.branches.supply_flow_kg_s).sum() / 4.186,
        "base.plant_flow_kg_s": -base.connections.flow_kg_s["plant"],
        "base.supply_dp_bar": base.supply_bar[1],
        "weekend.supply_dp_bar": run("base", "--variant", "weekend").supply_bar[1],
        "scenario1.dp_per_m_Pa.DN150_180_210": [1e5 * ring.supply_bar[1] / RING_M for ring in diameters],
        "scenario2.supply_dp_bar": two.supply_bar[2],
        "base.substation.k": base.k[SUBSTATIONS],
        "base.chp.k": base.k["turbine"],
        "base.chp.kP": base.k_star["turbine"],
        "base.pump.k": base.k["supply pump"],
        "base.pump.kP": base.k_star["supply pump"],
        "base.substation.kP": base.k_star[SUBSTATIONS],
        "base.chp.c": base.c["turbine"],
        "base.pumps.c": base.c[PUMPS],
        "base.substation.c": base.c[SUBSTATIONS],
        "base.fz_pct.chp_ps_pr": base.fz[["turbine", *PUMPS]],
        "base.substation.fz_pct": base.fz[SUBSTATIONS],
        "scenario1.substation.k": one.k[SUBSTATIONS],
        "scenario1.chp.k_from_base_efficiencies": carried_over.k["turbine"],
        "scenario1.chp.kP": one.k_star["turbine"],
        "scenario1.hp.k": one.k["heat_pump"],
        "scenario1.hp.kP": one.k_star["heat_pump"],
        "scenario1.pump.kP": one.k_star["supply pump"],
        "scenario1.substation.kP": one.k_star[SUBSTATIONS],
        "scenario1.c.chp_hp": one.c[["turbine", "heat_pump"]],
        "scenario1.pump.c": one.c["supply pump"],
        "scenario1.substation.c": one.c[SUBSTATIONS],
        "scenario1.fz_pct.chp_hp_pump": one.fz[["turbine", "heat_pump", "supply pump"]],
        "scenario1.substation.fz_pct": one.fz[SUBSTATIONS],
        "scenario1.c_change_pct": 100 * (one.c[SUBSTATIONS].mean() / base.c[SUBSTATIONS].mean() - 1),
        "table7.kP_substation1": [ring.k_star["b1"] for ring in diameters],
        "table7.c_substation3": [ring.c["b3"] for ring in diameters],
        "table7.fz_pct": [ring.fz["b3"] for ring in diameters],
        "base.R_th_kW": base.flows["turbine", "pipes"],
        "base.plant_heat_kW": -base.connections.drawn_kw["plant"],
        "base.plant_dE_kW": base.flows["turbine"][["pipes", "heat substation"]].sum(),
        "base.supply_pump_dE_kW": base.parts.product_kwh["supply pump"],
        "base.E_th_kW": base.parts.fuel_kwh[SUBSTATIONS],
        "base.E_Q_kW": base.parts.product_kwh[SUBSTATIONS],
        "base.S1.cent_per_kWh_heat": 100 * base.products.cost_per_kwh_energy["b1"],
        "base.S1.cumulative_capital_share": base.parts.capital_share["b1"],
        "base.rule_users.S1.kP_c": [users.k_star["b1"], users.c["b1"]],
        "base.with_return_ring.return_loss_kW": returning.branches.return_loss_kw.sum(),
        "base.with_return_ring.return_dp_bar": returning.branches.return_dp_bar.sum(),
        "base.with_return_ring.R_th_kW": returning.flows["turbine", "pipes"],
        "base.with_return_ring.S1.kP_c": [returning.k_star["b1"], returning.c["b1"]],
    }


@pytest.mark.parametrize(("status", "name"), [(part, name) for part in ("published", "derived") for name in CASE[part]])
def test_the_examples_reach_the_figure(figures, status, name):
    expected, found = CASE[status][name], figures[name]
    found = list(found) if isinstance(expected["value"], list) else found
    assert found == approx(expected["value"], abs=expected.get("abs_tol"), rel=expected.get("rel_tol"))


@pytest.mark.parametrize("name", CASE["tables"])
def test_a_written_table_is_costed(name):
    case = CASE["tables"][name]
    flows = yaml.safe_load(yaml.safe_dump(case["fp_table_kW"]).replace("ENV", "outside"))
    keys = {"residues": case["residue_shares"], "prices": case["price_eur_per_kWh"], "capital": case["Z_eur_per_h"]}
    found = fuel_product({"flows": flows} | keys).components.set_index("component")
    assert found.k_star.to_dict() == approx(case["expected"]["kP"], rel=1e-4)
    assert found.cost_per_kwh_exergy.to_dict() == approx(case["expected"]["c_eur_per_kWh"], rel=1e-4)

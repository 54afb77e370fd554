"""Pina, Lozano and Serra (2018), Energy, doi:10.1016/j.energy.2018.04.012: Tables 4 to 7 and the parcels.

The data files are the paper's Tables 4 and 5. Its demands are rounded to 0.1 kWh, so flows agree to 0.25 kWh.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import trigen
from tests.plants import EXAMPLES
from trigen.analysis.allocation import costs

HOURS = range(1, 25)


def published(table):
    return pd.read_csv(Path(__file__).parent / "data" / f"pina2018_table{table}.csv", index_col="hour")


@pytest.fixture(scope="module", params=["cbc", "highs"])
def result(request):
    return trigen.optimize(EXAMPLES / "pina2018.yaml", solver=request.param)


def named_flows(found):
    """The paper's flows, each with its kWh and cost in every hour."""

    def flow(equipment, carrier, role):
        rows = found.flows.query("equipment == @equipment and carrier == @carrier and role == @role")
        rows = rows.set_index("step")[["energy_kwh", "cost", "joint_kwh", "joint_cost"]].reindex(HOURS, fill_value=0)
        whole = rows[["energy_kwh", "cost"]].set_axis(["kwh", "cost"], axis=1)
        joint = rows[["joint_kwh", "joint_cost"]].set_axis(["kwh", "cost"], axis=1)
        return whole, joint, whole - joint

    names = {
        ("Ed", "Wcd", "Epd"): flow("", "electricity", "demand"),
        ("Qd", "Qcd", "Qad"): flow("", "heat", "demand"),
        ("Er", "Wcr", "Epr"): flow("EC", "electricity", "in"),
        ("Qr", "Qcr", "Qar"): flow("AC", "heat", "in"),
        ("Re", "Rce", "Rpe"): flow("EC", "cooling", "out"),
        ("Rq", "Rcq", "Raq"): flow("AC", "cooling", "out"),
        ("Rd",): flow("", "cooling", "demand"),
        ("Qa",): flow("AB", "heat", "out"),
        ("Rin",): flow("TS", "cooling", "charge"),
        ("Rout",): flow("TS", "cooling", "discharge"),
    }
    flows = {name: part for trio, parts in names.items() for name, part in zip(trio, parts, strict=False)}
    flows["Rpro"] = flows["Re"] + flows["Rq"]
    flows["Rpi"] = flows["Rpro"] - flows["Rin"]
    return flows


def test_table_4_virtual_flows(result):
    flows, table = named_flows(costs(result)), published(4).drop("Day")
    for name in table.columns.drop(["delta1", "delta2"]):
        np.testing.assert_allclose(flows[name].kwh, table[name], atol=0.25, err_msg=name)
    for delta, demand, chiller in (("delta1", "Qcd", "Qcr"), ("delta2", "Wcd", "Wcr")):
        share = flows[demand].kwh / (flows[demand].kwh + flows[chiller].kwh)
        np.testing.assert_allclose(share, table[delta], atol=0.0051, err_msg=delta)


def test_table_5_unit_costs_in_every_hour_and_for_the_day(result):
    flows, table = named_flows(costs(result)), published(5)
    for column in table.columns.drop("cSrf"):
        flow = flows[column.removeprefix("c")]
        unit_costs = [*(flow.cost / flow.kwh.where(flow.kwh > 1e-6)), flow.cost.sum() / flow.kwh.sum()]
        np.testing.assert_allclose(unit_costs, table[column], atol=1e-4, err_msg=column)


def test_table_5_unit_cost_of_what_the_store_holds(result):
    parcels, level_kwh = costs(result).parcels, result.dispatch["centre.TS.level_kwh"]
    held = [parcels.cost[(hour - parcels.from_step) % 24 < parcels.hours_held].sum() for hour in HOURS]
    unit_costs = [*(held / level_kwh.where(level_kwh > 1e-6)), sum(held) / level_kwh.sum()]
    np.testing.assert_allclose(unit_costs, published(5).cSrf, atol=1e-4)


def test_the_day(result):
    found = costs(result)
    assert found.accounts.amount.tolist() == pytest.approx([660.8, 0, 0, 660.8], abs=0.05)
    assert found.mean_discount == pytest.approx(0.44, abs=0.005)
    assert (found.bills.saving / found.bills.reference_cost).tolist() == pytest.approx([0.38, 0.41, 0.36], abs=0.005)


def test_parcels(result):
    parcels = costs(result).parcels.set_index(["from_step", "to_step"])
    assert parcels.kwh_in[3].to_dict() == pytest.approx({14: 40.56, 15: 209.44}, abs=0.1)
    assert parcels.kwh_out[:, 15].to_dict() == pytest.approx({3: 185.64, 4: 223.83, 5: 1.16}, abs=0.1)


def test_table_6_final_products_per_energy_and_per_exergy(result):
    by_energy, by_exergy = costs(result).products, costs(result, per="exergy").products
    assert by_energy.unit_cost.tolist() == pytest.approx([0.0620, 0.0147, 0.0127], abs=5e-5)
    assert by_exergy.exergy_kwh.tolist() == pytest.approx([8400.0, 1067.5, 242.9], abs=0.05)
    assert by_exergy.unit_cost.tolist() == pytest.approx([0.0620, 0.0838, 0.2095], abs=1e-4)


@pytest.mark.parametrize(
    ("equipment", "carrier", "kwh", "per_energy", "exergy_kwh", "per_exergy"),
    [
        ("", "electricity", 7317.4, 0.0563, 7317.4, 0.0563),
        ("", "heat", 5757.6, 0.0141, 1007.6, 0.0803),
        ("AC", "cooling", 2401.5, 0.0113, 145.8, 0.1859),
        ("EC", "cooling", 1456.9, 0.0113, 88.5, 0.1862),
    ],
)
def test_table_7_cogenerated_products(result, equipment, carrier, kwh, per_energy, exergy_kwh, per_exergy):
    flow = costs(result, per="exergy").flow_totals.set_index(["equipment", "carrier"]).loc[equipment, carrier]
    joint_exergy_kwh = flow.joint_kwh * flow.exergy_kwh / flow.energy_kwh
    assert (flow.joint_kwh, joint_exergy_kwh) == pytest.approx((kwh, exergy_kwh), abs=0.25)
    assert flow.joint_cost / flow.joint_kwh == pytest.approx(per_energy, abs=1e-4)
    assert flow.joint_cost / joint_exergy_kwh == pytest.approx(per_exergy, abs=1e-4)

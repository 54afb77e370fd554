"""Several buildings: meters, pipes and bills, solved by hand."""

import numpy as np
import pytest

from tests.analysis.allocation.cases import accounts, allocated, chp, near, pv, unit_costs
from tests.plants import boiler
from trigen.analysis.allocation.routes import Routes


def neighbours(tariffs):
    """The PV at `a` makes 50 kWh in each step, at 0.02."""
    return {
        "buildings": {"a": {"demand": {"electricity": [20, 20]}}, "b": {"demand": {"electricity": [60, 10]}}},
        "tariffs": tariffs,
        "superstructure": {"pv": pv(50, 50, at="a", maintenance=0.02)},
    }


def statement(found, building):
    row = found.statements.set_index("building").loc[building]
    return row[row != 0].to_dict()


def test_behind_a_shared_meter_each_building_uses_its_own_production_first():
    found = allocated(neighbours({"electricity": {"buy": 0.2, "sell": 0.05}}))
    assert unit_costs(found, "electricity", "a") == near([0.02, 0.02])
    assert unit_costs(found, "electricity", "b") == near([0.11, 0.02])
    assert found.bills[["supplied_kwh", "credit"]].to_numpy() == near(np.array([[40, 0.8], [0, 0]]))
    assert statement(found, "a") == near(
        {"equipment": 2, "supplied": -0.8, "sales": -1, "services": 0.8, "trading": -0.6}
        | {"bill": 0.2, "reference_bill": 8, "saving": 7.8}
    )
    assert statement(found, "b") == near(
        {"purchases": 6, "received": 0.8, "services": 6.8, "bill": 6.8, "reference_bill": 14, "saving": 7.2}
    )


def test_meters_of_their_own_keep_buildings_apart():
    found = allocated(neighbours({"electricity": {"buy": 0.2, "sell": 0.05, "meter": "per_building"}}))
    assert found.statements.bill.tolist() == near([2 - 3, 14])
    assert not found.bills.credit.any()


def test_a_feed_in_tariff_takes_all_production_while_another_buys():
    found = allocated(neighbours({"electricity": {"buy": 0.2}, "feed_in": {"carrier": "electricity", "sell": 0.3}}))
    assert unit_costs(found, "electricity", "a") == near([0.2, 0.2])
    assert accounts(found) == near([22, 100 * (0.02 - 0.3), 0])


def test_a_two_way_pipe_carries_cost_either_way_and_the_receiver_bears_its_loss():
    plant = {
        "buildings": {name: {"demand": {"heat": [40, 40]}} for name in "ab"},
        "tariffs": {"gas": {"buy": [0.04, 1]}, "oil": {"buy": [1, 0.08]}},
        "superstructure": {"on_gas": boiler(at="a"), "on_oil": boiler(at="b", fuel="oil")},
        "networks": {"heat": {"pipes": [{"from": "a", "to": "b", "loss": 0.2, "two_way": True, "maintenance": 0.008}]}},
    }
    found = allocated(plant)
    assert unit_costs(found, "heat", "a") == near([0.04, 0.11])
    assert unit_costs(found, "heat", "b") == near([0.06, 0.08])
    assert found.bills.credit.tolist() == near([2, 4])
    assert statement(found, "") == near({"equipment": 0.8, "received": 6, "supplied": -6.8})


@pytest.mark.parametrize("method", ["discount", "energy"])
def test_a_chp_is_credited_with_exports_at_the_far_end_of_a_pipe(method):
    plant = {
        "buildings": {"a": {"demand": {"electricity": [40]}}, "b": {}},
        "tariffs": {"gas": {"buy": 0.04}, "heat": {"sell": 0.03, "at": "b"}, "electricity": {"buy": 0.2}},
        "superstructure": {"chp": chp(at="a")},
        "networks": {"heat": {"pipes": [{"from": "a", "to": "b", "loss": 0.2}]}},
    }
    found = allocated(plant, method)
    assert accounts(found) == near([4 - 1.2, 0, 0])
    assert statement(found, "b") == near({"received": 1.2, "sales": -1.2})


def test_the_reference_bill_has_the_fee_of_each_dwelling():
    plant = {
        "buildings": {"flats": {"count": 10, "demand": {"electricity": [1]}}},
        "tariffs": {"electricity": {"buy": 0.2}},
        "reference": {"fixed_fees": {"electricity": 876}},
    }
    assert allocated(plant).statements.reference_bill.tolist() == near([2 + 1])


def test_a_loop_passes_on_everything_unless_it_has_no_way_out():
    """0 and 1 circle, and half of what reaches 1 leaves for 2. 3 and 4 only circle."""
    routes = Routes(5, np.array([0, 1, 1, 3, 4]), np.array([1, 0, 2, 4, 3]), np.ones(5))
    assert routes.totals(np.array([1.0, 0, 0, 7, 0])).tolist() == near([2, 2, 1, 7, 0])
    assert routes.ends.tolist() == [False, False, True, True, True]

"""What holds for every plant, on seeded random ones."""

import numpy as np
import pytest
from pytest import approx

import trigen
from tests.analysis.exergy.districts import random_district
from tests.plants import plant_with_features
from trigen.analysis.exergy import exergy
from trigen.analysis.networks import AGREEMENT, operations


def check_balances(result, found):
    horizon, close = result.plant.horizon, {"rel": 1e-7, "abs": 1e-6}
    # What enters is worked out from the dispatch, but for the little that networks take from their surroundings.
    bought = [item for item in result.accounts.bill if item.charge == "energy"]
    entering_kwh = sum(item.quantity * result.plant.exergy_factors[item.meter.carrier] for item in bought)
    entering_kwh += result.design.output_kwh[result.design.unit == "kWp"].sum()
    assert found.fuel_kwh == approx(entering_kwh, rel=1e-3 if result.plant.networks else 1e-7)
    assert found.product_kwh + found.destruction_kwh == approx(found.fuel_kwh, **close)
    assert found.buildings.destruction_kwh.sum() == approx(found.destruction_kwh, **close)
    demands = found.products[found.products.kind == "demand"]
    assert demands.energy_kwh.sum() == approx(sum(map(horizon.total, result.plant.demands.values())), **close)

    for steps in (found.component_steps, found.building_steps):
        assert steps.destruction_kwh.min() > -1e-6
    is_made = found.component_steps.kind.isin(["converter", "pipe", "pump"])
    assert (found.component_steps.k_star - found.component_steps.k)[is_made].min() > -1e-7
    assert found.product_steps.k_star.min() > 1 - 1e-7

    *parts, total = found.accounts.amount
    assert sum(parts) == approx(total, **close) and total == approx(result.objective, **close)
    assert found.product_steps.weight @ found.product_steps.cost == approx(found.products.cost.sum(), **close)

    components, flows = found.components.set_index(["building", "component"]), found.fuel_product
    for end, column in (("target", "fuel_kwh"), ("source", "product_kwh")):
        sums = flows.groupby([f"{end}_building", end]).exergy_kwh.sum().reindex(components.index, fill_value=0)
        assert sums.to_numpy() == approx(components[column].to_numpy(), **close)


@pytest.mark.parametrize("seed", range(16))
def test_exergy_and_cost_balance(seed):
    result = trigen.optimize(plant_with_features(seed))
    check_balances(result, exergy(result))


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 6, 8, 10, 12])
def test_they_balance_with_physical_networks_under_each_rule(seed):
    result = trigen.optimize(random_district(seed))
    for operation in operations(result.solution):
        assert operation.disagreement <= AGREEMENT
        assert -operation.drawn_kw.sum(axis=0) == approx(operation.network.loads.loss_kw, abs=1e-6)
    direct, paper, users = (exergy(result, rule) for rule in ("direct", "paper", "users"))
    for found in (direct, paper, users):
        check_balances(result, found)
    np.testing.assert_allclose(paper.product_steps.cost, direct.product_steps.cost, rtol=1e-6, atol=1e-9)

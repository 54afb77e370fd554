"""What must hold on any plant."""

import copy
import functools
import random

import numpy as np
import pandas as pd
import pytest

import trigen
from tests.plants import random_plant
from trigen.analysis.allocation import METHODS, compare_costs
from trigen.analysis.result import Result
from trigen.plant.build import build_plant
from trigen.program.build import build_program
from trigen.program.model import Held
from trigen.solve.solution import Solution

PRICE_KEYS = {"buy", "sell", "price", "fixed_fee", "co2_price", "maintenance", "fixed_maintenance", "start_cost"}
PRICE_KEYS |= {"investment", "fixed_investment"}


def any_plant(seed):
    """Every feature of `random_plant`, and some that matter only to allocation."""
    plant = random_plant(
        seed, integers=seed % 2 == 0, sizing=seed % 3 == 0, tariffs=seed % 5 > 0, awkward=seed % 4 == 1
    )
    rng, plant = random.Random(seed), copy.deepcopy(plant)
    for equipment in plant["superstructure"].values():
        if "capacity" in equipment:
            equipment |= rng.choice([{}, {"fixed_maintenance": 30}, {"embodied_co2": 100}, {"maintenance": 0.003}])
    extras = {
        "cooler": {"type": "dump", "carrier": "heat", "price": 0.002, "capacity": 50},
        "pump": {"type": "converter", "inputs": {"electricity": 0.3}, "outputs": {"heat": 1, "cooling": 0.7}},
    }
    plant["superstructure"] |= {name: keys | {"capacity": 40} for name, keys in extras.items() if rng.random() < 0.4}
    tariffs = {
        "green": {"carrier": "electricity", "buy": 0.12, "max_buy_kw": 30},
        "district": {"carrier": "heat", "sell": 0.045, "max_sell_kw": 20, "at": "a"},
    }
    plant["tariffs"] |= {name: terms for name, terms in tariffs.items() if rng.random() < 0.3}
    # Given prices, since a derived one comes from whichever boiler or tariff is listed first.
    reference = {"prices": {"electricity": 0.2, "heat": 0.05, "cooling": 0.06}}
    objective, finance = rng.choice(["cost", "cost", "npv", "co2"]), {"co2_price": rng.choice([0, 0.05])}
    return plant | {"reference": reference, "objective": objective, "finance": finance, "solver": {"gap": 0.02}}


@functools.cache
def solved(seed):
    return trigen.optimize(any_plant(seed), solver="highs")


def with_dispatch_of(result, plant, old_name=lambda name: name, share=lambda name: 1):
    """Another plant that runs just as `result` does, so that a tie between optima cannot differ."""
    scenario = trigen.load(plant)
    built, old = build_plant(scenario), result.solution

    def who(owner, rename=lambda name: name):
        return owner and (type(owner), rename(owner.building), rename(owner.name))

    assets = {who(asset): asset for asset in old.plant.assets}
    twins = {asset: assets[who(asset, old_name)] for asset in built.plant.assets}
    held = Held(
        {asset: old.capacity(twin) * share(asset.name) for asset, twin in twins.items()},
        {asset: old.held.running[twin] for asset, twin in twins.items() if twin in old.held.running},
    )
    program = build_program(built.plant, held)
    values = {
        (key.kind, who(key.owner), key.part): old.x[old.program.columns[key]] for key in old.program.columns.blocks
    }
    x = [
        values[key.kind, who(key.owner, old_name), old_name(key.part)] * (share(key.owner.name) if key.owner else 1)
        for key in program.columns.blocks
    ]
    return Result(scenario, built, Solution(program, np.concatenate(x), held, 0, 0, "given"))


def assert_same_costs(changed, result, *, times=1, old_name=lambda name: name):
    before, after = (compare_costs(each, capital=True).methods for each in (result, changed))
    for method in METHODS:
        for table, keys, column in (("unit_costs", ["carrier", "step"], "cost"), ("statements", [], "bill")):
            old, new = (getattr(found[method], table) for found in (before, after))
            new = new.assign(building=new.building.map(old_name))
            old, new = (rows.set_index(["building", *keys])[column].sort_index() for rows in (old, new))
            pd.testing.assert_series_equal(new, old * times, rtol=1e-7, atol=1e-6, check_index_type=False, obj=method)


@pytest.mark.parametrize("seed", range(24))
def test_cost_is_conserved(seed):
    result = solved(seed)
    totals = {
        (False, "cost"): result.operating_cost,
        (True, "cost"): result.operating_cost + result.design.annuity.sum(),
        (False, "co2"): result.co2_kg,
    }
    for (capital, quantity), total in totals.items():
        methods = compare_costs(result, capital=capital, quantity=quantity).methods
        assert tuple(methods) == METHODS
        for found in methods.values():
            table, (_, trading, standby, _) = found.unit_costs, found.accounts.amount
            served = table[table.energy_kwh > 0]
            assert np.isfinite(served.unit_cost).all() and table.unit_cost.count() == len(served)
            products = (served.weight * served.energy_kwh * served.unit_cost).sum()
            assert products + trading + standby == pytest.approx(total, rel=1e-9)
            np.testing.assert_allclose(served.filter(like="part.").sum(axis=1), served.unit_cost, atol=1e-12)


@pytest.mark.parametrize("seed", range(24))
def test_each_building_and_each_machine_balances(seed):
    result = solved(seed)
    for found in compare_costs(result).methods.values():
        statements = found.statements
        paid = statements[["purchases", "equipment", "received", "supplied", "sales", "levelling"]].sum(axis=1)
        np.testing.assert_allclose(paid, statements.bill, atol=1e-6)
        assert statements.bill.sum() == pytest.approx(result.operating_cost)
        assert statements.received.sum() == pytest.approx(-statements.supplied.sum(), abs=1e-6)
        # These chillers have a COP of 1 and no costs of their own.
        chillers = found.flows[found.flows.equipment == "backup_chiller"]
        inputs, outputs = (chillers.unit_cost[chillers.role == role].to_numpy() for role in ("in", "out"))
        np.testing.assert_allclose(inputs, outputs, atol=1e-9)


def everywhere(tree, change_key=lambda key: key, change_value=lambda key, value: value, order=list, key=None):
    if isinstance(tree, dict):
        items = order(tree.items()) if key in ("buildings", "superstructure", "tariffs", "demand") else tree.items()
        return {change_key(name): everywhere(item, change_key, change_value, order, name) for name, item in items}
    if isinstance(tree, list):
        return [everywhere(item, change_key, change_value, order, key) for item in tree]
    return change_value(key, tree)


@pytest.mark.parametrize("seed", range(12))
def test_names_and_order_change_nothing(seed):
    plant = any_plant(seed)
    names = {name: f"z{99 - rank}" for rank, name in enumerate([*plant["buildings"], *plant["superstructure"]])}
    changed = everywhere(
        plant,
        lambda key: names.get(key, key),
        lambda key, value: names[value] if key in ("at", "from", "to") else value,
        order=reversed,
    )

    def old_name(name):
        for old, new in names.items():
            name = name and name.replace(new, old)
        return name

    assert_same_costs(with_dispatch_of(solved(seed), changed, old_name), solved(seed), old_name=old_name)


@pytest.mark.parametrize("seed", range(12))
def test_doubling_all_prices_doubles_all_costs(seed):
    plant = everywhere(any_plant(seed), change_value=lambda key, value: value * 2 if key in PRICE_KEYS else value)
    plant["reference"]["prices"] = {carrier: 2 * price for carrier, price in plant["reference"]["prices"].items()}
    assert_same_costs(with_dispatch_of(solved(seed), plant), solved(seed), times=2)


def test_a_chp_in_two_halves_changes_no_cost():
    checked = 0
    for seed in range(24):
        plant, design = any_plant(seed), solved(seed).design.set_index("equipment")
        if "chp_a" not in design.index or not design.output_kwh["chp_a"]:
            continue
        whole = plant["superstructure"].pop("chp_a")
        size, machines = design.capacity["chp_a"], design.units["chp_a"]
        half = whole | {key: whole[key] / 2 for key in ("start_cost", "fixed_investment") if key in whole}
        half["capacity"] = size / 2 if pd.isna(machines) else {"unit_size": size / machines / 2, "units": int(machines)}
        plant["superstructure"] |= {"left": half, "right": half}
        halved = with_dispatch_of(
            solved(seed),
            plant,
            old_name=lambda name: "chp_a" if name in ("left", "right") else name,
            share=lambda name: 0.5 if name in ("left", "right") else 1,
        )
        assert_same_costs(halved, solved(seed))
        checked += 1
    assert checked >= 6

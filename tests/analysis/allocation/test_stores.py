"""First in, first out."""

from collections import defaultdict, deque

import numpy as np
import pytest

from tests.analysis.allocation.cases import accounts, allocated, near, pv, says, unit_costs
from tests.plants import boiler, site, store
from trigen.analysis.allocation import METHODS
from trigen.analysis.allocation.parcels import first_in_first_out


@pytest.mark.parametrize("method", METHODS)
def test_a_lossless_store_keeps_the_unit_cost(solver, method):
    """Counting the charge as a product too would give 0.025."""
    plant = site({"electricity": [0, 100]}, {"electricity": [0.05, 0.5]}, {"battery": store("electricity")})
    assert unit_costs(allocated(plant, method, solver=solver), "electricity") == near([0.05])


def test_a_discharge_takes_the_oldest_charge(solver):
    """0.50 leaves and 0.30 stays. At the mean price it would be 0.60 and 0.20."""
    grid = {"buy": [0.02, 0.06, 1, 1], "max_buy_kw": 10}
    plant = site({"electricity": [0, 0, 15, 5]}, {"electricity": grid}, {"battery": store("electricity")})
    found = allocated(plant, solver=solver)
    assert found.unit_costs.cost.tolist() == near([0, 0, 0.50, 0.30])
    parcels = found.parcels[["from_step", "to_step", "kwh_in", "kwh_out", "cost"]]
    assert parcels.to_numpy() == near(np.array([[1, 3, 10, 10, 0.2], [2, 3, 5, 5, 0.3], [2, 4, 5, 5, 0.3]]))


def test_losses_make_a_parcel_dearer_also_across_the_end_of_the_period():
    battery = store("electricity", loss_per_hour=0.1, charge_efficiency=0.8, discharge_efficiency=0.5, maintenance=0.01)
    found = allocated(site({"electricity": [0, 32.4, 0]}, {"electricity": [9, 9, 0.1]}, {"battery": battery}))
    assert found.parcels[["from_step", "to_step", "hours_held", "kwh_in"]].to_numpy() == near(
        np.array([[3, 2, 2, 100]])
    )
    assert unit_costs(found, "electricity") == near([10 / 32.4 + 0.01])


def test_a_store_that_never_empties_hands_out_earlier_cycles_first():
    """Beneath the two charges lie 30 kWh, a cycle and a half: so the dear charge leaves first."""
    grid = {"buy": [0.02, 0.06, 1, 1], "max_buy_kw": 10}
    battery = store("electricity", capacity=50, min_level=0.6)
    found = allocated(site({"electricity": [0, 0, 10, 10]}, {"electricity": grid}, {"battery": battery}))
    assert unit_costs(found, "electricity") == near([0.06, 0.02])
    assert sorted(found.parcels.hours_held) == [7, 9]
    assert says(found, "never empties")


def test_a_store_that_only_covers_its_losses_is_standby():
    tank = store("heat", capacity=100, min_level=1, loss_per_hour=0.1)
    found = allocated(site({"heat": [20, 20]}, {"gas": 0.05}, {"boiler": boiler(), "tank": tank}))
    assert accounts(found) == near([2, 0, 1])
    assert found.parcels.empty and says(found, "only covers losses")


def test_a_store_feeds_the_chiller_of_another_store():
    equipment = {
        "boiler": boiler(availability=[1, 0, 0], capacity=500),
        "hot": store("heat", loss_per_hour=0.2),
        "absorber": {"type": "absorption_chiller", "cop": 0.5, "capacity": 500, "availability": [0, 1, 0]},
        "cold": store("cooling", loss_per_hour=0.1),
    }
    found = allocated(site({"cooling": [0, 0, 36]}, {"gas": 0.05}, equipment), "energy")
    assert unit_costs(found, "cooling") == near([0.05 / 0.8 / 0.5 / 0.9])
    assert found.parcels.cost.tolist() == near([5, 5])


def test_a_battery_exports_at_its_own_cost():
    grid = {"buy": [0.1, 0.5], "sell": [0, 0.3]}
    found = allocated(site({"electricity": [10, 10]}, {"electricity": grid}, {"b": store("electricity", capacity=50)}))
    assert unit_costs(found, "electricity") == near([0.1, 0.1])
    assert accounts(found) == near([2, 40 * (0.1 - 0.3), 0])


def test_a_seasonal_store_follows_the_real_days():
    """Three days charge 20 each, and two take 30 each. A day of weight 0 is a cycle of its own."""
    plant = site(
        {"electricity": [0, 0, 30, 0, 0, 5]},
        {"electricity": {"buy": [0.02, 0.05, 1, 1, 0.07, 1], "max_buy_kw": 10}},
        {"battery": store("electricity", capacity=60, seasonal=True)},
        time={"steps": 2, "periods": [{"weight": 3}, {"weight": 2}, {"weight": 0}]},
    )
    found = allocated(plant)
    real_days = found.parcels.dropna(subset="from_day")
    assert real_days[["from_day", "to_day"]].to_numpy().tolist() == [[1, 4], [1, 4], [2, 4], [2, 5], [3, 5], [3, 5]]
    assert real_days.groupby("to_day").cost.sum().tolist() == near([0.9, 1.2])
    assert unit_costs(found, "electricity") == near([0.035, 0.07])


def test_a_stores_capital_falls_on_its_discharge():
    battery = store("electricity", capacity=10, investment=8760, lifetime=10)
    plant = site({"electricity": [5, 10]}, {"electricity": 1}, {"pv": pv(15, 0), "battery": battery})
    found = allocated(plant | {"finance": {"discount_rate": 0}}, capital=True)
    assert unit_costs(found, "electricity") == near([0, 2 / 10])


def queued(gained, lost, kept, opening, cycles):
    """The kWh that pass from each charge to each discharge in the last of many cycles, by a plain queue."""
    queue = deque([[None, opening]])
    for _ in range(cycles):
        passed = defaultdict(float)
        for step, (gain, wanted) in enumerate(zip(gained, lost, strict=True)):
            for parcel in queue:
                parcel[1] *= kept
            if gain:
                queue.append([step, gain])
            while wanted > 1e-9:
                taken = min(wanted, queue[0][1])
                passed[queue[0][0], step] += taken
                wanted, queue[0][1] = wanted - taken, queue[0][1] - taken
                if queue[0][1] < 1e-12:
                    queue.popleft()
    return passed


@pytest.mark.parametrize("kept", [1, 0.9999, 0.98, 0.6])
@pytest.mark.parametrize("floor_kwh", [0, 30, 400])
def test_matches_agree_with_a_queue_that_runs_for_many_cycles(kept, floor_kwh):
    rng = np.random.default_rng(1)
    for _ in range(5):
        level = floor_kwh + rng.choice([0.0, 20, 50, 1000 * (1 - kept) + 70], 12)
        change = level - kept * np.roll(level, 1)
        gained, lost = np.maximum(change, 0), np.maximum(-change, 0)
        matches = first_in_first_out(gained, lost, kept=kept, opening_kwh=level[-1])
        found, expected = np.zeros((2, 12, 12))
        out_kwh = lost[matches.discharge] * matches.share_of_discharge
        np.add.at(found, (matches.charge, matches.discharge), out_kwh)
        for pair, kwh in queued(gained, lost, kept, level[-1], cycles=30).items():
            expected[pair] = kwh
        np.testing.assert_allclose(found, expected, atol=1e-6)
        in_kwh = gained[matches.charge] * matches.share_of_charge
        np.testing.assert_allclose(in_kwh * kept**matches.steps_held, out_kwh, atol=1e-6)


def test_a_long_lossy_cycle_neither_overflows_nor_multiplies_its_parcels():
    level = np.tile([1000.0, 500.0], 20_000)
    change = level - 0.9 * np.roll(level, 1)
    matches = first_in_first_out(np.maximum(change, 0), np.maximum(-change, 0), kept=0.9, opening_kwh=500)
    assert len(matches.charge) <= len(level)
    arrives_kwh = 550 * matches.share_of_charge * 0.9**matches.steps_held
    np.testing.assert_allclose(np.bincount(matches.discharge, arrives_kwh)[1::2], 400, rtol=1e-8)

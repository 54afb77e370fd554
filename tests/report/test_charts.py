"""What the charts show adds up, on any plant."""

import io
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest

import trigen
from tests.plants import EXAMPLES, boiler, random_plant, site, store
from trigen.report.charts.dispatch import dispatch_charts
from trigen.report.charts.exchanges import exchanges_kw, views
from trigen.report.charts.flows import cost_links, energy_links
from trigen.report.charts.heat_map import marginal_heat_maps
from trigen.report.charts.sankey import merged
from trigen.report.files import to_csv
from trigen.report.full import full_report


@pytest.fixture(scope="module", params=[*range(6), "catrini2022_prosumers.yaml"])
def result(request):
    if isinstance(seed := request.param, str):
        return trigen.optimize(EXAMPLES / seed)
    return trigen.optimize(random_plant(seed, sizing=seed % 2, tariffs=seed % 3, awkward=seed > 3))


def net_inflows(links):
    net = defaultdict(float)
    for link in merged(links):
        net[link.target] += link.amount
        net[link.source] -= link.amount
    return net


def test_every_carrier_balances_in_every_view(result):
    for building in views(result):
        net_kw = defaultdict(float)
        for exchange, power_kw in exchanges_kw(result, building).items():
            net_kw[exchange.carrier] += power_kw if exchange.supplies else -power_kw
        assert all(np.abs(kw).max() < 1e-3 for kw in net_kw.values())


def test_the_cost_sankey_balances_and_adds_up_to_the_total_cost(result):
    by_role = defaultdict(float)
    for stop, amount in net_inflows(cost_links(result, trigen.costs(result, "energy", capital=True))).items():
        by_role[stop.role] += amount
        assert stop.role not in ("service", "rest") or abs(amount) < 0.01
    total = result.operating_cost + result.design.annuity.sum()
    assert by_role["payer"] + by_role["credit"] == pytest.approx(total, abs=0.01)


def test_any_plant_has_a_report(result):
    assert full_report(result).html.count('class="chart"') >= 5


def test_the_energy_sankey_of_a_boiler_and_a_leaking_store():
    # 45 kWh are stored for the dear step, of which a tenth leaks: 50 kWh of heat from 62.5 of gas.
    equipment = {"boiler": boiler(efficiency=0.8), "tank": store("heat", loss_per_hour=0.1, capacity=100)}
    result = trigen.optimize(site({"heat": [0, 45]}, {"gas": [0.01, 1]}, equipment))
    links = {(link.source.name, link.target.name): link.amount for link in merged(energy_links(result))}
    assert links == pytest.approx(
        {
            ("gas", "boiler"): 62.5,
            ("boiler", "heat"): 50,
            ("boiler", "losses"): 12.5,
            ("heat", "heat demand"): 45,
            ("heat", "store losses"): 5,
        }
    )


def test_a_long_model_has_daily_means_and_cells_at_their_hour():
    heat_kw = np.repeat(np.arange(40.0) + 1, 24)
    price = np.where(np.arange(len(heat_kw)) == 30, 0.5, 0.1)  # at noon on the second day
    time = {"steps": len(heat_kw), "start": "2025-03-01 06:00"}
    result = trigen.optimize(site({"heat": heat_kw}, {"gas": price}, {"boiler": boiler()}, time=time))
    daily, every_step = (chart.figure["data"][0]["y"][1:-1] for chart in dispatch_charts(result).charts)
    assert daily == pytest.approx(np.arange(40) + 1)
    assert every_step == pytest.approx(heat_kw)
    cells = marginal_heat_maps(result, trigen.marginal_costs(result)).charts[0].figure["data"][0]["z"]
    assert np.argwhere(cells == 0.5).tolist() == [[12, 1]]


def test_a_text_column_may_lack_values_in_two_ways():
    frame = pd.DataFrame({"step": [1, 2, 3], "source": pd.Series([None, np.nan, "=a"], dtype=object)})
    assert to_csv(frame) == b"step,source\n1,\n2,\n3,'=a\n"


def test_numbers_read_back_exactly_from_between_other_columns():
    rng = np.random.default_rng(0)
    numbers = rng.normal(size=(50, 3)) * 10.0 ** rng.integers(-20, 20, size=(50, 3))
    numbers[rng.random(numbers.shape) < 0.3] = np.nan
    frame = pd.DataFrame(numbers, columns=["a", "b", "c"]).assign(name="x],[null")[["a", "b", "name", "c"]]
    read = pd.read_csv(io.BytesIO(to_csv(frame)), converters=dict.fromkeys("abc", lambda cell: float(cell or "nan")))
    pd.testing.assert_frame_equal(read, frame, check_exact=True)

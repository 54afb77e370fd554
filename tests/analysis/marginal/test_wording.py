"""What `trigen marginal-path` says."""

import pytest
import yaml

from tests.analysis.marginal.test_alternatives import capped
from tests.plants import boiler, site, store


@pytest.fixture
def printed(cli, tmp_path):
    def run(scenario, *options):
        (tmp_path / "scenario.yaml").write_text(yaml.safe_dump(scenario, sort_keys=False))
        return " ".join(cli("marginal-path", "--solver", "highs", *options).stdout.split())

    return run


def test_a_cap_that_binds_is_named(printed):
    text = printed(capped(1.5), "--carrier", "electricity", "--step", 1)
    assert "to keep the cap on CO2, boiler makes 0.5000 kWh less heat" in text
    assert "Offsetting one more kg costs 0.15000 EUR" in text
    assert "No other equipment could supply it within the cap" in printed(capped(0.5), "--carrier", "heat", "--step", 1)


def test_a_path_through_a_seasonal_store_is_short_and_names_each_limit_once(printed):
    # Winter takes 3,000 kWh of the pit's 10,000. On each of its 100 days, a step can take 70 more.
    time = {"steps": 3, "periods": [{"weight": 100}] * 3}
    equipment = {"boiler": boiler(), "pit": store("heat", capacity=10_000, seasonal=True)}
    scenario = site({"heat": [0] * 6 + [10] * 3}, {"gas": [0.05, 0.05, 0.02] + [0.08] * 6}, equipment, time=time)
    text = printed(scenario, "--step", 8)
    assert text.count("──") == 3
    assert "holds for 70.00 kWh, and is then ended by the capacity of pit at site in steps 3-6." in text


def test_a_cell_names_the_building_whose_meter_is_the_source(printed):
    scenario = {
        "buildings": {"a": {"demand": {"heat": 1}}, "b": {"demand": {"heat": 1}}},
        "tariffs": {"heat": {"buy": 0.08, "meter": "per_building", "at": ["a"]}},
        "networks": {"heat": {"pipes": [{"from": "a", "to": "b", "loss": 0.2}]}},
    }
    assert "0.0800 S heat (buy more)@1 0.1000 RS a.heat (buy more)@1" in printed(scenario)


def test_a_negative_value_of_capacity_is_explained(printed):
    # The curve burns 0.5 kW per kW of capacity at 30 % load and 1 at full load, so 2/7 at no load.
    curved = boiler(capacity=100, part_load=[{"load": 0.3, "efficiency": 0.6}])
    text = printed(site({"heat": 60}, {"gas": 0.07}, {"boiler": curved}))
    assert "boiler kW -0.0200" in text
    assert "A negative saving, as for boiler, is an extra cost" in text

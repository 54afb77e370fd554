import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from trigen.errors import InputError
from trigen.plant.modelled import Site
from trigen.scenario.models import (
    COP_MODELS,
    DEMAND_MODELS,
    CollectorParameters,
    PvParameters,
    WeatherSpec,
    WindParameters,
)
from trigen.series.calendar import Calendar
from trigen.series.reader import SeriesReader
from trigen.series.weather import find_weather_file

GREENSBORO = WeatherSpec(file="pvlib:723170TYA.CSV")
YEAR = Calendar(8760)
LEAP_YEAR = Calendar(8784, start=pd.Timestamp("2024-01-01", tz="America/New_York"))


@pytest.fixture(scope="module")
def site():
    return Site(GREENSBORO, YEAR, SeriesReader())


@pytest.fixture(scope="module")
def raw():
    return pd.read_csv(find_weather_file(GREENSBORO.file), skiprows=1)


def indoors(calendar=YEAR):
    return Site(None, calendar, SeriesReader())


def demand(site, model, *, count=1, label="home", **keys):
    return site.demand_kw(DEMAND_MODELS[model](model=model, **keys), count=count, label=label)


@pytest.mark.parametrize("calendar", [YEAR, LEAP_YEAR, Calendar(35040, 0.25), Calendar(2920, 3.0)])
def test_a_whole_year_sums_to_annual_kwh_for_each_dwelling(calendar):
    site = Site(GREENSBORO, calendar, SeriesReader())
    for model in DEMAND_MODELS:
        kw = demand(site, model, count=50, annual_kwh=6700)
        assert len(kw) == calendar.steps
        assert kw.min() >= 0
        assert kw.sum() * calendar.step_hours == pytest.approx(335_000, rel=1e-12)


@pytest.mark.parametrize("model", ["space_heating", "hot_water"])
def test_a_week_gets_its_share_of_the_year_and_not_all_of_it(site, model):
    week = Site(GREENSBORO, Calendar(168, start=pd.Timestamp("2023-02-01")), SeriesReader())
    in_the_year = demand(site, model, annual_kwh=6700)[31 * 24 : 38 * 24]
    assert demand(week, model, annual_kwh=6700) == pytest.approx(in_the_year)


def test_steady_loads_follow_the_degree_hours(site, raw):
    air_c = raw["Dry-bulb (C)"].to_numpy()
    heating = demand(site, "space_heating", count=2, heat_loss_kw_k=0.1, setpoint_c=21)
    cooling = demand(site, "space_cooling", count=2, heat_loss_kw_k=0.1, setpoint_c=25)
    assert heating == pytest.approx(0.2 * np.maximum(0, 21 - air_c))
    assert cooling == pytest.approx(0.2 * np.maximum(0, air_c - 25))


def test_heating_and_cooling_of_one_building_balance_its_losses(site, raw):
    # Held at 22 C from both sides, the capacity stores nothing.
    building = {"heat_loss_kw_k": 0.1, "thermal_capacity_kwh_k": 3, "setpoint_c": 22}
    heating = demand(site, "space_heating", cooling_setpoint_c=22, **building)
    cooling = demand(site, "space_cooling", heating_setpoint_c=22, **building)
    assert heating - cooling == pytest.approx(0.1 * (22 - raw["Dry-bulb (C)"].to_numpy()), abs=1e-9)


def test_annual_kwh_finds_the_heat_loss_of_an_rc_model(site):
    known = demand(site, "space_heating", heat_loss_kw_k=0.1, thermal_capacity_kwh_k=5)
    found = demand(site, "space_heating", annual_kwh=known.sum(), thermal_capacity_kwh_k=5)
    assert found == pytest.approx(known, abs=1e-3)


def test_cooling_in_a_climate_that_never_needs_it_is_refused(site):
    with pytest.raises(InputError, match="never calls for space cooling"):
        demand(site, "space_cooling", annual_kwh=500, setpoint_c=45)
    assert not demand(site, "space_cooling", annual_kwh=0, setpoint_c=45).any()


def test_a_yearly_total_squeezed_into_a_few_hours_is_reported(site, raw):
    demand(site, "space_cooling", annual_kwh=500, setpoint_c=34)
    assert f"falls in {(raw['Dry-bulb (C)'] > 34).sum()} hours" in site.notes[-1]


def test_a_model_on_the_weather_asks_for_it():
    with pytest.raises(InputError, match="needs the weather"):
        indoors().output(PvParameters())


def test_the_weather_is_not_read_until_a_model_needs_it(tmp_path):
    site = Site(WeatherSpec(file=str(tmp_path / "absent.epw")), YEAR, SeriesReader())
    assert demand(site, "electricity", annual_kwh=8760).mean() == pytest.approx(1)
    with pytest.raises(InputError, match="no such file"):
        site.output(PvParameters())


def test_hot_water_needs_no_weather_and_says_what_it_assumed():
    site = indoors(Calendar(24))
    assert demand(site, "hot_water", litres_per_day=100).sum() == pytest.approx(3.255778)
    assert site.notes == ["Hot water follows a synthetic daily shape.", "Mains water is at 12 C all year."]


def test_hot_water_follows_the_users_shapes():
    at_seven, in_february = np.eye(24)[7].tolist(), np.eye(12)[1].tolist()
    kw = demand(indoors(), "hot_water", litres_per_day=100, daily_shape=at_seven, monthly_shape=in_february)
    assert np.flatnonzero(kw).tolist() == list(range(31 * 24 + 7, 59 * 24, 24))
    assert kw.sum() == pytest.approx(365 * 3.255778)


def test_hot_water_takes_most_heat_in_late_winter(site):
    by_day = demand(site, "hot_water", litres_per_day=100).reshape(365, 24).sum(axis=1)
    # Greensboro's mean is 58 F, so the mains are coldest on day 15 + 35 - 14.
    assert by_day.argmax() + 1 == 36


def test_the_weekly_shape_follows_the_local_clock_across_a_change():
    sunday_noon = np.eye(168)[6 * 24 + 12].tolist()
    weekend = indoors(Calendar(47, start=pd.Timestamp("2023-03-25", tz="Europe/Madrid")))
    kw = demand(weekend, "electricity", annual_kwh=8760, weekly_shape=sunday_noon, noise=0)
    assert (np.flatnonzero(kw).tolist(), kw.max()) == ([35], pytest.approx(168))


def test_long_steps_average_the_shape():
    site = indoors(Calendar(4, 1.5))
    kw = demand(site, "electricity", annual_kwh=8760, weekly_shape=np.eye(24)[1].tolist(), noise=0)
    assert kw == pytest.approx([8, 8, 0, 0])


def test_noise_differs_by_label_and_seed():
    keys = [{}, {"label": "school"}, {"seed": 1}]
    assert len({demand(indoors(), "electricity", annual_kwh=4000, **key)[0] for key in keys}) == 3


def test_another_process_gets_the_same_noise_without_importing_pvlib():
    script = (
        "import sys; from trigen.plant.modelled import *;"
        "site = Site(None, Calendar(24), SeriesReader());"
        "print(site.demand_kw(Electricity(model='electricity', annual_kwh=4000), count=1, label='home')[5]);"
        "assert 'pvlib' not in sys.modules"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert float(printed) == demand(indoors(Calendar(24)), "electricity", annual_kwh=4000)[5]


def test_cops_follow_the_air(site, raw):
    hottest = raw["Dry-bulb (C)"].idxmax()
    carnot = COP_MODELS["carnot"](model="carnot")
    table = COP_MODELS["table"](model="table", points={0: 2, 20: 4})
    # The year begins at 10 C.
    assert site.cop(carnot, cooling=False)[0] == pytest.approx(0.4 * 318.15 / 35)
    assert site.cop(carnot, cooling=True)[hottest] == pytest.approx(112.06 / (raw["Dry-bulb (C)"].max() - 7))
    assert site.cop(table, cooling=False)[0] == 3


def test_a_turbine_sees_the_wind_at_its_hub(site):
    # The year begins with 6.2 m/s at 10 m, which is 9.3 m/s at the hub.
    turbine = WindParameters(hub_height_m=22.5, shear=0.5)
    assert site.output(turbine)[0] == pytest.approx((9.3**3 - 27) / (1728 - 27))


def test_a_level_collector_without_losses_gathers_its_share_of_the_global_irradiance(site, raw):
    collector = CollectorParameters(tilt=0, linear_loss_w_m2_k=0, quadratic_loss_w_m2_k2=0)
    assert site.output(collector).sum() == pytest.approx(0.8 * raw["GHI (W/m^2)"].sum() / 1000, rel=0.005)


def test_a_data_sheets_negative_temperature_coefficient_is_a_loss(site):
    as_printed = site.output(PvParameters(temperature_coefficient="-0.4 %"))
    assert as_printed.sum() < site.output(PvParameters(temperature_coefficient=0)).sum()


@pytest.mark.parametrize(
    ("spec", "keys", "message"),
    [
        (DEMAND_MODELS["space_heating"], {"model": "space_heating"}, "annual_kwh or heat_loss_kw_k"),
        (DEMAND_MODELS["hot_water"], {"model": "hot_water"}, "annual_kwh or litres_per_day"),
        (
            DEMAND_MODELS["electricity"],
            {"model": "electricity", "annual_kwh": 1, "weekly_shape": [1] * 7},
            "168 or 24",
        ),
        (
            DEMAND_MODELS["space_cooling"],
            {"model": "space_cooling", "annual_kwh": 1, "heating_setpoint_c": 27},
            "above the cooling set point",
        ),
        (WindParameters, {"cut_in_speed": 12}, "do not rise"),
        (WeatherSpec, {"file": "a.csv", "timezone": "Madrid"}, "Europe/Madrid"),
    ],
)
def test_models_that_make_no_sense_are_refused(spec, keys, message):
    with pytest.raises(ValidationError, match=message):
        spec(**keys)

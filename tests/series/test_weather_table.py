"""A plain table must give what the TMY3 file that it was copied from gives."""

import numpy as np
import pandas as pd
import pytest

from trigen.errors import InputError
from trigen.plant.modelled import Site
from trigen.scenario.models import PvParameters, SpaceHeating, TableCop, WeatherSpec, WindParameters
from trigen.series.calendar import Calendar
from trigen.series.reader import SeriesReader
from trigen.series.weather import find_weather_file

GREENSBORO = "pvlib:723170TYA.CSV"
PLACE = {"latitude": 36.1, "longitude": -79.95}
YEAR = Calendar(8760)
JULY_WEEK = Calendar(84, 2.0, pd.Timestamp("2023-07-03", tz="America/New_York"))
HOURS = pd.date_range("2023-01-01", periods=8760, freq="h", name="time")
EAST = PvParameters(tilt=45, azimuth=90)  # shows a wrong clock
HEATING = SpaceHeating(model="space_heating", annual_kwh=6700)


@pytest.fixture(scope="module")
def table():
    raw = pd.read_csv(find_weather_file(GREENSBORO), skiprows=1)
    names = {"Dry-bulb (C)": "Temperature (C)", "Wspd (m/s)": "wind_speed"}
    return raw.rename(columns=names)[[*names.values(), "GHI (W/m^2)", "DNI (W/m^2)", "DHI (W/m^2)"]]


@pytest.fixture
def site_of(tmp_path):
    def site_of(frame, calendar=YEAR, **keys):
        path = tmp_path / "station.csv"
        frame.to_csv(path, index=frame.index.name == "time")
        return Site(WeatherSpec(file=str(path), **keys), calendar, SeriesReader())

    return site_of


def original(calendar=YEAR):
    return Site(WeatherSpec(file=GREENSBORO), calendar, SeriesReader())


def assert_same_sun(site, calendar=YEAR):
    # The sun stands a little differently in 2023 than in the years of the typical months.
    assert np.abs(site.output(EAST) - original(calendar).output(EAST)).mean() < 5e-4


@pytest.mark.parametrize("calendar", [YEAR, JULY_WEEK], ids=["undated year", "July week"])
@pytest.mark.parametrize(
    ("index", "keys"),
    [
        (pd.RangeIndex(8760), {}),
        (HOURS, {}),
        (HOURS + pd.Timedelta(hours=1), {"stamps": "end"}),
        (HOURS.tz_localize("Etc/GMT+5").tz_convert("UTC"), {}),
        (HOURS.tz_localize("Etc/GMT+5").tz_convert("America/New_York").tz_localize(None), {}),
        (HOURS + pd.Timedelta(hours=5), {"timezone": "UTC"}),
    ],
    ids=["no stamps", "standard time", "hour-ending", "UTC", "local clock", "UTC by key"],
)
def test_any_clock_gives_the_same_results(table, site_of, index, keys, calendar):
    site = site_of(table.set_axis(index), calendar, **PLACE, **keys)
    assert_same_sun(site, calendar)
    expected = original(calendar).demand_kw(HEATING, count=1, label="")
    assert site.demand_kw(HEATING, count=1, label="") == pytest.approx(expected)


def test_columns_and_units_may_be_named(table, site_of):
    frame = pd.DataFrame({"Luft": table["Temperature (C)"] + 273.15, "wind (km/h)": table["wind_speed"] * 3.6})
    site = site_of(frame, columns={"temperature": "Luft"}, units={"temperature": "K"})
    cop = TableCop(model="table", points={-20: 1, 40: 7})
    assert site.cop(cop, cooling=False) == pytest.approx(original().cop(cop, cooling=False))
    assert site.output(WindParameters()) == pytest.approx(original().output(WindParameters()))


def test_global_irradiance_alone_is_enough(table, site_of):
    site = site_of(table.iloc[:, :3].set_axis(["T2m", "WS10m", "G(h)"], axis=1), **PLACE)
    assert site.output(PvParameters()).sum() == pytest.approx(original().output(PvParameters()).sum(), rel=0.02)
    assert any("Erbs" in note for note in site.notes)


def test_panels_face_north_in_the_southern_hemisphere(table, site_of):
    site = site_of(table, latitude=-36, longitude=-75)
    assert site.output(PvParameters()).tolist() == site.output(PvParameters(azimuth=0)).tolist()


def test_an_absent_row_is_filled_only_on_request(site_of):
    frame = pd.DataFrame({"temperature": [0.0, 2, 4, 6, 8, 10]}, index=HOURS[:6]).drop(HOURS[2])
    heating = SpaceHeating(model="space_heating", heat_loss_kw_k=1)
    with pytest.raises(InputError, match="gaps"):
        site_of(frame, Calendar(6)).demand_kw(heating, count=1, label="")
    filled = site_of(frame, Calendar(3, 2.0), gaps="interpolate").demand_kw(heating, count=1, label="")
    assert filled == pytest.approx([19, 15, 11])


def test_a_yearly_total_needs_a_year_of_weather(table, site_of):
    with pytest.raises(InputError, match="less than a year"):
        site_of(table[:24], Calendar(24)).demand_kw(HEATING, count=1, label="")


@pytest.mark.parametrize(
    ("columns", "keys", "message"),
    [
        ({"temperature": 5, "ghi": 100}, {}, "`latitude` and `longitude`"),
        ({"temperature": 5}, PLACE, "No column of global horizontal"),
        ({"temperature": 280, "ghi": 100}, PLACE, "280 C is not a possible air temperature"),
        ({"load": 5}, PLACE, "No weather was recognised"),
        ({"temperature": 5, "sun": 100}, PLACE | {"columns": {"ghi": "sunn"}}, "Did you mean 'sun'"),
    ],
)
def test_what_a_table_lacks_is_named(site_of, columns, keys, message):
    with pytest.raises(InputError, match=rf"station\.csv.*{message}"):
        site_of(pd.DataFrame(columns, index=HOURS[:24]), Calendar(24), **keys).output(EAST)


def test_daily_means_cannot_drive_a_panel(site_of):
    days = pd.DataFrame({"temperature": 5, "ghi": 100}, index=HOURS[:96:24])
    with pytest.raises(InputError, match="too long to follow the sun"):
        site_of(days, Calendar(96), **PLACE).output(EAST)

import json

import numpy as np
import pandas as pd
import pytest

from trigen.errors import InputError
from trigen.physics.solar import locate_sun
from trigen.series.calendar import Calendar
from trigen.series.reader import SeriesReader
from trigen.series.weather import find_weather_file, read_weather
from trigen.series.weather_source import WeatherFile, standard_offset_hours

YEAR = pd.date_range("2001-01-01", periods=8760, freq="h")
GREENSBORO = find_weather_file("pvlib:723170TYA.CSV")


def read(path, calendar=None, **keys):
    return read_weather(WeatherFile(path, **keys), calendar or Calendar(8760), SeriesReader())


def epw_lines(hours=YEAR, source="made up", comment=""):
    """A site at UTC+1 whose temperature is the hour at which each row begins, in the older 32 fields."""
    head = [f"LOCATION,Málaga,-,ESP,{source},0,36.7,-4.5,1.0,10", "DESIGN CONDITIONS,0", "TYPICAL,0"]
    head += ["GROUND,0", "HOLIDAYS,No,0,0,0", "COMMENTS 1,", f"COMMENTS 2,{comment}", "DATA PERIODS,1,1"]
    row = "{0.year},{0.month},{0.day},{1},0,?,{0.hour},0,50,101325,0,0,0,0,0,0,0,0,0,0,180,4" + ",0" * 10
    return head + [row.format(hour, hour.hour + 1) for hour in hours]


def with_field(line, position, value):
    fields = line.split(",")
    fields[position] = value
    return ",".join(fields)


@pytest.fixture
def write(tmp_path):
    def write(lines, encoding="utf-8"):
        path = tmp_path / "weather.dat"
        path.write_text("\r\n".join(lines), encoding=encoding, newline="")
        return path

    return write


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
def test_the_first_epw_row_is_the_hour_from_midnight_in_standard_time(write, encoding):
    weather = read(write(epw_lines(), encoding))
    assert weather["temperature"][:3].tolist() == [0, 1, 2]
    assert weather.sun_track().instants[0] == pd.Timestamp("2000-12-31 23:30Z")


def test_a_tmy3_keeps_its_row_order_though_its_months_come_from_different_years():
    weather = read(GREENSBORO)
    assert weather["temperature"].tolist() == pd.read_csv(GREENSBORO, skiprows=1)["Dry-bulb (C)"].tolist()
    assert weather.sun_track().instants[0] == pd.Timestamp("1988-01-01 05:30Z")


def test_summer_time_moves_the_weather_by_an_hour(write):
    july = Calendar(24, start=pd.Timestamp("2023-07-01", tz="Europe/Madrid"))
    weather = read(write(epw_lines()), july)
    assert weather.to_model(weather["temperature"])[13] == 12


@pytest.mark.parametrize(("timezone", "offset"), [(None, -5), ("America/Chicago", -6)])
def test_pvgis_json_is_moved_from_utc_to_standard_time(write, timezone, offset):
    site = {"latitude": 40, "longitude": -80, "irradiance_time_offset": 0.25}
    rows = [{"time(UTC)": f"{hour:%Y%m%d:%H%M}", "T2m": hour.hour} for hour in YEAR]
    outputs = {"months_selected": [], "tmy_hourly": rows}
    text = json.dumps({"inputs": {"location": site}, "outputs": outputs, "meta": {"inputs": {}}})
    weather = read(write([text]), timezone=timezone)
    assert weather["temperature"][12] == 12 - offset
    assert weather.sun_track().instants[12] == pd.Timestamp(f"2001-01-01 {12 - offset}:15Z")
    with pytest.raises(InputError, match="has no wind speed"):
        weather["wind_speed"]


def test_an_epw_from_pvgis_is_in_utc_whatever_its_header_says(write):
    lines = epw_lines(source="ECMWF/ERA", comment="Irradiance Time Offset (h):-0.75")
    weather = read(write(lines), timezone="Europe/Madrid")
    assert weather["temperature"][13] == 12
    assert weather.sun_track().instants[13] == pd.Timestamp("2001-01-01 12:15Z")


@pytest.mark.parametrize("name", [None, "USA_MD_Baltimore_TMY2.epw", "pvgis_tmy_45.000_8.000_2005_2023.csv"])
def test_the_files_own_sunlight_adds_up_best_at_the_instants_chosen(request, name):
    weather = read(request.getfixturevalue("shared") / "data/weather" / name if name else GREENSBORO)
    latitude, longitude, instants = weather.sun_track()

    def mismatch(minutes):
        sun = locate_sun(instants + pd.Timedelta(minutes=minutes), latitude=latitude, longitude=longitude)
        beam = weather["dni"] * np.maximum(0, np.cos(np.radians(sun.zenith_deg)))
        return np.abs(beam + weather["dhi"] - weather["ghi"]).mean()

    assert min((-10, 0, 10), key=mismatch) == 0


def test_a_leap_day_is_left_out_and_reported(write):
    weather = read(write(epw_lines(pd.date_range("2020-01-01", periods=8784, freq="h"))))
    assert weather.sun_track().instants[59 * 24] == pd.Timestamp("2020-03-01 00:30+01:00")
    assert any("29 February" in note for note in weather.notes)


@pytest.mark.parametrize(
    ("quantity", "position", "code"),
    [("temperature", 6, "99.9"), ("temperature", 6, ""), ("dni", 14, "9999"), ("wind_speed", 21, "999")],
)
def test_a_missing_value_is_an_error_only_in_a_column_that_is_needed(write, quantity, position, code):
    lines = epw_lines()
    lines[8 + 29] = with_field(lines[8 + 29], position, code)
    weather = read(write(lines))
    assert not weather["ghi"].any()
    with pytest.raises(InputError, match=r"missing in 1 of .* 02 Jan 05:00.*gaps: interpolate"):
        weather[quantity]


@pytest.mark.parametrize(("gaps", "filled"), [("interpolate", 5), ("zero", 0)])
def test_gaps_are_filled_on_request_and_reported(write, gaps, filled):
    lines = epw_lines()
    lines[8 + 29] = with_field(lines[8 + 29], 6, "99.9")
    weather = read(write(lines), gaps=gaps)
    assert weather["temperature"][29] == filled
    assert "missing in 1 of" in weather.notes[-1]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda lines: lines[:108], "100 rows"),
        (lambda lines: lines[:8], "0 rows"),
        (
            lambda lines: [*lines[:8], *lines[32:], *lines[8:32]],
            "Row 1 of the data is absent or out of order",
        ),
        (lambda lines: [with_field(lines[0], 6, "north"), *lines[1:]], "damaged"),
        (lambda lines: [with_field(lines[0], 6, "367"), *lines[1:]], "not a place"),
        (lambda lines: ["Latitude (decimal degrees): 45"], "begins like PVGIS"),
        (lambda lines: ['{"message": "Location over the sea"}'], "begins like PVGIS"),
    ],
)
def test_a_damaged_file_is_named(write, damage, message):
    with pytest.raises(InputError, match=rf"weather\.dat.*{message}"):
        read(write(damage(epw_lines())))


def test_a_misspelt_shipped_file_gets_a_suggestion():
    with pytest.raises(InputError, match=r"Did you mean 'pvlib:723170TYA\.CSV'"):
        find_weather_file("pvlib:723170TY.csv")


@pytest.mark.parametrize(("zone", "hours"), [("Europe/Madrid", 1), ("Australia/Sydney", 10), (None, -1)])
def test_standard_time_has_no_summer_hour(zone, hours):
    assert standard_offset_hours(zone, -9.1) == hours

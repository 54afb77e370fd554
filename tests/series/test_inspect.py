"""`trigen inspect`, and real exports against figures that were worked out without trigen."""

import json

import numpy as np
import pytest
import yaml
from click.testing import CliRunner

from trigen.cli.inspect import inspect
from trigen.errors import InputError
from trigen.series.align import fit
from trigen.series.reader import SeriesFile, SeriesReader
from trigen.series.units import Dimension

# The unit that each file itself names.
EXPORTS = {
    "entsoe_fr_2020_leap.csv": "EUR/MWh",
    "entsoe_es_2024_partial.csv": "EUR/MWh",
    "smard_load_2025-05_15min.csv": "MWh",
    "pvgis_hourly_valencia_2016.csv": "W/m2",
    "rte_eco2mix_2016-06_really_tsv.xls": None,
    "energyplus_meter_2_days_joules.csv": "J",
    "grafana_campus_load_2022_15min.csv": "kW",
    "lbnl_load_2013_15min_no_header.csv": None,
    "ghetool_auditorium_no_timestamps.csv": None,
    "almeria_pv_2023_multisheet.xlsx": None,
}


def run(*arguments):
    return CliRunner().invoke(inspect, list(map(str, arguments)), catch_exceptions=False, env={"COLUMNS": "80"}).stdout


@pytest.mark.parametrize("name", EXPORTS)
def test_real_exports(shared, name):
    folder = shared / "data" / "exports"
    entries = yaml.safe_load((folder / "expected.yaml").read_text(encoding="utf-8"))
    expected = next(entry for entry in entries if entry["file"] == name)
    options = ["--column", expected["value_column"]] if expected["value_column"] else []
    facts = json.loads(run(folder / name, *options, "--json"))
    assert (facts["rows"], facts["missing"]) == (expected["data_rows"], expected["missing_cells"])
    assert [facts[key] for key in ("sum", "min", "max")] == pytest.approx(
        [expected[key] for key in ("sum", "min", "max")]
    )
    assert facts["step_hours"] == {"1h": 1, "15min": 0.25}[expected["time_step"]]
    assert (facts["separator"], facts["sheet"]) == (expected["separator"], expected.get("sheet"))
    assert facts["unit"] == EXPORTS[name]
    assert (facts["absent"] or 0) == len(expected.get("absent_timestamps", []))


def test_a_price_file_downloaded_in_october_is_not_a_year(shared, fit_alone):
    source = SeriesFile(shared / "data/exports/entsoe_es_2024_partial.csv", gaps="interpolate")
    with pytest.raises(InputError, match="too long to interpolate"):
        fit_alone(SeriesReader().read(source), Dimension.ENERGY_PRICE)


@pytest.mark.parametrize(
    ("time", "steps"),
    [
        ({}, 8784),
        ({"steps": 8760}, 8760),
        ({"steps": 8784}, 8784),
        ({"start": "2024", "timezone": "Europe/Berlin"}, 8784),
    ],
)
def test_a_building_without_stamps_runs_against_a_leap_year_of_prices(shared, calendar_for, time, steps):
    hospital, day_ahead = shared / "data/buildings/hospital.csv", shared / "data/day_ahead_de_2024.csv"
    heat, price = (
        SeriesReader().read(SeriesFile(hospital, "heat_kw")),
        SeriesReader().read(SeriesFile(day_ahead)),
    )
    calendar = calendar_for(heat, price, **time)
    heat_kw = np.loadtxt(hospital, delimiter=",", skiprows=1, usecols=2)
    per_mwh = np.loadtxt(day_ahead, delimiter=",", skiprows=1, usecols=1)
    if steps == 8784:
        heat_kw = np.concatenate([heat_kw[: 59 * 24], heat_kw[58 * 24 :]])
    np.testing.assert_array_equal(fit(heat, calendar, Dimension.POWER).values, heat_kw)
    np.testing.assert_allclose(fit(price, calendar, Dimension.ENERGY_PRICE).values, per_mwh[:steps] / 1000)


def test_several_columns_are_listed_and_names_stay_text(tmp_path):
    path = tmp_path / "site.csv"
    path.write_text(f"hour,heat [/bold] :smile:,{'long name ' * 12}\n0,1,10\n1,2,20\n")
    listed = json.loads(run(path, "--json"))
    assert [(entry["position"], entry["sum"]) for entry in listed["columns"]] == [(2, 3), (3, 30)]
    for shown in (run(path), run(path, "--column", 2)):
        assert "heat [/bold] :smile:" in shown
        assert max(map(len, shown.splitlines())) <= 80


def test_numbered_days_show_their_step_and_no_stamps(tmp_path):
    (tmp_path / "days.csv").write_text("Day,kWh\n1,5\n2,6\n")
    facts = json.loads(run(tmp_path / "days.csv", "--json"))
    assert (facts["step_hours"], facts["first_stamp"], facts["last_stamp"]) == (24, None, None)

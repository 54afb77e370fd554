"""Calendars, resampling, other years, leap days and gaps."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from trigen.errors import InputError
from trigen.series.align import fit, fit_typical_year
from trigen.series.calendar import Calendar
from trigen.series.reader import SeriesFile, SeriesReader
from trigen.series.units import Dimension

FEB_28, FEB_29, MAR_1_LEAP = 58 * 24, 59 * 24, 60 * 24


def stamped(start, values, step="h", header="load_kw", form="%Y-%m-%d %H:%M"):
    times = pd.date_range(start, periods=len(values), freq=step).strftime(form)
    return [f"time,{header}", *(f"{time},{value}" for time, value in zip(times, values, strict=True))]


def bare(values, header="load_kw"):
    return [header, *map(str, values)]


def test_a_plain_file_is_taken_as_it_is_with_no_notes(read, fit_alone):
    for lines in (bare([0.1, 0.7, 0.3], "heat"), stamped("2024-05-01", [0.1, 0.7, 0.3])):
        fitted = fit_alone(read(lines))
        assert (fitted.values.tolist(), fitted.notes) == ([0.1, 0.7, 0.3], ())


def test_quarter_hours_of_power_are_averaged_and_of_energy_added(read, fit_alone):
    assert fit_alone(read(stamped("2024-05-01", [4, 1, 2, 5], "15min"))).values.tolist() == [3]
    assert fit_alone(read(stamped("2024-05-01", [4, 1, 2, 5], "15min", "kWh"))).values.tolist() == [12]


def test_monthly_totals_are_spread_over_their_own_months(read, fit_alone):
    column = read(["month,heat_kwh", "2023-01,744", "2023-02,1344", "2023-03,2232"])
    assert fit_alone(column, step_hours=24).values.tolist() == [1] * 31 + [2] * 28 + [3] * 31


def test_daily_totals_follow_the_local_clock(read, fit_alone):
    column = read(["date,heat_kwh", "2023-03-25,48", "2023-03-26,23", "2023-03-27,72"])
    assert fit_alone(column, timezone="Europe/Madrid").values.tolist() == [2] * 24 + [1] * 23 + [3] * 24


def test_a_file_that_changes_from_hours_to_quarter_hours(read, fit_alone):
    lines = stamped("2025-09-30", [8] * 24, header="kWh") + stamped("2025-10-01", [1] * 96, "15min")[1:]
    assert fit_alone(read(lines)).values.tolist() == [8] * 24 + [4] * 24


@given(
    energies=st.lists(st.integers(0, 1000), min_size=12, max_size=12),
    file_minutes=st.sampled_from([5, 15, 60, 120]),
    steps=st.sampled_from([1, 2, 5, 12, 20, 60]),
)
def test_resampling_conserves_energy(tmp_path_factory, energies, file_minutes, steps):
    path = tmp_path_factory.mktemp("energy") / "meter.csv"
    path.write_text("\n".join(stamped("2024-05-01", energies, f"{file_minutes}min", "kWh")))
    calendar = Calendar(steps, 12 * file_minutes / 60 / steps, pd.Timestamp("2024-05-01"))
    power = fit(SeriesReader().read(SeriesFile(path)), calendar, Dimension.POWER).values
    assert power.sum() * calendar.step_hours == pytest.approx(sum(energies))


def test_files_in_different_zones_are_aligned_by_their_stamps(read, calendar_for):
    local = read(stamped("2024-07-01 00:00", [1, 2]))
    utc = read(stamped("2024-06-30 20:00", [20, 21, 22, 23, 24], form="%Y-%m-%dT%H:%MZ"))
    calendar = calendar_for(local, utc, timezone="Europe/Berlin")
    assert fit(local, calendar, Dimension.POWER).values.tolist() == [1, 2]
    assert fit(utc, calendar, Dimension.POWER).values.tolist() == [22, 23]


def test_a_utc_year_that_begins_at_23_is_a_local_year(read, calendar_for):
    column = read(stamped("2023-12-31 23:00", [1] * 8784, form="%Y-%m-%dT%H:%MZ"))
    calendar = calendar_for(column)
    assert (calendar.start.isoformat(), calendar.steps) == ("2024-01-01T00:00:00+01:00", 8784)


def test_a_utc_year_lends_its_last_hour_to_a_local_year(read, fit_alone):
    column = read(stamped("2023-01-01", range(8760), form="%Y-%m-%dT%H:%MZ"))
    fitted = fit_alone(column, start="2023-01-01", timezone="Europe/Berlin")
    assert fitted.values.tolist() == [8759, *range(8759)]
    assert "1 h of the model take" in fitted.notes[0]


@pytest.mark.parametrize("lines", [bare(range(8760)), stamped("2023", range(8760))], ids=["bare", "stamped"])
@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_29_february_repeats_the_day_before(read, fit_alone, lines, zone):
    fitted = fit_alone(read(lines), start="2024-01-01", steps=8784, timezone=zone)
    assert fitted.values.tolist() == [*range(FEB_29), *range(FEB_28, 8760)]
    assert "repeats 28 February" in fitted.notes[-1]


@pytest.mark.parametrize("lines", [bare(range(8784)), stamped("2020", range(8784))], ids=["bare", "stamped"])
def test_29_february_is_dropped_from_a_common_year(read, fit_alone, lines):
    fitted = fit_alone(read(lines), start="2023-01-01", steps=8760)
    assert fitted.values.tolist() == [*range(FEB_29), *range(MAR_1_LEAP, 8784)]
    assert "left out" in fitted.notes[-1]


def test_twelve_months_from_july_make_a_calendar_year(read, fit_alone):
    fitted = fit_alone(read(stamped("2022-07-01", range(8760))), start="2025-01-01")
    assert fitted.values.tolist() == [*range(184 * 24, 8760), *range(184 * 24)]


def test_a_year_without_stamps_is_resampled_and_cut_to_the_calendar(read, fit_alone):
    column = read(bare(np.arange(35040) // 4))
    assert fit_alone(column).values.tolist() == list(range(8760))
    assert fit_alone(column, start="2025-01-02", steps=2).values.tolist() == [24, 25]


def test_a_partial_year_is_never_a_whole_one(read, fit_alone):
    for gaps in ("error", "interpolate", "zero"):
        with pytest.raises(InputError, match="covers 2023-01-01 00:00 to 2023-11-30 08:00, but"):
            fit_alone(read(stamped("2023", [1] * 8000), gaps=gaps), steps=8760)
    with pytest.raises(InputError, match="too long to interpolate: rows 8002-8761"):
        fit_alone(read(stamped("2023", [1] * 8000 + ["-"] * 760), gaps="interpolate"))


@pytest.mark.parametrize("rows", [23, 25, 8759])
def test_other_lengths_are_refused(read, fit_alone, rows):
    with pytest.raises(InputError, match=f"has {rows:,} rows and no dates, but the model has 24 steps"):
        fit_alone(read(bare([1] * rows)), steps=24)


def test_clock_times_without_dates_give_the_step(read, fit_alone):
    column = read(["time,kWh", "00:00,1", "00:30,2", "01:00,4", "01:30,3"])
    assert fit_alone(column).values.tolist() == [3, 7]


def test_a_count_of_hours_gives_the_step_the_order_and_the_gaps(read, fit_alone):
    assert fit_alone(read("hour,kWh\n0,1\n0.5,2\n1,4\n1.5,3\n")).values.tolist() == [3, 7]
    assert fit_alone(read("hour,kW\n3,30\n2,20\n1,10\n")).values.tolist() == [10, 20, 30]
    with pytest.raises(InputError, match="no rows for 03:00 to 04:00"):
        fit_alone(read("hour,kW\n1,10\n2,20\n4,40\n5,50\n"))


def test_steps_come_from_the_longest_series(read, calendar_for):
    assert calendar_for().steps == 1
    assert calendar_for(read(bare([1, 2])), list_lengths=[5]).steps == 5
    with pytest.raises(InputError, match="the limit is 600,000"):
        calendar_for(steps=600_001)


def test_periods_take_rows_in_order_or_repeat_one(read):
    days = read(stamped("2024-01-15", [1, 2]) + stamped("2024-07-15", [3, 4])[1:])
    assert fit(days, Calendar(4), Dimension.POWER, period_steps=2).values.tolist() == [1, 2, 3, 4]
    assert fit(read(bare([1, 2])), Calendar(4), Dimension.POWER, period_steps=2).values.tolist() == [
        1,
        2,
        1,
        2,
    ]
    with pytest.raises(InputError, match="or 2 rows for one period"):
        fit(read(bare([1, 2, 3])), Calendar(4), Dimension.POWER, period_steps=2)


def with_gaps():
    lines = stamped("2024-05-01", [10, "", "n/a", 40, 50, 60, 70])
    del lines[6]
    return lines


def test_gaps_are_refused_with_their_rows(read, fit_alone):
    message = "csv:3: .* 3 missing values: rows 3-4; no rows for 2024-05-01 05:00 to 2024-05-01 06:00.*`gaps`"
    with pytest.raises(InputError, match=message):
        fit_alone(read(with_gaps()))


@pytest.mark.parametrize(
    ("gaps", "values"), [("zero", [10, 0, 0, 40, 50, 0, 70]), ("interpolate", [10, 20, 30, 40, 50, 60, 70])]
)
def test_filled_gaps_are_reported(read, fit_alone, gaps, values):
    fitted = fit_alone(read(with_gaps(), gaps=gaps))
    assert fitted.values == pytest.approx(values)
    assert "3 missing values" in fitted.notes[0]


def test_gaps_outside_the_model_do_not_count(read, fit_alone):
    assert fit_alone(read(with_gaps()), start="2024-05-01 03:00", steps=2).values.tolist() == [40, 50]


def test_a_last_row_that_is_absent_can_be_filled(read, fit_alone):
    assert fit_alone(read(stamped("2024-05-01", [1, 2]), gaps="interpolate"), steps=3).values.tolist() == [
        1,
        2,
        2,
    ]


@pytest.mark.parametrize(("offset", "hour"), [(0, 181 * 24 + 10), (1, 181 * 24 + 11), (None, 181 * 24 + 11)])
def test_a_weather_year_keeps_its_own_offset(offset, hour):
    noon = Calendar(1, 2, pd.Timestamp("2024-07-01 12:00", tz="Europe/Berlin"))
    assert fit_typical_year(np.arange(8760.0), noon, utc_offset_hours=offset).tolist() == [hour + 0.5]

"""Rows that are numbered by month, week, day or minute instead of stamped."""

import pytest

from trigen.errors import InputError

MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]


def test_twelve_numbered_months_are_a_year(read, fit_alone):
    rows = [f"{month},{24 * days * month}" for month, days in enumerate(MONTH_DAYS, 1)]
    expected = [month for month, days in enumerate(MONTH_DAYS, 1) for _ in range(24 * days)]
    assert fit_alone(read(["Month,kWh", *rows])).values.tolist() == expected


@pytest.mark.parametrize(
    "lines",
    [
        ["Year,Month,kWh", "2024,1,744", "2024,2,1392"],
        ["Jahr;Monat;kWh", "2024;01;744", ";02;1392"],
        ["Month,Year,kWh", "Feb,2024,1392", "Jan,2024,744"],
        ["Year,Month no,Hours,kWh", "24,1,744,744", "24,2,696,1392"],
        ["Year,Billing month (1-12),kWh", "2024,1,744", "2024,2,1392"],
        ["Date,Date,Meter", "Year,Month,kWh", "2024,1,744", "2024,2,1392"],
        ["Month,kWh", "202401,744", "202402,1392"],
    ],
)
def test_months_keep_their_year(read, fit_alone, calendar_for, lines):
    assert fit_alone(read(lines), step_hours=24).values.tolist() == [1] * 31 + [2] * 29
    assert calendar_for(read(lines)).start.year == 2024


@pytest.mark.parametrize("days", [365, 366, 7])
@pytest.mark.parametrize("header", ["Day", "Day of year", "DOY"])
def test_numbered_days_last_a_day(read, fit_alone, header, days):
    column = read([f"{header},kWh", *(f"{day},{24 * (day % 5)}" for day in range(1, days + 1))])
    assert fit_alone(column).values.tolist() == [day % 5 for day in range(1, days + 1) for _ in range(24)]


@pytest.mark.parametrize(
    "lines",
    [
        ["Year,Day,kWh", "2023,31,24", "2023,32,48"],
        ["Month,Day,kWh", "Jan,31,24", "Feb,1,48"],
        ["Day,kWh", "20230131,24", "20230201,48"],
    ],
)
def test_numbered_days_are_dated(read, fit_alone, lines):
    assert fit_alone(read(lines), start="2023-02-01").values.tolist() == [2] * 24


@pytest.mark.parametrize(
    ("lines", "kw"),
    [
        (["Week,kWh", "1,168", "2,336"], [1] * 168 + [2] * 168),
        (["Minute,kWh", "0,1", "30,2", "60,4", "90,3"], [3, 7]),
        (["Time [s],kWh", "0,1", "1800,2", "3600,4", "5400,3"], [3, 7]),
        (["Time (h),kWh", "0,1", "0.5,2", "1,4", "1.5,3"], [3, 7]),
        (["Hour,Minute,kWh", "0,0,1", "0,30,2", "1,0,4", "1,30,3"], [3, 7]),
    ],
)
def test_other_counts_of_time_give_the_step(read, fit_alone, lines, kw):
    assert fit_alone(read(lines)).values.tolist() == kw


@pytest.mark.parametrize("header", ["Year", "Month", "Day"])
def test_a_number_that_many_rows_share_is_only_a_label(read, fit_alone, header):
    assert fit_alone(read([f"{header},kW", "1,5", "1,6", "2,7", "2,8"])).values.tolist() == [5, 6, 7, 8]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["Month,kWh", "11,5", "12,5", "13,5"], "csv:4: Month: '13' is not a month"),
        (["Year,Day,kWh", "2023,365,5", "2023,366,5"], "csv:3: Day: '366' is not a day"),
        (["Month,kWh", "1,5", "2,5", "4,5", "5,5"], "no rows for 01 Mar"),
        (["Year,kWh", "2022,5", "2023,5"], "Year: Each row is a whole year"),
        (["Quarter,kWh", "1,5", "2,5", "3,5", "4,5"], "Quarter: Each row is a whole quarter"),
        (["Day,kWh", "30,5", "31,5", "1,5", "2,5"], "csv:4: Day: .* starts again"),
    ],
)
def test_numbers_that_cannot_be_placed_are_refused(read, fit_alone, lines, message):
    with pytest.raises(InputError, match=message):
        fit_alone(read(lines))

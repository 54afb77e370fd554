"""The forms of time stamps, and clock changes."""

import pandas as pd
import pytest

from trigen.errors import InputError

HOURS = pd.date_range("2024-01-13", periods=48, freq="h")
ONE_HOUR = pd.Timedelta(hours=1)
FORMS = {
    "ISO": ("time", lambda t: t.isoformat()),
    "milliseconds": ("time", lambda t: f"{t:%Y-%m-%d %H:%M:%S}.000"),
    "dots": ("Zeit", lambda t: f"{t:%d.%m.%y %H:%M} Uhr"),
    "dots in the time": ("time", lambda t: f"{t:%d/%m/%Y %H.%M}"),
    "American": ("time", lambda t: f"{t.month}/{t.day}/{t.year} {t:%I:%M %p}"),
    "month's name": ("time", lambda t: f"{t:%a, %d %b %Y %H:%M}"),
    "month's name first": ("time", lambda t: f"{t:%B %d, %Y %H:%M}"),
    "compact": ("time", lambda t: f"{t:%Y%m%d%H%M}"),
    "ten minutes past": ("time", lambda t: f"{t:%Y%m%d:%H}10"),
    "last minute": ("time", lambda t: f"{t:%Y-%m-%d %H}:59"),
    "a few seconds late": ("time", lambda t: f"{t:%Y-%m-%d %H:%M}:0{t.hour % 7}"),
    "midnight left out": ("time", lambda t: f"{t:%Y-%m-%d %H:%M}".removesuffix(" 00:00")),
    "spreadsheet days": ("date", lambda t: f"{45304 + (t - HOURS[0]) / ONE_HOUR / 24:.5f}"),
    "Unix seconds": ("timestamp", lambda t: f"{t.timestamp():.0f}"),
    "range": ("MTU", lambda t: f"{t:%d.%m.%Y %H:%M} - {t + ONE_HOUR:%d.%m.%Y %H:%M}"),
    "range of clock times": ("time", lambda t: f"{t:%Y-%m-%d %H:%M}-{t + ONE_HOUR:%H:%M}"),
    "two columns": ("date;time", lambda t: f"{t:%Y-%m-%d;%H:%M}"),
    "date only on its first row": ("date;time", lambda t: f"{t.date() if t.hour == 0 else ''};{t:%H:%M}"),
    "to and from": ("bis;von", lambda t: f"{t + ONE_HOUR};{t}"),
    "date, from and to": ("date;from;to", lambda t: f"{t:%Y-%m-%d;%H:%M};{t + ONE_HOUR:%H:%M}"),
    "ending with 24:00": ("time", lambda t: f"{t:%Y-%m-%d} {t.hour + 1:02}:00"),
    "ending with midnight": ("time", lambda t: f"{t + ONE_HOUR}"),
    "hours from 1": ("date;hour", lambda t: f"{t:%Y-%m-%d};{t.hour + 1}"),
    "ranges of hours": ("date;hours", lambda t: f"{t:%Y-%m-%d};{t.hour:02} - {t.hour + 1:02}"),
    "hours from 0": ("date;hour", lambda t: f"{t:%Y%m%d};{t.hour}"),
    "24 rows for each date": ("date", lambda t: f"{t:%Y-%m-%d}"),
    "parts": ("Year;Month;Day;Hour;Minute", lambda t: f"{t.year};{t.month};{t.day};{t.hour};30"),
}


def intervals(column):
    """The value of each interval by its start on the local clock."""
    axis = column.time_axis
    starts = pd.date_range(axis.start, axis.end, len(axis.edges)).tz_localize(None)
    return list(zip(starts, column.values[axis.rows], strict=False))


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_intervals(read, form):
    header, write = FORMS[form]
    column = read([f"{header};heat", *(f"{write(time)};{100 + row}" for row, time in enumerate(HOURS))])
    assert intervals(column) == list(zip(HOURS, range(100, 148), strict=True))


@pytest.mark.parametrize("rows", [range(47, -1, -1), [*range(24, 48), *range(24)], [*range(30), *range(20, 48)]])
def test_newest_first_unsorted_and_overlapping_rows(read, rows):
    column = read(["time,heat", *(f"{HOURS[row]},{row}" for row in rows)])
    assert intervals(column) == list(zip(HOURS, range(48), strict=True))


@pytest.mark.parametrize("names", [[f"{hour:02}:00" for hour in range(24)], [f"H{hour}" for hour in range(1, 25)]])
def test_one_row_for_each_day(read, names):
    days = [",".join([f"2024-01-{13 + day}", *(str(24 * day + hour) for hour in range(24))]) for day in (0, 1)]
    assert intervals(read([",".join(["date", *names]), *days])) == list(zip(HOURS, range(48), strict=True))


def test_a_doubtful_date_is_refused_until_its_format_is_named(read):
    lines = ["time,heat", "01/02/2024 00:00,1", "01/02/2024 01:00,2"]
    with pytest.raises(InputError, match=r"csv:2: .* 2 January 2024 or 1 February 2024.*`date_format`"):
        _ = read(lines).time_axis
    assert read(lines, date_format="%d/%m/%Y %H:%M").time_axis.start == pd.Timestamp("2024-02-01")
    assert read(lines, date_format="MM/DD/YYYY").time_axis.start == pd.Timestamp("2024-01-02")


def test_hours_that_run_over_midnight_settle_the_order(read):
    lines = ["time,heat", "01/02/2024 22:00,1", "01/02/2024 23:00,1", "02/02/2024 00:00,2"]
    assert read(lines).time_axis.start == pd.Timestamp("2024-02-01 22:00")


def test_an_unknown_form_needs_its_format(read):
    lines = ["time,heat", "2024_013_05,1", "2024_013_06,2"]
    with pytest.raises(InputError, match="`date_format`"):
        _ = read(lines).time_axis
    assert read(lines, date_format="%Y_%j_%H").time_axis.start == pd.Timestamp("2024-01-13 05:00")


def test_the_key_stamps_outranks_the_file(read):
    lines = ["time,heat", "2024-01-13 05:00,1", "2024-01-13 06:00,2"]
    assert read(lines).time_axis.start.hour == 5
    assert read(lines, stamps="end").time_axis.start.hour == 4


@pytest.mark.parametrize(
    ("last", "message"),
    [
        ("2024-01-13 02:00", "also on row 4, with another value"),
        ("2024-01-13 03:20", "comes 80 min after"),
        ("2024-01-13 25:00", "no time of day"),
        ("2024-02-30 03:00", "no real date"),
        ("2024-01-1x", "cannot be read"),
        ("2024-01-13 03:00Z", "no offset"),
    ],
)
def test_faulty_stamps_are_refused(read, last, message):
    with pytest.raises(InputError, match=message):
        _ = read(["time,heat", *(f"{time},1" for time in HOURS[:3]), f"{last},2"]).time_axis


def local_day(day, zone, step="h"):
    start = pd.Timestamp(day)
    return pd.date_range(start, start + pd.Timedelta(days=1), freq=step, tz=zone, inclusive="left")


@pytest.mark.parametrize("named", ["nowhere", "in the file's keys", "in the time block", "as offsets"])
@pytest.mark.parametrize(
    ("zone", "day", "hours"),
    [
        ("Europe/Madrid", "2023-03-26", 23),
        ("Europe/Madrid", "2023-10-29", 25),
        ("Europe/London", "2023-03-26", 23),
        ("Europe/London", "2023-10-29", 25),
        ("America/Chicago", "2023-03-12", 23),
        ("America/Chicago", "2023-11-05", 25),
    ],
)
def test_days_with_a_clock_change_have_23_and_25_hours(read, fit_alone, zone, day, hours, named):
    form = "%Y-%m-%d %H:%M%z" if named == "as offsets" else "%Y-%m-%d %H:%M"
    lines = ["time,load_kw", *(f"{time:{form}},{row + 1}" for row, time in enumerate(local_day(day, zone)))]
    column = read(lines, timezone=zone if named == "in the file's keys" else None)
    fitted = fit_alone(column, timezone=zone if named == "in the time block" else None)
    assert fitted.values.tolist() == list(range(1, hours + 1))


@pytest.mark.parametrize("day", ["2023-03-26", "2023-10-29"])
@pytest.mark.parametrize("in_old_time", [False, True])
@pytest.mark.parametrize("direction", [1, -1])
def test_quarter_hours_stamped_at_their_end_across_a_clock_change(read, fit_alone, day, in_old_time, direction):
    starts, quarter = local_day(day, "Europe/Berlin", "15min"), pd.Timedelta(minutes=15)
    ends = starts.tz_localize(None) + quarter if in_old_time else (starts + quarter).tz_localize(None)
    column = read(["time,load_kw", *[f"{end},{row + 1}" for row, end in enumerate(ends)][::direction]])
    assert column.time_axis.start == starts[0]
    assert fit_alone(column, step_hours=0.25).values.tolist() == list(range(1, len(starts) + 1))


def test_the_blank_row_of_the_skipped_hour_is_no_gap(read, fit_alone):
    lines = ["time,load_kw", *(f"2023-03-26 {hour:02}:00,{'' if hour == 2 else 1}" for hour in range(24))]
    assert fit_alone(read(lines)).values.tolist() == [1] * 23


def test_an_outage_over_that_hour_is_no_clock_change(read):
    lines = [
        "time,load_kw",
        *(f"2023-03-26 {hour:02}:00,{'' if 1 <= hour <= 4 else 1}" for hour in range(24)),
    ]
    assert read(lines).time_axis.zone is None


def test_a_value_in_the_skipped_hour_contradicts_the_zone(read):
    lines = ["time,load_kw", *(f"2023-03-26 {hour:02}:00,1" for hour in range(24))]
    with pytest.raises(InputError, match=r"csv:4: .* does not exist in Europe/Madrid.*UTC\+01:00"):
        _ = read(lines, timezone="europe/madrid").time_axis
    with pytest.raises(InputError, match="Did you mean 'Europe/Madrid'"):
        _ = read(lines, timezone="Madrid").time_axis


@pytest.mark.parametrize(("days", "hours"), [(("03-25", "03-26", "03-27"), 23), (("10-28", "10-29", "10-30"), 25)])
@pytest.mark.parametrize("zone", [None, "Europe/Madrid"])
def test_numbered_hours_across_a_clock_change(read, fit_alone, days, hours, zone):
    lengths = zip(days, (24, hours, 24), strict=True)
    rows = [f"2023-{day};{hour + 1}" for day, count in lengths for hour in range(count)]
    column = read(["Fecha;Hora;load_kw", *(f"{row};{at}" for at, row in enumerate(rows))])
    assert fit_alone(column, timezone=zone).values.tolist() == list(range(48 + hours))


def test_a_typical_year_keeps_its_row_order(read, fit_alone):
    years = [2011, 2007, 2016, 2009, 2009, 2020, 2005, 2013, 2014, 2008, 2019, 2006]
    hours = pd.date_range("2001", periods=8760, freq="h")
    stamps = zip(hours.month, hours.strftime("%m%d:%H00"), strict=True)
    column = read(
        [
            "time(UTC),load_kw",
            *(f"{years[month - 1]}{rest},{row}" for row, (month, rest) in enumerate(stamps)),
        ]
    )
    assert fit_alone(column).values.tolist() == list(range(8760))


def test_stamps_with_no_year_run_over_new_year(read, fit_alone):
    column = read(["time,load_kw", "12/31  23:00:00,1", "12/31  24:00:00,2", "01/01  01:00:00,3"])
    assert fit_alone(column, start="2030-12-31 23:00").values.tolist() == [2, 3]

"""Encodings, separators, headers, footers and the spelling of numbers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from trigen.errors import InputError, Place
from trigen.series.reader import SeriesFile, SeriesReader
from trigen.series.text import decode_text, read_bytes

A, B, C = "2024-01-13 00:00", "2024-01-13 01:00", "2024-01-13 02:00"
BODY = f"{A},1.5\n{B},2\n{C},1234.25\n"
LAYOUTS = {
    "plain": f"time,heat\n{BODY}",
    "no header": BODY,
    "semicolons and decimal commas": f"time;heat\n{A};1,5\n{B};2\n{C};1.234,25\n",
    "tabs and spaces in numbers": f"time\theat\n{A}\t1,5\n{B}\t2\n{C}\t1\u202f234,25\n",
    "Swiss thousands": f"time;heat\n{A};1.5\n{B};2\n{C};1'234.25\n",
    "quoted thousands": f'time,heat\n{A},1.5\n{B},2\n{C},"1,234.25"\n',
    "quoted decimal commas": f'time,heat\n{A},"1,5"\n{B},2\n{C},"1234,25"\n',
    "markdown": f"```\n| time | heat |\n|---|---|\n| {A} | 1.5 |\n| {B} | 2 |\n| {C} | 1234.25 |\n```\n",
    "aligned with spaces": "hour   heat\n  1     1.5\n  2       2\n  3 1234.25\n",
    "separator line": f"sep=;\ntime;heat\n{A};1.5\n{B};2\n{C};1234.25",
    "titles and details": f"Report 2024\nMeter,4711\nExported,2024-02-01\n\ntime,heat\n{BODY}",
    "details touching the header": f"Meter,4711\ntime,heat\n{BODY}",
    "comments": f"# made by a logger\ntime,heat\n{A},1.5\n# restart\n{B},2\n{C},1234.25\n",
    "row of units": f"time,heat\n,kW\n{BODY}",
    "header in two lines of one cell": f'time,"heat\n[kW]"\n{BODY}',
    "totals and footer": f"time,heat\n{BODY}Total,1237.75\nMax,1234.25\n\nAll rights reserved, 2024\n",
    "total with no label": f"time,heat\n{BODY},1237.75\n",
    "total without stamps": "hour,heat\n1,1.5\n2,2\n3,1234.25\nSumme,1237.75\n",
    "two exports joined": f"time,heat\n{A},1.5\ntime,heat\n{B},2\n{C},1234.25\n",
    "blank lines": f"\ntime,heat\n\n{A},1.5\n,\n{B},2\n  \n{C},1234.25\n,\n,\n",
    "trailing separators": f"time,heat\n{A},1.5,\n{B},2,\n{C},1234.25,\n",
    "index column": ",heat\n0,1.5\n1,2\n2,1234.25\n",
    "text columns": f"site;time;heat;status\nA;{A};1,5;ok\nA;{B};2;ok\nA;{C};1234,25;estimated\n",
    "one column": "heat\n1.5\n2\n1234.25\n",
    "one column, no header": "1.5\n2\n1234.25\n",
    "one column, decimal commas": "heat\n1,5\n2,0\n1.234,25\n",
    "one column, unit after a comma": "heat, kW\n1,5\n2,0\n1234,25\n",
    "one column, double spaced": "heat\n\n1.5\n\n2\n\n1234.25\n",
    "units in cells": f"time,heat\n{A},1.5 kW\n{B},2 kW\n{C},1234.25kW\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_numbers(read, layout):
    assert read(LAYOUTS[layout]).values.tolist() == [1.5, 2, 1234.25]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"],
)
def test_encodings_and_line_ends(encoding, line_end):
    text = "Stunde;Wärme Küche\n1;2\n"
    assert decode_text(text.replace("\n", line_end).encode(encoding), Place()) == text


def test_a_stray_byte_in_utf8():
    assert decode_text("Wärme;".encode() + "Kälte".encode("cp1252"), Place()) == "Wärme;Kälte"


def test_another_alphabet():
    text = "Время;Потребление тепловой энергии\n1;2\n"
    assert decode_text(text.encode("cp1251"), Place()) == text


@pytest.mark.parametrize("cell", ["-1.5", "\N{MINUS SIGN}1.5", "(1.5)", "1.5-", "-15e-1", '="-1.5"'])
def test_negative_numbers(read, cell):
    assert read(f"time;price\n{A};{cell}\n{B};2\n").values.tolist() == [-1.5, 2]


@pytest.mark.parametrize("cell", ["", "-", "NaN", "n/a", "#N/A", "#DIV/0!", "null", "-9999"])
@pytest.mark.parametrize("row", [0, 1, 2])
def test_a_blank_is_never_zero(read, cell, row):
    cells = [cell if at == row else "5" for at in range(3)]
    values = read(["hour,heat", *(f"{hour},{cell}" for hour, cell in enumerate(cells))], column="heat").values
    assert np.isnan(values).tolist() == [at == row for at in range(3)]


def test_an_empty_line_in_a_single_column_keeps_its_place(read):
    np.testing.assert_array_equal(read("heat\n1\n\n3\n4\n").values, [1, np.nan, 3, 4])
    np.testing.assert_array_equal(read("heat\n\n2\n3\n4\n").values, [np.nan, 2, 3, 4])


@pytest.mark.parametrize(
    ("text", "keys", "value"),
    [
        ("a;b\n1,234;0,5\n2,345;1\n", {}, 1.234),
        ("a;b\n1,234;0.5\n2,345;1\n", {}, 1234),
        ("a;b\n1.234;1\n2.345;1\n", {"decimal": ","}, 1234),
        ("a;b\n1.234;1\n0.345;1\n", {}, 1.234),
        ("a,b\n1.234,1\n2.345,1\n", {}, 1.234),
        ("1,5\n2,5\n", {"decimal": ","}, 1.5),
        ("1,5\n2,5\n", {"decimal": "."}, 1),
        ("1.5,2.5\n2.5,3.5\n", {}, 1.5),
        ("1,2,3\n4,5,6\n", {}, 1),
        ("minute,kWh\n15,2\n30,5\n", {}, 15),
    ],
)
def test_what_settles_the_decimal_mark(read, text, keys, value):
    assert read(text, column=1, **keys).values[0] == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"time;heat\n{A};1,234\n{B};987\n", r"csv:2: heat: '1,234' may mean 1.234 or 1234.*`decimal`"),
        (f"time;heat\n{A};1.234\n{B};2.500\n", r"csv:2: heat: '1.234' may mean.*`decimal`"),
        ("1,5\n2,5\n", "one number or two columns.*`decimal`"),
        (f"time;heat\n{A};1,5\n{B};2.5\n", r"csv:3: heat: '2.5' is not a number with ','"),
        (f"time,heat\n{A},1,5\n{B},2,5\n", "csv:2: The row has more cells"),
        (f"time,heat\n{A},about 5\n{B},2\n{C},3\n", "csv:2: heat: 'about 5' is not a number"),
        ("heat\nabout 5\n2\n3\n", "csv:2: heat: 'about 5' is not a number"),
        ("heat\n1\nbroken\n3\n", "csv:3: heat: 'broken' is not a number"),
        ("heat\nError\n2\n3\n", "csv:2: heat: 'Error' is not a number"),
        ("heat\n1\n1_0\n3\n", "'1_0' is not a number"),
        ("heat\n1\ninf\n3\n", "'inf' is not a usable number"),
        (f"time,heat\n{A},1 kW\n{B},2 MW\n", "another unit"),
        (f'time,heat,note\n{A},1,"open\n{B},2,\n', "csv:2: A quotation mark is never closed"),
        ("heat,cooling\n1,2\n", "2 columns of values. Set `column` to one of: 'heat', 'cooling'"),
        ("time,heat\n", "no rows of numbers"),
        ("Total,kW,740\n", "no rows of numbers"),
        ("", "empty"),
        (bytes(range(256)) * 4, "binary data"),
        (b"%PDF-1.7", "PDF"),
        ("<html><table>", "HTML"),
        (b"PK\x03\x04 cut short", "damaged"),
        ("1;" * 2001, "2,002 columns; the limit is 2,000"),
        ("1\n" * 1_100_001, "1,100,001 rows; the limit"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("heat_kw", 10),
        ("HEAT KW", 10),
        ("heat", 10),
        ("warme", 20),
        (2024, 30),
        (2, 10),
        ("A-", 50),
        ("3", 20),
    ],
)
def test_naming_a_column(read, column, value):
    text = "hour,Heat [kW],Wärme,2024,A+,A-\n1,10,20,30,40,50\n2,11,21,31,41,51\n"
    assert read(text, column=column).values.tolist() == [value, value + 1]


def test_columns_under_group_names(read):
    text = "time,North,South\n,heat,heat\n,kW,MW\n" + f"{A},1,2\n{B},3,4\n"
    column = read(text, column="south heat")
    assert (column.values.tolist(), column.unit) == ([2, 4], "MW")
    with pytest.raises(InputError, match="Several columns are called 'heat'"):
        read(text, column="heat")
    with pytest.raises(InputError, match="Did you mean 'heat'"):
        read(text, column="haet")


def test_a_last_row_that_sums_the_others_is_left_out(read):
    column = read(["heat", *["2"] * 24, "48"])
    assert column.values.tolist() == [2] * 24
    assert "Row 26" in column.notes[0]


def test_files_that_cannot_be_read(tmp_path):
    (tmp_path / "demand.csv").write_text("12345")
    with pytest.raises(InputError, match=r"Did you mean 'demand\.csv'"):
        read_bytes(tmp_path / "demands.csv", 10)
    with pytest.raises(InputError, match="the limit is"):
        read_bytes(tmp_path / "demand.csv", 4)
    with pytest.raises(InputError, match="a folder"):
        read_bytes(tmp_path, 10)


@given(
    thousandths=st.lists(st.integers(-(10**8), 10**8), min_size=2, max_size=8),
    decimals=st.sampled_from([0, 1, 3]),
    marks=st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("'", ".")]),
    separator=st.sampled_from(",;\t|"),
    title=st.sampled_from(["", "Meter 7, main\n\n"]),
)
def test_a_table_saved_another_way_reads_the_same_or_asks_for_the_mark(
    tmp_path_factory, thousandths, decimals, marks, separator, title
):
    values = [round(number / 1000, decimals) for number in thousandths]
    cells = [f"{value:,.{decimals}f}".translate({ord(","): marks[0], ord("."): marks[1]}) for value in values]
    rows = [f'2024-01-13 0{hour}:00{separator}"{cell}"' for hour, cell in enumerate(cells)]
    path = tmp_path_factory.mktemp("spelling") / "heat.csv"
    path.write_text(f"{title}time{separator}heat\n" + "\n".join(rows))
    assert SeriesReader().read(SeriesFile(path, decimal=marks[1])).values.tolist() == values
    try:
        assert SeriesReader().read(SeriesFile(path)).values.tolist() == values
    except InputError as error:
        assert "nothing in the file decides" in str(error)

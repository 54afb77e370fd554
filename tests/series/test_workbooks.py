"""Workbooks, told by their content: the `read` fixture names every file .csv."""

import datetime as dt
import io
import zipfile

import openpyxl
import pytest

from trigen.errors import InputError
from trigen.series import workbook

DAY = dt.datetime(2024, 5, 1)


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def ods(rows):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = f'<table:table table:name="Data">{rows}</table:table>'
        archive.writestr("content.xml", f"<office:spreadsheet>{table}</office:spreadsheet>")
    return data.getvalue()


def ods_row(value, repeated=1):
    cell = f'<table:table-cell office:value-type="float" office:value="{value}"></table:table-cell>'
    return f'<table:table-row table:number-rows-repeated="{repeated}">{cell}</table:table-row>'


def test_stored_numbers_and_dates_are_in_no_doubt(read, fit_alone):
    rows = [["Site 7"], [], [None, "time", "heat"], [None, DAY, 1.234], [None, DAY.replace(hour=1), 2.345]]
    column = read(xlsx(Data=[*rows, [None, "Total", 3.579]]))
    assert fit_alone(column).values.tolist() == [1.234, 2.345]
    assert column.time_axis.start == DAY
    assert str(column.place(0)).endswith("[Data]:4: heat")


def test_a_date_column_beside_a_time_column_that_ends_at_24(read):
    rows = [["date", "time", "heat"], [DAY, dt.time(23), 1], [DAY, dt.timedelta(hours=24), 2]]
    assert read(xlsx(Data=rows)).time_axis.start == DAY.replace(hour=22)


def test_numbers_typed_as_text(read):
    assert read(xlsx(Data=[["heat"], ["1,5"], [2.25], ["1.000,5"]])).values.tolist() == [1.5, 2.25, 1000.5]


def test_choosing_a_sheet(read):
    book = xlsx(North=[["heat", "gas"], [1, 5], [2, 6]], South=[["heat"], [3], [4]])
    assert read(book, column="gas").values.tolist() == [5, 6]
    assert read(book, sheet="south").values.tolist() == read(book, sheet=3).values.tolist() == [3, 4]
    with pytest.raises(InputError, match="Set `sheet` to one of: 'North', 'South'"):
        read(book, column="heat")
    with pytest.raises(InputError, match="Did you mean 'South'"):
        read(book, sheet="Suth")


def test_ods(read):
    assert read(ods(ods_row(1.5) + ods_row(2, repeated=2))).values.tolist() == [1.5, 2, 2]


def test_a_small_workbook_cannot_expand_without_limit(read, monkeypatch):
    with pytest.raises(InputError, match="999,999,999 rows"):
        read(ods(ods_row(1, repeated=999_999_999)))
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["ALL900000"] = 1
    book.save(data := io.BytesIO())
    with pytest.raises(InputError, match="900,000,000 cells"):
        read(data.getvalue())
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to"):
        read(xlsx(Data=[[1]]))

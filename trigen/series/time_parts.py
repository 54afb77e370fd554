"""Stamps from columns that number the year, month, week, day, hour, minute or second."""

import calendar as civil
import re
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

from trigen.errors import Fault, InputError
from trigen.series.calendar import UNDATED_LEAP_START, UNDATED_START
from trigen.series.cells import Kind, tidy
from trigen.series.stamp_cells import StampCells, fill_down, marks_of, number_as_stamp, words_of
from trigen.series.table import Table, TableColumn

Parts = dict[str, TableColumn]

_PART_NAMES = {
    "year": "year|yr|yyyy|jahr|année|annee|año|anno",
    "quarter": "quarter|qtr|quartal|trimestre",
    "month": "month|mo|monat|mois|mes|mese|maand",
    "week": "week|wk|(kalender)?woche|semaine|semana|settimana",
    "day": "day|dy|doy|tag|jour|día|dia|giorno|dag|time (in )?(d|days)",
    "hour": "(time (in )?)?(hours?|hr|h)|he|stunde|heures?|hora|ora|(settlement ?)?period[eo]?|interval|time",
    "minute": "(time (in )?)?(minutes?|min)|minuto",
    "second": "seconds|time (in )?(s|sec|seconds)",
}
_PART_HEADERS = {
    part: re.compile(
        rf"((billing|calendar|julian|elapsed) )?({names})"
        r"( ?(ending|beginning|of (the )?(day|month|year)|no|nr|num|number|#)| [01] \d+)?"
    )
    for part, names in _PART_NAMES.items()
}
_MONTH_NAMES = {str(month): civil.month_abbr[month] for month in range(1, 13)}
_HOURS_IN = {"second": 1 / 3600, "minute": 1 / 60, "day": 24, "week": 168}


def part_named_by(column: TableColumn) -> str | None:
    """The whole header decides, else its name alone, which may stand below that of a group."""
    for words in (words_of(column), words_of(replace(column, labels=(column.name,)))):
        for part, header in _PART_HEADERS.items():
            # Below a group, `Min` is a minimum and `Day` a day rate, unless they count.
            if header.fullmatch(words) and (words == words_of(column) or _counts_up(column)):
                return part
    return None


def _counts_up(column: TableColumn) -> bool:
    head = _floats(replace(column, cells=column.cells[:12]))
    rises = [later - earlier for earlier, later in pairwise(head)]
    return (
        bool(rises) and all(map(float.is_integer, head)) and sum(rise in (0, 1) for rise in rises) >= 0.9 * len(rises)
    )


def find_parts(table: Table) -> Parts:
    """The first column of numbers that is named after each part. Months may also be given by their names."""
    return {
        part: column
        for column in reversed(table.columns)
        if (part := part_named_by(column))
        and (column.kind is Kind.NUMBER or (part == "month" and _holds_month_names(column)))
    }


def _holds_month_names(column: TableColumn) -> bool:
    return column.kind is Kind.STAMP and not re.search(r"\d", column.cells[0])


def _whole(cell: str) -> str:
    return re.sub(r"[.,]0+$", "", tidy(cell))


def _years(parts: Parts, count: int) -> list[str]:
    return fill_down([_whole(cell) for cell in parts["year"].cells]) if "year" in parts else [""] * count


def _month_names(column: TableColumn) -> list[str]:
    months = fill_down([_whole(cell) for cell in column.cells])
    return [_MONTH_NAMES.get(month.lstrip("0"), month) for month in months]


def dates_from_parts(parts: Parts) -> list[str]:
    """From the month and the day, and the year if there is one."""
    months, days = _month_names(parts["month"]), map(_whole, parts["day"].cells)
    return [" ".join(date).strip() for date in zip(days, months, _years(parts, len(months)), strict=True)]


def numbered_within_days(column: TableColumn, days: list[str], parts: Parts) -> StampCells | None:
    """For dates without clock times: the rows of each day are placed by their numbers, or else counted."""
    heading = " ".join(column.labels)
    rows_a_day = Counter(Counter(fill_down(days)).values()).most_common(1)[0][0]
    if rows_a_day == 1:
        return StampCells(heading, days, marks="start")
    days = fill_down(days)
    if not any(character.isdecimal() for character in days[0]):  # a month's name is only a label
        return None
    hours = [_whole(cell) for cell in parts["hour"].cells] if "hour" in parts else []
    if clocks := _clock_times(parts):
        return StampCells(heading, [f"{day} {clock}" for day, clock in zip(days, clocks, strict=True)])
    if hours and len(set(hours)) >= rows_a_day and all(hour.isdecimal() and int(hour) <= 100 for hour in hours):
        return StampCells(heading, days, hours, marks_of(parts["hour"]))
    if rows_a_day in (24, 48, 96):
        seen: Counter[str] = Counter()
        numbers = []
        for day in days:
            seen[day] += 1
            numbers.append(str(seen[day]))
        return StampCells(heading, days, numbers)
    return StampCells(heading, days) if len(set(days)) > 1 else None


def _clock_times(parts: Parts) -> list[str] | None:
    if "hour" not in parts or "minute" not in parts:
        return None
    hours, minutes = ([_whole(cell) for cell in parts[part].cells] for part in ("hour", "minute"))
    if "60" in minutes or len(set(minutes)) == 1 or not all(minute.isdecimal() for minute in minutes):
        return None
    return [f"{hour}:{minute:0>2}" for hour, minute in zip(hours, minutes, strict=True)]


def numbered_rows(table: Table, parts: Parts) -> StampCells | None:
    """For a table without dates or clock times. None if its numbers say no more than the order of the rows."""
    if "month" in parts and _numbers_the_rows("month", parts):
        return _months(table, parts)
    if "day" in parts and _numbers_the_rows("day", parts):
        return _days_of_year(table, parts) or _counted(table, parts, "day")
    if "week" in parts and _numbers_the_rows("week", parts):
        return _counted(table, parts, "week")
    if clocks := _clock_times(parts):
        return StampCells(parts["hour"].name, clocks)
    if "hour" in parts:
        return _hours(parts["hour"])
    # A column called `Min` may as well hold minima.
    if "minute" in parts and len({later - earlier for earlier, later in pairwise(_floats(parts["minute"]))}) == 1:
        return _counted(table, parts, "minute") if _numbers_the_rows("minute", parts) else None
    if "second" in parts and _numbers_the_rows("second", parts):
        return _counted(table, parts, "second")
    for part in ("quarter", "year"):
        if part in parts and _numbers_the_rows(part, parts):
            cure = "Give one row for each month; or for a yearly total, a number or a `model` with `annual_kwh`."
            raise InputError(Fault(f"Each row is a whole {part}.", cure, table.grid.place(column=parts[part].name)))
    return None


def _numbers_the_rows(part: str, parts: Parts) -> bool:
    """Whether each row has its own number. One that many rows share is only a label."""
    numbers = fill_down([_whole(cell) for cell in parts[part].cells])
    keys = list(zip(_years(parts, len(numbers)), numbers, strict=True))
    changes = sum(earlier != later for earlier, later in pairwise(keys))
    return len(set(keys)) == len(keys) or ("hour" not in parts and changes > len(keys) / 2)


def _months(table: Table, parts: Parts) -> StampCells:
    column, stamps = parts["month"], []
    for row, (month, year) in enumerate(zip(_month_names(column), _years(parts, len(column.cells)), strict=True)):
        stamp = number_as_stamp(f"{month}01") if len(month) == 6 else None  # 202401
        if stamp is None and re.search(r"\d", month):
            raise table.error(column, row, "is not a month.", "Number them from 1 to 12, beside a `year` column.")
        stamps.append(stamp or f"1 {month} {year}".strip())
    return StampCells(column.name, stamps, marks="start")


def _days_of_year(table: Table, parts: Parts) -> StampCells | None:
    """None for days that are only counted, such as 1 to 7."""
    column = parts["day"]
    days = [_whole(cell) for cell in column.cells]
    if number_as_stamp(days[0]):
        return StampCells(column.name, [number_as_stamp(day) or day for day in days], marks="start")
    last = max(_floats(column), default=0)
    if not ("year" in parts or last in (365, 366) or re.search("year|doy|julian", words_of(column))):
        return None
    stand_in, stamps = (UNDATED_LEAP_START if last == 366 else UNDATED_START).year, []
    for row, (day, year) in enumerate(zip(days, _years(parts, len(days)), strict=True)):
        in_year = int(year) if re.fullmatch(r"[12]\d{3}|\d\d", year) and int(year) else stand_in
        if not day.isdecimal() or not 1 <= int(day[:9]) <= 365 + civil.isleap(in_year):
            raise table.error(column, row, "is not a day of the year.", "Number them from 1, or write dates.")
        when = date(in_year, 1, 1) + timedelta(days=int(day) - 1)
        stamps.append(f"{when.day} {civil.month_abbr[when.month]} {year}".strip())
    return StampCells(column.name, stamps, marks="start")


def _counted(table: Table, parts: Parts, part: str) -> StampCells:
    column = parts[part]
    for row, cell in enumerate(column.cells):
        if not re.fullmatch(r"\d{1,9}([.,]\d+)?([eE]\+?0?\d)?", tidy(cell)):
            raise table.error(column, row, f"is not the number of a {part}.", "Mend the row.")
    numbers = _floats(column)
    rises = [later > earlier for earlier, later in pairwise(numbers)]
    if len(set(rises)) > 1:
        row = rises.index(not rises[0]) + 1
        raise table.error(column, row, "starts again or goes back.", f"Number the {part}s on, or write dates.")
    first = min(numbers)
    hours = [(number - first) * _HOURS_IN[part] for number in numbers]
    return StampCells(column.name, list(column.cells), marks="start", elapsed_hours=hours)


def _hours(column: TableColumn) -> StampCells | None:
    """Numbered hours matter if they begin late in the day, skip some, run backwards or have another step than one."""
    hours = _floats(column)
    if not hours or words_of(column) in ("time", "period", "interval") or not all(0 <= hour < 1e6 for hour in hours):
        return None
    rises = [later - earlier for earlier, later in pairwise(hours)]
    restarts, step = min(rises) <= 0 <= max(rises), rises[0]
    is_in_hours = not re.search("period", words_of(column)) and max(hours) <= 24 and step > 0
    if is_in_hours and (hours[0] > max(step, 1) or (restarts and step != 1)):
        clocks = ["{}:{:02}".format(*divmod(round(hour * 60), 60)) for hour in hours]
        return StampCells(column.name, clocks, marks="end" if hours[0] == step else marks_of(column))
    if restarts or set(rises) == {1}:
        return None
    return StampCells(column.name, list(column.cells), marks="start", elapsed_hours=hours)


def _floats(column: TableColumn) -> list[float]:
    """Empty if any cell is no number."""
    try:
        return [float(tidy(cell).replace(",", ".")) for cell in column.cells]
    except ValueError:
        return []

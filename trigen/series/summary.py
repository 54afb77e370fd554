"""How a file is read, as plain facts for `trigen inspect`."""

from typing import Any

import numpy as np

from trigen.errors import Fault, InputError
from trigen.series import zones
from trigen.series.dates import HOUR
from trigen.series.lookup import value_columns
from trigen.series.reader import Column, SeriesFile, SeriesReader
from trigen.series.series_units import read_unit
from trigen.series.span import typical_year
from trigen.series.time_axis import ABSENT, TimeAxis

_OF_ONE_COLUMN = ("column", "missing", "sum", "min", "max", "unit", "step_hours")


def summarise(source: SeriesFile) -> dict[str, Any]:
    """The facts of one column; or, if none is named and several could be meant, a list of them."""
    reader = SeriesReader()
    tables = reader.tables(source)
    candidates = [(table, column) for table in tables for column in value_columns(table)]
    if source.column is not None or len(candidates) <= 1:
        return _of_column(reader.read(source))
    listed = []
    for table, candidate in candidates:
        entry = {
            "sheet": table.grid.sheet,
            "column": candidate.name,
            "position": candidate.position,
            "rows": len(table.lines),
        }
        try:
            listed.append(entry | _of_values(reader.read_column(source, table, candidate)))
        except InputError as error:
            listed.append(entry | {"problem": f"{error.faults[0].problem} {error.faults[0].cure}"})
    grid = tables[0].grid
    facts = {"file": grid.file, "encoding": grid.encoding, "separator": grid.separator}
    rows = max(len(table.lines) for table in tables)
    return facts | {"rows": rows} | dict.fromkeys(_OF_ONE_COLUMN) | {"columns": listed, "notes": []}


def _of_values(column: Column) -> dict[str, Any]:
    return {
        "rows": len(column.values),
        "missing": int(np.isnan(column.values).sum()),
        "sum": float(np.nansum(column.values)),
        "min": float(np.nanmin(column.values)),
        "max": float(np.nanmax(column.values)),
        "unit": column.unit,
    }


def _of_column(column: Column) -> dict[str, Any]:
    grid = column.table.grid
    notes = list(column.notes)
    if column.unit is None:
        notes.append("The file names no unit. A scenario takes kW, or currency per kWh, unless `unit` is set.")
    elif read_unit(column.unit) is None:
        if column.source.unit:
            cure = "Write one such as kW, MWh, EUR/MWh, g/kWh, W/m2 or %."
            raise InputError(Fault(f"'{column.unit}' is not a unit of a series.", cure, column.place()))
        notes.append(f"A scenario cannot use the unit '{column.unit}'; set `unit` and `scale` there.")
    facts = {"file": grid.file, "encoding": grid.encoding, "separator": grid.separator, "sheet": grid.sheet}
    facts |= {"column": column.name, "decimal": column.decimal}
    return facts | _of_values(column) | _of_time(column, notes) | {"notes": notes}


def _of_time(column: Column, notes: list[str]) -> dict[str, Any]:
    axis = column.time_axis
    if axis is None:
        year = typical_year(len(column.values))
        meaning = "a year from 1 January" if year else "one for each step"
        notes.append(f"There are no stamps; the rows are taken as {meaning}.")
        step_hours = year.step_seconds / HOUR if year else None
        return {"step_hours": step_hours} | dict.fromkeys(("first_stamp", "last_stamp", "timezone", "absent", "gaps"))
    notes += axis.notes
    is_absent = axis.rows == ABSENT
    is_gap = is_absent | np.isnan(column.values[axis.rows])
    kept = np.unique(axis.rows[~is_absent])
    if skipped := np.isnan(np.delete(column.values, kept)).sum():
        notes.append(f"Blank rows that are no gap, such as the hour that clocks skip in spring: {skipped}.")
    if is_gap.any():
        notes.append("A scenario refuses gaps in the span that it uses, unless `gaps` is interpolate or zero.")
    if axis.is_counted:
        notes.append("The rows are numbered, not dated; the first is taken as the model's start.")
    return {
        "step_hours": axis.step_seconds / HOUR,
        "first_stamp": _stamp(axis, 0),
        "last_stamp": _stamp(axis, -2),
        "timezone": axis.zone and str(axis.zone),
        "absent": int(is_absent.sum()),
        "gaps": int(is_gap.sum()),
    }


def _stamp(axis: TimeAxis, edge: int) -> str | None:
    """With as much of the date as the file has."""
    if axis.is_counted:
        return None
    time = zones.at(axis.edges[edge], axis.zone)
    return str(time.isoformat() if axis.has_years else time.strftime("%m-%d %H:%M" if axis.has_dates else "%H:%M"))

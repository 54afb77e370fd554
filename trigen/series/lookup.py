"""Finds the column that a user means."""

import re
import unicodedata

from trigen.errors import Fault, InputError, suggest
from trigen.series.cells import Kind
from trigen.series.series_units import find_unit
from trigen.series.table import Table, TableColumn
from trigen.series.time_columns import holds_values
from trigen.series.units import join_watt_hours

_LISTED_NAMES = 12


def fold(name: str) -> str:
    """A name without its case, accents, spacing and brackets. Signs stay, because `A+` is not `A-`."""
    plain = unicodedata.normalize("NFKD", name).casefold()
    return re.sub(r"[\s_\[\](){}:,'\"\u0300-\u036f\u200b\ufeff]|(?<=\w)-(?=[^\W\d])", "", plain)


def value_columns(table: Table) -> list[TableColumn]:
    """The columns that may hold a series."""
    numeric = [column for column in table.columns if column.kind is Kind.NUMBER]
    return [column for column in numeric if holds_values(column)] or (numeric if len(table.columns) == 1 else [])


def matching_columns(table: Table, wanted: str | int) -> list[TableColumn]:
    """The columns of this name, by the strictest comparison that finds any."""
    name, columns = str(wanted), table.columns
    return (
        [column for column in columns if column.labels and column.name == name.strip()]
        or [column for column in columns if column.labels and fold(column.name) == fold(name)]
        or [column for column in columns if fold(name) in map(fold, _other_names(column))]
    )


def _other_names(column: TableColumn) -> list[str]:
    """Each row of the header, the rows together, and the name without its unit."""
    names = [
        *column.labels,
        " ".join(column.labels),
        " ".join(column.labels[-2:]),
        " ".join(column.labels[:2]),
    ]
    if unit := find_unit(column.name):
        written = r"(?:\s*/\s*|[ _]per[ _]|_)".join(map(re.escape, unit.split("/")))
        plain = join_watt_hours(unicodedata.normalize("NFKC", column.name))
        names += [
            re.sub(rf"(?i)([ _]in[ _])?(?<![a-z]){written}(?![a-z]).*", "", plain),
            re.sub(r"[\[(].*?[\])]", "", plain),
        ]
    return [name for name in names if fold(name)]


def pick_column(table: Table, wanted: str | int | None) -> TableColumn:
    place = table.grid.place()
    if wanted is None:
        candidates = value_columns(table)
        if len(candidates) == 1:
            return candidates[0]
        problem = f"The file has {len(candidates) or 'no'} columns of values."
        raise InputError(
            Fault(problem, f"Set `column` to one of: {_listed(candidates or list(table.columns))}.", place)
        )
    found = matching_columns(table, wanted)
    if len(found) > 1:
        options = ", ".join(f"{column.position} for '{' '.join(column.labels)}'" for column in found[:_LISTED_NAMES])
        raise InputError(Fault(f"Several columns are called '{wanted}'.", f"Set `column` to {options}.", place))
    if found:
        return found[0]
    position = re.fullmatch(r"(?:column )?(\d{1,9})", str(wanted).strip())
    if position and 1 <= int(position[1]) <= len(table.columns):
        return table.columns[int(position[1]) - 1]
    names = [column.name for column in table.columns if column.labels]
    cure = f"Give its position, from 1 to {len(table.columns)}."
    if names and not position:
        hint = suggest(wanted, names)
        cure = hint if hint.startswith("Did") else f"Choose from: {_listed(list(table.columns))}."
    raise InputError(Fault(f"There is no column '{wanted}'{'' if names else ': the file has no header'}.", cure, place))


def _listed(columns: list[TableColumn]) -> str:
    names = ", ".join(f"'{column.name[:80]}'" for column in columns[:_LISTED_NAMES])
    return names + (f" and {len(columns) - _LISTED_NAMES} more" if len(columns) > _LISTED_NAMES else "")

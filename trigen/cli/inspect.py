"""`trigen inspect`"""

import json
from pathlib import Path
from typing import Any

import click

from trigen.cli.options import json_option

_SEPARATOR_NAMES = {",": "comma", ";": "semicolon", "\t": "tab", " ": "spaces"}
_LABELS = {
    "missing": "blank cells",
    "absent": "absent rows",
    "step_hours": "step, hours",
    "first_stamp": "first interval",
    "last_stamp": "last interval",
}


@click.command(epilog="Example: trigen inspect pina/pina2018-demand.csv --column heat_kw")
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option("--column", metavar="NAME", help="The column's name, or its position from 1.")
@click.option("--sheet", metavar="NAME", help="The sheet's name, or its position from 1.")
@click.option("--unit", metavar="UNIT", help="The unit of the values, in place of the header's.")
@click.option("--decimal", metavar="MARK", help="The decimal mark: '.' or ','.")
@click.option("--date-format", metavar="FORMAT", help="How dates are written, such as %d/%m/%Y.")
@click.option("--timezone", metavar="ZONE", help="The zone of the stamps, such as Europe/Berlin or UTC+1.")
@click.option("--stamps", type=click.Choice(["start", "end"]), help="Which end of its interval a stamp marks.")
@json_option
def inspect(file: Path, as_json: bool, **keys: Any) -> None:
    """Show how a data file is read: columns, unit, step and gaps."""
    from trigen.series.reader import SeriesFile
    from trigen.series.summary import summarise

    facts = summarise(SeriesFile(file, **keys))
    if as_json:
        click.echo(json.dumps(facts, indent=2))
    elif "columns" in facts:
        _show_columns(facts)
    else:
        _show_column(facts)


def _shown(value: object) -> str:
    if isinstance(value, int | float):
        return f"{value:,.0f}" if abs(value) >= 1e10 else f"{value:,.10g}"
    # Control characters in a header must not reach the terminal.
    return "" if value is None else "".join(sign if sign.isprintable() else " " for sign in str(value))


def _print(*parts: Any) -> None:
    from rich.console import Console

    Console(markup=False, highlight=False, emoji=False).print(*parts, sep="\n")


def _show_column(facts: dict[str, Any]) -> None:
    from rich.table import Column, Table
    from rich.text import Text

    facts = facts | {"separator": _SEPARATOR_NAMES.get(facts["separator"], facts["separator"])}
    table = Table.grid(Column(style="bold", no_wrap=True), Column(overflow="fold"), padding=(0, 2))
    for key, value in facts.items():
        if key != "notes" and value is not None:
            table.add_row(_LABELS.get(key, key), Text(_shown(value)))
    for note in facts["notes"]:
        table.add_row("note", Text(_shown(note)))
    _print(table)


def _show_columns(facts: dict[str, Any]) -> None:
    from rich.box import SIMPLE_HEAD
    from rich.table import Table
    from rich.text import Text

    entries = facts["columns"]
    keys = [key for key in ("sheet", "column", "unit") if any(entry.get(key) for entry in entries)]
    table = Table(box=SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for key in keys:
        table.add_column(key, overflow="fold")
    for heading in ("rows", "blank", "sum"):
        table.add_column(heading, justify="right", no_wrap=True)
    for entry in entries:
        table.add_row(*(Text(_shown(entry.get(key))) for key in (*keys, "rows", "missing", "sum")))
    problems = [_shown(f"{entry['column']}: {entry['problem']}") for entry in entries if "problem" in entry]
    _print(table)
    _print("", *problems, "Choose a column with --column to see how it is read.")

"""`trigen catalogue`"""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from trigen.cli.options import json_option
from trigen.errors import Fault, InputError, suggest

if TYPE_CHECKING:
    from trigen.report.document import Section
    from trigen.scenario.catalogue import Entry


@click.command(epilog="Example: trigen catalogue gas_engine")
@click.argument("name", required=False)
@json_option
def catalogue(name: str | None, as_json: bool) -> None:
    """List typical equipment, or show one entry with its sources.

    A scenario starts from an entry with `engine: {catalogue: NAME, capacity: ...}`, and may override any key.
    """
    from trigen.cli.output import print_result
    from trigen.scenario.catalogue import read_catalogue

    entries = read_catalogue()
    content: dict[str, Any]
    if name is None:
        section = _overview(entries)
        content = {"equipment": {known: asdict(entry) for known, entry in entries.items()}}
    elif entry := entries.get(name.casefold()):
        section, content = _details(name.casefold(), entry), {"name": name.casefold(), **asdict(entry)}
    else:
        raise InputError(Fault(f"The catalogue has no '{name}'.", suggest(name, entries)))
    print_result(section, content, as_json=as_json)


def _overview(entries: "dict[str, Entry]") -> "Section":
    import pandas as pd

    from trigen.report.document import Section, Table

    rows = [(name, entry.figures["investment"].value, entry.description) for name, entry in entries.items()]
    table = Table("", pd.DataFrame(rows, columns=["Name", "Investment", "What it is"]), console_rows=len(rows))
    advice = "`trigen catalogue NAME` shows an entry's figures and sources. They suit a first study only."
    return Section("catalogue", "Typical equipment", [table, advice])


def _details(name: str, entry: "Entry") -> "Section":
    import pandas as pd

    from trigen.report.document import Bullets, Command, Section, Table

    sources = list(dict.fromkeys(figure.source for figure in entry.figures.values()))
    rows = [
        (key, str(figure.value), f"[{sources.index(figure.source) + 1}] {figure.note}".strip())
        for key, figure in entry.figures.items()
    ]
    return Section(
        "catalogue",
        f"{name}: {entry.description}",
        [
            Table(f"type: {entry.type}", pd.DataFrame(rows, columns=["Key", "Value", "Source"])),
            Bullets("Sources", [f"[{position}] {source}" for position, source in enumerate(sources, 1)]),
            "To use it, write under `superstructure`:",
            Command(f"unit: {{catalogue: {name}, capacity: {{max: ...}}}}"),
        ],
    )

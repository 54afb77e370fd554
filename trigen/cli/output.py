"""What a command prints on standard output."""

from typing import Any

import click
from rich.console import Console

from trigen.report.console import show
from trigen.report.document import Section
from trigen.report.files import to_json


def print_result(section: Section, content: dict[str, Any], *, as_json: bool) -> None:
    """The JSON object, or the section's tables."""
    if as_json:
        click.echo(to_json(content), nl=False)
    else:
        show(section, Console(highlight=False))

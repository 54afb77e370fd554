"""`trigen init`"""

import json
import re
from pathlib import Path

import click

from trigen.cli.options import DEFAULT_SCENARIO, json_option
from trigen.errors import Fault, InputError, Place, suggest

DEFAULT_EXAMPLE = "hotel"


def examples() -> dict[str, Path]:
    """The examples by name: inside the package once it is installed, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    folder = package / "scenarios" if (package / "scenarios").is_dir() else package.parent / "scenarios"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def _title(example: Path) -> str:
    named = re.search(r"^name: (.*)", example.read_text(encoding="utf-8"), re.MULTILINE)
    return named[1].strip("\"'") if named else ""


@click.command(epilog="Example: trigen init pina --example pina2018")
@click.argument("folder", required=False, default=".", type=click.Path(path_type=Path, file_okay=False))
@click.option("--example", metavar="NAME", default=DEFAULT_EXAMPLE, show_default=True, help="Which example.")
@click.option("--list", "list_only", is_flag=True, help="List the examples and write nothing.")
@json_option
def init(folder: Path, example: str, list_only: bool, as_json: bool) -> None:
    """Write an example as scenario.yaml, to run or to start from.

    It goes into FOLDER, or the current one. No file is ever replaced.
    """
    known = examples()
    if list_only:
        titles = {name: _title(path) for name, path in known.items()}
        lines = [f"{name:{max(map(len, titles))}}  {title}" for name, title in titles.items()]
        click.echo(json.dumps({"examples": titles}, indent=2) if as_json else "\n".join(lines))
        return
    if example not in known:
        cure = f"{suggest(example, known)} `trigen init --list` describes them."
        raise InputError(Fault(f"There is no example '{example}'.", cure, Place("--example")))
    copies = {folder / DEFAULT_SCENARIO: known[example]}
    copies |= {folder / data.name: data for data in known[example].parent.glob(f"{example}-*.csv")}
    if taken := [target for target in copies if target.exists()]:
        cure = "Move it, or name another folder: `trigen init FOLDER`."
        raise InputError(*(Fault("This file exists already.", cure, Place(str(target))) for target in taken))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for target, source in copies.items():
            target.write_bytes(source.read_bytes())
    except OSError as error:
        raise InputError(
            Fault(f"Cannot write here: {error.strerror}.", "Name another folder.", Place(str(folder)))
        ) from None
    written = [str(target) for target in copies]
    if as_json:
        click.echo(json.dumps({"example": example, "files": written}, indent=2))
    else:
        scenario = "" if folder == Path() else f" {written[0]}"
        command = "npv" if "\ntotals:" in known[example].read_text(encoding="utf-8") else "optimize"
        click.echo(f"Wrote {', '.join(written)}: {_title(known[example])}.\nNext: trigen {command}{scenario}")

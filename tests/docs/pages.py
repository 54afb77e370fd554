"""Reads a page of the manual as a script: the files that it defines, its commands, and the output that it quotes.

| in the page | means |
|---|---|
| A `sh` block | Its `trigen` lines are run, and must exit with 0. `cd` and `> FILE` work; other lines are ignored. |
| A `text` block after it | The last `sh` block printed this. Spacing is free, and a line `...` skips any amount. |
| A block whose first line is `# NAME.EXT` | A file |

A comment on a line of its own says more:

| comment | means |
|---|---|
| `<!-- file: NAME -->` | The next block is this file |
| `<!-- holds: NAME -->` | The next block quotes this file |
| `<!-- exit: N -->` | The last command of the next block exits with N |
| `<!-- not run: WHY -->` | The next block is left out; for commands, so is the output quoted after them |
| `<!-- run: trigen ... -->` | A command that the reader is assumed to have run |
| `<!-- copy: PATH -->` | A file that the reader saves, from beside the page |
"""

import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from textwrap import dedent

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

_PIECES = re.compile(
    r"^[ ]*```(?P<language>\w*)\n(?P<body>.*?)^[ ]*```$"
    r"|^<!-- (?P<marker>file|holds|exit|not run|run|copy): (?P<value>[^\n]+?) -->$"
    r"|^[ ]{4}(?P<indented>trigen [^\n]*)",
    re.MULTILINE | re.DOTALL,
)
_SHELLS = ("sh", "bash", "shell")


@dataclass
class Write:
    line: int
    name: str
    content: str


@dataclass
class Run:
    line: int
    commands: list[list[str]]
    exit_code: int = 0


@dataclass
class Quote:
    line: int
    text: str
    of_file: str | None = None


def read_steps(page: Path) -> Iterator[Write | Run | Quote]:
    text, markers, has_output = page.read_text(encoding="utf-8"), {}, False
    for piece in _PIECES.finditer(text):
        line = text.count("\n", 0, piece.start()) + 1
        if piece["marker"] == "run":
            yield Run(line, _commands(piece["value"]))
            has_output = True
        elif piece["marker"] == "copy":
            source = page.parent / piece["value"]
            yield Write(line, source.name, source.read_text(encoding="utf-8"))
        elif piece["marker"]:
            markers[piece["marker"]] = piece["value"]
        else:
            language, body = piece["language"], dedent(piece["body"] or piece["indented"] or "")
            named = re.match(r"# ([\w./-]+\.\w+)\n", body)
            if "not run" in markers:
                has_output &= not _commands(body)
            elif "holds" in markers:
                yield Quote(line, body, markers["holds"])
            elif "file" in markers or named:
                yield Write(line, markers.get("file") or named[1], body if "file" in markers else body[named.end() :])
            elif language in _SHELLS:
                yield Run(line, commands := _commands(body), int(markers.get("exit", 0)))
                has_output = bool(commands)
            elif language == "text" and has_output:
                yield Quote(line, body)
            elif language in (None, "", "console") and _commands(body):
                raise ValueError(f"{page.name}:{line}: put commands in a `sh` block, or mark them `not run`")
            markers = {}


def _commands(script: str) -> list[list[str]]:
    lines = (line.removeprefix("$ ") for line in script.replace("\\\n", " ").splitlines())
    return [shlex.split(line, comments=True) for line in lines if line.startswith(("trigen ", "cd "))]


def missing_part(quote: str, output: str) -> str | None:
    """The first part of a quote that the output lacks, in that order. Words must be whole: 0.12 is not 0.125."""
    rest = f" {' '.join(output.split())} "
    for part in re.split(r"^\s*\.\.\.\s*$", quote, flags=re.MULTILINE):
        if words := " ".join(part.split()):
            _, found, rest = rest.partition(f" {words} ")
            if not found:
                return part
            rest = " " + rest
    return None

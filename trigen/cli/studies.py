"""What `batch`, `sweep` and `pareto` share: progress on standard error, and handing out the results."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
from rich import progress as bars
from rich.console import Console
from rich.text import Text

from trigen.cli.output import print_result
from trigen.errors import printable
from trigen.report.document import Section
from trigen.studies.study import Progress

_LOG_EVERY_S = 5.0


@contextmanager
def showing_progress(*, lists_members: bool) -> Iterator[Callable[[Progress], None]]:
    """A bar on a terminal. A log gets a line for each member, or else one every few seconds."""
    console, latest = Console(stderr=True), Progress(0, 0)
    reused, warned, logged_at = 0, False, time.monotonic()
    columns = (bars.SpinnerColumn(), bars.BarColumn(), bars.MofNCompleteColumn(), bars.TimeElapsedColumn())
    bar = bars.Progress(*columns, console=console, transient=True)
    task = bar.add_task("", total=None)

    def say(line: str) -> None:
        console.print(Text(printable(line)), soft_wrap=True)

    def on_progress(progress: Progress) -> None:
        nonlocal latest, reused, warned, logged_at
        latest, outcome, count = progress, progress.outcome, f"[{progress.done}/{progress.total}]"
        bar.update(task, completed=progress.done, total=progress.total)
        if outcome is None:
            return
        reused += outcome.was_reused
        if outcome.unknown and not warned:  # a slip is best known before a long study ends
            warned = True
            say(f"Warning: {progress.name}: {next(iter(outcome.unknown.values()))}")
        if not outcome.status.is_answer or (lists_members and (outcome.problems or not console.is_terminal)):
            checks = ", failed" * any(check.failure for check in outcome.checks)
            say(f"{count} {progress.name}: {outcome.status}{checks}{' (as before)' * outcome.was_reused}")
        elif not console.is_terminal and time.monotonic() > logged_at + _LOG_EVERY_S:
            logged_at = time.monotonic()
            say(f"{count} {progress.name}")

    try:
        if console.is_terminal:
            bar.start()
        yield on_progress
    except KeyboardInterrupt:
        say(f"{latest.done} of {latest.total} runs have finished. The same command goes on from there.")
        raise
    finally:
        if console.is_terminal:
            bar.stop()
    if reused:
        say(f"{reused} of {latest.done} runs had finished before with the same inputs. `--fresh` repeats them.")


def conclude(section: Section, content: dict[str, Any], *, as_json: bool, out: Path, files: Sequence[str]) -> None:
    """Print the tables or the JSON object, and exit with 1 unless it has `passed`."""
    print_result(section, content, as_json=as_json)
    click.echo(f"\nWrote report.md, report.html, {', '.join(files)} in {out}.", err=True)
    if not content["passed"]:
        raise click.exceptions.Exit(1)

"""The arguments that all commands on a scenario share."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import click

from trigen.errors import Fault, InputError

DEFAULT_SCENARIO = Path("scenario.yaml")
RESULTS = Path("results")

Command = Callable[..., None]
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead of tables.")


@dataclass(frozen=True)
class Request:
    """Which scenario, changed how, solved by what, and where its results go."""

    scenario: Path | None
    out: Path | None
    settings: tuple[str, ...]
    variant: str | None
    as_json: bool
    solver: str | None = None
    gap: str | None = None
    time_limit: float | None = None

    def words(self) -> list[str]:
        """The arguments that name the same run again."""
        named = [
            ("--out", self.out),
            ("--variant", self.variant),
            *(("--set", text) for text in self.settings),
        ]
        options = [str(word) for pair in named if pair[1] for word in pair]
        return [str(self.scenario), *options] if self.scenario else options


scenario_argument = click.argument("scenario", required=False, type=click.Path(path_type=Path))
set_option = click.option(
    "--set", "settings", metavar="KEY.PATH=VALUE", multiple=True, help="Change one key. Repeatable."
)
_SCENARIO_OPTIONS = [
    scenario_argument,
    click.option("--out", metavar="DIR", type=click.Path(path_type=Path), help="[default: results/<scenario's stem>]"),
    set_option,
    click.option("--variant", metavar="NAME", help="Apply one of the scenario's variants."),
    json_option,
]
_SOLVER_OPTIONS = [
    click.option("--solver", metavar="NAME", help="auto, cbc, highs, or any that PuLP finds.  [default: auto]"),
    click.option("--gap", metavar="SHARE", help="Stop this close to the best possible.  [default: 0.001]"),
    click.option("--time-limit", metavar="SECONDS", type=float, help="Stop the search by then.  [default: 600]"),
]


def takes_scenario(*, solves: bool = True) -> Callable[[Command], Command]:
    """Give a command the shared arguments, which it receives as one Request before its own."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_request(**given: Any) -> None:
            shared = {field.name: given.pop(field.name) for field in fields(Request) if field.name in given}
            command(Request(**shared), **given)

        decorated: Command = with_request
        for option in reversed(_SCENARIO_OPTIONS + _SOLVER_OPTIONS * solves):
            decorated = option(decorated)
        return decorated

    return decorate


def takes_study_options(default_out: str) -> Callable[[Command], Command]:
    """The options of a command that makes many runs. It receives them by their names in `StudyOptions`."""
    options = [
        click.option("--figure", "figures", metavar="NAME", multiple=True, help="Also give this figure. Repeatable."),
        click.option("--out", metavar="DIR", type=click.Path(path_type=Path), help=f"[default: {default_out}]"),
        set_option,
        click.option("--variant", metavar="NAME", help="Run this variant only."),
        click.option("--workers", metavar="N", type=int, help="Runs at once on this machine.  [default: one a core]"),
        click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address."),
        click.option("--fresh", is_flag=True, help="Also repeat the runs that finished before."),
        json_option,
        *_SOLVER_OPTIONS,
    ]

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def scenario_or_default(path: Path | None) -> Path:
    if path is None and not DEFAULT_SCENARIO.exists():
        cure = "Name a scenario file, or write an example with `trigen init`."
        raise InputError(Fault(f"There is no {DEFAULT_SCENARIO} in this folder.", cure))
    return path or DEFAULT_SCENARIO

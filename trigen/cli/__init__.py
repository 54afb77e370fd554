"""The command line. Each command imports what it needs when it runs, so that --help is instant."""

import atexit
import gc
import json
import signal
import sys
import threading
from typing import Any, NoReturn

import click

from trigen import __version__
from trigen.cli.batch import batch
from trigen.cli.catalogue import catalogue
from trigen.cli.costs import costs
from trigen.cli.exergy import exergy
from trigen.cli.init import init
from trigen.cli.inspect import inspect
from trigen.cli.marginal_path import marginal_path
from trigen.cli.npv import npv
from trigen.cli.optimize import optimize
from trigen.cli.pareto import pareto
from trigen.cli.report import report
from trigen.cli.schema import schema
from trigen.cli.sweep import sweep
from trigen.cli.validate import validate
from trigen.errors import InputError, TrigenError, printable

INTERRUPTED = 130
INTERNAL_ERROR = 70
_LISTED_FAULTS = 50


class _Commands(click.Group):
    """Turns every error into a message and an exit code."""

    def add_command(self, cmd: click.Command, name: str | None = None) -> None:
        cmd.params.append(_debug_option())
        super().add_command(cmd, name)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)  # in the order in which they are used

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta.update(as_json="--json" in args, debug="--debug" in args)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
            raise
        except KeyboardInterrupt:
            _fail(ctx, "Interrupted.", INTERRUPTED)
        except TrigenError as error:
            if ctx.meta["debug"]:
                import traceback

                traceback.print_exc()
            _fail(ctx, _message(error), error.exit_code)
        except Exception as error:
            if ctx.meta["debug"]:
                raise
            advice = "This is a fault in trigen: please report it with the output of --debug."
            _fail(ctx, f"Error: {type(error).__name__}: {error}. {advice}", INTERNAL_ERROR)


def _debug_option() -> click.Option:
    return click.Option(["--debug"], is_flag=True, expose_value=False, help="Show the traceback of an error.")


def _message(error: TrigenError) -> str:
    if not isinstance(error, InputError) or len(error.faults) == 1:
        return f"Error: {error}"
    lines = [f"  - {fault}" for fault in error.faults[:_LISTED_FAULTS]]
    lines += [f"  ... and {len(error.faults) - len(lines)} more."] * (len(error.faults) > len(lines))
    return "\n".join([f"Error: there are {len(error.faults)} faults.", *lines])


def _fail(ctx: click.Context, message: str, exit_code: int) -> NoReturn:
    click.echo(printable(message), err=True)
    if ctx.meta["as_json"]:
        click.echo(json.dumps({"error": message.removeprefix("Error: "), "exit_code": exit_code}, indent=2))
    ctx.exit(exit_code)


@click.group(cls=_Commands, params=[_debug_option()], context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="trigen")
def main() -> None:
    """Design, operate and cost trigeneration plants and district energy systems.

    Start with `trigen init`, then `trigen optimize`.
    """
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that no solver is left running
    gc.set_threshold(100_000)  # importing pandas and scipy makes many objects and no garbage
    atexit.register(gc.freeze)  # nor is it worth a last collection
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a console that lacks a name's letters must not end the run


_ONE_RUN = (optimize, marginal_path, costs, exergy, npv, report)
for command in (init, validate, inspect, *_ONE_RUN, batch, sweep, pareto, catalogue, schema):
    main.add_command(command)

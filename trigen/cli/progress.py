"""What the solver is doing, on standard error."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from trigen.plant.valuation import Valuation
from trigen.solve.backend import Watch, relative_gap

_LOG_EVERY_S = 5.0


@contextmanager
def watching(activity: str, valuation: Valuation) -> Iterator[Watch]:
    """A live line on a terminal; in a log, a plain line every few seconds."""
    console, began, latest = Console(stderr=True), time.monotonic(), [math.inf, -math.inf]

    def remember(objective: float, bound: float) -> None:
        latest[:] = objective, bound

    def line() -> str:
        objective, bound = latest
        parts = [f"{activity}, {time.monotonic() - began:.0f} s"]
        parts += [
            f"{name} {valuation.reported(value):,.2f}"
            for name, value in (("best", objective), ("bound", bound))
            if math.isfinite(value)
        ]
        if math.isfinite(objective - bound):
            parts.append(f"gap {100 * relative_gap(objective, bound):.2f} %")
        return ", ".join(parts)

    if console.is_terminal:
        spinner = Spinner("dots")

        def frame() -> Spinner:
            spinner.update(text=Text(line()))
            return spinner

        with Live(get_renderable=frame, console=console, transient=True, refresh_per_second=8):
            yield Watch(remember)
        return

    finished = threading.Event()

    def log() -> None:
        while not finished.wait(_LOG_EVERY_S):
            console.print(Text(line()), soft_wrap=True)

    threading.Thread(target=log, daemon=True).start()
    try:
        yield Watch(remember)
    finally:
        finished.set()

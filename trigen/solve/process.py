"""Running a solver's binary: its log line by line, a time limit that holds, and a clean Ctrl-C."""

import contextlib
import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable

from trigen.solve.backend import OVERRUN_S, STOP_S, Budget


def run_logged(command: list[str], budget: Budget, on_line: Callable[[str], None]) -> None:
    """Run to the end. When time is up or the user interrupts, ask it to stop, and kill it if it does not."""
    # A C program buffers its output unless that is a terminal.
    reading, writing = os.openpty() if hasattr(os, "openpty") else os.pipe()
    process = subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=writing, stderr=writing, start_new_session=True
    )
    os.close(writing)
    log_ended = threading.Event()
    threading.Thread(target=_read_lines, args=(reading, on_line, log_ended), daemon=True).start()
    try:
        while not log_ended.wait(0.2) and time.monotonic() < budget.deadline + OVERRUN_S:
            pass
    except KeyboardInterrupt:
        budget.watch.interrupted = True
    finally:
        try:
            if not log_ended.is_set():
                process.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)
                log_ended.wait(STOP_S)
        finally:
            process.kill()
            process.wait()


def _read_lines(descriptor: int, on_line: Callable[[str], None], ended: threading.Event) -> None:
    # Reading a terminal whose other end has closed is an error, not an end of file.
    with open(descriptor, errors="replace") as log, contextlib.suppress(OSError):
        for line in log:
            on_line(line)
    ended.set()

"""Timing whole processes. This one stays small, since a child's peak memory begins at its parent's."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[1] / "scenarios"
PYTHON = [sys.executable]
TRIGEN = [*PYTHON, "-m", "trigen"]
_LONG_S = 15  # a run this long is steady enough to go unrepeated


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def measure(command, repeats=1, **environment):
    """The median wall time, the peak memory and the standard output."""
    seconds = []
    while len(seconds) < repeats and sum(seconds[:1]) < _LONG_S:
        with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
            began, words = time.perf_counter(), [str(word) for word in command]
            process = subprocess.Popen(words, stdout=output, stderr=errors, env=os.environ | environment)
            _, status, usage = os.wait4(process.pid, 0)
            seconds.append(time.perf_counter() - began)
            output.seek(0), errors.seek(0)
            if status:
                raise SystemExit(f"{' '.join(words)} failed:\n{errors.read()[-2000:]}")
            printed = output.read()
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Measured(statistics.median(seconds), megabytes, printed)


def compare(title, commands, repeats, **environment):
    """Each command beside the first. They take turns, so that a slow spell of the machine hits all alike."""
    turns = [[measure(command, **environment) for command in commands.values()] for _ in range(repeats)]
    medians = [sorted(runs)[repeats // 2] for runs in zip(*turns, strict=True)]
    heading(title)
    for label, measured in zip(commands, medians, strict=True):
        row(label, measured, medians[0])


def heading(title):
    print(f"\n{title:44}      s   ratio     MB", flush=True)


def row(label, measured, base, remark=""):
    ratio = measured.seconds / base.seconds
    print(f"  {label:42}{measured.seconds:7.2f}{ratio:8.2f}{measured.megabytes:7.0f}  {remark}".rstrip(), flush=True)

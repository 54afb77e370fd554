"""A process that answers one job after another, so that it imports once and a crash costs only the job in hand.

Not `concurrent.futures`, whose whole pool breaks when one process is killed, and which runs a user's script again.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Mapping
from typing import Any

# The first limits the solver, and the others numpy's and scipy's linear algebra.
THREAD_VARIABLES = ("TRIGEN_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_STOP_S = 3.0
# On a cluster, a worker may never hear that its study is gone.
_IDLE_S = 600.0


class WorkerDiedError(Exception):
    """The process ended before it answered."""


class Worker:
    """The process starts with the first job, and again after it has died."""

    def __init__(self, threads: int) -> None:
        self._environment = os.environ | dict.fromkeys(THREAD_VARIABLES, str(threads))
        self._environment["PYTHONPATH"] = os.pathsep.join(sys.path)
        self._process: subprocess.Popen[bytes] | None = None
        self._lock, self._is_stopped = threading.Lock(), False

    def ask(self, packed_job: bytes, contents: Mapping[str, bytes]) -> bytes:
        process = self._running()
        assert process.stdin and process.stdout
        try:
            pickle.dump((packed_job, contents), process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            raise WorkerDiedError(_cause_of_death(_end(process))) from None

    def stop(self) -> None:
        """End the process and its solver, even in the middle of a job. Any thread may call this."""
        with self._lock:
            self._is_stopped = True
        if self._process:
            _end(self._process)

    def _running(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._is_stopped:
                raise WorkerDiedError("The study was stopped.")
            if self._process and self._process.poll() is None:
                return self._process
            if self._process:
                _end(self._process)
            # In a session of its own, so that Ctrl-C reaches the study alone, which then stops its workers.
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=self._environment,
                start_new_session=True,
            )
            return self._process


def _end(process: subprocess.Popen[bytes]) -> int:
    assert process.stdin and process.stdout
    with contextlib.suppress(OSError):
        process.stdin.close()
    try:
        process.wait(_STOP_S + 1)
    except subprocess.TimeoutExpired:
        process.kill()
    code = process.wait()
    process.stdout.close()
    return code


def _cause_of_death(code: int) -> str:
    if code >= 0:
        return f"Its process ended with exit code {code}. Its standard error may say why."
    hint = ", perhaps for lack of memory. Try fewer workers" if code == -signal.SIGKILL else ""
    return f"Its process was ended by signal {-code}{hint}."


def _serve() -> None:
    # Keep the pipe to the study for replies alone, whatever a solver may print.
    replies, jobs = os.fdopen(os.dup(1), "wb"), queue.Queue[Any]()
    os.dup2(2, 1)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    from trigen.studies.work import answer

    while True:
        pickle.dump(answer(*jobs.get(timeout=_IDLE_S)), replies)
        replies.flush()


def _listen(jobs: "queue.Queue[Any]") -> None:
    """Standard input closes when the study is over, however it ended. A solver then needs Ctrl-C more than once."""
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    deadline = time.monotonic() + _STOP_S
    while time.monotonic() < deadline:
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(0.25)
    os._exit(130)


if __name__ == "__main__":
    try:
        _serve()
    except (KeyboardInterrupt, BrokenPipeError, queue.Empty):
        os._exit(130)  # Python's own exit would wait for a solver's thread, and abort on the one that listens
    except Exception:
        traceback.print_exc()
        os._exit(1)

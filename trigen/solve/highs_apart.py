"""A large MILP in a child process, which can be killed: HiGHS cannot be interrupted in a MILP's first LP."""

import math
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from typing import IO, Any

from trigen.program.problem import Problem
from trigen.solve.backend import OVERRUN_S, Answer, Budget, Outcome, Watch
from trigen.solve.highs_model import solve_whole_milp


def solve_apart(problem: Problem, budget: Budget) -> Answer:
    """The child sends each better solution as it finds it, so killing it loses nothing."""
    command = [sys.executable, "-P", "-m", __name__]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    messages: queue.Queue[Any] = queue.Queue()
    best, bound, reason = Answer(Outcome.STOPPED), -math.inf, Answer.reason
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, start_new_session=True
    ) as child:
        assert child.stdin and child.stdout
        reader = threading.Thread(target=_relay, args=(child.stdout, messages), daemon=True)
        reader.start()
        try:
            _send(child.stdin, (problem, budget.gap, budget.seconds_left, budget.integer_tolerance))
            while time.monotonic() < budget.deadline + OVERRUN_S and not budget.watch.interrupted:
                try:
                    kind, content = messages.get(timeout=0.2)
                except queue.Empty:
                    continue
                if kind == "answer":
                    return content
                if kind == "ended":
                    reason = "its process ended early, perhaps for lack of memory"
                    break
                best, bound = (content, bound) if kind == "incumbent" else (best, content)
                budget.watch.on_progress(best.objective, bound)
        finally:
            child.kill()
            reader.join()
    return Answer(Outcome.STOPPED, best.x, best.objective, bound, reason=reason)


def _send(pipe: IO[bytes], message: Any) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _relay(pipe: IO[bytes], messages: "queue.Queue[Any]") -> None:
    try:
        while True:
            messages.put(pickle.load(pipe))
    except (EOFError, pickle.UnpicklingError):
        messages.put(("ended", None))


def _serve() -> None:
    """The child's side of `solve_apart`."""
    problem, gap, seconds, tolerance = pickle.load(sys.stdin.buffer)
    # Keep the pipe to the parent for messages alone, whatever the solver may print.
    pipe, last_bound = os.fdopen(os.dup(1), "wb"), [-math.inf]
    os.dup2(2, 1)
    # Standard input closes when the parent is gone, however it went.
    threading.Thread(target=lambda: (os.read(0, 1), os._exit(0)), daemon=True).start()

    def on_progress(_: float, bound: float) -> None:
        if bound > last_bound[0]:
            last_bound[0] = bound
            _send(pipe, ("bound", bound))

    budget = Budget(gap, time.monotonic() + seconds, Watch(on_progress), tolerance)
    _send(pipe, ("answer", solve_whole_milp(problem, budget, lambda found: _send(pipe, ("incumbent", found)))))


if __name__ == "__main__":
    _serve()

"""HiGHS, through highspy."""

import math
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO, Any

import highspy
import numpy as np

from trigen.program.problem import Problem
from trigen.solve.backend import OVERRUN_S, Answer, Budget, Outcome, Watch

# HiGHS cannot be interrupted in the first LP of a MILP, which takes minutes on a large one.
# From this many columns on, a MILP therefore runs in a child process that can be killed.
_RUN_APART_FROM = 5_000
# Sizes and peaks stand in hundreds of rows each. In a large MILP they make that first LP several times
# slower by simplex than by interior point.
_INTERIOR_POINT_FROM, _COUPLING_ENTRIES = 40_000, 200


@dataclass
class Highs:
    # Marginal costs are read off an LP's optimum, so it must be one to well below their own precision.
    dual_tolerance: float = 1e-9
    presolve: bool = True  # of an LP
    name: str = "highs"

    def solve(self, problem: Problem, budget: Budget) -> Answer:
        if problem.integer.any() and len(problem.cost) >= _RUN_APART_FROM:
            return _solve_apart(problem, budget)
        return _solve_here(self, problem, budget)


def load(problem: Problem) -> Any:
    """A silent solver that holds the problem."""
    highs, matrix = highspy.Highs(), problem.matrix
    highs.silent()
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.passModel(
        matrix.shape[1],
        matrix.shape[0],
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        problem.cost,
        problem.lower,
        problem.upper,
        problem.row_lower,
        problem.row_upper,
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        problem.integer.astype(np.int32),
    )
    return highs


def _solve_here(
    settings: Highs, problem: Problem, budget: Budget, on_incumbent: Callable[[Answer], None] | None = None
) -> Answer:
    highs, watch, stop = load(problem), budget.watch, threading.Event()
    highs.setOptionValue("time_limit", budget.seconds_left)
    if problem.integer.any():
        highs.setOptionValue("mip_rel_gap", budget.gap)
        highs.setOptionValue("mip_feasibility_tolerance", budget.integer_tolerance)
        if len(problem.cost) >= _INTERIOR_POINT_FROM and np.diff(problem.matrix.indptr).max() >= _COUPLING_ENTRIES:
            highs.setOptionValue("mip_lp_solver", "ipm")

        def on_poll(event: Any) -> None:
            watch.on_progress(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)
            event.interrupt(stop.is_set())

        def on_improvement(event: Any) -> None:
            found = event.data_out
            if on_incumbent:
                on_incumbent(Answer(Outcome.STOPPED, np.array(found.mip_solution), found.objective_function_value))

        highs.cbMipInterrupt += on_poll
        highs.cbMipImprovingSolution += on_improvement
    else:
        highs.setOptionValue("dual_feasibility_tolerance", settings.dual_tolerance)
        highs.setOptionValue("presolve", "choose" if settings.presolve else "off")

    # Python only sees Ctrl-C in the main thread, so that one waits while another solves.
    done = threading.Event()

    def run() -> None:
        try:
            highs.run()
        finally:
            done.set()

    threading.Thread(target=run, daemon=True).start()
    try:
        while not done.wait(0.2):
            pass
    except KeyboardInterrupt:
        watch.interrupted = True
        stop.set()
        highs.setOptionValue("time_limit", 0.0)
        done.wait()
    return _read_answer(highs, is_integer=bool(problem.integer.any()))


def _read_answer(highs: Any, *, is_integer: bool) -> Answer:
    status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    statuses = highspy.HighsModelStatus
    if status in (statuses.kInfeasible, statuses.kUnbounded, statuses.kUnboundedOrInfeasible):
        return Answer(Outcome.NO_OPTIMUM)
    objective = info.objective_function_value
    if status == statuses.kOptimal and not is_integer:
        return Answer(Outcome.OPTIMAL, np.array(solution.col_value), objective, objective, np.array(solution.row_dual))
    if is_integer and info.primal_solution_status == highspy.kSolutionStatusFeasible:
        outcome = Outcome.OPTIMAL if status == statuses.kOptimal else Outcome.STOPPED
        return Answer(outcome, np.array(solution.col_value), objective, info.mip_dual_bound)
    if status == statuses.kTimeLimit:
        return Answer(Outcome.STOPPED)
    return Answer(Outcome.STOPPED, reason=f"it ended with '{highs.modelStatusToString(status)}'")


def _solve_apart(problem: Problem, budget: Budget) -> Answer:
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
            while time.monotonic() < budget.deadline + OVERRUN_S:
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
        except KeyboardInterrupt:
            budget.watch.interrupted = True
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
    """The child's side of `_solve_apart`."""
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
    _send(pipe, ("answer", _solve_here(Highs(), problem, budget, lambda found: _send(pipe, ("incumbent", found)))))


if __name__ == "__main__":
    _serve()

"""What every solver is given, and what it hands back."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Protocol

from trigen.plant.arrays import Floats
from trigen.program.problem import Problem

# How long a solver may overrun its time limit, or a Ctrl-C, before it is killed.
OVERRUN_S = 10.0
STOP_S = 4.0


class Outcome(Enum):
    OPTIMAL = auto()  # within the gap
    STOPPED = auto()  # by the time limit, Ctrl-C or a failure, with or without a solution
    NO_OPTIMUM = auto()  # infeasible or unbounded: solvers often cannot tell which


@dataclass(frozen=True, eq=False)
class Answer:
    """A solver's word, not yet checked."""

    outcome: Outcome
    x: Floats | None = None
    objective: float = math.inf
    bound: float = -math.inf
    duals: Floats | None = None
    reason: str = "the time limit was reached"
    is_rounded: bool = False  # its integers were made exactly whole before the flows were solved for


@dataclass
class Watch:
    """The user's side of a solve: progress goes out, and Ctrl-C comes in."""

    on_progress: Callable[[float, float], None] = lambda objective, bound: None
    interrupted: bool = False


@dataclass(frozen=True)
class Budget:
    """When a solver may stop."""

    gap: float = 0.0
    deadline: float = math.inf  # on the clock of time.monotonic
    watch: Watch = field(default_factory=Watch)
    integer_tolerance: float = 1e-6

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    @property
    def is_spent(self) -> bool:
        return self.watch.interrupted or not self.seconds_left

    def for_at_least(self, seconds: float) -> "Budget":
        """For a step that must still be taken once the search is over."""
        return replace(self, deadline=max(self.deadline, time.monotonic() + seconds))


class Backend(Protocol):
    name: str

    def solve(self, problem: Problem, budget: Budget) -> Answer: ...


def usable_threads() -> int:
    """One for each core, unless TRIGEN_THREADS says otherwise, as it does for the workers of a study."""
    wanted = os.environ.get("TRIGEN_THREADS", "")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(int(wanted) if wanted.isdecimal() else cores or 1, 1)


def relative_gap(objective: float, bound: float) -> float:
    distance = objective - bound
    if not math.isfinite(distance):
        return math.inf
    if distance <= 1e-6 + 1e-9 * abs(objective):
        return 0.0
    return distance / abs(objective) if objective else math.inf

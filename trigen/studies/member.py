"""One run of a study: what a worker is asked, and what it answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from trigen.analysis.figures import Check
from trigen.errors import InfeasibleError, InputError, SolverError, TrigenError, UnboundedError, printable
from trigen.report.document import Section
from trigen.scenario.load import Scenario
from trigen.scenario.schema import SolverSpec

ScenarioSource = str | Path | Mapping[str, Any]
# Every study has these columns, whatever else it is asked for.
STANDARD_FIGURES = ("objective", "gap", "total_cost", "operating_cost", "investment", "total_co2_kg")


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    APPRAISED = "appraised"  # given by yearly totals, so there was nothing to solve
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    INVALID = "invalid"
    UNSOLVED = "unsolved"
    CRASHED = "crashed"

    @property
    def has_figures(self) -> bool:
        return self in (Status.OPTIMAL, Status.FEASIBLE, Status.APPRAISED)

    @property
    def is_answer(self) -> bool:
        """Whether running the same inputs again would be a waste."""
        return self not in (Status.INVALID, Status.UNSOLVED, Status.CRASHED)


ERRORS: dict[Status, type[TrigenError]] = {
    Status.INFEASIBLE: InfeasibleError,
    Status.UNBOUNDED: UnboundedError,
    Status.INVALID: InputError,
    Status.UNSOLVED: SolverError,
}


@dataclass(frozen=True)
class Member:
    """A scenario and how it is changed. One with a `folder` is written there as a run."""

    name: str
    source: ScenarioSource
    variant: str | None = None
    settings: Sequence[str] = ()
    folder: Path | None = None
    is_checked: bool = False  # against `expect`, which does not hold once keys are varied


@dataclass(frozen=True)
class Job:
    """A member once it is loaded, with all that it extends merged in. Only its data files are still on disk."""

    scenario: Scenario
    options: SolverSpec
    figures: tuple[str, ...]
    folder: Path | None
    is_checked: bool


@dataclass(frozen=True)
class Outcome:
    status: Status
    message: str = ""  # why there are no figures
    figures: Mapping[str, float | None] = field(default_factory=dict)
    capacities: Mapping[str, float] = field(default_factory=dict)  # by their figures' names
    unknown: Mapping[str, str] = field(default_factory=dict)  # why a figure that was asked for could not be read
    checks: Sequence[Check] = ()
    warnings: Sequence[str] = ()
    currency: str = ""
    year_share: float = 1.0
    seconds: float = 0.0
    run_id: str | None = None
    was_reused: bool = False

    @classmethod
    def of_error(cls, error: Exception) -> "Outcome":
        for status, kind in ERRORS.items():
            if isinstance(error, kind):
                return cls(status, printable(str(error)))
        advice = "This is a fault in trigen: please run this one alone with --debug, and report it."
        return cls(Status.CRASHED, f"{type(error).__name__}: {error}. {advice}")

    @property
    def problems(self) -> list[str]:
        return [text for text in (self.message, *(check.failure for check in self.checks)) if text]


@dataclass(frozen=True)
class Reply:
    """An outcome and the content of its run folder, which a worker cannot write itself."""

    outcome: Outcome
    section: Section | None = None
    files: Mapping[str, bytes] = field(default_factory=dict)

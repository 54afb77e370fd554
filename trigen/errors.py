"""The errors that trigen raises on purpose. Each carries the exit code of the command line."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Place:
    """Where a fault lies: a file, a line in it, and a key or column."""

    file: str | None = None
    line: int | None = None
    key: str | None = None

    def __str__(self) -> str:
        position = f"{self.file}:{self.line}" if self.file and self.line else self.file
        return ": ".join(part for part in (position, self.key) if part)


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with the input, and how to mend it. Both are whole sentences."""

    problem: str
    cure: str
    place: Place = Place()

    def __str__(self) -> str:
        where = str(self.place)
        return f"{where}{': ' if where else ''}{self.problem} {self.cure}".strip()


class TrigenError(Exception):
    """Base of every error that is meant for the user."""

    exit_code = 1


class InputError(TrigenError):
    """The scenario, a data file or an option is wrong."""

    exit_code = 2

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = tuple(dict.fromkeys(faults))

    def __str__(self) -> str:
        return "\n".join(str(fault) for fault in self.faults)


class InfeasibleError(TrigenError):
    """No operation meets every demand within the limits."""

    exit_code = 3


class UnboundedError(TrigenError):
    """The objective improves without end."""

    exit_code = 3


class SolverError(TrigenError):
    """The solver gave no answer that can be used."""

    exit_code = 4


def suggest(word: object, choices: Iterable[str]) -> str:
    """The cure for an unknown name: the closest choice, or else all of them."""
    by_folded = {choice.casefold(): choice for choice in choices}
    if close := get_close_matches(str(word).casefold(), by_folded, n=1):
        return f"Did you mean '{by_folded[close[0]]}'?"
    return f"Choose from: {', '.join(by_folded.values())}." if by_folded else "There is none to choose from."


def printable(text: str) -> str:
    """Names and messages may quote a user's file, whose control characters suit neither a terminal nor XML."""
    return "".join(char if char.isprintable() or char == "\n" else " " for char in text)

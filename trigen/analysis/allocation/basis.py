"""What is allocated, and by which method."""

from dataclasses import dataclass

from trigen.analysis.result import Result
from trigen.errors import Fault, InputError, suggest

METHODS = ("discount", "market", "internal", "energy", "exergy")


def check_choice(option: str, given: str, choices: tuple[str, ...]) -> None:
    if given not in choices:
        raise InputError(Fault(f"There is no {option} '{given}'.", suggest(given, choices)))


@dataclass(frozen=True)
class Basis:
    capital: bool
    quantity: str
    per: str

    def __post_init__(self) -> None:
        check_choice("quantity", self.quantity, ("cost", "co2"))
        check_choice("base for unit costs", self.per, ("energy", "exergy"))

    @property
    def is_co2(self) -> bool:
        return self.quantity == "co2"

    def unit(self, result: Result) -> str:
        return "kg" if self.is_co2 else result.plant.currency

    def total(self, result: Result) -> float:
        """From the run's own accounts, which know nothing of the allocation."""
        if self.is_co2:
            return result.co2_kg + self.capital * result.accounts.embodied_co2_kg
        return result.operating_cost + self.capital * result.accounts.annuity

    def __str__(self) -> str:
        names = ("operating CO2", "total CO2") if self.is_co2 else ("operating cost", "total cost")
        return names[self.capital] + " per exergy" * (self.per == "exergy")

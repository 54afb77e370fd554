"""Keys of the top level of a scenario, and of its buildings."""

from typing import Annotated, Any, Literal

from pydantic import Field, ValidationInfo, field_validator

from trigen.errors import Fault, InputError
from trigen.scenario.equipment import AnyEquipment
from trigen.scenario.exergy import Exergy
from trigen.scenario.expect import Expectation, Figure
from trigen.scenario.fields import (
    ANY_CASE,
    Area,
    Carrier,
    Name,
    ReadBy,
    Share,
    Spec,
    key,
    measured,
    refuse,
)
from trigen.scenario.finance import Finance, Reference
from trigen.scenario.models import WeatherSpec
from trigen.scenario.networks import Network, PhysicalNetwork
from trigen.scenario.series import DemandSeries
from trigen.scenario.tariffs import Tariff
from trigen.scenario.time import Time
from trigen.scenario.totals import Totals
from trigen.series.units import Dimension

SCENARIO_VERSION = 1


class Building(Spec):
    """A place with demands, equipment or both."""

    demand: dict[Carrier, DemandSeries] = key(
        "The demand for each carrier. None for a central plant.", "kW", default={}
    )
    count: int = key("Multiplies the demands, as dwellings in a block.", default=1, ge=1, le=1_000_000)
    roof_m2: Area | None = key("The roof that its PV and collectors share. Unlimited if absent.", "m2", default=None)


class SolverSpec(Spec):
    """Which solver runs, and when it stops."""

    name: Name = key("`auto`, `cbc`, `highs`, or any solver that PuLP finds.", default="auto")
    gap: Share = key("Stop when the solution is proved to be this close to the best.", default=0.001)
    time_limit: Annotated[float, Field(gt=0), measured(Dimension.RATIO)] = key(
        "Stop the search after this long.", "s", default=600.0
    )


class ScenarioSpec(Spec):
    """A trigen scenario."""

    version: int = key("The version of the scenario format.", default=SCENARIO_VERSION)
    name: Name | None = key("The title of the reports; the file's name if absent.", default=None)
    currency: Name = key("A label for all money. Nothing is converted.", default="EUR")
    extends: str | None = key("Another scenario, merged key by key. `null` removes a key.", default=None)
    variants: dict[str, dict[str, Any]] = key("Named overrides, chosen with `--variant`.", default={})
    time: Time = key("The steps of the model.", default_factory=Time)
    tariffs: dict[Name, Tariff] = key("What can be bought and sold, by name.", default={})
    buildings: dict[Name, Building] = key("The buildings, by name.", min_length=1)
    # The loader validates these two for each building and pipe, once their defaults are merged in.
    superstructure: dict[Name, Annotated[Any, ReadBy(AnyEquipment)]] = key(
        "Existing and candidate equipment.", default={}
    )
    networks: dict[Carrier, Annotated[Any, ReadBy(Network | PhysicalNetwork)]] = key(
        "The pipes of each carrier.", default={}
    )
    objective: Annotated[Literal["cost", "npv", "co2"], ANY_CASE] = key("What is optimised.", default="cost")
    max_co2_kg: Annotated[float, measured(Dimension.MASS)] | None = key(
        "A cap on CO2 from fuel, grid and equipment.", "kg/year", default=None
    )
    finance: Finance = key("How money of different years is compared.", default_factory=Finance)
    reference: Reference = key("What the services would cost without the plant.", default_factory=Reference)
    totals: Totals | None = key(
        "A year's energy totals, which `trigen npv` appraises without optimising.", default=None
    )
    weather: WeatherSpec | None = key("The site's weather, for modelled yields, COPs and demands.", default=None)
    exergy: Exergy = key("Temperatures that give heat and cooling their exergy.", default_factory=Exergy)
    solver: SolverSpec = key("Which solver runs, and when it stops.", default_factory=SolverSpec)
    expect: dict[Figure, Expectation] = key(
        "Checks on any reported figure. One that fails gives exit code 1.", default={}
    )

    def refuse_totals(self) -> None:
        """Call before a solve, which would not see the demands under `totals`."""
        if self.totals is not None:
            problem = "This plant is given by yearly totals, so there is nothing to optimise."
            cure = "Name this file to `trigen npv`; or remove `totals` and give the demands under `buildings`."
            raise InputError(Fault(problem, cure, self.place_of("totals")))

    @field_validator("version")
    @classmethod
    def _is_readable(cls, version: int) -> int:
        if version != SCENARIO_VERSION:
            cure = "Write `version: 1`, or upgrade trigen if the file was made for a later one."
            raise refuse(f"This trigen reads scenario version {SCENARIO_VERSION}, not {version}.", cure)
        return version

    @field_validator("expect", mode="before", json_schema_input_type=dict[Figure, float | Expectation])
    @classmethod
    def _plain_numbers_are_values(cls, written: Any, _: ValidationInfo) -> Any:
        if not isinstance(written, dict):
            return written
        return {name: check if isinstance(check, dict) else {"value": check} for name, check in written.items()}


def schema_keys(spec: type[Spec] = Spec) -> set[str]:
    """Every key that a scenario may have, at any depth."""
    return set(spec.known_keys()).union(*map(schema_keys, spec.__subclasses__()))

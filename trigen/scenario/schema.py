"""Keys of the top level of a scenario, of its time, buildings and networks."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, SkipValidation, ValidationInfo, field_validator, model_validator

from trigen.errors import Fault, InputError
from trigen.scenario.dates import Dates, Moment, Month, Zone
from trigen.scenario.equipment import AnyEquipment
from trigen.scenario.fields import (
    ANY_CASE,
    Area,
    Carrier,
    Celsius,
    Hours,
    Length,
    Name,
    NonNegative,
    Number,
    Price,
    Share,
    Spec,
    key,
    measured,
    refuse,
)
from trigen.scenario.finance import Finance, Reference
from trigen.scenario.investment import Investment
from trigen.scenario.models import WeatherSpec
from trigen.scenario.series import AvailabilitySeries, DemandSeries
from trigen.scenario.tariffs import Tariff
from trigen.scenario.totals import Totals
from trigen.series.calendar import MAX_STEPS
from trigen.series.units import Dimension

SCENARIO_VERSION = 1


class PeriodSpec(Spec):
    """A typical period made by hand."""

    name: Name | None = key("Its name in the results; its number if absent.", default=None)
    weight: NonNegative = key("How often it occurs. 0 sizes the plant and costs nothing.", default=1.0, le=1e6)
    month: Month | None = key("Places it for tariffs.", default=None)
    day: Annotated[Literal["weekday", "weekend"], ANY_CASE] | None = key("Places it for tariffs.", default=None)


class Time(Spec):
    """The steps of the model."""

    steps: int | None = key("Steps in one period. Taken from the series if absent.", default=None, ge=1, le=MAX_STEPS)
    step_hours: Hours = key("The length of a step.", "h", default=1.0, ge=1 / 3600, le=8784)
    periods: tuple[PeriodSpec, ...] = key("Typical periods, which stand end to end in each series.", default=())
    start: Moment | None = key("When step 1 begins, in local time. Taken from stamped files if absent.", default=None)
    timezone: Zone | None = key("The local time, such as Europe/Madrid.", default=None)
    holidays: Dates = key("Dates that tariffs treat as holidays.", default=())
    typical_days: int | None = key("Reduce the model to this many days, plus peak days.", default=None, ge=1, le=366)

    @model_validator(mode="after")
    def _periods_make_sense(self) -> Self:
        if self.periods and self.typical_days:
            raise refuse("`periods` and `typical_days` both reduce the year.", "Keep one of them.")
        if self.periods and not any(period.weight for period in self.periods):
            raise refuse("Every period has weight 0, so nothing would cost anything.", "Give one a weight.")
        return self


class Building(Spec):
    """A place with demands, equipment or both."""

    demand: dict[Carrier, DemandSeries] = key(
        "The demand for each carrier. None for a central plant.", "kW", default={}
    )
    count: int = key("Multiplies the demands, as dwellings in a block.", default=1, ge=1, le=1_000_000)
    roof_m2: Area | None = key("The roof that its PV and collectors share. Unlimited if absent.", "m2", default=None)


class PipeTerms(Investment):
    """Keys of a pipe that a network may give for all its pipes."""

    length_m: Length | None = key("Its length.", "m", default=None)
    loss: Share | None = key("Share of what is sent that is lost.", default=None, lt=1)
    loss_per_km: NonNegative | None = key("The same for each km, if `loss` is absent.", "1/km", default=None)
    two_way: bool = key("Whether it may also run backwards. It runs one way in each step.", default=False)
    investment: NonNegative = key("Price per kW that can be sent and per metre.", "currency/kW/m", default=0.0)
    fixed_investment: NonNegative = key("Price per metre, if it is built.", "currency/m", default=0.0)
    fixed_maintenance: NonNegative = key("Yearly upkeep.", "currency/kW/m/year", default=0.0)
    embodied_co2: NonNegative = key("Emitted to build it.", "kg/kW/m", default=0.0)
    maintenance: Price = key("Per kWh sent.", "currency/kWh", default=0.0, ge=0)
    availability: AvailabilitySeries | None = key("Share of the capacity usable in a step.", default=None)

    @classmethod
    def _dimensions(cls) -> dict[str, Dimension]:
        per_metre = {"investment": Dimension.PIPE_PRICE, "fixed_maintenance": Dimension.PIPE_PRICE}
        return (
            super()._dimensions()
            | per_metre
            | {"fixed_investment": Dimension.LENGTH_PRICE, "embodied_co2": Dimension.RATIO}
        )


class PipeSpec(PipeTerms):
    """A pipe or cable between two buildings. Its capacity bounds what is sent."""

    source: Name = key("The building that sends.", alias="from")
    to: Name = key("The building that receives.")
    name: Name | None = key("Its name in the results; CARRIER:FROM-TO if absent.", default=None)

    @property
    def lost_share(self) -> float:
        return self.loss if self.loss is not None else (self.loss_per_km or 0) * (self.length_m or 0) / 1000

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        per_length = self.has_unit_cost or self.fixed_investment or (self.loss is None and self.loss_per_km)
        if per_length and self.length_m is None:
            raise refuse("The pipe's loss or cost is per length, and it has none.", "Give `length_m`.")
        if self.lost_share >= 1:
            raise refuse("The pipe would lose all that is sent.", "Check `loss_per_km` and `length_m`.")
        if self.source == self.to:
            raise refuse("The pipe ends where it begins.", "Name two different buildings.")
        if getattr(self.capacity, "follows", None):
            raise refuse("A pipe's size cannot follow another.", "Give a number or {max: ...}.")
        return self


class Network(PipeTerms):
    """The pipes of one carrier. Pipe keys beside `pipes` are defaults for all of them."""

    pipes: tuple[PipeSpec, ...] = key("The pipes.")


class Exergy(Spec):
    """Temperatures that give heat and cooling their exergy."""

    ambient_c: Celsius = key("The dead state.", "C", default=25.0)
    temperatures_c: dict[Carrier, Celsius] = key(
        "The mean temperature of each thermal carrier. If absent: 70 for heat and 9.5 for cooling.",
        "C",
        default={},
    )


class SolverSpec(Spec):
    """Which solver runs, and when it stops."""

    name: Name = key("`auto`, `cbc`, `highs`, or any solver that PuLP finds.", default="auto")
    gap: Share = key("Stop when the solution is proved to be this close to the best.", default=0.001)
    time_limit: Annotated[float, Field(gt=0), measured(Dimension.RATIO)] = key(
        "Stop the search after this long.", "s", default=600.0
    )


class Expectation(Spec):
    """A range for one figure of the summary. A plain number stands for `value`."""

    value: Number | None = key("The figure must be within `tolerance` of this.", "the figure's", default=None)
    tolerance: NonNegative | None = key("0.1 % of `value` if absent.", "the figure's", default=None)
    min: Number | None = key("The figure must be at least this.", "the figure's", default=None)
    max: Number | None = key("The figure must be at most this.", "the figure's", default=None)

    @model_validator(mode="after")
    def _can_fail(self) -> Self:
        if self.value is None and self.min is None and self.max is None:
            raise refuse("This checks nothing.", "Give `value`, `min` or `max`.")
        return self


Figure = Annotated[Literal["objective", "operating_cost", "investment", "co2_kg", "gap"], ANY_CASE]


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
    superstructure: dict[Name, SkipValidation[AnyEquipment]] = key("Existing and candidate equipment.", default={})
    networks: dict[Carrier, SkipValidation[Network]] = key("The pipes of each carrier.", default={})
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
    expect: dict[Figure, Expectation] = key("Checks on the summary. One that fails gives exit code 1.", default={})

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

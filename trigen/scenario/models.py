"""Keys of the weather, and of the models that turn it into yields, COPs and demands."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from trigen.errors import InputError, Place
from trigen.scenario.fields import (
    ANY_CASE,
    Celsius,
    Energy,
    Length,
    NonNegative,
    Number,
    Positive,
    Share,
    Spec,
    Speed,
    key,
    refuse,
)
from trigen.series.weather_source import Quantity
from trigen.series.zones import read_zone


class WeatherSpec(Spec):
    """The site's weather: an EPW, TMY3 or PVGIS file, or a plain table."""

    file: str = key("An EPW, TMY3 or PVGIS file, or a table. `pvlib:723170TYA.CSV` is one that pvlib ships.")
    latitude: Number | None = key("Of a table's site; north is positive.", "deg", default=None, ge=-90, le=90)
    longitude: Number | None = key("Of a table's site; east is positive.", "deg", default=None, ge=-180, le=180)
    timezone: str | None = key(
        "The clock of a table, or the site's zone for a PVGIS file, such as Europe/Madrid.", default=None
    )
    columns: dict[Annotated[Quantity, ANY_CASE], str] = key(
        "A table's column for each quantity whose header is not recognised.", default={}
    )
    units: dict[Annotated[Quantity, ANY_CASE], str] = key(
        "A table's unit for each quantity whose header names none, such as K or km/h.", default={}
    )
    stamps: Annotated[Literal["start", "end"], ANY_CASE] | None = key(
        "Whether a table's stamps mark the start or the end of their intervals.", default=None
    )
    sheet: str | None = key("The sheet of a workbook.", default=None)
    decimal: Literal[".", ","] | None = key("A table's decimal mark, where it is ambiguous.", default=None)
    date_format: str | None = key("A table's date format, such as %d/%m/%Y %H:%M.", default=None)
    gaps: Annotated[Literal["error", "interpolate", "zero"], ANY_CASE] = key(
        "What to do with missing values in a column that a model needs.", default="error"
    )
    wind_height_m: Length = key("Height at which the wind was measured.", "m", default=10.0, gt=0)

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        try:
            if name is not None:
                read_zone(name, Place())
        except InputError as error:
            raise refuse(error.faults[0].problem, error.faults[0].cure) from None
        return name


class PlaneParameters(Spec):
    """How a panel or collector faces the sky."""

    tilt: Number = key("Angle from the horizontal.", "deg", default=30.0, ge=0, le=90)
    azimuth: Number | None = key(
        "Direction faced, clockwise from north: 180 is south. Towards the equator if absent.",
        "deg",
        default=None,
        ge=0,
        le=360,
    )
    albedo: Share = key("Share of the sunlight that the ground reflects.", default=0.2)


class PvParameters(PlaneParameters):
    """A photovoltaic array."""

    noct_c: Celsius = key("Nominal operating cell temperature.", "C", default=45.0, ge=20, le=80)
    temperature_coefficient: Number = key(
        "Share of the power lost for each kelvin above 25 C. Its sign is ignored.",
        "1/K",
        default=0.004,
        ge=-0.02,
        le=0.02,
    )
    inverter_efficiency: Share = key("AC output over DC output, with any other losses.", default=0.96, gt=0)
    panel_efficiency: Share = key("Peak power over sunlight; it sets the roof area.", default=0.2, gt=0)


class CollectorParameters(PlaneParameters):
    """A solar thermal collector, by the efficiency curve of its data sheet."""

    optical_efficiency: Share = key("Efficiency with no heat loss (a0).", default=0.8, gt=0)
    linear_loss_w_m2_k: NonNegative = key("First-order heat loss (a1).", "W/m2/K", default=3.5, le=50)
    quadratic_loss_w_m2_k2: NonNegative = key("Second-order heat loss (a2).", "W/m2/K2", default=0.015, le=1)
    mean_temperature_c: Celsius = key("Mean temperature of the fluid.", "C", default=60.0, ge=0, le=300)


class WindParameters(Spec):
    """A wind turbine with a cubic power curve."""

    hub_height_m: Length = key("Height of the hub above the ground.", "m", default=30.0, gt=0, le=300)
    cut_in_speed: Speed = key("Wind speed at which the turbine starts.", "m/s", default=3.0)
    rated_speed: Speed = key("Wind speed at which it reaches its rated power.", "m/s", default=12.0)
    cut_out_speed: Speed = key("Wind speed at which it shuts down.", "m/s", default=25.0)
    shear: Share = key("Exponent by which wind speed grows with height.", default=1 / 7)

    @model_validator(mode="after")
    def _speeds_rise(self) -> Self:
        if not self.cut_in_speed < self.rated_speed < self.cut_out_speed:
            raise refuse(
                f"The speeds {self.cut_in_speed:g}, {self.rated_speed:g} and {self.cut_out_speed:g} m/s do not rise.",
                "Keep cut_in_speed < rated_speed < cut_out_speed.",
            )
        return self


class CarnotCop(Spec):
    """A COP that is a share of Carnot's, between the outdoor air and the supply."""

    model: Annotated[Literal["carnot"], ANY_CASE] = key("The kind of model.")
    share: Share = key("Real COP over Carnot's.", default=0.4, gt=0)
    supply_temperature_c: Celsius | None = key(
        "Temperature of the water delivered: 45 for heating and 7 for cooling if absent.",
        "C",
        default=None,
        ge=-60,
        le=200,
    )
    max_cop: Positive = key("The COP never exceeds this, however mild the air.", default=7.0, ge=1, le=30)


class TableCop(Spec):
    """A maker's table of COP against the outdoor air temperature."""

    model: Annotated[Literal["table"], ANY_CASE] = key("The kind of model.")
    points: dict[Celsius, Annotated[Positive, Field(le=30)]] = key(
        "The COP at each air temperature: linear between them, level beyond.", "C: -", min_length=2
    )


class _SpaceDemand(Spec):
    annual_kwh: Energy | None = key("Yearly demand of one dwelling.", "kWh/year", default=None)
    heat_loss_kw_k: Positive | None = key(
        "Heat-loss coefficient of one dwelling. Found from annual_kwh if absent.", "kW/K", default=None
    )
    thermal_capacity_kwh_k: NonNegative = key(
        "Heat that one dwelling stores per kelvin. 0 is the steady model, more the RC model.",
        "kWh/K",
        default=0.0,
    )

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if self.annual_kwh is None and self.heat_loss_kw_k is None:
            raise refuse("The model has no size.", "Give annual_kwh or heat_loss_kw_k.")
        return self


def _check_setpoints(*, heating_c: float | None, cooling_c: float | None) -> None:
    if heating_c is not None and cooling_c is not None and heating_c > cooling_c:
        raise refuse(
            f"The heating set point, {heating_c:g} C, is above the cooling set point, {cooling_c:g} C.",
            "Heat to a lower temperature than you cool to.",
        )


class SpaceHeating(_SpaceDemand):
    """Heat that keeps a dwelling at its set point."""

    model: Annotated[Literal["space_heating"], ANY_CASE] = key("The kind of model.")
    setpoint_c: Celsius = key("Indoor temperature to heat to.", "C", default=20.0, ge=-30, le=50)
    cooling_setpoint_c: Celsius | None = key(
        "For the RC model: the temperature to which the dwelling is cooled, if it is.", "C", default=None
    )

    @model_validator(mode="after")
    def _setpoints_in_order(self) -> Self:
        _check_setpoints(heating_c=self.setpoint_c, cooling_c=self.cooling_setpoint_c)
        return self


class SpaceCooling(_SpaceDemand):
    """Cooling that keeps a dwelling at its set point."""

    model: Annotated[Literal["space_cooling"], ANY_CASE] = key("The kind of model.")
    setpoint_c: Celsius = key("Indoor temperature to cool to.", "C", default=26.0, ge=-30, le=50)
    heating_setpoint_c: Celsius | None = key(
        "For the RC model: the temperature to which the dwelling is heated, if it is.", "C", default=None
    )

    @model_validator(mode="after")
    def _setpoints_in_order(self) -> Self:
        _check_setpoints(heating_c=self.heating_setpoint_c, cooling_c=self.setpoint_c)
        return self


def _check_shape(name: str, shape: tuple[float, ...] | None, *lengths: int) -> None:
    if shape is not None and len(shape) not in lengths:
        wanted = " or ".join(map(str, lengths))
        raise refuse(f"{name} has {len(shape)} values.", f"Give {wanted}.")
    if shape is not None and not any(shape):
        raise refuse(f"{name} is zero throughout.", "Give at least one value above zero.")


class HotWater(Spec):
    """Heat for the hot water that a dwelling draws."""

    model: Annotated[Literal["hot_water"], ANY_CASE] = key("The kind of model.")
    annual_kwh: Energy | None = key("Yearly demand of one dwelling.", "kWh/year", default=None)
    litres_per_day: Positive | None = key("Mean draw of one dwelling, at the use temperature.", "l/day", default=None)
    use_temperature_c: Celsius = key("Temperature at the tap.", "C", default=40.0, gt=0, le=100)
    mains_temperature_c: Celsius | None = key(
        "Temperature of the cold water. If absent it follows the weather, or is 12 without any.",
        "C",
        default=None,
        ge=0,
    )
    daily_shape: tuple[NonNegative, ...] | None = key(
        "Relative draw in the 24 hours from midnight. A synthetic household if absent.", default=None
    )
    monthly_shape: tuple[NonNegative, ...] | None = key(
        "Relative daily draw in the 12 months. Level if absent.", default=None
    )

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.annual_kwh is None and self.litres_per_day is None:
            raise refuse("The model has no size.", "Give annual_kwh or litres_per_day.")
        if self.mains_temperature_c is not None and self.mains_temperature_c >= self.use_temperature_c:
            raise refuse(
                "The mains water is already as warm as the tap.",
                "Keep mains_temperature_c below use_temperature_c.",
            )
        _check_shape("daily_shape", self.daily_shape, 24)
        _check_shape("monthly_shape", self.monthly_shape, 12)
        return self


class Electricity(Spec):
    """A week of electricity use, repeated, with noise for each dwelling."""

    model: Annotated[Literal["electricity"], ANY_CASE] = key("The kind of model.")
    annual_kwh: Energy = key("Yearly demand of one dwelling.", "kWh/year")
    weekly_shape: tuple[NonNegative, ...] | None = key(
        "Relative use in the 168 hours from Monday 00:00, or in the 24 of every day. A synthetic household if absent.",
        default=None,
    )
    noise: Share = key("Standard deviation of one dwelling's hourly use, over its mean.", default=0.2)
    seed: int = key("Seed of the noise.", default=0, ge=0)

    @model_validator(mode="after")
    def _shape_fits(self) -> Self:
        _check_shape("weekly_shape", self.weekly_shape, 168, 24)
        return self


CopModel = CarnotCop | TableCop
DemandModel = SpaceHeating | SpaceCooling | HotWater | Electricity

COP_MODELS: dict[str, type[Spec]] = {"carnot": CarnotCop, "table": TableCop}
DEMAND_MODELS: dict[str, type[Spec]] = {
    "space_heating": SpaceHeating,
    "space_cooling": SpaceCooling,
    "hot_water": HotWater,
    "electricity": Electricity,
}

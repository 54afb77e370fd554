"""Keys of each type of equipment."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import TypeAdapter, ValidationInfo, WrapValidator, model_validator

from trigen.scenario.fields import (
    ANY_CASE,
    Area,
    Carrier,
    Hours,
    Money,
    Name,
    Positive,
    Power,
    Price,
    Share,
    Spec,
    key,
    refuse,
)
from trigen.scenario.investment import Investment
from trigen.scenario.models import CollectorParameters, PvParameters, WindParameters
from trigen.scenario.series import (
    MAX_EFFICIENCY,
    AvailabilitySeries,
    CopSeries,
    EfficiencySeries,
    PriceSeries,
    ProfileSeries,
    RatioSeries,
    RecoverySeries,
    StoreEfficiencySeries,
)
from trigen.series.units import Dimension

_TYPE = "The type of equipment."
_UPKEEP_BY_CARRIER = TypeAdapter(dict[Carrier, Price], config={"defer_build": True})
_UPKEEP: TypeAdapter[float] = TypeAdapter(Price, config={"defer_build": True})


def _read_maintenance(written: Any, _: Any, info: ValidationInfo) -> Any:
    """Choose the form first, so that a fault is reported once and not for each form."""
    form = _UPKEEP_BY_CARRIER if isinstance(written, Mapping) else _UPKEEP
    return form.validate_python(written, context=info.context)


class Equipment(Investment):
    """Keys of all equipment."""

    size_unit: ClassVar[str] = "kW"

    at: Name | list[Name] | dict[Name, dict[str, Any]] | None = key(
        "A building, a list of them, or {building: {keys that differ there}}. Every building if absent.",
        default=None,
    )
    catalogue: Name | None = key("An entry of `trigen catalogue` whose keys this one starts from.", default=None)
    roof_m2_per_unit: Area | None = key(
        "Roof taken from the building's `roof_m2`: 1 for collectors, 1 / panel_efficiency for PV, else 0.",
        "m2/unit of capacity",
        default=None,
    )


class Operated(Equipment):
    """Keys of all equipment that has flows."""

    maintenance: Annotated[Price | dict[Carrier, Price], WrapValidator(_read_maintenance)] = key(
        "Per kWh of main output (a store's discharge), or {CARRIER: price} per kWh of that flow.",
        "currency/kWh",
        default=0.0,
    )
    availability: AvailabilitySeries | None = key("Share of the capacity usable in a step.", default=None)


class LoadPoint(Spec):
    """Efficiency at one load. Keys that are absent keep their full-load value."""

    load: Share = key("Main output over one machine's size.", gt=0)
    efficiency: EfficiencySeries | None = key("Of a boiler.", default=None)
    electric_efficiency: EfficiencySeries | None = key("Of a CHP.", default=None)
    thermal_efficiency: RecoverySeries | None = key("Of a CHP.", default=None)
    cop: CopSeries | None = key("Of a heat pump or chiller.", default=None)
    relative_efficiency: Positive = key("Of any machine: divides its inputs at this load.", default=1.0, le=3)

    def overrides(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.model_fields_set - {"load", "relative_efficiency"}}


class Machine(Operated):
    """Keys of equipment that can be switched on and off."""

    min_load: Share = key("Share of one machine's size below which it is off.", default=0.0)
    start_cost: Money = key("Paid each time that one machine starts.", "currency", default=0.0)
    min_up_hours: Hours = key("A machine that starts runs for at least this long.", "h", default=0.0)
    min_down_hours: Hours = key("A machine that stops rests for at least this long.", "h", default=0.0)
    part_load: tuple[LoadPoint, ...] = key(
        "Efficiency at several loads; flows are linear between them. The lowest is also a minimum load.",
        default=(),
    )

    @property
    def switching_keys(self) -> list[str]:
        """The keys given that need an on/off decision."""
        names = ("min_load", "part_load", "start_cost", "min_up_hours", "min_down_hours")
        return [name for name in names if getattr(self, name)]

    @model_validator(mode="after")
    def _can_be_switched(self) -> Self:
        if self.switching_keys:
            self._require_bound(f"`{self.switching_keys[0]}`")
        loads = sorted(point.load for point in self.part_load)
        if any(lower == upper for lower, upper in pairwise(loads)):
            raise refuse("`part_load` names one load twice.", "Keep one point for each load.")
        if loads and 0 < self.min_load < loads[0]:
            problem = f"`part_load` begins at {loads[0]:g}, above the `min_load` of {self.min_load:g}."
            raise refuse(problem, "Add a point at the minimum load.")
        for name in (name for point in self.part_load for name in point.overrides()):
            if name not in type(self).model_fields:
                cure = "Use this type's own key, or `relative_efficiency`."
                raise refuse(f"`part_load` gives `{name}`, which this type does not have.", cure)
        return self


class Chp(Machine):
    """Burns fuel for electricity and heat. Its capacity is kW of electricity."""

    type: Annotated[Literal["chp"], ANY_CASE] = key(_TYPE)
    fuel: Carrier = key("The carrier that it burns.", default="gas")
    electric_efficiency: EfficiencySeries = key("Electricity over fuel.")
    thermal_efficiency: RecoverySeries = key("Heat over fuel.")
    heat_dump: bool = key("Whether its own heat may be wasted.", default=True)

    @model_validator(mode="after")
    def _conserves_energy(self) -> Self:
        electric, thermal = self.electric_efficiency.sources[0], self.thermal_efficiency.sources[0]
        if isinstance(electric, float) and isinstance(thermal, float) and electric + thermal > MAX_EFFICIENCY:
            problem = f"The two efficiencies add up to {electric + thermal:g}."
            raise refuse(problem, "Give electricity and heat each as a share of the fuel.")
        return self


class Boiler(Machine):
    """Burns fuel for heat. Its capacity is kW of heat."""

    type: Annotated[Literal["boiler"], ANY_CASE] = key(_TYPE)
    fuel: Carrier = key("The carrier that it burns.", default="gas")
    efficiency: EfficiencySeries = key("Heat over fuel.")


class HeatPump(Machine):
    """Makes heat from electricity. Its capacity is kW of heat plus cooling."""

    type: Annotated[Literal["heat_pump"], ANY_CASE] = key(_TYPE)
    cop: CopSeries = key("Heat over electricity.")
    cooling_cop: CopSeries | None = key("Makes it reversible; the two modes may share a step.", default=None)

    @model_validator(mode="after")
    def _has_one_curve(self) -> Self:
        if self.part_load and self.cooling_cop:
            raise refuse("A reversible heat pump cannot have `part_load`.", "Describe its two modes apart.")
        return self


class Chiller(Machine):
    """Makes cooling from electricity, or by absorption from heat. Its capacity is kW of cooling."""

    type: Annotated[Literal["chiller", "absorption_chiller"], ANY_CASE] = key(_TYPE)
    cop: CopSeries = key("Cooling over the electricity or heat that drives it.")


class Conversion(Machine):
    """Turns any carriers into any others. Its capacity is kW of the first output."""

    type: Annotated[Literal["converter"], ANY_CASE] = key(_TYPE)
    inputs: dict[Carrier, RatioSeries] = key("What it takes, per unit of the first output.", default={})
    outputs: dict[Carrier, RatioSeries] = key("What it gives. All ratios are divided by the first.", min_length=1)


class Renewable(Operated):
    """Keys of equipment that the sun or wind drives. It may be curtailed."""

    profile: ProfileSeries | None = key(
        "Output per unit of capacity. If absent it is modelled on `weather`.",
        "kW/unit of capacity",
        default=None,
    )

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if self.capacity is None and not self.has_unit_cost:
            raise refuse("Its output depends on its size, and it has none.", "Give `capacity`.")
        return self


class Pv(Renewable, PvParameters):
    """Photovoltaic panels. The capacity is kWp."""

    size_unit = "kWp"
    type: Annotated[Literal["pv"], ANY_CASE] = key(_TYPE)
    carrier: Carrier = key("What it gives.", default="electricity")


class Wind(Renewable, WindParameters):
    """Wind turbines. The capacity is rated kW; `{unit_size, max_units}` chooses whole turbines."""

    type: Annotated[Literal["wind"], ANY_CASE] = key(_TYPE)
    carrier: Carrier = key("What it gives.", default="electricity")


class SolarThermal(Renewable, CollectorParameters):
    """Solar collectors. The capacity is m2."""

    size_unit = "m2"
    size_dimension = Dimension.AREA
    type: Annotated[Literal["solar_thermal"], ANY_CASE] = key(_TYPE)
    carrier: Carrier = key("What it gives.", default="heat")


class Storage(Operated):
    """A tank or battery. The capacity is kWh."""

    size_unit = "kWh"
    size_dimension = Dimension.ENERGY
    type: Annotated[Literal["storage"], ANY_CASE] = key(_TYPE)
    carrier: Carrier = key("What it holds.")
    loss_per_hour: Share = key("Share of the content lost in an hour.", "1/h", default=0.0, lt=1)
    charge_efficiency: StoreEfficiencySeries | None = key("Stored over taken; 1 if absent.", default=None)
    discharge_efficiency: StoreEfficiencySeries | None = key("Given over drawn; 1 if absent.", default=None)
    max_charge_kw: Power | None = key("The most that it takes.", "kW", default=None)
    max_discharge_kw: Power | None = key("The most that it gives.", "kW", default=None)
    c_rate: Positive | None = key("The most that it takes or gives, per kWh of capacity.", "1/h", default=None)
    min_level: Share = key("Share of the capacity that always stays in it.", default=0.0)
    cycle_life: Positive | None = key("Full cycles of its usable capacity in its lifetime.", default=None)
    seasonal: bool = key("Carries energy from one period to the next, in the real order of days.", default=False)

    @model_validator(mode="after")
    def _shares_have_a_size(self) -> Self:
        for name in ("c_rate", "min_level", "cycle_life"):
            if getattr(self, name) and self.capacity is None and not self.has_unit_cost:
                raise refuse(f"`{name}` is relative to the capacity, and there is none.", "Give `capacity`.")
        return self


class Dump(Operated):
    """Gets rid of a carrier, as a cooling tower does. The capacity is kW."""

    type: Annotated[Literal["dump"], ANY_CASE] = key(_TYPE)
    carrier: Carrier = key("What it takes.")
    price: PriceSeries | None = key("Paid for each kWh dumped.", "currency/kWh", default=None)


class Auxiliary(Equipment):
    """Equipment that costs money but has no flow of its own, such as an inverter. The capacity is kW."""

    type: Annotated[Literal["auxiliary"], ANY_CASE] = key(_TYPE)


EQUIPMENT_TYPES: dict[str, type[Equipment]] = {
    "chp": Chp,
    "boiler": Boiler,
    "heat_pump": HeatPump,
    "chiller": Chiller,
    "absorption_chiller": Chiller,
    "pv": Pv,
    "wind": Wind,
    "solar_thermal": SolarThermal,
    "storage": Storage,
    "converter": Conversion,
    "dump": Dump,
    "auxiliary": Auxiliary,
}
AnyEquipment = Chp | Boiler | HeatPump | Chiller | Pv | Wind | SolarThermal | Storage | Conversion | Dump | Auxiliary

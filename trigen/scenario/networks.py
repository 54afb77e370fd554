"""Keys of pipes and their networks."""

from typing import Annotated, Literal, Self

from pydantic import Field, ValidationError, model_validator

from trigen.scenario.fields import (
    ANY_CASE,
    ONE_OR_MORE,
    Celsius,
    Length,
    Money,
    Name,
    NonNegative,
    Positive,
    Price,
    Share,
    Spec,
    Years,
    error_at,
    key,
    measured,
    refuse,
)
from trigen.scenario.investment import Investment
from trigen.scenario.series import AvailabilitySeries
from trigen.series.units import Dimension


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


WaterCelsius = Annotated[Celsius, Field(gt=0, le=150)]
Diameter = Annotated[Length, Field(ge=0.005, le=3)]
PricePerMetre = Annotated[float, measured(Dimension.LENGTH_PRICE), Field(ge=0)]

# Any of these makes a network a physical one.
PHYSICAL_KEYS = ("layout", "supply_c", "return_c", "diameter_m")
_LAYOUT_KEYS = {
    "ring": ("recirculation", "min_flow_kg_s", "return_pump_ratio", "return_pump_investment"),
    "tree": ("substation_dp_bar",),
}
PLAIN_PIPES_ONLY = {
    "loss": "Its losses follow from `u_w_per_m_k` and the temperatures.",
    "loss_per_km": "Its losses follow from `u_w_per_m_k` and the temperatures.",
    "capacity": "It carries any load, and the pumping follows from `diameter_m`.",
    "availability": "It carries any load, and the pumping follows from `diameter_m`.",
    "two_way": "Any building may feed it, unless `prosumers` says which.",
    "investment": "Give `fixed_investment`, per metre.",
    "fixed_maintenance": "Give `upkeep_per_m`.",
    "maintenance": "Give `upkeep_per_m`.",
}


class BranchTerms(Spec):
    """Keys of a branch that a physical network may give for all its branches."""

    length_m: Annotated[Length, Field(gt=0)] | None = key("Its length, one way.", "m", default=None)
    diameter_m: Diameter | None = key("The inner diameter of each of its two pipes.", "m", default=None)
    u_w_per_m_k: NonNegative | None = key("Heat lost by each pipe, per K above the soil.", "W/m/K", default=None, le=50)
    roughness_mm: NonNegative = key("Of the inner wall.", "mm", default=0.045, le=5)
    local_loss: NonNegative = key("The sum of the loss coefficients of each pipe's bends and valves.", default=0.0)
    fixed_investment: PricePerMetre = key("Price per metre of the pair of pipes.", "currency/m", default=0.0)
    upkeep_per_m: PricePerMetre = key("Yearly upkeep.", "currency/m/year", default=0.0)


class BranchSpec(BranchTerms):
    """A supply pipe and a return pipe between two buildings."""

    source: Name = key("The building where it starts.", alias="from")
    to: Name = key("The building where it ends.")


class PhysicalNetwork(BranchTerms):
    """A heating or cooling network with temperatures and hydraulics. Its plant is where the first pipe starts."""

    pipes: tuple[BranchSpec, ...] = key("Its branches. The keys that they lack are taken from here.", min_length=1)
    layout: Annotated[Literal["tree", "ring"], ANY_CASE] = key("How its branches are joined.", default="tree")
    supply_c: WaterCelsius = key("The temperature at which water is fed in.", "C")
    return_c: WaterCelsius = key("The temperature at which consumers return it.", "C")
    soil_c: Celsius = key("The temperature around the pipes.", "C", default=10.0)
    prosumers: Annotated[tuple[Name, ...], ONE_OR_MORE] | None = key(
        "The buildings that may feed it, besides its plant. All if absent.", default=None
    )
    recirculation: NonNegative = key("Of a ring: water that goes all the way round, per kg consumed.", default=0.0)
    min_flow_kg_s: NonNegative = key("Of a ring: the least that goes all the way round.", "kg/s", default=0.0)
    substation_dp_bar: NonNegative = key("Of a tree: the pressure that a substation needs.", "bar", default=0.5, le=25)
    return_losses: bool = key("Whether the return pipes exchange heat with the soil too.", default=True)
    pump_efficiency: Positive = key("Hydraulic power over electricity.", default=0.75, le=1)
    return_pump_ratio: NonNegative | None = key(
        "Of a ring: the return pump's power over the supply pump's. From its own friction if absent.", default=None
    )
    pump_investment: Money = key("The price of a tree's pumps, or of a ring's supply pump.", "currency", default=0.0)
    return_pump_investment: Money = key("Of a ring: the price of its return pump.", "currency", default=0.0)
    installation_factor: NonNegative = key("Share added to the investments.", default=0.0, le=10)
    lifetime: Years | None = key("`finance.years` if absent.", "years", default=None)

    def of(self, branch: BranchSpec, name: str) -> float:
        """A branch's own value of a key, or else the network's."""
        value: float = getattr(branch if name in branch.model_fields_set else self, name)
        return value

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        errors = [
            error_at(("pipes", row), refuse(f"A physical network needs each pipe's `{name}`.", cure))
            for name, cure in (
                ("length_m", "Give it here."),
                ("diameter_m", "Give it here, or beside `pipes` for all."),
                ("u_w_per_m_k", "Give it here, or beside `pipes` for all. Insulated pipes have 0.1 to 0.5."),
            )
            for row in [row for row, pipe in enumerate(self.pipes) if self.of(pipe, name) is None][:1]
        ]
        errors += [
            error_at((name,), refuse(f"Only a {layout} has `{name}`.", f"Remove it, or write `layout: {layout}`."))
            for layout, names in _LAYOUT_KEYS.items()
            for name in names
            if layout != self.layout and name in self.model_fields_set
        ]
        if abs(self.supply_c - self.return_c) < 0.5:
            problem = "Supply and return are less than 0.5 K apart, so the water would carry next to nothing."
            errors.append(error_at(("return_c",), refuse(problem, "Move them apart.")))
        elif (self.supply_c - self.soil_c) / (self.supply_c - self.return_c) <= 0:
            problem = f"Soil at {self.soil_c:g} C would bring the return to the supply temperature by itself."
            side = "below" if self.supply_c > self.return_c else "above"
            errors.append(error_at(("soil_c",), refuse(problem, f"Keep `soil_c` {side} `supply_c`.")))
        if errors:
            raise ValidationError.from_exception_data(type(self).__name__, errors)
        return self

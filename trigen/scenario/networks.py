"""Keys of pipes and their networks."""

from typing import Self

from pydantic import model_validator

from trigen.scenario.fields import (
    Length,
    Name,
    NonNegative,
    Price,
    Share,
    key,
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

"""Keys of a tariff."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import ValidationInfo, model_validator

from trigen.scenario.dates import Dates, Window
from trigen.scenario.fields import (
    ANY_CASE,
    MONTHS_IN,
    ONE_OR_MORE,
    Carrier,
    Energy,
    Money,
    Name,
    Positive,
    Power,
    PowerPrice,
    Price,
    Rate,
    Spec,
    key,
    refuse,
    refuse_key,
    scale_quantity,
    split_recurring,
)
from trigen.scenario.series import Co2Series, PriceSeries

BillingPeriod = Annotated[Literal["month", "year"], ANY_CASE]


class Block(Spec):
    """One tier."""

    up_to_kwh: Energy | None = key(
        "Purchases in the billing period at which this tier ends. The last tier has no end.",
        "kWh",
        default=None,
    )
    price: Price = key("Added to `buy` within this tier.", "currency/kWh")


class Tiers(Spec):
    """A price that rises or falls with the energy bought in a billing period."""

    per: BillingPeriod = key("The billing period.", default="month")
    blocks: tuple[Block, ...] = key("The tiers, in the order in which they fill.", min_length=1)

    @model_validator(mode="after")
    def _limits_rise(self) -> Self:
        ends = [0.0] + [float("inf") if block.up_to_kwh is None else block.up_to_kwh for block in self.blocks]
        if any(end <= begin for begin, end in pairwise(ends)):
            raise refuse("The tiers' `up_to_kwh` do not rise.", "Give all but the last a limit above the one before.")
        return self


class DemandCharge(Window):
    """A charge on the highest purchase in each billing period."""

    price: PowerPrice = key("Per kW of the peak, in each billing period.", "currency/kW")
    per: BillingPeriod = key("The billing period.", default="month")

    @classmethod
    def _prepare(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        price, priced_per = split_recurring(keys.get("price"))
        per = str(keys.get("per", "month")).strip().casefold()
        if priced_per and per in MONTHS_IN and per != priced_per:
            # Either may be the slip, and they watch different peaks.
            converted = f"{scale_quantity(price, MONTHS_IN[per] / MONTHS_IN[priced_per])}/{per}"
            problem = f"The price is per {priced_per}, but the charge is on the peak of each {per}."
            raise refuse_key("price", refuse(problem, f"Write `per: {priced_per}`, or '{converted}'."))
        return keys | {"price": price} if priced_per else keys


class ContractedPower(Spec):
    """A connection whose size the optimiser picks. It bounds buying plus selling."""

    price: PowerPrice = key("Per kW contracted.", "currency/kW/year")


class Tariff(Spec):
    """The terms on which a carrier is bought and sold."""

    carrier: Carrier | None = key("What is traded; the tariff's name if absent.", default=None)
    buy: PriceSeries | None = key("The purchase price.", "currency/kWh", default=None)
    sell: PriceSeries | None = key("The price of exports. Without it there are none.", "currency/kWh", default=None)
    co2: Co2Series | None = key("Emitted per kWh bought, and credited per kWh sold.", "kg/kWh", default=None)
    exergy_factor: Positive | None = key("A fuel's exergy over its lower heating value.", default=None, le=2)
    meter: Annotated[Literal["shared", "per_building"], ANY_CASE] = key(
        "Buildings trade without loss behind one shared meter, or each is billed apart.", default="shared"
    )
    at: Annotated[tuple[Name, ...], ONE_OR_MORE] | None = key(
        "The buildings that are connected. All if absent.", default=None
    )
    tiers: Tiers | None = key("Rising or falling tiers, added to `buy`.", default=None)
    demand_charges: Annotated[tuple[DemandCharge, ...], ONE_OR_MORE] = key("Charges on peaks.", default=())
    contracted_power: ContractedPower | None = key("A charge on the size of the connection.", default=None)
    fixed_fee: Money = key("Paid for each meter.", "currency/year", default=0.0)
    max_buy_kw: Power | None = key("Limit on purchases, for each meter.", "kW", default=None)
    max_sell_kw: Power | None = key("Limit on exports, for each meter.", "kW", default=None)
    escalation: Rate | None = key("Yearly price growth; `finance.escalation` if absent.", "1/year", default=None)
    holidays: Dates = key("Dates that count as holidays, besides `time.holidays`.", default=())

    @model_validator(mode="after")
    def _trades(self) -> Self:
        if self.buy is None and self.sell is None and self.tiers is None:
            raise refuse("The tariff has no price.", "Give `buy`, `sell` or both.")
        return self

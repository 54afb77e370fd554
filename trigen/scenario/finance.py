"""Keys of the investment's appraisal, and of the reference system that the plant is compared with."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo

from trigen.physics.annuity import real_rate
from trigen.scenario.fields import (
    ANY_CASE,
    Carrier,
    Money,
    NonNegative,
    Positive,
    Rate,
    Share,
    Spec,
    currency_of,
    key,
    read_quantity,
    refuse,
)
from trigen.scenario.series import PriceSeries
from trigen.series.units import Dimension

# Carbon prices are quoted per tonne. A bare number above this is surely one, and would be 1,000 times too high.
_HIGHEST_BARE_CO2_PRICE = 2.0


def _read_co2_price(written: Any, info: ValidationInfo) -> float:
    price = read_quantity(written, Dimension.CO2_PRICE, currency_of(info))
    if not isinstance(written, str) and price > _HIGHEST_BARE_CO2_PRICE:
        currency = currency_of(info) or "EUR"
        cure = f"Write '{price:g} {currency}/t', or '{price:g} {currency}/kg' if that is meant."
        raise refuse(f"A bare number is per kg, and {price:g} looks like a price per tonne.", cure)
    return price


def _read_share_or_amount(written: Any, info: ValidationInfo) -> float:
    if isinstance(written, str) and written.strip().endswith("%"):
        if (share := read_quantity(written, Dimension.RATIO)) > 1:
            raise refuse(f"{written} is more than the whole investment.", "Write at most 100 %.")
        return share
    return read_quantity(written, Dimension.MONEY, currency_of(info))


Co2Price = Annotated[float, Field(ge=0), BeforeValidator(_read_co2_price, json_schema_input_type=float | str)]
ShareOrAmount = Annotated[
    float, Field(ge=0), BeforeValidator(_read_share_or_amount, json_schema_input_type=float | str)
]
Depreciation = Literal["straight_line", "macrs5", "macrs7", "none", "once"]


def share_and_amount(value: float) -> tuple[float, float]:
    """Split a `grant` or `residual_value` into a share of the investment and an amount. One is 0."""
    return (value, 0.0) if value <= 1 else (0.0, value)


class Sales(Spec):
    """The owner is an aggregator who sells the services to customers."""

    price_level: NonNegative = key("Customers pay this share of the reference prices.", default=1.0, le=10)
    indexed: bool = key("Whether their prices grow with `escalation`, or stay frozen.", default=True)


class Finance(Spec):
    """How money of different years is compared."""

    years: int = key("The length of the project.", "years", default=20, ge=1, le=200)
    discount_rate: Rate = key("Before inflation is taken out.", "1/year", default=0.05)
    inflation: Rate = key("Flows are discounted at (1 + discount_rate) / (1 + inflation) - 1.", "1/year", default=0.0)
    escalation: Rate = key("Growth of all prices, already in year 1.", "1/year", default=0.0)
    tax_rate: Share = key("On profit. A loss earns a credit.", default=0.0, lt=1)
    vat: Share = key("On equipment only.", default=0.0)
    depreciation: Annotated[Depreciation, ANY_CASE] = key(
        "How the investment is set against tax. `once` only serves to reproduce published tables.",
        default="straight_line",
    )
    grant: ShareOrAmount = key(
        "Received in year 0, untaxed: a share of the investment up to 1, else an amount.",
        "currency",
        default=0.0,
    )
    residual_value: ShareOrAmount = key(
        "Received in the last year, untaxed: a share of the investment up to 1, else an amount.",
        "currency",
        default=0.0,
    )
    co2_price: Co2Price = key(
        "Paid on operating CO2, such as '80 EUR/t'. Derived reference prices include it.", "currency/kg", default=0.0
    )
    sales: Sales | None = key("If absent the owner is the consumer, who avoids the reference bill.", default=None)

    @property
    def real_discount_rate(self) -> float:
        return real_rate(nominal_rate=self.discount_rate, inflation=self.inflation)


class Reference(Spec):
    """What the services would cost without the plant."""

    prices: dict[Carrier, PriceSeries] = key(
        "The price of each service. If absent: the purchase price, through a boiler for heat and a chiller "
        "for cooling.",
        "currency/kWh",
        default={},
    )
    boiler_efficiency: Positive | None = key("The scenario's own boiler if absent, else 0.9.", default=None, le=1.2)
    chiller_cop: Positive | None = key("The scenario's own chiller if absent, else 4.", default=None, le=50)
    fixed_fees: dict[Carrier, Money] = key(
        "For each carrier that the reference system buys: the fee per `count` of a building.",
        "currency/year",
        default={},
    )
    investment: Money = key("What the reference system would cost to build, in year 0.", "currency", default=0.0)

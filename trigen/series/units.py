"""Units that users write, and their factors to trigen's own: kW, kWh, kg, m, hours and plain currency."""

import re
from dataclasses import dataclass
from enum import Enum


class Dimension(Enum):
    """What a number measures. The value is trigen's own unit for it."""

    POWER = "kW"
    ENERGY = "kWh"
    MONEY = "currency"
    ENERGY_PRICE = "currency/kWh"
    POWER_PRICE = "currency/kW"
    AREA_PRICE = "currency/m2"
    LENGTH_PRICE = "currency/m"
    PIPE_PRICE = "currency/kW/m"
    CO2_PRICE = "currency/kg"
    MASS = "kg"
    CO2_FACTOR = "kg/kWh"
    CO2_PER_POWER = "kg/kW"
    CO2_PER_AREA = "kg/m2"
    IRRADIANCE = "kW/m2"
    LENGTH = "m"
    AREA = "m2"
    SPEED = "m/s"
    HOURS = "h"
    YEARS = "year"
    TEMPERATURE = "C"
    RATIO = "1"


@dataclass(frozen=True)
class Unit:
    """A unit as written: what it measures, its size in trigen's own unit, and any money that it names."""

    dimension: Dimension
    factor: float
    currency: str | None = None


_SYMBOLS: dict[str, dict[str, float]] = {
    "kW": {"w": 1e-3, "kw": 1, "mw": 1e3, "gw": 1e6, "wp": 1e-3, "kwp": 1, "mwp": 1e3, "kwe": 1, "mwe": 1e3}
    | {"kwel": 1, "mwel": 1e3, "kwth": 1, "mwth": 1e3},
    "kWh": {"wh": 1e-3, "kwh": 1, "mwh": 1e3, "gwh": 1e6, "therm": 29.3071, "mmbtu": 293.071}
    | {"btu": 293.071e-6, "kbtu": 0.293071, "therms": 29.3071, "twh": 1e9, "kcal": 1.163e-3, "gcal": 1163}
    | {"kwhe": 1, "mwhe": 1e3, "kwhel": 1, "mwhel": 1e3, "kwhth": 1, "mwhth": 1e3}
    | {"j": 1 / 3.6e6, "kj": 1 / 3.6e3, "mj": 1 / 3.6, "gj": 1e3 / 3.6},
    "kg": {"g": 1e-3, "kg": 1, "t": 1e3, "tonne": 1e3, "tonnes": 1e3},
    "m": {"m": 1, "km": 1e3},
    "m2": {"m2": 1, "m²": 1},
    "s": {"s": 1},
    "h": {"min": 1 / 60, "minutes": 1 / 60, "h": 1, "hour": 1, "hours": 1, "day": 24, "days": 24},
    "year": {"a": 1, "yr": 1, "year": 1, "years": 1},
    "C": {"c": 1, "°c": 1, "degc": 1},
    "1": {"%": 0.01},
}
_ATOMS = {symbol: (base, factor) for base, symbols in _SYMBOLS.items() for symbol, factor in symbols.items()}
_CURRENCY_SIGNS = {"€": "EUR", "$": "USD", "£": "GBP", "euro": "EUR"}
_CURRENCY_CODES = {"EUR", "USD", "GBP", "CHF", "DKK", "SEK", "NOK", "PLN", "CZK", "HUF", "RON", "CAD", "AUD"}
_CURRENCY_CODES |= {"NZD", "JPY", "CNY", "INR", "BRL", "MXN", "KRW", "TRY", "ZAR"}
# Money that is not written as a code: the currency or the family that it belongs to, and its size.
_MONEY = {"$": ("dollars", 1.0)} | dict.fromkeys(("ct", "cent", "cents"), ("cents", 0.01))
# These mean money only in a price of energy: `c` is also a temperature, and `P` a power.
_COINS = {"p": "GBP", "pence": "GBP", "rp": "CHF", "c": "cents", "¢": "cents", "öre": "öre", "øre": "öre", "ore": "öre"}
_COINS |= dict.fromkeys(("c€", "€c", "€ct", "ct€", "eurct", "eurocent", "€cent"), "EUR")
_DOLLARS = {"USD", "CAD", "AUD", "NZD", "MXN"}
_FAMILIES = {"dollars": _DOLLARS, "cents": _DOLLARS | {"EUR", "CHF", "BRL", "ZAR"}, "öre": {"SEK", "NOK", "DKK", "KR"}}
_WATT_HOUR = re.compile(
    r"((?<![a-z])[kmgt]?w|(?-i:[kKMG]W)|watts?)[ ._*\N{MIDDLE DOT}\N{DOT OPERATOR}\N{BULLET}\N{BULLET OPERATOR}"
    r"\N{MULTIPLICATION SIGN}\N{HYPHEN}\N{EN DASH}-]{0,3}(?:h|hrs?|hours?)(?![a-z\d]|[ _-](?:end|beg|start|av|mean))",
    re.IGNORECASE,
)


def currency_code(word: str) -> str | None:
    """The ISO code of a currency written as a code or a sign; None for any other word."""
    code = _CURRENCY_SIGNS.get(word.casefold(), word.upper())
    return code if code in _CURRENCY_CODES else None


def is_in_currency(named: str | None, currency: str | None) -> bool:
    """Whether the money that a unit names, if any, can be the scenario's currency."""
    if not named or not currency:
        return True
    return (currency_code(currency) or currency.upper()) in _FAMILIES.get(named, {named})


def join_watt_hours(text: str) -> str:
    """Writes `kW.h`, `kW h` and `kW-hr` as `kWh`, so that none is taken for kW."""
    return _WATT_HOUR.sub(r"\1h", text)


def parse_unit(text: str) -> Unit | None:
    """Read a unit such as `MW`, `EUR/MWh` or `g CO2 per kWh`; None if it is not one."""
    plain = re.sub(r"\s*co2(\s*eq|e)?", "", join_watt_hours(text).strip().casefold())
    words = re.split(r"\.?\s*/\s*|\s+per\s+", plain)
    if words[0] in _COINS and len(words) == 2 and words[1] in _SYMBOLS["kWh"]:
        return Unit(Dimension.ENERGY_PRICE, 0.01 / _SYMBOLS["kWh"][words[1]], _COINS[words[0]])
    bases, factor, currency = [], 1.0, None
    for position, word in enumerate(words):
        if word in _MONEY:
            base, (currency, size) = "currency", _MONEY[word]
        elif code := currency_code(word):
            base, size, currency = "currency", 1.0, code
        elif word in _ATOMS:
            base, size = _ATOMS[word]
        else:
            return None
        bases.append(base)
        factor *= size if position == 0 else 1 / size
    try:
        return Unit(Dimension("/".join(bases)), factor, currency)
    except ValueError:
        return None

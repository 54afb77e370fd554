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
    """A unit as written: what it measures, its size in trigen's own unit, and any currency that it names."""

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
    "currency": {"ct": 0.01, "cent": 0.01, "cents": 0.01},
}
_ATOMS = {symbol: (base, factor) for base, symbols in _SYMBOLS.items() for symbol, factor in symbols.items()}
_CURRENCY_SIGNS = {"€": "EUR", "$": "USD", "£": "GBP", "euro": "EUR"}
_CURRENCY_CODES = {"EUR", "USD", "GBP", "CHF", "DKK", "SEK", "NOK", "PLN", "CZK", "HUF", "RON", "CAD", "AUD"}
_CURRENCY_CODES |= {"NZD", "JPY", "CNY", "INR", "BRL", "MXN", "KRW", "TRY", "ZAR"}


def currency_code(word: str) -> str | None:
    """The ISO code of a currency written as a code or a sign; None for any other word."""
    code = _CURRENCY_SIGNS.get(word.casefold(), word.upper())
    return code if code in _CURRENCY_CODES else None


def parse_unit(text: str) -> Unit | None:
    """Read a unit such as `MW`, `EUR/MWh` or `g CO2 per kWh`; None if it is not one."""
    plain = re.sub(r"\s*co2(\s*eq|e)?", "", text.strip().casefold())
    bases, factor, currency = [], 1.0, None
    for position, word in enumerate(re.split(r"\s*/\s*|\s+per\s+", plain)):
        if code := currency_code(word):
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

"""The unit of a column: finding it in a header, and the forms that only files use."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from trigen.series.units import Dimension, join_watt_hours, parse_unit


@dataclass(frozen=True)
class SeriesUnit:
    """In trigen's own unit a value is `value * factor + offset`, divided by hours if `per_interval`."""

    dimension: Dimension
    factor: float = 1.0
    offset: float = 0.0
    currency: str | None = None
    per_interval: bool = False


_FAHRENHEIT = SeriesUnit(Dimension.TEMPERATURE, 5 / 9, -32 * 5 / 9)
_NAMED = {
    **dict.fromkeys(("1", "-", "pu", "p.u.", "0-1"), SeriesUnit(Dimension.RATIO)),
    **dict.fromkeys(("pct", "percent"), SeriesUnit(Dimension.RATIO, 0.01)),
    **dict.fromkeys(("celsius", "oc"), SeriesUnit(Dimension.TEMPERATURE)),
    **dict.fromkeys(("f", "°f", "degf", "fahrenheit"), _FAHRENHEIT),
    **dict.fromkeys(("k", "kelvin"), SeriesUnit(Dimension.TEMPERATURE, 1, -273.15)),
    **dict.fromkeys(("km/h", "kmh", "kph"), SeriesUnit(Dimension.SPEED, 1 / 3.6)),
    "mph": SeriesUnit(Dimension.SPEED, 0.44704),
    "knots": SeriesUnit(Dimension.SPEED, 1852 / 3600),
    "wm2": SeriesUnit(Dimension.IRRADIANCE, 1e-3),
}
_INTERVAL = re.compile(r"(\d*) ?(min|h|hr|hour|d|day)")
_INTERVAL_HOURS = {"min": 1 / 60, "h": 1, "hr": 1, "hour": 1, "d": 24, "day": 24}
_OF_SERIES = {
    Dimension.POWER,
    Dimension.ENERGY_PRICE,
    Dimension.POWER_PRICE,
    Dimension.MONEY,
    Dimension.CO2_FACTOR,
    Dimension.IRRADIANCE,
    Dimension.SPEED,
    Dimension.TEMPERATURE,
    Dimension.RATIO,
}
# Units of things that meters also record. Taking such a column for kW would be wrong.
_FOREIGN = re.compile(r"n?m3|[km]?va|[km]?varh?|[km]?vah|ccf|mcf|gal|litres|liters|(kg|t|l)/(h|s|min)", re.IGNORECASE)
_FOREIGN_IN_BRACKETS = re.compile(r"[\[(](A|V|kV|l|L|kg|t|bar|tons?|RT|TR)[\])]")
# Where a unit begins in a name without spaces, such as `HeatKW`.
_JOINED_UNIT = re.compile(r"(?<=[a-z\d])(?=([kKMG]W[hH]?|(?<![kmg])Wh|[KM]wh?|EUR|DKK|USD|GBP)(?![A-Za-z]))")
_SPELLED_OUT = re.compile(r"(kilo|mega|giga)?watts?(h|stunden?)?(?![a-z])", re.IGNORECASE)
# A plant's rating, as in `chp_2MW`, and a building's letter.
_NOT_A_UNIT = re.compile(
    r"(?<![^\W_])\d[\d.]*[km]Wp?(?![a-z/])|(building|block|house|site|wing|zone)[ _][jw](?![a-z])",
    re.IGNORECASE,
)
_MULTIPLE = re.compile(r"(?:\b(?:1[.,]?000|10\^\d|1e\d|thousands?|millions?|tsd|mio)\.? )(\w+)", re.IGNORECASE)
_SYMBOLS = [prefix + symbol for prefix in ("", "k", "M", "G") for symbol in ("W", "Wh", "Wp", "J")]
_SPELLINGS = {symbol.casefold(): symbol for symbol in (*_SYMBOLS, "EUR", "USD", "GBP", "CHF")}
_PRICE_WORD = re.compile(r"price|preis|prix|precio|prezzo|cost|tarif|rate", re.IGNORECASE)
_DOUBTFUL = {"c", "f", "k", "oc", "-", "0-1", "pu", "ore", "kwp", "mwp", "wp", "try", "ron", "cad"}


def is_doubtful(unit: str) -> bool:
    """A lone letter in a name may be a label, as in `block_c`: it counts only where its dimension is wanted."""
    return unit.casefold() in _DOUBTFUL


@lru_cache(maxsize=1024)
def read_unit(text: str) -> SeriesUnit | None:
    """Read a unit such as `MWh`, `kWh/15min`, `W/kWp`, `p/kWh` or `°F`; None if no series has it."""
    plain = join_watt_hours(unicodedata.normalize("NFKC", text)).casefold().strip().replace("^", "")
    plain = re.sub(r"\s*/\s*|\s+(per|pro)\s+", "/", re.sub(r"^deg(rees?)?\.? ?|° ", "°", plain))
    plain = plain.replace("°celsius", "°c").replace("°fahrenheit", "°f").replace(" m-2", "/m2")
    if plain in _NAMED:
        return _NAMED[plain]
    top, _, bottom = plain.partition("/")
    below = parse_unit(bottom)
    if below and below.dimension is Dimension.ENERGY and top == "currency":
        return SeriesUnit(Dimension.ENERGY_PRICE, 1 / below.factor)
    above = parse_unit(top.rstrip("."))
    if above and above.dimension in (Dimension.POWER, Dimension.ENERGY):
        unit = SeriesUnit(Dimension.POWER, above.factor, per_interval=above.dimension is Dimension.ENERGY)
        return _divided(unit, bottom) if bottom else unit
    whole = parse_unit(plain)
    if whole and whole.dimension in _OF_SERIES:
        return SeriesUnit(whole.dimension, whole.factor, currency=whole.currency)
    return None


def _divided(unit: SeriesUnit, divisor: str) -> SeriesUnit | None:
    """A power or an energy per time, per area or per unit of capacity."""
    if unit.per_interval and divisor in ("interval", "step"):
        return unit
    if unit.per_interval and (interval := _INTERVAL.fullmatch(divisor)):
        hours = (int(interval[1] or 1) or 1) * _INTERVAL_HOURS[interval[2]]
        return SeriesUnit(Dimension.POWER, unit.factor / hours)
    below = parse_unit(divisor)
    if below and below.dimension is Dimension.AREA:
        return replace(unit, dimension=Dimension.IRRADIANCE)
    if below and below.dimension is Dimension.POWER:
        return replace(unit, dimension=Dimension.RATIO, factor=unit.factor / below.factor)
    return None


def find_unit(header: str) -> str | None:
    """The unit that a header names, as written there. It may be one that `read_unit` does not know."""
    header = re.sub(r"(?i)(?<![a-z])([km])[ _](?=wh?(?![a-z]))", r"\1", unicodedata.normalize("NFKC", header)[:200])
    header = join_watt_hours(header)
    if (multiple := _MULTIPLE.search(header)) and read_unit(multiple[1]) and "wh" in multiple[1].casefold():
        return multiple[0]
    bracketed = [text.strip() for text in re.findall(r"[\[({]([^\[\](){}]*)[\])}]", header)]
    found = [text if text != "1" and read_unit(text) else _unit_among_words(text) for text in bracketed[::-1]]
    found.append(header.strip() if header.strip() != "1" and read_unit(header) else _unit_among_words(header))
    found += _FOREIGN_IN_BRACKETS.findall(header)
    units = [text for text in found if text]
    unit = min(units, key=is_doubtful, default=None)
    if unit and _PRICE_WORD.search(header) and re.search(rf"(/|per)[ _]?{re.escape(unit)}", header):
        unit = f"currency/{unit}"
    return unit and "/".join(_SPELLINGS.get(part.casefold(), part) for part in unit.split("/"))


def _unit_among_words(text: str) -> str | None:
    text = re.sub(r"(?i)(?<=g)[ _]?co2[ _-]?(eq|e)?(?![a-z])", "", text)
    text = _JOINED_UNIT.sub(" ", _NOT_A_UNIT.sub(" ", text))
    text = _SPELLED_OUT.sub(lambda name: f"{(name[1] or '')[:1]}W{'h' if name[2] else ''}", text)
    text = re.sub(r"(?i)\s*/\s*|[ _](per|pro)[ _]", "/", text)
    text = re.sub(r"(?<=/)(\d+) (?=min)", r"\1", text)
    words = [word for word in re.split(r"[\s_,;:.\[\](){}-]+", re.sub(r"(?<=\w)%", " %", text)) if word]
    found = []
    for position, word in reversed(list(enumerate(words))):
        # `price_eur_mwh` and `ghi_w_m2` leave out the stroke, but `heat_kwh_day` may mean daytime.
        pair = "/".join(words[max(position - 1, 0) : position + 1])
        is_last = position == len(words) - 1
        if "/" in pair and read_unit(pair) and not _INTERVAL.fullmatch(word):
            found.append(pair)
        elif "/" in word:
            found += _unit_with_stroke(word)
        elif _FOREIGN.fullmatch(word) or (word != "1" and read_unit(word) and (len(word) > 1 or is_last)):
            found.append(word)
    return min(found, key=is_doubtful, default=None)


def _unit_with_stroke(word: str) -> list[str]:
    """`EUR/MWh`, a unit that is not known such as `kWh/t`, or a quantity over its unit such as `Load/MW`."""
    quantity, _, rest = word.partition("/")
    if read_unit(word) or _FOREIGN.fullmatch(word):
        return [word]
    if read_unit(rest) and not read_unit(quantity) and (len(quantity) > 3 or quantity in ("P", "Q", "E", "T")):
        return [rest]
    return [word] if any(len(part) > 1 and read_unit(part) for part in word.split("/")) else []

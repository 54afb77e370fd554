"""Brings a column's values into trigen's own unit."""

import numpy as np
from numpy.typing import NDArray

from trigen.errors import Fault, InputError
from trigen.series.reader import Column
from trigen.series.series_units import SeriesUnit, read_unit
from trigen.series.units import Dimension, is_in_currency

Values = NDArray[np.float64]
_EXPECTED = {
    Dimension.POWER: ("a power or an energy", "kW or kWh"),
    Dimension.ENERGY_PRICE: ("a price of energy", "{currency}/kWh or {currency}/MWh"),
    Dimension.CO2_FACTOR: ("a CO2 factor", "g/kWh or kg/kWh"),
    Dimension.RATIO: ("a ratio", "1, % or kW/kWp"),
    Dimension.TEMPERATURE: ("a temperature", "C, K or F"),
    Dimension.SPEED: ("a speed", "m/s or km/h"),
    Dimension.IRRADIANCE: ("an irradiance", "W/m2 or kW/m2"),
}
# Typical values above these suggest that a column without a unit is per MWh, in g or in W.
_SUSPICIOUS = {Dimension.ENERGY_PRICE: 3, Dimension.CO2_FACTOR: 3}
_BRIGHTEST_KW_PER_M2 = 2


def convert(
    column: Column,
    values: Values,
    hours: Values,
    dimension: Dimension,
    currency: str | None,
    notes: list[str],
) -> Values:
    """`hours` is the length of each value's interval."""
    unit = _unit_of(column, dimension, currency)
    if unit is None:
        return _without_unit(column, values, hours, dimension, currency, notes)
    if unit.per_interval:
        _refuse_meter_readings(column, values)
    target = _own_unit(dimension, currency)
    if dimension is Dimension.RATIO and unit.dimension is not dimension:
        per = "m2" if unit.dimension is Dimension.IRRADIANCE else "unit of capacity"
        notes.append(f"Values in {column.unit} are taken as the output of one {per}, in kW.")
    elif unit.per_interval:
        notes.append(f"{column.unit} per interval is converted to mean {target}.")
    elif unit.factor != 1 or unit.offset:
        notes.append(f"{column.unit} is converted to {target}.")
    # Dividing by 1000 gives the very number that a person would write; multiplying by 0.001 does not.
    scaled = values / (1 / unit.factor) if unit.factor < 1 else values * unit.factor
    return (scaled + unit.offset) / (hours if unit.per_interval else 1)


def _own_unit(dimension: Dimension, currency: str | None) -> str:
    return (
        "a plain ratio" if dimension is Dimension.RATIO else dimension.value.replace("currency", currency or "currency")
    )


def _unit_of(column: Column, dimension: Dimension, currency: str | None) -> SeriesUnit | None:
    if column.unit is None:
        return None
    unit = read_unit(column.unit)
    allowed = (dimension, Dimension.POWER, Dimension.IRRADIANCE) if dimension is Dimension.RATIO else (dimension,)
    if column.unit_is_doubtful and (unit is None or unit.dimension is not dimension):
        return None
    if unit is None or unit.dimension not in allowed:
        what, examples = _EXPECTED.get(dimension, (dimension.value, dimension.value))
        cure = f"Choose another `column`, or set `unit` to what the numbers are, such as {examples}."
        problem = f"The unit '{column.unit}' is not that of {what}."
        raise InputError(Fault(problem, cure.format(currency=currency or "EUR"), column.place()))
    if not is_in_currency(unit.currency, currency):
        per = column.unit.rpartition("/")[2]
        raise InputError(
            Fault(
                f"The column is in {unit.currency}, but the scenario is in {currency}.",
                f"Set `currency`; or set `unit` to {currency}/{per} and give the exchange rate as `scale`.",
                column.place(),
            )
        )
    return unit


def _without_unit(
    column: Column,
    values: Values,
    hours: Values,
    dimension: Dimension,
    currency: str | None,
    notes: list[str],
) -> Values:
    if dimension is Dimension.IRRADIANCE and np.nanmax(column.values) > _BRIGHTEST_KW_PER_M2:
        notes.append("The file names no unit; its values are taken as W/m2.")
        return values / 1000
    is_large = dimension in _SUSPICIOUS and np.nanmedian(np.abs(column.values)) > _SUSPICIOUS[dimension]
    # kW and kWh are the same number only for an hour.
    if is_large or (dimension is Dimension.POWER and (column.table.is_stamped or (hours != 1).any())):
        doubt = ", which is a lot" if is_large else ""
        own = _own_unit(dimension, currency)
        notes.append(f"The file names no unit; its values are taken as {own}{doubt}. Set `unit` if they are not.")
    return values


def _refuse_meter_readings(column: Column, values: Values) -> None:
    rises = np.diff(values[~np.isnan(values)])
    if column.source.unit is None and len(rises) > 24 and (rises >= 0).all() and (rises > 0).mean() > 0.3:
        raise InputError(
            Fault(
                "The values never fall, so they look like a meter's running total.",
                f"Give the energy of each interval; or, if this is it, set `unit` to {column.unit}.",
                column.place(),
            )
        )

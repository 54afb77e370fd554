"""Units in headers, and their conversion."""

import pytest

from trigen.errors import InputError
from trigen.series.align import fit
from trigen.series.units import Dimension

POWER, PRICE, RATIO = Dimension.POWER, Dimension.ENERGY_PRICE, Dimension.RATIO


def half_hours(header):
    return [f"time;{header}", "2024-05-01 00:00;36", "2024-05-01 00:30;36"]


@pytest.mark.parametrize(
    ("header", "dimension", "value"),
    [
        ("heat_kw", POWER, 36),
        ("HeatMW", POWER, 36_000),
        ("Verbrauch in W", POWER, 0.036),
        ("Load / MW", POWER, 36_000),
        ("kWh_heat", POWER, 72),
        ("heat [kWh]", POWER, 72),
        ("heatWh", POWER, 0.072),
        ("heat (megawatt hours)", POWER, 72_000),
        ("chp_2MW_kw", POWER, 36),
        ("Building J", POWER, 36),
        ("heat_k_wh", POWER, 72),
        ("HeatMWh_total", POWER, 72_000),
        ("Netzlast [MWh] Original", POWER, 72_000),
        ("Gas:Facility [J](Hourly)", POWER, 2e-5),
        ("heat (kWh/h)", POWER, 36),
        ("heat (kWh per 15 min)", POWER, 144),
        ("heat [MW_th]", POWER, 36_000),
        ("heat [kBtu/h]", POWER, 10.550559),
        ("Block (C)", POWER, 36),
        ("Heating/Cooling", POWER, 36),
        ("price_eur_per_mwh", PRICE, 0.036),
        ("price_eur_mwh", PRICE, 0.036),
        ("Preis [€/MWh]", PRICE, 0.036),
        ("Preis in ct/kWh", PRICE, 0.36),
        ("price_per_mwh", PRICE, 0.036),
        ("Intensity gCO₂eq/kWh (direct)", Dimension.CO2_FACTOR, 0.036),
        ("co2_g_per_kwh", Dimension.CO2_FACTOR, 0.036),
        ("availability %", RATIO, 0.36),
        ("pv (W/kWp)", RATIO, 0.036),
        ("pv_kw_per_kwp", RATIO, 36),
        ("pv [Wh/kWp]", RATIO, 0.072),
        ("collector W/m²", RATIO, 0.036),
        ("ghi_w_m2", Dimension.IRRADIANCE, 0.036),
        ("ghi", Dimension.IRRADIANCE, 0.036),
        ("air (°F)", Dimension.TEMPERATURE, 20 / 9),
        ("air_c", Dimension.TEMPERATURE, 36),
        ("wind [km/h]", Dimension.SPEED, 10),
    ],
)
def test_units_in_headers(read, fit_alone, header, dimension, value):
    assert fit_alone(read(half_hours(header)), dimension).values == pytest.approx([value])


@pytest.mark.parametrize(
    ("header", "dimension", "message"),
    [
        ("price [EUR/MWh]", POWER, "not that of a power"),
        ("gas [m³]", POWER, "'m3' is not that of a power"),
        ("heat [1000 kWh]", POWER, "not that of a power"),
        ("load_kva", POWER, "not that of a power"),
        ("heat [kWh/m2]", POWER, "not that of a power"),
        ("heat_kw", PRICE, "not that of a price"),
        ("SpotPriceEUR", PRICE, "not that of a price"),
        ("price [XYZ/MWh]", PRICE, "not that of a price"),
        ("price (p/kWh)", PRICE, "in GBP, but the scenario is in EUR"),
    ],
)
def test_units_that_do_not_fit_name_the_key(read, fit_alone, header, dimension, message):
    with pytest.raises(InputError, match=f"{message}.*`unit`"):
        fit_alone(read(half_hours(header)), dimension)


def test_units_are_shown_in_their_usual_spelling(read):
    assert read(half_hours("price_eur_per_mwh")).unit == "EUR/MWh"


def test_the_key_outranks_the_header(read, fit_alone):
    assert fit_alone(read(half_hours("heat [m3]"), unit="MWh")).values.tolist() == [72_000]


@pytest.mark.parametrize("remark", ["Unit: MWh", "All values in MWh", "heat: supplied to the site (MWh)"])
def test_a_unit_in_the_title_or_legend(read, fit_alone, remark):
    assert fit_alone(read([remark, "", *half_hours("heat")])).values.tolist() == [72_000]


def test_what_is_assumed_is_said(read, fit_alone):
    assert "taken as kW" in fit_alone(read(half_hours("heat"))).notes[0]
    assert "EUR/kWh, which is a lot" in fit_alone(read(half_hours("price")), PRICE).notes[0]


def test_a_running_total_is_not_taken_for_consumption(read, fit_alone):
    with pytest.raises(InputError, match="running total"):
        fit_alone(read(["meter_kwh", *(str(5000 + 3 * hour) for hour in range(48))]))


@pytest.mark.parametrize(
    "unit", ["kW.h", "kW h", "kW-hr", "kW·h", "kW⋅h", "kW*h", "KWHR", "kw_h", "kW-hours", "kilowatt-hr"]
)
@pytest.mark.parametrize("header", ["{}", "heat {}", "heat ({})"])
def test_every_spelling_of_kwh_is_an_energy(read, fit_alone, header, unit):
    column = read(half_hours(header.format(unit)), column="heat" if "heat" in header and "watt" not in unit else None)
    assert fit_alone(column).values.tolist() == [72]


@pytest.mark.parametrize("header", ["kW heat", "kW hourly", "kW hour ending", "flow h kW", "kw_h2"])
def test_a_word_after_kw_is_not_an_hour(read, fit_alone, header):
    assert fit_alone(read(half_hours(header))).values.tolist() == [36]


def with_cells(header, *rows):
    return [
        f"time,{header}",
        *(f"2024-05-01 00:{minute},{row}" for minute, row in zip(("00", "30"), rows, strict=True)),
    ]


@pytest.mark.parametrize(
    ("header", "row", "column", "unit"),
    [
        ("USAGE,UNITS,COST", "36,kWh,2", "usage", "kWh"),
        ("USAGE,UNITS,COST", "36,kWh,2", "cost", None),
        ("Unit,Value", "MW h,36", None, "MWh"),
        ("import,export,UoM", "36,2,Wh", "import", "Wh"),
        ("air (°C),load,unit", "9,36,MW", "air", "°C"),
        ("heat,unit,gas,unit", "36,MWh,2,m3", "gas", "m3"),
        ("Value,Measure", "36,MWh", None, "MWh"),
        ("Value,Unit", "36,Engine 1", None, None),
    ],
)
def test_a_column_of_units(read, header, row, column, unit):
    assert read(with_cells(header, row, row), column=column).unit == unit


def test_a_column_of_units_beside_a_row_for_each_day(read, fit_alone):
    lines = ["date,unit," + ",".join(f"{hour}:00" for hour in range(24))]
    lines += [f"2024-05-0{day},MWh" + ",2" * 24 for day in (1, 2)]
    assert fit_alone(read(lines)).values.tolist() == [2000] * 48


@pytest.mark.parametrize("unit", [None, "kWh"])
@pytest.mark.parametrize(
    "lines",
    [
        with_cells("Value,Unit", "1,kWh", "1,MWh"),
        with_cells("Value,Unit", "1,kWh", "1,buckets"),
        with_cells("Value", "1 kWh", "1 MWh"),
    ],
)
def test_mixed_units_are_refused_whatever_the_key_says(read, lines, unit):
    with pytest.raises(InputError, match=r"csv:3: .*another unit"):
        read(lines, unit=unit)


def test_a_header_and_a_column_of_units_must_agree(read):
    with pytest.raises(InputError, match=r"header says kW.*MWh.*`unit`"):
        read(with_cells("load_kw,unit", "1,MWh", "1,MWh"))


@pytest.mark.parametrize(
    ("unit", "right", "wrong"),
    [("öre/kWh", "SEK", "EUR"), ("øre/kWh", "DKK", "EUR"), ("ct/kWh", "EUR", "SEK"), ("c/kWh", "AUD", "GBP")],
)
def test_a_coin_belongs_to_its_own_currencies(read, calendar_for, unit, right, wrong):
    column = read(half_hours(f"price ({unit})"))
    assert fit(column, calendar_for(column), PRICE, currency=right).values.tolist() == [0.36]
    with pytest.raises(InputError, match=f"but the scenario is in {wrong}"):
        fit(column, calendar_for(column), PRICE, currency=wrong)

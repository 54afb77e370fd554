"""PV yields against pvlib's ModelChain, which reads each file and places the sun by itself.

Run with -s to print the figures of docs/weather.md.
"""

import io

import numpy as np
import pandas as pd
import pytest
from pvlib import iotools
from pvlib.location import Location
from pvlib.modelchain import ModelChain
from pvlib.pvsystem import PVSystem

from trigen.plant.modelled import Site
from trigen.scenario.models import PvParameters, WeatherSpec
from trigen.series.calendar import Calendar
from trigen.series.reader import SeriesReader

FILES = [
    "pvlib:723170TYA.CSV",
    "USA_MD_Baltimore_TMY2.epw",
    "ITA_Venezia-Tessera_IGDG.epw",
    "pvgis_tmy_45.000_8.000_2005_2023.csv",
]


def read_by_pvlib(path):
    """The weather stamped at the instant of its irradiance, the place, and the rows' lag on local time."""
    if path.suffix == ".epw":
        # pvlib refuses the 32 fields of an older EPW.
        lines = [line + "," * (34 - line.count(",")) for line in path.read_text("latin-1").splitlines()]
        weather, site = iotools.read_epw(io.StringIO("\n".join(lines)))
        return weather.shift(freq="30min"), site, 0
    if path.suffix == ".CSV":
        weather, site = iotools.read_tmy3(path)
        return weather.shift(freq="-30min"), site, 0
    weather, meta = iotools.read_pvgis_tmy(path)
    site = meta["inputs"]
    return weather.shift(freq=pd.Timedelta(hours=site["irradiance time offset"]).round("s")), site, 1


def pvwatts_kw_per_kwp(path, tilt, azimuth):
    weather, site, lag = read_by_pvlib(path)
    system = PVSystem(
        surface_tilt=tilt,
        surface_azimuth=azimuth,
        albedo=0.2,
        module_parameters={"pdc0": 1, "gamma_pdc": -0.004},
        inverter_parameters={"pdc0": 1.1, "eta_inv_nom": 0.96},
        module_type="glass_polymer",
        racking_model="open_rack",
    )
    chain = ModelChain(
        system, Location(site["latitude"], site["longitude"]), aoi_model="physical", spectral_model="no_loss"
    )
    chain.run_model(weather[["ghi", "dni", "dhi", "temp_air", "wind_speed"]])
    return np.roll(chain.results.ac.fillna(0).to_numpy(), lag)


def mean_hour(kw):
    return np.average(np.arange(8760) % 24, weights=kw)


# An east face shows a wrong clock that a south face would hide.
@pytest.mark.parametrize(("tilt", "azimuth"), [(30, 180), (45, 90)])
@pytest.mark.parametrize("name", FILES)
def test_yield_and_timing_agree_with_pvwatts(request, name, tilt, azimuth):
    file = name if ":" in name else str(request.getfixturevalue("shared") / "data/weather" / name)
    site = Site(WeatherSpec(file=file), Calendar(8760), SeriesReader())
    ours = site.output(PvParameters(tilt=tilt, azimuth=azimuth))
    theirs = pvwatts_kw_per_kwp(site.path, tilt, azimuth)

    excess = ours.sum() / theirs.sum() - 1
    hourly_error = np.sqrt(np.mean((ours - theirs) ** 2))
    minutes = 60 * (mean_hour(ours) - mean_hour(theirs))
    print(f"\n{name} {azimuth}: {ours.sum():.0f} {theirs.sum():.0f} kWh/kWp, {excess:+.1%}", end=", ")
    print(f"hourly {hourly_error:.3f} kW/kWp, {minutes:+.1f} min")
    assert abs(excess) < 0.03
    assert hourly_error < 0.015
    assert abs(minutes) < 6

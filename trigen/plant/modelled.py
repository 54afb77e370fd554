"""Series that come from a model instead of a file: yields, COPs and demands at one site."""

import math
import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from trigen.errors import Fault, InputError
from trigen.physics import heat_pump, occupancy, solar, water, wind
from trigen.physics.building import Envelope, thermal_load_kw
from trigen.plant.arrays import Floats
from trigen.scenario.models import (
    CollectorParameters,
    CopModel,
    DemandModel,
    Electricity,
    HotWater,
    PlaneParameters,
    PvParameters,
    SpaceCooling,
    SpaceHeating,
    TableCop,
    WeatherSpec,
    WindParameters,
)
from trigen.series.calendar import Calendar
from trigen.series.reader import SeriesReader
from trigen.series.weather import find_weather_file, read_weather
from trigen.series.weather_source import Quantity, Weather, WeatherFile

_YEAR = Calendar(steps=8760)
_HEATING_SUPPLY_C = 45.0
_COOLING_SUPPLY_C = 7.0
_MAINS_WITHOUT_WEATHER_C = 12.0
_FEW_HOURS = 200


class Site:
    """Runs models on the weather, which is read when first needed. Results have one value for each step."""

    def __init__(self, weather: WeatherSpec | None, calendar: Calendar, reader: SeriesReader) -> None:
        self.path: Path | None = None if weather is None else find_weather_file(weather.file)
        self._spec = weather
        self._calendar = calendar
        self._reader = reader
        self._opened: Weather | None = None
        self._assumed: list[str] = []

    @property
    def notes(self) -> list[str]:
        """What has been assumed so far, for the report."""
        weather = self._opened
        reading = [f"{weather.source.path.name}: {note}" for note in weather.notes] if weather else []
        return list(dict.fromkeys([*reading, *self._assumed]))

    def output(self, parameters: PvParameters | WindParameters | CollectorParameters) -> Floats:
        """Output per unit of capacity: kW/kWp, kW/kW or kW/m2."""
        match parameters:
            case PvParameters():
                return self._weather.to_model(self._pv(parameters))
            case WindParameters():
                return self._weather.to_model(self._turbine(parameters))
            case CollectorParameters():
                return self._weather.to_model(self._collector(parameters))

    def cop(self, model: CopModel, *, cooling: bool) -> Floats:
        air_c = self._weather["temperature"]
        if isinstance(model, TableCop):
            return self._weather.to_model(heat_pump.table_cop(air_c, model.points))
        supply_c = model.supply_temperature_c
        if supply_c is None:
            supply_c = _COOLING_SUPPLY_C if cooling else _HEATING_SUPPLY_C
        cop = heat_pump.carnot_share_cop(
            air_c, supply_c=supply_c, share=model.share, max_cop=model.max_cop, cooling=cooling
        )
        return self._weather.to_model(cop)

    def demand_kw(self, model: DemandModel, *, count: int, label: str) -> Floats:
        """The demand of `count` dwellings. Demands with different labels get different noise."""
        match model:
            case SpaceHeating() | SpaceCooling():
                kw, year_kwh = self._space(model)
            case HotWater():
                kw, year_kwh = self._hot_water(model)
            case Electricity():
                kw, year_kwh = self._electricity(model, count, label)
        if model.annual_kwh is None:
            return count * kw
        if round(_hours(self._calendar)) in (8760, 8784):
            year_kwh = kw.sum() * self._calendar.step_hours  # exact, whatever the noise and the leap day
        if year_kwh == 0 < model.annual_kwh:
            problem = f"This weather never calls for {model.model.replace('_', ' ')}, so annual_kwh has no hours."
            raise InputError(Fault(problem, "Change the model's temperatures, or remove the demand."))
        return count * kw * (model.annual_kwh / year_kwh if year_kwh else 0.0)

    @property
    def _weather(self) -> Weather:
        if self._spec is None or self.path is None:
            cure = "Add `weather: {file: ...}` with an EPW, TMY3 or PVGIS file, or give the series itself."
            raise InputError(Fault("This needs the weather, and the scenario has none.", cure))
        if self._opened is None:
            source = WeatherFile(self.path, **self._spec.model_dump(exclude={"file"}))
            self._opened = read_weather(source, self._calendar, self._reader)
        return self._opened

    @cached_property
    def _sky(self) -> tuple[solar.Sun, solar.Sunlight]:
        weather = self._weather
        components: list[Quantity] = ["ghi", "dni", "dhi"]
        known = {name: weather[name] for name in components if name in weather}
        if len(known) < 2:
            known = {"ghi": weather["ghi"]}
            self._assumed.append("Sunlight was split into beam and diffuse by Erbs's model.")
        latitude, longitude, instants = weather.sun_track()
        sun = solar.locate_sun(instants, latitude=latitude, longitude=longitude)
        return sun, solar.complete_sunlight(sun, **known)

    def _irradiance_w_m2(self, plane: PlaneParameters) -> Floats:
        sun, light = self._sky
        azimuth = plane.azimuth
        if azimuth is None:
            azimuth = 180 if self._weather.sun_track().latitude >= 0 else 0
        return solar.plane_irradiance_w_m2(sun, light, tilt_deg=plane.tilt, azimuth_deg=azimuth, albedo=plane.albedo)

    def _pv(self, panel: PvParameters) -> Floats:
        irradiance, air_c = self._irradiance_w_m2(panel), self._weather["temperature"]
        return solar.pv_kw_per_kwp(
            irradiance_w_m2=irradiance,
            cell_c=solar.cell_temperature_c(irradiance_w_m2=irradiance, air_c=air_c, noct_c=panel.noct_c),
            loss_per_k=abs(panel.temperature_coefficient),
            inverter_efficiency=panel.inverter_efficiency,
        )

    def _collector(self, collector: CollectorParameters) -> Floats:
        return solar.collector_kw_per_m2(
            irradiance_w_m2=self._irradiance_w_m2(collector),
            above_air_k=collector.mean_temperature_c - self._weather["temperature"],
            optical_efficiency=collector.optical_efficiency,
            linear_loss_w_m2_k=collector.linear_loss_w_m2_k,
            quadratic_loss_w_m2_k2=collector.quadratic_loss_w_m2_k2,
        )

    def _turbine(self, turbine: WindParameters) -> Floats:
        at_hub = wind.hub_speed_m_s(
            self._weather["wind_speed"],
            measured_at_m=self._weather.source.wind_height_m,
            hub_height_m=turbine.hub_height_m,
            shear=turbine.shear,
        )
        return wind.turbine_kw_per_kw(
            at_hub,
            cut_in_m_s=turbine.cut_in_speed,
            rated_m_s=turbine.rated_speed,
            cut_out_m_s=turbine.cut_out_speed,
        )

    # Each demand model gives one dwelling's kW in the model's steps, and its kWh in a whole year.

    def _space(self, model: SpaceHeating | SpaceCooling) -> tuple[Floats, float]:
        weather = self._weather
        if model.annual_kwh is not None and not _covers_a_year(weather.rows):
            problem = "annual_kwh cannot be shared out, since the weather covers less than a year."
            raise InputError(Fault(problem, "Give heat_loss_kw_k instead, or a whole year of weather."))

        def load_kw(heat_loss_kw_k: float) -> Floats:
            envelope = _envelope(model, heat_loss_kw_k)
            signed = thermal_load_kw(weather["temperature"], envelope, step_hours=weather.rows.step_hours)
            return np.maximum(0.0, signed if isinstance(model, SpaceHeating) else -signed)

        heat_loss_kw_k = model.heat_loss_kw_k or 1.0
        if model.heat_loss_kw_k is None and model.thermal_capacity_kwh_k and model.annual_kwh:
            heat_loss_kw_k = _fit_heat_loss(load_kw, model.annual_kwh)
        kw = load_kw(heat_loss_kw_k)
        if model.annual_kwh and 0 < (hours := np.mean(kw > 0) * _YEAR.steps) < _FEW_HOURS:
            self._assumed.append(
                f"At a set point of {model.setpoint_c:g} C, all of annual_kwh for {model.model} falls in "
                f"{hours:.0f} hours a year, so its peak is high."
            )
        return weather.to_model(kw), _yearly_kwh(kw)

    def _hot_water(self, model: HotWater) -> tuple[Floats, float]:
        if model.daily_shape is None:
            self._assumed.append("Hot water follows a synthetic daily shape.")
        by_hour = np.array(model.daily_shape or occupancy.HOT_WATER_DAY)
        by_month = np.array(model.monthly_shape or np.ones(12))
        mains_by_day_c = self._mains_by_day_c(model)
        year = _YEAR.local_times()
        mean_litres = (model.litres_per_day or 1.0) / 24

        def share(times: pd.DatetimeIndex) -> Floats:
            return np.asarray(by_hour[times.hour] * by_month[times.month - 1])

        def kw(times: pd.DatetimeIndex) -> Floats:
            litres = mean_litres * share(times) / share(year).mean()
            mains_c = mains_by_day_c[times.day_of_year - 1]
            return water.hot_water_kwh(litres, use_c=model.use_temperature_c, mains_c=mains_c)

        return _step_means(kw, self._calendar), _yearly_kwh(kw(year))

    def _mains_by_day_c(self, model: HotWater) -> Floats:
        days = np.arange(1, 367)
        if model.mains_temperature_c is not None:
            return np.full(len(days), model.mains_temperature_c)
        if self._spec is None or "temperature" not in self._weather or not _covers_a_year(self._weather.rows):
            self._assumed.append(f"Mains water is at {_MAINS_WITHOUT_WEATHER_C:g} C all year.")
            return np.full(len(days), _MAINS_WITHOUT_WEATHER_C)
        months = self._weather.rows.local_times().month
        monthly_air_c = pd.Series(self._weather["temperature"]).groupby(months).mean().to_numpy()
        return water.mains_temperature_c(days, monthly_air_c=monthly_air_c)

    def _electricity(self, model: Electricity, count: int, label: str) -> tuple[Floats, float]:
        if model.weekly_shape is None:
            self._assumed.append("Electricity follows a synthetic weekly shape.")
        week = np.resize(model.weekly_shape or occupancy.ELECTRICITY_WEEK, 168)
        # crc32, because hash() differs from one process to the next.
        random = np.random.default_rng([model.seed, zlib.crc32(label.encode())])
        hours = math.ceil(_hours(self._calendar)) + 1
        noise = occupancy.crowd_noise(random, hours=hours, dwellings=count, sigma=model.noise)

        def kw(times: pd.DatetimeIndex) -> Floats:
            elapsed_hours = (times - times[0]) // pd.Timedelta(hours=1)
            return np.asarray(week[24 * times.day_of_week + times.hour] * noise[elapsed_hours])

        return _step_means(kw, self._calendar), _yearly_kwh(week)


def _hours(calendar: Calendar) -> float:
    return calendar.steps * calendar.step_hours


def _covers_a_year(calendar: Calendar) -> bool:
    return round(_hours(calendar)) >= _YEAR.steps


def _yearly_kwh(kw: Floats) -> float:
    return float(kw.mean()) * _YEAR.steps


def _step_means(by_clock: Callable[[pd.DatetimeIndex], Floats], calendar: Calendar) -> Floats:
    """The mean in each step of something that changes on the hour of the local clock."""
    seconds = calendar.step_seconds
    parts = min(seconds // math.gcd(seconds, 3600), 4 * math.ceil(calendar.step_hours))
    fine = replace(calendar, steps=calendar.steps * parts, step_hours=calendar.step_hours / parts)
    return np.asarray(by_clock(fine.local_times()).reshape(calendar.steps, parts).mean(axis=1))


def _envelope(model: SpaceHeating | SpaceCooling, heat_loss_kw_k: float) -> Envelope:
    if isinstance(model, SpaceHeating):
        high_c = model.cooling_setpoint_c
        band = {"heat_to_c": model.setpoint_c, "cool_to_c": math.inf if high_c is None else high_c}
    else:
        low_c = model.heating_setpoint_c
        band = {"heat_to_c": -math.inf if low_c is None else low_c, "cool_to_c": model.setpoint_c}
    return Envelope(heat_loss_kw_k=heat_loss_kw_k, capacity_kwh_k=model.thermal_capacity_kwh_k, **band)


def _fit_heat_loss(load_kw: Callable[[float], Floats], annual_kwh: float) -> float:
    """The coefficient that gives this yearly demand. It sets the time constant, and so the shape."""
    low, high = 1e-6, 1e6
    for _ in range(20):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if _yearly_kwh(load_kw(middle)) < annual_kwh else (low, middle)
    return high

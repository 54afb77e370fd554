"""Figures marked Pinto are worked by hand from section 2.2 of Pinto et al. (2023), on arbitrary inputs."""

import numpy as np
import pytest

from trigen.physics.building import Envelope, thermal_load_kw
from trigen.physics.occupancy import crowd_noise
from trigen.physics.water import hot_water_kwh, mains_temperature_c


@pytest.mark.parametrize(("start_c", "kw"), [(20, 2.0), (18, 2.505545)])
def test_a_cold_building_needs_more_than_its_losses(start_c, kw):  # Pinto
    envelope = Envelope(heat_loss_kw_k=0.1, capacity_kwh_k=0.3, heat_to_c=20)
    assert thermal_load_kw(np.zeros(2), envelope, start_c=start_c) == pytest.approx([kw, 2.0])


@pytest.mark.parametrize("capacity", [0, 1e-6])
def test_without_capacity_the_load_is_steady(capacity):
    envelope = Envelope(heat_loss_kw_k=0.1, capacity_kwh_k=capacity, heat_to_c=21, cool_to_c=25)
    assert thermal_load_kw(np.array([1.0, 23, 35]), envelope) == pytest.approx([2, 0, -1])


def test_the_building_starts_as_it_ends():
    day = 18 + 8 * np.sin(np.arange(24) / 24 * 2 * np.pi + 3)
    envelope = Envelope(heat_loss_kw_k=0.1, capacity_kwh_k=5, heat_to_c=20, cool_to_c=26)
    after_100_days = thermal_load_kw(np.tile(day, 100), envelope, start_c=5)[-24:]
    assert thermal_load_kw(day, envelope) == pytest.approx(after_100_days)


def test_stored_warmth_lasts_as_long_in_short_steps():
    # From 25 C in air at 15 C, with a time constant of 10 h, 20 C is reached after 10 ln 2 = 6.93 h.
    envelope = Envelope(heat_loss_kw_k=0.1, capacity_kwh_k=1, heat_to_c=20)
    load = thermal_load_kw(np.full(40, 15.0), envelope, step_hours=0.25, start_c=25)
    assert np.flatnonzero(load)[0] == 27


def test_hot_water_takes_heat_only_from_colder_mains():  # Pinto
    kwh = hot_water_kwh(np.array([100.0, 100.0]), use_c=40, mains_c=np.array([12.0, 45.0]))
    assert kwh == pytest.approx([3.255778, 0])


@pytest.mark.parametrize(("january_sign", "day_50_f"), [(-1, 42.8), (1, 57.2)])
def test_mains_water_lags_the_air_in_either_hemisphere(january_sign, day_50_f):
    # At a mean of 44 F the wave turns on day 50, at 50 F -+ 0.4 x 18 F.
    monthly_c = (44 - 32) / 1.8 + january_sign * 10 * np.cos(np.arange(12) / 6 * np.pi)
    assert mains_temperature_c(np.array([50]), monthly_air_c=monthly_c) * 1.8 + 32 == pytest.approx([day_50_f])


@pytest.mark.parametrize("dwellings", [1, 25, 1_000_000])
def test_noise_averages_out_over_dwellings(dwellings):
    noise = crowd_noise(np.random.default_rng(1), hours=4000, dwellings=dwellings, sigma=0.2)
    assert noise.std() == pytest.approx(0.2 / dwellings**0.5, rel=0.05)


def test_strong_noise_is_never_negative_and_adds_no_energy():
    noise = crowd_noise(np.random.default_rng(1), hours=50_000, dwellings=1, sigma=1)
    assert (noise.min(), noise.mean()) == pytest.approx((0, 1), abs=0.015)

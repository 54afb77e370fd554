"""Figures marked Pinto are worked by hand from section 2.2 of Pinto et al. (2023), on arbitrary inputs."""

import numpy as np
import pandas as pd
import pytest

from trigen.physics.heat_pump import carnot_share_cop, table_cop
from trigen.physics.solar import (
    Sun,
    Sunlight,
    cell_temperature_c,
    collector_kw_per_m2,
    complete_sunlight,
    locate_sun,
    plane_irradiance_w_m2,
    pv_kw_per_kwp,
)
from trigen.physics.wind import hub_speed_m_s, turbine_kw_per_kw

COLLECTOR = {"optical_efficiency": 0.8, "linear_loss_w_m2_k": 3.5, "quadratic_loss_w_m2_k2": 0.015}


def array(*values):
    return np.array(values, dtype=float)


def sun_in_the_south(zenith_deg):
    return Sun(array(zenith_deg), array(180), array(1367), np.array([80]))


def test_pv_follows_the_cell_temperature():  # Pinto
    cell_c = cell_temperature_c(irradiance_w_m2=array(800), air_c=array(30), noct_c=45)
    output = pv_kw_per_kwp(irradiance_w_m2=array(800), cell_c=cell_c, loss_per_k=0.004, inverter_efficiency=0.96)
    assert (cell_c, output) == (pytest.approx([55]), pytest.approx([0.67584]))


def test_the_power_curve_is_cubic_then_level_then_off():  # Pinto
    output = turbine_kw_per_kw(array(0, 3, 7.5, 12, 20, 25), cut_in_m_s=3, rated_m_s=12, cut_out_m_s=25)
    assert output == pytest.approx([0, 0, 0.232143, 1, 1, 0], rel=1e-5)


def test_wind_grows_with_height():
    assert hub_speed_m_s(array(5), measured_at_m=10, hub_height_m=160, shear=0.25) == pytest.approx([10])


def test_a_collector_needs_enough_sun_to_cover_its_losses():  # Pinto
    output = collector_kw_per_m2(irradiance_w_m2=array(0, 100, 800), above_air_k=array(40), **COLLECTOR)
    assert output == pytest.approx([0, 0, 0.476])


def test_a_collector_colder_than_the_air_yields_nothing_at_night():
    assert collector_kw_per_m2(irradiance_w_m2=array(0), above_air_k=array(-10), **COLLECTOR) == [0]


def test_the_noon_sun_at_an_equinox_is_as_far_from_the_zenith_as_the_latitude():
    sun = locate_sun(pd.DatetimeIndex(["2021-03-20 10:07:30Z"]), latitude=50, longitude=30)
    assert (sun.zenith_deg[0], sun.azimuth_deg[0]) == pytest.approx((50, 180), abs=0.1)


@pytest.mark.parametrize(("azimuth_deg", "beam"), [(180, 800 * 3**0.5 / 2), (0, 0)])
def test_a_wall_gets_the_beam_that_faces_it_and_half_the_ground(azimuth_deg, beam):
    light = Sunlight(ghi=array(400), dni=array(800), dhi=array(0))
    on_wall = plane_irradiance_w_m2(sun_in_the_south(60), light, tilt_deg=90, azimuth_deg=azimuth_deg, albedo=0.2)
    assert on_wall == pytest.approx([beam + 40])


@pytest.mark.parametrize("absent", ["ghi", "dni", "dhi"])
def test_two_components_of_sunlight_give_the_third(absent):
    known = {"ghi": array(500), "dni": array(800), "dhi": array(100)}
    expected = known.pop(absent)
    assert getattr(complete_sunlight(sun_in_the_south(60), **known), absent) == pytest.approx(expected)


def test_a_clear_sky_is_split_as_erbs_says():
    light = complete_sunlight(sun_in_the_south(60), ghi=array(600))  # clearness above 0.8: 16.5 % diffuse
    assert (light.dhi[0], light.dni[0]) == pytest.approx((99, 1002))


def test_a_sun_on_the_horizon_gives_no_beam():
    assert complete_sunlight(sun_in_the_south(89.9), ghi=array(12), dhi=array(10)).dni == [0]


def test_the_heating_cop_is_a_share_of_carnot_within_its_limits():
    cop = carnot_share_cop(array(-90, 5, 40, 45, 50), supply_c=45, share=0.4, max_cop=7, cooling=False)
    assert cop == pytest.approx([1, 0.4 * 318.15 / 40, 7, 7, 7])


def test_the_cooling_cop_falls_as_the_air_warms():
    cop = carnot_share_cop(array(0, 7, 35), supply_c=7, share=0.4, max_cop=7, cooling=True)
    assert cop == pytest.approx([7, 7, 0.4 * 280.15 / 28])


def test_a_table_in_any_order_is_interpolated_and_not_extrapolated():
    assert table_cop(array(-20, 0, 30), {7: 4.0, -7: 2.0}) == pytest.approx([2, 3, 4])

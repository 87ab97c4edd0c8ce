import datetime as dt
import math

import numpy as np
import pytest

from starpair.notation.constants import ARCSEC, DAY_S, DEGREE, TIME_SECOND, centred
from starpair.sky.catalogue import catalogue
from starpair.sky.horizon import Site, separation_rad
from starpair.sky.instants import mjd_of
from starpair.sky.names import SUN_INDEX, find_star
from starpair.sky.night import Night
from starpair.sky.refraction import Weather
from starpair.sky.time_scale import TIME_SCALES
from support import truth

HAMBURG = Site((53 + 33 / 60) * DEGREE, 9.9742 * DEGREE)


def random_night(seed):
    random = np.random.default_rng(seed)
    latitude, longitude, height = random.uniform((-80, -180, 0), (80, 180, 4000))
    date = dt.date(1973, 1, 5) + dt.timedelta(int(random.integers(19600)))
    night = Night(Site(latitude * DEGREE, longitude * DEGREE, height), date, TIME_SCALES[seed % 3])
    instants = night.noon_mjd + random.uniform(0, 1, 25)
    return night, truth.location(latitude, longitude, height), instants, random


@pytest.mark.parametrize("seed", range(45))
def test_stars_stand_where_astropy_puts_them(seed):
    night, where, instants, random = random_night(seed)
    stars = random.integers(len(catalogue().hip), size=len(instants))
    seen = night.observe(stars, night.time_s(instants))
    assert separation_rad(*seen[:2], *truth.horizon(stars, instants, where)).max() < 0.005 * ARCSEC


@pytest.mark.parametrize("seed", range(6))
def test_so_does_the_sun(seed):
    night, where, instants, _ = random_night(seed)
    seen = night.observe(SUN_INDEX, night.time_s(instants))
    # astropy leaves out the Sun's own motion during the light time, which is 0.01″.
    assert separation_rad(*seen[:2], *truth.horizon("sun", instants, where)).max() < 0.02 * ARCSEC


@pytest.mark.parametrize("seed", range(6))
def test_sidereal_time_is_astropys(seed):
    night, where, instants, _ = random_night(seed)
    ours = night.sidereal_rad(night.time_s(instants)) / TIME_SECOND
    assert np.abs(centred(ours - truth.sidereal_s(instants, where), DAY_S)).max() < 0.001


def test_a_leap_second_falls_at_midnight():
    night = Night(HAMBURG, dt.date(2016, 12, 31))
    before, after = night.ut1_utc_s(mjd_of(dt.date(2017, 1, 1)) + np.array([-1e-3, 1e-3]))
    assert (before, after) == pytest.approx((-0.4087, 0.5913), abs=2e-4)  # IERS Bulletin B


def test_ut1_before_1973():
    night = Night(HAMBURG, dt.date(1965, 6, 1))
    assert night.ut1_utc_s(mjd_of(night.date)) == pytest.approx(-0.072, abs=0.0005)
    assert night.ut1_source == "measured"


@pytest.mark.parametrize("year", [1800, 1904, 1961, 2100])
@pytest.mark.parametrize("keeps", TIME_SCALES)
def test_outside_the_tables_zero_is_assumed_and_typed_values_count(year, keeps):
    night = Night(HAMBURG, dt.date(year, 3, 1), keeps)
    assert (night.ut1_source, night.pole_source, night.pole_rad) == ("assumed", "assumed", (0, 0))
    instant = night.noon_mjd + 0.4
    assert night.utc_mjd(night.time_s(instant)) == pytest.approx(instant, abs=1e-10)
    typed = Night(HAMBURG, night.date, keeps, typed_ut1_utc_s=0.5, typed_pole_rad=(0.0, 0.0))
    turned = typed.sidereal_rad(typed.time_s(instant)) - night.sidereal_rad(night.time_s(instant))
    assert turned / TIME_SECOND == pytest.approx(0.5014, abs=1e-4)
    assert typed.ut1_source == "typed"


def test_apparent_places_are_those_of_the_almanac_of_1904():
    night = Night(HAMBURG, dt.date(1904, 7, 12), "sidereal")
    place = night.place(find_star("gamma Sge").index, 16.75 * 3600)
    assert place.ra_rad / TIME_SECOND == pytest.approx(19 * 3600 + 54 * 60 + 32.07, abs=0.05)
    assert place.dec_rad / ARCSEC == pytest.approx(19 * 3600 + 14 * 60 + 6.7, abs=0.7)


def test_a_zone_across_the_date_line_keeps_its_own_date():
    samoa = Night(Site(-13.8 * DEGREE, -171.8 * DEGREE), dt.date(2026, 3, 1), "utc", 13 * 3600)
    assert samoa.noon_s / 3600 == pytest.approx(12.45, abs=0.02)


def test_refraction_is_astropys():
    _, where, instants, random = random_night(1)
    stars = random.integers(len(catalogue().hip), size=(40, len(instants)))
    true, seen = (truth.horizon(stars, instants, where, air)[1] for air in (None, (4, 930, 70)))
    high = true < 65 * DEGREE
    weather = Weather(4, 930, 70)
    assert np.abs(weather.refracted_rad(true) - seen)[high].max() < 0.005 * ARCSEC
    assert Weather(10, 1013.25).refraction_rad(math.pi / 4) / ARCSEC == pytest.approx(58.1, abs=0.1)


@pytest.mark.parametrize(("height_m", "expected"), [(1000, (8.5, 898.75)), (3000, (-4.5, 701.09))])
def test_the_standard_atmosphere_is_that_of_the_icao_table(height_m, expected):
    air = Weather.standard(height_m)
    assert (air.temperature_c, air.pressure_hpa) == pytest.approx(expected, abs=0.01)

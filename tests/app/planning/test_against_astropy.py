"""Planned times and settings, checked on astropy's sky."""

import math

import numpy as np
import pytest
from astropy.coordinates import get_body

from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCMIN, ARCSEC, DEGREE, centred
from starpair.planning.circle_settings import settings
from starpair.planning.method_plan import recipes_of
from starpair.planning.night_chart import NightChart
from starpair.sky.horizon import separation_rad
from starpair.sky.refraction import Weather
from support import truth

STATIONS = [
    (-70.0, 180.0, "2019-06-20", {"keeps": "sidereal"}),
    (-33.45, -70.6, "2021-09-23", {"utc_offset": "-04:00"}),
    (0.0, -179.9, "1999-12-31", {"keeps": "mean"}),
    (47.0, 8.5, "2016-12-31", {}),  # a leap second falls in this night
    (70.0, 25.0, "2023-11-01", {"utc_offset": "+02:00"}),
]
MARK_DEG = 201.5


def seen_by_astropy(plan, pointings, weather=None):
    site, night = plan.sky.night.site, plan.sky.night
    where = truth.location(math.degrees(site.latitude_rad), math.degrees(site.longitude_rad))
    mjd = night.utc_mjd(np.array([p.time_s for p in pointings]))
    stars = "sun" if pointings[0].star.is_sun else np.array([p.star.index for p in pointings])
    return truth.horizon(stars, mjd, where, weather)


@pytest.mark.parametrize(("latitude", "longitude", "date", "clock"), STATIONS)
def test_every_method_points_where_astropy_does(planned, latitude, longitude, date, clock):
    checked = 0
    for recipe in recipes_of(METHODS):
        keys = {"variant": recipe.variant, "azimuth": MARK_DEG, "pairs": 1}
        plan = planned(recipe.method, latitude, longitude, date, clock, **keys)
        found = plan.searches[0]
        items = list(found.items(found.listed[:: max(len(found.listed) // 8, 1)]))
        # astropy stretches the day of a leap second, so its dates mean other instants then.
        items = [i for i in items if date != "2016-12-31" or i.start_s > 86410]
        if not items:
            continue
        pointings = [p for item in items for p in (*item.stars, *item.pointings)]
        azimuth, z = seen_by_astropy(plan, pointings)
        own = np.array([(p.azimuth_rad, p.zenith_distance_rad) for p in pointings]).T
        assert separation_rad(azimuth, z, *own).max() < 0.05 * ARCSEC, recipe.title
        stars = [part.reshape(len(items), -1)[:, : recipe.stars] for part in (azimuth, z)]
        check_rule(recipe, *stars)
        checked += 1
    assert checked >= 10


def check_rule(recipe, azimuth, z):
    """Each method's geometry holds on the outside sky, too, to 1″."""
    if recipe.movable and recipe.stars == 2:
        assert np.abs(z[:, 0] - z[:, 1]).max() < ARCSEC
    if recipe.method == "zinger":
        assert (np.sin(azimuth).prod(axis=1) < 0).all()
        assert np.abs(np.cos(azimuth)).max() <= math.sin(40.001 * DEGREE)
    if recipe.method == "pevtsov":
        assert (np.sin(azimuth).prod(axis=1) > 0).all() and (np.cos(azimuth).prod(axis=1) < 0).all()
        assert np.abs(np.sin(azimuth)).max() <= 0.5001
    if recipe.method == "talcott":
        assert np.abs(np.sin(azimuth) * np.sin(z)).max() < ARCSEC
        assert (np.cos(azimuth).prod(axis=1) < 0).all()
        assert np.abs(z[:, 0] - z[:, 1]).max() < 24.01 * ARCMIN
    if recipe.in_vertical:
        assert np.abs(np.sin(azimuth - MARK_DEG * DEGREE) * np.sin(z)).max() < ARCSEC
        assert (np.cos(azimuth - MARK_DEG * DEGREE).prod(axis=1) < 0).all()
    if recipe.variant == "equal-altitudes":
        assert np.abs(z - 30 * DEGREE).max() < ARCSEC


def test_settings_have_refraction_orientation_face_and_clock_correction(planned):
    plan = planned("time-zenith-distance", pairs=1, clock={"correction": 75.0})
    book = plan.book.updated(
        ("instrument",), {"orientation": "123 00 00", "zenith_point": "0 01 00"}
    )
    plan = plan.make(METHODS, book, plan.sky.night.date, plan.sky.request)
    (item,) = plan.items
    air = Weather.standard(0)
    azimuths, heights = seen_by_astropy(
        plan, item.pointings, (air.temperature_c, air.pressure_hpa, 50)
    )
    assert [p.face for p in item.pointings] == [1, 2, 2, 1]
    for setting, azimuth, z in zip(settings(plan.sky, item), azimuths, heights, strict=True):
        second = setting.pointing.face == 2
        assert setting.clock_s == pytest.approx(setting.pointing.time_s - 75)
        assert abs(centred(setting.vertical_rad - ARCMIN - (-z if second else z))) < 0.1 * ARCSEC
        assert (
            abs(centred(setting.horizontal_rad - azimuth - (123 + 180 * second) * DEGREE))
            < 0.1 * ARCSEC
        )


def test_the_limits_hold_on_astropys_sky(planned):
    keys = {"twilight": 15, "moon": 40, "horizon": "0:10 80:50 100:50 180:10", "max_magnitude": 4}
    plan = planned("position", date="2024-03-24", **keys)  # full Moon
    pointings = [item.stars[0] for item in plan.items]
    azimuth, z = seen_by_astropy(plan, pointings)
    mjd, where = (
        plan.sky.night.utc_mjd(np.array([p.time_s for p in pointings])),
        truth.location(47, 8.5),
    )
    sun_z = truth.horizon("sun", mjd, where)[1]
    moon = get_body("moon", truth.utc(mjd), where).transform_to(
        truth.AltAz(obstime=truth.utc(mjd), location=where)
    )
    assert len(pointings) > 40 and max(p.star.magnitude for p in pointings) <= 4
    assert 105 * DEGREE <= sun_z.min() < 107 * DEGREE
    assert separation_rad(azimuth, z, moon.az.rad, np.pi / 2 - moon.alt.rad).min() > 40 * DEGREE
    east = np.abs(azimuth - 90 * DEGREE) < 10 * DEGREE
    assert east.any() and z[east].max() < 40.001 * DEGREE


def test_a_transit_star_enters_the_field_ten_minutes_of_arc_from_the_vertical(planned):
    plan = planned("vertical-transit", azimuth=20, pairs=1)
    for setting in settings(plan.sky, plan.items[0]):
        hours, minutes, seconds = map(int, setting.remark.split()[1].split(":"))
        entering = setting.pointing._replace(
            time_s=plan.sky.running_s(hours * 3600 + minutes * 60 + seconds)
        )
        (azimuth,), (z,) = seen_by_astropy(plan, [entering])
        assert entering.time_s < setting.pointing.time_s
        assert abs(math.sin(azimuth - 20 * DEGREE) * math.sin(z)) / ARCMIN == pytest.approx(
            10, abs=0.3
        )


@pytest.mark.parametrize(("latitude", "variant"), [(47, "polaris"), (-33, "pairs"), (-33, "sun")])
def test_the_night_chart_has_the_marks_vertical_where_astropy_does(planned, latitude, variant):
    plan = planned("azimuth", latitude, variant=variant, azimuth=250, pairs=1)
    chart, night = NightChart(plan.searches[0]), plan.sky.night
    star, time_s, z, azimuth = np.array(chart.crossings[:30]).T
    body = "sun" if variant == "sun" else star.astype(int)
    seen = truth.horizon(body, night.utc_mjd(time_s), truth.location(latitude, 8.5))
    assert np.abs(np.sin(azimuth - 250 * DEGREE)).max() < 1e-9
    assert separation_rad(*seen, azimuth, z).max() < 5 * ARCSEC

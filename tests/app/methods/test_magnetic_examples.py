"""The shipped magnetic books, against the handbook's printed values and a simulation's truth."""

import datetime as dt
import math

import pytest

from starpair.notation.constants import ARCMIN, DEGREE
from support.books import codes, example, reductions


def minutes_near(degrees, minutes, tolerance):
    angle_rad = math.copysign(abs(degrees) * DEGREE + minutes * ARCMIN, degrees)
    return pytest.approx(angle_rad, abs=tolerance * ARCMIN)


def singles(reduction, key):
    return [single.value for single in reduction.singles if single.quantity.key == key]


def test_declination_and_dip_of_march_1903():
    found = reductions(example("wilhelmshaven-1903-magnetic"))[0]
    assert codes(found) == []
    assert singles(found, "meridian") == [minutes_near(304, 28.94, 0.02)]
    declination = found.result("declination")
    assert declination.value == minutes_near(-12, 18.63, 0.02)
    local = declination.time_utc + dt.timedelta(minutes=32, seconds=35.1)  # the longitude
    assert abs(local - dt.datetime(1903, 3, 23, 10, 50, 6)) <= dt.timedelta(minutes=0.1)
    dips_rad = [*singles(found, "inclination"), found.result("inclination").value]
    assert [dip / DEGREE for dip in dips_rad] == pytest.approx([67.55, 67.56, 67.56], abs=0.01)


def test_declination_by_the_sun_of_january_1903():
    sun, found = reductions(example("wilhelmshaven-1903-sun-declination"))
    assert codes(found) == []
    assert sun.result("azimuth").value == minutes_near(227, 14.61, 0.15)
    assert singles(found, "meridian") == [minutes_near(53, 1.47, 0.02)]
    assert found.result("declination").value == minutes_near(-12, 19.54, 0.15)


def test_the_simulated_repeat_station():
    sun, found = reductions(example("simulated-2026-repeat-station"))
    assert codes(found) == []
    angles = [sun.result("azimuth"), found.result("declination"), found.result("inclination")]
    assert [r.value / DEGREE for r in angles] == pytest.approx([301.2345, -28.9, -63.8], abs=0.001)
    offsets_nt = [found.result(key).value for key in ("sensor_offset_d", "sensor_offset_i")]
    assert offsets_nt == pytest.approx([6, 6], abs=0.2)

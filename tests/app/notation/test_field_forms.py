"""Values as surveyors and their instruments write them."""

import datetime as dt
import math
import random
from zoneinfo import ZoneInfo

import astropy.units as u
import pytest
from astropy.units import imperial

from starpair.errors import InputError
from starpair.notation import angles, kinds, times
from starpair.notation.numbers import parse_number, parse_pressure
from starpair.notation.printing import Units
from starpair.notation.zone_abbreviations import NAMED_OFFSETS, named_offset
from starpair.notation.zones import matching_zones, parse_zone
from starpair.reduction.columns import LIMB

UNITS = Units()


def test_lengths_and_temperatures_agree_with_astropy():
    chance = random.Random(1)
    for value in (round(chance.uniform(-40, 9000), 2) for _ in range(20)):
        for word, unit in {"ft": imperial.ft, "Feet": imperial.ft, "km": u.km}.items():
            assert parse_number(f"{value} {word}", "m") == pytest.approx(unit.to(u.m, value))
        for word, unit in {"°F": imperial.deg_F, "F": imperial.deg_F, "K": u.K}.items():
            celsius = unit.to(u.deg_C, value, u.temperature())
            assert parse_number(f"{value}{word}", "°C") == pytest.approx(celsius)


@pytest.mark.parametrize("word", ["US ft", "usft", "U.S. survey feet", "ftUS", "ft (US)", "sft"])
def test_survey_foot(word):
    assert parse_number(f"3937 {word}", "m") == pytest.approx(1200, abs=1e-8)


@pytest.mark.parametrize("text", ["29.92 inHg", "29.92 in. Hg", "29.92″ Hg", "29.92 in"])
def test_inches_of_mercury(text):
    assert parse_pressure(text) == pytest.approx(1013.2, abs=0.05)


@pytest.mark.parametrize(("text", "unit"), [("5,280 ft", "m"), ("3 F", "m"), ("3 ft", "°C")])
def test_doubtful_units_are_refused(text, unit):
    with pytest.raises(InputError):
        parse_number(text, unit)


@pytest.mark.parametrize(
    "pair",
    ["D/R", "L/R", "FL/FR", "F.L./F.R.", "I/II", "Direct/Reverse", "face left/Face 2", "1.0/2"],
)
def test_faces(pair):
    assert [kinds.FACE.store(text, UNITS) for text in pair.split("/")] == [1, 2]


def test_a_time_reads_the_same_in_every_form():
    chance = random.Random(2)
    for _ in range(200):
        h, m, s = chance.randrange(24), chance.randrange(60), chance.randrange(60)
        hour, half = f"{dt.time(h):%I}", "p" if h >= 12 else "a"
        mark = chance.choice([f"{half}m", f" {half}.m.", f" {half}. m.", f" {half.upper()}M"])
        for text in (
            f"{hour}:{m:02}:{s:02}.5{mark}",
            f"{int(hour)} {m} {s}.5{mark}",
            f"{hour}.{m:02}{s:02}5{mark}",
            f"{mark} {hour}:{m:02}:{s:02}.5",
            f"{h}.{m:02}{s:02}5",
            f"{h}.{m:02}{s:02}5 hms",
            f"{h}.{m:02}.{s:02}.5",
        ):
            expected = pytest.approx(h * 3600 + m * 60 + s + 0.5)
            assert times.parse_time(text) == expected, text
            assert times.parse_thread_times([text]).mean_s == expected, text


@pytest.mark.parametrize(
    ("entries", "seconds"),
    [
        (["1 00 10", "20.1005"], [3610, 3620.1005]),
        (["20.1005 hms", "20.1005"], [72605, 72620.1005]),
        (["4:10 pm"], [58200]),
        (["12 a.m."], [0]),
        (["1 00 50", "60.0"], [3650, 3660]),
        (["1 10 60.0"], [4260]),
    ],
)
def test_thread_times(entries, seconds):
    assert times.parse_thread_times(entries).observed_s == pytest.approx(seconds)


@pytest.mark.parametrize("text", ["16:10:05 am", "0:10:05 pm", "20.5", "20.7512", "1 10 61", "pm"])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(InputError):
        times.parse_time(text)


def test_sixty_seconds_are_carried_but_no_more():
    assert angles.parse_angle("179 59 60.0") == pytest.approx(math.pi)
    assert angles.parse_angle("179.59600", "ddd.mmss") == pytest.approx(math.pi)
    for text in ("179 59 60.1", "179 59 61", "179 60 00"):
        with pytest.raises(InputError, match="below 60"):
            angles.parse_angle(text)


def test_every_abbreviation_agrees_with_the_zone_database():
    dates = [dt.datetime(year, month, 15) for year in (2016, 2024) for month in (1, 7)]
    for named in NAMED_OFFSETS:
        kept = {ZoneInfo(named.zone).utcoffset(date).total_seconds() for date in dates}
        assert named.offset_s in kept, named
        assert named_offset(named.name) == named


@pytest.mark.parametrize(
    ("text", "longitude_deg", "hours"),
    [("IST", 77, 5.5), ("IST", 35, 2), ("ist", -6, 1), ("CST", 116, 8), ("CDT", -94, -5)],
)
def test_the_longitude_decides_between_meanings(text, longitude_deg, hours):
    assert times.parse_utc_offset(text, math.radians(longitude_deg)) == hours * 3600


@pytest.mark.parametrize("longitude_rad", [None, math.radians(-100)])
def test_an_undecided_abbreviation_is_refused_with_its_meanings(longitude_rad):
    with pytest.raises(InputError, match=r"Irish.*Israel.*India"):
        times.parse_utc_offset("IST", longitude_rad)


def test_zones_in_words():
    assert parse_zone("Central Time") == "America/Chicago"
    assert [matching_zones(text)[0] for text in ("EST", "ET")] == ["EST", "America/New_York"]
    assert times.parse_utc_offset("central daylight saving time") == -5 * 3600


@pytest.mark.parametrize(
    ("text", "limb"),
    [
        ("Trailing edge", "trailing"),
        ("left limb", "left"),
        ("le", "left"),
        ("lower-leading", "lower leading"),
    ],
)
def test_limbs(text, limb):
    assert LIMB.kind.store(text, UNITS) == limb


def test_an_altitude_is_echoed_with_its_zenith_distance():
    kind = kinds.VERTICAL_CIRCLE
    for text in ("alt 35 20 10", "h = 35°20′10″", "35 20 10 alt"):
        echo = kind.echo(kind.read(text, UNITS), UNITS)
        assert echo == "altitude 35° 20′ 10.00″, zenith distance 54° 39′ 50.00″"
    for raw in ("alt 95", ["alt 35", "55"], "3h"):
        with pytest.raises(InputError):
            kind.read(raw, UNITS)


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("N 12° 30′ 00″ E", 12.5),
        ("S12-30-00E", 167.5),
        ("s 12.5 w", 192.5),
        ("North 12d30m0s West", 347.5),
    ],
)
def test_quadrant_bearings(text, degrees):
    for units in (UNITS, Units(azimuth_from="south")):
        stored = kinds.AZIMUTH.store(text, units)
        assert math.degrees(kinds.AZIMUTH.read(stored, units)) == pytest.approx(degrees)


@pytest.mark.parametrize("text", ["N 91 E", "N -5 E", "E 12 N", "N 12", "N 12 S"])
def test_what_is_no_bearing_is_refused(text):
    with pytest.raises(InputError):
        angles.parse_azimuth(text)


@pytest.mark.parametrize("unit", angles.ANGLE_UNITS)
def test_a_bearing_that_is_shown_can_be_typed_again(unit):
    units, chance = Units(unit, azimuth_as="quadrant"), random.Random(3)
    cardinal = [k * math.pi / 2 for k in range(4)]
    for azimuth_rad in cardinal + [chance.uniform(0, math.tau) for _ in range(100)]:
        miss_rad = units.read_azimuth(units.azimuth(azimuth_rad)) - azimuth_rad
        assert abs(math.remainder(miss_rad, math.tau)) < 5e-8

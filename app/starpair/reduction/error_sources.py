"""The sources of error, and how large each is taken to be where the book does not say.

Every assumed size is an estimate for ordinary field work. Sheets mark it as assumed, and a key of
the book replaces it.
"""

import math
from typing import NamedTuple

from starpair.adjustment.propagation import Source
from starpair.book.setup import PersonalEquation, Station
from starpair.clocks.clock import Clock, Correction
from starpair.instrument.theodolite import Instrument
from starpair.notation.constants import ARCSEC

SCATTER = Source("scatter", "Scatter")
FEW_READINGS = Source("few_readings", "Too few readings")
DISAGREEMENT = Source("disagreement", "Methods disagree")
CLOCK = Source("clock", "Clock")
PERSONAL = Source("personal_equation", "Personal equation")
POSITION = Source("adopted_position", "Adopted position")
STAR_PLACES = Source("star_places", "Star places")
UT1 = Source("ut1", "UT1")
POLE = Source("pole", "Pole")
TILT = Source("unread_tilt", "Unread tilt")
REFRACTION = Source("refraction", "Refraction")
INDEX = Source("index_error", "Index error")
COLLIMATION = Source("collimation", "Collimation")

KEY_PERSONAL_S = 0.1  # timing by key, stopwatch or eye and ear
MICROMETER_PERSONAL_S = 0.02  # following the star with a recording micrometer
_MEASURED_PERSONAL_S = 0.03  # what one that was measured changes from night to night
_SET_CLOCK_S = 0.1  # a correction found by ear or by key
_UNCHECKED_CLOCK_S = {"utc": 0.5, "mean": 10.0, "sidereal": 10.0}
_COMPENSATOR_RAD = 1 * ARCSEC
_PLATE_LEVEL_RAD = 15 * ARCSEC  # half a division of the usual 30″
# A position equal to the geodetic one within this was copied from it.
_SAME_POSITION_RAD = 0.05 * ARCSEC


class Size(NamedTuple):
    """A standard error, and where it comes from in a few words."""

    sigma: float
    basis: str


def _angle(sigma_rad: float, remark: str = "") -> Size:
    return Size(sigma_rad, f"{sigma_rad / ARCSEC:.1f}″{remark}".replace(".0″", "″"))


def _time(sigma_s: float, remark: str = "") -> Size:
    return Size(sigma_s, f"{sigma_s:.2g} s{remark}")


def clock_error_s(clock: Clock, correction: Correction | None) -> Size:
    """`correction` is the page's; a night that is only planned may have none."""
    sigma_s = correction.sigma_s if correction else clock.sigma_s
    if sigma_s is not None:
        return _time(sigma_s)
    if correction and correction.known:
        return _time(_SET_CLOCK_S, ", assumed")
    return _time(_UNCHECKED_CLOCK_S[clock.keeps], ", assumed for an unchecked clock")


def personal_error_s(personal: PersonalEquation, usual_s: float = KEY_PERSONAL_S) -> Size:
    if personal.sigma_s is not None:
        return _time(personal.sigma_s)
    sigma_s = usual_s if personal.late_s is None else min(usual_s, _MEASURED_PERSONAL_S)
    return _time(sigma_s, ", assumed")


def deflection_error_rad(height_m: float) -> Size:
    """Of each component of an unknown deflection: 5″ in the plains, up to 20″ in high mountains."""
    return _angle(min(math.hypot(5, height_m / 150), 20) * ARCSEC, ", the unknown deflection")


def is_geodetic(station: Station, coordinate: str) -> bool:
    """Whether the adopted "latitude" or "longitude" refers to the ellipsoid, not the plumb line."""
    if station.source:
        return station.source != "stars"
    if not station.site or not station.geodetic:
        return False
    adopted, geodetic = (getattr(s, f"{coordinate}_rad") for s in (station.site, station.geodetic))
    return bool(abs(adopted - geodetic) < _SAME_POSITION_RAD)


def position_error_rad(station: Station, coordinate: str) -> Size:
    """How far, on the ground, the adopted "latitude" or "longitude" lies from the astronomic one.
    A position of which nothing is said is taken to be from GNSS or a map."""
    stated = station.sigma_rad
    if is_geodetic(station, coordinate) or (stated is None and station.source is None):
        deflection = deflection_error_rad(station.site.height_m if station.site else 0.0)
        if not stated:
            return deflection
        return _angle(math.hypot(stated, deflection.sigma), ", with the unknown deflection")
    return _angle(1 * ARCSEC, ", assumed") if stated is None else _angle(stated)


def tilt_error_rad(instrument: Instrument, in_azimuth: bool) -> Size:
    """Of the standing axis, where no level was read. An automatic index rights only the vertical
    circle, and an instrument with levels to read has no compensator."""
    if instrument.tilt_sigma_rad is not None:
        return _angle(instrument.tilt_sigma_rad)
    has_levels = instrument.level_value_rad or instrument.striding_level_value_rad
    levelling = instrument.levelling or ("plate" if has_levels else "compensator")
    remark = "" if instrument.levelling else " assumed"
    if levelling == "plate" or (levelling == "index" and in_azimuth):
        return _angle(_PLATE_LEVEL_RAD, f", plate level{remark}")
    return _angle(_COMPENSATOR_RAD, f", compensator{remark}")


def constant_error_rad(known: bool) -> Size:
    """Of the collimation or the index error, where the faces do not cancel it."""
    return _angle(2 * ARCSEC, ", assumed") if known else _angle(15 * ARCSEC, ", not determined")


def refraction_error(has_temperature: bool, has_pressure: bool) -> Size:
    """As a share of the refraction. A guess is out by 10 K, or by 15 hPa; and the air along the
    sight differs a little from that at the thermometer."""
    share = math.hypot(0.005, 0 if has_temperature else 0.035, 0 if has_pressure else 0.015)
    remark = "" if has_temperature and has_pressure else ", weather assumed"
    return Size(share, f"{100 * share:.1f} %{remark}")

"""How an azimuth page's readings fit: its spare vertical readings, and its single values."""

import math
from collections.abc import Sequence

import numpy as np

from starpair.instrument.observer_errors import Observer
from starpair.instrument.theodolite import face_sign
from starpair.methods.azimuth.circle_readings import CircleReadings
from starpair.notation.constants import ARCMIN, ARCSEC, DEGREE
from starpair.reduction.page import Row
from starpair.reduction.residuals import Residuals, about_each_subject, drift
from starpair.reduction.results import Single
from starpair.reduction.stars.pointings import Pointings, one_of
from starpair.reduction.stars.vertical_residuals import (
    COARSEST_CIRCLE_RAD,
    allowed_hour_angle_rad,
    allowed_latitude_rad,
    pointing_sigmas_rad,
    vertical_residuals,
)
from starpair.reduction.vertical_circle import mark_zenith_point_rad

# Standard errors that are no mistake, since the faces or the limbs cancel them.
_AXES_RAD = 1 * ARCMIN
_SUN_RADIUS_RAD = 10 * ARCSEC
_TILT_RAD = 5 * ARCSEC
_ALTITUDE_RAD = 15 * ARCSEC  # common to all the altitudes: refraction and flexure
_LARGEST_INDEX_ERROR_RAD = 5 * DEGREE  # beyond it the circle counts from elsewhere


def spare_verticals(seen: Pointings, marks: Sequence[Row]) -> list[Residuals]:
    """A vertical reading on a star is not needed, but it tests the name, the date and the clock."""
    if not any(row["vertical"] for row in seen.rows):
        return []
    zenith_point_rad = seen.page.instrument.zenith_point_rad
    if zenith_point_rad is None:
        found_rad = mark_zenith_point_rad(seen.page, marks)
        if found_rad is not None and abs(found_rad) < _LARGEST_INDEX_ERROR_RAD:
            zenith_point_rad = found_rad
    return vertical_residuals(seen, seen.as_adopted, zenith_point_rad)


def single_values(
    readings: CircleReadings, singles: Sequence[Single], by_altitude: bool
) -> list[Residuals]:
    """With a wrong time or place the computed star moves at the wrong speed, so they drift."""
    used = [single for single in singles if single.used]
    if len(used) < 2:
        return []
    page, observer = readings.page, Observer(readings.page.instrument)
    positions = {row.index: k for k, row in enumerate(readings.seen.rows)}
    stars = np.array([positions[single.rows[0]] for single in used])
    seen, signs = one_of(readings.direction, stars), face_sign(readings.face[stars])
    zenith_rad = seen.zenith_distance_rad
    sine, cotangent = np.sin(zenith_rad), 1 / np.tan(zenith_rad)
    sigmas_rad = pointing_sigmas_rad(page, zenith_rad, seen.da_dt * sine) / sine
    sigmas_rad = np.hypot(sigmas_rad, math.hypot(observer.pointing_rad, observer.circle_rad))
    values_rad, allowed = about_each_subject(
        np.array([single.value for single in used]), [single.subject for single in used]
    )
    tilt_rad = max(page.instrument.tilt_sigma_rad or 0.0, _TILT_RAD)
    allowed += [
        signs / sine * _AXES_RAD,
        signs * cotangent * _AXES_RAD,
        readings.limb[stars] / sine * _SUN_RADIUS_RAD,
        cotangent * np.sin(seen.azimuth_rad) * tilt_rad,
        cotangent * np.cos(seen.azimuth_rad) * tilt_rad,
    ]
    by_time, by_latitude = seen.da_dt, seen.da_dlatitude
    if by_altitude:  # the altitude gives the hour angle, so its errors act as a clock's would
        by_zenith = by_time / seen.dz_dt
        by_latitude = by_latitude - by_zenith * seen.dz_dlatitude
        allowed += [by_zenith * _ALTITUDE_RAD, by_zenith * signs * _AXES_RAD]
        sigmas_rad = np.hypot(sigmas_rad, by_zenith * observer.pointing_rad)
    else:
        allowed.append(by_time * allowed_hour_angle_rad(page))
    allowed.append(by_latitude * allowed_latitude_rad(page))
    rows = [single.rows[0] for single in used]
    suspected = [by_time, by_latitude, drift(readings.seen.reading_s[stars])]
    what = "the single values"
    return [Residuals(what, rows, values_rad, sigmas_rad, allowed, suspected, COARSEST_CIRCLE_RAD)]

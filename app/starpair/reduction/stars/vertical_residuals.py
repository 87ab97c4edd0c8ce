"""A page's vertical readings against where its stars stood, and the errors that are no mistake."""

import math

import numpy as np

from starpair.adjustment.likelihood import FREE_RAD
from starpair.instrument.observer_errors import Observer
from starpair.notation.constants import ARCMIN, ARCSEC, DEGREE, TIME_SECOND, Array, centred
from starpair.reduction.page import Page
from starpair.reduction.residuals import Residuals, drift
from starpair.reduction.stars.pointings import Pointings
from starpair.reduction.vertical_circle import ZenithDistances
from starpair.sky.horizon import Direction

# Whatever the book says of its position, the plumb line may stand this far from it.
_POSITION_RAD = 15 * ARCSEC
_CLOCK_S = 0.3  # of a clock whose error is not stated
_REFRACTION_READ, _REFRACTION_ASSUMED = 0.02, 0.06  # as parts of the whole
_FLEXURE_RAD = 2 * ARCSEC
_SUN_CENTRE_RAD = 15 * ARCSEC  # the middle of the disc is judged by eye
_SUN_SIDE_RAD = 45 * ARCSEC  # and less well when the eye is on a side limb
_INDEX_IN_BOTH_FACES_RAD, _INDEX_UNKNOWN_RAD, _INDEX_KNOWN_RAD = DEGREE, 2 * ARCMIN, 20 * ARCSEC
COARSEST_CIRCLE_RAD = 2 * ARCMIN
# A reading that the method does not need may be made with the star anywhere in the field.
COARSEST_SPARE_RAD = 20 * ARCMIN


def allowed_latitude_rad(page: Page) -> float:
    """The standard error within which the adopted latitude is no mistake."""
    return math.hypot(page.setup.station.sigma_rad or 0.0, _POSITION_RAD)


def allowed_hour_angle_rad(page: Page) -> float:
    """The same for longitude, clock and UT1 together."""
    clock_s = math.hypot(page.correction.sigma_s or _CLOCK_S, page.night.ut1_sigma_s)
    east_rad = allowed_latitude_rad(page) / max(math.cos(page.night.site.latitude_rad), 0.01)
    return math.hypot(clock_s * TIME_SECOND, east_rad)


def pointing_sigmas_rad(page: Page, zenith_rad: Array, speed: Array) -> Array:
    """Of one timed pointing with a circle read, across a thread that the star meets at `speed`."""
    observer = Observer(page.instrument)
    reading_rad = math.hypot(observer.circle_rad, observer.level_rad)
    return np.sqrt(
        observer.thread_rad(speed) ** 2 + observer.air_rad(zenith_rad) ** 2 + reading_rad**2
    )


def vertical_residuals(
    seen: Pointings,
    direction: Direction,
    zenith_point_rad: float | None,
    *,
    finds_time: bool = False,
    finds_latitude: bool = False,
) -> list[Residuals]:
    """`direction` is that of the page's solution. If the page finds neither time nor latitude,
    its vertical readings are spare ones."""
    page, circle = seen.page, ZenithDistances.of(seen)
    read = seen.used & np.isfinite(circle.levelled_rad)
    if not read.any():
        return []
    rows = [row for row, chosen in zip(seen.rows, read.tolist(), strict=True) if chosen]
    spare = not (finds_time or finds_latitude)
    turned_rad = centred(circle.levelled_rad[read] - (zenith_point_rad or 0.0))
    signs, zenith_rad = np.sign(turned_rad), direction.zenith_distance_rad[read]
    refraction_rad = page.weather.refraction_rad(np.abs(turned_rad))
    values = np.abs(turned_rad) + refraction_rad + circle.limb_rad[read] - zenith_rad
    by_time, by_latitude = direction.dz_dt[read], direction.dz_dlatitude[read]
    index_rad = _INDEX_UNKNOWN_RAD if zenith_point_rad is None else _INDEX_KNOWN_RAD
    weather_read = page.settings.get("weather.pressure") is not None
    allowed = [
        by_time * (FREE_RAD if finds_time else allowed_hour_angle_rad(page)),
        by_latitude * (FREE_RAD if finds_latitude else allowed_latitude_rad(page)),
        signs * (_INDEX_IN_BOTH_FACES_RAD if signs.min() < signs.max() else index_rad),
        refraction_rad * (_REFRACTION_READ if weather_read else _REFRACTION_ASSUMED),
        np.full(len(rows), _FLEXURE_RAD),
    ]
    if any(row.star.is_sun for row in rows):
        limbs = np.array(
            [(r.values.get("limb") or "centre") if r.star.is_sun else "" for r in rows]
        )
        allowed += _sun_allowances(limbs, values, float(seen.semidiameter_rad.max()))
    residuals = Residuals(
        "the vertical readings",
        [row.index for row in rows],
        values,
        pointing_sigmas_rad(page, zenith_rad, by_time),
        allowed,
        [by_time, by_latitude, refraction_rad, drift(seen.reading_s[read])],
        COARSEST_SPARE_RAD if spare else COARSEST_CIRCLE_RAD,
    )
    return [residuals]


def _sun_allowances(limbs: Array, values_rad: Array, semidiameter_rad: float) -> list[Array]:
    """With a side limb on the vertical thread, the horizontal one is often laid on the upper or
    lower limb without a word in the book."""
    allowed = [(limbs != "") * _SUN_CENTRE_RAD]
    for side in ("left", "right"):
        if (own := limbs == side).any():
            on_limb = abs(abs(values_rad[own].mean()) - semidiameter_rad) < 2 * _SUN_SIDE_RAD
            allowed.append(own * (semidiameter_rad if on_limb else _SUN_SIDE_RAD))
    return allowed

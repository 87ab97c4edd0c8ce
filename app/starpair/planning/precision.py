"""The standard error that one pair, set or star gives, from the observer's errors.

Each function takes arrays of (candidate, star) and returns radians of its method's quantity;
time counts as hour angle. These are random errors: a wrong clock or latitude comes on top.
"""

import numpy as np

from starpair.instrument.observer_errors import CONTACT_PAIRS, MICROMETER_SETTINGS, Observer
from starpair.notation.constants import Array
from starpair.planning.geometry import Aspect

_WEAKEST = 1e-4


def _height_variance(observer: Observer, aspect: Aspect, threads: int, circle: bool) -> Array:
    """Of the zenith distance at one pointing."""
    variance = observer.thread_rad(aspect.rising) ** 2 / threads + observer.level_rad**2
    variance = variance + observer.air_rad(aspect.zenith_distance_rad) ** 2
    return variance + observer.circle_rad**2 * circle


def _of_difference(variance: Array, slope: Array) -> Array:
    difference = np.maximum(np.abs(slope[:, 0] - slope[:, 1]), _WEAKEST)
    return np.sqrt(variance[:, 0] + variance[:, 1]) / difference


def _of_mean(variance: Array, slope: Array) -> Array:
    each = variance / np.maximum(np.abs(slope), _WEAKEST) ** 2
    return np.sqrt(each.sum(axis=1)) / each.shape[1]


def zinger(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    variance = _height_variance(observer, aspect, observer.threads, False) + place_variance
    return _of_difference(variance, aspect.rising)


def pevtsov(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    variance = _height_variance(observer, aspect, observer.threads, False) + place_variance
    return _of_difference(variance, aspect.cos_azimuth)


def talcott(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    variance = observer.micrometer_rad**2 / MICROMETER_SETTINGS + observer.level_rad**2
    variance = variance + observer.air_rad(aspect.zenith_distance_rad) ** 2 + place_variance
    return _of_difference(variance, aspect.cos_azimuth)


def time_stars(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    """Each star in both faces."""
    variance = _height_variance(observer, aspect, observer.threads, True) / 2 + place_variance
    return _of_mean(variance, aspect.rising)


def latitude_stars(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    """Four pointings on each star."""
    variance = _height_variance(observer, aspect, 1, True) / 4 + place_variance
    return _of_mean(variance, aspect.cos_azimuth)


def position_star(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    """Of the star's position line."""
    return np.sqrt(_height_variance(observer, aspect, 1, True) + place_variance)[:, 0]


def almucantar_star(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    return np.sqrt(_height_variance(observer, aspect, 1, False) + place_variance)[:, 0]


def azimuth_set(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    """Each star in both faces, and as many pointings on a mark near the horizon."""
    across = observer.thread_rad(aspect.sideways) ** 2 + (observer.axis_rad * aspect.up) ** 2
    across = across + observer.air_rad(aspect.zenith_distance_rad) ** 2
    of_stars = _of_mean(across / 2 + place_variance, aspect.sin_z)
    rest = (2 * observer.circle_rad**2 + observer.pointing_rad**2) / (2 * across.shape[1])
    return np.sqrt(of_stars**2 + rest)


def transit_variance(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    """σ₀²: one star's observing and catalogue errors across the vertical."""
    variance = observer.contact_rad(aspect.sideways) ** 2 / CONTACT_PAIRS + place_variance
    variance = variance + observer.air_rad(aspect.zenith_distance_rad) ** 2
    return variance + (observer.axis_rad * aspect.up) ** 2


def _transit_pair(observer: Observer, aspect: Aspect, variance: Array, other: Array) -> Array:
    """Two equations sin z · da + other · dx = error, solved for da."""
    sin_z = aspect.sin_z
    determinant = np.abs(sin_z[:, 0] * other[:, 1] - sin_z[:, 1] * other[:, 0])
    spread = variance[:, 0] * other[:, 1] ** 2 + variance[:, 1] * other[:, 0] ** 2
    # On the prime vertical of the equator `other` vanishes, and with it both terms.
    spread = np.maximum(spread, variance[:, 0] * _WEAKEST)
    return np.sqrt(spread / np.maximum(determinant, _WEAKEST) ** 2 + observer.link_rad**2)


def variant_a(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    """The second unknown is the clock's correction."""
    variance = transit_variance(observer, aspect, place_variance)
    return _transit_pair(observer, aspect, variance, aspect.sideways)


def variant_b(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    """The second unknown is the vertical's tilt, which a wrong latitude causes."""
    variance = transit_variance(observer, aspect, place_variance)
    return _transit_pair(observer, aspect, variance, aspect.up * np.array([1, -1], "f4"))

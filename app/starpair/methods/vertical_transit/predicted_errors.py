"""The standard error that a pair of transits is expected to give.

Source: Hunziker, Astronomisch-geodätische Arbeiten in der Schweiz 27 (1968), part I.
"""

import numpy as np

from starpair.instrument.observer_errors import CONTACT_PAIRS, Observer
from starpair.notation.constants import Array
from starpair.planning.geometry import Aspect
from starpair.planning.predicted_errors import WEAKEST_SLOPE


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
    spread = np.maximum(spread, variance[:, 0] * WEAKEST_SLOPE)
    return np.sqrt(spread / np.maximum(determinant, WEAKEST_SLOPE) ** 2 + observer.link_rad**2)


def variant_a(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    """The second unknown is the clock's correction."""
    variance = transit_variance(observer, aspect, place_variance)
    return _transit_pair(observer, aspect, variance, aspect.sideways)


def variant_b(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    """The second unknown is the vertical's tilt, which a wrong latitude causes."""
    variance = transit_variance(observer, aspect, place_variance)
    return _transit_pair(observer, aspect, variance, aspect.up * np.array([1, -1], "f4"))

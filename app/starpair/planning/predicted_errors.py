"""The parts from which the methods predict the standard error of one pair, set or star.

Arrays are of (candidate, star); time counts as hour angle. The errors are the observer's random
ones, propagated as independent: `whole_error` adds the clock, the position and the rest.
"""

import numpy as np

from starpair.instrument.observer_errors import Observer
from starpair.notation.constants import Array
from starpair.planning.geometry import Aspect

WEAKEST_SLOPE = 1e-4  # keeps the error finite where the stars determine nothing


def height_variance(observer: Observer, aspect: Aspect, threads: int, circle: bool) -> Array:
    """Of the zenith distance at one pointing, with or without a reading of the circle."""
    variance = observer.thread_rad(aspect.rising) ** 2 / threads + observer.level_rad**2
    variance = variance + observer.air_rad(aspect.zenith_distance_rad) ** 2
    return variance + observer.circle_rad**2 if circle else variance


def sigma_of_difference(variance: Array, slope: Array) -> Array:
    """Of an unknown found from the difference of two stars' measured angles. `slope` is the
    change of each angle with the unknown."""
    difference = np.maximum(np.abs(slope[:, 0] - slope[:, 1]), WEAKEST_SLOPE)
    return np.sqrt(variance[:, 0] + variance[:, 1]) / difference


def sigma_of_mean(variance: Array, slope: Array) -> Array:
    """Of an unknown that each star gives by itself, averaged over the stars."""
    each = variance / np.maximum(np.abs(slope), WEAKEST_SLOPE) ** 2
    return np.sqrt(each.sum(axis=1)) / each.shape[1]

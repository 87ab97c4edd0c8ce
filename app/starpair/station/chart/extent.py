"""What the chart must cover, so that neither a wild position nor a far mark shrinks it."""

import numpy as np

from starpair.notation.constants import Array

LEAST_SIZE_M = 50.0  # so that a lone sounding has a scale too
_SPOT_M = 20.0  # a boat that lay still counts once
_FAR = 6  # times the median distance from the middle; an even survey ends within 2
_COMPANY = 5  # so many soundings together are a survey of their own, and no slip
_FARTHEST_COMPANY_M = 50_000.0  # beyond this, even a whole page has a wrong sign or degree


def _median(values: Array) -> Array:
    """One of the values, and never a mean of two that lie far apart."""
    return np.asarray(np.quantile(values, 0.5, axis=0, method="lower"))


def in_survey(plan_m: Array, doubtful: Array) -> Array:
    """Which soundings lie with the rest. The doubtful must be close to the sound ones."""
    trusted = ~doubtful if not doubtful.all() else doubtful
    places = plan_m[:, 0] + 1j * plan_m[:, 1]
    spots = np.unique(np.round(places[trusted] / _SPOT_M)) * _SPOT_M
    rough = complex(_median(spots.real), _median(spots.imag))
    middle = spots[np.abs(spots - rough).argmin()]
    reach_m = _FAR * max(float(_median(np.abs(spots - middle))), 2 * LEAST_SIZE_M)
    distances_m = np.abs(places - middle)
    inside = trusted & (distances_m <= reach_m)
    others = np.flatnonzero(trusted & ~inside & (distances_m <= reach_m + _FARTHEST_COMPANY_M))
    _, patch, counts = np.unique(
        np.round(places[others] / (2 * reach_m)), return_inverse=True, return_counts=True
    )
    inside[others[counts[patch] >= _COMPANY]] = True
    return np.asarray(inside | is_near(plan_m, bounds_m(plan_m[inside]), 0.5))


def bounds_m(plan_m: Array) -> Array:
    """The south-west and the north-east corner."""
    return np.array([plan_m.min(axis=0), plan_m.max(axis=0)])


def is_near(plan_m: Array, corners_m: Array, share: float) -> Array:
    """Whether each place is within the corners, or beyond by this share of the longer side."""
    margin_m = share * max(float(np.ptp(corners_m, axis=0).max()), LEAST_SIZE_M)
    within = (plan_m >= corners_m[0] - margin_m) & (plan_m <= corners_m[1] + margin_m)
    return np.asarray(within.all(axis=-1))

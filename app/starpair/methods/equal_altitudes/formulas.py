"""The closed forms for two stars at one zenith distance. Arrays have the two stars first."""

import numpy as np

from starpair.notation.constants import DEGREE, TAU, Array, centred
from starpair.reduction.stars.true_time import agreeing, height_costs
from starpair.sky.horizon import to_horizon
from starpair.sky.places import Place


def auxiliaries(hour_angles: Array, decs: Array, latitude_rad: float) -> tuple[Array, Array, Array]:
    """Zinger's L, m and n."""
    half = centred(hour_angles[1] - hour_angles[0]) / 2
    tan_half_difference = np.tan((decs[1] - decs[0]) / 2)
    m = np.arctan(np.tan(decs.mean(axis=0)) * tan_half_difference / np.tan(half))
    return half, m, np.arcsin(np.tan(latitude_rad) * tan_half_difference * np.cos(m) / np.sin(half))


def closed_hour_angle(hour_angles: Array, decs: Array, latitude_rad: float) -> Array:
    """What the hour angles lack; NaN if the stars never share an altitude. They do so twice a
    day. The pairs' agreement decides, then a clock that is nearly right, then the stars' height."""
    half, m, n = auxiliaries(hour_angles, decs, latitude_rad)
    options = np.nan_to_num(centred(np.array([n - m, TAU / 2 - n - m]) - half - hour_angles[0]))
    seen = to_horizon(Place(0.0, decs[0]), hour_angles[0] + options, latitude_rad)
    costs = height_costs(seen.zenith_distance_rad) + 0.3 * (np.abs(options) > 5 * DEGREE)
    return np.where(np.isnan(n), np.nan, agreeing(options, costs))


def closed_latitude(hour_angles: Array, decs: Array) -> Array:
    across = np.cos(decs) * np.cos(hour_angles)
    return np.arctan((across[1] - across[0]) / (np.sin(decs[0]) - np.sin(decs[1])))

"""High and low waters from a curve, and the ranges between them (Handbuch 1906, § 84)."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from starpair.notation.constants import HOUR_DAYS, Array
from starpair.reduction.coast.gauges import Extreme
from starpair.reduction.coast.tide_curve import NEXT_TURN_DAYS, TideCurve

_SOLE_DAYS = 2 * HOUR_DAYS  # a high water is the highest reading this far either way
_NEAR_DAYS = 1.05 * HOUR_DAYS  # within this the curve is as good as a parabola
_SHORTEST_DAYS = 0.49 * HOUR_DAYS  # readings over less than this show waves, not a turn
_LEAST_RANGE_M = 0.03  # a smaller rise or fall is a stand of the tide


def turning_points(curve: TideCurve) -> list[Extreme]:
    """In order of time. Within an unbroken run, high and low waters take turns."""
    found = [
        (k, top) for sign in (1, -1) for k in _peaks(curve, sign) if (top := _top(curve, k, sign))
    ]
    kept: list[tuple[int, Extreme, float]] = []
    for k, extreme in sorted(found, key=lambda item: item[1].utc_mjd):
        run, height_m = int(curve.runs[k]), extreme.height_m or 0.0
        if not kept or kept[-1][0] != run:
            kept.append((run, extreme, height_m))
            continue
        _, last, last_m = kept[-1]
        further_m = (height_m - last_m) * (1 if extreme.is_high else -1)
        if last.is_high == extreme.is_high and further_m > 0:
            kept[-1] = run, extreme, height_m
        elif last.is_high != extreme.is_high and further_m >= _LEAST_RANGE_M:
            kept.append((run, extreme, height_m))
    return [extreme for _, extreme, _ in kept]


def _peaks(curve: TideCurve, sign: int) -> list[int]:
    heights, mjds = sign * curve.heights_m, curve.utc_mjds
    over_next = (heights >= np.roll(heights, -1)) | ~curve.close
    over_last = (heights > np.roll(heights, 1)) | ~np.roll(curve.close, 1)
    peaks = np.flatnonzero(over_next & over_last)
    starts = np.searchsorted(mjds, mjds[peaks] - _SOLE_DAYS)
    stops = np.searchsorted(mjds, mjds[peaks] + _SOLE_DAYS)
    spans = zip(peaks.tolist(), starts.tolist(), stops.tolist(), strict=True)
    return [k for k, start, stop in spans if start + heights[start:stop].argmax() == k]


def _top(curve: TideCurve, peak: int, sign: int) -> Extreme | None:
    """The vertex of a parabola through the readings near a peak, if it lies well among them."""
    mjds = curve.utc_mjds
    start, stop = np.searchsorted(mjds, [mjds[peak] - _NEAR_DAYS, mjds[peak] + _NEAR_DAYS])
    near = np.arange(max(min(start, peak - 1), 0), min(max(stop, peak + 2), len(curve)))
    near = near[curve.runs[near] == curve.runs[peak]]
    hours = (mjds[near] - mjds[peak]) * 24
    if len(near) < 3 or hours[-1] - hours[0] < _SHORTEST_DAYS * 24:
        return None
    design: Array = np.vander(hours, 3)
    bend, slope, height_m = np.linalg.solve(design.T @ design, design.T @ curve.heights_m[near])
    if sign * bend < 0 and hours[0] < (top_h := -slope / (2 * bend)) < hours[-1]:
        return Extreme(
            float(mjds[peak] + top_h / 24), sign > 0, float(height_m + slope * top_h / 2)
        )
    # At a flat stand between two hours of lower readings, the highest reading is the turn.
    if hours[0] < -0.9 and hours[-1] > 0.9:
        return Extreme(float(mjds[peak]), sign > 0, float(curve.heights_m[peak]))
    return None


def half_tides(extremes: Sequence[Extreme]) -> list[tuple[int, int]]:
    """Each rise or fall, as the places of a high and a low water that follow on each other."""
    return [
        (k, k + 1)
        for k, (first, second) in enumerate(pairwise(extremes))
        if first.is_high != second.is_high
        and second.utc_mjd - first.utc_mjd < NEXT_TURN_DAYS
        and None not in (first.height_m, second.height_m)
    ]


def ranges_m(extremes: Sequence[Extreme], pairs: Sequence[tuple[int, int]]) -> Array:
    heights_m = np.array([extreme.height_m for extreme in extremes], float)
    return np.array([abs(heights_m[first] - heights_m[second]) for first, second in pairs])

"""Readings that lie off the curve of their neighbours, and high and low waters out of turn."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from starpair.adjustment.means import robust_scatter
from starpair.errors import Notice
from starpair.notation.constants import HOUR_DAYS, TAU, Array
from starpair.notation.printing import counted, signed
from starpair.reduction.coast.gauges import Extreme
from starpair.reduction.coast.page_clock import PageClock
from starpair.reduction.coast.tide_curve import GREATEST_RANGE_M, TIDE_DAYS, TideCurve
from starpair.reduction.page import Row

MOST_NAMED = 10
_WINDOW = 7  # readings; four of them go to the local curve's own unknowns
_FEWEST = 6  # with five, each reading is as suspect as the next
_LEAST_SLIP_M = 0.12  # waves seldom put a reading further out
_SCATTERS = 7.0
_SHALLOW_WATER = 0.05  # of the range: what a curve over six hours may miss where the tide is skew
_ROUNDS = 6
_GAP_CODES = (99.9, 99.99, 99.999, 999, 999.9, 999.99, 9999, 99999)  # with either sign
_SHORTEST_HALF_TIDE_DAYS = 1.5 * HOUR_DAYS


def _misses(curve: TideCurve) -> tuple[Array, Array, Array]:
    """Each reading less what its nearest neighbours give, by a line and one tidal wave through
    them; that miss in units of one reading's error; and the hours that the window spans."""
    index, runs = np.arange(len(curve)), curve.runs
    first, stop = np.searchsorted(runs, runs), np.searchsorted(runs, runs, "right")
    start = np.maximum(np.minimum(index - _WINDOW // 2, stop - _WINDOW), first)
    window = start[:, None] + np.arange(_WINDOW)
    weights = (window < stop[:, None]) & (window != index[:, None])
    window = np.minimum(window, stop[:, None] - 1)
    days = curve.utc_mjds[window] - curve.utc_mjds[:, None]
    phase = days * TAU / TIDE_DAYS
    design = np.stack([np.ones_like(phase), phase, 1 - np.cos(phase), phase - np.sin(phase)], 2)
    design *= weights[:, :, None]
    design[:, :, 1:] /= np.abs(design[:, :, 1:]).max(1, keepdims=True) + 1e-300
    # At the reading's own time all but the first term vanish, so only that unknown is wanted.
    normal = design.transpose(0, 2, 1) @ design + 1e-9 * np.eye(4)
    row = np.linalg.solve(normal, np.eye(4)[None, :, :1])
    gains = (design @ row)[:, :, 0]
    misses_m = np.sum(gains * (curve.heights_m[:, None] - curve.heights_m[window]), 1)
    misses_m *= stop - first >= _FEWEST
    return misses_m, misses_m / np.sqrt(1 + np.sum(gains**2, 1)), np.ptp(days, axis=1) * 24


def find_slips(curve: TideCurve) -> dict[int, float]:
    """The miss of each reading that is likely a slip. A slip bends its neighbours' curves too,
    so only the worst of a group is taken out before the rest are tried again."""
    found: dict[int, float] = {}
    left = np.arange(len(curve))
    range_m = float(np.subtract(*np.percentile(curve.heights_m, [95, 5]))) if len(curve) else 0.0
    for _ in range(_ROUNDS):
        if len(left) < _FEWEST:
            break
        misses_m, scaled_m, hours = _misses(curve.only(left))
        sizes_m = np.abs(scaled_m)
        tested = sizes_m[sizes_m > 0]
        scatter_m = robust_scatter(tested) if len(tested) > 4 * _WINDOW else 0.0
        skew_m = _SHALLOW_WATER * range_m * np.minimum(hours / 6, 1.5) ** 3
        beyond = sizes_m > np.maximum(max(_LEAST_SLIP_M, _SCATTERS * scatter_m), skew_m)
        near = np.lib.stride_tricks.sliding_window_view(
            np.pad(sizes_m, _WINDOW - 1), 2 * _WINDOW - 1
        )
        worst = [k for k in np.flatnonzero(beyond) if sizes_m[k] >= near[k].max()]
        if not worst:
            break
        found |= {int(left[k]): float(misses_m[k]) for k in worst}
        left = np.delete(left, worst)
    return dict(sorted(found.items()))


def with_suspects(staff: TideCurve, rows: Sequence[Row]) -> tuple[TideCurve, list[Notice]]:
    """The rows' readings in order of time. One that is flagged counts until it is struck out."""
    order = np.argsort(staff.utc_mjds, kind="stable")
    staff, rows = staff.only(order), [rows[k] for k in order]
    found = find_slips(staff)
    notices = [
        Notice.warning(
            "blunder",
            f"lies {signed(miss_m)} m from the curve of its neighbours, which give "
            f"{rows[k]['height'] - miss_m:.2f} m; check its height and time, or strike it out",
            rows[k].index,
            "height",
        )
        for k, miss_m in found.items()
    ]
    return replace(staff, suspect=np.isin(np.arange(len(staff)), list(found))), notices


def without_spikes(series: TideCurve, clock: PageClock) -> tuple[TideCurve, list[Notice]]:
    """A series has no rows to strike out, so its spikes and codes such as −999 become gaps."""
    if not len(series):
        return series, []
    heights_m = series.heights_m
    is_code = np.isin(np.abs(heights_m), _GAP_CODES)
    if not is_code.all():  # on a staff with a deep zero, 99.9 m may be a true height
        is_code &= np.abs(heights_m - np.median(heights_m[~is_code])) > GREATEST_RANGE_M / 2
    usual = heights_m[~is_code] if not is_code.all() else heights_m
    low_m, high_m = np.percentile(usual, [10, 90])
    # The greatest surges are some metres; the multiple leaves room for heights in a wrong unit.
    reach_m = max(GREATEST_RANGE_M / 2, 3 * (high_m - low_m))
    sound = ~is_code & (heights_m > low_m - reach_m) & (heights_m < high_m + reach_m)
    sound[np.flatnonzero(sound)[list(find_slips(series.only(sound)))]] = False
    if sound.all():
        return series, []
    spikes = np.flatnonzero(~sound)
    named = ", ".join(f"{heights_m[k]:g} m at {clock.text(series.utc_mjds[k])}" for k in spikes[:3])
    message = (
        f"the logger's series has {counted(len(spikes), 'height')} far off its curve, left out as "
        f"gaps: {named}{' and more' if len(spikes) > 3 else ''}"
    )
    return series.only(sound), [Notice.warning("logger-spikes", message, table="page")]


def check_range(curve: TideCurve) -> Iterator[Notice]:
    if len(curve) and (range_m := float(np.ptp(curve.heights_m))) > GREATEST_RANGE_M:
        message = (
            f"the heights span {range_m:.0f} m, more than any tide; "
            "they must be in metres, or have their unit written beside them"
        )
        yield Notice.warning("implausible-range", message, table="page")


def check_extremes(written: Sequence[Extreme]) -> Iterator[Notice]:
    """Marked high and low waters must take turns, some hours apart, with the high one higher."""
    for first, second in pairwise(sorted(written, key=lambda extreme: extreme.utc_mjd)):
        days, cause = second.utc_mjd - first.utc_mjd, ""
        if first.is_high == second.is_high:
            if days < 0.7 * TIDE_DAYS:
                cause = f"is the second {second.name} within {days * 24:.1f} h"
        elif days < _SHORTEST_HALF_TIDE_DAYS:
            cause = f"comes only {days * 24:.1f} h after a {first.name}"
        elif first.height_m is not None and second.height_m is not None:
            rises = second.height_m > first.height_m
            if days < TIDE_DAYS and rises != second.is_high:
                cause = f"is a {second.name}, but not {'above' if second.is_high else 'below'}"
                cause += f" the {first.name} before it"
        if cause:
            yield Notice.warning("extreme-order", f"{cause}; check both rows", second.row)

"""Fixes and depths that jump out of their line (Handbuch 1906, § 83).

A boat holds its course and speed fairly well, so each fix should lie where the two beside it put
it at that time. A misread angle moves one fix, and bends the line there.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from starpair.errors import Notice
from starpair.methods.soundings import sextant
from starpair.methods.soundings.fixes import Fixes
from starpair.methods.soundings.keys import sextant_text
from starpair.notation.constants import DAY_S, Array, centred
from starpair.reduction.coast.soundings import SoundingLine
from starpair.reduction.page import Row

# A bend is a fix's miss over the length of a leg. The limit follows how steadily this boat ran.
_LEAST_BEND, _GREATEST_BEND, _USUAL_BENDS = 0.08, 0.3, 6.0
_SIGMAS = 4.0
_MOST_NAMED = 10
_FASTEST_M_S = 20.0  # no sounding boat makes 40 knots
_GNSS_SPEEDS = 4.0  # times the line's usual speed: more than any turn or spurt explains
_LEAST_SPIKE_M, _SPIKE_SHARE = 2.0, 0.3  # of the depth beside it


class _Bends(NamedTuple):
    """Of each inner fix of a line."""

    misses_m: Array
    legs_m: Array
    sigmas_m: Array

    def excess(self, limit: float) -> Array:
        return self.misses_m / np.maximum(limit * self.legs_m, _SIGMAS * self.sigmas_m)


def _expected(fixes: Fixes, mjds: Array, at: Array, first: Array, second: Array) -> Array:
    share = (mjds[at] - mjds[first]) / np.maximum(mjds[second] - mjds[first], 1e-12)
    return np.asarray(fixes.places[first] + share * (fixes.places[second] - fixes.places[first]))


def _bends(fixes: Fixes, mjds: Array, fixed: Array) -> _Bends:
    before, own, after = fixed[:-2], fixed[1:-1], fixed[2:]
    misses_m = np.abs(fixes.places[own] - _expected(fixes, mjds, own, before, after))
    legs_m = np.abs(fixes.places[after] - fixes.places[before]) / 2
    beside_m = np.hypot(fixes.sigmas_m[before], fixes.sigmas_m[after]) / 2
    return _Bends(misses_m, legs_m, np.hypot(fixes.sigmas_m[own], beside_m))


def find_jumps(
    rows: Sequence[Row], mjds: Array, lines: Sequence[SoundingLine], fixes: Fixes
) -> tuple[Array, list[Notice]]:
    """Which rows' fixes are suspect, and why."""
    usable = ~np.isnan(fixes.places) & ~fixes.weak
    of_lines = [start + np.flatnonzero(usable[start:stop]) for _, start, stop in lines]
    bends = [_bends(fixes, mjds, fixed) for fixed in of_lines if len(fixed) > 2]
    shares = np.concatenate(
        [b.misses_m / np.maximum(b.legs_m, 1e-3) for b in bends] or [np.zeros(0)]
    )
    # One slip bends up to three fixes, so the steadiest tell what is usual.
    usual = (
        float(np.percentile(shares, 30)) if len(shares) > 3 else 0.5 * _GREATEST_BEND / _USUAL_BENDS
    )
    limit = min(max(_USUAL_BENDS * usual, _LEAST_BEND), _GREATEST_BEND)
    suspect, notices = np.zeros(len(rows), bool), []
    for fixed in of_lines:
        by_sextant = any(k in fixes.sighted for k in fixed.tolist())
        found = list(_angle_jumps(rows, mjds, fixed, fixes, limit)) if by_sextant else []
        for places, notice in found or _speed_jumps(rows, mjds, fixed, fixes):
            suspect[places] = True
            notices.append(notice)
    return suspect, notices[: 3 * _MOST_NAMED]


def _angle_jumps(
    rows: Sequence[Row], mjds: Array, fixed: Array, fixes: Fixes, limit: float
) -> Iterator[tuple[list[int], Notice]]:
    """The culprit is the fix without which the line is straightest."""
    for _ in range(_MOST_NAMED):
        excess = _bends(fixes, mjds, fixed).excess(limit)
        if not len(excess) or excess.max() <= 1:
            return
        worst = int(excess.argmax()) + 1
        candidates = range(worst - 1, worst + 2)
        if len(fixed) > 3:
            near = slice(max(worst - 3, 0), worst + 4)
            left = [
                _bends(fixes, mjds, np.setdiff1d(fixed[near], fixed[n])).misses_m
                for n in candidates
            ]
            culprit = candidates[int(np.argmin([np.sum(misses**2) for misses in left]))]
            places = [int(fixed[culprit])]
        else:  # any of the three may be wrong, but likeliest one that a single angle mends
            culprit = min(candidates, key=lambda n: _other_angle(rows, mjds, fixed, n, fixes))
            places = fixed.tolist()
        yield places, _jump_notice(rows, mjds, fixed, culprit, fixes)
        fixed = np.delete(fixed, culprit)


def _place_by_others(mjds: Array, fixed: Array, n: int, fixes: Fixes) -> complex:
    others = np.delete(fixed, n)
    first = min(max(n - 1, 0), len(others) - 2)
    return complex(_expected(fixes, mjds, fixed[n], others[first], others[first + 1]))


def _angle_misses(rows: Sequence[Row], mjds: Array, fixed: Array, n: int, fixes: Fixes) -> Array:
    """Each angle as read, less what the neighbouring fixes give."""
    k = int(fixed[n])
    expected = sextant.angles_at(_place_by_others(mjds, fixed, n, fixes), fixes.triple(k))
    return centred(np.array(rows[k]["angles"]) - expected)


def _other_angle(rows: Sequence[Row], mjds: Array, fixed: Array, n: int, fixes: Fixes) -> float:
    """The smaller miss as a share of the larger."""
    if fixed[n] not in fixes.sighted:
        return np.inf
    smaller, larger = np.sort(np.abs(_angle_misses(rows, mjds, fixed, n, fixes)))
    return float(smaller / larger)


def _jump_notice(rows: Sequence[Row], mjds: Array, fixed: Array, n: int, fixes: Fixes) -> Notice:
    k = int(fixed[n])
    miss_m = abs(fixes.places[k] - _place_by_others(mjds, fixed, n, fixes))
    message = f"the fix jumps {miss_m:.0f} m out of its line"
    if k in fixes.sighted:
        misses_rad = _angle_misses(rows, mjds, fixed, n, fixes)
        side = int(np.abs(misses_rad).argmax())
        read_rad = rows[k]["angles"][side]
        message += (
            f": the {('left', 'right')[side]} angle reads {sextant_text(read_rad)}, where the "
            f"fixes beside it give {sextant_text(read_rad - misses_rad[side])}"
        )
    if len(fixed) == 3:
        message += "; with only three fixes, either of the others may be the wrong one"
    message += "; check the angles, marks and time, or begin a new line if the boat turned"
    return Notice.warning("angle-jump", message, rows[k].index, "angles")


def _speed_jumps(
    rows: Sequence[Row], mjds: Array, fixed: Array, fixes: Fixes
) -> Iterator[tuple[list[int], Notice]]:
    """A logged track may turn as it likes, so only a leg that the boat cannot have run tells."""
    if len(fixed) < 2:
        return
    legs_m, seconds = np.abs(np.diff(fixes.places[fixed])), np.diff(mjds[fixed]) * DAY_S
    seconds = np.maximum(seconds, 1.0)  # times are often written to the second
    usual = float(np.percentile(legs_m / seconds, 40)) if len(legs_m) > 3 else np.inf
    fastest = min(max(_GNSS_SPEEDS * usual, 5.0), _FASTEST_M_S)
    slack_m = _SIGMAS * np.hypot(fixes.sigmas_m[fixed[:-1]], fixes.sigmas_m[fixed[1:]])
    fast = np.concatenate([[False], legs_m > fastest * seconds + slack_m, [False]])
    for leg in np.flatnonzero(fast[1:-1] & ~fast[:-2]).tolist():
        # Two such legs in a row have the wild fix between them; one has it at either end.
        ends = [leg + 1] if fast[leg + 2] else [leg, leg + 1]
        if len(ends) == 2 and len(legs_m) > 1 and leg in (0, len(legs_m) - 1):
            ends = [0 if leg == 0 else leg + 1]
        message = (
            f"the fix jumps {legs_m[leg]:.0f} m in {seconds[leg]:.0f} s from the one beside it; "
            "check the position and time"
        )
        places = fixed[ends].tolist()
        yield places, Notice.warning("position-jump", message, rows[places[-1]].index)


def check_depths(
    rows: Sequence[Row], lines: Sequence[SoundingLine], sounded_m: Array
) -> Iterator[Notice]:
    """A depth that stands alone may be a rock, so it stays on the chart as it is."""
    spikes = []
    for _, start, stop in lines:
        known = start + np.flatnonzero(~np.isnan(sounded_m[start:stop]))
        before, own, after = sounded_m[known[:-2]], sounded_m[known[1:-1]], sounded_m[known[2:]]
        low, high = np.minimum(before, after), np.maximum(before, after)
        limit_m = np.maximum(np.maximum(_LEAST_SPIKE_M, _SPIKE_SHARE * low), 2 * (high - low))
        for n in np.flatnonzero(np.maximum(low - own, own - high) > limit_m):
            spikes.append((rows[known[n + 1]], before[n], after[n]))
    for number, (row, before_m, after_m) in enumerate(spikes[:_MOST_NAMED], 1):
        message = f"{row['depth']:g} m stands between {before_m:g} and {after_m:g} m: a slip, or "
        message += "a shoal to be examined" if row["depth"] < before_m else "a hole"
        if number == _MOST_NAMED < len(spikes):
            message += f"; {len(spikes) - number} more rows are like this"
        yield Notice.warning("depth-jump", message, row.index, "depth")

"""Finding the days on which a gauge's clock was on summer time, though the book says not.

A clock that is put on makes the tide seem late, which adds the tide's rate of fall times the
delay to the readings. That term is tried beside the fitted waves, for every stretch of days.
"""

from collections.abc import Iterator

import numpy as np

from starpair.errors import Notice
from starpair.methods.tide_gauge.harmonics import Harmonics
from starpair.methods.tide_gauge.resolution import waves_at
from starpair.notation.constants import Array
from starpair.reduction.coast.page_clock import PageClock

_FEWEST_DAYS = 14  # in a shorter record, springs and neaps look like a change of the clock
_LEAST_DELAY_MIN = 40.0  # summer time makes 60; the weather seldom half of that
# Of what the fit leaves within the days, the share that the delay must explain. Until N2 is
# parted from M2, their beat alone looks much like a delay.
_LEAST_SHARE, _LEAST_SHARE_WITHOUT_N2 = 0.3, 0.6
_MOST_STRETCHES = 400  # a record of years is tried in steps of several days


def check_clock_steps(fit: Harmonics, clock: PageClock) -> Iterator[Notice]:
    mjds = fit.utc_mjds
    first, day_of = np.unique((mjds - mjds[0]).astype(int), True, True)[1:]
    if len(first) < _FEWEST_DAYS:
        return
    misses_m = fit.heights_m - fit.fitted_m
    misses_m -= (np.bincount(day_of, misses_m) / np.bincount(day_of))[day_of]  # the weather
    hours = (mjds - mjds[0]) * 24
    unbroken = np.abs(np.gradient(hours) - 1) < 0.1
    falls = -np.gradient(fit.fitted_m) / 60 * unbroken  # in metres a minute
    speeds = np.array([wave.speed_deg_h for wave in fit.constituents.values()])
    design = waves_at(hours, speeds / 360)
    first = first[:: len(first) // _MOST_STRETCHES + 1]

    def up_to_each_day(values: Array) -> Array:
        sums = np.cumsum(np.add.reduceat(values, first), 0)
        return np.concatenate([np.zeros_like(sums[:1]), sums])

    pulls, weights = up_to_each_day(falls * misses_m), up_to_each_day(falls**2)
    shared = up_to_each_day(design * falls[:, None])
    taken_up = shared @ np.linalg.solve(design.T @ design, shared.T)
    # By (first day, day after the last): what the waves leave of the term, and its pull.
    own = taken_up.diagonal()
    left = weights - weights[:, None] - (own + own[:, None] - 2 * taken_up)
    pull = pulls - pulls[:, None]
    delays_min = np.where(np.triu(left) > 1e-3 * weights[-1], pull / left, 0.0)
    start, stop = np.unravel_index(np.argmax(delays_min * pull), pull.shape)
    delay_min = float(delays_min[start, stop])
    share = delay_min * pull[start, stop] / np.sum(misses_m**2)
    least_share = _LEAST_SHARE if "N2" in fit.constituents else _LEAST_SHARE_WITHOUT_N2
    if abs(delay_min) < _LEAST_DELAY_MIN or share < least_share:
        return
    if start == 0:  # early until a day is the same as late from it
        start, stop, delay_min = stop, np.intp(len(first)), -delay_min
    ends = [
        f"{word} about {clock.moment(mjds[first[day]]).date()}"
        for word, day in (("from", start), ("until", stop))
        if 0 < day < len(first)
    ]
    message = (
        f"{' '.join(ends)} the tide comes some {abs(delay_min):.0f} min "
        f"{'late' if delay_min > 0 else 'early'}, as if the clock was reset for summer time; "
        "all results suffer: give the clock its zone by name, or begin a new page at each change"
    )
    yield Notice.warning("clock-step", message, key="zone", table="clock")

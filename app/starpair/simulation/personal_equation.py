"""How well the threads were timed: each booked time against the instant of the real crossing."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev
from typing import NamedTuple

import numpy as np

from starpair.notation.constants import ARCSEC, DAY_S
from starpair.reduction.page import Row
from starpair.simulation import row_geometry
from starpair.simulation.drill import Task
from starpair.simulation.manual_instrument import ManualInstrument

# A larger lag is a blunder, and a slower star is limited by the eye: neither shows the habit.
LATEST_S = 2.0
_SLOWEST_RAD_S = 1.0 * ARCSEC
FEWEST_TO_ADOPT = 5  # threads; the scatter of fewer is hardly known
_SCREEN_S = 0.03  # an estimate of the delay of screen, sound and keyboard, which the sky lacks


class Timing(NamedTuple):
    star: str
    reading_s: float  # as booked
    lag_s: float  # positive if late


TimingKey = tuple[int, int, float]


def timing_key(page_number: int, row: Row, reading_s: float) -> TimingKey:
    """Identifies a booked time across edits of the book."""
    return page_number, row.index, round(reading_s % DAY_S, 3)


def judged(hands: ManualInstrument, row: Row, reading_s: float) -> Timing | None:
    """None if the row's star was not then crossing a thread."""
    world, index = hands.world, row_geometry.star_index(row)
    if index is None or row.values.get("limb") not in (None, "centre"):
        return None
    elapsed_s = float(world.chronometer.elapsed_at(reading_s))
    pose, axis = hands.pose_at(elapsed_s), 1 if hands.drill.task is Task.HORIZONTAL_THREADS else 0
    place, speed = row_geometry.motion(world, pose, index, world.chronometer.true_s(elapsed_s))
    if abs(speed[axis]) < _SLOWEST_RAD_S:
        return None
    lags_s = (place[axis] - np.array(row_geometry.threads_rad(world, row, pose.face))) / speed[axis]
    lag_s = float(lags_s[np.abs(lags_s).argmin()])
    return Timing(row.star.name, reading_s, lag_s) if abs(lag_s) < LATEST_S else None


def personal_equation_s(timings: Sequence[Timing]) -> tuple[float, float | None]:
    """The mean lag, and the scatter of one thread about it."""
    lags_s = [timing.lag_s for timing in timings]
    return fmean(lags_s), stdev(lags_s) if len(lags_s) > 1 else None


def at_the_telescope_s(timings: Sequence[Timing]) -> tuple[float, float] | None:
    """The mean lag, and its standard error if it is taken over to real stars."""
    lag_s, scatter_s = personal_equation_s(timings) if timings else (0.0, None)
    if scatter_s is None or len(timings) < FEWEST_TO_ADOPT:
        return None
    return lag_s, math.hypot(scatter_s / math.sqrt(len(timings)), _SCREEN_S)

"""Solving for the time when the clock may be hours off."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from starpair.errors import Notice
from starpair.notation import printing
from starpair.notation.constants import (
    DAY_S,
    TIME_SECOND,
    Array,
    Floats,
    centred,
    mean_direction_rad,
)
from starpair.reduction.page import Page, Timing
from starpair.reduction.stars.unknown import FAR_FROM_START_RAD, time_scale
from starpair.sky.refraction import SET_RAD

# A clock may be this far off before the apparent places move by 0.005″.
_STARS_MOVE_S, _SUN_MOVES_S = 600.0, 0.1
_MOST_ROUNDS = 5
_Solution = TypeVar("_Solution")


def solve_at_true_time(
    page: Page,
    solve: Callable[[Page], tuple[_Solution | None, list[Notice]]],
    lack_rad: Callable[[_Solution], Array],
) -> tuple[_Solution | None, list[Notice]]:
    """Solve a page, and again with the correction just found if that matters: places belong to
    the true instants, which a local clock only then knows. `lack_rad` gives what a solution
    adds to the hour angles, and nothing if it does not find the time."""
    given, first_s = page, None
    for _ in range(_MOST_ROUNDS):
        solution, notices = solve(page)
        found = np.empty(0) if solution is None else lack_rad(solution)
        if not found.size:
            return solution, notices
        mean = mean_direction_rad(found)
        lack = float(mean + np.median(centred(found - mean)))
        first_s = lack / TIME_SECOND if first_s is None else first_s
        sun = any(row.star.is_sun for row in page.rows if row.target)
        by_s = lack * time_scale(page)
        if page.clock.keeps == "utc" or abs(by_s) < (_SUN_MOVES_S if sun else _STARS_MOVE_S):
            break
        page = _with_clock_moved(page, by_s)
    trusted = given.clock.keeps == "utc" or given.correction.known
    if trusted and first_s and abs(first_s) * TIME_SECOND > FAR_FROM_START_RAD:
        what = "zone and the longitude" if page.clock.keeps == "utc" else "correction"
        message = f"the stars differ from the clock by {printing.span(first_s, 0)}"
        notices = [
            *notices,
            Notice.warning("far-from-start", f"{message}; check their names, the date, the {what}"),
        ]
    return solution, notices


def _with_clock_moved(page: Page, by_s: float) -> Page:
    values_s = [value_s + by_s for value_s in page.correction.corrections_s]
    assert page.timing
    start_s = page.timing.day_start_s
    if page.clock.keeps == "sidereal":  # the night runs from true noon to true noon
        start_s = page.night.noon_s - centred(values_s[0], DAY_S)
    correction = replace(page.correction, corrections_s=values_s)
    return replace(page, timing=Timing(page.night, start_s, correction))


def agreeing(options_rad: Array, costs: Floats = 0.0) -> Array:
    """A zenith distance fits two hour angles, so each star offers two corrections, given as
    (option, star). This picks for each star the one on which the stars agree best; if both fit,
    the smaller. `costs` count against an option."""
    trials = options_rad[:, :: max(options_rad.shape[1] // 8, 1)].ravel()
    apart = np.abs(centred(options_rad - trials[:, None, None]))
    second, costs = apart[:, 1] < apart[:, 0], np.broadcast_to(costs, options_rad.shape)
    cost = np.where(second, costs[1], costs[0]).mean(axis=1) + 1e-3 * np.abs(trials)
    best = np.argmin(np.median(apart.min(axis=1), axis=1) + cost)
    return np.where(second[best], options_rad[1], options_rad[0])


def height_costs(zenith_rad: Array) -> Array:
    """Observers prefer high stars, and see none below the horizon."""
    return 0.1 * zenith_rad**2 + (zenith_rad > SET_RAD)

"""Mistakes whose size must be solved for: an error of the clock or of the adopted position."""

import math
from collections.abc import Callable, Iterator

from starpair.diagnosis.causes import Cause
from starpair.diagnosis.setting_mistakes import station_moved
from starpair.diagnosis.time_mistakes import clock_moved, miscounted
from starpair.diagnosis.trials import Changes, Mistake, Suspect
from starpair.notation import printing
from starpair.notation.constants import ARCSEC, DEGREE, TIME_SECOND, centred
from starpair.reduction.misfit import Misfit
from starpair.reduction.stars.vertical_residuals import (
    allowed_hour_angle_rad,
    allowed_latitude_rad,
)

_STEP_RAD = 15 * ARCSEC  # for the derivative
_MOST_ROUNDS = 4
_LARGEST_RAD = 12 * DEGREE  # 48 minutes; more is a matter of the zone
_LEAST_SIGMAS = 3  # a smaller error is no mistake
_MOST_MINUTES = 10


def clock_errors(suspect: Suspect) -> Iterator[Mistake]:
    """Stars cannot tell a clock's error from that of the longitude, so both are offered."""
    page = suspect.page
    if not page.method.timed:
        return
    # On a page that finds the time any error would fit, so only a whole minute means anything.
    if found := [offset for offset in suspect.misfit.offsets if offset.in_time]:
        yield from _miscounted_minutes(suspect, found[0].angle_rad / TIME_SECOND)
        return
    allowed_rad = allowed_hour_angle_rad(page)
    solved = _solved(suspect, lambda rad: clock_moved(suspect, rad / TIME_SECOND), allowed_rad)
    if solved is None:
        return
    error_rad, rarity = solved
    error_s = round(error_rad / TIME_SECOND, 1)
    yield from _miscounted_minutes(suspect, error_s)
    size, way = printing.span(abs(error_s), 1)[1:], "slow" if error_s > 0 else "fast"
    action = f"Correct the clock by {printing.span(error_s, 1)}"
    changes = clock_moved(suspect, error_s)
    yield Mistake(Cause.CLOCK, f"the clock was {size} {way}", action, rarity + 2, changes)
    if page.clock.keeps == "utc":
        longitude_rad = centred(page.night.site.longitude_rad + error_rad)
        yield _moved(Cause.LONGITUDE, longitude_rad, rarity + 4)


def latitude_error(suspect: Suspect) -> Iterator[Mistake]:
    if all(offset.in_time for offset in suspect.misfit.offsets):
        start_rad = suspect.page.night.site.latitude_rad
        allowed_rad = allowed_latitude_rad(suspect.page)
        solved = _solved(suspect, lambda rad: station_moved(latitude=start_rad + rad), allowed_rad)
        if solved:
            yield _moved(Cause.LATITUDE, start_rad + solved[0], solved[1] + 4)


def _moved(coordinate: Cause, angle_rad: float, rarity: float) -> Mistake:
    angle_rad = round(angle_rad / ARCSEC) * ARCSEC
    text, changes = (
        printing.dms(angle_rad, 0, sign=True),
        station_moved(**{coordinate.value: angle_rad}),
    )
    condition, action = f"the {coordinate} is about {text}", f"Set the {coordinate} to {text}"
    return Mistake(coordinate, condition, action, rarity, changes)


def _miscounted_minutes(suspect: Suspect, error_s: float) -> Iterator[Mistake]:
    """The whole minutes nearest to a solved error, unless it is the one that is always tried."""
    minutes = round(error_s / 60)
    if 1 < abs(minutes) <= _MOST_MINUTES:
        yield miscounted(suspect, minutes)


def _solved(
    suspect: Suspect, changes_for: Callable[[float], Changes], allowed_rad: float
) -> tuple[float, float] | None:
    """The error that fits best, by Gauss and Newton, and the rarity of so particular a value.

    A value that may be chosen freely will fit some readings by chance, so it must earn more than
    a mistake of fixed size: the logarithm of how many others could have been chosen.
    """
    error_rad, sigma_rad, here = 0.0, math.inf, suspect.misfit
    for _ in range(_MOST_ROUNDS):
        there = suspect.tried(changes_for(error_rad + _STEP_RAD)).misfit
        if suspect.cancelled() or not there or not (step := _step(here, there)):
            return None
        error_rad, sigma_rad = error_rad + step[0], step[1]
        if abs(error_rad) > _LARGEST_RAD:
            return None
        if abs(step[0]) < ARCSEC:
            break
        if not (moved := suspect.tried(changes_for(error_rad)).misfit):
            return None
        here = moved
    if abs(error_rad) < _LEAST_SIGMAS * allowed_rad:
        return None
    return error_rad, math.log(5 * max(abs(error_rad) / max(sigma_rad, allowed_rad), 1.0))


def _step(here: Misfit, there: Misfit) -> tuple[float, float] | None:
    """The least-squares step and its standard error, from the residuals a little further on."""
    weight = total = 0.0
    for own, moved in zip(here.residuals, there.residuals, strict=False):
        if own.rows == moved.rows:
            kept = own.fit.kept
            slopes = centred(moved.values_rad - own.values_rad)[kept] / _STEP_RAD
            weighted = own.fit.weighted(slopes)
            weight += float(weighted @ slopes)
            total -= float(weighted @ own.values_rad[kept])
    return (total / weight, weight**-0.5) if weight > 0 else None

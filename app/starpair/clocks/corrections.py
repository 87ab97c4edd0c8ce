"""Which clock correction a page uses: its own, or the one that the book's other pages found."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from starpair.clocks.clock import Clock, Correction, Fix, RateFix, SignalFix, StarFix
from starpair.clocks.dating import first_from_s
from starpair.clocks.rates import SHORTEST_RATE_SPAN_S, bears_rate, drift_between, sittings
from starpair.notation import printing
from starpair.notation.constants import DAY_S, centred
from starpair.sky.time_scale import TimeScale

_ONE_NIGHT_S = 12 * 3600  # a correction is stale beyond this, unless a rate carries it
_LONGEST_CARRY_S = 3 * DAY_S  # and beyond this even with a rate, since rates wander
_ORDINARY_RATE_S_PER_DAY = 10.0  # what a clock of unknown rate may well be doing
_CARRY_PER_BASE = 4  # a rate should be carried no further than this many times its own span


def page_correction(
    clock: Clock,
    scale: TimeScale,
    day_start_s: float,
    span_s: tuple[float, float],
    fixes: Sequence[Fix],
) -> Correction:
    """The correction typed in the book; failing that, the one from the `fixes` of this clock;
    failing that, zero. `span_s` holds the page's first and last reading, and `day_start_s` the
    reading at which its 24 hours begin."""
    rate = clock.rate_s_per_day or 0.0
    if clock.correction_s is not None:
        at_s = _valid_at_s(clock, scale, day_start_s, span_s)
        origin = f"as given in the book: {printing.span(clock.correction_s, 3)}"
        if rate:
            origin += f" at {printing.hms(at_s, 0)} on {clock.date or scale.date}"
            origin += f", changing by {printing.signed(rate, 3)} s a day"
        return Correction([at_s], [clock.correction_s], (rate, rate), clock.sigma_s, origin)
    own = [fix for fix in fixes if fix.clock.identity == clock.identity]
    if own:
        return _from_fixes(own, clock, scale, span_s)
    origin = "not given, and taken as zero"
    return Correction([span_s[0]], [0.0], (rate, rate), clock.sigma_s, origin, known=False)


def _valid_at_s(
    clock: Clock, scale: TimeScale, day_start_s: float, span_s: tuple[float, float]
) -> float:
    """The reading at which a typed correction holds, in the page's running seconds."""
    at_s, date = clock.at_s, clock.date or scale.date
    if at_s is None and date == scale.date:
        return span_s[0]
    at_s = span_s[0] % DAY_S if at_s is None else at_s
    if date == scale.date and (scale.keeps == "sidereal" or clock.date is None):
        # On a civil clock: the last time it read so, up to six hours after the page's end.
        start_s = day_start_s if scale.keeps == "sidereal" else span_s[1] - 18 * 3600
        return first_from_s(at_s, start_s)
    then = replace(scale, date=date, epoch_s=None)
    if scale.keeps == "sidereal":
        at_s = first_from_s(at_s, then.noon_s)
    return float(scale.time_s(then.utc_mjd(at_s)))


def _from_fixes(
    fixes: Sequence[Fix], clock: Clock, scale: TimeScale, span_s: tuple[float, float]
) -> Correction:
    """The correction from other pages, with the signals first made to agree with the stars."""
    signals = [fix for fix in fixes if isinstance(fix, SignalFix)]
    stars = [fix for fix in fixes if not isinstance(fix, SignalFix | RateFix)]
    shift_s = _signal_shift_s(signals, stars, clock, scale) if clock.keeps != "utc" else 0.0
    shifted = [
        replace(fix, correction_s=fix.correction_s + shift_s) if isinstance(fix, SignalFix) else fix
        for fix in fixes
    ]
    line = _through_sittings(shifted, clock, scale, span_s)
    if abs(shift_s) < 0.0005:
        return line
    note = f"; the signals are shifted by {printing.span(shift_s, 3)} to agree with the stars"
    return replace(line, origin=line.origin + note, by_signals=False)


def _signal_shift_s(
    signals: Sequence[Fix], stars: Sequence[Fix], clock: Clock, scale: TimeScale
) -> float:
    """The mean of the stars' corrections minus the signals' at the same moments.

    On a local clock, a signal's correction contains the error of the adopted longitude and a
    star's does not. Left in, that step would be taken for a rate. A star is left out if it is a
    night away from the signals, or if their rate is unknown and could explain the difference.
    """
    differences = []
    for star in stars if signals else ():
        reading_s = float(scale.time_s(star.utc_mjd)) - star.correction_s
        line = _through_sittings(signals, clock, scale, (reading_s, reading_s))
        beyond_s = max(line.readings_s[0] - reading_s, reading_s - line.readings_s[-1], 0.0)
        difference_s = centred(star.correction_s - float(line.at(reading_s)), DAY_S)
        drift_s = 0.0 if any(line.rates_s_per_day) else _ORDINARY_RATE_S_PER_DAY * beyond_s / DAY_S
        if beyond_s < _ONE_NIGHT_S and abs(difference_s) >= drift_s:
            differences.append(difference_s)
    return fmean(differences) if differences else 0.0


def _through_sittings(
    fixes: Sequence[Fix], clock: Clock, scale: TimeScale, span_s: tuple[float, float]
) -> Correction:
    """Straight lines from sitting to sitting, continued at the best rate known."""
    points = [fix for fix in fixes if not isinstance(fix, RateFix)] or fixes
    groups = [[points[k] for k in own] for own in sittings([f.utc_mjd * DAY_S for f in points])]
    first_s = groups[0][0].correction_s
    values = [first_s + fmean(centred(f.correction_s - first_s, DAY_S) for f in g) for g in groups]
    instants = [fmean(fix.utc_mjd for fix in group) for group in groups]
    readings = (scale.time_s(np.array(instants)) - values).tolist()

    def rate(end: int, reach_s: float) -> tuple[float, str]:
        """The rate beyond the first or last sitting, and a phrase if another page found it."""
        near = (f for f in fixes if abs(f.utc_mjd - instants[end]) * DAY_S < _ONE_NIGHT_S)
        rated = next((fix for fix in near if fix.rate_s_per_day is not None), None)
        between = _end_rate(readings, values, end, reach_s)
        if clock.rate_s_per_day is not None:
            return clock.rate_s_per_day, ""
        if rated and (between is None or reach_s < _ONE_NIGHT_S):
            return rated.rate_s_per_day or 0.0, f", the rate of {rated.origin}"
        return between or 0.0, ""

    rates = rate(0, readings[0] - span_s[0]), rate(-1, span_s[1] - readings[-1])
    middle_s = fmean(span_s)
    after = sum(reading <= middle_s for reading in readings)
    used = [fix for group in groups[max(after - 1, 0) : after + 1] for fix in group]
    sources = " and ".join(dict.fromkeys(fix.origin for fix in used))
    stale = False
    if 0 < after < len(groups):
        origin = f"interpolated from {sources}"
    else:
        hours = abs(middle_s - readings[-1 if after else 0]) / 3600
        carried, whose = rates[bool(after)]
        how = f"at {printing.signed(carried, 3)} s a day{whose}"
        origin = f"from {sources}, carried over {hours:.1f} h "
        origin += how if carried else "with no rate known"
        stale = hours * 3600 > (_LONGEST_CARRY_S if carried else _ONE_NIGHT_S)
    sigmas = [fix.sigma_s for fix in used if fix.sigma_s is not None]
    sigma_s = clock.sigma_s if clock.sigma_s is not None else max(sigmas, default=None)
    by_stars = any(isinstance(fix, StarFix) for fix in used)
    by_signals = all(isinstance(fix, SignalFix) for fix in used)
    return Correction(
        readings,
        values,
        (rates[0][0], rates[1][0]),
        sigma_s,
        origin,
        stale=stale,
        by_stars=by_stars,
        by_signals=by_signals,
    )


def _end_rate(
    readings_s: Sequence[float], values_s: Sequence[float], end: int, reach_s: float
) -> float | None:
    """The rate with which to carry the first (`end` = 0) or last (−1) correction `reach_s` further.

    It is taken to the nearest other correction that is far enough away, or else to the furthest.
    A span too short to bear a rate still serves for a carry that is no longer than itself.
    """
    bases = sorted((abs(reading - readings_s[end]), k) for k, reading in enumerate(readings_s))
    wanted_s = max(SHORTEST_RATE_SPAN_S, reach_s / _CARRY_PER_BASE)
    base_s, inner = next((base for base in bases if base[0] >= wanted_s), bases[-1])
    if not base_s or not (bears_rate(base_s) or base_s >= reach_s):
        return None
    days = (readings_s[end] - readings_s[inner]) / DAY_S
    return drift_between(values_s[inner], values_s[end], days).rate_s_per_day

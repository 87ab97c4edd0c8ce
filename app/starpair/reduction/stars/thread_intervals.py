"""Whether each star's times follow the spacing of the threads, as well as it can be timed."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from statistics import fmean, median, median_low
from typing import NamedTuple

import numpy as np

from starpair.adjustment.means import student_limit
from starpair.errors import Notice
from starpair.instrument.observer_errors import Observer
from starpair.instrument.theodolite import Instrument
from starpair.notation.constants import TIME_SECOND
from starpair.reduction.page import Page, Row
from starpair.reduction.stars.thread_spacing import Path, straightened, with_minutes

Seconds = tuple[float | None, ...]

_FALSE_ALARMS = 0.004  # roughly the share of clean pages that get a warning
# These are in units of the model observer's timing error for the star in question.
_REGULAR = 3.5  # a misfit up to this needs no second look
_GROSS = 7.0  # a row that misfits by more says nothing about the observer's usual scatter
_WORST_OBSERVER = 3.0
# Until the page shows better, the observer is taken to be this noisy, as if by so many times.
_FIRST_GUESS, _FIRST_GUESS_DOF = 1.5, 6
# Threads that are not known are only taken to be about equally far apart.
_UNEQUAL_S, _UNEQUAL_SHARE = 2.25, 0.15


class _Misfit(NamedTuple):
    """Of one row's times about a steady passage, in units of the model's timing error."""

    worst: float  # of one time, as the others predict it
    squares: float
    dof: int


def check_intervals(page: Page, rows: Sequence[Row]) -> Iterator[Notice]:
    rows = [row for row in rows if len(row["times"].observed_s) > 2]
    threads = page.instrument.threads_rad
    known = [r for r in rows if len(r["times"].seconds) == len(threads) == len(set(threads))]
    unknown = [row for row in rows if row not in known] if len(known) < len(rows) else []
    irregular = [*_off_known_threads(page, known), *_unequal(page, unknown)]
    for row, observed_s in sorted(irregular, key=lambda item: item[0].index):
        steps = ", ".join(f"{b - a:.1f}" for a, b in pairwise(observed_s))
        message = f"the thread intervals are irregular ({steps} s): a time miscounted?"
        yield Notice.warning("thread-intervals", message, row.index, "times")


def _paths(page: Page, rows: Sequence[Row]) -> dict[Row, Path]:
    """A slow star changes its speed, and its threads may be minutes apart; so what looks
    irregular is tried again along the star's own path."""
    stars = [row for row in rows if row.ready and row.target]
    if not stars:
        return {}
    seen = page.sight(stars, [page.times(row).mean_s for row in stars])
    numbers = np.transpose([seen.reading_s, seen.direction.hour_angle_rad, seen.place.dec_rad])
    latitude = page.night.site.latitude_rad
    return {
        r: Path(s, t, d, latitude) for r, (s, t, d) in zip(stars, numbers.tolist(), strict=True)
    }


def _off_known_threads(page: Page, rows: Sequence[Row]) -> Iterator[tuple[Row, Sequence[float]]]:
    """Each row's worst time is tested against the scatter of all the page's other times."""
    misfits = {row: _misfit(page.instrument, row["times"].seconds) for row in rows}
    suspects = {row: page.times(row) for row in rows if misfits[row].worst > _REGULAR}
    if not suspects:
        return
    for row, path in _paths(page, list(suspects)).items():
        suspects[row] = with_minutes(page, suspects[row], path)
        misfits[row] = min(
            misfits[row], _misfit(page.instrument, straightened(suspects[row], path))
        )
    gross = max(_GROSS, 3 * median_low(misfit.worst for misfit in misfits.values()))
    usual = [misfit for misfit in misfits.values() if misfit.worst <= gross]
    squares, dof = sum(m.squares for m in usual), sum(m.dof for m in usual)
    chance = _FALSE_ALARMS / (len(rows) * len(page.instrument.threads_rad))
    for row, times in suspects.items():
        worst = misfits[row].worst
        others = (squares - worst**2, dof - 1) if worst <= gross else (squares, dof)
        if worst > _limit(*others, chance):
            yield row, times.observed_s


def _limit(squares: float, dof: int, chance: float) -> float:
    """Where the other times are few, the first guess of the scatter may give the closer limit."""
    guessed_dof = dof + _FIRST_GUESS_DOF
    guessed = math.sqrt((squares + _FIRST_GUESS_DOF * _FIRST_GUESS**2) / guessed_dof)
    limit = student_limit(guessed_dof, chance) * min(guessed, _WORST_OBSERVER)
    if dof > 0:
        limit = min(limit, student_limit(dof, chance) * math.sqrt(max(squares, 0.0) / dof))
    return max(limit, _REGULAR)


def _misfit(instrument: Instrument, seconds: Seconds) -> _Misfit:
    """A star may meet the threads in either order."""
    return _either_way(seconds, instrument.threads_rad, instrument.magnification)


@lru_cache(maxsize=1024)  # an entry changes one row, and the others are asked about again
def _either_way(seconds: Seconds, threads_rad: tuple[float, ...], magnification: float) -> _Misfit:
    observer = Observer(Instrument(magnification=magnification))
    return min(_about_line(observer, seconds, way) for way in (threads_rad, threads_rad[::-1]))


def _about_line(observer: Observer, seconds: Seconds, threads_rad: Sequence[float]) -> _Misfit:
    seen = [(s, x) for s, x in zip(seconds, threads_rad, strict=True) if s is not None]
    pace = median(abs((s2 - s1) / (x2 - x1)) for (s1, x1), (s2, x2) in pairwise(seen))
    sigma_s = float(observer.thread_s(1 / max(pace * TIME_SECOND, 1.0)))
    middle_s, middle_rad = map(fmean, zip(*seen, strict=True))
    centred = [((s - middle_s) / sigma_s, x - middle_rad) for s, x in seen]
    moment = sum(x**2 for _, x in centred)
    slope = sum(s * x for s, x in centred) / moment
    # The line follows a time in part, so only this share of its variance shows in its residual.
    shares = [1 - 1 / len(seen) - x**2 / moment for _, x in centred]
    squares = [(s - slope * x) ** 2 for s, x in centred]
    worst = max(square / max(share, 1e-9) for square, share in zip(squares, shares, strict=True))
    return _Misfit(math.sqrt(worst), sum(squares), len(seen) - 2)


def _unequal(page: Page, rows: Sequence[Row]) -> Iterator[tuple[Row, Sequence[float]]]:
    suspects = [row for row in rows if _excess_s(row["times"].seconds) > 0]
    paths, observer = _paths(page, suspects), Observer(page.instrument)
    for row in suspects:
        times = page.times(row)
        if path := paths.get(row):
            excess_s = min(_excess_s(times.seconds), _excess_s(straightened(times, path)))
            if excess_s <= _GROSS * observer.thread_s(path.speed):
                continue
        yield row, times.observed_s


@lru_cache(maxsize=1024)
def _excess_s(seconds: Seconds) -> float:
    """By how much the worst interval differs from the usual one, beyond what the threads may."""
    seen = [(s, k) for k, s in enumerate(seconds) if s is not None]
    steps = [(s2 - s1, k2 - k1) for (s1, k1), (s2, k2) in pairwise(seen)]
    usual_s = median(interval_s / gaps for interval_s, gaps in steps)
    return max(
        abs(interval_s - usual_s * gaps) - max(_UNEQUAL_S, _UNEQUAL_SHARE * usual_s * gaps)
        for interval_s, gaps in steps
    )

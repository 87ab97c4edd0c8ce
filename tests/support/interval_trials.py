"""Nights made with astropy, set against their truth: does the stated interval hold it?"""

import math
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from starpair.methods.registry import METHODS
from starpair.reduction.reducer import Reducer
from starpair.station.book_reduction import reduce_book
from support.noisy_nights import ORDINARY, noisy_night
from support.sky_tracks import ARCSEC

# Five pages of one night, which share the clock, the adopted position and the observer.
WHOLE_STATION = (
    "zinger-no-level",
    "latitude-zenith-distance",
    "position-zenith-distances",
    "azimuth-pole-star",
    "azimuth-stars",
)
# What the manual takes each component of an unknown deflection to be, 400 m above the sea.
_DEFLECTION = math.hypot(5, 400 / 150)


class Trial(NamedTuple):
    miss: float
    total_sigma: float
    interval_95: float


class Draws:
    """Stands in for a random generator: hands out the given normal numbers, then fresh ones."""

    def __init__(self, numbers, random):
        self.numbers, self.random = iter(numbers), random

    def normal(self, size=None):
        if size:
            return np.array([self.normal() for _ in range(size)])
        number = next(self.numbers, None)
        return self.random.normal() if number is None else number


def balanced_draws(nights, seed):
    """A source of errors for each night. Over all nights, each error has exactly its variance and
    no two are correlated (moment matching), so that fewer nights show a share as sharply."""
    random = np.random.default_rng(seed)
    columns, triangle = np.linalg.qr(random.normal(size=(nights, nights)))
    table = columns * np.sign(np.diag(triangle)) * math.sqrt(nights)
    return [Draws(row, random) for row in table.tolist()]


def _trial(result, miss):
    return Trial(miss, result.total_sigma, result.interval_95)


def _against(result, truth_rad):
    return _trial(result, math.remainder(result.value - truth_rad, math.tau))


def page_trials(kind, hemisphere, nights, seed=0, errors=ORDINARY, **how):
    """By the key of each result that has a truth."""
    found = defaultdict(list)
    for draws in balanced_draws(nights, seed):
        night = noisy_night(kind, draws, hemisphere, errors=errors, **how)
        for result in Reducer(METHODS).page(night.book, 0).reduction.results:
            if result.budget and result.quantity.key in night.truth:
                found[result.quantity.key].append(_trial(result, night.miss(result)))
    return found


def _geodetic_values(night, geodetic):
    """The station's trials, once the book is given this geodetic position."""
    night.head["station"]["geodetic"] = geodetic
    station = reduce_book(night.book).station
    latitude, longitude, azimuth = (
        math.radians(night.truth[key]) for key in ("latitude", "longitude", "azimuth")
    )
    north = latitude - math.radians(geodetic["latitude"])
    east = longitude - math.radians(geodetic["longitude"])
    (mark,) = station.marks
    found = {
        "azimuth": _against(mark.at_centre, azimuth),
        "geodetic azimuth": _against(mark.geodetic, azimuth - east * math.sin(latitude)),
    }
    if not station.latitude.adopted:
        found["latitude"] = _against(station.centre_latitude, latitude)
        found["longitude"] = _against(station.centre_longitude, longitude)
        found["ξ"] = _against(station.deflection[0], north)
        found["η"] = _against(station.deflection[1], east * math.cos(latitude))
    return found


def _collected(every):
    found = defaultdict(list)
    for trials in every:
        for key, trial in trials.items():
            found[key].append(trial)
    return found


def station_trials(hemisphere, nights, seed=0, errors=ORDINARY, kinds=WHOLE_STATION, **how):
    """Books of several pages, at a station whose plumb line is deflected by some seconds."""

    def one(draws):
        night = noisy_night(kinds, draws, hemisphere, errors=errors, **how)
        shifts = {"latitude": 4 * ARCSEC, "longitude": -6 * ARCSEC}
        geodetic = {key: night.truth[key] - math.degrees(by) for key, by in shifts.items()}
        return _geodetic_values(night, geodetic)

    return _collected(map(one, balanced_draws(nights, seed)))


def gnss_trials(hemisphere, nights, seed=0, errors=ORDINARY, **how):
    """An azimuth by the pole star at a position from GNSS, whose deflection nobody knows."""
    errors = replace(errors, position=_DEFLECTION)

    def one(draws):
        night = noisy_night("azimuth-pole-star", draws, hemisphere, errors=errors, **how)
        station = night.head["station"]
        del station["sigma"]
        station["source"] = "gnss"
        return _geodetic_values(night, {key: station[key] for key in ("latitude", "longitude")})

    return _collected(map(one, balanced_draws(nights, seed)))


def within_interval(trials):
    """In per cent."""
    return 100 * float(np.mean([abs(trial.miss) <= trial.interval_95 for trial in trials]))


def within_sigmas(trials, factor=1.96):
    return 100 * float(np.mean([abs(trial.miss) <= factor * trial.total_sigma for trial in trials]))


def real_to_stated(trials):
    """The root mean square of the misses over that of the stated errors."""
    miss, sigma, _ = np.sqrt(np.mean(np.square(trials), axis=0))
    return float(miss / sigma)

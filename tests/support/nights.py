"""Simulated nights set against their truth, for tests and for the benchmark of coverage."""

import datetime as dt
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from starpair.adjustment.means import student_factor
from starpair.book.setup import book_setup
from starpair.methods.registry import METHODS
from starpair.notation.constants import ARCSEC
from starpair.planning.night_sky import NightSky, night_of
from starpair.planning.programme import Programme
from starpair.planning.reading_rows import booked_items
from starpair.planning.request import Request
from starpair.reduction.reducer import Reducer
from starpair.simulation.comparison import compare
from starpair.simulation.whole_night import simulated_night


class Coverage(NamedTuple):
    """The share of nights within the 95 % interval, and root mean squares in arcseconds."""

    covered: float
    real: float
    reported: float
    predicted: float


def predicted(night, method, date):
    """What the planner promises for the rows that were observed."""
    setup = book_setup(night.book.head)
    azimuth_rad = night.worlds[0].page.settings.get("instrument_azimuth")
    sky = NightSky(METHODS, setup, night_of(setup, date), Request(method, azimuth_rad=azimuth_rad))
    return Programme(sky, tuple(booked_items(night.book, sky))).predicted


def coverage(method, variant=None, *, nights):
    """By result, over stations from 55° south to 55° north and dates through a year."""
    random, found = np.random.default_rng(0), defaultdict(list)
    for seed in range(nights):
        date = dt.date(2025, 1, 1) + dt.timedelta(days=int(random.integers(365)))
        place = {"latitude": random.uniform(-55, 55), "longitude": random.uniform(-180, 180)}
        night = simulated_night(
            METHODS, method=method, variant=variant, date=date, seed=seed, **place
        )
        promised = predicted(night, method, date)
        for each in compare(night.worlds[0], Reducer(METHODS).page(night.book, 0)):
            result, key = each.result, each.result.quantity.key
            if key in promised:
                within = abs(each.error) <= student_factor(result.dof) * result.sigma
                found[key].append((within, each.error, result.sigma, promised[key]))
    return {
        key: Coverage(
            np.mean(rows, axis=0)[0], *np.sqrt(np.mean(np.square(rows), axis=0))[1:] / ARCSEC
        )
        for key, rows in found.items()
    }

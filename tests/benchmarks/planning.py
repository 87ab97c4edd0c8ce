"""How long a ten-hour night takes to search and schedule, against astropy's AltAz.

Run from the repository's root: python tests/benchmarks/planning.py
"""

import datetime as dt
import resource
import statistics
import sys
import time
from pathlib import Path

import numpy as np

from starpair.book.book import Book
from starpair.methods.registry import METHODS
from starpair.planning.method_plan import recipes_of
from starpair.planning.plan import Plan
from starpair.planning.request import Request
from starpair.sky.catalogue import catalogue
from starpair.sky.instants import mjd_of

RECIPES = recipes_of(METHODS)
DATE = dt.date(2024, 3, 10)
LATITUDES = (47.0, 0.0, -33.0)
MAGNITUDE = 6.0
LIMIT_S, LIMIT_MB, LIMIT_SHARE = 0.3, 400, 0.2


def plan_s(recipe, latitude, day):
    """Each run has a date of its own, so that no star place is remembered from the one before."""
    instrument = {"threads": [-370, -185, 0, 185, 370], "level_value": 2.0}
    book = Book.new(station={"latitude": latitude, "longitude": 0.0}, instrument=instrument)
    hours = {} if recipe.by_day else {"start_s": 19 * 3600.0, "end_s": 5 * 3600.0}
    request = Request(recipe.method, recipe.variant, 0.2, max_magnitude=MAGNITUDE, **hours)
    start = time.perf_counter()
    plan = Plan.make(METHODS, book, DATE + dt.timedelta(days=day), request)
    return time.perf_counter() - start, len(plan.searches[0].listed)


def astropy_s():
    sys.path.insert(0, str(Path(__file__).parents[1]))
    from astropy.coordinates import AltAz, SkyCoord

    from support import truth

    stars = catalogue()
    bright = stars.magnitude <= MAGNITUDE
    sky = SkyCoord(stars.ra_rad[bright, None], stars.dec_rad[bright, None], unit="rad")
    times = truth.utc(mjd_of(DATE) + (19 * 60 + np.arange(601)) / 1440)
    where = truth.location(LATITUDES[0], 0.0)
    sky[0].transform_to(AltAz(obstime=times[0], location=where))  # loads its tables
    start = time.perf_counter()
    sky.transform_to(AltAz(obstime=times[None], location=where))
    return time.perf_counter() - start


def main():
    print(f"First night, with loading the catalogue: {plan_s(RECIPES[0], 47.0, -3)[0]:.3f} s")
    slowest_s, days = 0.0, iter(range(0, 1000, 2))
    for recipe in RECIPES:
        runs = [[plan_s(recipe, latitude, next(days)) for _ in range(3)] for latitude in LATITUDES]
        worst_s = max(statistics.median(s for s, _ in own) for own in runs)
        slowest_s = max(slowest_s, worst_s)
        print(
            f"{recipe.title:36}{worst_s:.3f} s  up to {max(own[0][1] for own in runs)} candidates"
        )
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    peak_mb /= 1024 if sys.platform == "darwin" else 1
    grid_s = astropy_s()
    print(f"Peak memory before astropy is loaded: {peak_mb:.0f} MB")
    print(f"astropy, the same stars each minute: {grid_s:.2f} s")
    print(f"The slowest method takes {slowest_s / grid_s:.1%} of that")
    return int(slowest_s > min(LIMIT_S, LIMIT_SHARE * grid_s) or peak_mb > LIMIT_MB)


if __name__ == "__main__":
    sys.exit(main())

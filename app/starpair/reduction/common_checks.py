"""The observer's own checks, which apply to every page whatever its method."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from statistics import median

import numpy as np

from starpair.errors import Notice
from starpair.notation.constants import ARCMIN, ARCSEC, DEGREE
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction
from starpair.reduction.stars.thread_spacing import Path, straightened, with_minutes
from starpair.sky.catalogue import DOUBTFUL_RAD
from starpair.sky.horizon import separation_rad

# Each limit lies well above what careful reading gives, and below the smallest likely misreading.
BUBBLE_CHANGE = 0.8  # divisions
MICROSCOPE_CHANGE_RAD = 45 * ARCSEC
MICROSCOPE_SPREAD_RAD = 4 * ARCMIN
ALMANAC_MISS_RAD = 1 * ARCMIN


def common_checks(page: Page, found: Reduction) -> Iterator[Notice]:
    rows = [row for row in page.tables["readings"] if row.use]
    for column in page.method.columns:
        filled = [row for row in rows if row[column.key] is not None]
        if column.kind.name == "level":
            yield from _check_bubbles(filled, column.key)
        elif column.kind.name == "circle":
            yield from _check_microscopes(page, filled, column.key)
        elif column.key == "times":
            yield from _check_intervals(page, filled)
    if page.method.stars:
        yield from _check_stars(page, [row for row in rows if row.target])
    finds_its_own = page.method.stars and found.result("clock_correction")
    if found.results and page.method.timed and page.correction.stale and not finds_its_own:
        message = f"the clock's correction is {page.correction.origin}"
        yield Notice.warning("stale-correction", message, table="page")


def _check_bubbles(rows: list[Row], key: str) -> Iterator[Notice]:
    """The bubble's length follows the temperature slowly, so a jump is a misread end."""
    lengths = [[abs(a - b) for a, b in row[key]] for row in rows]
    every = [length for own in lengths for length in own]
    if not every or max(every) - min(every) <= BUBBLE_CHANGE:
        return
    for k, row in enumerate(rows):
        usual = median(length for near in lengths[max(k - 2, 0) : k + 3] for length in near)
        worst = max(lengths[k], key=lambda length: abs(length - usual))
        if abs(worst - usual) > BUBBLE_CHANGE:
            message = (
                f"the bubble is {worst:.1f} divisions long, otherwise {usual:.1f}: an end misread?"
            )
            yield Notice.warning("bubble-length", message, row.index, key)


def _check_microscopes(page: Page, rows: list[Row], key: str) -> Iterator[Notice]:
    """Microscopes may stand a little apart, but by the same amount every time."""
    rows = [row for row in rows if row[key].spread_rad]
    usual = median(row[key].spread_rad for row in rows) if rows else 0.0
    for row in rows:
        spread = row[key].spread_rad
        unusual = len(rows) > 2 and abs(spread - usual) > MICROSCOPE_CHANGE_RAD
        if unusual or spread > MICROSCOPE_SPREAD_RAD:
            message = f"the microscopes differ by {page.units.size(spread, 0)}: one misread?"
            yield Notice.warning("microscopes", message, row.index, key)


def _check_intervals(page: Page, rows: list[Row]) -> Iterator[Notice]:
    """A slow star changes its speed, and its threads may be minutes apart; so what looks
    irregular is tried again along the star's own path."""
    rows = [row for row in rows if not _regular(page, row["times"].seconds)]
    stars = [row for row in rows if row.ready and row.target]
    paths = {}
    if stars:
        seen = page.sight(stars, [page.times(row).mean_s for row in stars])
        numbers = np.transpose([seen.reading_s, seen.direction.hour_angle_rad, seen.place.dec_rad])
        latitude = page.night.site.latitude_rad
        paths = {
            r: Path(s, t, d, latitude) for r, (s, t, d) in zip(stars, numbers.tolist(), strict=True)
        }
    for row in rows:
        times = page.times(row)
        if path := paths.get(row):
            times = with_minutes(page, times, path)
            if _regular(page, straightened(times, path)):
                continue
        steps = ", ".join(f"{b - a:.1f}" for a, b in pairwise(times.observed_s))
        message = f"the thread intervals are irregular ({steps} s): a time miscounted?"
        yield Notice.warning("thread-intervals", message, row.index, "times")


def _regular(page: Page, seconds: tuple[float | None, ...]) -> bool:
    threads = page.instrument.threads_rad
    if len(seconds) - seconds.count(None) < 3:
        return True
    if len(threads) == len(seconds) == len(set(threads)):
        return any(_irregularity(seconds, spacing) <= 1 for spacing in (threads, threads[::-1]))
    # Without known threads the intervals are only taken to be roughly equal.
    return _irregularity(seconds, range(len(seconds))) <= 3


@lru_cache(maxsize=1024)  # an entry changes one row, and the others are asked about again
def _irregularity(seconds: tuple[float | None, ...], spacing: tuple[float, ...] | range) -> float:
    """The worst interval's misfit, in units of what the timing of so slow a star allows."""
    seen = [(s, x) for s, x in zip(seconds, spacing, strict=True) if s is not None]
    steps = [(s2 - s1, abs(x2 - x1)) for (s1, x1), (s2, x2) in pairwise(seen)]
    speed = median(interval / gap for interval, gap in steps)
    allowed = (max(0.75, 0.3 + 7e-4 * (speed * gap) ** 2) for _, gap in steps)
    return max(abs(i - speed * gap) / a for (i, gap), a in zip(steps, allowed, strict=True))


def _check_stars(page: Page, rows: list[Row]) -> Iterator[Notice]:
    firsts = list({row.star.identity: row for row in reversed(rows)}.values())[::-1]
    if not firsts:
        return
    for row, sigma in zip(firsts, page.star_sigmas_rad(firsts).tolist(), strict=True):
        if row.star.is_sun:
            message = "never point at the Sun without a filter in front of the objective"
            yield Notice.warning("sun-filter", message)
        elif row.star.dec_rad is None and sigma > DOUBTFUL_RAD:
            message = (
                f"the catalogue place of {row.star.name} is uncertain by {sigma / ARCSEC:.2f}″"
            )
            yield Notice.warning("doubtful-star", message, row.index, "star")
    typed = [r for r in firsts if r.star.star and r.star.dec_rad is not None and not r.star.is_sun]
    if typed:
        time_s = page.night.midnight_s
        written = page.places(typed, time_s)
        listed = page.night.place(np.array([r.star.identity for r in typed]), time_s)
        apart = separation_rad(
            written.ra_rad,
            90 * DEGREE - written.dec_rad,
            listed.ra_rad,
            90 * DEGREE - listed.dec_rad,
        )
        for row, miss in zip(typed, apart, strict=True):
            if miss > ALMANAC_MISS_RAD:
                message = f"the typed place of {row.star.name} is off by {miss / ARCMIN:.1f}′"
                yield Notice.warning("almanac-place", message, row.index, "star")

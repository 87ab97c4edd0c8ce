"""The observer's own checks, which apply to every page whatever its method."""

import math
from collections.abc import Iterator
from statistics import fmean, median

import numpy as np

from starpair.errors import Notice
from starpair.instrument.observer_errors import CIRCLE_RAD
from starpair.notation.constants import ARCMIN, ARCSEC, DEGREE
from starpair.reduction.method import Need
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction
from starpair.reduction.stars.thread_intervals import check_intervals
from starpair.sky.catalogue import DOUBTFUL_RAD
from starpair.sky.horizon import separation_rad

# Each limit lies well above what careful reading gives, and below the smallest likely misreading.
BUBBLE_CHANGE = 0.8  # divisions
MICROSCOPE_CHANGE_RAD = 45 * ARCSEC
MICROSCOPE_SPREAD_RAD = 4 * ARCMIN
ALMANAC_MISS_RAD = 1 * ARCMIN
_BUBBLE_SCATTERS = 4.8  # chance exceeds this on about one page in 500


def common_checks(page: Page, found: Reduction) -> Iterator[Notice]:
    rows = [row for row in page.tables["readings"] if row.use]
    for column in page.method.columns:
        if column.kind.name == "level":
            yield from _check_bubbles(_filled(rows, column.key), column.key)
        elif column.kind.name == "circle":
            yield from _check_microscopes(page, _filled(rows, column.key), column.key)
        elif column.key == "times":
            yield from check_intervals(page, _filled(rows, column.key))
    if page.method.stars:
        yield from _check_stars(page, [row for row in rows if row.target])
    finds_its_own = page.method.stars and found.result("clock_correction")
    to_the_second = page.method.timed and Need.DAYS not in page.method.needs
    if found.results and to_the_second and page.correction.stale and not finds_its_own:
        message = f"the clock's correction is {page.correction.origin}"
        yield Notice.warning("stale-correction", message, table="page")


def _filled(rows: list[Row], key: str) -> list[Row]:
    return [row for row in rows if row.values[key] is not None]


def _check_bubbles(rows: list[Row], key: str) -> Iterator[Notice]:
    """The bubble's length follows the temperature slowly, so a jump is a misread end. An observer
    whose lengths scatter more than usual is allowed more."""
    lengths = [[abs(a - b) for a, b in row[key]] for row in rows]
    every = [length for own in lengths for length in own]
    if not every or max(every) - min(every) <= BUBBLE_CHANGE:
        return
    usuals = [
        median(length for near in lengths[max(k - 2, 0) : k + 3] for length in near)
        for k in range(len(rows))
    ]
    changes = [length - usual for own, usual in zip(lengths, usuals, strict=True) for length in own]
    squares = [change**2 for change in changes if abs(change) <= BUBBLE_CHANGE]
    scatter = math.sqrt(fmean(squares)) if squares else 0.0
    limit = max(BUBBLE_CHANGE, _BUBBLE_SCATTERS * scatter)
    for row, own, usual in zip(rows, lengths, usuals, strict=True):
        worst = max(own, key=lambda length: abs(length - usual))
        if abs(worst - usual) > limit:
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


def _doubtful_rad(row: Row) -> float:
    """Where a circle is read, a smaller error of the place is lost in the reading's own. The
    planner may choose such a star for an azimuth, and the budget counts its error anyway."""
    on_circle = row.values.get("horizontal") or row.values.get("vertical")
    return CIRCLE_RAD if on_circle else DOUBTFUL_RAD


def _check_stars(page: Page, rows: list[Row]) -> Iterator[Notice]:
    firsts = list({row.star.identity: row for row in reversed(rows)}.values())[::-1]
    if not firsts:
        return
    for row, sigma in zip(firsts, page.star_sigmas_rad(firsts).tolist(), strict=True):
        if row.star.is_sun:
            message = "never point at the Sun without a filter in front of the objective"
            yield Notice.warning("sun-filter", message)
        elif row.star.dec_rad is None and sigma > _doubtful_rad(row):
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

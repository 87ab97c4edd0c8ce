"""Each thread in closed form, with the level and diurnal aberration added by Newton's method."""

from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from starpair.adjustment import least_squares
from starpair.errors import Notice
from starpair.methods.equal_altitudes.threads import Threads, closed_hour_angle, collect
from starpair.notation.constants import ARCSEC, Array
from starpair.reduction.page import Page, Sighting
from starpair.reduction.stars.pairing import Pair
from starpair.reduction.stars.unknown import Unknown
from starpair.sky import triangle
from starpair.sky.horizon import Direction, to_horizon
from starpair.sky.places import Place
from starpair.sky.refraction import SET_RAD

_WEAKEST_SLOPE = 0.02  # below this, a pair magnifies its errors more than fifty times


@dataclass(frozen=True)
class Solution:
    """The unknown, as what is added to the hour angles or to the latitude, at each thread."""

    page: Page
    for_time: bool
    pairs: list[tuple[Pair, slice]]  # those that could be solved, each with its threads
    threads: Threads
    start: Sighting  # with the page's own correction and position
    closed_rad: Array
    tilt_rad: Array  # μ (b₁ − b₂)
    extra_rad: Array
    direction: Direction
    slope: Array  # of z₁ − z₂ against the unknown

    @cached_property
    def middles(self) -> list[int]:
        """The middle thread of each pair in use."""
        return [(own.start + own.stop) // 2 for pair, own in self.pairs if pair.use]

    @cached_property
    def unknown(self) -> Unknown:
        means_s = self.threads.reading_s.mean(axis=0).tolist()
        used_s = [fmean(means_s[own]) for pair, own in self.pairs if pair.use]
        return Unknown.of(self.page, self.for_time, used_s)

    def lack_rad(self) -> Array:
        return self.extra_rad[self.middles if self.for_time else []]


def solve(page: Page, for_time: bool) -> tuple[Solution | None, list[Notice]]:
    pairs, threads, notices = collect(page, for_time)
    if not pairs:
        return None, notices
    latitude, height = page.night.instant_site.latitude_rad, page.night.site.height_m
    start = _sight(page, pairs, threads)
    hour_angles, decs = start.direction.hour_angle_rad, start.place.dec_rad
    if for_time:
        closed = closed_hour_angle(hour_angles, decs, latitude)
    else:
        closed = triangle.latitude_of_equal_altitudes(hour_angles, decs) - latitude
    tilt = page.instrument.level_rad(threads.centre[0] - threads.centre[1])

    def moved(extra: Array) -> tuple[Direction, Array]:
        later, north = (extra, 0.0) if for_time else (0.0, extra)
        direction = to_horizon(start.place, start.sidereal_rad + later, latitude + north, height)
        slopes = direction.dz_dt if for_time else direction.dz_dlatitude
        return direction, slopes[0] - slopes[1]

    def equation(extra: Array) -> tuple[Array, Array]:
        direction, slope = moved(extra)
        return slope, direction.zenith_distance_rad[1] - direction.zenith_distance_rad[0] - tilt

    extra = least_squares.solve_each(equation, closed, ARCSEC, rounds=3)
    direction, slope = moved(extra)
    sound = (np.abs(slope) > _WEAKEST_SLOPE) & (direction.zenith_distance_rad[0] < SET_RAD)
    solved, ends = [], np.cumsum(np.bincount(threads.pair)).tolist()
    faults = np.bincount(threads.pair, ~sound).tolist()
    for pair, first, end, fault in zip(pairs, [0, *ends], ends, faults, strict=False):
        if not fault:
            solved.append((pair, slice(first, end)))
        elif pair.use:
            sides = "an east and a west" if for_time else "a north and a south"
            message = f"pair {pair.label} cannot be solved: it needs {sides} star at one altitude"
            message += "; check the names and times"
            notices.append(Notice.warning("unsolvable", message, pair.first.index))
    parts = (start, closed, tilt, extra, direction, slope)
    return Solution(page, for_time, solved, threads, *parts) if solved else None, notices


def _sight(page: Page, pairs: list[Pair], threads: Threads) -> Sighting:
    """Both stars at every thread, as arrays of (star, thread)."""
    stars = [[pair.rows[star] for pair in pairs] for star in (0, 1)]
    rows = [own[k] for own in stars for k in threads.pair.tolist()]
    flat = page.sight(rows, threads.reading_s.ravel())
    place = Place(*(part.reshape(2, -1) for part in flat.place))
    correction_s, sidereal = flat.correction_s.reshape(2, -1), flat.sidereal_rad.reshape(2, -1)
    direction = page.night.horizon(place, sidereal)
    return Sighting(threads.reading_s, correction_s, sidereal, place, direction)

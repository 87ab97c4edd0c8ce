"""Each thread in closed form, with the level and diurnal aberration added by Newton's method."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from starpair.methods.equal_altitudes.formulas import closed_hour_angle, closed_latitude
from starpair.methods.equal_altitudes.threads import Threads, collect
from starpair.notation.constants import Array
from starpair.reduction.page import Page, Sighting
from starpair.reduction.results import Reduction
from starpair.reduction.stars.pairing import Pair
from starpair.sky.horizon import Direction, to_horizon
from starpair.sky.places import Place
from starpair.sky.refraction import SET_RAD

_WEAKEST_SLOPE = 0.02


@dataclass(frozen=True)
class Solution:
    """The unknown, as what is added to the hour angles or to the latitude, at each thread."""

    page: Page
    for_time: bool
    pairs: list[tuple[Pair, slice]]  # those that could be solved, each with its threads
    threads: Threads
    start: Sighting  # with the page's own correction and position
    closed_rad: Array
    level_rad: Array
    extra_rad: Array
    direction: Direction
    slope: Array  # of z₁ − z₂ against the unknown

    @cached_property
    def middles(self) -> list[int]:
        """The middle thread of each pair in use."""
        return [(own.start + own.stop) // 2 for pair, own in self.pairs if pair.use]

    def lack_rad(self) -> Array:
        return self.extra_rad[self.middles if self.for_time else []]


def solve(page: Page, out: Reduction, for_time: bool) -> Solution | None:
    pairs, threads = collect(page, for_time, out)
    if not pairs:
        return None
    latitude, height = page.night.instant_site.latitude_rad, page.night.site.height_m
    start = _sight(page, pairs, threads)
    hour_angles, decs = start.direction.hour_angle_rad, start.place.dec_rad
    if for_time:
        closed = closed_hour_angle(hour_angles, decs, latitude)
    else:
        closed = closed_latitude(hour_angles, decs) - latitude
    tilt = page.instrument.level_rad(threads.centre[0] - threads.centre[1])
    extra = closed
    for _ in range(3):
        later, north = (extra, 0.0) if for_time else (0.0, extra)
        direction = to_horizon(start.place, start.sidereal_rad + later, latitude + north, height)
        slopes = direction.dz_dt if for_time else direction.dz_dlatitude
        slope, z = slopes[0] - slopes[1], direction.zenith_distance_rad
        extra = extra - (z[0] - z[1] + tilt) / slope
    sound = np.isfinite(extra) & (np.abs(slope) > _WEAKEST_SLOPE) & (z[0] < SET_RAD)

    solved, ends = [], np.cumsum(np.bincount(threads.pair)).tolist()
    faults = np.bincount(threads.pair, ~sound).tolist()
    for pair, first, end, fault in zip(pairs, [0, *ends], ends, faults, strict=False):
        if not fault:
            solved.append((pair, slice(first, end)))
        elif pair.use:
            sides = "an east and a west" if for_time else "a north and a south"
            message = f"pair {pair.label} cannot be solved: it needs {sides} star at one altitude"
            out.warn("unsolvable", message + "; check the names and times", pair.first.index)
    parts = (start, closed, -tilt / slope, extra, direction, slope)
    return Solution(page, for_time, solved, threads, *parts) if solved else None


def _sight(page: Page, pairs: list[Pair], threads: Threads) -> Sighting:
    """Both stars at every thread, as arrays of (star, thread)."""
    stars = [[pair.rows[star] for pair in pairs] for star in (0, 1)]
    rows = [own[k] for own in stars for k in threads.pair.tolist()]
    flat = page.sight(rows, threads.reading_s.ravel())
    place = Place(*(part.reshape(2, -1) for part in flat.place))
    correction_s, sidereal = flat.correction_s.reshape(2, -1), flat.sidereal_rad.reshape(2, -1)
    direction = page.night.horizon(place, sidereal)
    return Sighting(threads.reading_s, correction_s, sidereal, place, direction)

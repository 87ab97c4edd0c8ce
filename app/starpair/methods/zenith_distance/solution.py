"""Each pointing solved alone, and the errors that the pointings have in common."""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np

from starpair.adjustment import least_squares
from starpair.adjustment.blunders import Screening, screen
from starpair.adjustment.means import balanced_weights
from starpair.errors import Notice
from starpair.notation.constants import ARCSEC, Array, centred, mean_direction_rad
from starpair.reduction.faces import split_rows
from starpair.reduction.page import Page, Row
from starpair.reduction.stars.pointings import Pointings, star_pointings
from starpair.reduction.stars.true_time import agreeing
from starpair.reduction.stars.unknown import Unknown
from starpair.reduction.vertical_circle import (
    ZenithDistances,
    check_levels,
    mark_zenith_point_rad,
)
from starpair.sky import triangle
from starpair.sky.horizon import Direction

POINTING_SIGMA_RAD = 2 * ARCSEC
FACES, SIDES = "faces", "sides of the sky"
_WEAKEST_SLOPE = 0.05  # below this, a pointing magnifies its errors more than twenty times


class ZenithPointOrigin(StrEnum):
    MARK = "from the mark in both faces"
    GIVEN = "as given"
    STARS = "from the stars' two faces"
    ASSUMED = "not known, and taken as zero"


@dataclass(frozen=True)
class Solution:
    """By row: what is added to the hour angle or the latitude, first by the closed formula and
    then in all, and z's slope against that. `origin` says where the zenith point came from."""

    seen: Pointings
    marks: list[Row]
    for_time: bool
    origin: ZenithPointOrigin
    measured: ZenithDistances
    start: Direction
    closed_rad: Array
    extra_rad: Array
    direction: Direction
    slope: Array

    @cached_property
    def sound(self) -> Array:
        misses = np.abs(self.direction.zenith_distance_rad - self.measured.true_rad)
        return (misses < 1e-3 * ARCSEC) & (np.abs(self.slope) > _WEAKEST_SLOPE)

    @cached_property
    def used(self) -> Array:
        return np.flatnonzero(self.sound & self.seen.used)

    @cached_property
    def cells(self) -> list[tuple[int, int]]:
        """Each row's side of the sky and face, as signs."""
        sides = np.where(self.slope > 0, 1, -1).tolist()
        return list(zip(sides, self.measured.signs.tolist(), strict=True))

    @cached_property
    def weights(self) -> Array:
        """Each row's share in the mean of the faces, and then of the sides."""
        weights = np.zeros(len(self.slope))
        if self.used.size:
            weights[self.used] = balanced_weights([self.cells[k] for k in self.used.tolist()])
        return weights

    @cached_property
    def effects(self) -> dict[str, Array]:
        """How an error of the zenith point, and one common to all z, show in each row's z; each
        only if the rows in use can tell it from the unknown itself."""
        cells = {self.cells[k] for k in self.used.tolist()}
        effects = {}
        if len({face for _, face in cells}) == len({side * face for side, face in cells}) == 2:
            effects[FACES] = self.measured.signs
        if len({side for side, _ in cells}) == 2:
            effects[SIDES] = np.ones(len(self.slope))
        return effects

    @cached_property
    def _equations(self) -> tuple[Array, Array]:
        extra = self.extra_rad[self.used]
        extra = centred(extra - mean_direction_rad(extra))
        design = np.column_stack([self.slope, *self.effects.values()])[self.used]
        return design, (extra - np.median(extra)) * self.slope[self.used]

    @cached_property
    def screening(self) -> Screening:
        """Of the rows in use, in zenith distance, where all are equally good."""
        return screen(*self._equations, POINTING_SIGMA_RAD, len(self.effects))

    def constant_errors_rad(self) -> dict[str, float]:
        if not self.effects:
            return {}
        design, values = (part[~self.screening.flagged] for part in self._equations)
        errors = least_squares.fit(design, values).unknowns[1:]
        return dict(zip(self.effects, errors.tolist(), strict=True))

    @cached_property
    def unknown(self) -> Unknown:
        return Unknown.of(self.seen.page, self.for_time, self.seen.reading_s[self.used].tolist())

    def lack_rad(self) -> Array:
        return self.extra_rad[self.used if self.for_time else []]


def solve(page: Page, for_time: bool) -> tuple[Solution | None, list[Notice]]:
    stars, marks, notices = split_rows(page, believe="circle")
    seen, untimed = star_pointings(page, stars)
    notices += [*check_levels(page, [*stars, *marks]), *untimed]
    if marks and not stars:
        notices.append(Notice.needs("missing", f"needs a pointing on {page.body_name}"))
    return _with_best_zenith_point(seen, marks, for_time) if seen else None, notices


def _with_best_zenith_point(seen: Pointings, marks: list[Row], for_time: bool) -> Solution:
    page, start, measured = seen.page, seen.direction(), ZenithDistances.of(seen)

    def solved(zenith_point_rad: float, origin: ZenithPointOrigin) -> Solution:
        own = replace(measured, zenith_point_rad=zenith_point_rad)
        parts = _solve_rows(seen, start, own.true_rad, for_time)
        return Solution(seen, marks, for_time, origin, own, start, *parts)

    if (zenith_point := mark_zenith_point_rad(page, marks)) is not None:
        return solved(zenith_point, ZenithPointOrigin.MARK)
    if (zenith_point := page.instrument.zenith_point_rad) is not None:
        return solved(zenith_point, ZenithPointOrigin.GIVEN)
    solution = solved(0.0, ZenithPointOrigin.ASSUMED)
    for _ in range(4):  # refraction changes with the zenith point, by a thousandth of the step
        if (step := solution.constant_errors_rad().get(FACES)) is None:
            break
        solution = solved(solution.measured.zenith_point_rad + step, ZenithPointOrigin.STARS)
        if abs(step) < 3 * ARCSEC:
            break
    return solution


def _solve_rows(
    seen: Pointings, start: Direction, zenith_rad: Array, for_time: bool
) -> tuple[Array, Array, Direction, Array]:
    def moved(extra: Array) -> tuple[Direction, Array]:
        direction = seen.direction(extra) if for_time else seen.direction(0.0, extra)
        return direction, direction.dz_dt if for_time else direction.dz_dlatitude

    def equation(extra: Array) -> tuple[Array, Array]:
        direction, slope = moved(extra)
        return slope, zenith_rad - direction.zenith_distance_rad

    closed = (_closed_hour_angle if for_time else _closed_latitude)(start, zenith_rad)
    extra = least_squares.solve_each(equation, closed, ARCSEC)
    return closed, extra, *moved(extra)


def _closed_hour_angle(start: Direction, zenith_rad: Array) -> Array:
    """Each z fits an east and a west star."""
    west = triangle.hour_angle_at(zenith_rad, start.dec_rad, start.latitude_rad, nearest=True)
    return agreeing(centred(np.array([west, -west]) - start.hour_angle_rad))


def _closed_latitude(start: Direction, zenith_rad: Array) -> Array:
    """Each z fits a north and a south star; the latitude nearer the adopted one is taken."""
    m, n = triangle.latitudes_at(zenith_rad, start.hour_angle_rad, start.dec_rad, nearest=True)
    options = centred(np.array([m + n, m - n]) - start.latitude_rad)
    return np.where(np.abs(options[0]) <= np.abs(options[1]), options[0], options[1])

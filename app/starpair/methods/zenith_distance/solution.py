"""Each pointing solved alone, and the errors that the pointings have in common."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from starpair.adjustment.blunders import Screening, screen
from starpair.adjustment.means import balanced_weights
from starpair.notation.constants import ARCSEC, Array, centred, mean_direction_rad
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction
from starpair.reduction.stars import pointings
from starpair.reduction.stars.pointings import Pointings, ZenithDistances
from starpair.reduction.stars.true_time import agreeing
from starpair.sky.horizon import Direction

POINTING_SIGMA_RAD = 2 * ARCSEC
FACES, SIDES = "faces", "sides of the sky"
_WEAKEST_SLOPE = 0.05


@dataclass(frozen=True)
class Solution:
    """By row: what is added to the hour angle or the latitude, first by the closed formula and
    then in all, and z's slope against that. `origin` says where the zenith point came from."""

    seen: Pointings
    marks: list[Row]
    for_time: bool
    origin: str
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
        fit = np.linalg.lstsq(design, values, rcond=None)[0]
        return dict(zip(self.effects, fit[1:].tolist(), strict=True))

    def lack_rad(self) -> Array:
        return self.extra_rad[self.used if self.for_time else []]


def solve(page: Page, out: Reduction, for_time: bool) -> Solution | None:
    stars, marks = pointings.split_rows(page, out, believe="circle")
    pointings.check_levels(page, [*stars, *marks], out)
    seen = pointings.star_pointings(page, stars, out)
    if seen is None:
        if marks and not stars:
            out.warn("missing", "needs a pointing on a star", level="needs")
        return None
    start, measured = seen.direction(), ZenithDistances.of(seen)

    def solved(zenith_point_rad: float, origin: str) -> Solution:
        own = replace(measured, zenith_point_rad=zenith_point_rad)
        return Solution(
            seen, marks, for_time, origin, own, start, *_solve(seen, start, own, for_time)
        )

    if (zenith_point := pointings.mark_zenith_point_rad(page, marks)) is not None:
        return solved(zenith_point, "from the mark in both faces")
    if (zenith_point := page.instrument.zenith_point_rad) is not None:
        return solved(zenith_point, "as given")
    solution = solved(0.0, "not known, and taken as zero")
    for _ in range(4):  # refraction changes with the zenith point, by a thousandth of the step
        if (step := solution.constant_errors_rad().get(FACES)) is None:
            break
        solution = solved(solution.measured.zenith_point_rad + step, "from the stars' two faces")
        if abs(step) < 3 * ARCSEC:
            break
    return solution


def _solve(
    seen: Pointings, start: Direction, measured: ZenithDistances, for_time: bool
) -> tuple[Array, Array, Direction, Array]:
    zenith = measured.true_rad
    closed = extra = (_closed_hour_angle if for_time else _closed_latitude)(start, zenith)
    for _ in range(5):
        direction = seen.direction(extra) if for_time else seen.direction(0.0, extra)
        slope = direction.dz_dt if for_time else direction.dz_dlatitude
        miss = zenith - direction.zenith_distance_rad
        extra = extra + miss / slope
        if not np.any((np.abs(miss) > 5e-4 * ARCSEC) & (np.abs(slope) > _WEAKEST_SLOPE)):
            break
    return closed, extra, direction, slope


def _closed_hour_angle(start: Direction, zenith_rad: Array) -> Array:
    """Each z fits an east and a west star."""
    latitude, dec = start.latitude_rad, start.dec_rad
    cos = (np.cos(zenith_rad) - np.sin(latitude) * np.sin(dec)) / (np.cos(latitude) * np.cos(dec))
    angle = np.arccos(np.clip(cos, -1, 1))
    return agreeing(centred(np.array([angle, -angle]) - start.hour_angle_rad))


def _closed_latitude(start: Direction, zenith_rad: Array) -> Array:
    polar, meridian = np.sin(start.dec_rad), np.cos(start.dec_rad) * np.cos(start.hour_angle_rad)
    angle = np.arccos(np.clip(np.cos(zenith_rad) / np.hypot(polar, meridian), -1, 1))
    options = centred(np.arctan2(polar, meridian) + np.array([angle, -angle]) - start.latitude_rad)
    return np.where(np.abs(options[0]) <= np.abs(options[1]), options[0], options[1])

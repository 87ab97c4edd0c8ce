"""Where the stars really stood, according to the vertical readings on a page's named stars."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from starpair.adjustment import least_squares
from starpair.adjustment.blunders import find_blunders
from starpair.instrument.theodolite import bubble_centre
from starpair.notation.constants import ARCMIN, ARCSEC, Array, Floats, centred
from starpair.reduction.page import Page, Row
from starpair.reduction.stars.pointings import star_pointings
from starpair.sky.horizon import Direction

# How far the book may be out in each unknown, which counts until the rows show better: the
# latitude, the hour angles (clock and longitude together), the index, and the refraction at 45°.
_DOUBTS_RAD = np.array([3 * ARCMIN, 3 * ARCMIN, 1 * ARCMIN, 3 * ARCSEC])
_POINTING_RAD = 2 * ARCSEC  # one reading at best
_FIRST_GUESS_RAD = 5 * ARCSEC  # of the scatter; it counts as one value to spare
_ROUNDS = 4  # enough for a position that is degrees out


class SkyFit(NamedTuple):
    """What to add to the book's values of the unknowns above, and one reading's scatter."""

    unknowns: Array
    covariance: Array
    scatter_rad: float
    rows_fitted: int

    @property
    def north_rad(self) -> float:
        return float(self.unknowns[0])

    @property
    def later_rad(self) -> float:
        return float(self.unknowns[1])

    def zenith_rad(self, page: Page, row: Row, direction: Direction) -> tuple[Array, Array]:
        """The true zenith distance that a row's reading gives, and the standard error of its
        difference from that of each star in `direction`."""
        read_rad, sign = _reading(page, row)
        design = _design(direction, sign)
        variance = np.sum(design @ self.covariance * design, axis=1) + self.scatter_rad**2
        return read_rad - design[:, 2:] @ self.unknowns[2:], np.sqrt(variance)


def _reading(page: Page, row: Row) -> tuple[float, int]:
    """The true zenith distance by the book's constants, and the sign of the face."""
    instrument, reading_rad = page.instrument, row["vertical"].mean_rad
    if "striding_level_value" not in page.method.constants:  # else the level is the axis' own
        reading_rad -= instrument.level_rad(bubble_centre(row.values.get("level")))
    signed_rad = float(centred(reading_rad - (instrument.zenith_point_rad or 0.0)))
    true_rad = abs(signed_rad) + float(page.weather.refraction_rad(abs(signed_rad)))
    return true_rad, 1 if signed_rad > 0 else -1


def _design(direction: Direction, signs: Floats) -> Array:
    tangent = np.tan(np.minimum(direction.zenith_distance_rad, 1.5))
    slopes = np.broadcast_arrays(direction.dz_dlatitude, direction.dz_dt, signs, tangent)
    return np.column_stack(slopes)


def fit_sky(page: Page, rows: Sequence[Row]) -> SkyFit:
    """It works with any number of rows, since the book's values count as rough observations.
    The Sun is left out: which limb was set on the horizontal thread is not always written."""
    read = [row for row in rows if row.values.get("vertical") and not row.star.is_sun]
    seen = star_pointings(page, read)[0]
    unknowns = np.zeros(len(_DOUBTS_RAD))
    if seen is None:
        return SkyFit(unknowns, np.diag(_DOUBTS_RAD**2), _FIRST_GUESS_RAD, 0)
    read_rad, signs = np.transpose([_reading(page, row) for row in seen.rows])
    scatter_rad = _FIRST_GUESS_RAD
    for _ in range(_ROUNDS):
        direction = seen.direction(unknowns[1], unknowns[0])
        design = _design(direction, signs)
        misfits = read_rad - direction.zenith_distance_rad - design[:, 2:] @ unknowns[2:]
        good = ~find_blunders(design[:, :3], misfits, _POINTING_RAD, small=1)
        count = int(good.sum())
        step = least_squares.fit(
            np.vstack([design[good], np.eye(len(unknowns))]),
            np.concatenate([misfits[good], -unknowns]),
            np.concatenate([np.full(count, scatter_rad), _DOUBTS_RAD]) ** -2,
        )
        unknowns = unknowns + step.unknowns
        spare = count - np.trace(design[good] @ step.gains[:, :count])
        squares = np.sum(step.residuals[:count] ** 2) + _FIRST_GUESS_RAD**2
        scatter_rad = max(math.sqrt(squares / (spare + 1)), _POINTING_RAD)
    return SkyFit(unknowns, step.cofactors, scatter_rad, count)

"""The adjustment: which unknowns the stars can bear, their fit, and the blunders."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from starpair.adjustment import least_squares
from starpair.adjustment.blunders import find_blunders
from starpair.errors import Notice
from starpair.notation.constants import ARCMIN, ARCSEC, DEGREE, TAU, Array
from starpair.reduction import quantities
from starpair.reduction.faces import split_rows
from starpair.reduction.page import Page
from starpair.reduction.quantities import Quantity
from starpair.reduction.stars.pointings import Pointings, star_pointings
from starpair.reduction.stars.unknown import Unknown
from starpair.reduction.vertical_circle import (
    ZenithDistances,
    check_levels,
)
from starpair.sky.horizon import Direction

POINTING_SIGMA_RAD = 2 * ARCSEC
INDEX_ERROR = quantities.small_angle("index_error", "Index error", "Z₀")
REFRACTION_TERM = quantities.small_angle("refraction_term", "Refraction term", "k")
ALMUCANTAR = Quantity(
    "zenith_distance",
    "Almucantar's true zenith distance",
    "z₀",
    "deg",
    lambda v, u, n: u.angle(v, n),
)
# A further unknown is solved for only if it weakens the position by no more than this factor,
# and if its own error is no more than that many times a pointing's.
_COSTLIEST = {INDEX_ERROR: 4.0, REFRACTION_TERM: 1.5}
_WORST_GEOMETRY = 50.0
_POOR_START_RAD = 2 * DEGREE


@dataclass(frozen=True)
class Model:
    """The rows, what their circle read, and the unknowns after φ and λ."""

    seen: Pointings
    circle: ZenithDistances
    terms: tuple[Quantity, ...]

    @cached_property
    def measured(self) -> Array:
        """The rows that have a vertical reading; the others lie on the almucantar."""
        return np.isfinite(self.circle.levelled_rad)

    def design(self, direction: Direction) -> Array:
        by_term = {
            INDEX_ERROR: self.measured * self.circle.signs,
            REFRACTION_TERM: -_tangent(direction) * self.measured,
            ALMUCANTAR: self.measured - 1.0,
        }
        further = (by_term[term] for term in self.terms)
        return np.column_stack([direction.dz_dlatitude, direction.dz_dt, *further])

    def observed_rad(self, unknowns: Array, direction: Direction) -> Array:
        """Each row's true z by its readings, at these values of the unknowns."""
        known = dict(zip(self.terms, unknowns[2:], strict=True))
        zenith_point = self.circle.zenith_point_rad + known.get(INDEX_ERROR, 0.0)
        circle = replace(self.circle, zenith_point_rad=zenith_point)
        read = circle.true_rad + known.get(REFRACTION_TERM, 0.0) * _tangent(direction)
        # As for Zinger's pairs, a clamped telescope keeps z + μ b the same.
        clamped = known.get(ALMUCANTAR, 0.0) - circle.level_rad + circle.limb_rad
        return np.where(self.measured, read, clamped)

    def direction(self, unknowns: Array) -> Direction:
        return self.seen.direction(unknowns[1], unknowns[0])

    def equations(self, unknowns: Array) -> tuple[Array, Array]:
        """The design, and observed minus computed z, at these values of the unknowns."""
        direction = self.direction(unknowns)
        misfit = self.observed_rad(unknowns, direction) - direction.zenith_distance_rad
        return self.design(direction), misfit


def _tangent(direction: Direction) -> Array:
    return np.tan(np.minimum(direction.zenith_distance_rad, 85 * DEGREE))


@dataclass(frozen=True)
class Fit(least_squares.Fit):
    """The adjustment of the `chosen` rows, and where the stars stood by it."""

    chosen: Array
    direction: Direction


@dataclass(frozen=True)
class Solution:
    """`fit` has every row in use, and `clean` those that are not flagged."""

    model: Model
    fit: Fit
    clean: Fit

    @property
    def flagged(self) -> Array:
        return self.model.seen.used & ~self.clean.chosen

    @cached_property
    def unknowns(self) -> tuple[Unknown, Unknown]:
        """The latitude and the time. A typed pole correction is the latitude's alone."""
        page, readings_s = self.model.seen.page, self.model.seen.reading_s[self.fit.chosen].tolist()
        time = Unknown.of(page, True, readings_s)
        if page.settings["pole_correction"] is not None:
            time = replace(time, pole_rad=0.0)
        return Unknown.of(page, False), time

    def lack_rad(self) -> Array:
        return self.clean.unknowns[1:2]


def solve(page: Page) -> tuple[Solution | None, list[Notice]]:
    rows, _, notices = split_rows(page, believe="circle")
    if page.settings["zenith_distance"] is None and any(row["vertical"] for row in rows):
        notices += [
            Notice.needs("missing", "needs vertical circle", row.index, "vertical")
            for row in rows
            if row.use and not row["vertical"]
        ]
        rows = [row for row in rows if row["vertical"]]
    seen, untimed = star_pointings(page, rows)
    notices += [*check_levels(page, rows), *untimed]
    chosen = _choose_model(seen) if seen and seen.used.any() else None
    if not seen or not chosen:
        message = "needs more stars, well spread in azimuth"
        return None, [*notices, Notice.needs("too-few-stars", message)]
    model, start = chosen
    clean = _without_blunders(model, start)
    if clean is None:
        message = "the stars agree on no position; check their names, the date and the zone"
        return None, [*notices, Notice.warning("unsolvable", message)]
    fit = clean if (clean.chosen == seen.used).all() else _fit(model, seen.used, clean.unknowns)
    if fit is None:
        message = "some rows are too far out to be fitted, and are left out of the result"
        notices.append(Notice.warning("unsolvable", message))
    return Solution(model, fit or clean, clean), notices


def _choose_model(seen: Pointings) -> tuple[Model, Array] | None:
    """The model with all the unknowns that the rows in use can bear, and their first values."""
    given, used = seen.page.instrument.zenith_point_rad, seen.used
    model = Model(seen, replace(ZenithDistances.of(seen), zenith_point_rad=given or 0.0), ())
    read = model.measured[used]
    model = replace(model, terms=() if read.all() else (ALMUCANTAR,))
    north, later = _first_position(model)
    direction = seen.direction(later, north)

    def weakness(model: Model) -> tuple[float, float]:
        """The errors of the position on the ground and of the last unknown, for unit pointings."""
        design = model.design(direction)[used]
        design[:, 1] = -np.sin(direction.azimuth_rad[used])
        found = least_squares.fit(design, np.zeros(len(design)))
        if len(design) - found.dof < design.shape[1]:  # the stars leave an unknown open
            return math.inf, math.inf
        variances = np.diag(found.cofactors)
        return math.sqrt(variances[0] + variances[1]), math.sqrt(variances[-1])

    if (position := weakness(model)[0]) > _WORST_GEOMETRY:
        return None
    for term, spare in ((INDEX_ERROR, 0 if given is None else 2), (REFRACTION_TERM, 3)):
        wider = replace(model, terms=(*model.terms, term))
        if read.sum() >= 2 + len(wider.terms) + spare:
            wider_position, own = weakness(wider)
            if max(wider_position / position, own) <= _COSTLIEST[term]:
                model, position = wider, wider_position
    start = np.array([north, later, *[0.0] * len(model.terms)])
    if ALMUCANTAR in model.terms:
        start[2] = np.median(direction.zenith_distance_rad[used & ~model.measured])
    return model, start


def _first_position(model: Model) -> tuple[float, float]:
    """What to add to the latitude and the hour angles before iterating. It is nothing unless the
    start is degrees out; then the zenith is the vector that best gives every star its cos z."""
    seen = model.seen
    direction, read = seen.direction(), seen.used & model.measured
    own = read if read.sum() >= 3 else seen.used & ~model.measured
    if own.sum() < 3:
        return 0.0, 0.0
    computed = direction.zenith_distance_rad[own]
    observed = model.circle.true_rad[own] if own is read else np.median(computed)
    if np.median(np.abs(observed - computed)) < _POOR_START_RAD:
        return 0.0, 0.0
    hour_angle, dec = direction.hour_angle_rad[own], direction.dec_rad[own]
    stars = np.cos(dec) * np.array([np.cos(hour_angle), -np.sin(hour_angle), np.tan(dec)])
    heights = np.cos(observed) if own is read else np.ones(len(dec))
    x, y, z = least_squares.fit(stars.T, heights).unknowns.tolist()
    latitude = math.atan2(z, math.hypot(x, y))
    return latitude - seen.page.night.instant_site.latitude_rad, math.atan2(y, x)


def _fit(model: Model, chosen: Array, start: Array) -> Fit | None:
    # What a step of 0.05″ leaves undone is a thousand times smaller.
    found = least_squares.adjust(model.equations, start, 0.05 * ARCSEC, chosen=chosen)
    if found is None:
        return None
    direction = model.direction(found.unknowns)
    if abs(direction.latitude_rad[0]) > TAU / 4:
        return None
    return Fit(**vars(found), chosen=chosen, direction=direction)


def _without_blunders(model: Model, unknowns: Array) -> Fit | None:
    """A wrong star bends the whole fit, so the test is made at the starting position first, and
    again at the clean one if that lies far enough away for the lines to curve."""
    used, fit = model.seen.used, None
    small = len(model.terms) - (ALMUCANTAR in model.terms)
    for _ in range(3):
        design, misfit = model.equations(unknowns)
        chosen = used.copy()
        chosen[used] = ~find_blunders(design[used], misfit[used], POINTING_SIGMA_RAD, small)
        fit = _fit(model, chosen, unknowns)
        if fit is None or np.abs(fit.unknowns - unknowns).max() < 8 * ARCMIN:
            break
        unknowns = fit.unknowns
    return fit

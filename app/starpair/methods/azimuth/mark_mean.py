"""One mark's azimuth as the balanced mean of the pointings, and its errors."""

import math
from collections.abc import Hashable, Iterator
from functools import cached_property

import numpy as np

from starpair.adjustment import least_squares
from starpair.adjustment.means import balanced_weights, mean_and_error, summed_error
from starpair.adjustment.propagation import BudgetLine
from starpair.errors import Notice
from starpair.instrument.observer_errors import Observer
from starpair.instrument.theodolite import face_sign
from starpair.methods.azimuth.altitude_results import altitude_sensitivity
from starpair.methods.azimuth.circle_readings import CircleReadings
from starpair.notation.constants import ARCSEC, TAU, Array, centred, mean_direction_rad
from starpair.reduction import error_sources, quantities
from starpair.reduction.budget import Sensitivity, pointing_errors_rad
from starpair.reduction.results import Result
from starpair.reduction.stars.pointings import one_of

# Levelling anew and another part of the circle may move a set by this much.
_SETS_MAY_DIFFER_RAD = 8 * ARCSEC
_TILTING_AXIS_RAD = 10 * ARCSEC  # assumed, of its being square to the standing axis


class MarkMean:
    """One mark's azimuth from some rows. A star is set against the mark in its own set and face,
    or, if there is none, in the other face. Rows that are `spoilt` by a blunder must show it in
    their scatter, so nothing is then put down to face, side or limb."""

    def __init__(
        self, readings: CircleReadings, target: int, chosen: Array, spoilt: bool = False
    ) -> None:
        self.readings, self.target, self.spoilt = readings, target, spoilt
        self.marks = np.flatnonzero(chosen & (readings.target == target))
        means, self.counts = (part[target] for part in readings.means(self.marks))
        count = len(readings.seen.rows)
        sets, faces = readings.set[:count], readings.face[:count] - 1
        faces = np.where(self.counts[sets, faces] > 0, faces, 1 - faces)
        self.values_rad = (means[sets, faces] - readings.north_rad[:count]) % TAU
        self.stars = np.flatnonzero(chosen[:count] & np.isfinite(self.values_rad))
        self.partners = (2 * sets + faces)[self.stars]

    @cached_property
    def weights(self) -> Array:
        readings = self.readings
        nested = (readings.set, readings.side, readings.face, readings.limb)
        return balanced_weights(list(zip(*(p[self.stars].tolist() for p in nested), strict=True)))

    @cached_property
    def set_means_rad(self) -> tuple[float, Array]:
        """The mean azimuth, and how far each set's own lies from it."""
        values, weights = self.values_rad[self.stars], self.weights
        origin = mean_direction_rad(values)
        sets = np.unique(self.readings.set[self.stars], return_inverse=True)[1]
        means = np.bincount(sets, weights * centred(values - origin)) * (sets.max() + 1)
        return float(origin + means.mean()) % TAU, means - means.mean()

    @cached_property
    def within_sets(self) -> tuple[float | None, int]:
        return self._error_from_pointings()

    @property
    def usual_rad(self) -> float:
        """The error of the result if its sets agree as well as its pointings do."""
        return max(self.within_sets[0] or 0.0, self.expected_rad)

    def result(self) -> Result:
        """Three sets show their own scatter. Two count only if they differ by more than chance."""
        value, offsets = self.set_means_rad
        sigma, dof = mean_and_error(offsets)[1], len(offsets) - 1
        if len(offsets) < 3 and (sigma or 0.0) <= 2 * self.usual_rad:
            sigma, dof = self.within_sets
        name = self.readings.names[self.target]
        return Result(quantities.AZIMUTH, value, sigma, dof, len(self.stars), name)

    def check_sets(self) -> Iterator[Notice]:
        offsets = self.set_means_rad[1]
        if len(offsets) < 2 or (apart_rad := float(np.ptp(offsets))) < _SETS_MAY_DIFFER_RAD:
            return
        of_difference_rad = self.usual_rad * math.sqrt(2 * len(offsets))
        if apart_rad > _SETS_MAY_DIFFER_RAD + 4 * of_difference_rad:
            message = (
                f"the sets differ by {self.readings.page.units.size(apart_rad, 0)} in the azimuth "
                f"of {self.readings.names[self.target]}, far more than their pointings do; did the "
                "instrument move, or was another mark sighted? One more set would tell"
            )
            yield Notice.warning("sets-disagree", message, table="page")

    @cached_property
    def _by_angle(self) -> Array:
        return np.array([bool(self.readings.rows[k]["angle"]) for k in self.stars.tolist()], bool)

    @cached_property
    def _marks_share(self) -> float:
        """The result's variance from the mark's readings, if each has a variance of 1. An angle
        has no share: it holds its own pointing on the mark, which shows in the angles' scatter."""
        shares = np.bincount(self.partners, self.weights * ~self._by_angle, self.counts.size)
        return float(np.sum(shares**2 / np.maximum(self.counts.ravel(), 1)))

    @cached_property
    def expected_rad(self) -> float:
        readings, observer = self.readings, Observer(self.readings.page.instrument)
        rows, seen = (
            [readings.rows[k] for k in self.stars.tolist()],
            one_of(readings.direction, self.stars),
        )
        on_sky = pointing_errors_rad(readings.page, rows, seen, circle=True, in_azimuth=True)
        of_stars = np.linalg.norm(self.weights * on_sky / np.sin(seen.zenith_distance_rad))
        on_mark = math.hypot(observer.pointing_rad, observer.circle_rad)
        marks_share = self._marks_share + float(np.sum(self.weights[self._by_angle] ** 2))
        of_altitudes = 0.0
        if readings.altitudes:
            upwards = pointing_errors_rad(readings.page, rows, seen, circle=True)
            of_altitudes = float(
                np.linalg.norm(self.weights * readings.altitudes.da_dz[self.stars] * upwards)
            )
        return math.hypot(of_stars, on_mark * math.sqrt(marks_share), of_altitudes)

    def _error_from_pointings(self) -> tuple[float | None, int]:
        """The singles share the error of the mark's readings and so do not show it; it is added."""
        read = self.marks[~self.readings.is_zero[self.marks]]
        marks = read[np.isin(self.readings.set[read], self.readings.set[self.stars])]
        star_scatter, star_dof = self._scatter(self.stars)
        if not star_dof:
            return None, 0
        of_marks = self._marks_share
        of_stars = float(np.sum(self.weights**2))
        mark_scatter, mark_dof = self._scatter(marks, must_answer=False) if marks.size else (0.0, 0)
        if mark_dof < 2:  # too few to tell, so the mark is taken to be pointed as well as a star
            pooled = star_dof * star_scatter**2 + mark_dof * mark_scatter**2
            return math.sqrt(
                pooled / (star_dof + mark_dof) * (of_stars + of_marks)
            ), star_dof + mark_dof
        sigma, dof = summed_error(
            [
                (star_scatter * math.sqrt(of_stars), star_dof),
                (mark_scatter * math.sqrt(of_marks), mark_dof),
            ]
        )
        return sigma, max(int(round(dof, 6)), 1) if sigma else star_dof

    def _scatter(self, rows: Array, must_answer: bool = True) -> tuple[float, int]:
        """Of one reading within its set, less what goes with face, side and limb. If those use up
        every reading and it `must_answer`, they are left in."""
        readings = self.readings
        _, firsts, sets = np.unique(readings.set[rows], return_index=True, return_inverse=True)
        values = centred(readings.north_rad[rows] - readings.north_rad[rows[firsts]][sets])
        levels = np.eye(len(firsts))[sets]
        designs = [] if self.spoilt else [np.column_stack([levels, readings.effects()[rows]])]
        for design in [*designs, levels] if self.spoilt or must_answer else designs:
            # One star's z hardly changes, and a face's error must not pass for two unknowns.
            found = least_squares.fit(design, values, weakest=0.03)
            if found.scatter is not None:
                return found.scatter, found.dof
        return 0.0, 0

    def sensitivity(self) -> Sensitivity:
        readings, weights = self.readings, self.weights
        seen = one_of(readings.direction, self.stars)
        sine, cotangent = np.sin(seen.zenith_distance_rad), 1 / np.tan(seen.zenith_distance_rad)
        unread, mark_zenith = np.isnan(readings.tilt_rad), readings.zenith_rad[self.marks[0]]
        # The standing axis leans across each line of sight by a part that goes with its azimuth.
        leaning = np.sum(unread[self.stars] * weights * cotangent * np.exp(1j * seen.azimuth_rad))
        if unread[self.marks].all() and abs(mark_zenith - TAU / 4) > ARCSEC:
            leaning -= np.exp(1j * self.set_means_rad[0]) / math.tan(mark_zenith)
        # What unbalanced faces leave of the collimation, and of the tilting axis' own error.
        signs, mark_signs = face_sign(readings.face[self.stars]), face_sign(self.partners % 2 + 1)
        collimation = float(weights @ (signs / sine - mark_signs / math.sin(mark_zenith)))
        axis = float(weights @ (signs * cotangent * unread[self.stars]))
        rows = (readings.rows[k] for k in self.stars.tolist())
        by_clock = Sensitivity(
            hour_angle=float(weights @ seen.da_dt),
            latitude=float(weights @ seen.da_dlatitude),
            stars=list(zip(rows, (weights / sine).tolist(), strict=True)),
            tilt=complex(-1j * leaning),  # it is the lean across a line of sight that counts
            others=[collimation_line(readings.collimation_rad is not None, collimation, axis)],
            expected=self.expected_rad,
        )
        if readings.altitudes:
            return altitude_sensitivity(by_clock, readings.altitudes, self.stars, weights)
        return by_clock


def collimation_line(known: bool, by_sight: float, by_axis: float) -> BudgetLine:
    """From the effects of one radian of collimation, and of the tilting axis' own error."""
    effects: dict[Hashable, float] = {
        "sight": by_sight * error_sources.constant_error_rad(known).sigma,
        "axis": by_axis * _TILTING_AXIS_RAD,
    }
    return BudgetLine(error_sources.COLLIMATION, effects, "as far as the faces are unbalanced")

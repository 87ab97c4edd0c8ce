"""Each mark's azimuth from each star pointing, their balanced mean, and its errors."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from starpair.adjustment import least_squares
from starpair.adjustment.means import balanced_weights, mean_and_error, summed_error
from starpair.errors import Notice
from starpair.methods.azimuth.circle_readings import STAR, CircleReadings
from starpair.methods.azimuth.working import working
from starpair.notation.constants import ARCSEC, TAU, Array, centred, mean_direction_rad
from starpair.reduction import quantities
from starpair.reduction.budget import Sensitivity, with_budget
from starpair.reduction.results import Reduction, Result, Single
from starpair.reduction.stars.pointings import one_of


def _find_collimation_rad(readings: CircleReadings, flagged: Array) -> float | None:
    """Half the difference of the faces, over every mark and set that has both."""
    means = readings.means(readings.use & ~flagged)[0][1:]
    sines = np.ones(len(readings.names))
    sines[readings.target] = np.sin(readings.zenith_rad)
    found = centred(means[..., 0] - means[..., 1]) / 2 * sines[1:, None]
    return float(np.nanmean(found)) if np.isfinite(found).any() else None


def conclude(readings: CircleReadings, flagged: Array) -> Reduction:
    page = readings.page
    found = _find_collimation_rad(readings, flagged) if readings.collimation_rad is None else None
    if found is not None:
        readings = replace(readings, collimation_rad=found)
    results, notices, by_mark = [], [], {}
    for target, name in list(enumerate(readings.names))[1:]:
        mean = _Mean(readings, target, readings.use, spoilt=bool(flagged.any()))
        if mean.stars.size:
            results.append(_result(mean, flagged))
            by_mark[name] = (
                mean.values_rad,
                np.bincount(mean.stars, mean.weights, len(mean.values_rad)),
            )
        elif (readings.use & (readings.target == target)).any():
            notices.append(Notice.needs("missing", f"{name} needs a star in one of its sets"))
    singles = list(_singles(readings, flagged, [(r, by_mark[r.subject][0]) for r in results]))
    notices += _check_sets(readings)
    adoptable = {}
    if results and found is not None:
        results.append(Result(quantities.COLLIMATION, found, remark="from the mark in both faces"))
        adoptable = {"collimation": round(found / ARCSEC, 2)}
    printed = partial(working, readings, by_mark)
    return Reduction(results, singles, notices, page.mark_azimuths(results), adoptable, printed)


def _result(mean: "_Mean", flagged: Array) -> Result:
    readings, result = mean.readings, mean.result()
    clean = _Mean(readings, mean.target, readings.use & ~flagged) if flagged.any() else None
    if clean and clean.stars.size:
        result = replace(result, without_flagged=clean.result())
    return with_budget(readings.page, result, mean.sensitivity())


def _singles(
    readings: CircleReadings, flagged: Array, marks: list[tuple[Result, Array]]
) -> Iterator[Single]:
    """One for each star pointing. Its value is the azimuth of the first mark in its set."""
    columns = [(result, values_rad.tolist()) for result, values_rad in marks]
    for k, row in enumerate(readings.seen.rows):
        if found := [(result, own[k]) for result, own in columns if not math.isnan(own[k])]:
            (result, value), every = found[0], {r.subject: math.degrees(v) for r, v in found}
            parts = (
                value,
                row.use,
                result.subject,
                centred(value - result.value),
                bool(flagged[k]),
            )
            yield Single(
                row.star.name, (row.index,), quantities.AZIMUTH, *parts, extra={"azimuths": every}
            )


def _check_sets(readings: CircleReadings) -> Iterator[Notice]:
    on_star = readings.target == STAR
    for having, lacking, wanted in ((on_star, ~on_star, "the mark"), (~on_star, on_star, "a star")):
        alone = readings.use & having & ~np.isin(readings.set, readings.set[readings.use & lacking])
        for k in np.flatnonzero(alone):
            name = readings.set_names[readings.set[k]]
            message = f"belongs to set {name}, which needs a pointing on {wanted}"
            yield Notice.needs("missing", message, readings.rows[k].index)


class _Mean:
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

    def result(self) -> Result:
        values, weights = self.values_rad[self.stars], self.weights
        origin = mean_direction_rad(values)
        offsets = centred(values - origin)
        sets = np.unique(self.readings.set[self.stars], return_inverse=True)[1]
        if (count := int(sets.max()) + 1) >= 3:
            sigma, dof = mean_and_error(np.bincount(sets, weights * offsets) * count)[1], count - 1
        else:
            sigma, dof = self._error_from_pointings()
        value, name = float(origin + weights @ offsets) % TAU, self.readings.names[self.target]
        return Result(quantities.AZIMUTH, value, sigma, dof, len(self.stars), name)

    def _error_from_pointings(self) -> tuple[float | None, int]:
        """The singles share the error of the mark's readings and so do not show it; it is added."""
        marks = self.marks[np.isin(self.readings.set[self.marks], self.readings.set[self.stars])]
        star_scatter, star_dof = self._scatter(self.stars)
        if not star_dof:
            return None, 0
        shares = np.bincount(self.partners, self.weights, self.counts.size)
        of_marks = float(np.sum(shares**2 / np.maximum(self.counts.ravel(), 1)))
        of_stars = float(np.sum(self.weights**2))
        mark_scatter, mark_dof = self._scatter(marks, must_answer=False)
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
        unread = np.isnan(readings.tilt_rad[self.stars])
        leaning = (
            unread * weights / np.tan(seen.zenith_distance_rad) * np.exp(1j * seen.azimuth_rad)
        )
        shares = (weights / np.sin(seen.zenith_distance_rad)).tolist()
        return Sensitivity(
            hour_angle=float(weights @ seen.da_dt),
            latitude=float(weights @ seen.da_dlatitude),
            stars=list(zip((readings.rows[k] for k in self.stars.tolist()), shares, strict=True)),
            tilt=float(abs(leaning.sum())),
        )

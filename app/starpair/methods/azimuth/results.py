"""Each mark's azimuth from each star pointing, their balanced mean, and its errors."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from starpair.adjustment.means import balanced_weights, mean_and_error
from starpair.methods.azimuth.circle_readings import STAR, Survey
from starpair.notation.constants import TAU, Array, centred, mean_direction_rad
from starpair.reduction import quantities
from starpair.reduction.budget import Sensitivity, with_budget
from starpair.reduction.results import Reduction, Result, Single
from starpair.reduction.stars.pointings import one_of


def find_collimation_rad(survey: Survey, flagged: Array) -> float | None:
    """Half the difference of the faces, over every mark and set that has both."""
    means = survey.means(survey.use & ~flagged)[0][1:]
    sines = np.ones(len(survey.names))
    sines[survey.target] = np.sin(survey.zenith_rad)
    found = centred(means[..., 0] - means[..., 1]) / 2 * sines[1:, None]
    return float(np.nanmean(found)) if np.isfinite(found).any() else None


def conclude(survey: Survey, flagged: Array, out: Reduction) -> dict[str, tuple[Array, Array]]:
    """Record singles and results, and return each mark's azimuth (NaN for none) and its weight
    in the mean, by star row."""
    page, values, singles = survey.page, {}, dict[int, Single]()
    for target, name in list(enumerate(survey.names))[1:]:
        mean = _Mean(survey, target, survey.use, spoilt=bool(flagged.any()))
        if not mean.stars.size:
            if (survey.use & (survey.target == target)).any():
                out.warn("missing", f"{name} needs a star in one of its sets", level="needs")
            continue
        result, weights = mean.result(), np.bincount(mean.stars, mean.weights, len(mean.values_rad))
        values[name] = mean.values_rad, weights
        clean = _Mean(survey, target, survey.use & ~flagged) if flagged.any() else None
        if clean and clean.stars.size:
            result = replace(result, without_flagged=clean.result())
        out.results.append(with_budget(page, result, mean.sensitivity()))
        for k, value in enumerate(mean.values_rad.tolist()):
            if math.isnan(value):
                continue
            if k not in singles:  # a single is of the first mark in its set
                row, residual = survey.rows[k], centred(value - result.value)
                parts = (quantities.AZIMUTH, value, row.use, name, residual, bool(flagged[k]))
                singles[k] = Single(row.star.name, (row.index,), *parts, extra={"azimuths": {}})
            singles[k].extra["azimuths"][name] = math.degrees(value)
    out.singles = [singles[k] for k in sorted(singles)]
    _check_sets(survey, out)
    return values


def _check_sets(survey: Survey, out: Reduction) -> None:
    on_star = survey.target == STAR
    for having, lacking, wanted in ((on_star, ~on_star, "the mark"), (~on_star, on_star, "a star")):
        alone = survey.use & having & ~np.isin(survey.set, survey.set[survey.use & lacking])
        for k in np.flatnonzero(alone):
            name = survey.set_names[survey.set[k]]
            message = f"belongs to set {name}, which needs a pointing on {wanted}"
            out.warn("missing", message, survey.rows[k].index, level="needs")


class _Mean:
    """One mark's azimuth from some rows. A star is set against the mark in its own set and face,
    or, if there is none, in the other face. Rows that are `spoilt` by a blunder must show it in
    their scatter, so nothing is then put down to face, side or limb."""

    def __init__(self, survey: Survey, target: int, chosen: Array, spoilt: bool = False) -> None:
        self.survey, self.target, self.spoilt = survey, target, spoilt
        self.marks = np.flatnonzero(chosen & (survey.target == target))
        means, self.counts = (part[target] for part in survey.means(self.marks))
        count = len(survey.seen.rows)
        sets, faces = survey.set[:count], survey.face[:count] - 1
        faces = np.where(self.counts[sets, faces] > 0, faces, 1 - faces)
        self.values_rad = (means[sets, faces] - survey.north_rad[:count]) % TAU
        self.stars = np.flatnonzero(chosen[:count] & np.isfinite(self.values_rad))
        self.partners = (2 * sets + faces)[self.stars]

    @cached_property
    def weights(self) -> Array:
        survey = self.survey
        nested = (survey.set, survey.side, survey.face, survey.limb)
        return balanced_weights(list(zip(*(p[self.stars].tolist() for p in nested), strict=True)))

    def result(self) -> Result:
        values, weights = self.values_rad[self.stars], self.weights
        origin = mean_direction_rad(values)
        offsets = centred(values - origin)
        sets = np.unique(self.survey.set[self.stars], return_inverse=True)[1]
        if (count := int(sets.max()) + 1) >= 3:
            sigma, dof = mean_and_error(np.bincount(sets, weights * offsets) * count)[1], count - 1
        else:
            sigma, dof = self._error_from_pointings()
        value, name = float(origin + weights @ offsets) % TAU, self.survey.names[self.target]
        return Result(quantities.AZIMUTH, value, sigma, dof, len(self.stars), name)

    def _error_from_pointings(self) -> tuple[float | None, int]:
        """The singles share the error of the mark's readings and so do not show it; it is added."""
        marks = self.marks[np.isin(self.survey.set[self.marks], self.survey.set[self.stars])]
        star_scatter, star_dof = self._scatter(self.stars)
        if not star_dof:
            return None, 0
        shares = np.bincount(self.partners, self.weights, self.counts.size)
        of_marks = float(np.sum(shares**2 / np.maximum(self.counts.ravel(), 1)))
        of_stars = float(np.sum(self.weights**2))
        mark_scatter, mark_dof = self._scatter(marks, at_all_costs=False)
        if mark_dof < 2:  # too few to tell, so the mark is taken to be pointed as well as a star
            pooled = star_dof * star_scatter**2 + mark_dof * mark_scatter**2
            return math.sqrt(
                pooled / (star_dof + mark_dof) * (of_stars + of_marks)
            ), star_dof + mark_dof
        parts = of_stars * star_scatter**2, of_marks * mark_scatter**2
        # Satterthwaite's degrees of freedom for a sum of two variances.
        spread = parts[0] ** 2 / star_dof + parts[1] ** 2 / mark_dof
        return math.sqrt(sum(parts)), max(int(sum(parts) ** 2 / spread), 1) if spread else star_dof

    def _scatter(self, rows: Array, at_all_costs: bool = True) -> tuple[float, int]:
        """Of one reading within its set, less what goes with face, side and limb. If that uses
        up every reading, it is `at_all_costs` left in."""
        survey = self.survey
        _, firsts, sets = np.unique(survey.set[rows], return_index=True, return_inverse=True)
        values = centred(survey.north_rad[rows] - survey.north_rad[rows[firsts]][sets])
        levels = np.eye(len(firsts))[sets]
        designs = [np.column_stack([levels, survey.effects()[rows]]), *[levels] * at_all_costs]
        for design in [levels] if self.spoilt else designs:
            # One star's z hardly changes, and a face's error must not pass for two unknowns.
            fit, _, rank, _ = np.linalg.lstsq(design, values, rcond=0.03)
            if (dof := len(rows) - int(rank)) > 0:
                return math.sqrt(np.sum((values - design @ fit) ** 2) / dof), dof
        return 0.0, 0

    def sensitivity(self) -> Sensitivity:
        survey, weights = self.survey, self.weights
        seen = one_of(survey.direction, self.stars)
        unread = np.isnan(survey.tilt_rad[self.stars])
        leaning = (
            unread * weights / np.tan(seen.zenith_distance_rad) * np.exp(1j * seen.azimuth_rad)
        )
        shares = (weights / np.sin(seen.zenith_distance_rad)).tolist()
        return Sensitivity(
            hour_angle=float(weights @ seen.da_dt),
            latitude=float(weights @ seen.da_dlatitude),
            stars=list(zip((survey.rows[k] for k in self.stars.tolist()), shares, strict=True)),
            tilt=float(abs(leaning.sum())),
        )

"""Latitude and screw value from all pairs of all nights."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from starpair.adjustment import least_squares
from starpair.notation.constants import ARCSEC, Array
from starpair.reduction import quantities
from starpair.reduction.results import Reduction, Result, Single

PAIR_SIGMA_RAD = 0.3 * ARCSEC
_FEWEST_PAIRS_FOR_SCREW = 4
_SAME_SCREW = 0.02  # values further apart than this share belong to another micrometer


def adjust(reductions: Sequence[Reduction]) -> list[Result]:
    """Each pair's mean weighs 1 / (σ_δ² + σ²/n): observing a pair again lessens the observer's
    error but not the catalogue's."""
    by_stars = defaultdict(list)
    for single in (s for reduction in reductions for s in reduction.singles if s.used):
        by_stars[tuple(star.row.star.identity for star in single.private.stars)].append(single)
    if not by_stars:
        return []
    groups = list(by_stars.values())
    screw = groups[0][0].private.screw_rad
    observed = [np.array([_with_screw(single, screw) for single in group]) for group in groups]
    means, halves = np.array([own.mean(axis=0) for own in observed]).T
    weights = 1 / _variances(groups, [own[:, 0] for own in observed])
    varied = np.std(halves) > max(abs(halves.mean()) / 2, 0.1)
    with_screw = bool(len(groups) >= _FEWEST_PAIRS_FOR_SCREW and varied)
    columns = [np.ones(len(groups)), -halves] if with_screw else [np.ones(len(groups))]
    fit = least_squares.fit(np.column_stack(columns), means - means[0], weights)
    remark = f"weighted adjustment of {len(groups)} different pairs"
    remark += " with the screw value" if with_screw else ""
    latitude, count = float(means[0] + fit.unknowns[0]), sum(map(len, groups))
    results = [Result(quantities.LATITUDE, latitude, fit.sigma(0), fit.dof, count, remark=remark)]
    if with_screw:
        value = float(screw + fit.unknowns[1])
        results.append(
            Result(quantities.MICROMETER_VALUE, value, fit.sigma(1), fit.dof, len(groups))
        )
    return results


def _with_screw(single: Single, screw_rad: float) -> tuple[float, float]:
    """A pair's latitude with this value of the screw, and its change with that value."""
    change = screw_rad - single.private.screw_rad
    half = single.private.screw_turns / 2 if abs(change) < _SAME_SCREW * screw_rad else 0.0
    return (single.value or 0.0) + half * change, half


def _variances(groups: Sequence[Sequence[Single]], values: Sequence[Array]) -> Array:
    """Of each pair's mean. The observer's part comes from the repeats, if there are a few."""
    counts = np.array([len(group) for group in groups])
    observing, repeats = PAIR_SIGMA_RAD**2, int(np.sum(counts - 1))
    if repeats > 2:
        observing = sum(np.sum((own - own.mean()) ** 2) for own in values) / repeats
    stars = [sum(star.sigma_rad**2 for star in group[0].private.stars) / 4 for group in groups]
    return np.array(stars) + observing / counts

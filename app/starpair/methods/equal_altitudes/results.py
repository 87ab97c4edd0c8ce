"""From the threads to pairs and the result, with its checks and error budget."""

import math
from dataclasses import replace
from functools import partial
from statistics import fmean, median

import numpy as np

from starpair.adjustment.least_squares import fit
from starpair.adjustment.means import mean_and_error
from starpair.methods.equal_altitudes.checks import PAIR_FLOOR_RAD, check_threads
from starpair.methods.equal_altitudes.solution import Solution
from starpair.methods.equal_altitudes.working import working
from starpair.notation.constants import Array, centred
from starpair.reduction import slips
from starpair.reduction.averaging import average
from starpair.reduction.blunder_notices import flagged_notices
from starpair.reduction.budget import (
    Sensitivity,
    hour_angle_error_rad,
    pointing_errors_rad,
    with_budget,
)
from starpair.reduction.results import Reduction, Result, Single
from starpair.reduction.stars.pointings import one_of
from starpair.reduction.stars.unknown import check_latitude

_FEWEST_PAIRS_FOR_CLOCK = 4  # which leaves two degrees of freedom for the scatter


def conclude(solution: Solution) -> Reduction:
    page, middles, unknown = solution.page, solution.middles, solution.unknown
    singles = _singles(solution)
    printed = partial(working, solution, singles)
    if not middles:
        return Reduction(singles=singles, working=printed)
    gain = -unknown.scale / solution.slope  # of the result, for one radian more of z₁ − z₂
    floor = PAIR_FLOOR_RAD * median(np.abs(gain[middles]).tolist())
    checked = check_threads(solution)
    pair_gains = np.abs(gain[[(own.start + own.stop) // 2 for _, own in solution.pairs]])
    mean = average(singles, floor, expected=checked.expected_rad * pair_gains)
    result = mean.result
    assert result is not None
    if len(middles) == 1:  # one pair has only its threads to show its scatter
        threads = next(solution.extra_rad[own] for pair, own in solution.pairs if pair.use)
        sigma = mean_and_error(centred(threads - threads[0]) * unknown.scale)[1]
        result = replace(result, sigma=sigma, dof=len(threads) - 1)
    elif not solution.for_time:
        result = _without_clock_error(solution, gain, mean.singles, result)

    def slips_of(k: int) -> list[slips.Slip]:
        pair, own = solution.pairs[k]
        by_time = solution.direction.dz_dt * gain * [[1], [-1]]
        return slips.pair_slips(pair, by_time[:, own].mean(axis=1).tolist())

    notices = [*flagged_notices(page, mean, floor, slips_of), *checked.notices]
    if not solution.for_time:
        notices += check_latitude(solution.extra_rad[middles])
    result = unknown.with_remark(with_budget(page, result, _sensitivity(solution, gain)))
    return Reduction([result], mean.singles, notices, unknown.fixes(result), working=printed)


def _without_clock_error(
    solution: Solution, gain: Array, singles: list[Single], result: Result
) -> Result:
    """An error of the clock or the longitude moves the latitude of Pevtsov's east and west pairs
    apart. As far as the budget allows for it, that is no scatter: it would count twice."""
    middles, by_time = solution.middles, solution.direction.dz_dt
    effects = (gain * (by_time[0] - by_time[1]))[middles]
    if len(middles) < _FEWEST_PAIRS_FOR_CLOCK or not effects.min() < 0 < effects.max():
        return result
    residuals = np.array([single.residual for single in singles if single.used])
    found = fit(np.column_stack([np.ones(len(middles)), effects]), residuals)
    if not found.scatter or abs(found.unknowns[1]) > 3 * hour_angle_error_rad(solution.page):
        return result
    return replace(result, sigma=found.scatter / math.sqrt(len(middles)), dof=found.dof)


def _singles(solution: Solution) -> list[Single]:
    """Each pair's mean of its threads."""
    quantity, values = (
        solution.unknown.quantity,
        solution.unknown.values(solution.extra_rad).tolist(),
    )
    singles = []
    for pair, own in solution.pairs:
        first = values[own.start]
        mean = quantity.folded(first + fmean([quantity.difference(v, first) for v in values[own]]))
        extra = {"threads": [quantity.number(value) for value in values[own]]}
        singles.append(Single(pair.label, pair.indices, quantity, mean, pair.use, extra=extra))
    return singles


def _sensitivity(solution: Solution, gain: Array) -> Sensitivity:
    middles, direction = solution.middles, solution.direction
    shares = gain[middles] / len(middles)
    used = list(zip((p for p, _ in solution.pairs if p.use), shares.tolist(), strict=True))
    by_time, by_latitude = (
        float(shares @ (slopes[0] - slopes[1])[middles])
        for slopes in (direction.dz_dt, direction.dz_dlatitude)
    )
    # A level counts only if it was read on both stars. Without it, a lean towards one star and away
    # from the other spoils every pair alike.
    unread = np.array([not (pair.first["level"] and pair.second["level"]) for pair, _ in used])
    first, second = np.exp(1j * direction.azimuth_rad[:, middles])
    errors_rad = [
        pointing_errors_rad(
            solution.page,
            [pair.rows[k] for pair, _ in used],
            one_of(direction, (k, middles)),
            circle=False,
        )
        for k in (0, 1)
    ]
    return Sensitivity(
        expected=float(np.linalg.norm(shares * errors_rad)),
        hour_angle=by_time,
        latitude=by_latitude if solution.for_time else None,
        stars=[(row, share) for pair, share in used for row in pair.rows],
        tilt=complex((shares * unread) @ (second - first)),
        finds_time=solution.for_time,
    )

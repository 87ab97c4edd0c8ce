"""A page of directions, reduced: the means that it lists for each mark."""

import math
from collections.abc import Iterator

from starpair.methods.directions.observations import angles_and_azimuths, observations
from starpair.methods.directions.rounds import Round
from starpair.methods.directions.solution import MeanSight, Solution, solve
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction, Result
from starpair.reduction.survey import quantities
from starpair.reduction.survey_observations import Angle

_Found = Iterator[tuple[str, str, Result]]
_ROUGH_RADIUS_M = 6.371e6  # the network has the true one; 0.3 % of it is 0.2 mm in a kilometre
_REFRACTION_SIGMA = 0.05
_HEIGHTS_SIGMA_M = 0.003  # of instrument and target


def reduce_directions(page: Page) -> Reduction:
    solution = solve(page)
    found = [each for one in solution.rounds for each in _directions(one)]
    found += _single_rows(solution)
    found += [each for mean in solution.sights for each in _of_sight(page, mean)]
    found += [_zero(one) for one in solution.rounds]
    return Reduction(
        quantities.with_subjects(found),
        notices=solution.notices,
        handed=observations(solution),
    )


def _directions(one: Round) -> _Found:
    remark = f"at {one.at}, clockwise from {one.name(one.first)}"
    for target, sets in list(one.sets_of.items())[1:]:
        value_rad, sigma_rad = one.direction_rad(target), one.sigma_rad(target)
        yield (
            one.at,
            one.name(target),
            Result(quantities.DIRECTION, value_rad, sigma_rad, count=len(sets), remark=remark),
        )


def _zero(one: Round) -> tuple[str, str, Result]:
    count, remark = len(one.sets_of[one.first]), f"the first mark at {one.at}"
    return (
        one.at,
        one.name(one.first),
        Result(quantities.DIRECTION, 0.0, count=count, remark=remark),
    )


def _single_rows(solution: Solution) -> _Found:
    for each in angles_and_azimuths(solution):
        if isinstance(each, Angle):
            remark = f"at {each.at}, clockwise from {each.backsight}"
            result = Result(quantities.ANGLE, each.angle_rad, each.sigma, remark=remark)
        else:
            result = Result(
                quantities.GIVEN_AZIMUTH, each.azimuth_rad, each.sigma, remark=f"at {each.at}"
            )
        yield each.at, each.to, result


def _of_sight(page: Page, mean: MeanSight) -> _Found:
    sight, results = mean.sight, []
    if sight.vertical and mean.zenith_rad is not None:
        count, sigma_rad = len(sight.vertical.shots), sight.vertical.sigma_rad
        results.append(
            Result(
                quantities.ZENITH_DISTANCE,
                mean.zenith_rad,
                sigma_rad,
                count=count,
                remark=f"at {sight.at}",
            )
        )
    if mean.lengths:
        length = mean.lengths[0]
        level_m = mean.level_m(length)
        results.append(
            Result(
                quantities.DISTANCE,
                level_m,
                length.sigma_m,
                count=len(length.shots),
                remark=f"level, from {sight.at}",
            )
        )
        if sight.vertical and mean.zenith_rad is not None and level_m > 0:
            results.append(_height(page, mean, level_m, mean.zenith_rad, sight.vertical.sigma_rad))
    return ((sight.at, sight.mark, result) for result in results)


def _height(
    page: Page, mean: MeanSight, level_m: float, zenith_rad: float, sigma_rad: float
) -> Result:
    """ΔH = D cot z + (1 − k) D² / 2R + i − t (Handbuch 1906, § 61)."""
    sight, drop_m = mean.sight, level_m**2 / (2 * _ROUGH_RADIUS_M)
    height_m = level_m / math.tan(zenith_rad) + (1 - page.setup.network.refraction) * drop_m
    height_m += (sight.instrument_height_m or 0.0) - (sight.target_height_m or 0.0)
    sigma_m = math.hypot(level_m * sigma_rad, _REFRACTION_SIGMA * drop_m, _HEIGHTS_SIGMA_M)
    return Result(quantities.HEIGHT_DIFFERENCE, height_m, sigma_m, remark=f"above {sight.at}")

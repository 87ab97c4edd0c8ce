"""A page of directions, reduced: the means that it lists for each mark."""

from collections.abc import Iterator

from starpair.methods.directions.assumptions import assumptions
from starpair.methods.directions.checks import checks
from starpair.methods.directions.observations import angles_and_azimuths, observations
from starpair.methods.directions.rounds import Round
from starpair.methods.directions.solution import MeanSight, Solution, solve
from starpair.methods.directions.working import working
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction, Result
from starpair.reduction.survey import quantities
from starpair.reduction.survey_observations import Angle

_Found = Iterator[tuple[str, str, Result]]


def reduce_directions(page: Page) -> Reduction:
    solution = solve(page)
    found = [each for one in solution.rounds for each in _directions(one)]
    found += _single_rows(solution)
    found += [each for mean in solution.sights for each in _of_sight(mean)]
    found += [_zero(one) for one in solution.rounds]
    return Reduction(
        quantities.with_subjects(found),
        notices=[*solution.notices, *checks(solution)],
        working=lambda: working(solution),
        assumptions=list(assumptions(solution)),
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


def _of_sight(mean: MeanSight) -> _Found:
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
    if height := mean.height():
        results.append(Result(quantities.HEIGHT_DIFFERENCE, *height, remark=f"above {sight.at}"))
    return ((sight.at, sight.mark, result) for result in results)

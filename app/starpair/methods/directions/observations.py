"""What a page of directions hands to the network."""

import math
from collections.abc import Callable, Iterator
from functools import partial

from starpair.methods.directions.solution import MeanSight, Solution
from starpair.reduction.survey_observations import (
    Angle,
    Azimuth,
    Direction,
    LevelDistance,
    Observation,
    SlopeDistance,
    ZenithDistance,
)


def observations(solution: Solution) -> list[Observation]:
    """In the order of their rows."""
    number = solution.page.number
    sights = [each for mean in solution.sights for each in _of_sight(number, mean)]
    found = [*_directions(solution), *angles_and_azimuths(solution), *sights]
    return sorted(found, key=lambda observation: observation.rows[0])


def _directions(solution: Solution) -> Iterator[Direction]:
    number = solution.page.number
    sets = [(one.at, each) for one in solution.rounds for each in one.sets]
    for count, (at, each) in enumerate(sets):
        for target, mark in each.marks.items():
            yield Direction(
                page=number,
                rows=mark.rows,
                at=at,
                to=mark.mark,
                sigma=mark.sigma_rad,
                reading_rad=each.readings_rad[target],
                set=(number, count),
            )


def angles_and_azimuths(solution: Solution) -> Iterator[Angle | Azimuth]:
    """An angle has the errors of two pointings. A row's own sigma is that of the whole angle."""
    number, sigma_rad = solution.page.number, solution.page.instrument.direction_sigma_rad
    for setup in solution.setups:
        for row in (shot.row for shot in setup.shots):
            if row["angle"]:
                yield Angle(
                    page=number,
                    rows=(row.index,),
                    at=setup.at,
                    to=row["mark"],
                    sigma=row["sigma"] or sigma_rad * math.sqrt(2),
                    backsight=row["backsight"],
                    angle_rad=row["angle"].mean_rad,
                )
            if row["azimuth"] is not None:
                yield Azimuth(
                    page=number,
                    rows=(row.index,),
                    at=setup.at,
                    to=row["mark"],
                    sigma=row["sigma"] or sigma_rad,
                    azimuth_rad=row["azimuth"],
                )


def _of_sight(number: int, mean: MeanSight) -> Iterator[Observation]:
    """The zenith distance is handed on once: with a length along the sight, or else alone."""
    sight, lengths = mean.sight, list(mean.lengths)
    if sight.vertical and mean.zenith_rad is not None:
        slope = next((length for length in lengths if length.key != "distance"), None)
        rows, sigma_rad = sight.vertical.rows, sight.vertical.sigma_rad
        if slope:
            lengths.remove(slope)
            rows = tuple(sorted({*rows, *slope.rows}))
        kind: Callable[..., ZenithDistance] = partial(ZenithDistance, sigma=sigma_rad)
        if slope:
            kind = partial(
                SlopeDistance,
                sigma=slope.sigma_m,
                distance_m=slope.mean_m,
                zenith_sigma_rad=sigma_rad,
            )
        yield kind(
            page=number,
            rows=rows,
            at=sight.at,
            to=sight.mark,
            zenith_rad=mean.zenith_rad,
            instrument_height_m=sight.instrument_height_m or 0.0,
            target_height_m=sight.target_height_m or 0.0,
        )
    for length in lengths:
        yield LevelDistance(
            page=number,
            rows=length.rows,
            at=sight.at,
            to=sight.mark,
            sigma=length.sigma_m,
            distance_m=mean.level_m(length),
        )

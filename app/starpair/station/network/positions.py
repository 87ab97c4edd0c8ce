"""The adjustment of positions, with corrections in metres east and north."""

import math
import random
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from starpair.adjustment.propagation import total
from starpair.adjustment.sparse import NoSolution, Rows, Screened, SparseFit, adjust_screened
from starpair.notation.constants import Array, centred
from starpair.reduction.survey_observations import (
    Angle,
    Azimuth,
    Direction,
    LevelDistance,
    Observation,
)
from starpair.station.network.datum import Datum, StarAzimuth
from starpair.station.network.rough_positions import rough_positions

TOLERANCE_M = 1e-5
_MOST_RESTARTS, _LEFT_OUT = 8, 0.25  # so that nine times in ten some start lacks the blunder


@dataclass(frozen=True)
class Positions:
    """`columns` gives each point its two unknowns, or -1 if it is held."""

    numbers: dict[str, int]
    columns: Array
    observations: list[Observation]
    found: Screened

    @property
    def without_flagged(self) -> dict[str, Array]:
        return dict(zip(self.numbers, self.found.clean.state, strict=True))

    @property
    def gross_count(self) -> int:
        """How many observations misfit by far more than any error of pointing explains."""
        fit = self.found.clean.fit
        return int(np.sum(np.abs(fit.residuals) > 100 * fit.sigmas))


def points_of(o: Observation) -> tuple[str, ...]:
    return (o.at, o.to, o.backsight) if isinstance(o, Angle) else (o.at, o.to)


def starting_places(
    observations: Sequence[Observation], datum: Datum, north_set: Hashable
) -> tuple[dict[str, Array], dict[str, str]]:
    """The places on the surface, and what each of the other points lacks."""
    geometry, held = datum.geometry, np.array(list(datum.places.values()))

    def on_plane(o: Observation) -> Observation:
        if isinstance(o, Direction) and (o.page, o.at, o.set) == north_set:
            return Azimuth(
                page=o.page, rows=o.rows, at=o.at, to=o.to, sigma=o.sigma, azimuth_rad=o.reading_rad
            )
        if isinstance(o, Azimuth) and o.at in north_rad:
            return replace(o, azimuth_rad=o.azimuth_rad + north_rad[o.at])
        return o

    plan = geometry.flattened(held, held[0])
    northward = geometry.flattened(geometry.moved(held, held * 0 + (0, 10)), held[0]) - plan
    north_rad = dict(zip(datum.places, np.arctan2(*northward.T).tolist(), strict=True))
    fixed = {
        name: (east, north) for name, (east, north) in zip(datum.places, plan.tolist(), strict=True)
    }
    rough, lacks = rough_positions([on_plane(o) for o in observations], fixed)
    places = geometry.unflattened(np.array(list(rough.values())), held[0])
    return dict(zip(rough, places, strict=True)) | dict(zip(datum.places, held, strict=True)), lacks


def adjust_from_best_start(
    observations: Sequence[Observation],
    start: Mapping[str, Array],
    datum: Datum,
    north_set: Hashable,
    each_round: Callable[[], None],
) -> Positions:
    """A gross blunder can spoil the start, so that sound observations are
    flagged in its place. Then start again without a random share of the observations."""
    best: Positions | None = None
    chance, places = random.Random(0), start
    for attempt in range(1 + _MOST_RESTARTS):
        if attempt:
            sample = [o for o in observations if chance.random() > _LEFT_OUT]
            fresh = starting_places(sample, datum, north_set)[0]
            places = {name: fresh.get(name, place) for name, place in start.items()}
        with suppress(NoSolution):
            found = adjust_positions(observations, places, datum, north_set, each_round)
            if best is None or found.gross_count < best.gross_count:
                best = found
        if best and best.gross_count <= max(1, len(observations) // 100):
            break
    if best is None:
        raise NoSolution
    return best


def adjust_positions(
    observations: Sequence[Observation],
    start: Mapping[str, Array],
    datum: Datum,
    north_set: Hashable,
    each_round: Callable[[], None],
) -> Positions:
    """Of the points that have a start. The circle's zero in the `north_set` is taken for north."""
    geometry = datum.geometry
    numbers = {name: number for number, name in enumerate(start)}
    free = np.array([name not in datum.places for name in numbers])
    size = 2 * int(free.sum())
    columns = np.full((len(numbers), 2), -1)
    columns[free] = np.arange(size).reshape(-1, 2)
    used = [o for o in observations if all(name in numbers for name in points_of(o))]
    at, to, back = (np.array([numbers[points_of(o)[k]] for o in used], int) for k in (0, 1, -1))
    observed, sigmas = np.array([_value(o) for o in used]), np.array([o.sigma for o in used])
    is_length = np.array([isinstance(o, LevelDistance) for o in used], bool)
    angles = np.flatnonzero([isinstance(o, Angle) for o in used])
    groups = _set_numbers(used, north_set)
    in_sets = np.flatnonzero(groups >= 0)
    design_columns = np.hstack([columns[at], columns[to], columns[back]])

    def equations(places: Array, chosen: Array) -> SparseFit:
        each_round()
        legs, slopes = geometry.legs(places[at], places[to]), np.zeros((len(used), 6))
        slopes[:, :4] = np.where(is_length[:, None], legs.length_slopes, legs.azimuth_slopes)
        misfits = observed - np.where(is_length, legs.length_m, legs.azimuth_rad)
        backsights = geometry.legs(places[at[angles]], places[back[angles]])
        misfits[angles] += backsights.azimuth_rad
        slopes[angles[:, None], [0, 1, 4, 5]] -= backsights.azimuth_slopes
        # Each set is turned to its mean, so that its misfits do not straddle half a turn.
        sines, cosines = (
            np.bincount(groups[in_sets], part(misfits[in_sets]) * chosen[in_sets])
            for part in (np.sin, np.cos)
        )
        misfits[in_sets] -= np.arctan2(sines, cosines)[groups[in_sets]]
        misfits = np.where(is_length, misfits, centred(misfits))
        return SparseFit(Rows(design_columns, slopes), misfits, sigmas, groups, chosen, size)

    def moved(places: Array, steps_m: Array) -> Array:
        places = places.copy()
        places[free] = geometry.moved(places[free], steps_m.reshape(-1, 2))
        return places

    allowances = [
        total(o.shared)[0] if isinstance(o, StarAzimuth) and o.shared else 0.0 for o in used
    ]
    places = np.array(list(start.values()))
    found = adjust_screened(equations, moved, places, np.array(allowances), TOLERANCE_M)
    return Positions(numbers, columns, used, found)


def _value(o: Observation) -> float:
    match o:
        case Direction():
            return o.reading_rad
        case Angle():
            return o.angle_rad
        case Azimuth():
            return o.azimuth_rad
        case LevelDistance():
            return o.distance_m
    return math.nan


def _set_numbers(observations: Sequence[Observation], north_set: Hashable) -> Array:
    numbers: dict[Hashable, int] = {north_set: -1}
    return np.array(
        [
            numbers.setdefault((o.page, o.at, o.set), len(numbers) - 1)
            if isinstance(o, Direction)
            else -1
            for o in observations
        ],
        int,
    )

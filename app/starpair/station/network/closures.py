"""The checks made by hand: triangle sums, and the misclosures of traverses and levelling.

Each is observed minus due. They use every observation, flagged or not, as the observer would.
"""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import islice, pairwise

from starpair.adjustment.blunders import NORMAL_LIMIT
from starpair.errors import Notice
from starpair.reduction.survey_observations import (
    Angle,
    Direction,
    HeightDifference,
    LevelDistance,
    Observation,
)
from starpair.station.network.corners import AdjustedLine, Corners, total, weighted_mean
from starpair.station.network.findings import warning
from starpair.station.network.results import Closure
from starpair.station.network.rough_positions import ECCENTRIC
from starpair.station.network.sights import NORTH, Measure

MOST_OF_A_KIND = 100  # nobody reads more, and the residuals check every observation anyway
MOST_WARNINGS = 5

Lengths = Mapping[tuple[str, str], Sequence[Measure]]


def position_closures(
    observations: Iterable[Observation],
    line: AdjustedLine,
    placed: Collection[str],
    held: Collection[str],
) -> list[Closure]:
    """Triangles, then traverses. Level distances must be reduced to the surface of `line`."""
    usable = [
        seen
        for seen in observations
        if seen.at in placed
        and seen.to in placed
        and (not isinstance(seen, Angle) or seen.backsight in placed)
    ]
    corners = Corners(usable, line)
    lengths: dict[tuple[str, str], list[Measure]] = defaultdict(list)
    for seen in usable:
        if isinstance(seen, LevelDistance):
            for ends in ((seen.at, seen.to), (seen.to, seen.at)):
                lengths[ends].append(Measure(seen.distance_m, seen.sigma))
    triangles = _triangles(corners, _centres(corners, lengths, line), line)
    runs = dict.fromkeys(map(tuple, _runs(usable, lengths, held)))  # each once, if gone twice
    traverses = filter(None, (_traverse(run, corners, lengths, line, held) for run in runs))
    return [*islice(triangles, MOST_OF_A_KIND), *islice(traverses, MOST_OF_A_KIND)]


def levelling_closures(
    observations: Iterable[Observation], held_heights_m: Mapping[str, float]
) -> list[Closure]:
    """Each levelled section that closes a loop, or a line between held heights, gives one."""
    sections: dict[str, dict[str, Measure]] = defaultdict(dict)
    joined = set(held_heights_m)  # held heights are joined by being known
    parts = dict.fromkeys(held_heights_m, joined)  # the connected part that each point is in
    closures: list[Closure] = []
    for seen in observations:
        if not isinstance(seen, HeightDifference) or not seen.levelled or seen.at == seen.to:
            continue
        rise = Measure(seen.difference_m, seen.sigma)
        smaller, larger = sorted((parts.setdefault(n, {n}) for n in (seen.at, seen.to)), key=len)
        if smaller is larger:
            closures.append(_levelling(seen, sections, held_heights_m))
            if len(closures) == MOST_OF_A_KIND:
                break
        else:
            larger.update(smaller)
            parts.update(dict.fromkeys(smaller, larger))
        sections[seen.at].setdefault(seen.to, rise)
        sections[seen.to].setdefault(seen.at, Measure(-rise.value, rise.sigma))
    return closures


def closure_warnings(closures: Iterable[Closure]) -> list[Notice]:
    """For the worst of those that pass the limit."""
    beyond = sorted((c for c in closures if _sigmas(c) > NORMAL_LIMIT), key=_sigmas, reverse=True)
    return [
        warning(
            "misclosure",
            f"the {closure.kind} {_route(closure.points)} fails to close by "
            f"{_sigmas(closure):.1f} times its standard error; check its readings and held points",
        )
        for closure in beyond[:MOST_WARNINGS]
    ]


def _sigmas(closure: Closure) -> float:
    misses = (
        (closure.angular_rad, closure.angular_sigma_rad),
        (closure.linear_m, closure.linear_sigma_m),
    )
    return max((abs(miss) / sigma for miss, sigma in misses if miss and sigma), default=0.0)


def _route(points: Sequence[str]) -> str:
    return " – ".join(points if len(points) <= 6 else [*points[:3], "…", *points[-2:]])


def _centres(corners: Corners, lengths: Lengths, line: AdjustedLine) -> dict[str, str]:
    """The centre of each eccentric station or target: the point beside it, which the others
    sight in its stead, or from which they are sighted."""
    sighted = Counter(mark for marks in corners.marks.values() for mark in marks)
    centres = {}
    for station, marks in corners.marks.items():
        for twin in marks:
            if (station, twin) not in lengths or twin in corners.marks or sighted[twin] < 2:
                continue
            far_m = [line(station, mark)[1] for mark in marks if mark not in (twin, NORTH)]
            if far_m and lengths[station, twin][0].value < ECCENTRIC * min(far_m):
                centres[station] = twin
    return centres


def _triangles(
    corners: Corners, centres: Mapping[str, str], line: AdjustedLine
) -> Iterator[Closure]:
    """In the order in which the book closes them."""
    # What each station calls the points that it sights, by their centres.
    sights = {
        station: {centres.get(mark, mark): mark for mark in marks}
        for station, marks in corners.marks.items()
    }
    earlier: dict[str, list[str]] = defaultdict(list)  # the stations so far, by their centres
    for last, marks in sights.items():
        centre = centres.get(last, last)
        before = [s for m in marks if m != centre for s in earlier[m] if centre in sights[s]]
        for index, second in enumerate(before):
            for first in before[:index]:
                stations = (first, second, last)
                a, b, c = points = tuple(centres.get(station, station) for station in stations)
                if a == b or b not in sights[first] or a not in sights[second]:
                    continue
                misses = [
                    corners.miss(at, sights[at][left], sights[at][right])
                    for at, left, right in zip(stations, (b, c, a), (c, a, b), strict=True)
                ]
                if all(misses):
                    miss = total([miss for miss in misses if miss])
                    clockwise = math.sin(line(a, c)[0] - line(a, b)[0])
                    yield Closure(
                        "triangle", points, math.copysign(1, clockwise) * miss.value, miss.sigma
                    )
        earlier[centre].append(last)


def _runs(
    observations: Sequence[Observation], lengths: Lengths, held: Collection[str]
) -> Iterator[list[str]]:
    """Set-ups that follow each other along measured legs, from a held point to a held point.
    They may run over several pages, and the two ends need not be occupied."""
    setups = [seen.at for seen in observations if isinstance(seen, Direction | Angle)]
    held_ends: dict[str, list[str]] = defaultdict(list)
    for start, end in lengths:
        if end in held:
            held_ends[start].append(end)
    run: list[str] = []
    for at in [*setups, None]:
        if run and at == run[-1]:
            continue
        if run and at is not None and (run[-1], at) in lengths and at not in run[1:]:
            run.append(at)
            if at not in held:
                continue
        if run and run[0] not in held:
            run = held_ends[run[0]][:1] + run
        if len(run) > 1 and run[-1] not in held:
            run += [end for end in held_ends[run[-1]] if end != run[-2]][:1]
        there_and_back = len(run) == 3 and run[0] == run[-1]
        if len(run) > 2 and run[0] in held and run[-1] in held and not there_and_back:
            yield run
        run = [] if at is None else [at]


def _traverse(
    run: Sequence[str],
    corners: Corners,
    lengths: Lengths,
    line: AdjustedLine,
    held: Collection[str],
) -> Closure | None:
    """Run the unadjusted angles and mean lengths from the first point to the last."""

    def known_marks(at: str) -> list[str]:
        return [mark for mark in corners.marks[at] if mark == NORTH or mark in held]

    misses = [corners.miss(at, a, b) for a, at, b in zip(run, run[1:], run[2:], strict=False)]
    turns = [miss for miss in misses if miss]
    if len(turns) < len(misses):
        return None
    start, end = run[0], run[-1]
    opening = next(filter(None, (corners.miss(start, m, run[1]) for m in known_marks(start))), None)
    closing = next(filter(None, (corners.miss(end, run[-2], m) for m in known_marks(end))), None)
    angular = total([opening, *turns, closing]) if opening and closing else None
    if start == end:
        if last_turn := corners.miss(start, run[-2], run[1]):
            angular = total([*turns, last_turn])
        opening = None  # a loop closes no better or worse for being turned as a whole

    legs = [weighted_mean(lengths[ends]) for ends in pairwise(run)]
    adjusted = _plane_legs(run, line)
    turns.insert(0, opening or Measure(0.0, 0.0))
    swing, reached, remaining = 0.0, 0j, sum(adjusted, 0j)
    chord = remaining
    errors: list[complex] = []  # how one standard error of each observation moves the end
    for leg, vector, turn in zip(legs, adjusted, turns, strict=True):
        swing += turn.value
        heading = cmath.rect(1, cmath.phase(vector) + swing)
        reached += leg.value * heading
        errors += [leg.sigma * heading, 1j * turn.sigma * remaining]
        remaining -= vector
    if opening or start == end or not chord:
        linear = Measure(abs(reached - chord), math.hypot(*map(abs, errors)))
    else:  # with no bearing to start from, only the length of the chord is checked
        along = [(error / chord).real * abs(chord) for error in errors]
        linear = Measure(abs(abs(reached) - abs(chord)), math.hypot(*along))
    return Closure(
        "traverse",
        tuple(run),
        angular_rad=angular.value if angular else None,
        angular_sigma_rad=angular.sigma if angular else None,
        linear_m=linear.value,
        linear_sigma_m=linear.sigma,
        length_m=sum(leg.value for leg in legs),
    )


def _plane_legs(run: Sequence[str], line: AdjustedLine) -> list[complex]:
    """The adjusted legs as north + i east, with the meridians' convergence taken out."""
    legs, convergence = [], 0.0
    for start, end in pairwise(run):
        azimuth, length_m = line(start, end)
        legs.append(cmath.rect(length_m, azimuth - convergence))
        convergence += line(end, start)[0] - math.pi - azimuth
    return legs


def _levelling(
    last: HeightDifference,
    sections: Mapping[str, Mapping[str, Measure]],
    held_m: Mapping[str, float],
) -> Closure:
    """The way with the fewest sections from the end of `last` back to its start, on which one
    held height may stand for another."""
    came_from = {last.to: last.to}
    queue = [last.to]
    jumps = list(held_m)
    for name in queue:
        onward = list(sections.get(name, ()))
        if name in held_m:
            onward, jumps = onward + jumps, []
        for other in onward:
            if other not in came_from:
                came_from[other] = name
                queue.append(other)
        if last.at in came_from:
            break
    loop = [last.at]
    while loop[-1] != last.to:
        loop.append(came_from[loop[-1]])
    loop.reverse()

    rises = [Measure(last.difference_m, last.sigma)]
    points = [*loop, last.to]
    for index, (start, end) in enumerate(pairwise(loop), 1):
        if end in sections.get(start, ()):
            rises.append(sections[start][end])
        else:  # a line, which is told from one held height to the other
            rises.append(Measure(held_m[end] - held_m[start], 0.0))
            points = loop[index:] + loop[:index]
    miss = total(rises)
    return Closure("levelling", tuple(points), linear_m=miss.value, linear_sigma_m=miss.sigma)

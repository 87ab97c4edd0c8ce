"""The network's observations, gathered into one reading for each sight and one length a line.

Repeats are joined by their median, so that a blunder in one of three does no harm.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import NamedTuple

from starpair.reduction.survey_observations import (
    Angle,
    Azimuth,
    Direction,
    LevelDistance,
    Observation,
)

NORTH = ""  # stands for north among a set's marks, since no point has an empty name


class Measure(NamedTuple):
    """An angle in radians or a length in metres."""

    value: float
    sigma: float


@dataclass(eq=False)
class Bundle:
    """The sights from one point whose angles to each other are known.

    Bundles that sight each other form a `group`, and `zero_rad` turns the readings of each into
    the group's common bearings. `north_rad` is the reading of north, if an azimuth gave it."""

    at: str
    readings: dict[str, Measure]
    north_rad: float | None = None
    group: int = -1
    zero_rad: float = 0.0


@dataclass
class Sights:
    """Each mapping is by the name of a point."""

    bundles_at: dict[str, list[Bundle]] = field(default_factory=lambda: defaultdict(list))
    bundles_to: dict[str, list[Bundle]] = field(default_factory=lambda: defaultdict(list))
    lengths: dict[str, dict[str, Measure]] = field(default_factory=lambda: defaultdict(dict))
    groups: list[list[Bundle]] = field(default_factory=list)
    names: list[str] = field(default_factory=list)

    def neighbours(self, name: str) -> list[str]:
        """The points that any observation joins to this one."""
        seen = [mark for bundle in self.bundles_at[name] for mark in bundle.readings]
        seeing = [bundle.at for bundle in self.bundles_to[name]]
        return list(dict.fromkeys([*self.lengths[name], *seen, *seeing]))


def gather_sights(observations: Iterable[Observation]) -> Sights:
    """Other kinds than directions, angles, azimuths and level distances are passed over."""
    sets: dict[str, dict[Hashable, dict[str, Measure]]] = defaultdict(lambda: defaultdict(dict))
    runs: dict[tuple[str, str], list[Measure]] = defaultdict(list)
    names: dict[str, None] = {}
    for index, seen in enumerate(observations):
        if isinstance(seen, Direction):
            sets[seen.at][seen.page, seen.set][seen.to] = Measure(seen.reading_rad, seen.sigma)
        elif isinstance(seen, LevelDistance):
            ends = (seen.at, seen.to) if seen.at < seen.to else (seen.to, seen.at)
            runs[ends].append(Measure(seen.distance_m, seen.sigma))
        elif isinstance(seen, Angle):
            each = seen.sigma / math.sqrt(2)
            sets[seen.at][index][seen.backsight] = Measure(0.0, each)
            sets[seen.at][index][seen.to] = Measure(seen.angle_rad, each)
            names[seen.backsight] = None
        elif isinstance(seen, Azimuth):
            sets[seen.at][index][NORTH] = Measure(0.0, seen.sigma)
            sets[seen.at][index][seen.to] = Measure(seen.azimuth_rad, seen.sigma)
        else:
            continue
        names[seen.at] = names[seen.to] = None

    sights = Sights(names=list(names))
    for (start, end), lengths in runs.items():
        middle = median(run.value for run in lengths)
        scatter = median(abs(run.value - middle) for run in lengths)  # large if two disagree
        length = Measure(middle, max(_sigma_of_mean(lengths), scatter))
        if start != end and length.value > 0:
            sights.lengths[start][end] = sights.lengths[end][start] = length
    bundles = [bundle for at in sets for bundle in _bundles(at, list(sets[at].values()))]
    for bundle in bundles:
        sights.bundles_at[bundle.at].append(bundle)
        for mark in bundle.readings:
            sights.bundles_to[mark].append(bundle)
    for bundle in bundles:
        if bundle.group < 0:
            sights.groups.append(_carry_bearings(bundle, len(sights.groups), sights))
    return sights


def middle_angle(angles_rad: Sequence[float]) -> float:
    """The median round the circle. It is one of the angles, as half a blunder helps nobody."""
    if len(angles_rad) < 3:
        return angles_rad[0]
    mean = math.atan2(sum(map(math.sin, angles_rad)), sum(map(math.cos, angles_rad)))
    ordered = sorted(angles_rad, key=lambda angle: math.remainder(angle - mean, math.tau))
    return ordered[len(ordered) // 2]


def _sigma_of_mean(repeats: Sequence[Measure]) -> float:
    return math.hypot(*[repeat.sigma for repeat in repeats]) / len(repeats)


def _bundles(at: str, sets: list[dict[str, Measure]]) -> Iterable[Bundle]:
    """Join the sets that share a mark."""
    sets_with: dict[str, list[int]] = defaultdict(list)
    for index, marks in enumerate(sets):
        for mark in marks:
            sets_with[mark].append(index)
    taken: set[int] = set()
    for first in range(len(sets)):
        if first in taken:
            continue
        taken.add(first)
        queue = [first]
        repeats: dict[str, list[Measure]] = {}
        for index in queue:
            marks = sets[index]
            shifts = [repeats[m][0].value - marks[m].value for m in marks if m in repeats]
            shift = middle_angle(shifts) if shifts else 0.0
            for mark, reading in marks.items():
                if mark not in repeats:
                    repeats[mark] = []
                    queue.extend(other for other in sets_with[mark] if other not in taken)
                    taken.update(sets_with[mark])
                repeats[mark].append(Measure(reading.value + shift, reading.sigma))
        readings = {mark: _middle_reading(each) for mark, each in repeats.items() if mark != at}
        north = readings.pop(NORTH, None)
        yield Bundle(at, readings, north.value if north else None)


def _middle_reading(repeats: list[Measure]) -> Measure:
    if len(repeats) == 1:
        return repeats[0]
    return Measure(middle_angle([repeat.value for repeat in repeats]), _sigma_of_mean(repeats))


def _carry_bearings(first: Bundle, group: int, sights: Sights) -> list[Bundle]:
    """Carry a bearing along the lines sighted from both ends, best-checked bundle first.

    No position enters, so the errors of positions cannot feed on themselves."""
    members: list[Bundle] = []
    zeros: dict[Bundle, list[float]] = {first: [0.0]}
    queue = [(0, 0, first)]
    pushed = 0
    while queue:
        bundle = heapq.heappop(queue)[-1]
        if bundle.group >= 0:
            continue
        bundle.group, bundle.zero_rad = group, middle_angle(zeros[bundle])
        members.append(bundle)
        for mark, reading in bundle.readings.items():
            for other in sights.bundles_at[mark]:
                if other.group >= 0 or bundle.at not in other.readings:
                    continue
                back = bundle.zero_rad + reading.value + math.pi
                votes = zeros.setdefault(other, [])
                votes.append(math.remainder(back - other.readings[bundle.at].value, math.tau))
                pushed += 1
                heapq.heappush(queue, (-_agreeing_with_last(votes), pushed, other))
    return members


def _agreeing_with_last(angles_rad: list[float]) -> int:
    """Within 3′, which is more than rough work errs by and less than the usual slips."""
    return sum(abs(math.remainder(a - angles_rad[-1], math.tau)) < 1e-3 for a in angles_rad[-4:])

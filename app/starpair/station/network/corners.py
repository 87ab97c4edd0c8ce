"""The observed angles at a network's points, as misses from those of the adjusted figure.

The adjusted figure closes, on whatever surface it lies. So the sum of these misses round it is the
misclosure found by hand, with the spherical excess and any centring already allowed for.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence

from starpair.reduction.survey_observations import Angle, Azimuth, Direction, Observation
from starpair.station.network.sights import NORTH, Measure

# The azimuth in radians and the length in metres from one adjusted point to another.
AdjustedLine = Callable[[str, str], tuple[float, float]]


class Corners:
    """Each point's sets. An angle is a set of two marks, and an azimuth one with `NORTH`."""

    def __init__(self, observations: Iterable[Observation], line: AdjustedLine) -> None:
        self._line = line
        self._sets: dict[str, dict[Hashable, dict[str, Measure]]] = defaultdict(dict)
        self.marks: dict[str, dict[str, None]] = defaultdict(dict)
        for index, seen in enumerate(observations):
            key: Hashable = index
            if isinstance(seen, Direction):
                key = (seen.page, seen.set)
                readings = {seen.to: Measure(seen.reading_rad, seen.sigma)}
            elif isinstance(seen, Angle):
                each = seen.sigma / math.sqrt(2)
                readings = {
                    seen.backsight: Measure(0, each),
                    seen.to: Measure(seen.angle_rad, each),
                }
            elif isinstance(seen, Azimuth):
                readings = {NORTH: Measure(0, 0), seen.to: Measure(seen.azimuth_rad, seen.sigma)}
            else:
                continue
            self._sets[seen.at].setdefault(key, {}).update(readings)
            self.marks[seen.at].update(dict.fromkeys(readings))

    def miss(self, at: str, first: str, second: str) -> Measure | None:
        """Observed minus adjusted, of the clockwise angle: from the sets that have both marks,
        or else through a mark that each shares a set with."""
        if first not in self.marks[at] or second not in self.marks[at]:
            return None
        if direct := self._direct_miss(at, first, second):
            return direct
        for between in self.marks[at]:
            left = self._direct_miss(at, first, between)
            if left and (right := self._direct_miss(at, between, second)):
                return total([left, right])
        return None

    def _direct_miss(self, at: str, first: str, second: str) -> Measure | None:
        sets = [marks for marks in self._sets[at].values() if first in marks and second in marks]
        if not sets:
            return None
        adjusted = self._azimuth(at, second) - self._azimuth(at, first)
        return weighted_mean(
            [
                Measure(
                    math.remainder(marks[second].value - marks[first].value - adjusted, math.tau),
                    math.hypot(marks[first].sigma, marks[second].sigma),
                )
                for marks in sets
            ]
        )

    def _azimuth(self, at: str, mark: str) -> float:
        return 0.0 if mark == NORTH else self._line(at, mark)[0]


def total(parts: Sequence[Measure]) -> Measure:
    """The sum of independent measures."""
    return Measure(sum(part.value for part in parts), math.hypot(*(part.sigma for part in parts)))


def weighted_mean(repeats: Sequence[Measure]) -> Measure:
    """With the standard error that theirs give, whatever their scatter."""
    if exact := [repeat for repeat in repeats if not repeat.sigma]:
        return exact[0]
    weight = sum(repeat.sigma**-2 for repeat in repeats)
    return Measure(sum(r.value / r.sigma**2 for r in repeats) / weight, weight**-0.5)

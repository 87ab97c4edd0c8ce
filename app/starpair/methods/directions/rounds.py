"""From horizontal readings to the directions of each set, and their mean over the sets."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from starpair.methods.directions.setups import SetUp, Shot
from starpair.methods.directions.two_faces import Faces
from starpair.notation.constants import ARCMIN, DEGREE, TAU
from starpair.reduction.page import Page
from starpair.reduction.vertical_circle import levelled_rad

_TURNED_RAD = 1 * DEGREE  # a circle is moved by more than this between sets
_ALIKE_RAD = 10 * ARCMIN  # two marks show the same turn of the circle within this
_LEAST_SINE = 0.01  # a sight to the zenith has no direction


def apart_rad(first_rad: float, second_rad: float) -> float:
    """The first less the second, the short way round."""
    return math.remainder(first_rad - second_rad, TAU)


@dataclass(eq=False)
class Set:
    """Its marks by their names in lower case. `zero_rad` is what its circle reads, or would read,
    on the first mark of its round."""

    label: str
    marks: dict[str, Faces]
    readings_rad: dict[str, float] = field(default_factory=dict)  # the means of the faces
    zero_rad: float = 0.0

    def direction_rad(self, target: str) -> float:
        return (self.readings_rad[target] - self.zero_rad) % TAU


@dataclass(eq=False)
class Round:
    """The sets of one set-up that common marks tie together."""

    at: str
    sets: list[Set] = field(default_factory=list)
    sets_of: dict[str, list[Set]] = field(default_factory=dict)  # by mark, the first mark first

    def add(self, new: Set) -> None:
        common = [target for target in self.sets_of if target in new.marks]
        if not self.sets or self.first in common:
            new.zero_rad = new.readings_rad[self.first if self.sets else next(iter(new.marks))]
        else:
            new.zero_rad = _mean_rad([new.readings_rad[t] - self.direction_rad(t) for t in common])
        self.sets.append(new)
        for target in new.marks:
            self.sets_of.setdefault(target, []).append(new)

    @property
    def first(self) -> str:
        return next(iter(self.sets_of))

    def name(self, target: str) -> str:
        return self.sets_of[target][0].marks[target].mark

    def direction_rad(self, target: str) -> float:
        return _mean_rad([each.direction_rad(target) for each in self.sets_of[target]])

    def sigma_rad(self, target: str) -> float:
        """Of the mean direction, which has the first mark's error in it as well."""
        sets = self.sets_of[target]
        own = [each.marks[target].sigma_rad for each in sets]
        zeros = [each.marks.get(self.first, each.marks[target]).sigma_rad for each in sets]
        return math.hypot(*own, *zeros) / len(sets)


def _mean_rad(angles_rad: Sequence[float]) -> float:
    return (angles_rad[0] + fmean([apart_rad(a, angles_rad[0]) for a in angles_rad])) % TAU


def _in_face_1_rad(shot: Shot) -> float:
    return float(shot.row["horizontal"].mean_rad - (shot.face - 1) * math.pi) % TAU


def read_sets(
    page: Page, setup: SetUp, lengths_m: Mapping[str, float], zenith_point_rad: float
) -> list[Set]:
    """`lengths_m` are the distances of the marks, as far as they are known."""
    shots = [shot for shot in setup.shots if shot.row["horizontal"]]
    by_label: dict[str, list[Shot]] = {}
    if any(shot.set for shot in shots):
        for shot in shots:
            by_label.setdefault(shot.set or "1", []).append(shot)
    else:
        by_label = {str(number): part for number, part in enumerate(_parted(shots), 1)}
    sets = []
    for label, part in by_label.items():
        by_mark: dict[str, list[Shot]] = {}
        for shot in part:
            by_mark.setdefault(shot.target, []).append(shot)
        sets.append(
            Set(
                label,
                {
                    t: _faces(page, own, lengths_m.get(t), zenith_point_rad)
                    for t, own in by_mark.items()
                },
            )
        )
    return sets


def _faces(page: Page, shots: list[Shot], length_m: float | None, zenith_point_rad: float) -> Faces:
    offset_rad = page.instrument.telescope_offset_m / length_m if length_m else 0.0
    first_rad = _in_face_1_rad(shots[0])
    values_rad = [
        first_rad
        + apart_rad(_in_face_1_rad(shot), first_rad)
        - (offset_rad if shot.face == 1 else -offset_rad)
        for shot in shots
    ]
    verticals_rad = (levelled_rad(page, shot.row) for shot in shots if shot.row["vertical"])
    zenith_rad = next((each - zenith_point_rad for each in verticals_rad), TAU / 4)
    sine = max(abs(math.sin(zenith_rad)), _LEAST_SINE)
    return Faces(shots, values_rad, page.instrument.direction_sigma_rad, 1 / sine)


def _parted(shots: Sequence[Shot]) -> list[list[Shot]]:
    """Sets that the book does not number: a new one begins where the circle was moved."""
    parts: list[list[Shot]] = []
    read_rad: dict[str, float] = {}
    for k, shot in enumerate(shots):
        if not parts or (shot.target in read_rad and _begins_set(shots, k, parts[-1], read_rad)):
            parts.append([])
            read_rad = {}
        parts[-1].append(shot)
        read_rad.setdefault(shot.target, _in_face_1_rad(shot))
    return parts


def _begins_set(
    shots: Sequence[Shot], k: int, part: Sequence[Shot], read_rad: Mapping[str, float]
) -> bool:
    """One reading that jumps is a slip, unless the next mark jumps with it. While there is no
    next mark, only the first mark in a face that it already has can begin a set."""
    shot = shots[k]
    turn_rad = apart_rad(_in_face_1_rad(shot), read_rad[shot.target])
    if abs(turn_rad) < _TURNED_RAD:
        return False
    later = (s for s in shots[k + 1 :] if s.target != shot.target and s.target in read_rad)
    if witness := next(later, None):
        also_rad = _in_face_1_rad(witness) - read_rad[witness.target]
        return abs(apart_rad(also_rad, turn_rad)) < _ALIKE_RAD
    again = any((s.target, s.face) == (shot.target, shot.face) for s in part)
    return again and shot.target == part[0].target and len(read_rad) > 1


def tie_sets(at: str, sets: Sequence[Set], collimation_rad: float) -> list[Round]:
    rounds: list[Round] = []
    for each in sets:
        each.readings_rad = {
            t: mark.mean_rad(collimation_rad) % TAU for t, mark in each.marks.items()
        }
        tied = next((r for r in rounds if not r.sets_of.keys().isdisjoint(each.marks)), None)
        if tied is None:
            rounds.append(tied := Round(at))
        tied.add(each)
    return rounds

"""A page of directions, worked out: its rounds, its sights and the instrument's two errors."""

import math
from dataclasses import dataclass

from starpair.errors import Notice
from starpair.methods.directions.rounds import Round, Set, read_sets, tie_sets
from starpair.methods.directions.setups import SetUp, read_setups
from starpair.methods.directions.sights import Length, Sight, read_sights, rough_lengths_m
from starpair.methods.directions.two_faces import Faces, odd_errors, page_error_rad
from starpair.reduction.page import Page
from starpair.reduction.survey.agreement import Miss


@dataclass(frozen=True)
class CircleError:
    """A collimation or zenith point: as the instrument has it, and as the page's marks show it."""

    marks: list[Faces]
    odd: dict[Faces, Miss]
    given_rad: float | None
    found_rad: float | None

    @classmethod
    def of(cls, marks: list[Faces], given_rad: float | None) -> "CircleError":
        odd = odd_errors(marks, given_rad)
        return cls(marks, odd, given_rad, page_error_rad(marks, odd))

    @property
    def applied_rad(self) -> float:
        return (self.found_rad or 0.0) if self.given_rad is None else self.given_rad

    @property
    def is_needed(self) -> bool:
        return not all(mark.has_both for mark in self.marks)

    @property
    def is_unknown(self) -> bool:
        return self.given_rad is None and self.found_rad is None


@dataclass(frozen=True)
class MeanSight:
    sight: Sight
    zenith_rad: float | None
    lengths: list[Length]

    def level_m(self, length: Length) -> float:
        """Roughly, for the page's own results: the network allows for the Earth's curvature."""
        if length.key == "distance" or self.zenith_rad is None:
            return length.mean_m
        return length.mean_m * math.sin(self.zenith_rad)


@dataclass(frozen=True)
class Solution:
    page: Page
    setups: list[SetUp]
    rounds: list[Round]
    sights: list[MeanSight]
    collimation: CircleError
    zenith_point: CircleError
    notices: list[Notice]


def solve(page: Page) -> Solution:
    setups, notices = read_setups(page)
    sets = {setup: read_sets(page, setup, rough_lengths_m(page, setup)) for setup in setups}
    for setup in setups:
        notices += [notice for each in sets[setup] for notice in _drop_opposed(each)]
        sets[setup] = [each for each in sets[setup] if each.marks]
    marks = [mark for own in sets.values() for each in own for mark in each.marks.values()]
    collimation = CircleError.of(marks, page.instrument.collimation_rad)
    rounds = [
        r for setup in setups for r in tie_sets(setup.at, sets[setup], collimation.applied_rad)
    ]
    sights = [sight for setup in setups for sight in read_sights(page, setup)]
    verticals = [sight.vertical for sight in sights if sight.vertical]
    zenith_point = CircleError.of(verticals, page.instrument.zenith_point_rad)
    means = []
    for sight in sights:
        zenith_rad = sight.vertical.mean_rad(zenith_point.applied_rad) if sight.vertical else None
        lengths = sight.lengths(page, zenith_rad)
        if zenith_rad is None and lengths[0].key == "slope_distance":
            message = "needs the vertical circle, without which a slope distance cannot be used"
            notices.append(Notice.needs("no-vertical", message, lengths.pop(0).rows[0], "vertical"))
        means.append(MeanSight(sight, zenith_rad, lengths))
    return Solution(page, setups, rounds, means, collimation, zenith_point, notices)


def _drop_opposed(each: Set) -> list[Notice]:
    """Readings that point opposite ways have no mean, and nothing tells which of them is right."""
    notices = []
    for target, mark in list(each.marks.items()):
        for shot, value_rad in zip(mark.shots, mark.values_rad, strict=True):
            if abs(value_rad - mark.values_rad[0]) > math.pi / 2:
                message = (
                    f"points away from row {mark.rows[0] + 1}, so {mark.mark} is left out of set "
                    f"{each.label}: check the face, the mark and the reading of both rows"
                )
                notices.append(
                    Notice.error("faces-disagree", message, shot.row.index, "horizontal")
                )
                del each.marks[target]
                break
    return notices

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

ROUGH_RADIUS_M = 6.371e6  # within 0.6 % of the true one, which is 0.4 mm of height at a kilometre
_REFRACTION_SIGMA = 0.05
_HEIGHTS_SIGMA_M = 0.003  # of instrument and target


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
    """Its level lengths and heights serve the page's own results. The network computes them anew,
    on the ellipsoid."""

    sight: Sight
    zenith_rad: float | None
    lengths: list[Length]
    refraction: float

    def level_m(self, length: Length) -> float:
        """At the mean height of both ends, so that it is the same from either."""
        if length.key == "distance" or self.zenith_rad is None:
            return length.mean_m
        half_arc_rad = length.mean_m * math.sin(self.zenith_rad) / (2 * ROUGH_RADIUS_M)
        return length.mean_m * math.sin(self.zenith_rad - (1 - self.refraction) * half_arc_rad)

    def level_sigma_m(self, length: Length) -> float:
        vertical = self.sight.vertical
        if length.key == "distance" or vertical is None or self.zenith_rad is None:
            return length.sigma_m
        return math.hypot(
            length.sigma_m, length.mean_m * math.cos(self.zenith_rad) * vertical.sigma_rad
        )

    def height(self) -> tuple[float, float] | None:
        """ΔH = D cot z + (1 − k) D² / 2R + i − t (Handbuch 1906, § 61), and its standard error.
        The second term is applied to z, which keeps it right for a steep sight."""
        sight = self.sight
        if not (self.lengths and sight.vertical and self.zenith_rad):
            return None
        level_m = self.level_m(self.lengths[0])
        half_arc_rad = level_m / (2 * ROUGH_RADIUS_M)
        height_m = level_m / math.tan(self.zenith_rad - (1 - self.refraction) * half_arc_rad)
        height_m += (sight.instrument_height_m or 0.0) - (sight.target_height_m or 0.0)
        angle_rad = math.hypot(sight.vertical.sigma_rad, _REFRACTION_SIGMA * half_arc_rad)
        return height_m, math.hypot(level_m * angle_rad, _HEIGHTS_SIGMA_M)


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
    sights = [sight for setup in setups for sight in read_sights(page, setup)]
    verticals = [sight.vertical for sight in sights if sight.vertical]
    zenith_point = CircleError.of(verticals, page.instrument.zenith_point_rad)
    sets = {
        setup: read_sets(page, setup, rough_lengths_m(page, setup), zenith_point.applied_rad)
        for setup in setups
    }
    for setup in setups:
        notices += [notice for each in sets[setup] for notice in _drop_opposed(each)]
        sets[setup] = [each for each in sets[setup] if each.marks]
    marks = [mark for own in sets.values() for each in own for mark in each.marks.values()]
    collimation = CircleError.of(marks, page.instrument.collimation_rad)
    rounds = [
        r for setup in setups for r in tie_sets(setup.at, sets[setup], collimation.applied_rad)
    ]
    means = []
    for sight in sights:
        zenith_rad = sight.vertical.mean_rad(zenith_point.applied_rad) if sight.vertical else None
        lengths = sight.lengths(page, zenith_rad)
        if zenith_rad is None and lengths[0].key == "slope_distance":
            message = "needs the vertical circle, without which a slope distance cannot be used"
            notices.append(Notice.needs("no-vertical", message, lengths.pop(0).rows[0], "vertical"))
        means.append(MeanSight(sight, zenith_rad, lengths, page.setup.network.refraction))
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

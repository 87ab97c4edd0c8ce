"""The three-point fix: two angles put the boat on two circles through the middle mark.

A place is the complex number north + i east, in metres on a conformal plane.
"""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

from starpair.notation.constants import DEGREE
from starpair.reduction.survey.loci import Subtense, cuts_of

Triple = tuple[complex, complex, complex]
# Handbuch 1906, § 81. A small angle does no harm if the other is within 30° of a right angle.
WEAK_CUT_RAD = 20 * DEGREE
SMALL_ANGLE_RAD = 20 * DEGREE
_NEAR_RIGHT_RAD = 30 * DEGREE


class SextantFix(NamedTuple):
    """`sigma_m` is the root of the sum of the position's two variances."""

    place: complex
    sigma_m: float


@lru_cache(maxsize=8192)  # each entry reduces the page anew, and changes one fix at most
def three_point_fix(
    marks: Triple, angles_rad: tuple[float, float], sigma_rad: float, mark_sigma_m: float = 0.0
) -> SextantFix | None:
    """None if no place sees the marks from left to right at these angles."""
    left, right = (
        Subtense(marks[k], marks[k + 1], cmath.rect(1, angles_rad[k]), sigma_rad, mark_sigma_m)
        for k in (0, 1)
    )
    size_m = max(abs(marks[0] - marks[1]), abs(marks[2] - marks[1]))
    # The circles' other cut is the middle mark itself.
    places = [place for place in cuts_of(left, right) if abs(place - marks[1]) > 1e-5 * size_m]
    if not places:
        return None
    first, second = left.miss(places[0])[1], right.miss(places[0])[1]
    area = abs((first.conjugate() * second).imag)
    sigma_m = math.hypot(abs(first), abs(second)) / max(area, 1e-300)
    return SextantFix(places[0], min(sigma_m, 10 * size_m))


def angles_at(place: complex, marks: Triple) -> tuple[float, float]:
    """What a sextant would read there."""
    left, middle, right = (mark - place for mark in marks)
    return cmath.phase(middle * left.conjugate()), cmath.phase(right * middle.conjugate())


def danger_cut_rad(marks: Triple, angles_rad: tuple[float, float]) -> float:
    """The angle between the two circles, up to 90°. It is what the two angles and the one at the
    middle mark lack of 180°, and so vanishes on the circle through all three marks."""
    at_middle_rad = cmath.phase((marks[0] - marks[1]) / (marks[2] - marks[1]))
    return math.asin(abs(math.sin(sum(angles_rad) + at_middle_rad)))


def has_small_angle(angles_rad: tuple[float, float]) -> bool:
    smaller, larger = sorted(angles_rad)
    return smaller < SMALL_ANGLE_RAD and abs(larger - math.pi / 2) > _NEAR_RIGHT_RAD

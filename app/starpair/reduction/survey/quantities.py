"""What survey pages determine, and the names under which they list it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from starpair.notation.constants import TAU
from starpair.notation.printing import Units
from starpair.reduction.quantities import Quantity, plain, unsigned
from starpair.reduction.results import Result


def _angle(value_rad: float, units: Units, decimals: int) -> str:
    return units.angle(value_rad, decimals)


DIRECTION = Quantity("direction", "Direction", "r", "deg", _angle, TAU, on_circle=True)
ANGLE = Quantity("angle", "Angle", "α", "deg", _angle, TAU, on_circle=True)
GIVEN_AZIMUTH = Quantity(
    "given_azimuth",
    "Given azimuth",
    "A",
    "deg",
    lambda v, units, n: units.azimuth(v, n),
    TAU,
    on_circle=True,
)
ZENITH_DISTANCE = Quantity("zenith_distance", "Zenith distance", "z", "deg", _angle, on_circle=True)
DISTANCE = unsigned("distance", "Distance", "D", "m", 4)
HEIGHT_DIFFERENCE = plain("height_difference", "Height difference", "ΔH", "m", 4)


def with_subjects(found: Sequence[tuple[str, str, Result]]) -> list[Result]:
    """Results of lines, given as (from, to, result). Each is named for its far point, or as
    "B from A" where the page reaches B from several. One that comes again gets a number."""
    origins: dict[str, set[str]] = {}
    spellings: dict[str, str] = {}
    for at, to, _ in found:
        origins.setdefault(to.casefold(), set()).add(at.casefold())
        spellings.setdefault(to.casefold(), to)
    named, seen = [], Counter[tuple[str, str]]()
    for at, to, result in found:
        subject = spellings[to.casefold()]
        if len(origins[to.casefold()]) > 1:
            subject += f" from {at}"
        seen[subject, result.quantity.key] += 1
        if (times := seen[subject, result.quantity.key]) > 1:
            subject += f" ({times})"
        named.append(replace(result, subject=subject))
    return named

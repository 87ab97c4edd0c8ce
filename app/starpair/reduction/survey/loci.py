"""Placing one point where the rays and circles that it must lie on cut each other.

A place is the complex number north + i east, so that the phase of a line is its azimuth.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

AGREEING_SIGMAS = 4.0
MIRROR_MARGIN = 2.5  # in `misfit`: as much as one observation that misses by over 3 σ
# A very short sight keeps its shape to this share of its length, however ill its end is placed.
LOOSEST = 0.02
MOST_PAIRS = 21  # all pairs of seven loci, among which one blunder leaves plenty


class Curve(NamedTuple):
    """The circle `square` |z|² + Re(conj(`linear`) z) + `constant` = 0, or a line."""

    square: float
    linear: complex
    constant: float


@dataclass(slots=True)
class Ray:
    """From a placed point along a known azimuth, given as a `heading` of length 1."""

    anchor: complex
    heading: complex
    sigma_rad: float
    anchor_sigma_m: float

    def curve(self, origin: complex) -> Curve:
        normal = 1j * self.heading
        return Curve(0.0, normal, -_dot(normal, self.anchor - origin))

    def miss(self, place: complex) -> tuple[float, complex]:
        """The miss in standard errors, and its gradient."""
        line = place - self.anchor
        sigma = math.hypot(self.sigma_rad, min(self.anchor_sigma_m / abs(line), LOOSEST))
        return cmath.phase(line / self.heading) / sigma, 1j / (line.conjugate() * sigma)


@dataclass(slots=True)
class Arc:
    """At a known distance from a placed point."""

    anchor: complex
    radius_m: float
    sigma_m: float

    def curve(self, origin: complex) -> Curve:
        centre = self.anchor - origin
        return Curve(1.0, -2 * centre, abs(centre) ** 2 - self.radius_m**2)

    def miss(self, place: complex) -> tuple[float, complex]:
        line = place - self.anchor
        length = abs(line)
        return (length - self.radius_m) / self.sigma_m, line / (length * self.sigma_m)


@dataclass(slots=True)
class Subtense:
    """Where two placed points are seen at a known angle, given as a `turn` of length 1."""

    anchor: complex
    second: complex
    turn: complex
    sigma_rad: float
    anchor_sigma_m: float

    def curve(self, origin: complex) -> Curve:
        # (second - z) conj(first - z) / turn is real on the circle.
        first, second, back = self.anchor - origin, self.second - origin, self.turn.conjugate()
        linear = 1j * (second * back - first * self.turn)
        return Curve(back.imag, linear, (second * first.conjugate() * back).imag)

    def miss(self, place: complex) -> tuple[float, complex]:
        first, second = place - self.anchor, place - self.second
        from_anchors = self.anchor_sigma_m / min(abs(first), abs(second))
        sigma = math.hypot(self.sigma_rad, min(from_anchors, LOOSEST))
        gradient = 1j * (1 / second - 1 / first).conjugate()
        return cmath.phase(second / first / self.turn) / sigma, gradient / sigma


Locus = Ray | Arc | Subtense


class Fix(NamedTuple):
    """`weakness` is the standard error over the longest sight. `mirror` is a second place that
    fits as well. `spare` counts the loci that agree, beyond the two that are needed."""

    place: complex
    sigma_m: float
    weakness: float
    spare: int
    disputed: bool
    mirror: complex | None


def best_fix(loci: Sequence[Locus]) -> Fix | None:
    """Try the cuts of pairs of loci, take the one that the others bear out, and refine it."""
    best: list[tuple[float, complex]] = []
    for first, second in islice(_pairs(loci), MOST_PAIRS):
        cuts = [(misfit(loci, place), place) for place in cuts_of(first, second)]
        cuts.sort(key=lambda cut: cut[0])
        if cuts and cuts[0][0] < (best[0][0] if best else math.inf):
            best = cuts
            if best[0][0] < len(loci) - 2:  # about what sound observations give
                break
    if not best:
        return None
    mirrored = len(best) == 2 and best[1][0] < best[0][0] + MIRROR_MARGIN
    return _refined(loci, best[0][1], best[1][1] if mirrored else None)


def misfit(loci: Sequence[Locus], place: complex) -> float:
    """Cauchy's loss, in which a gross blunder counts for little more than a small one."""
    try:
        return sum([math.log1p(locus.miss(place)[0] ** 2) for locus in loci])
    except ZeroDivisionError:  # the place is that of a point which it sights
        return math.inf


def _pairs(loci: Sequence[Locus]) -> Iterator[tuple[Locus, Locus]]:
    """Neighbours in the list first, so that no one locus is in all the early pairs."""
    for gap in range(1, len(loci)):
        yield from zip(loci, loci[gap:], strict=False)


def _dot(first: complex, second: complex) -> float:
    return first.real * second.real + first.imag * second.imag


def cuts_of(first: Locus, second: Locus) -> list[complex]:
    """Only those ahead on a ray, and on the right side of a subtense's chord."""
    origin = first.anchor  # keeps the squares of grid coordinates out of the sums
    places = [origin + cut for cut in _curve_cuts(first.curve(origin), second.curve(origin))]
    return [place for place in places if _lies_on(first, place) and _lies_on(second, place)]


def _lies_on(locus: Locus, place: complex) -> bool:
    line = place - locus.anchor
    if isinstance(locus, Ray):
        return _dot(line, locus.heading) > 1e-6
    if isinstance(locus, Subtense):
        other = place - locus.second
        apart = min(abs(line), abs(other)) > 1e-6 * abs(line - other)
        return apart and _dot(other, line * locus.turn) > 0
    return True


def _curve_cuts(first: Curve, second: Curve) -> list[complex]:
    if abs(first.square * second.linear) < abs(second.square * first.linear) or not first.square:
        first, second = second, first
    # Take the rounder curve from the other, which leaves the line through their cuts.
    share = second.square / first.square if first.square else 0.0
    normal = second.linear - share * first.linear
    if not normal:
        return []
    foot = -(second.constant - share * first.constant) / normal.conjugate()
    along = 1j * normal / abs(normal)
    slope = _dot(first.linear, along)
    offset = first.square * abs(foot) ** 2 + _dot(first.linear, foot) + first.constant
    discriminant = slope**2 - 4 * first.square * offset
    if discriminant < 0:  # they just fail to touch: take the nearest approach
        return [foot - along * slope / (2 * first.square)]
    half = -(slope + math.copysign(math.sqrt(discriminant), slope)) / 2
    steps = [offset / half] if half else []
    if first.square:
        steps.append(half / first.square)
    return [foot + along * step for step in steps if abs(step) < 1e8]  # on the Earth


def _refined(loci: Sequence[Locus], place: complex, mirror: complex | None) -> Fix | None:
    """Least squares, with little weight for the loci that miss by far."""
    for _ in range(6):
        trace, skew, pull, agreeing = 0.0, 0j, 0j, 0
        for locus in loci:
            miss, gradient = locus.miss(place)
            weighted = gradient / (1 + (miss / AGREEING_SIGMAS) ** 2)
            trace += _dot(weighted, gradient)
            skew += weighted * gradient
            pull += weighted * miss
            agreeing += abs(miss) < AGREEING_SIGMAS
        # The normal equations are trace * step + skew * conj(step) = -2 pull.
        determinant = trace**2 - abs(skew) ** 2
        if determinant <= 1e-14 * trace**2:
            return None
        step = 2 * (skew * pull.conjugate() - trace * pull) / determinant
        sigma_m = math.sqrt(2 / (trace - abs(skew)))
        place += step
        if abs(step) < sigma_m:
            break
    if mirror is not None and abs(mirror - place) < sigma_m:
        mirror = None
    reach_m = max(abs(place - locus.anchor) for locus in loci)
    return Fix(place, sigma_m, sigma_m / reach_m, agreeing - 2, agreeing < len(loci), mirror)

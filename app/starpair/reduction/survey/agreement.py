"""Finding the value that does not agree with its repetitions, and the digit that would mend it."""

import math
from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

from starpair.adjustment.blunders import NORMAL_LIMIT
from starpair.notation.numbers import FOOT_M
from starpair.reduction.slips import Slip

_FEW = 6  # among more values than this, one of them hardly moves the median


class Miss(NamedTuple):
    """How far the value at `place` lies from the others, and how far it might."""

    place: int
    size: float
    allowed: float

    @property
    def sigma(self) -> float:
        return self.allowed / NORMAL_LIMIT

    @property
    def excess(self) -> float:
        return abs(self.size) / self.allowed


def against_the_others(values: Sequence[float], sigmas: Sequence[float]) -> list[Miss]:
    """Each of two or more values against the median of the others."""
    count, middle = len(values), median(values)
    # The median of three or more has π / 2 times the variance of their mean.
    others_variance = median(sigmas) ** 2 / (count - 1) * (math.pi / 2 if count > 3 else 1)
    misses = []
    for k, (value, sigma) in enumerate(zip(values, sigmas, strict=True)):
        usual = middle if count > _FEW else median([*values[:k], *values[k + 1 :]])
        misses.append(Miss(k, value - usual, NORMAL_LIMIT * math.sqrt(sigma**2 + others_variance)))
    return misses


def outliers(values: Sequence[float], sigmas: Sequence[float]) -> Iterator[Miss]:
    """The values beyond the limit, the worst first. Of two that disagree, the later is named."""
    left = list(range(len(values)))
    while len(left) > 1:
        misses = against_the_others([values[k] for k in left], [sigmas[k] for k in left])
        beyond = [miss for miss in misses if miss.excess > 1]
        if not beyond:
            return
        if len(left) > _FEW:
            yield from (miss._replace(place=left[miss.place]) for miss in beyond)
            return
        worst = max(reversed(beyond), key=lambda miss: round(miss.excess, 6))
        yield worst._replace(place=left.pop(worst.place))


def length_slips(what: str, per_metre: float = 1.0) -> list[Slip]:
    """A wrong digit or a miscounted tape; `per_metre` is the misfit for one metre more."""
    metres = (0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 30, 50, 100, 1000)
    sizes = [(float(size), f"{size:g} m") for size in metres]
    sizes += [(size * FOOT_M, f"{size} ft") for size in (1, 10, 100)]
    return [
        (sign * size * per_metre, f"{what} is {words} too {way}")
        for size, words in sizes
        for sign, way in ((1, "large"), (-1, "small"))
    ]

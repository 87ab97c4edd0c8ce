"""Means, and the errors that go with them."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np

from starpair.notation.constants import Array

_SIGMA_IN_MEDIANS = 1.48  # half of all normal errors are smaller than σ / 1.48
# A value's place in nested groups, outermost first: (side of the sky, face).
Groups = Sequence[tuple[Hashable, ...]]


def balanced_weights(groups: Groups) -> Array:
    """Weights, summing to one, under which each group counts equally within its parent."""
    weights = 1.0 / np.array([*map(Counter(groups).get, groups)], float)
    for depth in range(len(groups[0])):
        siblings = Counter(group[:-1] for group in {group[: depth + 1] for group in groups})
        weights /= [siblings[group[:depth]] for group in groups]
    return weights


def mean_and_error(values: Sequence[float] | Array) -> tuple[float, float | None]:
    """The plain mean and its standard error, which one value does not have."""
    count = len(values)
    error = float(np.std(values, ddof=1)) / math.sqrt(count) if count > 1 else None
    return float(np.mean(values)), error


def student_factor(dof: float) -> float:
    """The multiple of a standard error that holds the truth 95 times in 100."""
    from scipy.special import stdtrit  # slow to import, and only some sheets need it

    return float(stdtrit(dof, 0.975))


def student_limit(dof: int, chance: float) -> float:
    """The multiple of an estimated standard error that is exceeded with this small chance.

    It inverts the leading term of the tail of Student's t. That is good to 2 % for chances under
    0.01, and spares each entry the import of scipy.
    """
    gammas = math.exp(math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2))
    odds = 2 * gammas / (dof * math.sqrt(math.pi) * chance)
    square = dof * math.expm1(2 / dof * math.log(max(odds, 2.0)))
    for _ in range(2):
        square = dof * math.expm1(2 / dof * math.log(odds * math.sqrt(1 + dof / square)))
    return math.sqrt(square)


def summed_error(parts: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """The standard error of a sum of independent parts, each given as (standard error, degrees of
    freedom), and its own degrees of freedom by Welch and Satterthwaite. A part that is known
    rather than estimated from a sample has infinitely many."""
    variance = sum(sigma**2 for sigma, _ in parts)
    spread = sum(sigma**4 / dof for sigma, dof in parts if sigma)
    return math.sqrt(variance), variance**2 / spread if spread else math.inf


def robust_scatter(misses: Array) -> float:
    """The standard deviation of normal errors about zero, from their median size, so that a few
    blunders do not swell it."""
    return _SIGMA_IN_MEDIANS * float(np.median(np.abs(misses)))

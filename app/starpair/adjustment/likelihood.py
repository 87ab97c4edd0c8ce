"""How likely some residuals are, when the observer's precision is known only roughly.

The residuals r are taken as normal with the covariance C = s² Σ + A Aᵀ. Σ holds the expected
variances, s is the observer's own scale, and each column of A is what one standard error of a
common error adds. A cost is −ln of a probability density, in radians: smaller is likelier, and a
reading that is missing costs as much as one that could lie anywhere, namely nothing.
"""

import math
from typing import NamedTuple

import numpy as np

from starpair.notation.constants import Array

FREE_RAD = 0.4  # the standard error of an unknown that could be anything: its density is about 1
_SCALES = np.geomspace(0.7, 3e5, 72)
_SCALE_COSTS = np.abs(np.log(_SCALES))
# One reading in twenty is a blunder, as likely in any of the twelve e-folds from 1″ to 1 radian.
_BLUNDER_COST = math.log(20) + math.log(2 * 12)
_MOST_BLUNDERS = 4
_SCALE_WITHOUT_BLUNDERS = 1.5


class Likelihood(NamedTuple):
    """At the likeliest `scale`, of the residuals that are `kept`."""

    cost: float
    scale: float
    kept: Array
    basis: Array  # orthonormal columns that span A, once each row is divided by its sigma
    strengths: Array  # the variance that A adds along each of them
    sigmas: Array

    def weighted(self, values: Array) -> Array:
        """C⁻¹ times a value for each kept residual."""
        white, variance = values / self.sigmas, self.scale**2
        along = self.basis.T @ white
        across = white - self.basis @ along
        return (
            across / variance + self.basis @ (along / (variance + self.strengths))
        ) / self.sigmas

    def weights(self) -> Array:
        """The diagonal of C⁻¹."""
        shares, variance = self.basis**2, self.scale**2
        across = np.maximum(1 - shares.sum(axis=1), 0.0)
        return (across / variance + shares @ (1 / (variance + self.strengths))) / self.sigmas**2


def likelihood(values: Array, sigmas: Array, common: Array, kept: Array) -> Likelihood:
    sigmas = sigmas[kept]
    white = values[kept] / sigmas
    basis, singular, _ = np.linalg.svd(common[kept] / sigmas[:, None], full_matrices=False)
    along, strengths = basis.T @ white, singular**2
    across = white - basis @ along
    variances = _SCALES[:, None] ** 2 + strengths
    costs = 0.5 * (along**2 / variances + np.log(variances)).sum(axis=1) + _SCALE_COSTS
    costs += 0.5 * (across @ across) / _SCALES**2 + (len(white) - len(along)) * np.log(_SCALES)
    best = int(costs.argmin())
    cost = costs[best] + np.log(sigmas * math.sqrt(math.tau)).sum()
    return Likelihood(float(cost), float(_SCALES[best]), kept, basis, strengths, sigmas)


def with_blunders(values: Array, sigmas: Array, common: Array) -> Likelihood:
    """The same with a few residuals set aside as blunders, if that is likelier."""
    count = len(values)
    best = last = likelihood(values, sigmas, common, np.ones(count, bool))
    set_aside_cost = 0.0
    for _ in range(min(max(count // 4, 1), _MOST_BLUNDERS, count - 1)):
        if last.scale < _SCALE_WITHOUT_BLUNDERS:
            break
        weighted, weights = last.weighted(values[last.kept]), last.weights()
        worst = int(np.argmax(weighted**2 / weights))
        size = max(abs(weighted[worst] / weights[worst]), 4 * last.sigmas[worst])
        set_aside_cost += _BLUNDER_COST + math.log(size)
        kept = last.kept.copy()
        kept[np.flatnonzero(kept)[worst]] = False
        last = likelihood(values, sigmas, common, kept)
        if last.cost + set_aside_cost < best.cost:
            best = last._replace(cost=last.cost + set_aside_cost)
    return best

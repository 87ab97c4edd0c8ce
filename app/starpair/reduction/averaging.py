"""From single values to a result with its standard error, residuals and flagged blunders."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from starpair.adjustment.blunders import find_blunders
from starpair.adjustment.least_squares import fit
from starpair.adjustment.means import Groups, balanced_weights
from starpair.notation.constants import TAU, Array
from starpair.reduction.results import Result, Single


class Average(NamedTuple):
    """The singles have their residuals and flags. There is no result if none of them is used."""

    singles: list[Single]
    result: Result | None


def average(
    singles: Sequence[Single],
    floor: float,
    groups: Groups | None = None,
    effects: Sequence[Array] = (),
    flagged: Array | None = None,
    expected: Array | None = None,
) -> Average:
    """The mean of the used singles.

    `floor` is the standard error of one single at best. With `groups` the mean is balanced, so
    that constant errors cancel when the counts differ. `effects` then say how each such error
    shows in each single (±1 by face, say): what they explain is neither scatter nor a blunder.
    `flagged` gives the blunders among the used singles, if a method has found them itself.
    `expected` is each single's likely standard error, by which the blunder test then judges it.
    """
    chosen = np.array([k for k, s in enumerate(singles) if s.used and s.value is not None], int)
    if not chosen.size:
        return Average(list(singles), None)
    first = singles[chosen[0]]
    quantity, origin = first.quantity, first.value or 0.0
    values = np.array([single.value or 0.0 for single in singles])
    if quantity.period:  # the first value may be the one that is half a turn out
        turns = np.exp(1j * TAU * values[chosen] / quantity.period)
        origin = float(values[chosen][np.argmax((turns * turns.sum().conjugate()).real)])
    offsets = quantity.difference(values, origin)
    design = np.column_stack([np.ones(len(singles)), *effects])

    def mean_of(members: Array) -> Result:
        weights = balanced_weights([groups[k] if groups else () for k in members.tolist()])
        found = fit(design[members], offsets[members])
        if not found.dof:  # the effects use up every value, so they must count as scatter
            found = fit(design[members, :1], offsets[members])
        sigma = found.scatter and found.scatter * math.sqrt(np.sum(weights**2))
        value = quantity.folded(origin + weights @ offsets[members])
        return Result(quantity, value, sigma, found.dof, len(members), first.subject)

    result = mean_of(chosen)
    if flagged is None:
        own = None if expected is None else expected[chosen]
        flagged = find_blunders(design[chosen], offsets[chosen], floor, len(effects), own)
    if flagged.any() and not flagged.all():
        result = replace(result, without_flagged=mean_of(chosen[~flagged]))
    blunders = set(chosen[flagged].tolist())
    residuals = quantity.difference(values, result.value).tolist()
    marked = [
        single._replace(residual=residuals[k], flagged=k in blunders)
        if single.value is not None
        else single
        for k, single in enumerate(singles)
    ]
    return Average(marked, result)

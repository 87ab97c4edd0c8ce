"""From single values to a result with its standard error, residuals and flagged blunders."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from starpair.adjustment.blunders import find_blunders
from starpair.adjustment.means import Groups, balanced_weights
from starpair.notation.constants import TAU, Array
from starpair.reduction.results import Result, Single


def average(
    singles: Sequence[Single],
    floor: float,
    groups: Groups | None = None,
    effects: Sequence[Array] = (),
    flagged: Array | None = None,
) -> Result | None:
    """The mean of the used singles; it also fills in every single's residual and flag.

    `floor` is the standard error of one single at best. With `groups` the mean is balanced, so
    that constant errors cancel when the counts differ. `effects` then say how each such error
    shows in each single (±1 by face, say): what they explain is neither scatter nor a blunder.
    `flagged` gives the blunders among the used singles, if a method has found them itself.
    """
    chosen = np.array([k for k, s in enumerate(singles) if s.used and s.value is not None], int)
    if not chosen.size:
        return None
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
        scatter, dof = scatter_about(design[members], offsets[members])
        sigma = scatter * math.sqrt(np.sum(weights**2)) if dof else None
        value = quantity.folded(origin + weights @ offsets[members])
        return Result(quantity, value, sigma, dof, len(members), first.subject)

    result = mean_of(chosen)
    if flagged is None:
        flagged = find_blunders(design[chosen], offsets[chosen], floor, len(effects))
    if flagged.any() and not flagged.all():
        result = replace(result, without_flagged=mean_of(chosen[~flagged]))
    for k in chosen[flagged]:
        singles[k].flagged = True
    for single in singles:
        if single.value is not None:
            single.residual = float(quantity.difference(single.value, result.value))
    return result


def misfit(single: Single, result: Result) -> float:
    """How far a single lies from the result of the unflagged ones."""
    return float(single.quantity.difference(single.value, (result.without_flagged or result).value))


def scatter_about(design: Array, values: Array) -> tuple[float, int]:
    """The standard deviation about the model, or about the mean if the model uses them all up."""
    for columns in (design, design[:, :1]):
        fit, _, rank, _ = np.linalg.lstsq(columns, values, rcond=None)
        if (dof := len(values) - int(rank)) > 0:
            return math.sqrt(np.sum((values - columns @ fit) ** 2) / dof), dof
    return 0.0, 0

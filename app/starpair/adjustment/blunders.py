"""Finding gross errors, even when several hide each other in a small sample.

The values that agree best are taken first, and joined by every value that they predict well.
What is left over is flagged.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from starpair.notation.constants import Array, Floats

_TRIALS = 120
_FALSE_ALARMS = 0.004  # roughly the share of clean samples that get a flag
# In units of the floor: nothing nearer is ever flagged, and anything further needs no more
# evidence than `_GROSS_SCATTERS` times the scatter of the others.
_NEVER, _GROSS = 5.0, 50.0
_GROSS_SCATTERS = 4.5
_SMALL_WEIGHT = 0.03
_ALONE = 6
_FURTHEST = 4.0  # a prediction this many times less sure than one value is none


class Screening(NamedTuple):
    """`misfits` are of every value, and `scatter` of one, about the model of the unflagged."""

    flagged: Array
    misfits: Array
    scatter: float


class _Fit(NamedTuple):
    misfits: Array
    spreads: Array  # of each misfit, in units of one value's error
    alone: Array  # the values that bear on an unknown which the fitted ones leave open
    scatter: float
    dof: int


def find_blunders(design: Array, values: Array, floor: float, small: int = 0) -> Array:
    return screen(design, values, floor, small).flagged


def screen(
    design: Array,
    values: Array,
    floor: float,
    small: int = 0,
    groups: Array | None = None,
    largest: Floats = math.inf,
) -> Screening:
    """Test values against the linear model that most of them agree on.

    `floor` is the standard error that such values have at best. The last `small` unknowns are
    errors of the instrument, which are expected to be near zero. Each of the numbered `groups`
    has a mean of its own; with groups, every unknown of the design must be a small one.

    A small unknown may explain a misfit up to `largest`, or a sixth of that if only one value
    shows it. Otherwise one row with a wrong limb would pass for an error of the Sun's radius.
    """
    count = len(values)
    largest = np.broadcast_to(largest, count)
    design = design / np.maximum(np.abs(design).max(axis=0, initial=0.0), 1e-300)
    design[:, design.shape[1] - small :] *= _SMALL_WEIGHT
    if groups is not None:
        groups = np.unique(groups, return_inverse=True)[1]
    good = np.ones(count, bool)
    fit = _fit(design, values, good, groups)
    scattered = fit.scatter * math.sqrt(max(fit.dof, 0)) > _NEVER * floor
    scattered = scattered and np.abs(fit.misfits).max() > floor  # many small misfits add up too
    if fit.dof >= 2 and (scattered or np.ptp(values) > largest.min() / _ALONE):
        good = _best_half(design, values, count - fit.dof, small, groups)
        while True:
            fit = _fit(design, values, good, groups)
            joining = _fitting(fit, good, floor)
            if not joining.any():
                joining = _believed(design, values, good, groups, fit, floor, largest)
            if not joining.any():
                break
            good = good | joining
    return Screening(~good, fit.misfits, max(fit.scatter, floor))


def densest(values: Array, groups: Array) -> tuple[Array, Array]:
    """By group, the middle and half-width of the shortest span that holds half of its values,
    and at least two. The groups are numbered from 0 without a gap."""
    order, sizes = np.lexsort((values, groups)), np.bincount(groups)
    values, groups, ends = values[order], groups[order], np.cumsum(sizes)
    held = np.minimum(sizes, np.maximum((sizes + 1) // 2, 2))
    last = np.arange(len(values)) + held[groups] - 1
    widths = np.where(last < ends[groups], values.take(last, mode="clip") - values, np.inf)
    best = np.lexsort((widths, groups))[ends - sizes]
    return values[best] + widths[best] / 2, widths[best] / 2


def _fit(design: Array, values: Array, good: Array, groups: Array | None) -> _Fit:
    dof = int(good.sum())
    if groups is not None:  # the levels are taken out, so that many groups cost no more than one
        sizes = np.bincount(groups, good)
        shares = good / np.maximum(sizes, 1)[groups]
        both = np.array([c - np.bincount(groups, c * shares)[groups] for c in (*design.T, values)])
        design, values, dof = both[:-1].T, both[-1], dof - int(np.count_nonzero(sizes))
    squares, axes = np.linalg.eigh(design[good].T @ design[good])
    turned = design @ axes
    beyond = turned**2 > _FURTHEST**2 * np.abs(squares) + 1e-9
    known = ~beyond.any(axis=0) & (squares > 1e-12 * len(values))
    basis = turned[:, known] / np.sqrt(squares[known])
    misfits = values - basis @ (values[good] @ basis[good])
    variances = 1 + np.sum(basis**2, axis=1)
    alone = ~good & beyond.any(axis=1)
    if groups is not None:
        variances += 1 / np.maximum(sizes, 1)[groups]
        if (empty := sizes[groups] == 0).any():  # these can only be tested against each other
            misfits -= empty * densest(misfits, groups)[0][groups]
            variances[empty] = 0.5
    dof -= int(known.sum())
    scatter = math.sqrt(np.sum(misfits[good] ** 2) / dof) if dof > 0 else 0.0
    return _Fit(misfits, np.sqrt(variances), alone, scatter, dof)


def _fitting(fit: _Fit, good: Array, floor: float) -> Array:
    """The further values that the fit predicts. The limit follows the tail of Student's t, and
    is wider while many are left out, since the ones that agree best understate the scatter."""
    limit = np.maximum(_GROSS_SCATTERS * fit.scatter * fit.spreads, _GROSS * floor)
    if fit.dof > 0:
        odds = len(good) * max(int(np.sum(~good)), 1) ** 2 / _FALSE_ALARMS
        student = math.sqrt(fit.dof * (odds ** (2 / fit.dof) - 1))
        limit = np.minimum(limit, max(student * fit.scatter, _NEVER * floor) * fit.spreads)
    return ~good & ~fit.alone & (np.abs(fit.misfits) <= limit)


def _believed(
    design: Array,
    values: Array,
    good: Array,
    groups: Array | None,
    fit: _Fit,
    floor: float,
    largest: Array,
) -> Array:
    """Admit one value that the accepted ones cannot test, such as the first of a second face.

    Its misfit would be put down to an error of the instrument. That is believed if the error is
    small; or if it is within `largest`, and no other waiting value contradicts it or one agrees.
    """
    waiting = np.flatnonzero(fit.alone)
    for k in waiting[np.argsort(np.abs(fit.misfits[waiting]))[:4]]:
        chosen = np.arange(len(good)) == k
        if abs(fit.misfits[k]) <= _GROSS * floor:
            return chosen
        trial = _fit(design, values, good | chosen, groups)
        rivals = fit.alone & ~trial.alone & ~chosen
        seconded = (rivals & _fitting(trial, good | chosen, floor)).any()
        bound = largest[k] / (1 if seconded else _ALONE)
        if (seconded or not rivals.any()) and abs(fit.misfits[k]) <= bound:
            return chosen
    return np.zeros_like(good)


@lru_cache(maxsize=64)
def _subsets(count: int, size: int) -> Array:
    return np.random.default_rng(0).random((_TRIALS, count)).argpartition(size)[:, :size].copy()


def _best_half(design: Array, values: Array, rank: int, small: int, groups: Array | None) -> Array:
    """By least trimmed squares or, with groups, by nearness to the densest part of each."""
    if groups is not None:
        middles, reaches = densest(values, groups)
        distances = np.maximum(np.abs(values - middles[groups]), 1.001 * reaches[groups])
        return distances <= np.median(distances)
    count, first_small = len(values), design.shape[1] - small
    half, subsets = (count + rank + 1) // 2, _subsets(count, rank)
    normal = design[subsets].transpose(0, 2, 1)
    ridge = 1e-12 * np.eye(design.shape[1])  # keeps a subset from one face solvable
    fits = np.linalg.solve(normal @ design[subsets] + ridge, normal @ values[subsets, None])[..., 0]
    squares = (values - fits @ design.T) ** 2
    errors = np.mean((fits[:, first_small:] @ design[:, first_small:].T) ** 2, axis=1)
    trimmed = np.partition(squares, half - 1, axis=1)[:, :half].sum(axis=1)
    good = np.zeros(count, bool)
    good[np.argsort(squares[np.argmin(trimmed + 0.01 * errors)])[:half]] = True
    return good

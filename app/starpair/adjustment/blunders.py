"""Finding gross errors, even when several hide each other in a small sample.

The values that agree best are taken first, and joined by those that they predict well. Doubtful
values join one at a time, so that the worst is judged by all the others. At the end each admitted
value is tested again against the rest. What is left over is flagged.
"""

import math
from functools import lru_cache
from statistics import median
from typing import NamedTuple

import numpy as np

from starpair.adjustment.means import student_limit
from starpair.notation.constants import Array, Floats

NORMAL_LIMIT = 3.29  # standard errors that are known; chance exceeds it once in a thousand times
_TRIALS = 120
_FALSE_ALARMS = 0.004  # roughly the share of clean samples that get a flag
# In units of the floor: nothing nearer is ever flagged, and anything further needs no more
# evidence than `_GROSS_SCATTERS` times the scatter of the others.
_NEVER, _GROSS = 5.0, 50.0
_GROSS_SCATTERS = 4.5
_PLAIN_SCATTERS = 3.5  # a value this near joins without waiting for its turn
# A scatter that is no more than `_AS_EXPECTED` times the expected one is not a matter of luck. So
# the laxer share of false alarms will do, for a value that is also `_UNEXPECTED` errors out.
_AS_EXPECTED, _UNEXPECTED, _LAXER_ALARMS = 2.0, 4.2, 0.03
_SMALL_WEIGHT = 0.03  # makes the search for the best half prefer small errors of the instrument
_ALONE = 6  # an error of the instrument that one value alone shows must be this much smaller
_FURTHEST = 4.0  # a prediction this many times less sure than one value is none


class Screening(NamedTuple):
    """`misfits` are of every value, and `scatter` of one of middling precision, about the model
    of the unflagged."""

    flagged: Array
    misfits: Array
    scatter: float


class _Fit(NamedTuple):
    misfits: Array
    spreads: Array  # of each misfit, in units of one value's error
    leverages: Array  # the share of a fitted value's error that goes into its own prediction
    alone: Array  # the values that bear on an unknown which the fitted ones leave open
    scatter: float
    dof: int


class _Precision(NamedTuple):
    """The standard error of a value at best, and as expected; zero if nothing is expected."""

    floor: float
    expected: float


def find_blunders(
    design: Array, values: Array, floor: float, small: int = 0, expected: Array | None = None
) -> Array:
    return screen(design, values, floor, small, expected=expected).flagged


def screen(
    design: Array,
    values: Array,
    floor: float,
    small: int = 0,
    groups: Array | None = None,
    largest: Floats = math.inf,
    expected: Array | None = None,
) -> Screening:
    """Test values against the linear model that most of them agree on.

    `floor` is the standard error that such values have at best. The last `small` unknowns are
    errors of the instrument, which are expected to be near zero. Each of the numbered `groups`
    has a mean of its own; with groups, every unknown of the design must be a small one.

    A small unknown may explain a misfit up to `largest`, or a sixth of that if only one value
    shows it. Otherwise one row with a wrong limb would pass for an error of the Sun's radius.

    `expected` holds each value's likely standard error, the same throughout a group. Each value is
    then judged by its own, and `floor` is that of the median one.
    """
    count = len(values)
    precision = _Precision(floor, 0.0 if expected is None else median(expected.tolist()))
    largest = np.broadcast_to(largest, count)
    scales: Floats = 1.0
    if expected is not None:
        scales = expected / precision.expected
        design, values, largest = (design.T / scales).T, values / scales, largest / scales
    design = design / np.maximum(np.abs(design).max(axis=0, initial=0.0), 1e-300)
    design[:, design.shape[1] - small :] *= _SMALL_WEIGHT
    if groups is not None:
        groups = np.unique(groups, return_inverse=True)[1]
    good = np.ones(count, bool)
    fit = _fit(design, values, good, groups)
    scattered = fit.scatter * math.sqrt(max(fit.dof, 0)) > _NEVER * floor
    scattered = scattered and np.abs(fit.misfits).max() > floor  # many small misfits add up too
    if fit.dof >= 2 and (scattered or np.ptp(values) > largest.min() / _ALONE):
        whole, good = fit, _best_half(design, values, count - fit.dof, small, groups)
        while True:
            if good.all():
                fit = whole
                break
            fit = _fit(design, values, good, groups)
            joining = _next_to_join(fit, good, precision)
            if not joining.any():
                joining = _believed(design, values, good, groups, fit, precision, largest)
            if not joining.any():
                break
            good = good | joining
        while (worst := _failing_retest(fit, good, precision)) is not None:
            good[worst] = False
            fit = _fit(design, values, good, groups)
    return Screening(~good, fit.misfits * scales, max(fit.scatter, floor))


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
    return _Fit(misfits, np.sqrt(variances), variances - 1, alone, scatter, dof)


def _limits(
    scatter: float, dof: int, spreads: Floats, trials: int, precision: _Precision
) -> Floats:
    """The largest misfits that chance explains, if it had so many trials to produce one."""
    gross = np.maximum(_GROSS_SCATTERS * scatter * spreads, _GROSS * precision.floor)
    if dof <= 0:
        return gross
    limit = max(student_limit(dof, _FALSE_ALARMS / trials) * scatter, _NEVER * precision.floor)
    if precision.expected and scatter <= _AS_EXPECTED * precision.expected:
        laxer = student_limit(dof, _LAXER_ALARMS / trials) * scatter
        limit = min(limit, max(laxer, _UNEXPECTED * precision.expected, _NEVER * precision.floor))
    return np.minimum(gross, limit * spreads)


def _trials(count: int, left_out: int) -> int:
    """The more values are left out, the more those that agree best understate the scatter."""
    return count * max(left_out, 1) ** 2


def _fitting(fit: _Fit, good: Array, precision: _Precision) -> Array:
    """The further values that the fit cannot tell from good ones."""
    trials = _trials(len(good), int(np.count_nonzero(~good)))
    limits = _limits(fit.scatter, fit.dof, fit.spreads, trials, precision)
    return ~good & ~fit.alone & (np.abs(fit.misfits) <= limits)


def _next_to_join(fit: _Fit, good: Array, precision: _Precision) -> Array:
    """The values that plainly fit or, failing those, the nearest that might. A few values allow
    a wide limit, and a blunder that came in under it would shield the next."""
    fitting, sizes = _fitting(fit, good, precision), np.abs(fit.misfits) / fit.spreads
    plain = _PLAIN_SCATTERS * max(fit.scatter, precision.floor)
    return fitting & (sizes <= max(plain, sizes[fitting].min(initial=np.inf)))


def _failing_retest(fit: _Fit, good: Array, precision: _Precision) -> int | None:
    """The admitted value that the others predict worst, if it is beyond the limit. What a fit
    without it would give follows from its leverage, so none is made."""
    if fit.dof < 2:
        return None
    # Where the others can hardly predict a value, it is not tested.
    testable = good & (fit.leverages < 1 - 1 / _FURTHEST**2)
    spreads = 1 / np.sqrt(np.where(testable, 1 - fit.leverages, 1.0))
    sizes = np.abs(fit.misfits) * spreads * testable
    worst, dof = int(sizes.argmax()), fit.dof - 1
    if sizes[worst] <= _NEVER * precision.floor:
        return None
    scatter = math.sqrt(max(fit.scatter**2 * fit.dof - sizes[worst] ** 2, 0.0) / dof)
    trials = _trials(len(good), int(np.count_nonzero(~good)) + 1)
    limit = _limits(scatter, dof, spreads[worst], trials, precision)
    return worst if sizes[worst] * spreads[worst] > limit else None


def _believed(
    design: Array,
    values: Array,
    good: Array,
    groups: Array | None,
    fit: _Fit,
    precision: _Precision,
    largest: Array,
) -> Array:
    """Admit one value that the accepted ones cannot test, such as the first of a second face.

    Its misfit would be put down to an error of the instrument. That is believed if the error is
    small; or if it is within `largest`, and no other waiting value contradicts it or one agrees.
    """
    waiting = np.flatnonzero(fit.alone)
    for k in waiting[np.argsort(np.abs(fit.misfits[waiting]))[:4]]:
        chosen = np.arange(len(good)) == k
        if abs(fit.misfits[k]) <= _GROSS * precision.floor:
            return chosen
        trial = _fit(design, values, good | chosen, groups)
        rivals = fit.alone & ~trial.alone & ~chosen
        seconded = (rivals & _fitting(trial, good | chosen, precision)).any()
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

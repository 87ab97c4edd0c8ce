"""Weighted least squares, and the two iterations that make a curved problem linear.

The model is Gauss-Markov: values = design @ unknowns + residuals, with independent errors whose
variances are proportional to 1 / weight. A residual is observed minus fitted.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from starpair.notation.constants import Array, Floats


@dataclass(frozen=True)
class Fit:
    """`gains` holds the change of each unknown for one unit more of each fitted value. It carries
    any error of the values to the unknowns, which is how budgets are made. `scatter` is the
    standard deviation of a value of unit weight, or None if there is no value to spare."""

    unknowns: Array
    residuals: Array  # of every value, fitted or not
    gains: Array
    cofactors: Array  # the unknowns' covariance if the scatter were 1
    scatter: float | None
    dof: int

    @property
    def covariance(self) -> Array:
        return self.cofactors * (self.scatter or 0.0) ** 2

    def sigma(self, unknown: int) -> float | None:
        if self.scatter is None:
            return None
        return self.scatter * math.sqrt(self.cofactors[unknown, unknown])


def fit(
    design: Array,
    values: Array,
    weights: Array | None = None,
    chosen: Array | None = None,
    weakest: float = 1e-13,
) -> Fit:
    """Fit the `chosen` values, or all. A combination of unknowns that is determined less than
    `weakest` times as well as the best is left at zero, and costs no degree of freedom."""
    own = slice(None) if chosen is None else chosen
    roots = np.ones(len(values))[own] if weights is None else np.sqrt(weights[own])
    left, strengths, right = np.linalg.svd(design[own] * roots[:, None], full_matrices=False)
    known = strengths > weakest * strengths.max(initial=0.0)
    scaled = right[known].T / strengths[known]
    gains = scaled @ left[:, known].T * roots
    unknowns = gains @ values[own]
    residuals, dof = values - design @ unknowns, len(roots) - int(known.sum())
    scatter = math.sqrt(np.sum((residuals[own] * roots) ** 2) / dof) if dof > 0 else None
    return Fit(unknowns, residuals, gains, scaled @ scaled.T, scatter, dof)


def fit_line(x: Floats, y: Floats, origin: float = 0.0) -> Fit:
    """A straight line. Its unknowns are the value at x = `origin`, and the slope."""
    along = np.asarray(x, float) - origin
    return fit(np.column_stack([np.ones(len(along)), along]), np.asarray(y, float))


def adjust(
    equations: Callable[[Array], tuple[Array, Array]],
    start: Array,
    tolerance: float,
    weights: Array | None = None,
    chosen: Array | None = None,
    rounds: int = 20,
) -> Fit | None:
    """Gauss-Newton. For given unknowns, `equations` returns the design and the observed minus
    computed values. It ends with the first step below `tolerance`; None if there is none."""
    unknowns = start
    for _ in range(rounds):
        step = fit(*equations(unknowns), weights, chosen)
        unknowns = unknowns + step.unknowns
        if np.abs(step.unknowns).max() < tolerance:
            return replace(step, unknowns=unknowns)
    return None


def solve_each(
    equation: Callable[[Floats], tuple[Floats, Floats]],
    start: Floats,
    tolerance: float,
    rounds: int = 5,
) -> Floats:
    """Newton's method for one equation, or an array of independent ones. For given unknowns,
    `equation` returns the slope and the observed minus computed value. It ends with the first
    step that is below `tolerance` everywhere; the caller tests for roots that do not exist."""
    unknowns = start
    for _ in range(rounds):
        slope, misfit = equation(unknowns)
        step = misfit / slope
        unknowns = unknowns + step
        if not np.any(np.abs(step) > tolerance):
            break
    return unknowns

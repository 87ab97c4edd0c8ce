"""Least squares for thousands of unknowns, each of which enters only a few values.

The model is that of least_squares.py, but the values' standard errors are taken as known. Values
may form groups that share one further unknown, such as the zero of a circle. It is taken out with
the group's weighted mean, so that many groups cost nothing.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import splu

from starpair.adjustment.blunders import NORMAL_LIMIT
from starpair.notation.constants import Array

UNCHECKED = 1e-3  # with less redundancy, a blunder of 100 standard errors would pass
_RIDGE = 1e-14  # gives an undetermined unknown a huge cofactor, in place of a failure


class Rows(NamedTuple):
    """Linear functions of the unknowns: the sum along each row of `slopes` times the unknowns
    numbered in `columns`. The column -1 stands for a value that is held."""

    columns: Array
    slopes: Array

    def of(self, changes: Array) -> Array:
        """What each column of changes to the unknowns does to each function."""
        padded = np.vstack([changes, np.zeros(changes.shape[1])])
        return np.einsum("ij,ijk->ik", self.slopes, padded[self.columns])


class NoSolution(ArithmeticError):
    """The normal equations are singular, or the iteration does not settle."""


@dataclass(frozen=True)
class SparseFit:
    """Fits the `chosen` values. `groups` count from 0, and are -1 for a value in no group.
    Each part is computed when it is asked for, since an iteration needs only the unknowns."""

    design: Rows
    values: Array
    sigmas: Array
    groups: Array
    chosen: Array
    size: int  # the number of unknowns, without those of the groups

    @cached_property
    def _weights(self) -> Array:
        return self.chosen / self.sigmas**2

    @cached_property
    def _matrix(self) -> sparse.csr_array:
        columns, slopes = self.design
        rows, places = np.nonzero(columns >= 0)
        entries = slopes[rows, places], (rows, columns[rows, places])
        return sparse.csr_array(entries, shape=(len(self.values), self.size))

    @cached_property
    def _members(self) -> sparse.csr_array:
        rows = np.flatnonzero(self.groups >= 0)
        shape = len(self.values), self.groups.max(initial=0) + 1
        return sparse.csr_array((np.ones(len(rows)), (rows, self.groups[rows])), shape=shape)

    @cached_property
    def _group_cofactors(self) -> Array:
        weights = self._members.T @ self._weights
        return np.divide(1.0, weights, out=np.zeros(len(weights)), where=weights > 0)

    @cached_property
    def _averaging(self) -> sparse.csr_array:
        """Times the values, it gives each group's weighted mean."""
        weighted = self._members.T @ sparse.diags_array(self._weights)
        return sparse.csr_array(sparse.diags_array(self._group_cofactors) @ weighted)

    def _centred(self, values: Array) -> Array:
        return values - self._members @ (self._averaging @ values)

    @cached_property
    def _normal(self) -> sparse.csc_array:
        centred = self._centred(self._matrix)
        normal = centred.T @ sparse.diags_array(self._weights) @ centred
        ridge = _RIDGE * np.maximum(normal.diagonal(), 1e-6)
        return sparse.csc_array(normal + sparse.diags_array(ridge))

    def _pull(self, values: Array) -> Array:
        return self._matrix.T @ (self._weights * self._centred(values))

    @cached_property
    def unknowns(self) -> Array:
        if not self.size:
            return np.zeros(0)
        try:
            factors = splu(self._normal, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
        except RuntimeError as error:
            raise NoSolution from error
        unknowns = factors.solve(self._pull(self.values))
        if not np.isfinite(unknowns).all():
            raise NoSolution
        return unknowns

    @cached_property
    def residuals(self) -> Array:
        """Of every value, fitted or not."""
        return self._centred(self.values - self._matrix @ self.unknowns)

    @cached_property
    def dof(self) -> int:
        return int(self.chosen.sum() - self.size - np.count_nonzero(self._group_cofactors))

    @cached_property
    def scatter(self) -> float | None:
        """In units of the standard errors, or None if there is no value to spare."""
        return math.sqrt(self._weights @ self.residuals**2 / self.dof) if self.dof > 0 else None

    @cached_property
    def cofactors(self) -> Array:
        """The unknowns' covariance if the scatter were 1."""
        if not self.size:
            return np.zeros((0, 0))
        root, failed = lapack.dpotrf(self._normal.toarray(order="F"), overwrite_a=True)
        if failed:
            raise NoSolution
        upper = lapack.dpotri(root, overwrite_c=True)[0]
        upper += np.triu(upper, 1).T
        return upper.T

    def cofactors_of(self, first: Rows, second: Rows | None = None) -> Array:
        """Row by row, the cofactor of a function, or that between two."""
        second = second or first
        if not self.size:
            return np.zeros(len(first.columns))
        blocks = self.cofactors[first.columns[:, :, None], second.columns[:, None, :]]
        left, right = (rows.slopes * (rows.columns >= 0) for rows in (first, second))
        return np.einsum("ij,ijk,ik->i", left, blocks, right)

    def gains(self, index: int) -> Array:
        """The change of each unknown for one unit more of one value."""
        pull = self._pull(1.0 * (np.arange(len(self.values)) == index))
        touched = np.flatnonzero(pull)
        return pull[touched] @ self.cofactors[touched]

    @cached_property
    def redundancies(self) -> Array:
        """The variance of each residual over that of its value. For a fitted value this is the
        share of an error that shows in its residual; for the others it exceeds 1."""
        fitted = self.cofactors_of(self.design) + self._members @ self._group_cofactors
        if self.size and (grouped := np.flatnonzero(self.groups >= 0)).size:
            means = self._averaging @ self._matrix
            spread = means @ self.cofactors
            columns, slopes = (part[grouped] for part in self.design)
            crossed = spread[self.groups[grouped, None], columns] * slopes * (columns >= 0)
            fitted[grouped] -= 2 * crossed.sum(axis=1)
            fitted += self._members @ means.multiply(spread).sum(axis=1)
        share = fitted / self.sigmas**2
        return np.where(self.chosen, np.clip(1 - share, 0.0, 1.0), 1 + share)

    def suspects(self, allowances: Array) -> Array:
        """Flag the worst normalised residual and fit again without it, until none is too large.
        `allowances` are errors that a value may have beyond the one by which it is weighted.

        What a fit without one value would give follows from the residuals' covariance, so that
        none is made."""
        scaled, shares = self.residuals / self.sigmas, self.redundancies.copy()
        flagged = np.zeros(len(scaled), bool)
        removed: list[Array] = []
        for _ in range(self.dof):
            testable = self.chosen & ~flagged & (shares > UNCHECKED)
            variances = np.where(testable, shares + (shares * allowances / self.sigmas) ** 2, 1.0)
            sizes = np.abs(scaled) / np.sqrt(variances) * testable
            worst = int(sizes.argmax())
            if sizes[worst] <= NORMAL_LIMIT:
                break
            unit = np.arange(len(scaled)) == worst
            column = self._centred(unit - self._matrix @ self.gains(worst))
            column *= self.sigmas[worst] / self.sigmas
            for earlier in removed:
                column -= earlier * earlier[worst]
            root = math.sqrt(shares[worst])
            removed.append(column / root)
            scaled = scaled - removed[-1] * scaled[worst] / root
            shares -= removed[-1] ** 2
            flagged[worst] = True
        return flagged


class Solution(NamedTuple):
    """The values found, and the fit of the last small step to them."""

    state: Array
    fit: SparseFit


def adjust_sparse(
    equations: Callable[[Array, Array], SparseFit],
    moved: Callable[[Array, Array], Array],
    start: Array,
    chosen: Array,
    tolerance: float,
    rounds: int = 25,
) -> Solution:
    """Gauss-Newton. `equations` takes a state and the chosen values; `moved` applies a step."""
    state = start
    for _ in range(rounds):
        step = equations(state, chosen)
        state = moved(state, step.unknowns)
        if np.abs(step.unknowns).max(initial=0.0) < tolerance:
            return Solution(state, step)
    raise NoSolution


class Screened(NamedTuple):
    """`whole` has every value, unless the flagged ones leave no solution: then it is `clean`."""

    whole: Solution
    clean: Solution

    @property
    def flagged(self) -> Array:
        return ~self.clean.fit.chosen


def adjust_screened(
    equations: Callable[[Array, Array], SparseFit],
    moved: Callable[[Array, Array], Array],
    start: Array,
    allowances: Array,
    tolerance: float,
) -> Screened:
    """With and without the blunders.

    They are first sought in the equations at the start, since a gross one may keep the iteration
    from settling. The start is only rough, so each is then tested again by the others' solution."""

    def solved(state: Array, chosen: Array) -> Solution:
        return adjust_sparse(equations, moved, state, chosen, tolerance)

    def cleaned(solution: Solution) -> Solution:
        while (more := solution.fit.suspects(allowances)).any():
            solution = solved(solution.state, solution.fit.chosen & ~more)
        return solution

    every = np.ones(len(allowances), bool)
    try:
        whole = solved(start, every)
    except NoSolution:
        whole = None
    if whole and np.abs(whole.fit.residuals / whole.fit.sigmas).max(initial=0.0) < 100:
        return Screened(whole, cleaned(whole))
    clean = solved(start, ~equations(start, every).suspects(allowances))
    spreads = np.sqrt(clean.fit.redundancies * clean.fit.sigmas**2 + allowances**2)
    cleared = ~clean.fit.chosen & (np.abs(clean.fit.residuals) <= NORMAL_LIMIT * spreads)
    clean = cleaned(solved(clean.state, clean.fit.chosen | cleared) if cleared.any() else clean)
    return Screened(clean if whole is None or clean.fit.chosen.all() else whole, clean)

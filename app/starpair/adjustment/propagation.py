"""Error budgets, and carrying them through sums and means (JCGM 100, the GUM, clause 5).

A budget lists what each independent cause does to a value. Two values that share a cause, such as
one clock, keep it under one name, so that in their mean or difference it adds or cancels as it
really does, and does not average away.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from starpair.adjustment.means import summed_error
from starpair.notation.constants import Array


class Source(NamedTuple):
    """A kind of error. `key` is its public name in JSON."""

    key: str
    label: str


@dataclass(frozen=True)
class BudgetLine:
    """`effects` gives for each cause the true value minus the one found, if that cause is truly
    one standard error larger than was assumed. `dof` is finite if the size comes from a sample."""

    source: Source
    effects: Mapping[Hashable, float]
    basis: str = ""
    dof: float = field(default=math.inf, repr=False)

    @property
    def sigma(self) -> float:
        return math.hypot(*self.effects.values())


Budget = tuple[BudgetLine, ...]


def total(budget: Iterable[BudgetLine]) -> tuple[float, float]:
    """The whole standard error, and its effective degrees of freedom."""
    return summed_error([(line.sigma, line.dof) for line in budget])


def carried(terms: Iterable[tuple[float, Iterable[BudgetLine]]]) -> Budget:
    """The budget of a sum of values, each given as its factor and its own budget."""
    by_source: dict[Source, list[tuple[float, BudgetLine]]] = defaultdict(list)
    for factor, budget in terms:
        for line in budget if factor else ():
            by_source[line.source].append((factor, line))
    lines = []
    for source, parts in by_source.items():
        effects: dict[Hashable, float] = defaultdict(float)
        for factor, line in parts:
            for cause, effect in line.effects.items():
                effects[cause] += factor * effect
        dof = summed_error([(abs(factor) * line.sigma, line.dof) for factor, line in parts])[1]
        bases = {line.basis for _, line in parts}
        lines.append(BudgetLine(source, dict(effects), bases.pop() if len(bases) == 1 else "", dof))
    return tuple(lines)


def effects_table(budgets: Sequence[Iterable[BudgetLine]]) -> Array:
    """The effects as (value, cause). Times its transpose, it is the values' covariance."""
    rows = [
        {(line.source, cause): effect for line in budget for cause, effect in line.effects.items()}
        for budget in budgets
    ]
    causes = dict.fromkeys(cause for row in rows for cause in row)
    return np.array([[row.get(cause, 0.0) for cause in causes] for row in rows])


def best_weights(covariance: Array) -> Array:
    """The weights, summing to one, of the most precise mean of correlated values. None is
    negative: that would trust the estimated correlations to carry the mean beyond the values."""
    members = np.arange(len(covariance))
    while True:
        own = np.linalg.solve(covariance[np.ix_(members, members)], np.ones(len(members)))
        if own.min() >= 0:
            return np.bincount(members, own / own.sum(), len(covariance))
        members = np.delete(members, own.argmin())

"""One value from many pages, with the errors within and between nights.

Pages of one method share an error model, so their nights weigh 1 / (between² + within² / n).
Methods are then combined by their whole errors, with what they share counted once.
"""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from starpair.adjustment.means import mean_and_error
from starpair.adjustment.propagation import BudgetLine, best_weights, carried, effects_table, total
from starpair.notation.constants import Array
from starpair.reduction.budget import EXPECTATION_DOF, random_lines, whole_budget
from starpair.reduction.error_sources import DISAGREEMENT, FEW_READINGS, SCATTER
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction, Result, Single

_RANDOM = (SCATTER, FEW_READINGS)
_NO_ERROR = 1e-12  # stands in for the zero scatter of made-up readings


@dataclass(frozen=True)
class Determination:
    """One page's result for a quantity."""

    page: Page
    reduction: Reduction
    result: Result

    @property
    def singles(self) -> list[Single]:
        """The used single values behind the result."""
        wanted = self.result.quantity, self.result.subject
        singles = (s for s in self.reduction.singles if s.used and s.value is not None)
        return [single for single in singles if (single.quantity, single.subject) == wanted]

    @property
    def family(self) -> str:
        """The Sun is observed far less closely than a star, so it counts as another method."""
        by_sun = any(row.target and row.target.is_sun for row in self.page.rows)
        return self.page.method.title + (" (Sun)" if by_sun else "")


@dataclass(frozen=True)
class Family:
    """One method's value. `within` is one single's scatter about its night's value; `between`
    is what the nights scatter by beyond that."""

    name: str
    result: Result
    nights: dict[dt.date, Result]
    within: float | None
    between: float | None
    constants: tuple[Result, ...] = ()


@dataclass(frozen=True)
class PassageTest:
    """Student's test of the pairs whose polar star passed below the pole against those above."""

    upper: Result
    lower: Result
    difference: float  # lower minus upper
    t: float
    dof: int

    @property
    def mean(self) -> float:
        return self.upper.quantity.folded(self.upper.value + self.difference / 2)


@dataclass(frozen=True)
class Combined:
    """`adopted` marks the book's own value standing in for one that it does not determine."""

    result: Result
    determinations: tuple[Determination, ...] = ()
    families: tuple[Family, ...] = ()
    disagreement: float = 0.0  # of the methods, in units of what their errors allow

    @property
    def adopted(self) -> bool:
        return not self.determinations

    def offsets(self, singles: Sequence[Single]) -> Array:
        return np.array(
            [self.result.quantity.difference(s.value, self.result.value) for s in singles]
        )

    @property
    def singles(self) -> list[Single]:
        return [single for determination in self.determinations for single in determination.singles]

    @property
    def single_sigma(self) -> float | None:
        """The scatter of all single values, of every night."""
        offsets = self.offsets(self.singles)
        return float(np.std(offsets, ddof=1)) if len(offsets) > 1 else None

    def mean_of(self, singles: Sequence[Single]) -> Result:
        (offset, sigma), count = mean_and_error(self.offsets(singles)), len(singles)
        value = self.result.quantity.folded(self.result.value + offset)
        return Result(self.result.quantity, value, sigma, count - 1, count)

    def by_stars(self) -> dict[str, Result]:
        """The mean of each star or pair over all nights, which shows errors of the star places."""
        groups: dict[frozenset[str], list[Single]] = defaultdict(list)
        titles: dict[frozenset[str], str] = {}
        for determination in self.determinations:
            rows = determination.page.tables["readings"]
            for single in determination.singles:
                targets = filter(None, (rows[index].target for index in single.rows))
                names = [target.star.name if target.star else target.name for target in targets]
                titles.setdefault(frozenset(names), " and ".join(names))
                groups[frozenset(names)].append(single)
        return {titles[names]: self.mean_of(singles) for names, singles in groups.items() if names}

    def passage_test(self) -> PassageTest | None:
        upper, lower = ([s for s in self.singles if s.group == name] for name in ("upper", "lower"))
        if min(len(upper), len(lower)) < 2:
            return None
        above, below = self.offsets(upper), self.offsets(lower)
        dof = len(upper) + len(lower) - 2
        variance = (above.var() * len(upper) + below.var() * len(lower)) / dof
        error = max(math.sqrt(variance * (1 / len(upper) + 1 / len(lower))), _NO_ERROR)
        difference = float(below.mean() - above.mean())
        return PassageTest(
            self.mean_of(upper), self.mean_of(lower), difference, difference / error, dof
        )


def combine(determinations: Sequence[Determination]) -> Combined:
    groups = defaultdict(list)
    for determination in determinations:
        groups[determination.family].append(determination)
    families = tuple(_family(name, group) for name, group in groups.items())
    result, disagreement = _across_methods([family.result for family in families])
    return Combined(result, tuple(determinations), families, disagreement)


def _weighted(results: Sequence[Result], weights: Array) -> tuple[Result, Array]:
    """The weighted mean, still without an error, and each result's distance from it."""
    first = results[0]
    offsets = first.quantity.difference(np.array([result.value for result in results]), first.value)
    mean = float(np.average(offsets, weights=weights))
    count = sum(result.count for result in results)
    value = first.quantity.folded(first.value + mean)
    return Result(first.quantity, value, None, 0, count, first.subject), offsets - mean


def _one_night(results: Sequence[Result]) -> Result:
    """Pages of one method and date are pooled as if they were one page."""
    if len(results) == 1:
        return replace(results[0], budget=(), remark="", without_flagged=None)
    counts = np.array([result.count for result in results])
    mean, offsets = _weighted(results, counts)
    inner = [
        (r.sigma**2 * r.count * r.dof, r.dof)
        for r in results
        if r.sigma is not None and r.count > 1
    ]
    dof = len(results) - 1 + sum(dof for _, dof in inner)
    squares = counts @ (offsets**2 * _random_shares(results, counts))
    squares += sum(squares for squares, _ in inner)
    return replace(mean, sigma=math.sqrt(squares / dof / mean.count), dof=dof)


def _random_shares(results: Sequence[Result], weights: Array) -> Array:
    """Of the variance of each result's distance from their mean. The rest is in their budgets
    already: an error of the position moves an azimuth by Polaris less than one by other stars."""
    effects = effects_table([[e for e in r.budget if e.source not in _RANDOM] for r in results])
    explained = np.sum((effects - weights @ effects / weights.sum()) ** 2, axis=1)
    random = np.array([total(e for e in r.budget if e.source in _RANDOM)[0] for r in results])
    random = np.maximum(random, _NO_ERROR) ** 2
    return random / (random + explained)


def _family(name: str, determinations: Sequence[Determination]) -> Family:
    by_date = defaultdict(list)
    for determination in determinations:
        by_date[determination.page.date].append(determination.result)
    nights = {date: _one_night(by_date[date]) for date in sorted(by_date)}
    results = list(nights.values())
    known = [(r.sigma**2 * r.count, r.dof) for r in results if r.sigma is not None and r.dof]
    within = (
        math.sqrt(np.average([v for v, _ in known], weights=[d for _, d in known]))
        if known
        else None
    )
    result, between, weights = results[0], None, np.ones(1)
    if len(results) > 1:
        result, between, weights = _across_nights(results, within)
    constants: Sequence[Result] = ()
    if adjust := determinations[0].page.method.adjust:
        result, *constants = adjust([determination.reduction for determination in determinations])
    # Each page's share in the result carries its errors along. The scatter is the family's own.
    pages = [
        (
            weight * page.count / night.count,
            [line for line in page.budget if line.source != SCATTER],
        )
        for weight, (date, night) in zip(weights.tolist(), nights.items(), strict=True)
        for page in by_date[date]
    ]
    if len(determinations) == 1 and not adjust and determinations[0].result.budget:
        result = replace(result, budget=determinations[0].result.budget)
    elif any(budget for _, budget in pages):
        result = replace(
            result, budget=(*_scatter_lines(result, name, determinations), *carried(pages))
        )
    return Family(name, result, nights, within, between, tuple(constants))


def _scatter_lines(
    result: Result, name: str, determinations: Sequence[Determination]
) -> list[BudgetLine]:
    """A family's scatter is known at least as well as that of its best page."""
    pages = (line for d in determinations for line in d.result.budget if line.source in _RANDOM)
    dof = min(total(pages)[1], result.dof + EXPECTATION_DOF)
    return [replace(line, dof=max(dof, result.dof, 1)) for line in random_lines(result, name)]


def _across_nights(nights: Sequence[Result], within: float | None) -> tuple[Result, float, Array]:
    """The weighted mean of the nights, and the standard deviation between them.

    The variance between k nights is DerSimonian and Laird's estimate, (Q − (k − 1)) /
    (Σw − Σw² / Σw) but not below zero, with w = n / within² and Q the weighted sum of squares.
    Errors common to all nights, such as those of the star places, do not show in it.
    """
    variances = max(within or 0.0, _NO_ERROR) ** 2 / np.array([night.count for night in nights])
    weights, dof = 1 / variances, len(nights) - 1
    excess = weights @ _weighted(nights, weights)[1] ** 2 - dof
    between = max(excess / (weights.sum() - weights @ weights / weights.sum()), 0.0)
    weights = 1 / (variances + between)
    mean = _weighted(nights, weights)[0]
    dof += 0 if between else sum(night.dof for night in nights)
    return (
        replace(mean, sigma=1 / math.sqrt(weights.sum()), dof=dof),
        math.sqrt(between),
        weights / weights.sum(),
    )


def _across_methods(results: Sequence[Result]) -> tuple[Result, float]:
    """The best mean, and Birge's ratio of the methods' differences to their errors."""
    if len(results) == 1:
        return results[0], 0.0
    # A value with no error of its own is trusted no more than the worst single value of the others.
    worst = (
        max(((r.total_sigma or 0.0) * math.sqrt(r.count) for r in results), default=0.0)
        or _NO_ERROR
    )
    budgets = [
        whole_budget(replace(r, sigma=worst) if r.sigma is None else r, k)
        for k, r in enumerate(results)
    ]
    effects = effects_table(budgets)
    covariance = effects @ effects.T
    covariance += np.eye(len(results)) * (
        1e-9 * covariance.max() + _NO_ERROR**2
    )  # keeps it solvable
    weights = best_weights(covariance)
    mean, offsets = _weighted(results, weights)
    differences = np.diff(np.eye(len(results)), axis=0)
    apart = differences @ offsets
    ratio = math.sqrt(
        apart @ np.linalg.solve(differences @ covariance @ differences.T, apart) / len(apart)
    )
    budget = carried(zip(weights.tolist(), budgets, strict=True))
    if ratio > 1:  # what the methods do not share must be larger than they say
        own = weights @ effects[:, ~effects.all(axis=0)]
        excess = math.sqrt((ratio**2 - 1) * max(own @ own, _NO_ERROR**2))
        basis = f"by {ratio:.1f} times their errors"
        cause = mean.quantity.key, mean.subject
        budget += (BudgetLine(DISAGREEMENT, {cause: excess}, basis, len(apart)),)
    sigma = total(line for line in budget if line.source in (SCATTER, DISAGREEMENT))[0]
    dof = len(apart) if ratio > 1 else sum(result.dof for result in results)
    return replace(mean, sigma=sigma or None, dof=dof, budget=budget), ratio

"""The whole error that a programme promises, by the reduction's own budget, and how many pairs
a wanted accuracy takes.

A prediction is a `Result` whose value means nothing: it has a scatter and a budget.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from starpair.adjustment.propagation import (
    BudgetLine,
    Source,
    best_weights,
    carried,
    effects_table,
    total,
)
from starpair.book.setup import Station
from starpair.clocks.clock import Correction
from starpair.notation.constants import TIME_SECOND
from starpair.planning.planned_page import PlannedPage
from starpair.planning.recipe import Recipe
from starpair.reduction import quantities
from starpair.reduction.budget import position_line, with_budget
from starpair.reduction.error_sources import PERSONAL, SCATTER, STAR_PLACES
from starpair.reduction.quantities import CLOCK_CORRECTION, Quantity
from starpair.reduction.results import Result

_QUANTITIES = {
    quantity.key: quantity
    for quantity in (
        quantities.LATITUDE,
        quantities.LONGITUDE,
        quantities.AZIMUTH,
        CLOCK_CORRECTION,
    )
}


@dataclass(frozen=True)
class Attainment:
    """Whether a method can give an accuracy in all its results. `floor_rad` is the error that
    no number of pairs removes, and `limit` its largest source, if it has any."""

    pairs_needed: int | None
    floor_rad: float
    limit: BudgetLine | None

    @property
    def reachable(self) -> bool:
        return self.pairs_needed is not None


def per_radian(quantity: Quantity) -> float:
    """From radians, with time as hour angle, to the unit in which the quantity is held."""
    return 1 / TIME_SECOND if quantity is CLOCK_CORRECTION else 1.0


def predictions(
    recipe: Recipe, planned: PlannedPage, scatters_rad: Mapping[str, float]
) -> dict[str, Result]:
    """Each result of one method, by the same keys as its scatter."""
    effects = recipe.sensitivities(planned) if scatters_rad else {}
    found = {}
    for key, scatter_rad in scatters_rad.items():
        quantity = _QUANTITIES.get(key) or quantities.small_angle(key, key.replace("_", " "))
        result, scatter = Result(quantity, 0.0), scatter_rad * per_radian(quantity)
        if effect := effects.get("time" if key in ("longitude", "clock_correction") else key):
            result = with_budget(planned.page, result, effect)
        own = BudgetLine(SCATTER, {(recipe, key): scatter}, "of a practised observer")
        found[key] = replace(result, sigma=scatter, budget=(own, *result.budget))
    return found


def correction_from(prediction: Result) -> Correction:
    """The clock correction that tonight's stars will hand to the other methods. The personal
    equation is left out, since it cancels for the same observer."""
    sigma_s = total(line for line in prediction.budget if line.source != PERSONAL)[0]
    return Correction([0.0], [0.0], (0.0, 0.0), sigma_s, "tonight's stars", by_stars=True)


def combined(results: Sequence[Result]) -> Result:
    """The best mean of several methods, in which what they share does not average away."""
    if len(results) == 1:
        return results[0]
    budgets = [result.budget for result in results]
    effects = effects_table(budgets)
    weights = best_weights(effects @ effects.T)
    budget = carried(zip(weights.tolist(), budgets, strict=True))
    scatter = np.linalg.norm(weights * [result.sigma or 0.0 for result in results])
    return replace(results[0], sigma=float(scatter), budget=budget)


def as_grid_bearing(azimuth: Result, station: Station, latitude_rad: float) -> Result:
    """A grid bearing also carries Laplace's term, −Δλ sin φ, as in the station's values."""
    laplace = -math.sin(latitude_rad), (position_line(station, 0, 1),)
    return replace(azimuth, budget=carried([(1.0, azimuth.budget), laplace]))


def averaging_sources(recipe: Recipe) -> set[Source]:
    """The errors that further pairs or sets reduce."""
    return {SCATTER} if recipe.one_body else {SCATTER, STAR_PLACES}


def attainment(
    recipe: Recipe, count: int, results: Collection[Result], accuracy_rad: float
) -> Attainment:
    """From the predictions for `count` pairs, with further pairs taken to be like them."""
    averaging = averaging_sources(recipe)
    each = [_attainment(result, count, averaging, accuracy_rad) for result in results]
    worst = max(each, key=lambda one: (one.pairs_needed or math.inf, one.floor_rad))
    return replace(
        worst, pairs_needed=worst.pairs_needed and max(worst.pairs_needed, recipe.fewest)
    )


def _attainment(
    result: Result, count: int, averaging: Collection[Source], accuracy_rad: float
) -> Attainment:
    """The variance of n pairs is the floor's, plus the rest of tonight's times count / n."""
    scale = per_radian(result.quantity)
    lasting = [line for line in result.budget if line.source not in averaging and line.sigma]
    floor_rad = math.hypot(*(line.sigma for line in lasting)) / scale
    rest_rad = (
        math.hypot(*(line.sigma for line in result.budget if line.source in averaging)) / scale
    )
    room = accuracy_rad**2 - floor_rad**2
    needed = math.ceil(count * rest_rad**2 / room) if room > 0 else None
    return Attainment(needed, floor_rad, max(lasting, key=lambda line: line.sigma, default=None))

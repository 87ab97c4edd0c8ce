"""A night's programme, and the standard errors that it promises."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from starpair.clocks.clock import Correction
from starpair.notation.constants import TIME_SECOND
from starpair.planning import whole_error
from starpair.planning.candidates import Candidates, search
from starpair.planning.cautions import LIGHT
from starpair.planning.empty_reasons import why_empty
from starpair.planning.method_plan import requested_recipes
from starpair.planning.night_sky import NightSky
from starpair.planning.planned_page import PlannedPage
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.recipe import Recipe
from starpair.planning.scheduler import Constraints, schedule
from starpair.reduction.quantities import AZIMUTH
from starpair.reduction.results import Result

SUN_WARNING = "The Sun needs a filter in front of the objective: without one it blinds."


@dataclass(frozen=True, eq=False)
class Programme:
    """`items` are in order of time; `notes` say why a method has none, and what else to mind."""

    sky: NightSky
    items: tuple[ProgrammeItem, ...]
    notes: tuple[str, ...] = ()

    @property
    def recipes(self) -> list[Recipe]:
        return list(dict.fromkeys(item.recipe for item in self.items))

    def of(self, recipe: Recipe) -> list[ProgrammeItem]:
        return [item for item in self.items if item.recipe == recipe]

    def errors_rad(self, recipe: Recipe) -> dict[str, float]:
        """The predicted scatter of one method's results, by the results' keys."""
        items = self.of(recipe)
        sigmas_rad = [item.sigma_rad for item in items]
        if not items:
            return {}
        if recipe.night_errors_rad:
            pointings = [pointing for item in items for pointing in item.pointings]
            found = recipe.night_errors_rad(pointings, sigmas_rad, self.sky.latitude_rad)
        else:
            found = {recipe.quantity: math.hypot(*sigmas_rad) / len(items)}
        time_key = "longitude" if self.sky.night.keeps == "utc" else "clock_correction"
        return {time_key if key == "time" else key: value for key, value in found.items()}

    @cached_property
    def predicted(self) -> dict[str, float]:
        """The night's scatter in the units of the results: `latitude`, `longitude` and
        `azimuth` in radians, `clock_correction` in seconds. Methods combine by weight."""
        weights: dict[str, float] = {}
        for recipe in self.recipes:
            for key, sigma_rad in self.errors_rad(recipe).items():
                weights[key] = weights.get(key, 0.0) + sigma_rad**-2
        scales = {"clock_correction": 1 / TIME_SECOND}
        return {key: scales.get(key, 1.0) / math.sqrt(weight) for key, weight in weights.items()}

    @cached_property
    def whole_errors(self) -> dict[Recipe, dict[str, Result]]:
        """Each method's predicted results, with their budgets. A local clock that the book knows
        nothing of takes its correction from tonight's stars, as it will in the reduction."""
        found = {recipe: self._predictions(recipe, self.sky.correction) for recipe in self.recipes}
        fixes = [own["clock_correction"] for own in found.values() if "clock_correction" in own]
        if fixes and not self.sky.correction and self.sky.setup.clock.correction_s is None:
            correction = whole_error.correction_from(whole_error.combined(fixes))
            found = {recipe: self._predictions(recipe, correction) for recipe in self.recipes}
        return found

    @cached_property
    def predicted_total(self) -> dict[str, Result]:
        """The night's results by all its methods together, with the keys of `predicted`."""
        every = self.whole_errors.values()
        return {
            key: whole_error.combined([own[key] for own in every if key in own])
            for key in self.predicted
        }

    def worst_result(self, recipe: Recipe) -> Result | None:
        """Of a method's results, that with the largest whole error."""
        return max(self._judged(recipe), key=_whole_rad, default=None)

    def worst_error_rad(self, recipe: Recipe) -> float:
        """Infinite if the method has no result."""
        result = self.worst_result(recipe)
        return math.inf if result is None else _whole_rad(result)

    def attainment(self, recipe: Recipe, accuracy_rad: float) -> whole_error.Attainment | None:
        """What a whole error in every result of a method takes; None if tonight gives no result."""
        if not (results := self._judged(recipe)):
            return None
        return whole_error.attainment(recipe, len(self.of(recipe)), results, accuracy_rad)

    def _judged(self, recipe: Recipe) -> list[Result]:
        """The results that must meet an accuracy: with a grid, the bearing and not the azimuth."""
        station, results = self.sky.setup.station, self.whole_errors.get(recipe, {}).values()
        return [
            whole_error.as_grid_bearing(result, station, self.sky.latitude_rad)
            if result.quantity is AZIMUTH and station.projection
            else result
            for result in results
        ]

    def _predictions(self, recipe: Recipe, correction: Correction | None) -> dict[str, Result]:
        pointings = [pointing for item in self.of(recipe) for pointing in item.pointings]
        planned = PlannedPage(self.sky, recipe.method, pointings, correction)
        return whole_error.predictions(recipe, planned, self.errors_rad(recipe))


def _whole_rad(result: Result) -> float:
    return (result.total_sigma or 0.0) / whole_error.per_radian(result.quantity)


def search_all(sky: NightSky) -> list[Candidates]:
    """The candidates of each method that the request names."""
    return [search(sky, recipe) for recipe in requested_recipes(sky)]


def make_programme(
    sky: NightSky, searches: Sequence[Candidates], kept: Sequence[ProgrammeItem] = ()
) -> Programme:
    """Schedule the candidates round whatever is to be kept."""
    constraints = Constraints(kept)
    return programme_of(sky, searches, schedule(searches, constraints), constraints)


def programme_of(
    sky: NightSky,
    searches: Sequence[Candidates],
    chosen: Sequence[ProgrammeItem],
    constraints: Constraints,
) -> Programme:
    """Sort the items, alternate their faces or eyepieces, and write the notes."""
    items, turns = [], Counter(item.recipe for item in chosen if item.in_book)
    for item in sorted(chosen, key=lambda item: item.start_s):
        items.append(item if item.in_book else item.in_turn(turns[item.recipe]))
        turns[item.recipe] += not item.in_book
    notes = [why_empty(found, constraints) for found in searches if not turns[found.recipe]]
    if any(item.recipe.by_day for item in items):
        notes.append(SUN_WARNING)
    if light := sum(bool(item.cautions & LIGHT) for item in items):
        fall = "falls" if light == 1 else "fall"
        notes.append(f"{light} of the {len(items)} planned {fall} in twilight or daylight.")
    if clashes := sum(one.overlaps(other) for one, other in pairwise(items)):
        overlap = "overlaps" if clashes == 1 else "overlap"
        notes.append(f"{clashes} {overlap} the one before; drop or swap.")
    return Programme(sky, tuple(items), tuple(notes))

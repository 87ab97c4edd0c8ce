"""Cutting a full night down to the stars that are worth observing."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from itertools import zip_longest

import numpy as np

from starpair.planning.candidates import reassess
from starpair.planning.night_sky import NightSky
from starpair.planning.programme import Programme
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.recipe import Recipe

# Beyond the fewest that give a result: one shows a blunder, and a second tells which it is.
SPARE = 2
# An hour more must lower the whole error by about a fifth. Pure scatter, which falls with the
# root of the time, does so for two and a half hours.
_WORTHWHILE_PER_S = 0.2 / 3600
_BREAK_S = 3 * 3600.0  # a longer pause parts two sittings, such as afternoon and morning


def just_enough(
    sky: NightSky, kept: Sequence[ProgrammeItem], offered: Sequence[ProgrammeItem]
) -> list[ProgrammeItem]:
    """The kept items, and of each method the earliest `offered` that give the wanted accuracy.
    If none is wanted, or the night cannot give it, they stop where more would gain little."""
    if sky.request.pairs and not sky.request.accuracy_rad:  # the observer has said how many
        return [*kept, *offered]
    chosen = list(kept)
    recipes = dict.fromkeys(item.recipe for item in offered)
    # Time stars come first, since the other methods may depend on their clock correction.
    for recipe in sorted(recipes, key=lambda recipe: recipe.quantity != "time"):
        own = sorted((i for i in offered if i.recipe == recipe), key=lambda item: item.start_s)
        chosen += _of_one_method(sky, recipe, chosen, own)
    return chosen


def _of_one_method(
    sky: NightSky, recipe: Recipe, chosen: list[ProgrammeItem], offered: list[ProgrammeItem]
) -> list[ProgrammeItem]:
    @cache
    def error_rad(added: tuple[int, ...]) -> float:
        items = sorted([*chosen, *(offered[k] for k in added)], key=lambda item: item.start_s)
        return Programme(sky, tuple(items)).worst_error_rad(recipe)

    starts_s = np.array([item.start_s for item in offered])
    sittings = np.split(np.arange(len(offered)), np.flatnonzero(np.diff(starts_s) > _BREAK_S) + 1)
    in_order = tuple(range(len(offered)))
    counts = _possible_counts(sky, recipe, chosen, offered)
    if accuracy_rad := sky.request.accuracy_rad:
        tries = [in_order[:count] for count in counts]
        if recipe.by_day and len(sittings) > 1:
            # If the afternoon will not do, the morning cancels what it cannot: take from both.
            in_turn = [int(k) for ks in zip_longest(*sittings) for k in ks if k is not None]
            tries = [added for added in tries if len(added) <= len(sittings[0])]
            tries += [tuple(in_turn[:count]) for count in counts]
        for added in tries:
            if error_rad(added) <= accuracy_rad:
                return [offered[k] for k in added]
    pace_s = float(np.median(np.diff(starts_s))) if len(offered) > 1 else 0.0
    return offered[: _worthwhile(counts, lambda count: error_rad(in_order[:count]), pace_s)]


def _possible_counts(
    sky: NightSky, recipe: Recipe, chosen: list[ProgrammeItem], offered: list[ProgrammeItem]
) -> list[int]:
    """How many of those offered may be taken, in rising order."""
    present = [item for item in chosen if item.recipe == recipe]
    least = min(max(recipe.fewest + SPARE - len(present), 0), len(offered))
    counts = list(range(least, len(offered) + 1))
    if not recipe.strict_balance:
        return counts
    before = reassess(sky, recipe, present).balance[:, 0].sum()
    sums = before + np.cumsum([0.0, *reassess(sky, recipe, offered).balance[:, 0]])
    return [count for count in counts if abs(sums[count]) <= 1] or counts


def _worthwhile(counts: list[int], error_rad: Callable[[int], float], pace_s: float) -> int:
    """The first count that no longer programme beats by enough for its time. One star may
    unbalance what the next restores, so several steps ahead are tried."""
    for k, count in enumerate(counts):
        repays = (
            error_rad(more)
            < error_rad(count) * math.exp(-_WORTHWHILE_PER_S * pace_s * (more - count))
            for more in counts[k + 1 : k + 5]
        )
        if math.isfinite(error_rad(count)) and not any(repays):
            return count
    return counts[-1]

"""Cutting a full night down to the stars that are worth observing.

The start page and the Plan both propose by this rule.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import zip_longest

import numpy as np

from starpair.planning.candidates import reassess
from starpair.planning.night_sky import NightSky
from starpair.planning.programme import Programme
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.recipe import Recipe

# An hour more must lower the whole error by about a fifth. Pure scatter, which falls with the
# root of the time, does so for two and a half hours.
_WORTHWHILE_PER_S = 0.2 / 3600
# What one sitting holds; beyond it another night does more good than further readings.
_MOST_SETS, _MOST_PAIRS = 16, 30
_SHORT = 12  # so many are rather taken at once than fewer at a later hour
_LATER_BY = 6  # the step in which a later beginning is tried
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

    pauses_s = np.diff([item.start_s for item in offered])
    breaks = np.flatnonzero(pauses_s > _BREAK_S) + 1
    first_sitting = int(breaks[0]) if recipe.by_day and breaks.size else len(offered)
    counts = _possible_counts(sky, recipe, chosen, offered)
    if accuracy_rad := sky.request.accuracy_rad:
        for added in _selections(recipe, counts, len(offered), first_sitting):
            if error_rad(added) <= accuracy_rad:
                return [offered[k] for k in added]
    counts = [count for count in counts if count <= first_sitting] or counts[:1]
    pace_s = float(np.median(pauses_s)) if pauses_s.size else 0.0
    return offered[: _worthwhile(counts, lambda count: error_rad(tuple(range(count))), pace_s)]


def _selections(
    recipe: Recipe, counts: list[int], offered: int, first_sitting: int
) -> Iterator[tuple[int, ...]]:
    """Ways of choosing among those offered, the least trouble first."""
    short = [count for count in counts if count <= _SHORT]
    yield from (tuple(range(count)) for count in short if count <= first_sitting)
    if not recipe.strict_balance:
        # A later hour may suit better: a low Sun, or the pole star near elongation.
        for start in range(_LATER_BY, first_sitting, _LATER_BY):
            fitting = (count for count in short if start + count <= first_sitting)
            yield from (tuple(range(start, start + count)) for count in fitting)
    yield from (tuple(range(count)) for count in counts if _SHORT < count <= first_sitting)
    if first_sitting < offered:
        # The morning's Sun cancels errors of the afternoon's; the lowest of each come first.
        both = zip_longest(reversed(range(first_sitting)), range(first_sitting, offered))
        in_turn = [k for pair in both for k in pair if k is not None]
        yield from (tuple(in_turn[:count]) for count in counts)


def _possible_counts(
    sky: NightSky, recipe: Recipe, chosen: list[ProgrammeItem], offered: list[ProgrammeItem]
) -> list[int]:
    """How many of those offered may be taken, in rising order."""
    present = [item for item in chosen if item.recipe == recipe]
    least = min(max(recipe.fewest_with_a_check - len(present), 0), len(offered))
    most = sky.request.pairs or (_MOST_SETS if recipe.one_body else _MOST_PAIRS)
    counts = list(range(least, max(least, min(most, len(offered))) + 1))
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

"""Filling the free hours with candidates, one method after another."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from starpair.notation.constants import Array
from starpair.planning.candidates import Candidates, reassess
from starpair.planning.cautions import LIGHT
from starpair.planning.programme_item import ProgrammeItem

_LOOK_AHEAD_S = 900.0
# Costs are logarithms: 0.1 is worth a tenth of the variance, or of the time taken.
_COST_A_MAGNITUDE = 0.08
_COST_OF_A_USED_STAR = 0.3
_SLACK_S = 180.0  # a gap must be this much longer than a pair for one to be likely to fit


class Constraints(NamedTuple):
    """`kept` items stay as they are, and the `dropped` are not proposed again."""

    kept: Sequence[ProgrammeItem] = ()
    dropped: Sequence[ProgrammeItem] = ()
    not_before_s: float = -np.inf


def usable(found: Candidates) -> Array:
    """The indices of those that lie within the hours and break no limit."""
    window = found.sky.window_s(found.recipe.by_day)
    if window is None:
        return np.empty(0, int)
    # The window stands for the darkness, since the observer may have chosen hours of twilight.
    sound = found.flags & ~LIGHT.value == 0
    return np.flatnonzero(sound & (found.start_s >= window[0]) & (found.end_s <= window[1]))


def schedule(searches: Sequence[Candidates], constraints: Constraints) -> list[ProgrammeItem]:
    """The kept items, and new ones between them. Each method leaves room after each of its
    pairs for one of every later method."""
    items = list(constraints.kept)
    pools = [_without(found, usable(found), constraints) for found in searches]
    needs_s = [_typical_s(found, pool) for found, pool in zip(searches, pools, strict=True)]
    for k, (found, pool) in enumerate(zip(searches, pools, strict=True)):
        items += found.items(_fill(found, pool, items, room_s=sum(needs_s[k + 1 :])))
    return items


def substitute(
    found: Candidates, old: ProgrammeItem, constraints: Constraints
) -> ProgrammeItem | None:
    """The best other candidate that fits into the place of one, between the kept items."""
    pool = _without(found, usable(found), constraints)
    pool = pool[(found.start_s[pool] < old.end_s) & (found.end_s[pool] > old.start_s)]
    chosen = _fill(found, pool, constraints.kept, room_s=0.0, most=1)
    return found.item(chosen[0]) if chosen.size else None


def _typical_s(found: Candidates, pool: Array) -> float:
    if not pool.size or found.recipe.by_day:
        return 0.0
    length_s = float(np.median(found.end_s[pool] - found.start_s[pool]))
    return length_s + found.sky.request.gap_s + _SLACK_S


def _without(found: Candidates, pool: Array, constraints: Constraints) -> Array:
    pool = pool[found.start_s[pool] >= constraints.not_before_s]
    for item in constraints.dropped:
        if item.recipe.method == found.recipe.method:
            pool = pool[~matches(found, pool, item)]
    return pool


def matches(found: Candidates, pool: Array, item: ProgrammeItem) -> Array:
    """Which candidates of a pool have an item's stars. A set on one body must also overlap it."""
    stars, (low, high) = found.star[pool], (item.indices[0], item.indices[-1])
    same = ((stars[:, 0] == low) & (stars[:, -1] == high)) | (
        (stars[:, 0] == high) & (stars[:, -1] == low)
    )
    if found.recipe.one_body:
        same &= (found.start_s[pool] < item.end_s) & (found.end_s[pool] > item.start_s)
    return same


def _free_spans(
    busy: Sequence[ProgrammeItem], gap_s: float
) -> Iterator[tuple[float, float, ProgrammeItem | None]]:
    """Each span between busy items, with the item that it follows."""
    start_s, before = -np.inf, None
    for item in sorted(busy, key=lambda item: item.start_s):
        yield start_s, item.start_s - gap_s, before
        start_s, before = max(start_s, item.end_s + gap_s), item
    yield start_s, np.inf, before


def _fill(
    found: Candidates,
    pool: Array,
    busy: Sequence[ProgrammeItem],
    room_s: float,
    most: int | None = None,
) -> Array:
    """Go through the free spans, always taking the nearby candidate of least cost: its variance,
    the time until it is finished, faint or repeated stars, and the imbalance that it leaves."""
    sky, recipe = found.sky, found.recipe
    own = [item for item in busy if item.recipe == recipe]
    wanted = most or (sky.request.pairs or len(pool) + len(own)) - len(own)
    pool = pool[np.argsort(found.start_s[pool])]
    start_s, end_s, stars = found.start_s[pool], found.end_s[pool], found.star[pool]
    merit = 2 * np.log(found.sigma_rad[pool]) + _COST_A_MAGNITUDE * found.faintest[pool]
    balance, total = found.balance[pool], reassess(sky, recipe, own).balance.sum(axis=0)
    used = np.zeros(len(sky.star_sigmas_rad))
    used[[index for item in own for index in item.indices]] = _COST_OF_A_USED_STAR
    chosen: list[int] = []
    for now_s, until_s, before in _free_spans(busy, sky.request.gap_s):
        if before and before.recipe == recipe:
            now_s = max(now_s + room_s, before.start_s + recipe.pace_s)
        first, last = np.searchsorted(start_s, [now_s, until_s])
        fitting = first + np.flatnonzero(end_s[first:last] <= until_s)
        while fitting.size and len(chosen) < wanted:
            starts_s = start_s[fitting]
            near = fitting[: np.searchsorted(starts_s, starts_s[0] + _LOOK_AHEAD_S)]
            taken_s = np.maximum(end_s[near] + sky.request.gap_s, start_s[near] + recipe.pace_s)
            cost = merit[near] + np.log(taken_s + room_s - starts_s[0])
            imbalance = np.linalg.norm(total + balance[near], axis=1)
            cost += imbalance + imbalance**2 / 2 + used[stars[near]].sum(axis=1)
            best = int(cost.argmin())
            chosen.append(near[best])
            total = total + balance[near[best]]
            used[stars[near[best]]] += _COST_OF_A_USED_STAR
            next_s = max(taken_s[best], end_s[near[best]] + sky.request.gap_s + room_s)
            fitting = fitting[np.searchsorted(starts_s, next_s) :]
    if recipe.strict_balance and len(chosen) < wanted:
        chosen = _trimmed(chosen, balance[:, 0], float(total[0]))
    return pool[np.array(chosen, int)]


def _trimmed(chosen: list[int], balance: Array, total: float) -> list[int]:
    """Where candidates are few, the scheduler must often take an unbalanced one. Leaving one or
    two out then brings the sum back within its unit."""
    while abs(total) > 1 and len(chosen) > 3:
        worst = min(chosen, key=lambda k: abs(total - balance[k]))
        if abs(total - balance[worst]) >= abs(total):
            break
        chosen, total = [k for k in chosen if k != worst], total - balance[worst]
    return chosen

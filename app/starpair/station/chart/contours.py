"""Depth contours, straight within each triangle of soundings."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from starpair.notation.constants import Array

USUAL_LEVELS_M = (0, 2, 5, 10, 20, 30, 50, 100, 200, 500, *range(1000, 12000, 1000))
TINTED_LEVELS_M = (0.0, 2.0, 5.0)
_FINER_STEPS_M = (500, 200, 100, 50, 20, 10, 5, 2, 1, 0.5)  # any finer would trace the waves
_ENOUGH_LEVELS = 4


@dataclass(frozen=True, eq=False)
class Contour:
    """Each line has rows of east and north, with the shoal side on its left. A closed one ends
    where it began."""

    level_m: float
    lines_m: tuple[Array, ...]


def levels_m(depths_m: Array, least_step_m: float = 0.0) -> list[float]:
    """The usual levels, and even steps too if few of those cross the bulk of the survey."""
    if not len(depths_m):
        return []
    levels = {float(level) for level in USUAL_LEVELS_M if depths_m.min() <= level < depths_m.max()}
    low_m, high_m = np.quantile(depths_m, [0.005, 0.995]).tolist()
    steps: list[float] = []
    if sum(low_m <= level <= high_m for level in levels) < _ENOUGH_LEVELS:
        for step_m in (step for step in _FINER_STEPS_M if step >= least_step_m):
            numbers = range(math.ceil(low_m / step_m), math.ceil(high_m / step_m))
            steps = [float(number * step_m) for number in numbers]
            if len(steps) >= _ENOUGH_LEVELS:
                break
    return sorted(levels.union(steps))


class Bottom:
    """The sea floor as flat triangles. A sounding equal to a level lies on its shoal side, so that
    the contour passes through the outermost of equal depths (Handbuch 1906, § 95).

    Lines are pieced together from numbered nodes: a sounding has its own number, and the place
    where the level cuts the side from a shoal sounding to a deep one has `_node` of the two.
    """

    def __init__(self, plan_m: Array, depths_m: Array, triangles: Array) -> None:
        self._plan_m, self._count = plan_m, len(plan_m)
        self._depths_m = depths_m.round(6)  # 7.3 − 2.3 must equal 5
        self.triangles = triangles.astype(np.int64)
        corner_depths_m = self._depths_m[np.ascontiguousarray(self.triangles.T)]
        self._least_m, self._most_m = corner_depths_m.min(axis=0), corner_depths_m.max(axis=0)

    def contours(self, least_step_m: float = 0.0) -> tuple[Contour, ...]:
        is_corner = np.bincount(self.triangles.ravel(), minlength=self._count) > 0
        levels = levels_m(self._depths_m[is_corner], least_step_m)
        return tuple(contour for contour in map(self.contour, levels) if contour.lines_m)

    def contour(self, level_m: float) -> Contour:
        return Contour(level_m, self._lines_m(*self._cuts(level_m), level_m))

    def shoal_outlines_m(self, level_m: float) -> tuple[Array, ...]:
        """Closed lines round the surveyed ground that is no deeper than the level."""
        first, second = self._rim
        first_shoal, second_shoal = (self._depths_m[end] <= level_m for end in (first, second))
        wanted = first_shoal | second_shoal
        rim_starts = np.where(first_shoal, first, self._node(second, first))[wanted]
        rim_ends = np.where(second_shoal, second, self._node(first, second))[wanted]
        starts, ends = self._cuts(level_m)
        return self._lines_m(np.append(starts, rim_starts), np.append(ends, rim_ends), level_m)

    @cached_property
    def _rim(self) -> tuple[Array, Array]:
        """The ends of the sides that belong to one triangle only."""
        first, second = self.triangles.ravel(), np.roll(self.triangles, -1, axis=1).ravel()
        sides = self._node(np.minimum(first, second), np.maximum(first, second))
        order = sides.argsort()
        differs = np.diff(sides[order], prepend=-1, append=-1) != 0
        lone = order[differs[:-1] & differs[1:]]
        return first[lone], second[lone]

    def _node(self, shoal: Array, deep: Array) -> Array:
        return (shoal + 1) * self._count + deep

    def _cuts(self, level_m: float) -> tuple[Array, Array]:
        """The nodes at which the contour enters and leaves each triangle that it crosses."""
        first = self.triangles[(self._least_m <= level_m) & (self._most_m > level_m)]
        second = np.roll(first, -1, axis=1)
        first_shoal, second_shoal = (self._depths_m[end] <= level_m for end in (first, second))
        return (
            self._node(first, second)[first_shoal & ~second_shoal],
            self._node(second, first)[second_shoal & ~first_shoal],
        )

    def _lines_m(self, starts: Array, ends: Array, level_m: float) -> tuple[Array, ...]:
        starts_m, ends_m = self._places_m(starts, level_m), self._places_m(ends, level_m)
        has_length = (starts_m != ends_m).any(axis=1)  # none at a sounding equal to the level
        lines = []
        for chain in _chains(starts.tolist(), ends.tolist()):
            if len(pieces := np.array(chain)[has_length[chain]]):
                lines.append(np.vstack([starts_m[pieces[0]], ends_m[pieces]]))
        return tuple(lines)

    def _places_m(self, nodes: Array, level_m: float) -> Array:
        shoal, deep = nodes // self._count - 1, nodes % self._count
        places_m, on_side = self._plan_m[deep], shoal >= 0
        shoal, deep = shoal[on_side], deep[on_side]
        share = (level_m - self._depths_m[shoal]) / (self._depths_m[deep] - self._depths_m[shoal])
        from_m, to_m = self._plan_m[shoal], self._plan_m[deep]
        places_m[on_side] = from_m + share[:, None] * (to_m - from_m)
        return np.asarray(places_m)


def _chains(starts: list[int], ends: list[int]) -> list[list[int]]:
    """The pieces' numbers, joined end to start. Open chains are followed from their beginning."""
    leaving: dict[int, list[int]] = {}
    for piece, node in enumerate(starts):
        leaving.setdefault(node, []).append(piece)
    chains = []
    for node in [*sorted(set(starts) - set(ends)), *starts]:
        chain = []
        while leaving.get(node):
            chain.append(leaving[node].pop())
            node = ends[chain[-1]]
        if chain:
            chains.append(chain)
    return chains

"""The adjustment of heights."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from starpair.adjustment.sparse import Rows, Screened, SparseFit, adjust_screened
from starpair.notation.constants import Array
from starpair.reduction.survey_observations import HeightDifference


@dataclass(frozen=True)
class Heights:
    """`columns` gives each of the `names` its unknown, or -1 if it is held."""

    names: list[str]
    columns: Array
    observations: list[HeightDifference]
    found: Screened

    @property
    def without_flagged_m(self) -> dict[str, float]:
        return dict(zip(self.names, self.found.clean.state.tolist(), strict=True))


def adjust_heights(
    rises: Sequence[HeightDifference], held_m: Mapping[str, float]
) -> Heights | None:
    """Of the points that are joined to a held one; None if there are no such observations."""
    rough_m = _carried_heights(rises, held_m)
    used = [rise for rise in rises if rise.at in rough_m]
    if not used:
        return None
    numbers = {name: number for number, name in enumerate(rough_m)}
    columns = np.maximum(np.arange(len(numbers)) - len(held_m), -1)
    ends = np.array([(numbers[rise.at], numbers[rise.to]) for rise in used])
    design = Rows(columns[ends], np.tile([-1.0, 1.0], (len(used), 1)))
    observed, sigmas = np.array([(rise.difference_m, rise.sigma) for rise in used]).T
    no_groups = np.full(len(used), -1)

    def equations(heights: Array, chosen: Array) -> SparseFit:
        misfits = observed - (heights[ends[:, 1]] - heights[ends[:, 0]])
        return SparseFit(design, misfits, sigmas, no_groups, chosen, len(numbers) - len(held_m))

    def moved(heights: Array, steps: Array) -> Array:
        return heights + np.append(steps, 0.0)[columns]

    start = np.array(list(rough_m.values()))
    found = adjust_screened(equations, moved, start, np.zeros(len(used)), 1e-5)
    return Heights(list(numbers), columns, used, found)


def _carried_heights(
    rises: Sequence[HeightDifference], held_m: Mapping[str, float]
) -> dict[str, float]:
    """The held points come first."""
    steps = defaultdict(list)
    for rise in rises:
        steps[rise.at].append((rise.to, rise.difference_m))
        steps[rise.to].append((rise.at, -rise.difference_m))
    heights_m, queue = dict(held_m), list(held_m)
    for name in queue:
        for other, step_m in steps[name]:
            if other not in heights_m:
                heights_m[other] = heights_m[name] + step_m
                queue.append(other)
    return heights_m

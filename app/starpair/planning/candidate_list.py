"""The rows of the window's table: some of the candidates, computed in full only when shown."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from starpair.errors import InputError
from starpair.notation.constants import Array
from starpair.planning.candidates import Candidates
from starpair.planning.plan import Plan
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.recipe import Recipe
from starpair.planning.scheduler import matches, usable
from starpair.planning.star_lookup import stars_named, with_stars

PROGRAMME, USABLE, EVERYTHING = SCOPES = ("Programme", "Usable tonight", "Noon to noon")
_BLOCK = 32


class CandidateList(Sequence[ProgrammeItem]):
    """Given items, in order of time; `problem` says why there are none."""

    def __init__(self, title: str, items: Sequence[ProgrammeItem] = (), problem: str = "") -> None:
        self.title, self.problem, self._items = title, problem, items

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, row: Any) -> Any:
        return self._items[row]

    def row_of(self, item: ProgrammeItem) -> int | None:
        return next((row for row, own in enumerate(self._items) if own.same_as(item)), None)

    def first_choice(self, recipe: Recipe) -> ProgrammeItem | None:
        """The row to select at first: the method's earliest that is still to be observed."""
        own = [item for item in self._items if item.recipe == recipe]
        waiting = (item for item in own if not (item.in_book and item.in_book.begun))
        return next(chain(waiting, own, self._items), None)


class _LazyList(CandidateList):
    def __init__(self, title: str, found: Candidates, indices: Array) -> None:
        super().__init__(title)
        self._found, self._indices = found, indices
        self._blocks: dict[int, list[ProgrammeItem]] = {}

    def __len__(self) -> int:
        return len(self._indices)

    def __getitem__(self, row: Any) -> Any:
        block, within = divmod(row, _BLOCK)
        if block not in self._blocks:
            indices = self._indices[block * _BLOCK : (block + 1) * _BLOCK]
            self._blocks[block] = list(self._found.items(indices))
        return self._blocks[block][within]

    def row_of(self, item: ProgrammeItem) -> int | None:
        rows = np.flatnonzero(matches(self._found, self._indices, item))
        if item.recipe != self._found.recipe or not rows.size:
            return None
        chosen = self._indices[rows]
        apart_s = np.abs(self._found.time_s[chosen, 0] - item.stars[0].time_s)
        reversed_order = self._found.star[chosen, 0] != item.stars[0].star.index
        return int(rows[np.argmin(apart_s + 600 * reversed_order)])

    def first_choice(self, recipe: Recipe) -> ProgrammeItem | None:
        """The first that breaks no limit, or else the first."""
        return self[int(np.argmax(self._found.flags[self._indices] == 0))] if self else None


def listed(plan: Plan, scope: str, names: str = "") -> CandidateList:
    """Star names are sought among all of the date's candidates, whatever the scope."""
    found = plan.searches[0]
    recipe = found.recipe
    if names:
        try:
            found, indices = with_stars(found, stars_named(names, found.sky.night.stars))
        except InputError as error:
            return CandidateList(f"{recipe.title}: none found", problem=str(error))
        return _LazyList(f"{recipe.title}: {len(indices)} found from noon to noon", found, indices)
    sound = usable(found)
    counts = f"{np.count_nonzero(~found.twin[sound])} usable of {len(found.listed)}"
    title = f"{recipe.title}: {counts}"
    if scope == PROGRAMME:
        return CandidateList(
            title, plan.items, f"“{EVERYTHING}” lists every candidate of the date."
        )
    return _LazyList(title, found, sound if scope == USABLE else found.listed)

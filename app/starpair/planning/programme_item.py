"""One pair, set or star of a programme, with its times and directions from the full model."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from starpair.planning.cautions import Caution
from starpair.planning.pointing import Pointing
from starpair.planning.recipe import Recipe


class PlaceInBook(NamedTuple):
    """Where an item's rows are in the book, and whether any of them has a reading."""

    page: int
    rows: tuple[int, ...]
    begun: bool


@dataclass(frozen=True)
class ProgrammeItem:
    """`stars` has each star at the middle of its turn, `pointings` each of its rows.
    `sigma_rad` is the predicted standard error; time counts as hour angle."""

    recipe: Recipe
    stars: tuple[Pointing, ...]
    pointings: tuple[Pointing, ...]
    start_s: float
    end_s: float
    sigma_rad: float
    cautions: Caution
    pinned: bool = False
    in_book: PlaceInBook | None = None

    @property
    def title(self) -> str:
        return " and ".join(pointing.star.name for pointing in self.stars)

    @property
    def indices(self) -> tuple[int, ...]:
        """Its stars in the catalogue, whatever their order of observing."""
        return tuple(sorted(pointing.star.index for pointing in self.stars))

    def overlaps(self, other: "ProgrammeItem", gap_s: float = 0.0) -> bool:
        return self.start_s - gap_s < other.end_s and other.start_s - gap_s < self.end_s

    def same_as(self, other: "ProgrammeItem") -> bool:
        alike = (self.recipe, self.indices) == (other.recipe, other.indices)
        return alike and self.overlaps(other)

    def in_turn(self, number: int) -> "ProgrammeItem":
        """With the faces or eyepieces that it has as its method's `number`th, from 0."""
        return replace(self, pointings=tuple(self.recipe.in_turn(self.pointings, number)))

"""Advice on a mark: what tonight would give by each way of taking its azimuth."""

from dataclasses import dataclass

from starpair.planning.recipe import Recipe


@dataclass(frozen=True)
class Option:
    """One way: its pairs or sets, the scatter of one and of all, and the whole error."""

    recipe: Recipe
    count: int
    each_rad: float | None
    night_rad: float | None
    whole_rad: float | None


@dataclass(frozen=True)
class Advice:
    """`verdict` is one sentence that names the best option."""

    options: tuple[Option, ...]
    verdict: str
    reasons: tuple[str, ...]

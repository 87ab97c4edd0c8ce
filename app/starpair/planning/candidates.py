"""All of a method's pairs, sets or stars for one date, as columns of numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from starpair.notation.constants import Array, centred
from starpair.planning.cautions import Caution
from starpair.planning.geometry import Aspect
from starpair.planning.limits import LONGEST_PASSAGE_S, cautions
from starpair.planning.night_sky import NightSky
from starpair.planning.pointing import Pointing
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.recipe import Recipe
from starpair.planning.search_rules import Passages

_SHORTEST_HALF_S = 15.0
_MARK_POINTING_S = 60.0
_CHUNK = 2000


@dataclass(frozen=True, eq=False)
class Candidates:
    """In order of time. `star`, `time_s` and `aspect` are (candidate, star in observing order);
    a candidate keeps the telescope from `start_s` to `end_s`."""

    sky: NightSky
    recipe: Recipe
    star: Array
    time_s: Array
    twin: Array
    aspect: Aspect
    start_s: Array
    end_s: Array
    sigma_rad: Array
    flags: Array

    def __len__(self) -> int:
        return len(self.star)

    @cached_property
    def balance(self) -> Array:
        return self.recipe.balance(self.aspect)

    @cached_property
    def faintest(self) -> Array:
        magnitude = self.sky.catalogue.magnitude[self.star]
        return np.maximum(magnitude[:, 0], magnitude[:, -1])

    @property
    def listed(self) -> Array:
        """The indices that give each pair once."""
        return np.flatnonzero(~self.twin)

    def item(self, index: int) -> ProgrammeItem:
        return next(self.items(np.array([index])))

    def items(self, indices: Array) -> Iterator[ProgrammeItem]:
        """The chosen candidates by the full model, computed a few thousand at a time."""
        for start in range(0, len(indices), _CHUNK):
            yield from self._worked_out(indices[start : start + _CHUNK])

    def _worked_out(self, chosen: Array) -> Iterator[ProgrammeItem]:
        sky, recipe, steps = self.sky, self.recipe, self.recipe.star_steps
        star, time_s = self.star[chosen], self.time_s[chosen]
        if not recipe.one_body:  # the search took sidereal time as uniform
            behind = centred(sky.sidereal_rad(time_s) - sky.night.sidereal_rad(time_s))
            time_s = time_s + behind / sky.turn_rad_s
        middles = pointings(sky, star, time_s)
        rows = middles
        if len(steps) > recipe.stars:
            slots = [step.star or 0 for step in steps]
            offsets_s = np.array([step.offset for step in steps]) * recipe.step_s(sky)
            rows = pointings(sky, star[:, slots], time_s[:, slots] + offsets_s)
        for k, stars, own in zip(chosen.tolist(), middles, rows, strict=True):
            faced = (p._replace(face=s.face, limb=s.limb) for p, s in zip(own, steps, strict=True))
            yield ProgrammeItem(
                recipe,
                stars,
                tuple(faced),
                float(self.start_s[k]),
                float(self.end_s[k]),
                float(self.sigma_rad[k]),
                Caution(int(self.flags[k])),
            )


def pointings(sky: NightSky, star: Array, time_s: Array) -> list[tuple[Pointing, ...]]:
    """The full model's directions, for arrays of (candidate, pointing)."""
    seen = sky.night.observe(star, time_s)
    columns = (
        star,
        time_s,
        sky.night.sidereal_rad(time_s),
        seen.zenith_distance_rad,
        seen.azimuth_rad,
    )
    return [
        tuple(
            Pointing(sky.night.stars.at(index), *rest)
            for index, *rest in zip(*candidate, strict=True)
        )
        for candidate in zip(*(column.tolist() for column in columns), strict=True)
    ]


def magnitude_limit(sky: NightSky, recipe: Recipe) -> float:
    chosen = sky.request.max_magnitude
    return recipe.magnitude if chosen is None else chosen


def search(
    sky: NightSky, recipe: Recipe, fainter: float = 0.0, also: Sequence[int] = ()
) -> Candidates:
    """Every candidate from noon to noon, among the stars within the magnitude limit, or so much
    `fainter`, and those that are `also` named."""
    bright = np.flatnonzero(sky.catalogue.magnitude <= magnitude_limit(sky, recipe) + fainter)
    return assess(sky, recipe, recipe.search(sky, np.union1d(bright, np.array(also, int))))


def assess(sky: NightSky, recipe: Recipe, passages: Passages) -> Candidates:
    """How long each takes, how good it is, and what speaks against it."""
    order = np.argsort(passages.time_s[:, 0])
    star, time_s = passages.star[order], passages.time_s[order]
    twin = np.zeros(len(star), bool) if passages.twin is None else passages.twin[order]
    place = sky.place(star, time_s)
    aspect = Aspect.of(sky.sidereal_rad(time_s) - place.ra_rad, place.dec_rad, sky.latitude_rad)
    place_variance = sky.star_sigmas_rad.astype("f4")[star] ** 2 * (not recipe.by_day)
    observer = replace(sky.observer, on_sun=recipe.by_day)
    sigma_rad = recipe.sigma_rad(observer, aspect, place_variance)

    passing_s = _half_passage_s(sky, recipe, aspect, place.dec_rad)
    slow = ~(passing_s <= LONGEST_PASSAGE_S / 2)
    half_s = np.where(slow, LONGEST_PASSAGE_S / 2, np.maximum(passing_s, _SHORTEST_HALF_S))
    half_s = half_s + max(step.offset for step in recipe.steps) * recipe.step_s(sky)
    flags = cautions(sky, recipe, star, time_s, aspect, half_s)
    flags |= (slow[:, 0] | slow[:, -1]) * Caution.SLOW.value
    marks_s = (len(recipe.steps) - len(recipe.star_steps)) / 2 * _MARK_POINTING_S
    start_s, end_s = time_s[:, 0] - half_s[:, 0] - marks_s, time_s[:, -1] + half_s[:, -1] + marks_s
    return Candidates(sky, recipe, star, time_s, twin, aspect, start_s, end_s, sigma_rad, flags)


def reassess(sky: NightSky, recipe: Recipe, items: list[ProgrammeItem]) -> Candidates:
    """Items of one recipe, turned back into columns of numbers."""
    star = np.array([[p.star.index for p in item.stars] for item in items], int)
    time_s = np.array([[p.time_s for p in item.stars] for item in items], float)
    shape = len(items), recipe.stars
    return assess(sky, recipe, Passages(star.reshape(shape), time_s.reshape(shape)))


def _half_passage_s(sky: NightSky, recipe: Recipe, aspect: Aspect, dec_rad: Array) -> Array:
    """From the middle of the field to the outer thread, if the star is timed there."""
    if recipe.half_passage_s:
        return recipe.half_passage_s(sky, aspect, dec_rad)
    reach_rad = sky.thread_reach_rad if recipe.threads else 0.0
    return reach_rad / sky.turn_rad_s / np.maximum(np.abs(aspect.rising), 1e-6)

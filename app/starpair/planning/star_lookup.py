"""Finding candidates by the names of their stars, and moving one to another zenith distance."""

import re
from functools import partial

import numpy as np

from starpair.errors import InputError
from starpair.notation.constants import DEGREE, Array, centred
from starpair.notation.numbers import quoted
from starpair.planning.candidates import Candidates, assess, magnitude_limit, search
from starpair.planning.night_sky import NightSky
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.search_rules import Passages
from starpair.sky import triangle
from starpair.sky.names import Star
from starpair.sky.star_list import CATALOGUE_STARS, StarList

_LOWEST_RAD = 85 * DEGREE
_MOST_WORDS = 12


def _begun(known: StarList, text: str) -> Star | None:
    names = known.complete(text, 1)
    return known.known(text) or (known.find(names[0]) if names else None)


def stars_named(text: str, known: StarList = CATALOGUE_STARS) -> list[Star]:
    """One or two stars from "gamma Sge eta Boo", "γ Sge with η Boo" or just "gam sge"."""
    words = re.sub(r"[,;&+/]|\b(with|and)\b(?=\s+\S)", " ", text).split()[:_MOST_WORDS]
    # "And" is also Andromeda, so the words are first tried as they stand.
    for tried in (text.split()[:_MOST_WORDS], words):
        for find in (known.known, partial(_begun, known)):
            for cut in range(len(tried), 0, -1):
                parts = [" ".join(part) for part in (tried[:cut], tried[cut:]) if part]
                if all(stars := [find(part) for part in parts]):
                    return [star for star in stars if star]
    for cut in range(len(words) - 1, 0, -1):
        if known.known(" ".join(words[:cut])):
            return [known.find(" ".join(words[cut:]))]  # which says what is wrong with the second
    raise InputError(f"no star is called {quoted(text.strip())}; try gamma Sge, or two such names")


def with_stars(found: Candidates, stars: list[Star]) -> tuple[Candidates, Array]:
    """The date's candidates that have these stars, however faint they are and however light
    the sky; a pair comes in the order named if it can. Raises InputError if there is none."""
    sky, recipe, indices = found.sky, found.recipe, [star.index for star in stars]
    if any(star.magnitude > magnitude_limit(sky, recipe) for star in stars):
        found = search(sky, recipe, also=indices)
    has = np.all([(found.star == index).any(axis=1) for index in indices], axis=0)
    in_order = has & (found.star[:, 0] == indices[0])
    either = found.twin[has].any() and len(stars) == 2
    chosen = np.flatnonzero(in_order if either else has & ~found.twin)
    if not chosen.size:
        names = " with ".join(star.name for star in stars)
        raise InputError(f"{names} is not among the {recipe.title} of this station.")
    return found, chosen


def at_zenith_distance(
    sky: NightSky, item: ProgrammeItem, zenith_distance_rad: float
) -> ProgrammeItem:
    """The same stars, each on its side of the meridian, when they pass another true z."""
    star = np.array([pointing.star.index for pointing in item.stars])
    time_s = np.array([pointing.time_s for pointing in item.stars])
    place = sky.place(star, time_s)
    present = centred(sky.sidereal_rad(time_s) - place.ra_rad)
    wanted = triangle.hour_angle_at(zenith_distance_rad, place.dec_rad, sky.latitude_rad)
    for pointing, hour_angle in zip(item.stars, wanted, strict=True):
        if not (np.isfinite(hour_angle) and 0 < zenith_distance_rad <= _LOWEST_RAD):
            shown = sky.setup.units.angle(zenith_distance_rad, -1)
            raise InputError(f"{pointing.star.name} cannot be observed at z = {shown}.")
    time_s = time_s + (np.copysign(wanted, present) - present) / sky.turn_rad_s
    order = np.argsort(time_s)
    return assess(sky, item.recipe, Passages(star[None, order], time_s[None, order])).item(0)

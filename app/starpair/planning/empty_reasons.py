"""Why a method found nothing, and what to relax."""

import math

import numpy as np

from starpair.notation.constants import DEGREE
from starpair.notation.printing import clock_minutes
from starpair.planning.candidates import Candidates, magnitude_limit
from starpair.planning.cautions import Caution
from starpair.planning.scheduler import Constraints, usable

_REMEDIES = {
    Caution.HIDDEN: "lower the obstructed horizon",
    Caution.MOON: "allow stars closer to the Moon",
    Caution.HURRIED: "shorten the time between stars",
    Caution.SLOW: "list fewer threads for the instrument",
}


def why_empty(found: Candidates, constraints: Constraints) -> str:
    """One sentence on the first limit that leaves nothing."""
    return f"{found.recipe.title}: {_cause(found, constraints)}."


def _cause(found: Candidates, constraints: Constraints) -> str:
    sky, recipe = found.sky, found.recipe
    window = sky.window_s(recipe.by_day)
    if window is None:
        return _never_dark(float(sky.sun_depression_rad.max()), sky.request.twilight_rad)
    if not len(found):
        return recipe.none_found or _no_geometry(found)
    hours = f"between {clock_minutes(window[0])} and {clock_minutes(window[1])}"
    within = (found.start_s >= window[0]) & (found.end_s <= window[1])
    if not within.any():
        wider = "choose longer hours or allow more twilight"
        return f"none of the {len(found.listed)} candidates fits {hours}; {wider}{_fainter(found)}"
    if not (pool := usable(found)).size:
        counts = {caution: np.count_nonzero(found.flags[within] & caution) for caution in _REMEDIES}
        worst = max(counts, key=lambda caution: counts[caution])
        if counts[worst]:
            ruled_out = f"{counts[worst]} of {within.sum()}: {worst.words[0]}"
            return f"all {hours} are ruled out ({ruled_out}); {_REMEDIES[worst]}{_fainter(found)}"
        return f"all {hours} have an unsuitable star; widen the hours{_fainter(found)}"
    if found.start_s[pool].max() < constraints.not_before_s:
        return "no more fit into what is left of the night; allow more twilight or a later end"
    if not constraints.kept:
        return "none is in the programme; fill the gaps to have some proposed"
    return "no gap in the programme is long enough; drop some pairs or set a number of pairs"


def _never_dark(deepest_rad: float, twilight_rad: float) -> str:
    if deepest_rad < 0:
        return "the Sun does not set (polar day); take the azimuth by the Sun, or another date"
    deepest = deepest_rad / DEGREE
    return (
        f"it never gets dark: the Sun sinks only {deepest:.1f}° below the horizon and the twilight "
        f"limit is {twilight_rad / DEGREE:g}°; relax it to {max(math.floor(deepest - 1), 0)}° "
        "and keep to bright stars, or choose the hours or another date"
    )


def _no_geometry(found: Candidates) -> str:
    limit = magnitude_limit(found.sky, found.recipe)
    remedy = "take another method"
    if limit < _faintest(found):
        remedy = f"raise the magnitude limit or {remedy}"
    limit = min(limit, _faintest(found))
    return f"no stars to magnitude {limit:g} meet the rule at this latitude; {remedy}"


def _fainter(found: Candidates) -> str:
    limit = magnitude_limit(found.sky, found.recipe)
    if found.recipe.one_body or limit >= _faintest(found):
        return ""
    return f", or raise the magnitude limit above {limit:g}"


def _faintest(found: Candidates) -> float:
    """The limit of the catalogue, or of the book's own stars."""
    return round(float(found.sky.catalogue.magnitude.max()), 1)

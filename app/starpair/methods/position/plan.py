"""Planning single stars all round the sky, for latitude and longitude together.

Each star gives a position line, dz = −cos A · dφ − cos φ sin A · dλ.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from starpair.adjustment.least_squares import fit
from starpair.instrument.observer_errors import Observer
from starpair.notation.constants import DEGREE, Array
from starpair.notation.fields import is_blank
from starpair.planning.geometry import Aspect
from starpair.planning.method_plan import MethodPlan
from starpair.planning.night_sky import NightSky
from starpair.planning.offer import WITH_CIRCLES, Offer
from starpair.planning.planned_page import PlannedPage
from starpair.planning.pointing import Pointing
from starpair.planning.predicted_errors import height_variance
from starpair.planning.recipe import Recipe, Step
from starpair.planning.request import Request
from starpair.planning.search_rules import Passages, almucantar_half_passage_s, almucantars
from starpair.reduction.budget import Sensitivity

_FEWEST_STARS = 4  # three unknowns, and one star to check them
_STARS_FOR_REFRACTION = 7  # from which the reduction solves for it as a fourth unknown


def _stars(sky: NightSky, stars: Array) -> Passages:
    """At several heights, unless one is asked for, so that refraction can be solved for."""
    chosen = sky.request.zenith_distance_rad
    return almucantars(sky, stars, [chosen] if chosen else [z * DEGREE for z in (30, 40, 50)])


def _sigma_rad(observer: Observer, aspect: Aspect, place_variance: Array, circle: bool) -> Array:
    """Of the star's position line, with or without a reading of the circle."""
    return np.sqrt(height_variance(observer, aspect, 1, circle) + place_variance)[:, 0]


def _almucantar_stars(sky: NightSky, stars: Array) -> Passages:
    return almucantars(sky, stars, [sky.request.zenith_distance_rad or 30 * DEGREE])


def _all_round(aspect: Aspect) -> Array:
    """Evenly spread azimuths cancel in their first harmonics."""
    angles = aspect.azimuth_rad * np.array([1, 2, 3, 4, 5, 6], "f4")
    return np.hstack([np.cos(angles), np.sin(angles)]) * np.tile([1.0, 0.8, 0.7, 0.6, 0.5, 0.4], 2)


def _design(pointings: Sequence[Pointing], latitude_rad: float) -> Array:
    """The third unknown is the index error or the almucantar."""
    azimuth = np.array([pointing.azimuth_rad for pointing in pointings])
    face_sign = [-1 if pointing.face == 2 else 1 for pointing in pointings]
    return -np.column_stack([np.cos(azimuth), math.cos(latitude_rad) * np.sin(azimuth), face_sign])


def _gains(design: Array) -> Array:
    """The change of each unknown with each zenith distance, by least squares with equal weights."""
    return fit(design, np.zeros(len(design))).gains


def _night_errors_rad(
    pointings: Sequence[Pointing], sigmas_rad: Sequence[float], latitude_rad: float
) -> dict[str, float]:
    design = _design(pointings, latitude_rad)
    if len(design) < 3 or np.linalg.matrix_rank(design, 1e-3) < 3:
        return {}
    shares = _gains(design) * np.array(sigmas_rad)
    latitude, time, _ = np.linalg.norm(shares, axis=1).tolist()
    return {"latitude": latitude, "time": time}


def _sensitivities(planned: PlannedPage, circle: bool) -> dict[str, Sensitivity]:
    """The adopted position does not enter, and a clock's error goes into the time alone."""
    design = _design(planned.pointings, planned.sky.latitude_rad)
    if circle and len(design) >= _STARS_FOR_REFRACTION:
        design = np.column_stack([design, np.tan(planned.seen.zenith_distance_rad)])
    north, later, *_ = _gains(design)
    latitude = planned.by_heights("latitude", north, circle)
    time = planned.by_heights("time", later, circle)
    return {"latitude": replace(latitude, hour_angle=None), "time": replace(time, latitude=None)}


def _with_face(pointings: Sequence[Pointing], number: int) -> list[Pointing]:
    """Successive stars tend to lie opposite; faces 1 1 2 2 keep face and azimuth unrelated."""
    return [pointings[0]._replace(face=1 + number // 2 % 2)]


def _almucantar_keys(sky: NightSky, first: Pointing) -> dict[str, Any]:
    return {"zenith_distance": round(first.zenith_distance_rad / DEGREE, 3)}


def _usual_variant(request: Request, latitude_rad: float) -> str:
    return "equal-altitudes" if request.zenith_distance_rad else "zenith-distances"


def _variant_on_page(sky: NightSky, page: Mapping[str, Any], star: int) -> str:
    return "zenith-distances" if is_blank(page.get("zenith_distance")) else "equal-altitudes"


_ZENITH_DISTANCES = Recipe(
    "Position stars",
    "position",
    4.5,
    _stars,
    partial(_sigma_rad, circle=True),
    sensitivities=partial(_sensitivities, circle=True),
    variant="zenith-distances",
    noun="star",
    steps=(Step(0, face=1),),
    in_turn=_with_face,
    balance=_all_round,
    night_errors_rad=_night_errors_rad,
    fewest=_FEWEST_STARS,
    movable=True,
)
_EQUAL_ALTITUDES = Recipe(
    "Position by equal altitudes",
    "position",
    5.0,
    _almucantar_stars,
    partial(_sigma_rad, circle=False),
    sensitivities=partial(_sensitivities, circle=False),
    variant="equal-altitudes",
    noun="star",
    steps=(Step(0),),
    page_keys=_almucantar_keys,
    balance=_all_round,
    night_errors_rad=_night_errors_rad,
    fewest=_FEWEST_STARS,
    half_passage_s=almucantar_half_passage_s,
    form=("Time", "Level"),
)
_OFFER_HEIGHTS = Offer(
    "Position from the heights of stars all round",
    "Each star takes one pointing, and together they give latitude and longitude; against a "
    "GNSS position that is the deflection.",
    WITH_CIRCLES,
    effort=1,
    variant="zenith-distances",
)
_OFFER_ONE_HEIGHT = Offer(
    "Position from stars at one height (equal altitudes)",
    "The telescope stays clamped at one height and you only take times, so errors of the "
    "circle and of refraction drop out.",
    WITH_CIRCLES,
    effort=2,
    variant="equal-altitudes",
)
PLAN = MethodPlan(
    (_ZENITH_DISTANCES, _EQUAL_ALTITUDES),
    rank=8,
    offers=(_OFFER_HEIGHTS, _OFFER_ONE_HEIGHT),
    asks=("zenith_distance",),
    usual_variant=_usual_variant,
    variant_on_page=_variant_on_page,
)

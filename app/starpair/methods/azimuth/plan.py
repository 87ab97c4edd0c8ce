"""Planning a mark's azimuth by the pole star, by east and west stars, or by the Sun.

The rules for the stars: Handbuch für Küstenvermessungen (1906), §§ 42-46.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from starpair.adjustment.propagation import BudgetLine
from starpair.instrument.observer_errors import Observer
from starpair.methods.azimuth.altitude_results import lean_upwards
from starpair.methods.azimuth.mark_mean import collimation_line
from starpair.notation.constants import DEGREE, Array
from starpair.planning.geometry import Aspect
from starpair.planning.method_plan import MethodPlan
from starpair.planning.night_sky import NightSky
from starpair.planning.offer import WITH_CIRCLES, Offer
from starpair.planning.planned_page import PlannedPage, reciprocal
from starpair.planning.pointing import Pointing
from starpair.planning.predicted_errors import sigma_of_mean
from starpair.planning.recipe import BOTH_FACES, DiagramKind, Recipe, Step
from starpair.planning.request import Request
from starpair.planning.search_rules import (
    POINTING_S,
    Passages,
    Zone,
    all_day,
    east_and_west,
    pole_star,
    pole_star_at,
)
from starpair.reduction.budget import Sensitivity
from starpair.sky.names import SUN_INDEX

# Nearer the equator the pole star is in the horizon's air; nearer the pole it is too steep.
_POLE_STAR_LATITUDES_RAD = (15 * DEGREE, 78 * DEGREE)
# In z: low enough for the axis' tilt to matter little, and clear of the horizon's air.
_SUN_RANGE_RAD = (50 * DEGREE, 80 * DEGREE)
# The altitude method needs the refraction, so there the Sun must stand higher.
_ALTITUDE_RANGE_RAD = (50 * DEGREE, 74 * DEGREE)
_PLANNED_GAIN = 3.0  # safely below that at which the reduction warns
_MARK_1, _MARK_2 = Step(None, face=1), Step(None, face=2)
_FORM = ("Time", "Horizontal circle", "Striding level")


def _pole_sets(sky: NightSky, stars: Array) -> Passages:
    return all_day(sky, pole_star(sky), 10 * DEGREE, 85 * DEGREE)


def _pairs(sky: NightSky, stars: Array) -> Passages:
    """Near elongation where the latitude allows it; the predicted error prefers q near 90°."""
    apart_s = 2 * (sky.request.gap_s + POINTING_S) + 1
    found = east_and_west(sky, stars, Zone(40, 70, 70), 1 * DEGREE, apart_s)
    hour_angle = sky.sidereal_rad(found.time_s[:, 0]) - sky.places.ra_rad[found.star[:, 0]]
    dec = sky.places.dec_rad[found.star[:, 0]]
    first = Aspect.of(hour_angle, dec, sky.latitude_rad)
    steep = np.abs(first.sideways) <= np.cos(dec) * math.cos(60 * DEGREE)
    keep = steep & (first.east > 0)
    return Passages(found.star[keep], found.time_s[keep])


def _sun_sets(sky: NightSky, stars: Array) -> Passages:
    return all_day(sky, SUN_INDEX, *_SUN_RANGE_RAD)


def _sigma_rad(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    """Each star in both faces, and as many pointings on a mark near the horizon."""
    across = observer.thread_rad(aspect.sideways) ** 2 + (observer.axis_rad * aspect.up) ** 2
    across = across + observer.air_rad(aspect.zenith_distance_rad) ** 2
    of_stars = sigma_of_mean(across / 2 + place_variance, aspect.sin_z)
    rest = (2 * observer.circle_rad**2 + observer.pointing_rad**2) / (2 * across.shape[1])
    return np.sqrt(of_stars**2 + rest)


def _has_level(planned: PlannedPage) -> bool:
    return planned.has_level or bool(planned.page.instrument.striding_level_value_rad)


def _leaning(planned: PlannedPage) -> complex:
    """The effect of the standing axis' lean on the horizontal readings, by the lean's direction.
    A level takes it out, and a mark near the horizon has none."""
    seen = planned.seen
    each = np.exp(1j * seen.azimuth_rad) / np.tan(seen.zenith_distance_rad)
    return 0j if _has_level(planned) else complex(-1j * np.mean(each))


def _collimation(planned: PlannedPage) -> BudgetLine:
    """What the faces leave of it, because the star rises or sinks between them."""
    zenith = planned.seen.zenith_distance_rad
    signs = np.array([-1 if pointing.face == 2 else 1 for pointing in planned.pointings])
    by_axis = 0.0 if _has_level(planned) else float(np.mean(signs / np.tan(zenith)))
    return collimation_line(True, float(np.mean(signs / np.sin(zenith))), by_axis)


def _sensitivities(planned: PlannedPage) -> dict[str, Sensitivity]:
    """Every pointing counts alike."""
    seen = planned.seen
    effect = Sensitivity(
        hour_angle=float(np.mean(seen.da_dt)),
        latitude=float(np.mean(seen.da_dlatitude)),
        stars=planned.stars(np.asarray(1 / np.sin(seen.zenith_distance_rad)) / len(planned.rows)),
        tilt=_leaning(planned),
        others=[_collimation(planned)],
    )
    return {"azimuth": effect}


def _usual_variant(request: Request, latitude_rad: float) -> str:
    low, high = _POLE_STAR_LATITUDES_RAD
    limit = math.inf if request.max_magnitude is None else request.max_magnitude
    bright = pole_star_at(latitude_rad).magnitude <= limit
    return "polaris" if bright and low <= abs(latitude_rad) <= high else "pairs"


def _variant_on_page(sky: NightSky, page: Mapping[str, Any], star: int) -> str:
    return {SUN_INDEX: "sun", pole_star(sky): "polaris"}.get(star, "pairs")


def _sun_remark(sky: NightSky, pointing: Pointing, below_rad: float) -> str:
    return f"{pointing.limb} limb; filter on!" if pointing.limb else ""


_POLARIS = Recipe(
    "Azimuth by the pole star",
    "azimuth",
    6.5,
    _pole_sets,
    _sigma_rad,
    variant="polaris",
    sensitivities=_sensitivities,
    noun="set",
    one_body=True,
    none_found="the pole star stands too low or too high here; take the variant “pairs”",
    steps=(_MARK_1, *BOTH_FACES[:2], _MARK_2),
    form=_FORM,
    diagram=DiagramKind(half_width_s=7200.0),
)
_PAIRS = Recipe(
    "Azimuth by east and west stars",
    "azimuth",
    4.5,
    _pairs,
    _sigma_rad,
    variant="pairs",
    sensitivities=_sensitivities,
    steps=(_MARK_1, _MARK_2, *BOTH_FACES, _MARK_1, _MARK_2),
    movable=True,
    form=_FORM,
)
_SUN = replace(
    _POLARIS,
    title="Azimuth by the Sun",
    search=_sun_sets,
    variant="sun",
    sun_range_rad=_SUN_RANGE_RAD,
    none_found="the Sun never stands 10° to 40° high on this date; observe stars instead",
    steps=(_MARK_1, Step(0, -0.5, 1, "left"), Step(0, 0.5, 2, "right"), _MARK_2),
    remark=_sun_remark,
)
_OFFER_POLARIS = Offer(
    "A bearing from the pole star",
    "The pole star hardly moves, so it is easy to point at, and errors of the clock and the "
    "position count for little.",
    WITH_CIRCLES,
    effort=1,
    variant="polaris",
)
_OFFER_SUN = Offer(
    "A bearing from the Sun and the time",
    "The Sun needs no night work and no search for a star: you note the time and read only "
    "the horizontal circle.",
    WITH_CIRCLES,
    effort=1,
    variant="sun",
)
_OFFER_PAIRS = Offer(
    "A bearing from an east and a west star",
    "It needs no pole star, and much of the error of one star cancels against that of the other.",
    WITH_CIRCLES,
    effort=2,
    variant="pairs",
)
PLAN = MethodPlan(
    (_POLARIS, _PAIRS, _SUN),
    rank=4,
    asks=("azimuth", "mark"),
    usual_variant=_usual_variant,
    variant_on_page=_variant_on_page,
    offers=(_OFFER_POLARIS, _OFFER_SUN, _OFFER_PAIRS),
)


def _away_from_meridian(sky: NightSky, found: Passages) -> Passages:
    """Those on which the altitude method magnifies no error more than `_PLANNED_GAIN` times."""
    places = sky.place(found.star.ravel(), found.time_s.ravel())
    hour_angle = sky.sidereal_rad(found.time_s.ravel()) - places.ra_rad
    aspect = Aspect.of(hour_angle, places.dec_rad, sky.latitude_rad)
    of_z = np.abs(aspect.sideways) <= _PLANNED_GAIN * np.abs(aspect.rising) * aspect.sin_z
    of_latitude = _PLANNED_GAIN * np.abs(np.tan(hour_angle)) * math.cos(sky.latitude_rad) >= 1
    keep = (of_z & of_latitude).reshape(found.star.shape).all(axis=1)
    return Passages(found.star[keep], found.time_s[keep])


def _altitude_sigma_rad(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    """The errors of the horizontal readings, and those of z magnified by cot q / sin z."""
    air_rad = observer.air_rad(aspect.zenith_distance_rad)
    upwards = observer.thread_rad(aspect.rising) ** 2 + air_rad**2
    upwards = upwards + observer.circle_rad**2 + observer.level_rad**2
    gain = aspect.sideways / (aspect.rising * aspect.sin_z)
    of_z = np.sum((upwards / 2 + place_variance) * gain**2, axis=1) / gain.shape[1] ** 2
    return np.sqrt(_sigma_rad(observer, aspect, place_variance) ** 2 + of_z)


def _altitude_sensitivities(planned: PlannedPage) -> dict[str, Sensitivity]:
    """The measured z takes the place of the time, and the faces cancel the index error."""
    seen, count = planned.seen, len(planned.rows)
    shares = seen.da_dt * reciprocal(planned.height_slopes("time")) / count
    by_dec = reciprocal(np.asarray(np.cos(seen.latitude_rad) * np.sin(seen.hour_angle_rad)))
    upwards = lean_upwards(planned.page, shares, np.asarray(seen.azimuth_rad))
    effect = Sensitivity(
        latitude=float(np.mean(seen.da_dlatitude) - shares @ seen.dz_dlatitude),
        stars=planned.stars(by_dec / count),
        tilt=_leaning(planned) + upwards,
        others=[_collimation(planned)],
        refraction=float(shares @ planned.sky.weather.refraction_rad(seen.zenith_distance_rad)),
    )
    return {"azimuth": effect}


_ALTITUDE_FORM = ("Time", "Horizontal circle", "Vertical circle")
_SUN_BY_ALTITUDE = replace(
    _SUN,
    title="Azimuth by the Sun's altitude",
    search=lambda sky, stars: _away_from_meridian(
        sky, all_day(sky, SUN_INDEX, *_ALTITUDE_RANGE_RAD)
    ),
    sigma_rad=_altitude_sigma_rad,
    sensitivities=_altitude_sensitivities,
    sun_range_rad=_ALTITUDE_RANGE_RAD,
    none_found="the Sun is too low or too near the meridian on this date; take the variant “pairs”",
    steps=(_MARK_1, Step(0, -0.5, 1, "upper left"), Step(0, 0.5, 2, "lower right"), _MARK_2),
    form=_ALTITUDE_FORM,
)
_PAIRS_BY_ALTITUDE = replace(
    _PAIRS,
    title="Azimuth by the altitudes of east and west stars",
    search=lambda sky, stars: _away_from_meridian(sky, _pairs(sky, stars)),
    sigma_rad=_altitude_sigma_rad,
    sensitivities=_altitude_sensitivities,
    form=_ALTITUDE_FORM,
)
_OFFER_SUN_HEIGHT = Offer(
    "A bearing from the Sun's height",
    "The Sun's measured height takes the place of the exact time, so any watch will do; you "
    "read both circles and the thermometer.",
    WITH_CIRCLES,
    effort=3,
    variant="sun",
)
_OFFER_STAR_HEIGHTS = Offer(
    "A bearing from the heights of two stars",
    "The stars' measured heights take the place of the exact time, so any watch will do; you "
    "read both circles and the thermometer.",
    WITH_CIRCLES,
    effort=3,
    variant="pairs",
)
BY_ALTITUDE = MethodPlan(
    (_PAIRS_BY_ALTITUDE, _SUN_BY_ALTITUDE),
    rank=4.5,
    offers=(_OFFER_SUN_HEIGHT, _OFFER_STAR_HEIGHTS),
    asks=PLAN.asks,
    variant_on_page=lambda sky, page, star: "sun" if star == SUN_INDEX else "pairs",
)

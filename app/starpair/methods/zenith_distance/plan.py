"""Planning time stars and latitude stars, whose zenith distances are read on the circle.

The rules for the stars: Handbuch für Küstenvermessungen (1906), §§ 17-21 and §§ 22-26.
"""

from functools import partial

import numpy as np

from starpair.instrument.observer_errors import Observer
from starpair.notation.constants import DEGREE, Array
from starpair.planning import balance
from starpair.planning.geometry import Aspect
from starpair.planning.method_plan import MethodPlan
from starpair.planning.night_sky import NightSky
from starpair.planning.offer import WITH_CIRCLES, Offer
from starpair.planning.planned_page import PlannedPage, reciprocal
from starpair.planning.predicted_errors import height_variance, sigma_of_mean
from starpair.planning.recipe import BOTH_FACES, THREAD_COLUMNS, DiagramKind, Recipe, Step
from starpair.planning.search_rules import (
    POINTING_S,
    Passages,
    Zone,
    crossing_s,
    culminations,
    east_and_west,
    joined,
    north_and_south,
    ordered_pairs,
    pole_star,
)
from starpair.reduction.budget import Sensitivity


def _time_pairs(sky: NightSky, stars: Array) -> Passages:
    """Near the prime vertical, where z changes fastest, with time for both faces of each."""
    apart_s = 2 * (sky.request.gap_s + crossing_s(sky)) + 1
    zone = Zone(30, 60, 20)
    return east_and_west(sky, stars, zone, 5 * DEGREE, apart_s)


def _time_sigma_rad(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    """Each star in both faces; du = dz / (cos φ sin A)."""
    variance = height_variance(observer, aspect, observer.threads, circle=True) / 2 + place_variance
    return sigma_of_mean(variance, aspect.rising)


def _latitude_pairs(sky: NightSky, stars: Array) -> Passages:
    """The pole star need not culminate: it follows any star as high on the other side."""
    events = culminations(sky, stars, 20, 70)
    found = north_and_south(sky, events, (20, 30), 5 * DEGREE)
    if (pole := pole_star(sky)) not in stars:
        return found
    partners, sidereal, z = events
    later = np.full_like(z, (4 * (sky.request.gap_s + POINTING_S) + 1) * sky.turn_rad_s)
    hour_angle = sidereal + later - sky.places.ra_rad[pole]
    pole_z = Aspect.of(hour_angle, sky.places.dec_rad[pole], sky.latitude_rad).zenith_distance_rad
    good = (z * sky.latitude_rad < 0) & (np.abs(np.abs(z) - pole_z) <= 5 * DEGREE)
    good &= (pole_z >= 20 * DEGREE) & (pole_z <= 70 * DEGREE)
    poles = np.full(good.sum(), pole)
    return joined(found, ordered_pairs(sky, partners[good], poles, sidereal[good], later[good]))


def _latitude_sigma_rad(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    """Four pointings on each star; dφ = dz / cos A."""
    variance = height_variance(observer, aspect, 1, circle=True) / 4 + place_variance
    return sigma_of_mean(variance, aspect.cos_azimuth)


def _sensitivities(planned: PlannedPage, key: str) -> dict[str, Sensitivity]:
    """Every pointing counts alike, and the faces cancel the index error."""
    shares = reciprocal(planned.height_slopes(key)) / len(planned.rows)
    return {key: planned.by_heights(key, shares, circle=True)}


_TIME = Recipe(
    "Time stars",
    "time",
    4.0,
    _time_pairs,
    _time_sigma_rad,
    sensitivities=partial(_sensitivities, key="time"),
    steps=BOTH_FACES,
    balance=balance.east_and_west,
    threads=True,
    movable=True,
    form=(THREAD_COLUMNS, "Vertical circle", "Level"),
)
_LATITUDE = Recipe(
    "Latitude stars",
    "latitude",
    5.0,
    _latitude_pairs,
    _latitude_sigma_rad,
    sensitivities=partial(_sensitivities, key="latitude"),
    steps=tuple(
        Step(star, k - 1.5, face) for star in (0, 1) for k, face in enumerate((1, 2, 2, 1))
    ),
    balance=balance.north_and_south(10 * DEGREE),
    diagram=DiagramKind(half_width_s=2400.0, north_and_south=True),
)
_OFFER_TIME = Offer(
    "Time from measured heights (zenith distances)",
    "Bright stars in the east and west will do, and one that is missed can be taken a little "
    "later; you read the vertical circle.",
    WITH_CIRCLES,
    effort=2,
)
_OFFER_LATITUDE = Offer(
    "Latitude from measured heights (zenith distances)",
    "Stars in the north and south hardly rise or sink, so there is no haste and the clock "
    "matters little; you read the vertical circle.",
    WITH_CIRCLES,
    effort=2,
)
TIME = MethodPlan((_TIME,), rank=6, offers=(_OFFER_TIME,))
LATITUDE = MethodPlan((_LATITUDE,), rank=7, offers=(_OFFER_LATITUDE,))

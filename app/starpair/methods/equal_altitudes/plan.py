"""Planning Zinger's and Pevtsov's pairs.

The rules for the stars: Handbuch für Küstenvermessungen (1906), §§ 27-34 and §§ 35-39.
"""

import math

import numpy as np

from starpair.instrument.observer_errors import Observer
from starpair.notation.constants import ARCMIN, DEGREE, HOUR, Array, centred
from starpair.planning import balance, geometry
from starpair.planning.cautions import Caution
from starpair.planning.geometry import Aspect
from starpair.planning.method_plan import MethodPlan
from starpair.planning.night_sky import NightSky
from starpair.planning.offer import WITH_CIRCLES, Offer
from starpair.planning.predicted_errors import height_variance, sigma_of_difference
from starpair.planning.recipe import THREAD_COLUMNS, DiagramKind, Recipe
from starpair.planning.search_rules import (
    MINUTE_RAD,
    Passages,
    Zone,
    almucantar_half_passage_s,
    crossing_s,
    east_and_west,
    joined,
    ordered_pairs,
)
from starpair.sky import triangle

_MOST_ASYMMETRY = math.sin(5 * DEGREE)
_FORM = (THREAD_COLUMNS, "Level")


def _zinger_pairs(sky: NightSky, stars: Array) -> Passages:
    """East and west, at least six minutes apart, and more if the threads need it."""
    apart_s = max(360.0, sky.request.gap_s + crossing_s(sky) + 1)
    return east_and_west(sky, stars, Zone(20, 70, 40), 70 * ARCMIN, apart_s)


def _zinger_sigma_rad(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    """From z₁ = z₂: the error of the difference, over the difference of cos φ sin A."""
    variance = height_variance(observer, aspect, observer.threads, circle=False) + place_variance
    return sigma_of_difference(variance, aspect.rising)


def _pevtsov_pairs(sky: NightSky, stars: Array) -> Passages:
    """On each side of the meridian, the most nearly symmetric of several intervals.

    Exact symmetry is not demanded: ζ UMi and β CrB, a classical pair at Hamburg, never have it.
    """
    latitude, ra, dec = sky.latitude_rad, sky.places.ra_rad, sky.places.dec_rad
    north = stars[(dec[stars] > latitude + 5 * DEGREE) & (dec[stars] < latitude + 65 * DEGREE)]
    i, j = geometry.neighbours(2 * latitude - dec[north], dec[stars], -1.5 * DEGREE, 1.5 * DEGREE)
    north, south = north[i], stars[j]
    span = centred(ra[north] - ra[south])
    north, south, span = (part[np.abs(span) <= 2 * HOUR] for part in (north, south, span))
    # Single precision is enough to choose the interval.
    decs = dec[north].astype("f4"), dec[south].astype("f4")
    usual = max(12 * MINUTE_RAD, (sky.request.gap_s + 60) * sky.turn_rad_s)
    trials = [np.full(len(span), sign * k * usual) for k in (0.5, 1, 1.7, 2.4) for sign in (1, -1)]
    symmetric = _symmetric_lead(*decs, latitude)
    trials += [side * symmetric - span for side in (1, -1)]
    later = np.array(trials, "f4")
    ahead = later + span.astype("f4")
    found = []
    # Where the north star's hour angle is the smaller the roots change sides, so both are tried.
    roots = np.array(triangle.equal_altitudes(*decs, ahead, latitude))
    one, other = Aspect.of(roots, decs[0], latitude), Aspect.of(roots + ahead, decs[1], latitude)
    z, limit = one.zenith_distance_rad, math.cos(30 * DEGREE)
    good = (one.cos_azimuth >= limit) & (other.cos_azimuth <= -limit)
    good &= (z >= 10 * DEGREE) & (z <= 65 * DEGREE)
    good &= (np.abs(later) >= 0.4 * usual) & (np.abs(later) <= 2.5 * usual)
    # A degree of asymmetry counts as much as five minutes off the usual interval.
    cost = np.abs(one.sin_azimuth - other.sin_azimuth) / DEGREE
    cost += np.abs(np.abs(later) - usual) / (5 * MINUTE_RAD)
    for side in (1, -1):
        on_side = good & (side * one.east > 0) & (side * other.east > 0)
        costs = np.where(on_side, cost, np.inf).reshape(2 * len(trials), -1)
        k = np.flatnonzero(on_side.any(axis=(0, 1)))
        root, trial = np.divmod(costs[:, k].argmin(axis=0), len(trials))
        interval = later[trial, k].astype(float)
        both = triangle.equal_altitudes(dec[north[k]], dec[south[k]], interval + span[k], latitude)
        sidereal = ra[north[k]] + np.where(root == 0, *both)
        solved = np.isfinite(sidereal)
        found.append(
            ordered_pairs(sky, *(part[solved] for part in (north[k], south[k], sidereal, interval)))
        )
    return joined(*found)


def _symmetric_lead(north_rad: Array, south_rad: Array, latitude_rad: float) -> Array:
    """By how much the south star's hour angle exceeds the north star's where their azimuths
    are symmetric to the prime vertical, in the west; NaN if they never are."""
    z = triangle.symmetric_zenith_distance(north_rad, south_rad, latitude_rad)
    north, south = (triangle.hour_angle_at(z, dec, latitude_rad) for dec in (north_rad, south_rad))
    return south - north


def _asymmetric(aspect: Aspect) -> Array:
    """Only in a symmetric pair does an error of the clock drop out of the latitude."""
    asymmetry = np.abs(aspect.sin_azimuth[:, 0] - aspect.sin_azimuth[:, 1])
    return np.where(asymmetry > _MOST_ASYMMETRY, Caution.ASYMMETRIC.value, 0)


def _pevtsov_sigma_rad(observer: Observer, aspect: Aspect, place_variance: Array) -> Array:
    """From z₁ = z₂: the error of the difference, over the difference of cos A."""
    variance = height_variance(observer, aspect, observer.threads, circle=False) + place_variance
    return sigma_of_difference(variance, aspect.cos_azimuth)


_ZINGER = Recipe(
    "Zinger pairs",
    "time",
    4.5,
    _zinger_pairs,
    _zinger_sigma_rad,
    sensitivities=lambda planned: {"time": planned.by_clamped_pairs("time")},
    balance=balance.east_and_west,
    threads=True,
    movable=True,
    form=_FORM,
    diagram=DiagramKind(half_width_s=600.0),
)
_PEVTSOV = Recipe(
    "Pevtsov pairs",
    "latitude",
    6.0,
    _pevtsov_pairs,
    _pevtsov_sigma_rad,
    sensitivities=lambda planned: {"latitude": planned.by_clamped_pairs("latitude")},
    balance=balance.east_and_west,
    cautions=_asymmetric,
    threads=True,
    half_passage_s=almucantar_half_passage_s,
    movable=True,
    form=_FORM,
    diagram=DiagramKind(half_width_s=7200.0, north_and_south=True, about_culmination=True),
)
_OFFER_ZINGER = Offer(
    "Time from an east and a west star (Zinger)",
    "You only time two stars as they pass the same height, so errors of the circle and of "
    "refraction drop out.",
    WITH_CIRCLES,
    effort=1,
)
_OFFER_PEVTSOV = Offer(
    "Latitude from a north and a south star (Pevtsov)",
    "You only time two stars as they pass the same height, so errors of the circle and of "
    "refraction drop out.",
    WITH_CIRCLES,
    effort=1,
)
ZINGER = MethodPlan((_ZINGER,), rank=1, clamped=True, offers=(_OFFER_ZINGER,))
PEVTSOV = MethodPlan((_PEVTSOV,), rank=2, clamped=True, offers=(_OFFER_PEVTSOV,))

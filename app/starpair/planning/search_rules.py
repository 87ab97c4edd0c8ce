"""The searches from which the methods build their rules for choosing stars.

Each covers local noon to noon, dark or not. `stars` are indices into the catalogue.
"""

import math
from typing import NamedTuple

import numpy as np

from starpair.notation.constants import ARCMIN, DAY_S, DEGREE, HOUR, TAU, Array
from starpair.planning import geometry
from starpair.planning.geometry import Aspect
from starpair.planning.night_sky import NightSky
from starpair.sky import triangle
from starpair.sky.names import Star, find_star

MINUTE_RAD = HOUR / 60
_SET_GRID_S = 300.0
_CLAMPING_RAD = 3 * ARCMIN  # a star near culmination must still cross a thread set this far off
POINTING_S = 30.0  # one bisection with its readings


class Passages(NamedTuple):
    """Arrays of (candidate, star in observing order). `twin` marks a pair that is already there
    with its stars in the other order: the scheduler may take either, and lists show only one."""

    star: Array
    time_s: Array
    twin: Array | None = None


class Zone(NamedTuple):
    """Where an east or west star may stand: degrees of z, and from the prime vertical."""

    highest: float
    lowest: float
    aside: float

    def holds(self, aspect: Aspect, margin: float = 0.0) -> Array:
        z = aspect.zenith_distance_rad / DEGREE
        beside = np.abs(aspect.cos_azimuth) <= math.sin((self.aside + margin) * DEGREE)
        return beside & (z >= self.highest - margin) & (z <= self.lowest + margin)


def ordered_pairs(
    sky: NightSky, first: Array, second: Array, sidereal: Array, later: Array
) -> Passages:
    """`second` comes `later` radians after `first`, or before it if that is negative."""
    stars = np.where(
        (later < 0)[:, None], np.stack([second, first], 1), np.stack([first, second], 1)
    )
    start_s = sky.time_s(sidereal + np.minimum(later, 0))
    return Passages(stars, np.c_[start_s, start_s + np.abs(later) / sky.turn_rad_s])


def joined(*parts: Passages) -> Passages:
    star, time_s = (np.concatenate([part[k] for part in parts]) for k in (0, 1))
    return Passages(star, time_s)


def east_and_west(
    sky: NightSky, stars: Array, zone: Zone, unlike_rad: float, apart_s: float
) -> Passages:
    """An east and a west star of like declination that reach one z `apart_s` after each other."""
    latitude, grid = sky.latitude_rad, np.arange(1, 180, 2) * DEGREE
    ra, dec = sky.places.ra_rad[stars], sky.places.dec_rad[stars]
    # The hour angles between which each star is in the zone rule out most partners cheaply.
    inside = zone.holds(Aspect.of(grid, dec[:, None], latitude), margin=2)
    stars, ra, dec, inside = (part[inside.any(axis=1)] for part in (stars, ra, dec, inside))
    apart = apart_s * sky.turn_rad_s
    least = grid[inside.argmax(axis=1)] - apart / 2 - DEGREE
    most = grid[::-1][inside[:, ::-1].argmax(axis=1)] + apart / 2 + DEGREE
    east, west = geometry.neighbours(dec, dec, -unlike_rad, unlike_rad)
    span = ra[east] - ra[west]
    span[span < 0] += TAU
    near = (span > least[east] + least[west]) & (span < most[east] + most[west]) & (east != west)
    east, west, span = east[near], west[near], span[near]

    orders, valid = [], []
    for later in (apart, -apart):
        rising = triangle.equal_altitudes(dec[east], dec[west], span + later, latitude)[0]
        one = Aspect.of(rising, dec[east], latitude)
        other = Aspect.of(rising + span + later, dec[west], latitude)
        good = zone.holds(one) & zone.holds(other) & (one.east > 0) & (other.east < 0)
        sidereal = ra[east[good]] + rising[good]
        orders.append(
            ordered_pairs(
                sky, stars[east[good]], stars[west[good]], sidereal, np.full_like(sidereal, later)
            )
        )
        valid.append(good)
    twin = np.concatenate([np.zeros(valid[0].sum(), bool), valid[0][valid[1]]])
    return joined(*orders)._replace(twin=twin)


def crossing_s(sky: NightSky) -> float:
    """How long a star 40° from the prime vertical takes over all the threads, at most."""
    speed = math.cos(sky.latitude_rad) * math.cos(40 * DEGREE) * sky.turn_rad_s
    return min(max(2 * sky.thread_reach_rad / speed, POINTING_S), 900.0)


def culminations(
    sky: NightSky, stars: Array, highest: float, lowest: float
) -> tuple[Array, Array, Array]:
    """Upper and lower, between two z in degrees: star, sidereal time, z counted to the north."""
    ra, dec = sky.places.ra_rad[stars], sky.places.dec_rad[stars]
    z = np.concatenate([dec, np.copysign(TAU / 2, dec) - dec]) - sky.latitude_rad
    keep = (np.abs(z) >= highest * DEGREE) & (np.abs(z) <= lowest * DEGREE)
    return np.tile(stars, 2)[keep], np.concatenate([ra, ra + TAU / 2])[keep], z[keep]


def north_and_south(
    sky: NightSky,
    events: tuple[Array, Array, Array],
    minutes: tuple[float, float],
    unlike_rad: float,
) -> Passages:
    """Pairs of `culminations` on opposite sides of the zenith, so many `minutes` apart, whose z
    differ by `unlike_rad` at most."""
    stars, sidereal, z = events
    i, j, later = geometry.followers(sidereal, minutes[0] * MINUTE_RAD, minutes[1] * MINUTE_RAD)
    good = (z[i] * z[j] < 0) & (np.abs(z[i] + z[j]) <= unlike_rad)
    return ordered_pairs(sky, stars[i[good]], stars[j[good]], sidereal[i[good]], later[good])


def pole_star_at(latitude_rad: float) -> Star:
    return find_star("Polaris" if latitude_rad >= 0 else "sigma Oct")


def pole_star(sky: NightSky) -> int:
    return pole_star_at(sky.latitude_rad).index


def all_day(sky: NightSky, star: int, highest_rad: float, lowest_rad: float) -> Passages:
    """One body at every fifth minute of the clock at which it stands between two z."""
    times_s = (
        _SET_GRID_S * np.arange(1, DAY_S / _SET_GRID_S) + sky.noon_s - sky.noon_s % _SET_GRID_S
    )
    stars = np.full(len(times_s), star)
    z = sky.night.horizon(sky.place(stars, times_s), sky.sidereal_rad(times_s)).zenith_distance_rad
    keep = (z >= highest_rad) & (z <= lowest_rad)
    return Passages(stars[keep, None], times_s[keep, None])


def almucantars(sky: NightSky, stars: Array, zenith_distances_rad: list[float]) -> Passages:
    """Single stars as they rise or set through any of these zenith distances."""
    dec = sky.places.dec_rad[stars]
    west = triangle.hour_angle_at(np.array(zenith_distances_rad)[:, None], dec, sky.latitude_rad)
    sidereal = sky.places.ra_rad[stars] + np.array([west, -west])
    crosses = np.isfinite(sidereal)
    every = np.broadcast_to(stars, sidereal.shape)
    return Passages(every[crosses][:, None], sky.time_s(sidereal[crosses])[:, None])


def almucantar_half_passage_s(sky: NightSky, aspect: Aspect, dec_rad: Array) -> Array:
    """From the middle of the field to the outer thread, exactly, for stars that may be near
    culmination; NaN if the star turns before it gets there."""
    reach_rad = max(sky.thread_reach_rad, _CLAMPING_RAD)
    z = aspect.zenith_distance_rad.astype(float)
    inner, middle, outer = (
        triangle.hour_angle_at(z + k * reach_rad, dec_rad, sky.latitude_rad) for k in (-1, 0, 1)
    )
    return np.maximum(middle - inner, outer - middle) / sky.turn_rad_s

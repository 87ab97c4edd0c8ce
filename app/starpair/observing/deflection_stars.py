"""Choosing, at the instrument, the star that will do most for latitude and longitude.

A star's height gives one position line, dz = −cos A ξ − sin A η ± index error + k tan z. The
best next star is the one whose line most reduces the variances of ξ and η together.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from starpair.instrument.theodolite import face_sign
from starpair.notation.constants import ARCSEC, DEGREE, TAU, Array, Floats
from starpair.planning.geometry import Aspect
from starpair.planning.limits import near_moon, star_cautions
from starpair.planning.night_sky import NightSky
from starpair.planning.predicted_errors import height_variance
from starpair.sky.horizon import separation_rad
from starpair.sky.names import Star

_FAINTEST = 4.0  # plain in a total station's small telescope, in moonlight too
_MAGNITUDE_COST = 0.12  # a star fainter by one magnitude must be this much more useful
# Steeper sights need a diagonal eyepiece, and on lower ones refraction is uncertain.
_GOOD_ZENITH_RAD = 30 * DEGREE, 55 * DEGREE
_TOLERABLE_ZENITH_RAD = 20 * DEGREE, 68 * DEGREE
# Within 20° of the meridian a star creeps along the thread, and its crossing is hard to time.
_LEAST_SIN_AZIMUTH = math.sin(20 * DEGREE)
_ABOVE_SKYLINE_RAD = 1 * DEGREE  # a setting star must stay clear while the observer finds it
_CLOUD_RADIUS_RAD = 15 * DEGREE
# What is taken to be known of each unknown before the first star. It only keeps the first
# choices determinate.
_PRIOR_RAD = 10 * ARCSEC
_FIRST_MAGNITUDE, _MOST_FIRST_STARS = 2.6, 6
_FIRST_ZENITH_RAD = 25 * DEGREE, 75 * DEGREE


class Sight(NamedTuple):
    """A star where it stands or stood, without refraction."""

    star: Star
    azimuth_rad: float
    zenith_rad: float
    face: int = 1


class StarChooser:
    """The book's limits of horizon, magnitude and distance from the Moon come with `sky`."""

    def __init__(self, sky: NightSky) -> None:
        self.sky = sky

    @cached_property
    def _trusted(self) -> Array:
        """The bright stars that are single, well known, and have no neighbour to be taken for."""
        faintest = self.sky.request.max_magnitude or _FAINTEST
        return np.flatnonzero(
            (self.sky.catalogue.magnitude <= faintest) & (star_cautions(self.sky) == 0)
        )

    def first_stars(self, time_s: float) -> list[Sight]:
        """A few stars that can be known by eye, the brightest first."""
        magnitudes = self.sky.catalogue.magnitude
        stars = np.flatnonzero(magnitudes <= _FIRST_MAGNITUDE)
        stars = stars[np.argsort(magnitudes[stars])]
        aspect = self._aspect(stars, time_s)
        clear = self._is_clear(stars, aspect, time_s) & _within(aspect, _FIRST_ZENITH_RAD)
        # This star counts in the result too, so a doubtful one is offered only as a last resort.
        trusted = clear & np.isin(stars, self._trusted)
        offered = np.flatnonzero(trusted if trusted.any() else clear)[:_MOST_FIRST_STARS]
        return [self._sight(stars, aspect, k, 1) for k in offered.tolist()]

    def next_star(
        self, time_s: float, face: int, taken: Sequence[Sight], clouded: Sequence[Sight] = ()
    ) -> Sight | None:
        """None if every usable star is hidden. A star is repeated only if no fresh one is left."""
        stars = self._trusted
        aspect = self._aspect(stars, time_s)
        usable = self._is_clear(stars, aspect, time_s) & _within(aspect, _TOLERABLE_ZENITH_RAD)
        usable &= np.abs(aspect.sin_azimuth) >= _LEAST_SIN_AZIMUTH
        for cloud in clouded:
            apart_rad = separation_rad(
                aspect.azimuth_rad, aspect.zenith_distance_rad, cloud.azimuth_rad, cloud.zenith_rad
            )
            usable &= apart_rad > _CLOUD_RADIUS_RAD
        fresh = usable & ~np.isin(stars, [sight.star.index for sight in taken])
        worth = self._gains(stars, aspect, face, taken)
        worth = worth * (1 - _MAGNITUDE_COST) ** self.sky.catalogue.magnitude[stars]
        for allowed in (fresh & _within(aspect, _GOOD_ZENITH_RAD), fresh, usable):
            if allowed.any():
                best = int(np.argmax(np.where(allowed, worth, -1.0)))
                return self._sight(stars, aspect, best, face)
        return None

    def _gains(self, stars: Array, aspect: Aspect, face: int, taken: Sequence[Sight]) -> Array:
        """By how much each star would lower var ξ + var η. One more line a of variance σ² takes
        Q a aᵀ Q / (σ² + aᵀ Q a) from the covariance Q."""
        variances = height_variance(self.sky.observer, aspect, 1, circle=True)
        variances = variances + self.sky.star_sigmas_rad[stars] ** 2
        normal = np.eye(4) / _PRIOR_RAD**2
        for sight in taken:
            line = _lines(sight.azimuth_rad, sight.zenith_rad, sight.face)
            normal += line.T @ line / np.median(variances)
        lines = _lines(aspect.azimuth_rad, aspect.zenith_distance_rad, face)
        moved = lines @ np.linalg.inv(normal)
        gains: Array = np.sum(moved[:, :2] ** 2, axis=1) / (variances + np.sum(moved * lines, 1))
        return gains

    def _aspect(self, stars: Array, time_s: float) -> Aspect:
        sky = self.sky
        hour_angle_rad = (sky.sidereal_rad(time_s) - sky.places.ra_rad[stars]) % TAU
        return Aspect.of(hour_angle_rad, sky.places.dec_rad[stars], sky.latitude_rad)

    def _is_clear(self, stars: Array, aspect: Aspect, time_s: float) -> Array:
        """Of the skyline and of the Moon."""
        lowest_rad = self.sky.skyline_rad(aspect.azimuth_rad) + _ABOVE_SKYLINE_RAD
        minutes = np.full(len(stars), self.sky.minute(time_s))
        above: Array = TAU / 4 - aspect.zenith_distance_rad > lowest_rad
        return above & ~near_moon(self.sky, stars, minutes)

    def _sight(self, stars: Array, aspect: Aspect, k: int, face: int) -> Sight:
        star = self.sky.night.stars.at(int(stars[k]))
        return Sight(star, float(aspect.azimuth_rad[k]), float(aspect.zenith_distance_rad[k]), face)


def _within(aspect: Aspect, limits_rad: tuple[float, float]) -> Array:
    zenith_rad = aspect.zenith_distance_rad
    return (zenith_rad >= limits_rad[0]) & (zenith_rad <= limits_rad[1])


def _lines(azimuth_rad: Floats, zenith_rad: Floats, face: int) -> Array:
    """The change of each zenith distance with ξ, η, the index error and refraction."""
    signs = np.full(np.shape(azimuth_rad), face_sign(face))
    return np.column_stack([-np.cos(azimuth_rad), -np.sin(azimuth_rad), signs, np.tan(zenith_rad)])

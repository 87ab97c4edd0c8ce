"""From an apparent place to the station's horizon, and the shift of the pole."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import erfa
import numpy as np

from starpair.notation.constants import TAU, Floats, centred
from starpair.sky.places import Place
from starpair.sky.triangle import angles_of, to_local

# The WGS 84 ellipsoid and the Earth's rate of rotation.
EQUATOR_RADIUS_M = 6378137.0
ECCENTRICITY_SQUARED = 0.00669438
ROTATION_RAD_S = 7.292115e-5


@dataclass(frozen=True)
class Site:
    """Astronomic latitude and longitude, north and east positive."""

    latitude_rad: float
    longitude_rad: float
    height_m: float = 0.0


class PoleShift(NamedTuple):
    """What is added to values observed about the instantaneous pole to refer them to the mean."""

    latitude_rad: float
    longitude_rad: float
    azimuth_rad: float


def pole_shift(site: Site, x_rad: float, y_rad: float) -> PoleShift:
    """With λ east, x towards Greenwich and y towards 90° west, as the IERS gives them:

        Δφ = y sin λ − x cos λ
        Δλ = −(x sin λ + y cos λ) tan φ
        ΔA = −(x sin λ + y cos λ) / cos φ

    This is the rotation of ERFA's `pom00` to first order. The second order is neglected:
    it stays below 0.0001″ up to latitude 80°.
    """
    sin, cos = math.sin(site.longitude_rad), math.cos(site.longitude_rad)
    across = -(x_rad * sin + y_rad * cos)
    latitude = site.latitude_rad
    return PoleShift(
        y_rad * sin - x_rad * cos, across * math.tan(latitude), across / math.cos(latitude)
    )


def instantaneous(site: Site, shift: PoleShift) -> Site:
    """A site referred to the mean pole, as the stars see it at the moment."""
    return replace(
        site,
        latitude_rad=site.latitude_rad - shift.latitude_rad,
        longitude_rad=site.longitude_rad - shift.longitude_rad,
    )


class Direction(NamedTuple):
    """Where a star stands, without refraction, and how that changes; numbers or arrays.

    Azimuth counts from north through east; the hour angle, the geocentric one, is positive
    to the west. The derivatives are those of the astronomical triangle (see `triangle`), and
    leave out the change of refraction, parallax and aberration.
    """

    azimuth_rad: Floats
    zenith_distance_rad: Floats
    hour_angle_rad: Floats
    dec_rad: Floats
    latitude_rad: Floats

    @property
    def parallactic_rad(self) -> Floats:
        """The angle q at the star from the pole to the zenith, positive west of the meridian."""
        return erfa.ufunc.hd2pa(self.hour_angle_rad, self.dec_rad, self.latitude_rad)

    @property
    def dz_dt(self) -> Floats:
        """Change of zenith distance with hour angle: positive for a setting star."""
        return -np.cos(self.latitude_rad) * np.sin(self.azimuth_rad)

    @property
    def dz_dlatitude(self) -> Floats:
        return -np.cos(self.azimuth_rad)

    @property
    def da_dt(self) -> Floats:
        """Change of azimuth with hour angle, cos δ cos q / sin z."""
        across = np.cos(self.dec_rad) * np.cos(self.parallactic_rad)
        return across / np.maximum(np.sin(self.zenith_distance_rad), 1e-9)

    @property
    def da_dlatitude(self) -> Floats:
        return np.sin(self.azimuth_rad) / np.tan(np.maximum(self.zenith_distance_rad, 1e-9))


def geocentric_m(latitude_rad: Floats, height_m: float = 0.0) -> tuple[Floats, Floats]:
    """A station's distances from the Earth's axis and from the plane of the equator."""
    sin, cos = np.sin(latitude_rad), np.cos(latitude_rad)
    normal_m = EQUATOR_RADIUS_M / np.sqrt(1 - ECCENTRICITY_SQUARED * sin**2)
    return (normal_m + height_m) * cos, (normal_m * (1 - ECCENTRICITY_SQUARED) + height_m) * sin


def to_horizon(
    place: Place, sidereal_rad: Floats, latitude_rad: Floats, height_m: float = 0.0
) -> Direction:
    """The topocentric direction at a local sidereal time: diurnal parallax and aberration.

    The station's place on the ellipsoid (as in ERFA's `gd2gc`) is taken from the body's vector,
    which lowers the Sun by 8.8″ sin z. The station's velocity over that of light is added, which
    moves everything by up to 0.32″ cos φ towards the east point (as in ERFA's `atioq`). Terms in
    v²/c² are neglected, and the astronomic latitude stands in for the geodetic one.
    """
    hour_angle = centred(sidereal_rad - place.ra_rad)
    from_axis_m, from_equator_m = geocentric_m(latitude_rad, height_m)
    nearness, cos_dec = place.nearness / erfa.DAU, np.cos(place.dec_rad)
    meridian = cos_dec * np.cos(hour_angle) - from_axis_m * nearness
    polar = np.sin(place.dec_rad) - from_equator_m * nearness
    east = ROTATION_RAD_S * from_axis_m / erfa.CMPS - cos_dec * np.sin(hour_angle)
    azimuth, zenith_distance = angles_of(*to_local(meridian, east, polar, latitude_rad))
    return Direction(azimuth, zenith_distance, hour_angle, place.dec_rad, latitude_rad)


def separation_rad(
    azimuth_1: Floats, zenith_1: Floats, azimuth_2: Floats, zenith_2: Floats
) -> Floats:
    """The angle between two directions given by azimuth and zenith distance."""
    return erfa.ufunc.seps(azimuth_1, TAU / 4 - zenith_1, azimuth_2, TAU / 4 - zenith_2)

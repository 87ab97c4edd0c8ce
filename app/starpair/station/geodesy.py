"""From the instrument to the station's centre, and from the plumb line to the ellipsoid.

Source: Hunziker, Astronomisch-geodätische Arbeiten in der Schweiz 27 (1968), part I. Longitude
is positive to the east, and azimuth counts from north through east.
"""

import math
from dataclasses import dataclass

from starpair.notation.constants import centred
from starpair.sky.horizon import ECCENTRICITY_SQUARED, EQUATOR_RADIUS_M, Site


@dataclass(frozen=True)
class Centring:
    """What is added to values at the instrument to give those at the centre."""

    azimuth_rad: float  # of the centre from the instrument
    distance_m: float
    latitude_rad: float
    longitude_rad: float
    convergence_rad: float

    def parallax_rad(self, mark_azimuth_rad: float, mark_distance_m: float | None) -> float:
        """What is added to a mark's azimuth A on moving by e towards the centre's azimuth a.

        In the plane triangle, tan ΔA = e sin(A − a) / (D − e cos(A − a)), with D the mark's
        distance from the instrument. A mark of unknown distance is taken to be infinitely far.
        """
        if mark_distance_m is None:
            return 0.0
        angle = mark_azimuth_rad - self.azimuth_rad
        across, along = self.distance_m * math.sin(angle), self.distance_m * math.cos(angle)
        return math.atan2(across, mark_distance_m - along)


def centring(site: Site, azimuth_rad: float, distance_m: float) -> Centring:
    """For a centre at the distance e and azimuth a, with the radii of curvature M and N:

        Δφ = e cos a / (M + h)    Δλ = e sin a / ((N + h) cos φ)    convergence = Δλ sin φ

    Terms in e² (about 0.003″ tan φ at 1 km) are neglected, and so is any change in the
    deflection of the vertical between the two points.
    """
    sin = math.sin(site.latitude_rad)
    normal_m = EQUATOR_RADIUS_M / math.sqrt(1 - ECCENTRICITY_SQUARED * sin**2)
    meridian_m = normal_m * (1 - ECCENTRICITY_SQUARED) / (1 - ECCENTRICITY_SQUARED * sin**2)
    north_rad = distance_m * math.cos(azimuth_rad) / (meridian_m + site.height_m)
    parallel_m = (normal_m + site.height_m) * math.cos(site.latitude_rad)
    east_rad = distance_m * math.sin(azimuth_rad) / parallel_m
    return Centring(azimuth_rad, distance_m, north_rad, east_rad, east_rad * sin)


def deflection_rad(astronomic: Site, geodetic: Site) -> tuple[float, float]:
    """How far the zenith lies north and east of the ellipsoid's normal: ξ = φ − φ_geod and
    η = (λ − λ_geod) cos φ. The plumb line's curvature down to the geoid is not applied."""
    north_rad = astronomic.latitude_rad - geodetic.latitude_rad
    east_rad = centred(astronomic.longitude_rad - geodetic.longitude_rad)
    return north_rad, east_rad * math.cos(astronomic.latitude_rad)


def laplace_rad(astronomic: Site, geodetic: Site) -> float:
    """Astronomic minus geodetic azimuth, by Laplace's equation: (λ − λ_geod) sin φ.

    The mark is taken to be on the horizon. The neglected term, (ξ sin A − η cos A) cot z, is at
    most 0.17″ for a deflection of 10″ and a mark 1° high.
    """
    east_rad = centred(astronomic.longitude_rad - geodetic.longitude_rad)
    return east_rad * math.sin(astronomic.latitude_rad)

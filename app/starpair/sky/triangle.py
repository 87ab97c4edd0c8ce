"""The astronomical triangle pole-zenith-star, and its inverses in closed form.

Source: Handbuch für Küstenvermessungen (1906), §§ 17-39. The hour angle t is positive to the west
and azimuth counts from north through east. Arguments are numbers or arrays, which broadcast.
Diurnal aberration, parallax and refraction are not in it: `horizon.to_horizon` adds the first two.
An inverse gives NaN where it has no solution or, with `nearest`, the closest approach.
"""

import numpy as np

from starpair.notation.constants import TAU, Floats


def _sin_cos(angle_rad: Floats) -> tuple[Floats, Floats]:
    """Plain floats for a single angle: numpy's own would turn single-precision arrays, which
    the planner uses for speed, into double precision."""
    sin, cos = np.sin(angle_rad), np.cos(angle_rad)
    return (float(sin), float(cos)) if isinstance(sin, float) else (sin, cos)


def to_local(
    meridian: Floats, east: Floats, polar: Floats, latitude_rad: Floats
) -> tuple[Floats, Floats, Floats]:
    """A vector's east, north and up, from its parts towards the equator's meridian point, the
    east point and the north pole."""
    sin, cos = _sin_cos(latitude_rad)
    return east, polar * cos - meridian * sin, polar * sin + meridian * cos


def local_vector(
    hour_angle_rad: Floats, dec_rad: Floats, latitude_rad: Floats
) -> tuple[Floats, Floats, Floats]:
    """A star's unit vector: east, north and up."""
    across = np.cos(dec_rad)
    meridian, east = across * np.cos(hour_angle_rad), -across * np.sin(hour_angle_rad)
    return to_local(meridian, east, np.sin(dec_rad), latitude_rad)


def angles_of(east: Floats, north: Floats, up: Floats) -> tuple[Floats, Floats]:
    """A vector's azimuth and zenith distance."""
    return np.arctan2(east, north) % TAU, np.arctan2(np.hypot(east, north), up)


def azimuth_and_zenith_distance(
    hour_angle_rad: Floats, dec_rad: Floats, latitude_rad: Floats
) -> tuple[Floats, Floats]:
    """tan A = −sin t / (cos φ tan δ − sin φ cos t) and cos z = sin φ sin δ + cos φ cos δ cos t."""
    return angles_of(*local_vector(hour_angle_rad, dec_rad, latitude_rad))


def _arccos(cosine: Floats, nearest: bool = False) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.arccos(np.clip(cosine, -1, 1) if nearest else cosine)


def hour_angle_at(
    zenith_distance_rad: Floats, dec_rad: Floats, latitude_rad: Floats, nearest: bool = False
) -> Floats:
    """The western hour angle at which a star has a zenith distance; the eastern is its negative."""
    sin, cos = _sin_cos(latitude_rad)
    height = np.cos(zenith_distance_rad) - sin * np.sin(dec_rad)
    return _arccos(height / (cos * np.cos(dec_rad)), nearest)


def latitudes_at(
    zenith_distance_rad: Floats, hour_angle_rad: Floats, dec_rad: Floats, nearest: bool = False
) -> tuple[Floats, Floats]:
    """The two latitudes from which a star has a zenith distance, as M and N of φ = M ± N:
    tan M = tan δ / cos t and cos N = cos z sin M / sin δ."""
    polar, meridian = np.sin(dec_rad), np.cos(dec_rad) * np.cos(hour_angle_rad)
    reach = np.cos(zenith_distance_rad) / np.hypot(polar, meridian)
    return np.arctan2(polar, meridian), _arccos(reach, nearest)


def equal_altitudes(
    dec_rad: Floats, other_dec_rad: Floats, ahead_rad: Floats, latitude_rad: Floats
) -> tuple[Floats, Floats]:
    """The two hour angles at which a star is as high as another whose hour angle is greater by
    `ahead_rad` (Zinger's problem). At the first, the star rises faster than the other."""
    other = np.cos(other_dec_rad)
    p, q = np.cos(dec_rad) - other * np.cos(ahead_rad), other * np.sin(ahead_rad)
    sin, cos = _sin_cos(latitude_rad)
    lift = sin / cos * (np.sin(other_dec_rad) - np.sin(dec_rad))
    m, n = np.arctan2(q, p), _arccos(lift / np.maximum(np.sqrt(p**2 + q**2), 1e-12))
    return m - n, m + n


def latitude_of_equal_altitudes(hour_angles_rad: Floats, decs_rad: Floats) -> Floats:
    """The latitude from which two stars, along the first axis, are equally high (Pevtsov's
    problem): tan φ = (cos δ₂ cos t₂ − cos δ₁ cos t₁) / (sin δ₁ − sin δ₂)."""
    across = np.cos(decs_rad) * np.cos(hour_angles_rad)
    return np.arctan((across[1] - across[0]) / (np.sin(decs_rad[0]) - np.sin(decs_rad[1])))


def symmetric_zenith_distance(
    dec_rad: Floats, other_dec_rad: Floats, latitude_rad: Floats
) -> Floats:
    """The zenith distance at which two stars' azimuths are symmetric to the prime vertical.
    Their cos A then cancel in sin δ = sin φ cos z + cos φ sin z cos A."""
    sin, _ = _sin_cos(latitude_rad)
    with np.errstate(divide="ignore", invalid="ignore"):
        return _arccos((np.sin(dec_rad) + np.sin(other_dec_rad)) / (2 * sin))


def vertical_crossings(
    dec_rad: Floats, azimuth_rad: Floats, latitude_rad: Floats, nearest: bool = False
) -> tuple[Floats, Floats]:
    """The two hour angles at which a star lies in the plane of a vertical."""
    sin, cos = np.sin(azimuth_rad), np.cos(azimuth_rad)
    p = np.sin(latitude_rad) * sin
    m = np.arctan2(-cos, p)
    lift = np.tan(dec_rad) * np.cos(latitude_rad) * sin
    n = _arccos(lift / np.maximum(np.hypot(p, cos), 1e-12), nearest)
    return m - n, m + n

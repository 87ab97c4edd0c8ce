"""What the eyepiece shows at an instant. Places count to the right and upwards, in radians,
as in a telescope with an erect image."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import erfa
import numpy as np

from starpair.notation.constants import ARCMIN, ARCSEC, DEGREE, TAU, Array
from starpair.simulation import mount
from starpair.simulation.drill import Attachment, Task
from starpair.simulation.hidden_errors import generator
from starpair.simulation.mount import Pose
from starpair.simulation.world import World
from starpair.sky import triangle
from starpair.sky.catalogue import Catalogue
from starpair.sky.names import SUN_INDEX, find_star
from starpair.sky.places import apparent_place

_MARGIN_RAD = 0.8 * DEGREE  # for refraction, and for the Sun's disc
# Wide enough for the widest pair that a micrometer spans, and for an attachment's images.
_FIELD_RADII_ARCMIN = {Task.MICROMETER: 18, Task.ATTACHMENT: 40, Task.CONTACTS: 12}


class Image(NamedTuple):
    """A star, or the Sun if it has a radius."""

    star: int
    right_rad: float
    above_rad: float
    magnitude: float
    radius_rad: float = 0.0


@dataclass(frozen=True)
class View:
    radius_rad: float
    images: list[Image]
    horizontal_threads_rad: tuple[float, ...] = (0.0,)
    mark_rad: tuple[float, float] | None = None
    # The micrometer's thread: its place, and whether it stands upright.
    movable: tuple[float, bool] | None = None


@lru_cache(maxsize=4)
def _unit_vectors(stars: Catalogue, day_mjd: int) -> Array:
    """Every star's direction on the equator of date, good enough to say which are in sight."""
    place = apparent_place(np.arange(len(stars.hip)), float(day_mjd), stars)
    return erfa.ufunc.s2c(place.ra_rad, place.dec_rad)


@lru_cache(maxsize=4)
def _waves(seed: int) -> tuple[Array, Array]:
    random = generator(seed, "seeing")
    return random.uniform(0.3, 4.0, (2, 8)) * TAU, random.uniform(0, TAU, (2, 8))


def shimmer_rad(world: World, zenith_rad: float, time_s: float) -> Array:
    """How the air displaces an image: smooth, the same whenever asked, and worse low down."""
    frequencies, phases = _waves(world.truth.seed)
    size_rad = world.truth.fault("seeing") / math.sqrt(max(math.cos(zenith_rad), 0.25))
    return size_rad * np.sin(frequencies * time_s + phases).sum(axis=1) / 2


def _near_sight(world: World, pose: Pose, time_s: float, radius_rad: float) -> Array:
    night = world.night
    # The triangle is symmetrical: azimuth and altitude go in for hour angle and declination.
    hour_angle, polar_distance = triangle.azimuth_and_zenith_distance(
        pose.azimuth_rad, TAU / 4 - pose.zenith_rad, night.site.latitude_rad
    )
    sight = erfa.ufunc.s2c(night.sidereal_rad(time_s) - hour_angle, TAU / 4 - polar_distance)
    closeness = _unit_vectors(night.stars.catalogue, round(night.epoch_mjd)) @ sight
    return np.flatnonzero(closeness > math.cos(radius_rad + _MARGIN_RAD))


def sky_images(
    world: World, pose: Pose, time_s: float, radius_rad: float, with_sun: bool = False
) -> list[Image]:
    indices = _near_sight(world, pose, time_s, radius_rad)
    indices = np.append(indices, SUN_INDEX) if with_sun else indices
    if not len(indices):
        return []
    azimuths, zeniths = world.seen(indices, time_s)
    rights, aboves = mount.in_field(world, pose, azimuths, zeniths, time_s)
    shift = shimmer_rad(world, pose.zenith_rad, time_s)
    images = []
    for index, right, above, zenith in zip(indices.tolist(), rights, aboves, zeniths, strict=True):
        disc = (
            float(world.night.place(index, time_s).semidiameter_rad) if index == SUN_INDEX else 0.0
        )
        if zenith < TAU / 4 and math.hypot(right, above) < radius_rad + disc:
            magnitude = float(world.night.stars.catalogue.magnitude[index])
            images.append(Image(index, right + shift[0], above + shift[1], magnitude, disc))
    return images


def attachment_hour_angle_rad(world: World, attachment: Attachment, time_s: float) -> float:
    """The angle to which the attachment must be turned."""
    return float(world.night.observe(find_star(attachment.stars[0]).index, time_s).hour_angle_rad)


def attachment_images(
    world: World, attachment: Attachment, pose: Pose, time_s: float
) -> list[Image]:
    indices = np.array([find_star(name).index for name in attachment.stars])
    azimuths, zeniths = world.seen(indices, time_s)
    rights, aboves = mount.in_field(world, pose, azimuths, zeniths, time_s)
    rights, aboves = attachment.images_rad(world.page, rights, aboves, pose.attachment_rad)
    shift = shimmer_rad(world, pose.zenith_rad, time_s)
    return [
        Image(index, rights[k] + shift[0], aboves[k] + shift[1], attachment.magnitudes[k])
        for k, index in enumerate(indices.tolist())
        if zeniths[k] < TAU / 4
    ]


def mark_in_field(world: World, pose: Pose, name: str, time_s: float) -> tuple[float, float]:
    right, above = mount.in_field(world, pose, *world.mark_seen(name, pose.face), time_s)
    return float(right), float(above)


def field_radius_rad(world: World) -> float:
    """Wide enough for the task, and for the outermost thread."""
    least_rad = _FIELD_RADII_ARCMIN.get(world.drill.task, 6) * ARCMIN
    outermost_rad = max(map(abs, world.instrument.threads_rad), default=0.0)
    return max(least_rad, 1.2 * outermost_rad + 150 * ARCSEC)

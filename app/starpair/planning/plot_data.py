"""What the diagram, the sky chart and the finder fields show, as plain numbers."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from starpair.notation.constants import DEGREE, TAU, TIME_SECOND, Array, centred
from starpair.notation.printing import Units
from starpair.planning.night_sky import NightSky
from starpair.planning.pointing import Pointing
from starpair.planning.programme_item import ProgrammeItem
from starpair.planning.recipe import Recipe
from starpair.sky.dome import Dome, dome, projected
from starpair.sky.horizon import Direction

FINDER_RADIUS_RAD = 4 * DEGREE
_CURVE_POINTS = 121


class Curve(NamedTuple):
    """`leading` is an east or a south star: the one drawn red and solid."""

    pointing: Pointing
    side: str
    leading: bool
    zenith_distance_rad: Array
    azimuth_rad: Array  # without a jump at north


@dataclass(frozen=True, eq=False)
class Diagram:
    """Sidereal seconds and clock readings run on past 24 h."""

    item: ProgrammeItem
    units: Units
    time_s: Array
    sidereal_s: Array
    clock_s: Array
    curves: tuple[Curve, ...]

    def sidereal_of(self, time_s: float) -> float:
        return float(np.interp(time_s, self.time_s, self.sidereal_s))

    def shows(self, item: ProgrammeItem) -> bool:
        """Whether it is of this item's stars, and holds their times."""
        within = all(self.time_s[0] <= p.time_s <= self.time_s[-1] for p in item.pointings)
        return within and (item.recipe, item.indices) == (self.item.recipe, self.item.indices)


def diagram(sky: NightSky, item: ProgrammeItem) -> Diagram:
    first_s, last_s = item.pointings[0].time_s, item.pointings[-1].time_s
    middle_s = (first_s + last_s) / 2
    kind = item.recipe.diagram
    if kind.about_culmination:
        stars = np.array(item.indices)
        hour_angles = centred(sky.sidereal_rad(middle_s) - sky.places.ra_rad[stars])
        middle_s -= float(hour_angles.mean()) / sky.turn_rad_s
    half_s = max(kind.half_width_s, 1.25 * max(last_s - middle_s, middle_s - first_s))
    time_s = middle_s + np.linspace(-half_s, half_s, _CURVE_POINTS)
    curves = []
    for pointing in item.stars:
        seen = sky.night.observe(pointing.star.index, time_s)
        side = (
            _side(pointing.azimuth_rad, kind.north_and_south)
            if len(item.stars) > 1
            else pointing.side
        )
        azimuth_rad = np.unwrap(seen.azimuth_rad)
        azimuth_rad -= TAU * round(
            (np.interp(pointing.time_s, time_s, azimuth_rad) - pointing.azimuth_rad) / TAU
        )
        curves.append(
            Curve(pointing, side, side in ("east", "south"), seen.zenith_distance_rad, azimuth_rad)
        )
    curves.sort(key=lambda curve: not curve.leading)
    sidereal_s = sky.sidereal_rad(time_s) / TIME_SECOND
    return Diagram(item, sky.setup.units, time_s, sidereal_s, sky.reading_s(time_s), tuple(curves))


def _side(azimuth_rad: float, north_and_south: bool) -> str:
    if north_and_south and abs(np.cos(azimuth_rad)) > 0.3:
        return "north" if np.cos(azimuth_rad) > 0 else "south"
    return "east" if np.sin(azimuth_rad) > 0 else "west"


class Finder(NamedTuple):
    """The stars round one, in degrees to the right and upwards, as the naked eye has them."""

    pointing: Pointing
    points_deg: Array
    magnitudes: Array


@dataclass(frozen=True, eq=False)
class Chart:
    """The sky with what the plan adds to it, in the projection of `sky.dome`."""

    clock_s: float
    dome: Dome
    skyline: Array
    moon: Array | None
    targets: tuple[tuple[str, Array], ...]
    finders: tuple[Finder, ...]
    field_radius_deg: float
    mark: tuple[str, Array] | None = None  # its name, and its point on the horizon


def mark_azimuth_rad(sky: NightSky, recipe: Recipe) -> float | None:
    """For an azimuth programme: the azimuth asked for, or the one that the book has."""
    if sky.request.azimuth_rad is None and recipe.quantity == "azimuth":
        return sky.setup.mark(sky.mark_name).geodetic_azimuth_rad
    return sky.request.azimuth_rad


def chart(sky: NightSky, item: ProgrammeItem) -> Chart:
    """The sky at the middle of an item, with each of its stars' surroundings at its own time."""
    night, time_s = sky.night, (item.start_s + item.end_s) / 2
    mark_rad = mark_azimuth_rad(sky, item.recipe)
    around = np.linspace(0, TAU, 181)
    moon = [part[sky.minute(time_s)] for part in sky.moon.direction[:2]]
    return Chart(
        float(sky.reading_s(time_s)),
        dome(night, time_s),
        projected(around, TAU / 4 - sky.skyline_rad(around)),
        projected(*moon) if moon[1] < TAU / 4 else None,
        tuple(
            (p.star.name, projected(*night.observe(p.star.index, time_s)[:2])) for p in item.stars
        ),
        tuple(finder(sky, pointing) for pointing in item.stars if not pointing.star.is_sun),
        sky.field_radius_rad / DEGREE,
        None if mark_rad is None else (sky.mark_name, projected(mark_rad, TAU / 4)),
    )


def finder(sky: NightSky, pointing: Pointing) -> Finder:
    seen: Direction = sky.night.horizon(sky.places, pointing.sidereal_rad)
    z, aside = seen.zenith_distance_rad, seen.azimuth_rad - pointing.azimuth_rad
    sin, cos = np.sin(pointing.zenith_distance_rad), np.cos(pointing.zenith_distance_rad)
    ahead = np.sin(z) * np.cos(aside)
    right, up = np.sin(z) * np.sin(aside), np.cos(z) * sin - ahead * cos
    near = np.cos(z) * cos + ahead * sin > np.cos(FINDER_RADIUS_RAD)
    return Finder(pointing, np.c_[right, up][near] / DEGREE, sky.catalogue.magnitude[near])

"""The classical chart of a whole night as plain numbers: the bright stars' courses, the usable
candidates on them, and the crossings of a mark's vertical."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from starpair.notation.constants import DAY_S, DEGREE, TAU, TIME_SECOND, Array, Floats, centred
from starpair.planning.candidates import Candidates
from starpair.planning.night_sky import NightSky
from starpair.planning.plot_data import mark_azimuth_rad
from starpair.planning.scheduler import usable
from starpair.sky import triangle
from starpair.sky.names import SUN_INDEX

LOWEST_RAD = 85 * DEGREE
_FAINTEST_COURSE = 4.0  # some 500 stars, more than any view has room for
_MARGIN_S = 1200.0


class Course(NamedTuple):
    """Arrays of (star, time). `leading` is true in the east or, for a method of north and south
    stars, in the south."""

    zenith_distance_rad: Array
    azimuth_rad: Array
    leading: Array


class Crossing(NamedTuple):
    """A star in the mark's vertical, over the mark or opposite."""

    star: int
    time_s: float
    zenith_distance_rad: float
    azimuth_rad: float


@dataclass(frozen=True, eq=False)
class NightChart:
    found: Candidates

    @property
    def sky(self) -> NightSky:
        return self.found.sky

    @property
    def sides(self) -> tuple[str, str]:
        """The names of the leading side and of the other."""
        kind = self.found.recipe.diagram
        return ("south", "north") if kind.north_and_south else ("east", "west")

    @property
    def day_s(self) -> tuple[float, float]:
        return self.sky.noon_s, self.sky.noon_s + DAY_S

    @property
    def night_s(self) -> tuple[float, float]:
        """The dark hours and the chosen ones; for the Sun, or with neither, noon to noon."""
        spans = [span for span in (self.sky.dark_s, self.sky.window_s()) if span]
        if self.found.recipe.by_day or not spans:
            return self.day_s
        first_s, last_s = self.day_s
        return max(np.min(spans) - _MARGIN_S, first_s), min(np.max(spans) + _MARGIN_S, last_s)

    @cached_property
    def stars(self) -> Array:
        """Those whose courses may be drawn, the brightest first."""
        if self.found.recipe.by_day:
            return np.array([SUN_INDEX])
        magnitude = self.sky.catalogue.magnitude
        bright = np.flatnonzero(magnitude <= _FAINTEST_COURSE)
        return bright[np.argsort(magnitude[bright])]

    @cached_property
    def candidates(self) -> Array:
        """Indices into `found` of the usable ones, each pair once and the brightest first."""
        sound = usable(self.found)
        sound = sound[~self.found.twin[sound]]
        return sound[np.argsort(self.found.faintest[sound], kind="stable")]

    @cached_property
    def mark_azimuth_rad(self) -> float | None:
        return mark_azimuth_rad(self.sky, self.found.recipe)

    def sidereal_s(self, time_s: Floats) -> Floats:
        return self.sky.sidereal_rad(time_s) / TIME_SECOND

    def courses(self, stars: Array, time_s: Array) -> Course:
        """At times that all the stars share, or at a row of times for each."""
        star, time_s = np.broadcast_arrays(stars[:, None], time_s)
        place = self.sky.place(star, time_s)
        azimuth_rad, z = self.sky.night.horizon(place, self.sky.sidereal_rad(time_s))[:2]
        north_and_south = self.found.recipe.diagram.north_and_south
        leading = np.cos(azimuth_rad) < 0 if north_and_south else np.sin(azimuth_rad) > 0
        return Course(np.asarray(z), np.asarray(azimuth_rad % TAU), leading)

    @cached_property
    def crossings(self) -> list[Crossing]:
        """Of the mark's vertical from noon to noon, the brightest stars first."""
        if self.mark_azimuth_rad is None:
            return []
        sky, stars = self.sky, self.stars
        time_s = np.full((len(stars), 2), sky.night.midnight_s)
        # The Sun moves, so its place is taken again at the times first found.
        for _ in range(3):
            place = sky.place(np.c_[stars, stars], np.nan_to_num(time_s, nan=sky.noon_s))
            both = triangle.vertical_crossings(
                place.dec_rad, self.mark_azimuth_rad, sky.latitude_rad
            )
            time_s = sky.time_s(place.ra_rad + np.c_[both[0][:, 0], both[1][:, 1]])
        crosses = np.isfinite(time_s)
        star, time_s = np.c_[stars, stars][crosses], time_s[crosses]
        z, azimuth_rad, _ = (part[:, 0] for part in self.courses(star, time_s[:, None]))
        opposite = np.abs(centred(azimuth_rad - self.mark_azimuth_rad)) > TAU / 4
        azimuth_rad = (self.mark_azimuth_rad + opposite * TAU / 2) % TAU
        columns = (part[z < LOWEST_RAD].tolist() for part in (star, time_s, z, azimuth_rad))
        return [Crossing(*values) for values in zip(*columns, strict=True)]

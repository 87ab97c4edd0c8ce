"""The directions and speeds of many stars at once, and finding close values among many."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from starpair.notation.constants import TAU, Array, Floats
from starpair.sky.triangle import local_vector


@dataclass(frozen=True, eq=False)
class Aspect:
    """Stars' unit vectors at given hour angles. They serve only to select and rank candidates,
    so they are in single precision, which is good to 0.2″ and several times quicker."""

    hour_angle_rad: Array
    east: Array
    north: Array
    up: Array
    latitude_rad: float

    @classmethod
    def of(cls, hour_angle_rad: Floats, dec_rad: Floats, latitude_rad: float) -> "Aspect":
        hour_angle, dec = np.asarray(hour_angle_rad, "f4"), np.asarray(dec_rad, "f4")
        east, north, up = local_vector(hour_angle, dec, latitude_rad)
        return cls(hour_angle, east, north, up, latitude_rad)

    @cached_property
    def sin_z(self) -> Array:
        return np.maximum(np.sqrt(self.east**2 + self.north**2), 1e-6)

    @cached_property
    def zenith_distance_rad(self) -> Array:
        return np.arctan2(self.sin_z, self.up)

    @cached_property
    def azimuth_rad(self) -> Array:
        return np.arctan2(-self.east, -self.north) + TAU / 2

    @property
    def sin_azimuth(self) -> Array:
        return self.east / self.sin_z

    @property
    def cos_azimuth(self) -> Array:
        return self.north / self.sin_z

    @cached_property
    def rising(self) -> Array:
        """The speed upwards, cos φ sin A; an equatorial star's whole speed is 1."""
        return math.cos(self.latitude_rad) * self.sin_azimuth

    @cached_property
    def sideways(self) -> Array:
        """The speed towards greater azimuth, cos δ cos q."""
        sin, cos = math.sin(self.latitude_rad), math.cos(self.latitude_rad)
        return sin * self.sin_z - cos * self.up * self.cos_azimuth


def neighbours(values: Array, others: Array, low: float, high: float) -> tuple[Array, Array]:
    """All (i, j) with others[j] − values[i] between low and high, without trying every pair."""
    order = np.argsort(others)
    first = np.searchsorted(others[order], values + low, "left")
    counts = np.searchsorted(others[order], values + high, "right") - first
    i = np.repeat(np.arange(len(values)), counts)
    return i, order[np.arange(len(i)) + np.repeat(first - np.cumsum(counts) + counts, counts)]


def followers(sidereal_rad: Array, low_rad: float, high_rad: float) -> tuple[Array, Array, Array]:
    """All (i, j, interval) where event j follows event i by low to high, also across 0 h."""
    folded = sidereal_rad % TAU
    twice = np.concatenate([folded, folded + TAU])
    i, j = neighbours(folded, twice, low_rad, high_rad)
    return i, j % max(len(folded), 1), twice[j] - folded[i]

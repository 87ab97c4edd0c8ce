"""Lines on a plane and on the ellipsoid.

Places are rows of east and north in metres, or of longitude and latitude in degrees. On both
surfaces they are moved by metres east and north.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyproj

from starpair.notation.constants import Array, Floats


class Legs(NamedTuple):
    """`onward_rad` is the azimuth in which a line leaves its end. The slopes are for moves of the
    start east and north, and then of the end."""

    length_m: Array
    azimuth_rad: Array
    onward_rad: Array
    meridian_turn: Floats  # of north at the start, in radians for a metre east

    @property
    def length_slopes(self) -> Array:
        first, last = self.azimuth_rad, self.onward_rad
        return np.column_stack([-np.sin(first), -np.cos(first), np.sin(last), np.cos(last)])

    @property
    def azimuth_slopes(self) -> Array:
        first, last = self.azimuth_rad, self.onward_rad
        slopes = np.column_stack([-np.cos(first), np.sin(first), np.cos(last), -np.sin(last)])
        slopes /= np.maximum(self.length_m, 1e-6)[:, None]
        slopes[:, 0] += self.meridian_turn
        return slopes


class Plane:
    def legs(self, starts: Array, ends: Array) -> Legs:
        east, north = (ends - starts).T
        azimuth = np.arctan2(east, north)
        return Legs(np.hypot(east, north), azimuth, azimuth, 0.0)

    def moved(self, places: Array, steps_m: Array) -> Array:
        return places + steps_m

    def flattened(self, places: Array, origin: Array) -> Array:
        return places

    def unflattened(self, plan_m: Array, origin: Array) -> Array:
        return plan_m


@dataclass(frozen=True)
class Ellipsoid:
    geod: Any

    def radii_m(self, latitude_deg: Floats) -> tuple[Floats, Floats]:
        """M along the meridian, and N across it."""
        squared = 1 - self.geod.es * np.sin(np.radians(latitude_deg)) ** 2
        normal_m = self.geod.a / np.sqrt(squared)
        return normal_m * (1 - self.geod.es) / squared, normal_m

    def legs(self, starts: Array, ends: Array) -> Legs:
        forward, back, length = _on_columns(self.geod.inv, *starts.T, *ends.T)
        turn = np.tan(np.radians(starts[:, 1])) / self.radii_m(starts[:, 1])[1]
        return Legs(length, np.radians(forward), np.radians(back + 180), turn)

    def moved(self, places: Array, steps_m: Array) -> Array:
        azimuth, length = np.degrees(np.arctan2(*steps_m.T)), np.hypot(*steps_m.T)
        return _on_columns(self.geod.fwd, *places.T, azimuth, length)[:2].T

    def flattened(self, places: Array, origin: Array) -> Array:
        """On a conformal plane that touches the ellipsoid at the origin."""
        return _on_columns(self._touching(origin), *places.T).T

    def unflattened(self, plan_m: Array, origin: Array) -> Array:
        return _on_columns(self._touching(origin), *plan_m.T, inverse=True).T

    def _touching(self, origin: Array) -> Any:
        longitude, latitude = origin.tolist()
        return pyproj.Proj(
            proj="stere", lon_0=longitude, lat_0=latitude, a=self.geod.a, b=self.geod.b
        )


def _on_columns(function: Any, *columns: Array, **options: bool) -> Array:
    """As lists, since pyproj takes an array of one element for a scalar."""
    return np.array(function(*(column.tolist() for column in columns), **options))

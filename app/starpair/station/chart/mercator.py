"""Mercator's projection of WGS 84. A place on the plan is east and north, in metres."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyproj

from starpair.notation.constants import Array, Floats

_LAST_LATITUDE_DEG = 89.9  # the poles lie at infinity


@dataclass(frozen=True)
class Mercator:
    """Lengths are true at this latitude, and east counts from this longitude."""

    latitude_deg: float
    longitude_deg: float

    @cached_property
    def _proj(self) -> pyproj.Proj:
        true_deg = min(abs(self.latitude_deg), _LAST_LATITUDE_DEG)
        return pyproj.Proj(proj="merc", ellps="WGS84", lat_ts=true_deg, lon_0=self.longitude_deg)

    def plan_m(self, latitudes_deg: Floats, longitudes_deg: Floats) -> Array:
        """A row for each place. It runs on without a break across 180°."""
        latitudes_deg = np.clip(latitudes_deg, -_LAST_LATITUDE_DEG, _LAST_LATITUDE_DEG)
        north_deg, east_deg = np.broadcast_arrays(np.ravel(latitudes_deg), longitudes_deg)
        return np.column_stack(self._proj(east_deg.tolist(), north_deg.tolist()))

    def degrees(self, plan_m: Array) -> tuple[Array, Array]:
        """Latitudes, and longitudes within ±180°."""
        east_m, north_m = np.reshape(plan_m, (-1, 2)).T.tolist()
        east_deg, north_deg = self._proj(east_m, north_m, inverse=True)
        return np.array(north_deg), np.array(east_deg)

    def stretch(self, north_m: float) -> float:
        """The plan's metres for one on the ground, at this height on the plan."""
        latitude_deg = float(self.degrees(np.array([0.0, north_m]))[0][0])
        latitude_deg = min(abs(latitude_deg), _LAST_LATITUDE_DEG)
        return float(self._proj.get_factors(self.longitude_deg, latitude_deg).parallel_scale)

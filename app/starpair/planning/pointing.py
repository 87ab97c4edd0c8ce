"""One planned pointing on a star."""

import math
from typing import NamedTuple

from starpair.sky.names import Star


class Pointing(NamedTuple):
    """True time on the night's running scale, and the direction without refraction."""

    star: Star
    time_s: float
    sidereal_rad: float
    zenith_distance_rad: float
    azimuth_rad: float
    face: int | None = None
    limb: str | None = None
    eyepiece: str | None = None

    @property
    def side(self) -> str:
        """The nearest quarter of the compass."""
        return ("north", "east", "south", "west")[round(self.azimuth_rad / (math.pi / 2)) % 4]

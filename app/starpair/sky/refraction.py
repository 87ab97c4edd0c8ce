"""Refraction in zenith distance, by ERFA's A tan z + B tan³ z for visual light.

The formula is good to 0.01″ at z = 60°, 0.1″ at 75° and 1″ at 80°; the real air is less sure.
"""

from dataclasses import dataclass
from functools import cached_property

import erfa
import numpy as np

from starpair.notation.constants import DEGREE, Floats

WAVELENGTH_UM = 0.574  # the yellow light for which visual refraction tables are made
RELIABLE_RAD = 75 * DEGREE
SET_RAD = 91 * DEGREE  # the true zenith distance beyond which refraction lifts no star into view
_LAST_RAD = 86 * DEGREE  # beyond this the series turns back, so the value is held


@dataclass(frozen=True)
class Weather:
    """The air at the instrument. ERFA clamps absurd values silently, so the book refuses them."""

    temperature_c: float
    pressure_hpa: float
    humidity_percent: float = 50.0

    @classmethod
    def standard(cls, height_m: float) -> "Weather":
        """The ICAO standard atmosphere at a height."""
        kelvin = 288.15 - 0.0065 * height_m
        return cls(kelvin - 273.15, 1013.25 * (kelvin / 288.15) ** 5.25588)

    @cached_property
    def constants_rad(self) -> tuple[float, float]:
        """A and B."""
        a, b = erfa.ufunc.refco(
            self.pressure_hpa, self.temperature_c, self.humidity_percent / 100, WAVELENGTH_UM
        )
        return float(a), float(b)

    def refraction_rad(self, observed_rad: Floats) -> Floats:
        """What is added to an observed zenith distance to give the true one."""
        a, b = self.constants_rad
        tan = np.tan(np.minimum(np.maximum(observed_rad, -_LAST_RAD), _LAST_RAD))
        return (a + b * tan**2) * tan

    def refracted_rad(self, true_rad: Floats) -> Floats:
        """The zenith distance at which a star at this true one is seen."""
        observed_rad = true_rad
        for _ in range(5):
            observed_rad = true_rad - self.refraction_rad(observed_rad)
        return observed_rad

"""Units, and folding of angles and times into their usual ranges."""

import math
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
# A number or an array of them; the functions that take one broadcast as numpy does.
Floats = Any
_Number = TypeVar("_Number", float, Array)

TAU = math.tau
DEGREE = math.pi / 180
ARCMIN = DEGREE / 60
ARCSEC = DEGREE / 3600
HOUR = math.pi / 12
TIME_SECOND = HOUR / 3600
HOUR_S = 3600.0
DAY_S = 86400.0
HOUR_DAYS = 1 / 24
MINUTE_DAYS = HOUR_DAYS / 60
SIDEREAL_RATE = 1.002737909350795  # sidereal seconds in a mean second


def centred(value: _Number, period: float = TAU) -> _Number:
    """The value folded into half a period either side of zero."""
    return (value + period / 2) % period - period / 2


def mean_direction_rad(angles_rad: Array) -> float:
    """The direction of the angles' summed unit vectors. It needs no angle to be near the rest."""
    return float(np.angle(np.sum(np.exp(1j * angles_rad))))


def circular_mean(values: Floats, period: float = TAU) -> float:
    """The mean of nearby values that may lie either side of the wrap, in [0, period)."""
    values = np.asarray(values, float)
    return float((values[0] + centred(values - values[0], period).mean()) % period)

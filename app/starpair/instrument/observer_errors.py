"""The observer's random errors: what the planner predicts from and the simulator draws from.

Every value is a standard deviation, and all are independent. A star's pointing holds:

- once, `air_rad` in each coordinate, which no number of threads averages out (on the Sun it
  is `SUN_LIMB_RAD`);
- `thread_s` in each thread's time, `contact_s` in the mean of each contact pair, or
  `micrometer_rad` in each micrometer setting (a mark has `pointing_rad` instead);
- `CIRCLE_RAD` in each microscope that is read;
- `BUBBLE_END` in each end of `LEVEL_READINGS` bubbles or, without a level, `COMPENSATOR_RAD`.
"""

import math
from dataclasses import dataclass

import numpy as np

from starpair.instrument.theodolite import Instrument
from starpair.notation.constants import ARCSEC, TIME_SECOND, Floats

# a and b of σ² = a² + (b / V)² / speed², in seconds: the errors of reaction and of sight.
KEY_S = (0.07, 3.2)
RECORDING_MICROMETER_S = (0.021, 1.67)
CIRCLE_RAD = 1.0 * ARCSEC
BUBBLE_END = 0.1  # divisions
COMPENSATOR_RAD = 0.3 * ARCSEC
ZENITH_AIR_RAD = 0.25 * ARCSEC
SUN_LIMB_RAD = 3.0 * ARCSEC  # a boiling limb in daytime air
# What the prediction takes the observer to do at each star.
LEVEL_READINGS = 2
MICROMETER_SETTINGS = 3
CONTACT_PAIRS = 10
_SLOWEST = 1e-3


@dataclass(frozen=True)
class Observer:
    """`speed` is the star's across the thread, with an equatorial star's as 1: cos φ sin A for
    a horizontal thread and cos δ cos q for a vertical one. Numbers or arrays."""

    instrument: Instrument
    on_sun: bool = False

    @property
    def threads(self) -> int:
        return max(len(self.instrument.threads_rad), 1)

    @property
    def pointing_rad(self) -> float:
        """One bisection of something that stands still."""
        return KEY_S[1] * TIME_SECOND / self.instrument.magnification

    @property
    def micrometer_rad(self) -> float:
        """One setting of the movable thread."""
        return RECORDING_MICROMETER_S[1] * TIME_SECOND / self.instrument.magnification

    @property
    def link_rad(self) -> float:
        """One link angle: the mark set with the micrometer in both positions."""
        return self.micrometer_rad / math.sqrt(2 * MICROMETER_SETTINGS)

    @property
    def circle_rad(self) -> float:
        """The mean of one circle's microscopes."""
        return self.instrument.precision_rad or CIRCLE_RAD / math.sqrt(self.instrument.microscopes)

    @property
    def level_rad(self) -> float:
        """What is left unknown of the altitude level's tilt at one pointing."""
        return _tilt_rad(self.instrument.level_value_rad)

    @property
    def axis_rad(self) -> float:
        """The same for the horizontal axis and the striding level."""
        instrument = self.instrument
        return _tilt_rad(instrument.striding_level_value_rad or instrument.level_value_rad)

    def thread_s(self, speed: Floats) -> Floats:
        """The time of one thread, or of one timed pointing."""
        return self._timing_s(KEY_S, speed)

    def contact_s(self, speed: Floats) -> Floats:
        """The mean time of one contact pair of a recording micrometer."""
        return self._timing_s(RECORDING_MICROMETER_S, speed)

    def thread_rad(self, speed: Floats) -> Floats:
        """`thread_s` as an angle across the thread."""
        return self.thread_s(speed) * _at_least_slowest(speed) * TIME_SECOND

    def contact_rad(self, speed: Floats) -> Floats:
        return self.contact_s(speed) * _at_least_slowest(speed) * TIME_SECOND

    def air_rad(self, zenith_distance_rad: Floats) -> Floats:
        """Slow image motion, which grows with the root of the air mass; or the Sun's limb."""
        if self.on_sun:
            return np.full(np.shape(zenith_distance_rad), SUN_LIMB_RAD)
        return ZENITH_AIR_RAD / np.sqrt(np.maximum(np.cos(zenith_distance_rad), 0.05))

    def _timing_s(self, constants_s: tuple[float, float], speed: Floats) -> Floats:
        reaction_s, sight_s = constants_s
        sight_s = sight_s / self.instrument.magnification / _at_least_slowest(speed)
        return np.sqrt(reaction_s**2 + sight_s**2)


def _at_least_slowest(speed: Floats) -> Floats:
    return np.maximum(np.abs(speed), _SLOWEST)


def _tilt_rad(value_rad: float | None) -> float:
    return value_rad * BUBBLE_END / math.sqrt(2 * LEVEL_READINGS) if value_rad else COMPENSATOR_RAD

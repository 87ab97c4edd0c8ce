"""What survey pages hand to the network: means of their readings, between named points.

A page applies what belongs to the instrument (faces, collimation, zenith point, a tape's scale).
What needs the Earth's radius or the points' heights is left to the adjustment.
"""

from collections.abc import Hashable
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Observation:
    """`rows` count from 0 in the readings of the page, whose number counts from 1. Names are as
    written, and match in any letter case. `sigma` is in radians for angles, and else in metres."""

    page: int
    rows: tuple[int, ...]
    at: str
    to: str
    sigma: float


@dataclass(frozen=True, kw_only=True)
class Direction(Observation):
    """Clockwise. Directions of one `set` share the unknown zero of the circle."""

    reading_rad: float
    set: Hashable


@dataclass(frozen=True, kw_only=True)
class Angle(Observation):
    """Clockwise from the backsight to `to`."""

    backsight: str
    angle_rad: float


@dataclass(frozen=True, kw_only=True)
class Azimuth(Observation):
    """From north: geodetic on the ellipsoid, and from the grid's north in a plane network."""

    azimuth_rad: float


@dataclass(frozen=True, kw_only=True)
class LevelDistance(Observation):
    """At the height of the ground."""

    distance_m: float


@dataclass(frozen=True, kw_only=True)
class ZenithDistance(Observation):
    """As observed, with refraction still in it. It gives a height once the length is known."""

    zenith_rad: float
    instrument_height_m: float = 0.0
    target_height_m: float = 0.0


@dataclass(frozen=True, kw_only=True)
class SlopeDistance(ZenithDistance):
    """A length along the sight, which gives both a length and a height. `sigma` is the length's."""

    distance_m: float
    zenith_sigma_rad: float


@dataclass(frozen=True, kw_only=True)
class HeightDifference(Observation):
    """The height of `to` minus that of `at`."""

    difference_m: float
    levelled: bool = False  # by spirit levelling, whose loops have misclosures to show

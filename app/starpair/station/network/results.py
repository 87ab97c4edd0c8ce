"""A network, adjusted: its points, lines, residuals and misclosures."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from starpair.errors import Notice
from starpair.notation.constants import centred
from starpair.reduction import quantities
from starpair.reduction.results import Result

_EARTH_RADIUS_M = 6_371_000.0  # within 0.6 % of any, which is enough for an error

EAST = quantities.plain("east", "East", "E", "m", 4)
NORTH = quantities.plain("north", "North", "N", "m", 4)
HEIGHT = quantities.plain("height", "Height", "H", "m", 4)


class Surface(StrEnum):
    ELLIPSOID = "ellipsoid"  # and, if the book has a projection, its grid too
    PLANE = "plane"  # held by east and north alone
    LOCAL = "local"  # held by nothing: the first set-up is 0, 0 and its circle's zero is north


class Ellipse(NamedTuple):
    """The standard ellipse's semi-axes, and the azimuth of the longer."""

    major_m: float
    minor_m: float
    azimuth_rad: float


@dataclass(frozen=True)
class Point:
    """`coordinates` has, by their quantities' keys, those of latitude, longitude, east, north and
    height that are known. `plan_m` is east and north for drawing, whatever the surface. `lacks`
    says in words what a point needs that could not be placed."""

    name: str
    coordinates: Mapping[str, Result]
    position_held: bool = False
    height_held: bool = False
    plan_m: tuple[float, float] | None = None
    ellipse: Ellipse | None = None
    lacks: str = ""

    @property
    def sigmas_m(self) -> tuple[float | None, float | None]:
        """The whole standard errors east and north, whatever the surface."""
        if "east" in self.coordinates:
            return self.coordinates["east"].total_sigma, self.coordinates["north"].total_sigma
        if "latitude" not in self.coordinates or not self.coordinates["latitude"].total_sigma:
            return None, None
        latitude, longitude = self.coordinates["latitude"], self.coordinates["longitude"]
        east_rad = (longitude.total_sigma or 0.0) * math.cos(latitude.value)
        return east_rad * _EARTH_RADIUS_M, (latitude.total_sigma or 0.0) * _EARTH_RADIUS_M

    @property
    def flagged_shift_m(self) -> float:
        """How far flagged observations move a point that has a latitude and longitude."""
        latitude, longitude = self.coordinates["latitude"], self.coordinates["longitude"]
        north_rad, east_rad = (
            centred(each.value - (each.without_flagged or each).value)
            for each in (latitude, longitude)
        )
        return math.hypot(north_rad, east_rad * math.cos(latitude.value)) * _EARTH_RADIUS_M


@dataclass(frozen=True)
class Line:
    """Two points that are joined by an observation, or both held. The length is on the surface."""

    start: str
    end: str
    distance: Result
    azimuth: Result
    back_azimuth: Result
    grid_bearing: Result | None = None


class ObservationKind(StrEnum):
    DIRECTION = "direction"
    ANGLE = "angle"
    AZIMUTH = "azimuth"
    DISTANCE = "distance"
    HEIGHT_DIFFERENCE = "height_difference"

    @property
    def is_angle(self) -> bool:
        return self in (self.DIRECTION, self.ANGLE, self.AZIMUTH)


class Residual(NamedTuple):
    """Observed minus adjusted, in radians or metres. `rows` count from 0, pages from 1.
    `normalised` is None where nothing checks the observation."""

    kind: ObservationKind
    start: str
    end: str
    page: int
    rows: tuple[int, ...]
    residual: float
    normalised: float | None
    redundancy: float
    flagged: bool
    backsight: str = ""


class Closure(NamedTuple):
    """A check made by hand: `kind` is triangle, traverse or levelling. Each misclosure comes with
    its standard error, and is None where it does not apply."""

    kind: str
    points: tuple[str, ...]
    angular_rad: float | None = None
    angular_sigma_rad: float | None = None
    linear_m: float | None = None
    linear_sigma_m: float | None = None
    length_m: float | None = None


class Variance(NamedTuple):
    """The standard error of unit weight, and its degrees of freedom."""

    sigma0: float
    dof: int


@dataclass(frozen=True)
class Network:
    """`datum` says in a sentence or two what holds and orients it. `positions` or `heights` is
    None if there was nothing to adjust."""

    surface: Surface
    datum: str
    points: Mapping[str, Point]
    lines: Sequence[Line] = ()
    residuals: Sequence[Residual] = ()
    closures: Sequence[Closure] = ()
    positions: Variance | None = None
    heights: Variance | None = None
    projection: str | None = None  # its name
    epsg: int | None = None
    notices: Sequence[Notice] = ()

"""Soundings as a page hands them on to the chart, and the marks that fix them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from starpair.book.setup import Mark
from starpair.notation.constants import DEGREE, Array, centred, mean_direction_rad
from starpair.reduction.coast.page_clock import PageClock


class PlacedMark(NamedTuple):
    """`sigma_m` is its error against the marks near it. `shared_sigma_m` is the error of a whole
    network's place on the Earth, which moves all fixes alike. `flagged_m` is how far the network's
    flagged observations move it."""

    name: str
    latitude_deg: float
    longitude_deg: float
    sigma_m: float = 0.0
    shared_sigma_m: float = 0.0
    flagged_m: float = 0.0


@dataclass(frozen=True, eq=False)
class NetworkMarks:
    """The book's own network, which is adjusted only if a mark is looked for in it.
    `find` raises InputError, saying why the network cannot place a name."""

    find: Callable[[str], PlacedMark]


class SoundingLine(NamedTuple):
    """The soundings `start` to `stop` (exclusive), in order of time. The name may be empty."""

    name: str
    start: int
    stop: int


@dataclass(frozen=True, eq=False)
class Soundings:
    """One page's rows in use, line by line; each array has an entry for every one.

    A position or depth that could not be had is NaN. Depths are below the datum, and negative
    where the ground dries. A `doubtful` sounding rests on a weak or suspect fix, or on a suspect
    reading of the gauge. `rows` count from 0, and `clock` puts an instant into the page's time.
    The errors leave out what all soundings share: `datum_sigma_m` and `shared_sigma_m`.
    """

    page: int
    rows: Array
    utc_mjds: Array
    latitudes_deg: Array
    longitudes_deg: Array
    position_sigmas_m: Array
    sounded_m: Array
    depths_m: Array
    depth_sigmas_m: Array
    is_fix: Array
    doubtful: Array
    bottoms: tuple[str, ...]
    lines: tuple[SoundingLine, ...]
    triples: tuple[tuple[PlacedMark, PlacedMark, PlacedMark], ...]  # each has a danger circle
    clock: PageClock
    gauge: str = ""
    datum: str = ""  # in words, for the chart's title
    datum_sigma_m: float | None = None
    has_typed_fixes: bool = False  # by GNSS, or by any means but the marks
    vessel: str = ""
    tide_ratio: float = 1.0  # the range here to that at the gauge; it scales the datum's error too

    @property
    def marks(self) -> list[PlacedMark]:
        """Those that fixed a sounding, each once."""
        return list(dict.fromkeys(mark for triple in self.triples for mark in triple))

    @property
    def shared_sigma_m(self) -> float:
        return max((mark.shared_sigma_m for mark in self.marks), default=0.0)

    @property
    def whole_depth_sigmas_m(self) -> Array:
        """With the datum's error. NaN where there is no depth."""
        sigmas_m = np.hypot(self.depth_sigmas_m, self.tide_ratio * (self.datum_sigma_m or 0.0))
        return np.where(np.isnan(self.depths_m), np.nan, sigmas_m)

    @property
    def whole_position_sigmas_m(self) -> Array:
        """With the error of the network's place on the Earth."""
        return np.asarray(np.hypot(self.position_sigmas_m, self.shared_sigma_m))


def median_place_deg(latitudes_deg: Array, longitudes_deg: Array) -> tuple[float, float]:
    """A latitude and longitude among the places, also where they straddle 180°. Each is one of
    the values, and never a mean of two that lie far apart."""
    side_deg, middle = mean_direction_rad(longitudes_deg * DEGREE) / DEGREE, len(latitudes_deg) // 2
    east_deg = np.sort(centred(longitudes_deg - side_deg, 360))[middle]
    return float(np.sort(latitudes_deg)[middle]), float(centred(side_deg + east_deg, 360))


def places_of_marks_deg(marks: Sequence[PlacedMark]) -> Array:
    """Rows of latitude and longitude."""
    return np.array([(mark.latitude_deg, mark.longitude_deg) for mark in marks]).reshape(-1, 2)


def placed_as_given(mark: Mark) -> PlacedMark | None:
    """None unless the book gives the mark both a latitude and a longitude."""
    if mark.latitude_rad is None or mark.longitude_rad is None:
        return None
    return PlacedMark(mark.name, math.degrees(mark.latitude_rad), math.degrees(mark.longitude_rad))

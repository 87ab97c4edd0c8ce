"""One chart for the book: the soundings of all pages, the marks and the contours on one plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from starpair.book.setup import Setup
from starpair.notation.constants import Array
from starpair.reduction.coast.soundings import PlacedMark, Soundings
from starpair.station.chart.contours import Contour
from starpair.station.chart.extent import is_near
from starpair.station.chart.mercator import Mercator


class ChartMark(NamedTuple):
    """One that is `in_use` fixed a sounding."""

    mark: PlacedMark
    plan_m: Array
    in_use: bool


class ChartLine(NamedTuple):
    """The chart's soundings `start` to `stop` (exclusive), in order of time."""

    name: str
    start: int
    stop: int


class Tint(NamedTuple):
    """The surveyed ground no deeper than the level lies within an odd number of the outlines."""

    level_m: float
    outlines_m: tuple[Array, ...]


@dataclass(frozen=True, eq=False)
class Chart:
    """The arrays have an entry for each sounding with both a position and a depth. `sources` says
    which of the `pages` it is from, and `entries` where it stands in that page's arrays.

    `bounds_m` are the south-west and north-east corners of what a whole chart shows. A sounding
    that is not `in_survey` lies far from the rest, and takes no part in them or in the contours.
    """

    setup: Setup
    pages: Sequence[Soundings]
    projection: Mercator
    bounds_m: Array
    plan_m: Array
    depths_m: Array
    doubtful: Array
    in_survey: Array
    sources: Array
    entries: Array
    bottoms: Array
    lines: Sequence[ChartLine]
    marks: Sequence[ChartMark]
    danger_circles_m: Sequence[Array]
    contours: Sequence[Contour]
    tints: Sequence[Tint]

    def __len__(self) -> int:
        return len(self.depths_m)

    def source(self, number: int) -> tuple[Soundings, int]:
        return self.pages[self.sources[number]], int(self.entries[number])

    def covers(self, plan_m: Array) -> Array:
        """Whether each place is within the bounds, but for rounding."""
        return is_near(plan_m, self.bounds_m, 1e-6)

    def nearest(self, east_m: float, north_m: float) -> int:
        """The number of a sounding, whether or not its figure is printed."""
        return int(np.hypot(*(self.plan_m - (east_m, north_m)).T).argmin())

    def shoalest(self, doubtful: bool = False) -> int | None:
        """The number of the least depth among the sound soundings, or among the doubtful."""
        among = np.flatnonzero(self.doubtful == doubtful)
        return int(among[self.depths_m[among].argmin()]) if len(among) else None

    def contour_lines_deg(self) -> Iterator[tuple[float, Array]]:
        """Each line's level, and its rows of longitude (within ±180°) and latitude."""
        for contour in self.contours:
            for line_m in contour.lines_m:
                latitudes_deg, longitudes_deg = self.projection.degrees(line_m)
                yield contour.level_m, np.column_stack([longitudes_deg, latitudes_deg])

"""Rows on which a star was timed at one or more threads, and what the circles read on it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from starpair.errors import Notice
from starpair.notation.constants import TAU, Array, Floats, centred
from starpair.reduction import columns
from starpair.reduction.page import Page, Row, Sighting
from starpair.sky.horizon import Direction, to_horizon

# On a page that reduces zenith distances, the horizontal circle only helps to identify a star.
SPARE_HORIZONTAL = replace(columns.HORIZONTAL, required=False, rare=True)


@dataclass(frozen=True)
class Pointings:
    """Several clock readings for each row. A row's direction is the mean over its readings,
    which is the mean thread's whatever the curvature of the star's path."""

    page: Page
    rows: Sequence[Row]
    owner: Array  # the position in `rows` of each reading
    sighting: Sighting

    @classmethod
    def of(
        cls,
        page: Page,
        rows: Sequence[Row],
        readings_s: Sequence[Sequence[float]],
        extra_s: Floats = 0.0,
    ) -> "Pointings":
        owner = np.repeat(np.arange(len(rows)), [len(own) for own in readings_s])
        flat_s = [reading for own in readings_s for reading in own]
        extra_s = np.broadcast_to(extra_s, len(rows))[owner]
        return cls(
            page, rows, owner, page.sight([rows[k] for k in owner.tolist()], flat_s, extra_s)
        )

    @cached_property
    def _counts(self) -> Array:
        return np.bincount(self.owner)

    @cached_property
    def used(self) -> Array:
        return np.array([row.use for row in self.rows])

    def mean(self, values: Array) -> Array:
        return np.bincount(self.owner, values) / self._counts

    def mean_angle(self, angles_rad: Array) -> Array:
        first = angles_rad[np.cumsum(self._counts) - self._counts]
        return first + self.mean(centred(angles_rad - first[self.owner]))

    @cached_property
    def reading_s(self) -> Array:
        return self.mean(self.sighting.reading_s)

    @property
    def semidiameter_rad(self) -> Array:
        return self.mean(self.sighting.place.semidiameter_rad)

    @cached_property
    def as_adopted(self) -> Direction:
        """Each row's direction at the adopted position and time."""
        return self.direction()

    def each(
        self, extra_hour_angle_rad: Floats = 0.0, extra_latitude_rad: Floats = 0.0
    ) -> Direction:
        """The direction at every reading, with each row's hour angle and latitude moved."""
        night = self.page.night
        later, north = (
            extra[self.owner] if np.ndim(extra) else extra
            for extra in (extra_hour_angle_rad, extra_latitude_rad)
        )
        latitude = night.instant_site.latitude_rad + north
        return to_horizon(
            self.sighting.place, self.sighting.sidereal_rad + later, latitude, night.site.height_m
        )

    def direction(
        self, extra_hour_angle_rad: Floats = 0.0, extra_latitude_rad: Floats = 0.0
    ) -> Direction:
        """The same, averaged by row."""
        each = self.each(extra_hour_angle_rad, extra_latitude_rad)
        return Direction(
            self.mean_angle(each.azimuth_rad) % TAU,
            self.mean(each.zenith_distance_rad),
            self.mean_angle(each.hour_angle_rad),
            self.mean(each.dec_rad),
            self.mean(each.latitude_rad + np.zeros(len(self.owner))),
        )


def one_of(direction: Direction, k: Floats) -> Direction:
    """The direction at one row, or at some."""
    return Direction(*(part[k] for part in np.broadcast_arrays(*direction)))


def balanced_s(page: Page, row: Row) -> list[float]:
    """A row's thread times. A missed thread takes its opposite with it, so the mean stays put."""
    seconds = page.times(row).seconds
    both = zip(seconds, seconds[::-1], strict=True)
    return [own for own, opposite in both if own is not None and opposite is not None]


def star_pointings(page: Page, rows: Sequence[Row]) -> tuple[Pointings | None, list[Notice]]:
    """The rows whose times stand for the middle thread; None if there is none."""
    readings = {row: balanced_s(page, row) for row in rows}
    message = "needs the middle thread, or two threads on opposite sides of it"
    notices = [
        Notice.needs("unbalanced-threads", message, row.index, "times")
        for row in rows
        if row.use and not readings[row]
    ]
    timed = [row for row in rows if readings[row]]
    return Pointings.of(page, timed, [readings[row] for row in timed]) if timed else None, notices

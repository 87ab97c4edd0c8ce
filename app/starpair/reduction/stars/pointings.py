"""Rows on which a star was timed at one or more threads, and what the circles read on it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean
from typing import Literal

import numpy as np

from starpair.book.schema import INSTRUMENT_BY_KEY
from starpair.instrument.theodolite import bubble_centre, face_sign
from starpair.notation.constants import TAU, Array, Floats, centred
from starpair.reduction import columns
from starpair.reduction.page import Page, Row, Sighting
from starpair.reduction.results import Reduction
from starpair.sky.horizon import Direction, to_horizon
from starpair.sky.refraction import RELIABLE_RAD, SET_RAD, Weather

FACE = replace(columns.FACE, default=None)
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
    return Direction(*(part[k] for part in direction))


def balanced_readings(page: Page, row: Row, out: Reduction) -> list[float]:
    """A row's thread times. A missed thread takes its opposite with it, so the mean stays put."""
    seconds = page.times(row).seconds
    kept = [
        s
        for s, opposite in zip(seconds, seconds[::-1], strict=True)
        if s is not None and opposite is not None
    ]
    if not kept and row.use:
        message = "needs the middle thread, or two threads on opposite sides of it"
        out.warn("unbalanced-threads", message, row.index, "times", level="needs")
    return kept


def star_pointings(page: Page, rows: Sequence[Row], out: Reduction) -> Pointings | None:
    readings = {row: balanced_readings(page, row, out) for row in rows}
    timed = [row for row in rows if readings[row]]
    return Pointings.of(page, timed, [readings[row] for row in timed]) if timed else None


def split_rows(
    page: Page, out: Reduction, believe: Literal["circle", "book"] | None = None
) -> tuple[list[Row], list[Row]]:
    """The rows on stars and the rows on marks. Where the vertical circle contradicts the face
    that is written, the row is left out unless one of the two is to be believed."""
    stars: list[Row] = []
    marks: list[Row] = []
    zero_rad = page.instrument.zenith_point_rad or 0.0
    for row in page.rows:
        on_mark = row.values.get("mark")
        if on_mark and row.target:
            message = "names both a star and a mark"
            out.warn("star-and-mark", message, row.index, "mark", level="error")
            continue
        if row["vertical"] and face_of(row) != (face := _face_read(row, zero_rad)):
            if row["face"] and row.use:
                message = f"the vertical reading belongs to face {face}, not face {row['face']}"
                message += f", and is reduced as face {face}" * (believe == "circle")
                out.warn("wrong-face", message, row.index, "face")
            if believe == "circle" or not row["face"]:
                row = replace(row, values={**row.values, "face": face})
            elif believe is None:
                continue
        (marks if on_mark else stars).append(row)
    return stars, marks


def _face_read(row: Row, zenith_point_rad: float = 0.0) -> int:
    return 1 if (row["vertical"].mean_rad - zenith_point_rad) % TAU < math.pi else 2


def face_of(row: Row) -> int:
    """As written; if not, as the vertical circle shows; failing that, face 1."""
    return row.values.get("face") or (_face_read(row) if row.values.get("vertical") else 1)


def levelled_rad(page: Page, row: Row) -> float:
    """V′: the vertical reading less μ c̄."""
    return float(row["vertical"].mean_rad - page.instrument.level_rad(bubble_centre(row["level"])))


def warn_no_level_value(out: Reduction, key: str = "level_value") -> None:
    """Once a page, however many rows have the level."""
    if not any(notice.code == "no-level-value" for notice in out.notices):
        message = f"the level is read, but the instrument has no {INSTRUMENT_BY_KEY[key].noun}"
        out.warn("no-level-value", message, key=key, table="instrument")


def check_levels(page: Page, rows: Sequence[Row], out: Reduction) -> None:
    """A bubble's centre is not near zero, so a level is read on every row or on none."""
    read = [row for row in rows if row["level"]]
    if read and not page.instrument.level_value_rad:
        warn_no_level_value(out)
    elif read:
        for row in rows:
            if row.use and not row["level"]:
                message = "needs the level, like the other rows"
                out.warn("level-missing", message, row.index, "level", level="needs")


def mark_zenith_point_rad(page: Page, marks: Sequence[Row]) -> float | None:
    """Half the sum of V′ in both faces less 360°, as the mean of the marks that have both."""
    readings: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for row in marks:
        if row.use and row["vertical"]:
            readings[row["mark"].casefold()][face_of(row)].append(levelled_rad(page, row))
    points = [centred(fmean(f[1]) + fmean(f[2])) / 2 for f in readings.values() if len(f) == 2]
    return fmean(points) if points else None


@dataclass(frozen=True)
class ZenithDistances:
    """By row: V′ (NaN without a vertical reading), the face's sign, μ b, and what leads from
    the Sun's limb to its centre."""

    weather: Weather
    levelled_rad: Array
    signs: Array
    level_rad: Array
    limb_rad: Array
    zenith_point_rad: float = 0.0

    @classmethod
    def of(cls, seen: Pointings) -> "ZenithDistances":
        page, rows = seen.page, seen.rows
        level = page.instrument.level_rad(np.array([bubble_centre(row["level"]) for row in rows]))
        read = np.array([row["vertical"].mean_rad if row["vertical"] else np.nan for row in rows])
        signs = face_sign(np.array([face_of(row) for row in rows]))
        towards_centre = np.array([{"upper": 1, "lower": -1}.get(row["limb"], 0) for row in rows])
        return cls(page.weather, read - level, signs, level, towards_centre * seen.semidiameter_rad)

    @cached_property
    def observed_rad(self) -> Array:
        return centred(self.signs * (self.levelled_rad - self.zenith_point_rad))

    @cached_property
    def refraction_rad(self) -> Array:
        return self.weather.refraction_rad(self.observed_rad)

    @property
    def true_rad(self) -> Array:
        return self.observed_rad + self.refraction_rad + self.limb_rad


def check_heights(
    page: Page, rows: Sequence[Row], zenith_rad: Array, out: Reduction, refracted: bool
) -> None:
    """Warn of a star that was below the horizon or, if refraction counts, too low to trust it."""
    for row, z in zip(rows, zenith_rad.tolist(), strict=True):
        if row.use and z > SET_RAD:
            message = (
                f"{row.star.name} is below the horizon then; check the name, date, time and zone"
            )
            out.warn("below-horizon", message, row.index, "star")
        elif row.use and refracted and z > RELIABLE_RAD:
            message = (
                f"at z = {page.units.angle(z, -2)} the refraction is uncertain by seconds of arc"
            )
            out.warn("low-star", message, row.index, "vertical")


def check_limbs(rows: Sequence[Row], limbs: tuple[str, str], out: Reduction) -> None:
    """A limb that the circle in use cannot tell from the centre is likely the wrong word."""
    for row in rows:
        if row.use and row.star.is_sun and row["limb"] not in ("centre", *limbs):
            message = (
                f"the {row['limb']} limb counts as the centre here; was it {' or '.join(limbs)}?"
            )
            out.warn("other-limb", message, row.index, "limb")

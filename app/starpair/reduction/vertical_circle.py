"""From the vertical circle and its level to a zenith distance (Handbuch 1906, §§ 10-13)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from starpair.book.schema import INSTRUMENT_BY_KEY
from starpair.errors import Notice
from starpair.instrument.theodolite import bubble_centre, face_sign
from starpair.notation.constants import Array, centred
from starpair.reduction.columns import limb_sign
from starpair.reduction.faces import face_of
from starpair.reduction.page import Page, Row
from starpair.reduction.stars.pointings import Pointings
from starpair.sky.refraction import Weather


def levelled_rad(page: Page, row: Row) -> float:
    """V′: the vertical reading less μ c̄."""
    return float(row["vertical"].mean_rad - page.instrument.level_rad(bubble_centre(row["level"])))


def no_level_value(key: str = "level_value") -> Notice:
    message = f"the level is read, but the instrument has no {INSTRUMENT_BY_KEY[key].noun}"
    return Notice.warning("no-level-value", message, key=key, table="instrument")


def check_levels(page: Page, rows: Sequence[Row]) -> Iterator[Notice]:
    """A bubble's centre is not near zero, so a level is read on every row or on none."""
    read = [row for row in rows if row["level"]]
    if read and not page.instrument.level_value_rad:
        yield no_level_value()
    elif read:
        for row in rows:
            if row.use and not row["level"]:
                message = "needs the level, like the other rows"
                yield Notice.needs("level-missing", message, row.index, "level")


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
        limbs = [row.values.get("limb", "") for row in rows]  # star methods have no such column
        towards_centre = np.array([limb_sign(limb, ("lower", "upper")) for limb in limbs])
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

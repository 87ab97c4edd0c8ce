"""A page's finder, and the direction of the telescope at each setting on the pole."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import erfa

from starpair.errors import Notice
from starpair.methods.meridian_finder.model import FINDER_SIGMA_RAD, Finder, finder_stars
from starpair.notation.constants import DEGREE, TAU, Array, centred
from starpair.reduction.page import Page, Row
from starpair.sky.horizon import Direction
from starpair.sky.refraction import SET_RAD

_FARTHEST_MISS_RAD = 1.5 * DEGREE  # precession needs 270 years to move the pole so far
_CONSTANTS = ("finder.p1", "finder.p2", "finder.s")


@dataclass(frozen=True)
class Setting:
    """The finder set on the pole. Without a time it is taken to have hit it."""

    row: Row
    azimuth_rad: float
    zenith_rad: float
    stars: Direction | None = None  # of Polaris and β UMi, without refraction


def page_finder(page: Page, sky: Finder) -> Finder | Notice:
    """The finder that the page describes, or why there is none. `sky` would be right tonight."""
    given, epoch = [page.settings[key] for key in _CONSTANTS], page.settings["finder.epoch"]
    if None in given and (epoch is None or any(given)):
        key = _CONSTANTS[given.index(None)] if any(given) else "finder.epoch"
        message = "needs the finder's epoch, or else all three of p₁, p₂ and s"
        return Notice.needs("missing", message, key=key, table="page")
    finder = Finder.of_epoch(epoch) if None in given else Finder(*given)
    near = 0 < finder.p1_rad < 3 * DEGREE and abs(finder.p2_rad - sky.p2_rad) < 2 * DEGREE
    if not near or math.hypot(*finder.miss_rad(sky)) > _FARTHEST_MISS_RAD:
        message = "no finder has these constants: p₁ is about 1°, p₂ about 15° 40′ and s about 13 h"
        return Notice.error("finder-constants", message, key="finder.p1", table="page")
    return finder


def aim_rad(finder: Finder, azimuths_rad: Array, zeniths_rad: Array) -> tuple[float, float]:
    """The telescope's azimuth and zenith distance when the two stars are seen at these."""
    # East, north and up are right-handed, so the angle from east is 90° less the azimuth.
    stars = erfa.s2c(TAU / 4 - azimuths_rad, TAU / 4 - zeniths_rad)
    from_east, height = erfa.c2s(finder.aim(stars))
    return centred(TAU / 4 - float(from_east)), TAU / 4 - float(height)


def find_settings(
    page: Page, finder: Finder, miss_rad: float
) -> tuple[list[Setting], list[Notice]]:
    """A setting needs its time unless the finder misses the pole by little more than its error."""
    settings: list[Setting] = []
    notices: list[Notice] = []
    for row in page.rows:
        if row["mark"]:
            continue
        if row["time"] is not None:
            reading_s = page.unwrapped(row["time"])
            stars = page.night.observe(finder_stars(), reading_s + page.correction.at(reading_s))
            refracted_rad = page.weather.refracted_rad(stars.zenith_distance_rad)
            settings.append(Setting(row, *aim_rad(finder, stars.azimuth_rad, refracted_rad), stars))
            notices += _check_time(page, row, stars)
        elif miss_rad <= 2 * FINDER_SIGMA_RAD:
            settings.append(Setting(row, 0.0, TAU / 4 - page.night.site.latitude_rad))
        elif row.use:
            miss = page.units.angle(miss_rad, -1)
            message = f"needs the time: the finder misses the pole by {miss}"
            notices.append(Notice.needs("finder-untimed", message, row.index, "time"))
    return settings, notices


def _check_time(page: Page, row: Row, stars: Direction) -> Iterator[Notice]:
    if not page.correction.known and page.night.keeps != "utc":
        message = "no correction is known for this clock, so it is taken as zero"
        yield Notice.warning("no-clock-correction", message, table="page")
    if row.use and stars.zenith_distance_rad[1] > SET_RAD:
        message = "β UMi is below the horizon then; check the date, time and zone"
        yield Notice.warning("below-horizon", message, row.index, "time")

"""A whole page of each star method as astropy says it would be read, computed once a process."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from support import observing
from support.observing import LEVEL_VALUE, MARK_AZIMUTH, SCREW, THREADS, TRANSIT
from support.sky_tracks import (
    DAYS,
    POLE_STARS,
    SUN,
    ZURICH,
    Scene,
    place_sigma_rad,
    refracted,
    star_number,
)

NIGHTS = {
    "north": (
        ZURICH,
        Scene("Arizona", 33.42, -111.93, "2019-03-12 04:00", "utc", -7, 0.62),
        Scene("Uppsala", 59.86, 17.64, "2020-10-20 19:00", "utc", 2, 0.0),
    ),
    "south": (
        Scene("Cape Town", -33.93, 18.48, "2021-04-14 19:00", "utc", 2, 0.41),
        Scene("Christchurch", -43.53, 172.64, "2019-07-03 08:30", "utc", 12, -1.2),
        Scene("São Paulo", -23.56, -46.73, "2020-09-16 23:30", "utc", -3, 0.0),
    ),
}
SUNNY_DAYS = {
    "north": (DAYS[0], Scene("Denver", 39.74, -104.99, "2019-09-10 15:00", "utc", -6, -0.3)),
    "south": (DAYS[1], Scene("Pretoria", -25.75, 28.19, "2021-03-02 13:45", "utc", 2, 0.7)),
}
INDEX_ERROR = 11.0  # arcseconds
MARK_ZENITH = 88.7
TALCOTT_LEVEL = 1.3
# The azimuth of the instrument's vertical; the mark lies 50″ to its left.
VERTICALS = {"vertical-transit": 9.5177, "vertical-transit-b": 62.3141}


@dataclass(frozen=True)
class Sight:
    """Where a row's star or mark stood, in radians, and its motion in radians a second."""

    azimuth: float
    zenith: float
    sideways: float = 0.0  # on the sky, towards greater azimuth
    downwards: float = 0.0
    place_sigma: float = 0.0


@dataclass(frozen=True)
class Faultless:
    """Shared between callers, so never to be changed."""

    page: dict
    instrument: dict
    sights: tuple[Sight, ...]
    mark_azimuth: float | None


def seconds_of(reading):
    hours, minutes, seconds = map(float, reading.split())
    return hours * 3600 + minutes * 60 + seconds


def _time_of(scene, row):
    """Seconds from the scene's instant to the middle of a row."""
    readings = row.get("times") or [*row.get("before", ()), *row.get("after", ())] or [row["time"]]
    start_s = scene.reading_s(0.0)
    rate = (scene.reading_s(1.0) - start_s) % 86400
    return np.mean([(seconds_of(r) - start_s + 43200) % 86400 - 43200 for r in readings]) / rate


def _sight(scene, row):
    if "mark" in row:
        return Sight(math.radians(MARK_AZIMUTH), math.radians(MARK_ZENITH))
    star = star_number(row["star"])
    if "micrometer" in row:
        times = np.linspace(-9000, 9000, 1801)
        t = times[np.abs(scene.vector(star, times)[:, 1]).argmin()]
    else:
        t = _time_of(scene, row)
    (azimuth, next_azimuth), (zenith, next_zenith) = scene.direction(star, np.array([t, t + 1]))
    sideways = math.remainder(next_azimuth - azimuth, math.tau) * math.sin(zenith)
    sigma = place_sigma_rad(star, scene.date(0).year + 0.5)
    return Sight(float(azimuth), float(zenith), sideways, float(next_zenith - zenith), sigma)


def _azimuth_page(scene, stars, sets):
    """In each set: the mark, every star in face 1 and back in face 2, the mark."""
    theodolite = observing.Theodolite(scene)
    for number in range(sets):
        theodolite.mark(1, zenith=MARK_ZENITH)
        for face, order in ((1, stars), (2, stars[::-1])):
            for star in order:
                seen = math.degrees(refracted(scene.direction(star, theodolite.t)[1]))
                limb = ("left", "right")[(number + face) % 2] if star == SUN else None
                theodolite.star(star, face, limb)
                theodolite.rows[-1]["vertical"] = seen if face == 1 else 360 - seen
        theodolite.mark(2, zenith=MARK_ZENITH)
        theodolite.north += 180 / sets
        theodolite.t += 150
    for row in theodolite.rows:
        row["vertical"] += INDEX_ERROR / 3600
    return theodolite.page


def _by_pole_star(scene, size):
    star = star_number(f"HIP {POLE_STARS[scene.latitude < 0]}")
    return _azimuth_page(scene, [star], size or 4), {}


def _by_stars(scene, size):
    stars = [scene.star_near(azimuth, 55, 600) for azimuth in (80, 280)]
    return _azimuth_page(scene, stars, size or 3), {}


def _by_altitudes(scene, size):
    return _by_stars(scene, size)[0] | {"method": "azimuth-altitude"}, {}


def _by_sun(scene, size):
    return _azimuth_page(scene, [SUN], size or 4), {}


def _pairs(method, usual):
    def build(scene, size):
        page = observing.equal_altitude_page(scene, method, size or usual)
        return page, {"level_value": LEVEL_VALUE, "threads": THREADS}

    return build


def _talcott(scene, size):
    page = observing.talcott_page(scene, size or 8, (-170, 0, 170), (TALCOTT_LEVEL,))
    return page, {"level_value": TALCOTT_LEVEL, "micrometer_value": SCREW}


def _talcott_without_level(scene, size):
    return observing.talcott_page(scene, size or 8, (-170, 0, 170)), {"micrometer_value": SCREW}


def _zenith_distances(method, azimuths):
    def build(scene, size):
        chosen = (azimuths * 3)[: size or 4]
        return observing.zenith_page(scene, method, chosen, (1, 2), zenith_point=INDEX_ERROR), {}

    return build


def _position(scene, size):
    return observing.position_page(scene, size or 12, zenith_point=INDEX_ERROR), {}


def _almucantar(scene, size):
    return observing.almucantar_page(scene, size or 12, level=True), {"level_value": LEVEL_VALUE}


def _almucantar_without_level(scene, size):
    return observing.almucantar_page(scene, size or 12), {}


def _zinger_without_level(scene, size):
    page = observing.equal_altitude_page(scene, "zinger", size or 8, [0.0], level=False)
    return page, {}


def _transits(kind, **keys):
    def build(scene, size):
        page = observing.transit_page(scene, VERTICALS[kind], size or 6, raw=True, **keys)
        return page, TRANSIT

    return build


_BUILDERS = {
    "azimuth-pole-star": _by_pole_star,
    "azimuth-stars": _by_stars,
    "azimuth-sun": _by_sun,
    "zinger": _pairs("zinger", 8),
    "pevtsov": _pairs("pevtsov", 6),
    "talcott": _talcott,
    "time-zenith-distance": _zenith_distances("time-zenith-distance", (90, 270, 75, 255)),
    "latitude-zenith-distance": _zenith_distances("latitude-zenith-distance", (5, 175, 350, 190)),
    "position-zenith-distances": _position,
    "position-equal-altitudes": _almucantar,
    "vertical-transit": _transits("vertical-transit"),
    "vertical-transit-b": _transits("vertical-transit-b", variant="B"),
}
KINDS = tuple(_BUILDERS)
# Further variants; most are as a total station observes, with one thread and no level to read.
_BUILDERS["position-equal-altitudes-no-level"] = _almucantar_without_level
_BUILDERS["zinger-no-level"] = _zinger_without_level
_BUILDERS["talcott-no-level"] = _talcott_without_level
_BUILDERS["azimuth-altitude"] = _by_altitudes
ALL_KINDS = tuple(_BUILDERS)


@cache
def faultless(kind, scene, size=None):
    """`size` counts the sets, pairs or stars."""
    page, instrument = _BUILDERS[kind](scene, size)
    sights = tuple(_sight(scene, row) for row in page["readings"])
    mark = MARK_AZIMUTH if page["method"].startswith("azimuth") else None
    if kind in VERTICALS:
        mark = VERTICALS[kind] - 50 / 3600
    return Faultless(page, instrument, sights, mark)

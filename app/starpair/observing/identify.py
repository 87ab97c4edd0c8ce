"""Which star was that? From a row's time and circle readings."""

import math
from dataclasses import dataclass

import numpy as np

from starpair.errors import InputError
from starpair.notation.constants import DEGREE, centred
from starpair.reduction.faces import face_of
from starpair.reduction.page import Page, Row
from starpair.sky.catalogue import catalogue
from starpair.sky.horizon import separation_rad
from starpair.sky.names import SUN, SUN_INDEX, Star, star_at
from starpair.sky.refraction import SET_RAD

_REACH_RAD = 3 * DEGREE
_MOST_CANDIDATES = 8


@dataclass(frozen=True)
class Candidate:
    star: Star
    miss_rad: float
    azimuth_rad: float
    zenith_distance_rad: float  # refracted


@dataclass(frozen=True)
class Identification:
    """`basis` says in words which readings were used; the likeliest candidate is first."""

    basis: str
    candidates: list[Candidate]


def _face_one(row: Row) -> float:
    return float(row["horizontal"].mean_rad - (face_of(row) - 1) * math.pi)


def _north(page: Page, row: Row) -> tuple[float, str]:
    """The horizontal reading of north, from the named stars nearest on the page."""
    others = [
        r
        for r in page.rows
        if r is not row and r.use and r.target and r.values.get("horizontal") and r["times"]
    ]
    others = sorted(others, key=lambda other: abs(other.index - row.index))[:5]
    if not others:
        return page.instrument.orientation_rad, "the instrument's reading of north"
    seen = page.sight(others, [page.times(other).mean_s for other in others]).direction
    norths = np.array([_face_one(other) for other in others]) - seen.azimuth_rad
    agreement = np.abs(centred(norths - norths[:, None])).sum(axis=1)
    return float(norths[agreement.argmin()]), "north from the page's other stars"


def identify(page: Page, row: Row) -> Identification:
    """Raises InputError if the row has too little to go on."""
    horizontal, vertical = row.values.get("horizontal"), row.values.get("vertical")
    if not row.values.get("times") or not (horizontal or vertical):
        raise InputError(
            "to identify a star, its row needs the time and at least one circle reading"
        )
    reading_s = page.times(row).mean_s
    stars = catalogue()
    indices = np.append(np.arange(len(stars.hip)), SUN_INDEX)
    seen = page.night.observe(indices, reading_s + float(page.correction.at(reading_s)))
    zenith = page.weather.refracted_rad(seen.zenith_distance_rad)
    wanted_azimuth, wanted_zenith, basis = seen.azimuth_rad, zenith, []
    if horizontal:
        north_rad, origin = _north(page, row)
        wanted_azimuth = _face_one(row) - north_rad
        basis.append(f"the horizontal reading, with {origin}")
    if vertical:
        wanted_zenith = abs(centred(vertical.mean_rad - (page.instrument.zenith_point_rad or 0.0)))
        basis.append("the vertical reading")
    miss = separation_rad(seen.azimuth_rad, zenith, wanted_azimuth, wanted_zenith)
    # Many faint stars fit by chance, and an observer picks a bright one: weigh the miss by how
    # crowded the sky is with stars at least that bright.
    crowding = 3.0 ** np.append(stars.magnitude, -2.0)
    chance = (miss + 0.02 * DEGREE) ** len(basis) * crowding
    near = np.flatnonzero((miss < _REACH_RAD) & (zenith < SET_RAD))
    candidates = [
        Candidate(
            SUN if indices[k] == SUN_INDEX else star_at(int(k)),
            float(miss[k]),
            float(seen.azimuth_rad[k]),
            float(zenith[k]),
        )
        for k in near[np.argsort(chance[near])][:_MOST_CANDIDATES]
    ]
    return Identification("From the time and " + ", and ".join(basis), candidates)

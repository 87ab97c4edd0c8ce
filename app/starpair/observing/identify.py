"""Which star was that? From a row's time and circle readings."""

import math
from dataclasses import dataclass

import numpy as np

from starpair.errors import InputError
from starpair.notation.constants import ARCMIN, DEGREE, Array, Floats, centred
from starpair.observing.sky_fit import SkyFit, fit_sky
from starpair.reduction.faces import face_of
from starpair.reduction.page import Page, Row
from starpair.reduction.stars.pointings import Pointings, balanced_s
from starpair.sky.horizon import Direction, separation_rad, to_horizon
from starpair.sky.names import SUN_INDEX, Star
from starpair.sky.refraction import SET_RAD

_REACH_RAD = 3 * DEGREE
_MOST_CANDIDATES = 8
# The standard error of a direction on the sky: with north from other stars, which leaves the
# collimation and the tilt in it, and with north as the instrument is said to be set.
_BY_STARS_RAD, _BY_SETTING_RAD = 1 * ARCMIN, 10 * ARCMIN
_TAIL_DOF = 3  # misses follow Student's t with heavy tails, since a reading may be a rough one
_PER_MAGNITUDE = 3.0  # the sky has this many times more stars for each magnitude fainter
_SUN_MAGNITUDE = -2.0  # it counts as a little likelier than the brightest star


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


def _norths(page: Page, row: Row, others: list[Row], sky: SkyFit) -> tuple[Array, float, str]:
    """What the horizontal circle may read on north; the standard error of a direction that rests
    on it; and its origin in words. The two named stars on either side of the row each give one
    value, since the circle may have been turned in between, or one of them misread."""
    others = [other for other in others if other.values.get("horizontal")]
    after = sum(other.index < row.index for other in others)
    others = others[max(after - 2, 0) : after + 2]
    if not others:
        origin = "the instrument's reading of north"
        return np.array([page.instrument.orientation_rad]), _BY_SETTING_RAD, origin
    seen = Pointings.of(page, others, [[page.times(other).mean_s] for other in others])
    azimuths_rad = seen.direction(sky.later_rad, sky.north_rad).azimuth_rad
    norths_rad = np.array([_face_one(other) for other in others]) - azimuths_rad
    return norths_rad, _BY_STARS_RAD, "north from the page's other stars"


def _directions(page: Page, row: Row, indices: Array, sky: SkyFit) -> tuple[Direction, Array]:
    """Where each star stood at the row's time, and its semidiameter. The zenith distance is the
    mean over the threads, since a slow star's path is curved."""
    night = page.night
    readings_s = np.array(balanced_s(page, row) or page.times(row).observed_s)
    times_s = readings_s + page.correction.at(readings_s)
    place = night.place(indices, times_s.mean())
    latitude_rad = night.instant_site.latitude_rad + sky.north_rad
    middle, *threads = (
        to_horizon(place, night.sidereal_rad(s) + sky.later_rad, latitude_rad, night.site.height_m)
        for s in (times_s.mean(), *times_s)
    )
    zenith_rad = np.mean([thread.zenith_distance_rad for thread in threads], axis=0)
    return middle._replace(zenith_distance_rad=zenith_rad), place.semidiameter_rad


def _unlikeliness(miss_rad: Array, sigma_rad: Floats) -> Array:
    """The inverse of the probability density of a miss, but for a constant factor."""
    return sigma_rad * (1 + (miss_rad / sigma_rad) ** 2 / _TAIL_DOF) ** ((_TAIL_DOF + 1) / 2)


def _from_limb(miss_rad: Array, radius_rad: Array) -> Array:
    """The Sun may have been set by its centre or by either limb."""
    return np.minimum(np.abs(miss_rad), np.abs(np.abs(miss_rad) - radius_rad))


def identify(page: Page, row: Row) -> Identification:
    """Raises InputError if the row has too little to go on."""
    horizontal, vertical = row.values.get("horizontal"), row.values.get("vertical")
    if not row.values.get("times") or not (horizontal or vertical):
        raise InputError(
            "to identify a star, its row needs the time and at least one circle reading"
        )
    others = [r for r in page.rows if r.index != row.index and r.use and r.target and r["times"]]
    sky, stars = fit_sky(page, others), page.night.stars.catalogue
    indices = np.append(np.arange(len(stars.hip)), SUN_INDEX)
    seen, radius_rad = _directions(page, row, indices, sky)
    wanted_azimuth, wanted_zenith, basis = seen.azimuth_rad, seen.zenith_distance_rad, []
    # Many faint stars fit by chance, and an observer picks a bright one: weigh the miss by how
    # crowded the sky is with stars at least that bright.
    chance = _PER_MAGNITUDE ** np.append(stars.magnitude, _SUN_MAGNITUDE)
    if horizontal:
        norths_rad, sigma_rad, origin = _norths(page, row, others, sky)
        turns_rad = centred(_face_one(row) - norths_rad[:, None] - seen.azimuth_rad)
        turn_rad = np.choose(np.abs(turns_rad).argmin(axis=0), turns_rad)
        wanted_azimuth = seen.azimuth_rad + turn_rad
        across_rad = turn_rad * np.sin(seen.zenith_distance_rad)
        chance *= _unlikeliness(_from_limb(across_rad, radius_rad), sigma_rad)
        basis.append(f"the horizontal reading, with {origin}")
    if vertical:
        wanted_zenith, sigmas_rad = sky.zenith_rad(page, row, seen)
        below_rad = _from_limb(wanted_zenith - seen.zenith_distance_rad, radius_rad)
        chance *= _unlikeliness(below_rad, sigmas_rad)
        fitted = ", as the page's other stars correct it" if sky.rows_fitted else ""
        basis.append(f"the vertical reading{fitted}")
    miss = separation_rad(seen.azimuth_rad, seen.zenith_distance_rad, wanted_azimuth, wanted_zenith)
    zenith = page.weather.refracted_rad(seen.zenith_distance_rad)
    near = np.flatnonzero((miss < _REACH_RAD) & (zenith < SET_RAD))
    candidates = [
        Candidate(
            page.night.stars.at(int(indices[k])),
            float(miss[k]),
            float(seen.azimuth_rad[k]),
            float(zenith[k]),
        )
        for k in near[np.argsort(chance[near])][:_MOST_CANDIDATES]
    ]
    return Identification("From the time and " + ", and ".join(basis), candidates)

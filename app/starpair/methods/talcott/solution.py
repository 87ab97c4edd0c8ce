"""Each pair's latitude from its micrometer settings, levels and declinations."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import repeat
from statistics import fmean, median

import numpy as np

from starpair.errors import Notice
from starpair.instrument.observer_errors import Observer
from starpair.instrument.theodolite import bubble_centre
from starpair.notation.constants import ARCSEC, DEGREE, TAU, Array
from starpair.reduction.page import Page, Row
from starpair.reduction.stars.pairing import Pair, check_level, find_pairs, is_levelled

_WIDEST_PAIR_RAD = 1.5 * DEGREE  # half the difference of z: far beyond any micrometer's field
_SETTINGS_APART_RAD = 5 * ARCSEC
# An observer whose settings all scatter widely is allowed more: this many times the page's usual
# range, up to this many of the model's errors, which one half as noisy again seldom reaches.
_USUAL_RANGES, _WIDEST_SETTINGS = 5.0, 9.5


@dataclass(frozen=True)
class Culmination:
    """One star of a pair. Below the pole, `dec_rad` is 180° − δ."""

    row: Row
    dec_rad: float
    sigma_rad: float
    level_rad: float
    settings: list[float]  # in turns
    offsets_rad: Sequence[float]  # from the meridian
    bends_rad: list[float]  # the curvature at each offset

    @property
    def turns(self) -> float:
        return fmean(self.settings)

    @property
    def curvature_rad(self) -> float:
        return fmean(self.bends_rad)

    @property
    def sign(self) -> int:
        return 1 if self.row["eyepiece"] == "east" else -1


@dataclass(frozen=True)
class Solved:
    """A pair's working, which the adjustment of all nights needs again."""

    pair: Pair
    south: Culmination
    north: Culmination
    screw_rad: float
    refraction_rad: float  # rₛ − rₙ

    @property
    def stars(self) -> tuple[Culmination, Culmination]:
        return self.south, self.north

    @cached_property
    def turns(self) -> float:
        """m_east − m_west, corrected for level and curvature."""
        return sum(
            star.sign * (star.turns + (star.level_rad + star.curvature_rad) / self.screw_rad)
            for star in self.stars
        )

    @property
    def screw_turns(self) -> float:
        """The part of that which the screw itself measured."""
        return sum(star.sign * star.turns for star in self.stars)

    @property
    def latitude_rad(self) -> float:
        return (
            self.south.dec_rad
            + self.north.dec_rad
            + self.screw_rad * self.turns
            + self.refraction_rad
        ) / 2


def solve(page: Page, screw_rad: float) -> tuple[list[Solved], list[Notice]]:
    rows, latitude = page.rows, page.night.instant_site.latitude_rad
    decs = dict(zip(rows, _declinations(page, rows).T.tolist(), strict=True))
    sigmas = dict(zip(rows, page.star_sigmas_rad(rows).tolist(), strict=True))
    pairs, notices = find_pairs(page, {row.index: decs[row][0] > latitude for row in rows})
    found = []
    for pair in pairs:
        matched = _match(pair, decs, latitude)
        if isinstance(matched, Notice):
            notices += [matched] if pair.use else []
            continue
        levels = _levels_rad(page, pair)
        south, north = (
            _culmination(page, row, dec, sigmas[row], levels[row]) for dec, row in matched
        )
        found.append(Solved(pair, south, north, screw_rad, 0.0))
        notices += _check(page, found[-1])
    refractions = _refractions_rad(page, found).tolist() if found else []
    return [replace(s, refraction_rad=r) for s, r in zip(found, refractions, strict=True)], notices


def _refractions_rad(page: Page, pairs: Sequence[Solved]) -> Array:
    """rₛ − rₙ, at the zenith distances that each pair's own latitude gives."""
    decs = np.array([[star.dec_rad for star in solved.stars] for solved in pairs]).T
    latitudes, difference = (
        np.array([solved.latitude_rad for solved in pairs]),
        np.zeros(len(pairs)),
    )
    for _ in range(2):
        zenith = (latitudes + difference / 2 - decs) * [[1], [-1]]
        lifted = zenith - page.weather.refracted_rad(zenith)
        difference = lifted[0] - lifted[1]
    return difference


def _declinations(page: Page, rows: Sequence[Row]) -> Array:
    """Each star's declination at its upper culmination, and 180° − δ at its lower. The date is
    the evening's, unless planned times make it the clock's, which may already be the next."""
    night, planned = page.night, (row["planned.time"] for row in page.tables["readings"])
    times_s = [page.unwrapped(time_s) for time_s in planned if time_s is not None]
    middle_s = fmean(times_s) if times_s else night.midnight_s
    ra = page.places(rows, middle_s).ra_rad
    upper, lower = (
        page.places(rows, night.time_of_sidereal_s(ra + half, middle_s)).dec_rad
        for half in (0, TAU / 2)
    )
    return np.array([upper, np.copysign(TAU / 2, lower) - lower])


def _match(
    pair: Pair, decs: dict[Row, list[float]], latitude_rad: float
) -> list[tuple[float, Row]] | Notice:
    """The culminations at which the two stars stand equally far either side of the zenith, the
    southern first; or why there are none."""
    first, second = (decs[row] for row in pair.rows)
    options = [(first[0], second[0]), (first[1], second[0]), (first[0], second[1])]
    miss, best = min((abs(sum(option) / 2 - latitude_rad), option) for option in options)
    if miss > _WIDEST_PAIR_RAD or pair.first.star.identity == pair.second.star.identity:
        key, fault = "star", "has no two stars that culminate at one zenith distance: one misnamed?"
    elif pair.first["eyepiece"] == pair.second["eyepiece"]:
        key, fault = "eyepiece", f"has the eyepiece {pair.first['eyepiece']} for both stars"
    else:
        return sorted(zip(best, pair.rows, strict=True), key=lambda item: item[0])
    return Notice.warning("unsolvable", f"pair {pair.label} {fault}", pair.second.index, key)


def level_values_rad(page: Page) -> dict[str, float | None]:
    first = page.instrument.level_value_rad
    return {"level": first, "second_level": page.instrument.second_level_value_rad or first}


def _levels_rad(page: Page, pair: Pair) -> dict[Row, float]:
    """μ b for each star, as the mean of the levels that were read for both."""
    values = level_values_rad(page).items()
    read = {key: value or 0.0 for key, value in values if is_levelled(pair, key, value)}
    scale = page.instrument.level_sense / max(len(read), 1)
    return {
        row: scale * sum(value * bubble_centre(row[key]) for key, value in read.items())
        for row in pair.rows
    }


def curvature_rad(offset_rad: float, dec_rad: float) -> float:
    """How far towards the north pole a star's path has bent at an offset from the meridian.
    The classical ½ F² tan δ is its first term, which is not enough within degrees of the pole."""
    sine = abs(math.sin(dec_rad))
    bend = math.asin(min(sine / math.cos(offset_rad), 1.0)) - math.asin(sine)
    return math.copysign(bend, math.tan(dec_rad))


def _culmination(
    page: Page, row: Row, dec_rad: float, sigma_rad: float, level_rad: float
) -> Culmination:
    settings = [page.instrument.micrometer_sense * turns for turns in row["micrometer"]]
    offsets = row["offsets"] or page.settings["offsets"] or (0.0,)
    sign = 1 if row["eyepiece"] == "east" else -1
    bends = [sign * curvature_rad(offset, dec_rad) for offset in offsets]
    return Culmination(row, dec_rad, sigma_rad, level_rad, settings, offsets, bends)


def _check(page: Page, solved: Solved) -> Iterator[Notice]:
    for key, value_rad in level_values_rad(page).items():
        yield from check_level(solved.pair, key, value_rad)
    for star in solved.stars:
        row, settings, bends = star.row, star.settings, star.bends_rad
        if len(bends) not in (1, len(settings)):
            message = f"has {len(settings)} settings but {len(bends)} offsets"
            message += "; their mean curvature is used"
            yield Notice.warning("offset-count", message, row.index, "offsets")


def _settings_range_rad(star: Culmination, screw_rad: float) -> float:
    bends = star.bends_rad if len(star.bends_rad) == len(star.settings) else repeat(0.0)
    straight = [turns * screw_rad + bend for turns, bend in zip(star.settings, bends, strict=False)]
    return max(straight) - min(straight)


def check_settings(page: Page, pairs: Sequence[Solved]) -> Iterator[Notice]:
    """A star's settings must agree, once the curvature of its path is taken out."""
    ranges_rad = {
        star.row: _settings_range_rad(star, solved.screw_rad)
        for solved in pairs
        for star in solved.stars
        if star.row.use and len(star.settings) > 1
    }
    usual_rad = median(ranges_rad.values()) if ranges_rad else 0.0
    widest_rad = _WIDEST_SETTINGS * Observer(page.instrument).micrometer_rad
    limit_rad = max(_SETTINGS_APART_RAD, min(_USUAL_RANGES * usual_rad, widest_rad))
    for row, apart in ranges_rad.items():
        if apart > limit_rad:
            message = f"the micrometer settings differ by {apart / ARCSEC:.1f}″: one misread?"
            yield Notice.warning("micrometer-settings", message, row.index, "micrometer")

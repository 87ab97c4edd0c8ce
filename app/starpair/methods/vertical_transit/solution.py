"""The vertical in which the stars stood, pair by pair or from the whole night."""

import math
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from starpair.adjustment.least_squares import Fit, adjust, solve_each
from starpair.errors import Notice
from starpair.methods.vertical_transit.readings import (
    Link,
    check_contacts,
    contacts_s,
    link_at,
    missing_contacts,
    read_links,
)
from starpair.notation.constants import ARCSEC, DEGREE, TAU, TIME_SECOND, Array, Floats, centred
from starpair.reduction.page import Page
from starpair.reduction.stars.pairing import Pair, find_pairs
from starpair.reduction.stars.pointings import Pointings
from starpair.reduction.stars.true_time import agreeing, height_costs
from starpair.sky.horizon import Direction, to_horizon
from starpair.sky.places import Place
from starpair.sky.triangle import vertical_crossings

FAR_FROM_VERTICAL_RAD = 1 * DEGREE
# Below this determinant, a pair's equations magnify its errors some fifty times.
_WEAKEST_PAIR = 0.02
_SETTLED_RAD = 0.1 * ARCSEC  # the next step of Newton's method would be under 0.0001″


@dataclass(frozen=True)
class Transits:
    """The stars of all pairs, two by two. `second` is the unknown beside the azimuth: "time",
    "latitude", or, for variant B in the meridian, a "tilt" of the vertical that is not reported."""

    seen: Pointings
    axis_rad: Array  # the height of the axis' end 90° clockwise of the mark
    second: str

    def equations(
        self, azimuth_rad: Floats, other_rad: Floats
    ) -> tuple[Array, Array, dict[str, Array]]:
        """Each star's mean distance from the plane, which should be nil; its derivatives by
        the two unknowns; and those by each thing that might be the second."""
        seen, instrument = self.seen, self.seen.page.instrument
        later, north = (other_rad if self.second == name else 0.0 for name in ("time", "latitude"))
        each = seen.each(later, north)
        apart = each.azimuth_rad - np.broadcast_to(azimuth_rad, len(seen.rows))[seen.owner]
        sin_z = np.sin(each.zenith_distance_rad)
        across, along = seen.mean(sin_z * np.sin(apart)), seen.mean(sin_z * np.cos(apart))
        up = seen.mean(np.cos(each.zenith_distance_rad))
        latitude = seen.page.night.instant_site.latitude_rad + north
        slopes = {
            "time": np.sin(latitude) * along - np.cos(latitude) * np.cos(azimuth_rad) * up,
            "latitude": np.sin(azimuth_rad) * up,
            "tilt": up,
        }
        early = (instrument.contact_width_s + instrument.backlash_s) / 2 * TIME_SECOND
        tilt = self.axis_rad + (other_rad if self.second == "tilt" else 0.0)
        distance = across * np.cos(tilt) + up * np.sin(tilt) + np.sign(slopes["time"]) * early
        return distance, np.column_stack([-along, slopes[self.second]]), slopes


@dataclass(frozen=True)
class Solution:
    """Arrays by pair: the vertical's azimuth, the second unknown, and whether the pair could be
    solved (`sound`). `gains` holds the change of both unknowns for one radian of each star's
    distance from the plane; `slopes` are by star, as `Transits.equations` gives them."""

    transits: Transits
    pairs: list[Pair]
    links: list[Link]
    azimuth_rad: Array
    other_rad: Array
    gains: Array
    slopes: dict[str, Array]
    sound: Array

    @property
    def page(self) -> Page:
        return self.transits.seen.page

    @cached_property
    def used(self) -> Array:
        return np.flatnonzero(self.sound & [pair.use for pair in self.pairs])

    @cached_property
    def reading_s(self) -> Array:
        return self.transits.seen.reading_s.reshape(-1, 2).mean(axis=1)

    @cached_property
    def link_rad(self) -> Array:
        return link_at(self.links, self.reading_s)

    @cached_property
    def star_lack_rad(self) -> Floats:
        """By star, what its pair found the hour angles to lack."""
        return np.repeat(self.other_rad, 2) if self.transits.second == "time" else 0.0

    @cached_property
    def direction(self) -> Direction:
        """Where each star really stood, however wrong the clock."""
        return self.transits.seen.direction(self.star_lack_rad)

    def lack_rad(self) -> Array:
        return self.other_rad[self.used if self.transits.second == "time" else []]

    def adjusted(self, pairs: Array) -> Fit | None:
        """The mark's azimuth and the second unknown from every star of these pairs at once.
        A star that serves two pairs counts once."""
        seen = self.transits.seen
        stars = {seen.rows[k]: k for k in stars_of(pairs)}
        link_rad = link_at(self.links, seen.reading_s)

        def equations(unknowns: Array) -> tuple[Array, Array]:
            distance, design, _ = self.transits.equations(unknowns[0] - link_rad, unknowns[1])
            return design, -distance

        marks_rad = self.azimuth_rad + self.link_rad
        start = np.median([marks_rad[pairs], self.other_rad[pairs]], axis=1)
        # After a step of 5″ the next would be under 0.001″.
        return adjust(equations, start, 5 * ARCSEC, chosen=np.array(list(stars.values())))


def stars_of(pairs: Array) -> Array:
    """The positions of these pairs' stars in the arrays by star."""
    return (2 * pairs[:, None] + (0, 1)).ravel()


def solve(page: Page) -> tuple[Solution | None, list[Notice]]:
    contacts = {row: times for row in page.rows if (times := contacts_s(page, row))}
    notices = [missing_contacts(row) for row in page.rows if row.use and row not in contacts]
    links, link_notices = read_links(page)
    notices += link_notices
    if not contacts:
        return None, notices
    start, second = page.settings["instrument_azimuth"], _second_unknown(page)
    rough = page.sight(list(contacts), [fmean(times) for times in contacts.values()]).direction
    lack = _first_lack_rad(rough, start) if second == "time" else 0.0
    rough = to_horizon(Place(0.0, rough.dec_rad), rough.hour_angle_rad + lack, rough.latitude_rad)
    ahead = (np.cos(rough.azimuth_rad - start) > 0).tolist()
    pairs, unpaired = find_pairs(page, {r.index: a for r, a in zip(contacts, ahead, strict=True)})
    notices += unpaired
    if not pairs:
        return None, notices
    rows = [row for pair in pairs for row in pair.rows]
    axis = -np.array([row["inclination"] for row in rows]) * TIME_SECOND
    transits = Transits(Pointings.of(page, rows, [contacts[row] for row in rows]), axis, second)
    solution = _solve_pairs(transits, pairs, links, (start, lack))
    return solution, [*notices, *check_contacts(transits.seen, solution.slopes["time"])]


def _second_unknown(page: Page) -> str:
    if page.settings["variant"] == "A":
        return "time"
    # Within 6° of the meridian, the latitude hardly moves a star across the vertical.
    return "latitude" if abs(math.sin(page.settings["instrument_azimuth"])) > 0.1 else "tilt"


def _solve_pairs(
    transits: Transits, pairs: list[Pair], links: list[Link], start: tuple[float, float]
) -> Solution:
    """Newton's method on each pair's two equations, whose steps follow from Cramer's rule."""

    def linearised(unknowns: Floats) -> tuple[Array, Array, Array, dict[str, Array]]:
        distance, design, slopes = transits.equations(*np.repeat(unknowns, 2, axis=1))
        (a, b), (c, d) = design.reshape(-1, 2, 2).transpose(1, 2, 0)
        adjugate = np.array([[d, -b], [-c, a]])
        misfit = -(adjugate * distance.reshape(-1, 2).T).sum(axis=1)
        return a * d - b * c, misfit, adjugate, slopes

    first = np.tile(start, (len(pairs), 1)).T
    unknowns = np.asarray(solve_each(lambda u: linearised(u)[:2], first, _SETTLED_RAD, rounds=7))
    determinant, misfit, adjugate, slopes = linearised(unknowns)
    step = misfit / determinant
    azimuth_rad, other_rad = unknowns + step
    sound = (np.abs(step).max(axis=0) < _SETTLED_RAD) & (np.abs(determinant) > _WEAKEST_PAIR)
    sound &= np.abs(centred(azimuth_rad - start[0])) < 10 * FAR_FROM_VERTICAL_RAD
    gains = -(adjugate / determinant).transpose(2, 0, 1)
    return Solution(transits, pairs, links, azimuth_rad, other_rad, gains, slopes, sound)


def _first_lack_rad(rough: Direction, azimuth_rad: float) -> float:
    """A starting value for what the hour angles lack. It is zero unless the clock leaves most
    stars degrees from the vertical; then it is what brings them into it above the horizon."""
    across = np.sin(rough.azimuth_rad - azimuth_rad) * np.sin(rough.zenith_distance_rad)
    if np.median(np.abs(across) + (rough.zenith_distance_rad > TAU / 4)) < FAR_FROM_VERTICAL_RAD:
        return 0.0
    latitude, dec = rough.latitude_rad, rough.dec_rad
    crossings = np.array(vertical_crossings(dec, azimuth_rad, latitude, nearest=True)[::-1])
    zenith = to_horizon(Place(0.0, dec), crossings, latitude).zenith_distance_rad
    found = agreeing(centred(crossings - rough.hour_angle_rad), height_costs(zenith))
    return float(found[0] + np.median(centred(found - found[0])))

"""The vertical in which the stars stood, pair by pair or from the whole night."""

import math
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from starpair.methods.vertical_transit.readings import (
    check_contacts,
    contacts_s,
    link_at,
    read_links,
)
from starpair.notation.constants import ARCSEC, DEGREE, TAU, TIME_SECOND, Array, Floats, centred
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction
from starpair.reduction.stars.pairing import Pair, find_pairs
from starpair.reduction.stars.pointings import Pointings
from starpair.reduction.stars.true_time import agreeing, height_costs
from starpair.sky.horizon import Direction, to_horizon
from starpair.sky.places import Place

FAR_FROM_VERTICAL_RAD = 1 * DEGREE
_WEAKEST_PAIR = 0.02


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
        tilt = self.axis_rad + other_rad * (self.second == "tilt")
        distance = across * np.cos(tilt) + up * np.sin(tilt) + np.sign(slopes["time"]) * early
        return distance, np.column_stack([-along, slopes[self.second]]), slopes


@dataclass(frozen=True)
class Solution:
    """By pair. `gains` are those of the two unknowns for one radian of each star's distance."""

    transits: Transits
    pairs: list[Pair]
    links: Array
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

    def lack_rad(self) -> Array:
        return self.other_rad[self.used if self.transits.second == "time" else []]

    def adjusted(self, pairs: Array) -> tuple[float, float | None, int]:
        """The mark's azimuth from every star of these pairs at once, its error, and the degrees
        of freedom. A star that serves two pairs counts once."""
        seen = self.transits.seen
        stars = list({seen.rows[k]: k for k in (2 * pairs[:, None] + (0, 1)).ravel()}.values())
        link, marks = link_at(self.links, seen.reading_s), (self.azimuth_rad + self.link_rad)[pairs]
        unknowns = np.median([marks, self.other_rad[pairs]], axis=1)
        for _ in range(5):
            distance, design, _ = self.transits.equations(unknowns[0] - link, unknowns[1])
            gains = np.linalg.pinv(design[stars])
            step = gains @ distance[stars]
            unknowns -= step
            if np.abs(step).max() < 5 * ARCSEC:  # the next would be under 0.001″
                break
        squares, dof = np.sum((distance[stars] - design[stars] @ step) ** 2), len(stars) - 2
        sigma = math.sqrt(squares / dof * np.sum(gains[0] ** 2)) if dof else None
        return float(unknowns[0]), sigma, dof


def solve(page: Page, out: Reduction) -> Solution | None:
    contacts = {row: times for row in page.rows if (times := contacts_s(page, row, out))}
    links, start = read_links(page, out), page.settings["instrument_azimuth"]
    if not contacts:
        return None
    second = "latitude" if abs(math.sin(start)) > 0.1 else "tilt"
    second = "time" if page.settings["variant"] == "A" else second
    rough = page.sight(list(contacts), [fmean(times) for times in contacts.values()]).direction
    lack = _first_lack_rad(rough, start) if second == "time" else 0.0
    rough = to_horizon(Place(0.0, rough.dec_rad), rough.hour_angle_rad + lack, rough.latitude_rad)
    ahead = (np.cos(rough.azimuth_rad - start) > 0).tolist()
    pairs = find_pairs(page, dict(zip((row.index for row in contacts), ahead, strict=True)), out)
    if not pairs:
        return None
    rows = [row for pair in pairs for row in pair.rows]
    axis = -np.array([row["inclination"] for row in rows]) * TIME_SECOND
    transits = Transits(Pointings.of(page, rows, [contacts[row] for row in rows]), axis, second)

    unknowns = np.tile([start, lack], (len(pairs), 1))
    for _ in range(8):
        distance, design, slopes = transits.equations(*np.repeat(unknowns, 2, axis=0).T)
        (a, b), (c, d) = design.reshape(-1, 2, 2).transpose(1, 2, 0)
        determinant = a * d - b * c
        gains = -np.array([[d, -b], [-c, a]]).transpose(2, 0, 1) / determinant[:, None, None]
        step = (gains @ distance.reshape(-1, 2, 1))[..., 0]
        unknowns = unknowns + step
        settled = np.abs(step).max(axis=1) < 0.1 * ARCSEC  # the next would be under 0.0001″
        if settled.all():
            break
    sound = settled & (np.abs(determinant) > _WEAKEST_PAIR)
    sound &= np.abs(centred(unknowns[:, 0] - start)) < 10 * FAR_FROM_VERTICAL_RAD
    check_contacts(transits.seen, slopes["time"], out)
    return Solution(transits, pairs, links, unknowns[:, 0], unknowns[:, 1], gains, slopes, sound)


def _first_lack_rad(rough: Direction, azimuth_rad: float) -> float:
    """Nothing, unless the clock leaves most stars degrees from the vertical: then what brings
    them into it, above the horizon."""
    across = np.sin(rough.azimuth_rad - azimuth_rad) * np.sin(rough.zenith_distance_rad)
    if np.median(np.abs(across) + (rough.zenith_distance_rad > TAU / 4)) < FAR_FROM_VERTICAL_RAD:
        return 0.0
    latitude, dec = rough.latitude_rad, rough.dec_rad
    x, y = math.cos(azimuth_rad), math.sin(latitude) * math.sin(azimuth_rad)
    sine = -np.tan(dec) * math.cos(latitude) * math.sin(azimuth_rad) / max(math.hypot(x, y), 1e-9)
    angle = np.arcsin(np.clip(sine, -1, 1))
    crossings = math.atan2(y, x) + np.array([angle, TAU / 2 - angle])
    zenith = to_horizon(Place(0.0, dec), crossings, latitude).zenith_distance_rad
    found = agreeing(centred(crossings - rough.hour_angle_rad), height_costs(zenith))
    return float(found[0] + np.median(centred(found - found[0])))

"""A night as the planner sees it: where the stars stand, when it is dark, where the Moon is.

The search takes every star at its midnight place and sidereal time as uniform, which is good
to 0.3″. What is printed or booked is computed afresh by the full model.
"""

import datetime as dt
import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import erfa
import numpy as np

from starpair.book.setup import Setup
from starpair.clocks.clock import Correction
from starpair.errors import InputError
from starpair.instrument.observer_errors import Observer
from starpair.notation.constants import ARCMIN, DAY_S, DEGREE, TAU, TIME_SECOND, Array, Floats
from starpair.planning.geometry import neighbours
from starpair.planning.request import Request
from starpair.reduction.method_list import MethodList
from starpair.sky.catalogue import Catalogue
from starpair.sky.horizon import Direction, Site
from starpair.sky.instants import moment_of
from starpair.sky.names import SUN_INDEX
from starpair.sky.night import Night
from starpair.sky.places import Place, moon_place, sun_place
from starpair.sky.refraction import Weather

CONFUSING_RAD = 15 * ARCMIN
CONFUSING_MAGNITUDES = 1.5
_MINUTES = np.arange(0.0, DAY_S + 1, 60)
_LONGEST_DARK_S = 16 * 3600.0  # of a polar night, unless the observer chooses the hours
_MORNING_DAYS = 5 / 24  # for so long before noon, tonight is already the coming night
_APPARENT_FIELD_RAD = 40 * DEGREE
_HIGHEST_LATITUDE_RAD = 89.9 * DEGREE
_KEYS_OF_A_NIGHT = ("keeps", "utc_offset", "zone", "latitude", "longitude")


class Track(NamedTuple):
    """The Sun or Moon at each minute from noon."""

    place: Place
    direction: Direction


def night_of(setup: Setup, date: dt.date) -> Night:
    """The night that begins on a date, on the scale of the book's clock. If a zone's clocks
    change in it, the evening's offset holds until morning."""
    for notice in setup.notices:
        if notice.level == "error" and notice.key in _KEYS_OF_A_NIGHT:
            raise InputError(notice.message)
    if (site := setup.station.site) is None:
        raise InputError("the station needs a latitude and a longitude")
    if abs(site.latitude_rad) > _HIGHEST_LATITUDE_RAD:
        raise InputError("at the pole there is no meridian to plan by; move the station off it")
    return Night(
        site, date, setup.clock.keeps, setup.clock.on(date).utc_offset_s, stars=setup.stars
    )


def tonight(setup: Setup, now_mjd: float) -> dt.date:
    """The date of the night in progress or, from 7 in the morning, of the coming one."""
    return night_of(setup, moment_of(now_mjd).date()).near(now_mjd + _MORNING_DAYS).date


def tonight_at(site: Site, now_mjd: float) -> dt.date:
    """The same for a place that has no book yet."""
    return Night(site, moment_of(now_mjd).date()).near(now_mjd + _MORNING_DAYS).date


@lru_cache(maxsize=4)
def confusable(stars: Catalogue) -> Array:
    """Whether each star has a neighbour that could be taken for it in the field."""
    one, other = neighbours(stars.dec_rad, stars.dec_rad, 0.0, CONFUSING_RAD)
    near = np.cos(stars.ra_rad[one] - stars.ra_rad[other]) > 0.9
    one, other = (side[near & (one != other)] for side in (one, other))
    vectors = erfa.ufunc.s2c(stars.ra_rad, stars.dec_rad)
    close = np.sum(vectors[one] * vectors[other], axis=1) > math.cos(CONFUSING_RAD)
    found = np.zeros(len(stars.hip), bool)
    for star, neighbour in ((one[close], other[close]), (other[close], one[close])):
        bright = stars.magnitude[neighbour] < stars.magnitude[star] + CONFUSING_MAGNITUDES
        found[star[bright]] = True
    return found


@dataclass(frozen=True, eq=False)
class NightSky:
    """One night at one station, with what is asked of it. Times are true times on the night's
    running scale."""

    methods: MethodList
    setup: Setup
    night: Night
    request: Request
    correction: Correction | None = None

    @cached_property
    def observer(self) -> Observer:
        return Observer(self.setup.instrument)

    @property
    def catalogue(self) -> Catalogue:
        """With the book's own stars."""
        return self.night.stars.catalogue

    @property
    def weather(self) -> Weather:
        return Weather.standard(self.night.site.height_m)

    @property
    def mark_name(self) -> str:
        return self.request.mark or next(iter(self.setup.marks), "Mark")

    @property
    def latitude_rad(self) -> float:
        return self.night.instant_site.latitude_rad

    @property
    def noon_s(self) -> float:
        return self.night.noon_s

    @property
    def turn_rad_s(self) -> float:
        """The sky's turn in one second of the clock."""
        return TIME_SECOND * self.night.sidereal_rate

    @property
    def field_radius_rad(self) -> float:
        return _APPARENT_FIELD_RAD / 2 / self.setup.instrument.magnification

    @property
    def thread_reach_rad(self) -> float:
        """From the middle thread to the outermost."""
        return max(map(abs, self.setup.instrument.threads_rad), default=0.0)

    @cached_property
    def places(self) -> Place:
        return self.night.place(np.arange(len(self.catalogue.hip)), self.night.midnight_s)

    @cached_property
    def star_sigmas_rad(self) -> Array:
        return self.catalogue.sigma_rad(np.arange(len(self.catalogue.hip)), self.night.year)

    @cached_property
    def _noon_sidereal_rad(self) -> float:
        midnight_rad = float(self.night.sidereal_rad(self.night.midnight_s))
        return midnight_rad - DAY_S / 2 * self.turn_rad_s

    def sidereal_rad(self, time_s: Floats) -> Floats:
        """Running on past a full turn."""
        return self._noon_sidereal_rad + (time_s - self.noon_s) * self.turn_rad_s

    def time_s(self, sidereal_rad: Floats) -> Floats:
        """When a sidereal time first comes after noon."""
        return self.noon_s + (sidereal_rad - self._noon_sidereal_rad) % TAU / self.turn_rad_s

    def running_s(self, time_of_day_s: Floats) -> Floats:
        return self.noon_s + (time_of_day_s - self.noon_s) % DAY_S

    def reading_s(self, time_s: Floats) -> Floats:
        """What the clock will read at a true time, as far as its correction is known."""
        return time_s - self.correction.at(time_s) if self.correction else time_s

    def minute(self, time_s: Floats) -> Floats:
        """An index into a Track."""
        return np.clip(np.rint((time_s - self.noon_s) / 60), 0, len(_MINUTES) - 1).astype(int)

    def place(self, star: Array, time_s: Array) -> Place:
        if star.size and star.flat[0] == SUN_INDEX:
            return Place(*(part[self.minute(time_s)] for part in self.sun.place))
        return Place(self.places.ra_rad[star], self.places.dec_rad[star])

    @cached_property
    def sun(self) -> Track:
        return self._track(sun_place(self._tt_mjd))

    @cached_property
    def moon(self) -> Track:
        return self._track(moon_place(self._tt_mjd))

    @property
    def minutes_s(self) -> Array:
        return self.noon_s + _MINUTES

    @property
    def _tt_mjd(self) -> Array:
        return self.night.tt_mjd(self.night.utc_mjd(self.minutes_s[::180]))

    def _track(self, nodes: Place) -> Track:
        parts = np.unwrap(nodes.ra_rad), nodes.dec_rad, nodes.nearness
        place = Place(*(np.interp(_MINUTES, _MINUTES[::180], part) for part in parts))
        return Track(place, self.night.horizon(place, self.sidereal_rad(self.minutes_s)))

    @property
    def sun_depression_rad(self) -> Array:
        return self.sun.direction.zenith_distance_rad - TAU / 4

    @cached_property
    def dark_s(self) -> tuple[float, float] | None:
        """From when to when the Sun is below the twilight limit, if it ever is."""
        times_s = self.minutes_s[self.sun_depression_rad >= self.request.twilight_rad]
        return (float(times_s[0]), float(times_s[-1])) if times_s.size else None

    def window_s(self, by_day: bool = False) -> tuple[float, float] | None:
        """The hours to fill: those chosen, with dusk and dawn for an end that is left open."""
        start_s, end_s = (
            None if given is None else float(self.running_s(given))
            for given in (self.request.start_s, self.request.end_s)
        )
        last_s = self.noon_s + DAY_S - 1
        if start_s is not None and end_s is not None:
            return start_s, end_s if end_s >= start_s else last_s
        if by_day:
            dusk_s, dawn_s = self.noon_s, last_s
        elif self.dark_s:
            spare_s = (DAY_S - _LONGEST_DARK_S) / 2
            dusk_s = max(self.dark_s[0], self.noon_s + spare_s)
            dawn_s = min(self.dark_s[1], last_s - spare_s)
        else:
            return None
        return dusk_s if start_s is None else start_s, dawn_s if end_s is None else end_s

    def skyline_rad(self, azimuth_rad: Floats) -> Floats:
        """The altitude of the obstructed horizon."""
        azimuths, altitudes = zip(*(self.request.horizon or [(0.0, 0.0)]), strict=True)
        return np.interp(azimuth_rad, azimuths, altitudes, period=TAU)

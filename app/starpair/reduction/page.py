"""What a method is given: one page read into numbers, with whatever the method needs."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from starpair.book import schema
from starpair.book.setup import Setup
from starpair.clocks.clock import Clock, Correction
from starpair.instrument.theodolite import Instrument
from starpair.notation.constants import ARCSEC, DAY_S, TIME_SECOND, Array, Floats
from starpair.notation.printing import Units
from starpair.notation.times import ThreadTimes
from starpair.reduction.method import Method
from starpair.reduction.quantities import AZIMUTH
from starpair.reduction.results import MarkAzimuth, Result
from starpair.sky.horizon import Direction
from starpair.sky.names import Star
from starpair.sky.night import Night
from starpair.sky.places import Place
from starpair.sky.refraction import Weather
from starpair.sky.time_scale import TimeScale

# An old almanac does not say how good it is; the fundamental catalogues were about this good.
ALMANAC_SIGMA_RAD = 0.2 * ARCSEC
_Handed = TypeVar("_Handed")


@dataclass(frozen=True)
class Target:
    """A row's star as written, with whatever of its place was typed. `star` is None only if
    the catalogue lacks it and the place is typed."""

    name: str
    star: Star | None
    ra_rad: float | None = None
    dec_rad: float | None = None

    @property
    def is_sun(self) -> bool:
        return self.star is not None and self.star.is_sun

    @property
    def identity(self) -> int | str:
        return self.star.index if self.star else self.name.casefold()


@dataclass(frozen=True, eq=False)
class Row:
    """One row; `row["face"]` is a column's value. It is `ready` if nothing is bad or missing.
    `unread` are the keys that were written but could not be read; None is the whole row."""

    index: int
    values: Mapping[str, Any]
    use: bool
    ready: bool
    target: Target | None = None
    unread: frozenset[str | None] = frozenset()

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    @property
    def star(self) -> Target:
        assert self.target is not None
        return self.target


class Sighting(NamedTuple):
    """Arrays with one entry for each (row, clock reading) that was asked for."""

    reading_s: Array
    correction_s: Array
    sidereal_rad: Array
    place: Place
    direction: Direction  # azimuth from tonight's pole


@dataclass(frozen=True)
class Timing:
    """How a page's clock readings become true times on its scale, which is a `Night` if the
    method needs the sky."""

    scale: TimeScale
    day_start_s: float  # a reading without a date lies in the 24 hours from here
    correction: Correction
    in_leap_second_s: tuple[float, ...] = ()  # the readings that were made during one


@dataclass(frozen=True)
class Page:
    """`tables` has every table of the method; a named table's rows hold their name under "name".
    `handed` is what other pages gave it. It has `timing` if the method needs a clock or the sky.
    """

    number: int  # from 1
    method: Method
    setup: Setup
    settings: Mapping[str, Any]
    tables: Mapping[str, Sequence[Row]]
    handed: Sequence[object] = ()
    timing: Timing | None = None

    @property
    def date(self) -> dt.date:
        date: dt.date | None = self.settings["date"]
        assert date, f"{self.method.name} does not declare Need.DATE"
        return date

    @property
    def _timing(self) -> Timing:
        assert self.timing, f"{self.method.name} declares neither Need.CLOCK nor Need.SKY"
        return self.timing

    @property
    def scale(self) -> TimeScale:
        return self._timing.scale

    @property
    def night(self) -> Night:
        assert isinstance(self.scale, Night), f"{self.method.name} does not declare Need.SKY"
        return self.scale

    @property
    def correction(self) -> Correction:
        return self._timing.correction

    @cached_property
    def weather(self) -> Weather:
        """As written on the page; what is not is taken from the standard atmosphere."""
        site = self.setup.station.site
        standard = Weather.standard(site.height_m if site else 0.0)
        temperature, pressure, humidity = (self.settings.get(field.key) for field in schema.WEATHER)
        return Weather(
            standard.temperature_c if temperature is None else temperature,
            pressure or standard.pressure_hpa,
            standard.humidity_percent if humidity is None else humidity,
        )

    def taken(self, kind: type[_Handed]) -> list[_Handed]:
        """What other pages have handed on, in the book's order."""
        return [item for item in self.handed if isinstance(item, kind)]

    def mark_azimuths(self, results: Sequence[Result]) -> list[MarkAzimuth]:
        """This page's azimuths, to hand on."""
        return [MarkAzimuth(r, self.origin) for r in results if r.quantity is AZIMUTH]

    @property
    def rows(self) -> list[Row]:
        """The readings that can be reduced, struck-out ones included."""
        return [row for row in self.tables["readings"] if row.ready]

    @property
    def body_name(self) -> str:
        """For messages: "the Sun" if the rows name nothing else, and otherwise "a star"."""
        targets = [row.target for row in self.tables["readings"] if row.target]
        return "the Sun" if targets and all(target.is_sun for target in targets) else "a star"

    @property
    def instrument(self) -> Instrument:
        return self.setup.instrument

    @property
    def clock(self) -> Clock:
        return self.setup.clock

    @property
    def late_s(self) -> float:
        """The observer's personal equation, which is taken off every time of a star."""
        return self.setup.personal.late_s or 0.0

    @property
    def units(self) -> Units:
        return self.setup.units

    @property
    def origin(self) -> str:
        """How other pages' sheets refer to this one."""
        date = self.settings["date"]
        return f"page {self.number} ({self.method.name}{f', {date}' if date else ''})"

    def unwrapped(self, reading_s: Floats) -> Floats:
        """A reading of 0 to 24 h on the night's running scale."""
        start_s = self._timing.day_start_s
        return start_s + (reading_s - start_s) % DAY_S

    def times(self, row: Row, key: str = "times") -> ThreadTimes:
        """A row's thread times on the night's running scale."""
        times: ThreadTimes = row[key]
        first_s = times.observed_s[0]
        days = round((self.unwrapped(first_s) - first_s) / DAY_S)
        return times.shifted(days * DAY_S) if days else times

    def places(self, rows: Sequence[Row], time_s: Floats) -> Place:
        """Each row's apparent place: as typed, or else from the catalogue."""
        targets = [row.star for row in rows]
        indices = np.array([t.star.index if t.star else 0 for t in targets], int)
        computed = self.night.place(indices, time_s)
        typed = np.array([(t.ra_rad, t.dec_rad) for t in targets], float).reshape(-1, 2).T
        ra, dec = (np.where(np.isnan(t), c, t) for t, c in zip(typed, computed[:2], strict=True))
        return Place(ra, dec, computed.nearness)

    def sight(self, rows: Sequence[Row], reading_s: Floats, extra_s: Floats = 0.0) -> Sighting:
        """Where each row's star stood at an unwrapped reading; `extra_s` adds to the correction."""
        reading_s = np.asarray(reading_s, float)
        correction_s = self.correction.at(reading_s) + extra_s
        time_s = reading_s + correction_s - self.late_s
        place, sidereal = self.places(rows, time_s), self.night.sidereal_rad(time_s)
        for leap_s in self._timing.in_leap_second_s:
            # The scale has no second 60, and takes such a reading for the second that follows.
            during = np.abs(reading_s - leap_s) < 1e-6
            sidereal = sidereal - during * self.night.sidereal_rate * TIME_SECOND
        return Sighting(
            reading_s, correction_s, sidereal, place, self.night.horizon(place, sidereal)
        )

    def star_sigmas_rad(self, rows: Sequence[Row], with_orbits: bool = False) -> Array:
        """The uncertainty of each row's place. A known orbit makes no star doubtful, so it counts
        only if asked for."""
        targets = [row.star for row in rows]
        indices = np.array([t.star.index if t.star else 0 for t in targets], int)
        sigmas = self.night.stars.catalogue.sigma_rad(indices, self.night.year)
        if with_orbits:
            sigmas = np.hypot(
                sigmas, self.night.stars.catalogue.orbit_sigma_rad(indices, self.night.year)
            )
        sigmas = np.where([t.is_sun for t in targets], 0.02 * ARCSEC, sigmas)
        return np.where([t.dec_rad is not None for t in targets], ALMANAC_SIGMA_RAD, sigmas)

"""The kinds of time that a clock may keep, and their conversion to and from an instant."""

import datetime as dt
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from starpair.notation.constants import DAY_S, SIDEREAL_RATE, TAU, TIME_SECOND, Floats, centred
from starpair.sky import earth
from starpair.sky.horizon import Site, pole_shift
from starpair.sky.instants import mjd_of, rotation_angle_rad, tt_minus_utc_days, year_of
from starpair.sky.places import equation_of_origins_rad

TIME_SCALES = ("utc", "sidereal", "mean")


def pace(keeps: str) -> float:
    """Seconds of this kind of time in one mean second."""
    return SIDEREAL_RATE if keeps == "sidereal" else 1.0


@dataclass(frozen=True)
class TimeScale:
    """Turns true time (reading plus correction) into instants, around one date.

    A `time_s` counts seconds of the scale from the 0 h of `date` and runs on past 86400; on
    the sidereal scale it counts from the sidereal 0 h before local noon of `date`. The pole is
    taken at `epoch_s`, or at local midnight; it moves by 0.002″ in half a day. Typed values
    replace the IERS tables; outside the tables UT1 − UTC and the pole are taken as zero.
    Without a site, local times are those of Greenwich: enough to put readings in order.
    """

    site: Site | None  # referred to the mean pole
    date: dt.date
    keeps: str = "utc"
    utc_offset_s: float = 0.0
    epoch_s: float | None = None
    typed_ut1_utc_s: float | None = None
    typed_pole_rad: tuple[float, float] | None = None

    @cached_property
    def noon_mjd(self) -> float:
        """Local mean noon of the date."""
        east_days = self.site.longitude_rad / TAU if self.site else 0.0
        if self.keeps == "utc" and self.utc_offset_s:
            # Some zones lie on the other side of the date line from their longitude.
            east_days -= round(east_days - self.utc_offset_s / DAY_S)
        return mjd_of(self.date) + 0.5 - east_days

    @cached_property
    def epoch_mjd(self) -> float:
        if self.epoch_s is None or self.keeps != "utc":
            return self.noon_mjd + 0.5
        return float(self.utc_mjd(self.epoch_s))

    @property
    def year(self) -> float:
        return year_of(self.noon_mjd)

    @property
    def sidereal_rate(self) -> float:
        """Sidereal seconds in one second of this scale."""
        return SIDEREAL_RATE / pace(self.keeps)

    @cached_property
    def _table(self) -> earth.Table | None:
        return earth.orientation_table(self.epoch_mjd)

    @property
    def _table_source(self) -> earth.Source:
        return self._table.source(self.epoch_mjd) if self._table else "assumed"

    @property
    def ut1_source(self) -> earth.Source:
        return self._table_source if self.typed_ut1_utc_s is None else "typed"

    @property
    def pole_source(self) -> earth.Source:
        return self._table_source if self.typed_pole_rad is None else "typed"

    @property
    def ut1_sigma_s(self) -> float:
        if self.typed_ut1_utc_s is not None:
            return 0.0
        if self._table:
            return self._table.ut1_sigma_s(self.epoch_mjd)
        return earth.assumed_ut1_sigma_s(self.epoch_mjd)

    @property
    def pole_sigma_rad(self) -> float:
        if self.typed_pole_rad is not None:
            return 0.0
        if self._table:
            return self._table.pole_sigma_rad(self.epoch_mjd)
        return earth.assumed_pole_sigma_rad(self.epoch_mjd)

    def ut1_utc_s(self, utc_mjd: Floats) -> Floats:
        if self.typed_ut1_utc_s is not None:
            return self.typed_ut1_utc_s
        return self._table.ut1_utc_s(utc_mjd) if self._table else 0.0

    @cached_property
    def pole_rad(self) -> tuple[float, float]:
        """The pole's x and y."""
        if self.typed_pole_rad is not None:
            return self.typed_pole_rad
        return self._table.pole_rad(self.epoch_mjd) if self._table else (0.0, 0.0)

    @cached_property
    def meridian_rad(self) -> float:
        """The longitude about the pole of the date, to which local times refer."""
        if self.site is None:
            return 0.0
        return self.site.longitude_rad - pole_shift(self.site, *self.pole_rad).longitude_rad

    @cached_property
    def noon_s(self) -> float:
        """Local mean noon on this scale; the night lies within the next 86400 s."""
        return float(self.time_s(self.noon_mjd))

    @property
    def midnight_s(self) -> float:
        """Twelve hours of this scale after noon."""
        return self.noon_s + DAY_S / 2

    @cached_property
    def _noon_sidereal_s(self) -> float:
        return float(self._sidereal_at(self.noon_mjd) / TIME_SECOND)

    def near(self, utc_mjd: float) -> Self:
        """The night of this station and scale in which an instant lies, noon to noon."""
        days = dt.timedelta(days=math.floor(utc_mjd - self.noon_mjd))
        return replace(self, date=self.date + days, epoch_s=None) if days else self

    def tt_mjd(self, utc_mjd: Floats) -> Floats:
        return utc_mjd + tt_minus_utc_days(int(self.epoch_mjd))

    def _sidereal_at(self, utc_mjd: Floats) -> Floats:
        """Earth rotation angle − equation of the origins (as in ERFA's `gst06`) + λ east."""
        ut1_mjd = utc_mjd + self.ut1_utc_s(utc_mjd) / DAY_S
        greenwich = rotation_angle_rad(ut1_mjd) - equation_of_origins_rad(self.tt_mjd(utc_mjd))
        return (greenwich + self.meridian_rad) % TAU

    def time_s(self, utc_mjd: Floats) -> Floats:
        """An instant on this scale."""
        day_s = (utc_mjd - mjd_of(self.date)) * DAY_S
        if self.keeps == "utc":
            return day_s + self.utc_offset_s
        if self.keeps == "mean":
            return day_s + self.ut1_utc_s(utc_mjd) + self.meridian_rad / TIME_SECOND
        rough_s = self._noon_sidereal_s + (utc_mjd - self.noon_mjd) * DAY_S * SIDEREAL_RATE
        return rough_s + centred(self._sidereal_at(utc_mjd) / TIME_SECOND - rough_s, DAY_S)

    def utc_mjd(self, time_s: Floats) -> Floats:
        """The instant of a time on this scale; before 1962, in Universal Time."""
        if self.keeps == "utc":
            return mjd_of(self.date) + (time_s - self.utc_offset_s) / DAY_S
        rate = DAY_S * pace(self.keeps)
        rough_mjd = self.noon_mjd + (time_s - self.noon_s) / rate
        return rough_mjd + (time_s - self.time_s(rough_mjd)) / rate

    def sidereal_rad(self, time_s: Floats) -> Floats:
        """Local apparent sidereal time, on the instantaneous meridian."""
        if self.keeps == "sidereal":
            return time_s * TIME_SECOND % TAU
        return self._sidereal_at(self.utc_mjd(time_s))

    def time_of_sidereal_s(self, sidereal_rad: Floats, near_s: Floats = None) -> Floats:
        """When a sidereal time comes: nearest to `near_s`, or else first after local noon."""
        time_s = self.noon_s + DAY_S / 2 / self.sidereal_rate if near_s is None else near_s
        for _ in range(2):
            behind_rad = centred(sidereal_rad - self.sidereal_rad(time_s))
            time_s = time_s + behind_rad / TIME_SECOND / self.sidereal_rate
        return time_s

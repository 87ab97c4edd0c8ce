"""A clock, and what is known of its correction."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from starpair.clocks.zones import NOON_S, zone_offset_s
from starpair.notation.constants import DAY_S, Floats


@dataclass(frozen=True)
class Clock:
    """A clock as the book describes it. The correction is true time minus reading."""

    name: str = ""
    keeps: str = "utc"
    utc_offset_s: float = 0.0
    correction_s: float | None = None
    at_s: float | None = None
    rate_s_per_day: float | None = None
    sigma_s: float | None = None
    date: dt.date | None = None  # on which `at_s` lies, if the book says so
    ignores_leap_second: bool = False  # it runs on through one, as a watch does
    zone: str | None = None
    awaits_date: bool = False  # `utc_offset_s` is still to be found from the zone, by `on`

    def on(self, date: dt.date, time_s: float | None = None) -> "Clock":
        """With its zone's offset at a reading on that date, or else at noon."""
        if not (self.zone and self.awaits_date):
            return self
        offset_s = zone_offset_s(self.zone, date, NOON_S if time_s is None else time_s)
        return replace(self, utc_offset_s=offset_s, awaits_date=False)

    @property
    def identity(self) -> tuple[str, str, float]:
        """Corrections are shared between pages whose clocks agree in this."""
        return self.name.casefold(), self.keeps, self.utc_offset_s if self.keeps == "utc" else 0.0


@dataclass(frozen=True)
class Fix:
    """A clock's correction as one page determined it; `origin` says which, for the sheet."""

    clock: Clock
    utc_mjd: float
    correction_s: float
    sigma_s: float | None
    origin: str
    rate_s_per_day: float | None = None


class SignalFix(Fix):
    """From a time signal. For a local clock it is only as good as the adopted longitude."""


class StarFix(Fix):
    """From the stars, and so in the true local time of the station."""


class CarriedFix(Fix):
    """Carried over from another clock, or from another place."""


class RateFix(CarriedFix):
    """The night's rate from a comparison. Its correction only repeats what that page was given."""


@dataclass(frozen=True)
class Correction:
    """A correction along one page: straight lines between known points, continued at a rate.

    `origin` is a phrase for the sheet. `known` is false when zero is only being assumed, and
    it is `stale` when it comes from another night with no rate, or from days away.
    """

    readings_s: Sequence[float]
    corrections_s: Sequence[float]
    rates_s_per_day: tuple[float, float]  # before the first point and after the last
    sigma_s: float | None
    origin: str
    known: bool = True
    stale: bool = False
    by_stars: bool = False  # found by the observer's own timing of stars
    by_signals: bool = False  # and by nothing else, so a local time rests on the adopted longitude

    def at(self, reading_s: Floats) -> Floats:
        before_days = np.minimum(reading_s - self.readings_s[0], 0) / DAY_S
        after_days = np.maximum(reading_s - self.readings_s[-1], 0) / DAY_S
        beyond_s = before_days * self.rates_s_per_day[0] + after_days * self.rates_s_per_day[1]
        return np.interp(reading_s, self.readings_s, self.corrections_s) + beyond_s

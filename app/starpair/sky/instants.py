"""Dates, Terrestrial Time and Greenwich sidereal time. An instant is a Modified Julian Date."""

import datetime as dt
from functools import cache

import erfa
import numpy as np

from starpair.notation.constants import DAY_S, Floats

MJD_ZERO = dt.datetime(1858, 11, 17)
# TT − UT by decades from 1800 to 1960, after the Astronomical Almanac. A second's error moves
# the Sun by 0.04″ and the stars by nothing.
_DELTA_T_S = (
    13.7, 12.5, 12.0, 7.5, 5.7, 7.1, 7.9, 1.6, -5.4, -5.9, -2.7, 10.5, 21.2, 24.0, 24.3, 29.2, 33.2,
)  # fmt: skip


def mjd_of(date: dt.date) -> float:
    """The instant of a date's 0 h, or of a date and time."""
    if not isinstance(date, dt.datetime):
        return float(date.toordinal() - MJD_ZERO.toordinal())
    return (date.replace(tzinfo=None) - MJD_ZERO) / dt.timedelta(days=1)


def moment_of(mjd: float) -> dt.datetime:
    return MJD_ZERO + dt.timedelta(days=float(mjd))


def year_of(mjd: float) -> float:
    return 2000 + (mjd - 51544.5) / 365.25


@cache
def tt_minus_utc_days(day_mjd: int) -> float:
    """TT − UTC = (TAI − UTC) + 32.184 s; before 1960, ΔT = TT − UT from the table above.

    Beyond the last known leap second the difference is taken to stay as it is.
    """
    year = year_of(day_mjd)
    if year < 1960.01:
        return float(np.interp(year, np.arange(1800, 1961, 10), _DELTA_T_S)) / DAY_S
    date = moment_of(day_mjd)
    # The bare ufunc returns "dubious year" as a status instead of warning.
    leap_s, _ = erfa.ufunc.dat(date.year, date.month, date.day, 0.0)
    return (float(leap_s) + 32.184) / DAY_S


def rotation_angle_rad(ut1_mjd: Floats) -> Floats:
    """The Earth rotation angle of IAU 2000, by ERFA's `era00`."""
    return erfa.ufunc.era00(erfa.DJM0, ut1_mjd)

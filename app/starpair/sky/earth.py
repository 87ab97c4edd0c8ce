"""Earth orientation, UT1 − UTC and the pole, from the IERS tables that ship with the program.

The tables are the IERS series EOP 20 C04 and Bulletin A (finals2000A). UT1 = UTC + (UT1 − UTC);
the pole's x points towards Greenwich and y towards 90° west. Daily values are interpolated
linearly, and the tidal terms within a day (under 0.0001 s and 0.001″) are neglected.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

import astropy_iers_data
import numpy as np

from starpair.errors import InputError
from starpair.folders import user_folder
from starpair.notation.constants import ARCSEC, Array, Floats
from starpair.notation.text import read_bytes

Source = Literal["measured", "predicted", "typed", "assumed"]
# UTC is kept within 0.9 s of UT1, so ignoring the difference costs about this much.
UNKNOWN_UT1_SIGMA_S = 0.4
_UT1_IN_A_YEAR_S = 0.12
_POLE_IN_A_YEAR_RAD = 0.04 * ARCSEC
_UTC_BEGINS_MJD = 36934  # 1960; earlier clocks kept mean time itself
_FINALS_COLUMNS = ((7, 15), (58, 68), (18, 27), (37, 46), (68, 78))
_C04_COLUMNS = ((16, 26), (50, 62), (26, 38), (38, 50), (146, 158))


@dataclass(frozen=True)
class Table:
    """Daily values at 0 h UTC; `columns` are MJD, UT1 − UTC (s), x and y (″), UT1's error (s)."""

    columns: Array
    last_measured_mjd: float

    @property
    def first_mjd(self) -> float:
        return float(self.columns[0, 0])

    @property
    def last_mjd(self) -> float:
        return float(self.columns[0, -1])

    def source(self, utc_mjd: float) -> Source:
        if not self.first_mjd <= utc_mjd <= self.last_mjd:
            return "assumed"
        return "measured" if utc_mjd <= self.last_measured_mjd else "predicted"

    def ut1_utc_s(self, utc_mjd: Floats) -> Floats:
        """Interpolated within the day, so that a leap second falls at midnight and nowhere else."""
        days, values = self.columns[:2]
        # The search leaves out the table's ends, so that the day found has both its neighbours.
        day = days[2:-1].searchsorted(utc_mjd, "right") + 1
        slope = values[day + 1] - values[day]
        slope = slope - np.rint(slope)
        # Before 1972 UTC stepped by tenths of a second; the day before has the true slope.
        slope = np.where(np.abs(slope) > 0.02, values[day] - values[day - 1], slope)
        return values[day] + slope * (utc_mjd - days[day])

    def pole_rad(self, utc_mjd: float) -> tuple[float, float]:
        x, y = (np.interp(utc_mjd, self.columns[0], self.columns[k]) for k in (2, 3))
        return float(x) * ARCSEC, float(y) * ARCSEC

    def ut1_sigma_s(self, utc_mjd: float) -> float:
        """A prediction's error grows faster than the table says: one that claimed 24 ms was 186 ms
        out after a year. The law used instead gives 1 ms in ten days and 0.12 s in a year."""
        claimed_s = float(np.interp(utc_mjd, self.columns[0], self.columns[4]))
        return max(claimed_s, _UT1_IN_A_YEAR_S * self._years_ahead(utc_mjd) ** 1.4)

    def pole_sigma_rad(self, utc_mjd: float) -> float:
        """Of x and of y; a measured pole has no error that matters here."""
        return _POLE_IN_A_YEAR_RAD * self._years_ahead(utc_mjd) ** 0.8

    def _years_ahead(self, utc_mjd: float) -> float:
        return max(utc_mjd - self.last_measured_mjd, 0.0) / 365.25

    def overlaid(self, newer: "Table") -> "Table":
        """This table with the other's days, except where this one has measured values."""
        days = self.columns[0]
        fresher = newer.last_measured_mjd >= self.last_measured_mjd
        first = (self.last_measured_mjd if fresher else self.last_mjd) + 1
        taken = newer.columns[:, newer.columns[0] >= first]
        # After a gap, this table's predictions within it would pass for measured values.
        if not taken.size or newer.first_mjd > first:
            return self
        parts = (self.columns[:, days < first], taken, self.columns[:, days > newer.last_mjd])
        return Table(np.hstack(parts), max(self.last_measured_mjd, newer.last_measured_mjd))


def parse_table(content: bytes) -> Table:
    """An IERS file in the format of finals2000A or of EOP 20 C04."""
    lines = [line for line in content.splitlines() if line.strip() and line[:1] != b"#"]
    finals = bool(lines) and lines[0][16:17] in (b"I", b"P")
    if finals:
        lines = [line for line in lines if line[57:58] in (b"I", b"P")]
    characters = np.array(lines, "S160").view("S1").reshape(-1, 160)
    try:
        columns = np.array([
            characters[:, a:b].copy().view(f"S{b - a}")[:, 0].astype(float)
            for a, b in (_FINALS_COLUMNS if finals else _C04_COLUMNS)
        ])  # fmt: skip
    except ValueError:
        columns = np.empty((5, 0))
    daily = columns.shape[1] > 2 and np.all(np.diff(columns[0]) == 1)
    if not daily or not np.all(np.abs(columns[1:4]) < 2):
        raise InputError("is not a daily IERS table in the format of finals2000A or EOP 20 C04")
    measured = columns[0, characters[:, 57] == b"I"] if finals else columns[0]
    return Table(columns, float(measured[-1] if measured.size else columns[0, 0] - 1))


def installed_path() -> Path:
    """Where a newer IERS file is kept once the user has loaded it."""
    return user_folder() / "iers-table.txt"


@cache
def table() -> Table:
    """The final C04 series from 1962, continued by Bulletin A and by the user's newer file."""
    merged = parse_table(Path(astropy_iers_data.IERS_B_FILE).read_bytes())
    for path in (Path(astropy_iers_data.IERS_A_FILE), installed_path()):
        try:
            merged = merged.overlaid(parse_table(read_bytes(path)))
        except InputError:
            continue  # no newer file, or a damaged one: the sheet still says what was used
    return merged


def orientation_table(utc_mjd: float) -> Table | None:
    """The table, if it covers the instant. Old records never pay for loading it."""
    if utc_mjd < _UTC_BEGINS_MJD:
        return None
    return None if table().source(utc_mjd) == "assumed" else table()


def assumed_ut1_sigma_s(utc_mjd: float) -> float:
    return UNKNOWN_UT1_SIGMA_S if utc_mjd >= _UTC_BEGINS_MJD else 0.0


def assumed_pole_sigma_rad(utc_mjd: float) -> float:
    """Of x and of y. The pole wobbles by 0.2″ about a centre that has drifted 0.4″ since 1900."""
    return (0.3 if utc_mjd >= _UTC_BEGINS_MJD else 0.15) * ARCSEC

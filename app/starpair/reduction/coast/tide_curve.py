"""The water's height between a gauge's readings (Handbuch 1906, §§ 84-87).

Close readings are joined by cubic arcs, and a high and a low water with nothing between them by
half a cosine. Across anything longer the curve is not known, and no fit stands in for it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from starpair.notation.constants import DAY_S, HOUR_DAYS, MINUTE_DAYS, Array, Floats

TIDE_DAYS = 12.4206012 * HOUR_DAYS  # from one high water to the next, on average
NEXT_TURN_DAYS = 1.25 * TIDE_DAYS  # a high and a low water further apart have others between them
GREATEST_RANGE_M = 20.0  # no tide on Earth has more; the Bay of Fundy has 16
_ROUNDING_DAYS = 1e-8
LONGEST_STEP_DAYS = 90 * MINUTE_DAYS + _ROUNDING_DAYS  # an hourly reading may come late
_BEYOND_ENDS_DAYS = 5 * MINUTE_DAYS + _ROUNDING_DAYS
_LONGEST_HALF_TIDE_DAYS = 15 * HOUR_DAYS  # with one tide a day it is 12 h, with one missed 18 h
READING_SIGMA_M = 0.02  # a staff in moving water
# Of the range, at half tide. Wilhelmshaven's curve of 13 May 1894 is up to 12 % from a cosine.
_COSINE_SIGMA = 0.08


@dataclass(frozen=True, eq=False)
class TideCurve:
    """Readings in order of time. A turn is +1 at a high water, −1 at a low water, and else 0.
    A `suspect` reading was flagged as a likely slip, and still counts."""

    utc_mjds: Array
    heights_m: Array
    turns: Array
    suspect: Array

    @classmethod
    def of(cls, parts: Sequence["TideCurve"]) -> "TideCurve":
        """From readings in any order. Of those within one second, the first counts."""
        mjds = np.concatenate([part.utc_mjds for part in parts])
        kept = np.unique(np.round(mjds * DAY_S), return_index=True)[1]
        columns = zip(*((p.heights_m, p.turns, p.suspect) for p in parts), strict=True)
        return cls(mjds[kept], *(np.concatenate(column)[kept] for column in columns))

    @classmethod
    def plain(cls, utc_mjds: Array, heights_m: Array) -> "TideCurve":
        count = len(utc_mjds)
        return cls(utc_mjds, heights_m, np.zeros(count, int), np.zeros(count, bool))

    def only(self, kept: Array) -> "TideCurve":
        parts = self.utc_mjds, self.heights_m, self.turns, self.suspect
        return TideCurve(*(part[kept] for part in parts))

    def __len__(self) -> int:
        return len(self.utc_mjds)

    @cached_property
    def close(self) -> Array:
        """For each reading, whether the next is near enough for an arc."""
        return np.append(np.diff(self.utc_mjds) <= LONGEST_STEP_DAYS, False)[: len(self)]

    @cached_property
    def runs(self) -> Array:
        """For each reading, the number of its unbroken run."""
        return np.cumsum(np.roll(~self.close, 1))

    @cached_property
    def by_cosine(self) -> Array:
        """For each reading, whether half a cosine leads to the next."""
        opposite = self.turns[:-1] * self.turns[1:] < 0
        in_reach = np.diff(self.utc_mjds) <= _LONGEST_HALF_TIDE_DAYS
        return np.append(opposite & in_reach, False)[: len(self)]

    @property
    def after_gaps(self) -> Array:
        """The places of the readings before which the curve is not known, apart from the first."""
        return np.flatnonzero(~(self.close | self.by_cosine)[:-1]) + 1

    @cached_property
    def _slopes(self) -> Array:
        """From a reading's two neighbours, which stays calm where readings crowd together."""
        index = np.arange(len(self))
        before, after = index - np.roll(self.close, 1), index + self.close
        days = self.utc_mjds[after] - self.utc_mjds[before]
        rises_m = self.heights_m[after] - self.heights_m[before]
        slopes = rises_m / np.where(days > 0, days, np.inf) * (self.turns == 0)
        # The last arc of a run is a parabola.
        at_end = (after - before == 1) & (self.turns == 0)
        return np.where(at_end, 2 * slopes - slopes[before + after - index], slopes)

    def _located(self, utc_mjd: Floats) -> tuple[Array, Array, Array]:
        """The readings before and after, and the share of the way between them."""
        after = np.searchsorted(self.utc_mjds, utc_mjd)
        before, after = np.maximum(after - 1, 0), np.minimum(after, len(self) - 1)
        days = self.utc_mjds[after] - self.utc_mjds[before]
        return before, after, (utc_mjd - self.utc_mjds[before]) / np.where(days > 0, days, np.inf)

    def heights_at(self, utc_mjds: Array, cosines: bool = True) -> Array:
        """NaN where the gauge was not read. The curve runs on for five minutes at its ends."""
        if not len(self):
            return np.full(len(utc_mjds), np.nan)
        before, after, share = self._located(utc_mjds)
        nearest = np.where(share < 0.5, before, after)
        beyond = utc_mjds - self.utc_mjds[nearest]
        run_on = self.heights_m[nearest] + self._slopes[nearest] * beyond
        found = np.where(np.abs(beyond) <= _BEYOND_ENDS_DAYS, run_on, np.nan)
        start_m, rise_m = self.heights_m[before], self.heights_m[after] - self.heights_m[before]
        days, between = self.utc_mjds[after] - self.utc_mjds[before], after > before
        # Hermite's cubic: the chord, bent to the slopes at its two ends.
        bend_m = (1 - share) * (self._slopes[before] * days - rise_m)
        bend_m -= share * (self._slopes[after] * days - rise_m)
        arc_m = start_m + share * (rise_m + (1 - share) * bend_m)
        found = np.where(between & self.close[before], arc_m, found)
        cosine_m = start_m + rise_m * (1 - np.cos(np.pi * share)) / 2
        return np.where(between & self.by_cosine[before] & cosines, cosine_m, found)

    def sigmas_at(self, utc_mjds: Array) -> Array:
        """The standard error of the curve's height, where it has one."""
        before, after, share = self._located(utc_mjds)
        range_m = (self.heights_m[after] - self.heights_m[before]) * self.by_cosine[before]
        return np.hypot(READING_SIGMA_M, _COSINE_SIGMA * range_m * np.sin(np.pi * share))

    def is_suspect_at(self, utc_mjds: Array) -> Array:
        before, after, share = self._located(utc_mjds)
        return (self.suspect[before] & (share < 1)) | self.suspect[after]

    def readings_around(self, utc_mjd: float) -> tuple[float | None, float | None]:
        """When the gauge was last read before an instant, and first after it."""
        after = int(np.searchsorted(self.utc_mjds, utc_mjd))
        return (
            float(self.utc_mjds[after - 1]) if after else None,
            float(self.utc_mjds[after]) if after < len(self) else None,
        )

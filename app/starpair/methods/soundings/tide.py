"""The tide over the soundings, from a gauge that may lie far off (Handbuch 1906, §§ 77, 87).

reduction = p (H(s + u) − K₀) + offset, where H is the gauge's curve, K₀ its datum, s the
sounding's time and p the ratio of ranges. The lead u runs linearly in time from its value at the
local high water to that at the local low water.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from starpair.errors import InputError, Notice
from starpair.methods.soundings.lines import and_the_next, runs_of
from starpair.notation.constants import MINUTE_DAYS, Array
from starpair.reduction.coast.gauges import Basis, Gauge, Level, find_gauge
from starpair.reduction.coast.page_clock import PageClock
from starpair.reduction.coast.tide_curve import NEXT_TURN_DAYS, TIDE_DAYS
from starpair.reduction.page import Page, Row

# An estimate of what wind and the curve's shape do to a tide that is carried from elsewhere.
_DISTANT_SIGMA_M = 0.1
_DEEPEST_EBB_M, _HIGHEST_FLOOD_M = 1.0, 17.0
_MOST_NAMED = 10


@dataclass(frozen=True)
class Tide:
    gauge: Gauge
    datum: Level
    high_lead_days: float
    low_lead_days: float
    ratio: float
    offset_m: float
    step_m: float

    @property
    def is_distant(self) -> bool:
        return bool(self.high_lead_days or self.low_lead_days or self.ratio != 1)

    def leads_days(self, mjds: Array) -> Array:
        """NaN where the two leads differ and the gauge shows no high or low water near."""
        if self.high_lead_days == self.low_lead_days:
            return np.full(len(mjds), self.high_lead_days)
        if not self.gauge.extremes:
            return np.full(len(mjds), np.nan)
        knot_mjds, leads_days = self._knots
        return np.interp(mjds, knot_mjds, leads_days, np.nan, np.nan)

    @cached_property
    def _knots(self) -> Array:
        """The instants of the local high and low waters, and the lead at each. A year has 1400."""
        knots: list[tuple[float, float]] = []
        extremes = self.gauge.extremes
        for k, extreme in enumerate(extremes):
            own, other = self.low_lead_days, self.high_lead_days
            if extreme.is_high:
                own, other = other, own
            knots.append((extreme.utc_mjd - own, own))
            # Where the next or the last was not read, it is put half a tide away.
            for side in (-1, 1):
                beside = extremes[k + side] if 0 <= k + side < len(extremes) else None
                days = abs(beside.utc_mjd - extreme.utc_mjd) if beside else np.inf
                if not (beside and beside.is_high != extreme.is_high and days < NEXT_TURN_DAYS):
                    knots.append((extreme.utc_mjd + side * TIDE_DAYS / 2 - other, other))
                    if days > NEXT_TURN_DAYS:
                        knots.append((knots[-1][0] + side * MINUTE_DAYS, np.nan))
        return np.array(sorted(knots)).T

    def gauge_heights_m(self, mjds: Array) -> Array:
        return self.gauge.curve.heights_at(mjds + self.leads_days(mjds))

    def reductions_m(self, mjds: Array) -> Array:
        above_m = self.gauge_heights_m(mjds) - self.datum.result.value
        exact_m = self.ratio * above_m + self.offset_m
        # A half step is rounded up, which gives the shoaler depth.
        return (
            np.floor(exact_m / self.step_m + 0.5 + 1e-9) * self.step_m if self.step_m else exact_m
        )

    def sigmas_m(self, mjds: Array) -> Array:
        """Without the datum's own error, which all soundings share."""
        if not len(self.gauge.curve):
            return np.full(len(mjds), np.nan)
        curve_m = self.ratio * self.gauge.curve.sigmas_at(mjds + self.leads_days(mjds))
        distant_m = _DISTANT_SIGMA_M if self.is_distant else 0.0
        return np.sqrt(curve_m**2 + distant_m**2 + self.step_m**2 / 12)

    def is_suspect(self, mjds: Array) -> Array:
        if not len(self.gauge.curve):
            return np.zeros(len(mjds), bool)
        return self.gauge.curve.is_suspect_at(mjds + self.leads_days(mjds))

    def why_not(self, utc_mjd: float, clock: PageClock) -> str:
        """Why there is no reduction at an instant."""
        name, lead_days = self.gauge.name, float(self.leads_days(np.array([utc_mjd]))[0])
        if not len(self.gauge.curve):
            return f"the gauge {name} has no heights yet"
        wanted_mjd = utc_mjd + (self.high_lead_days if np.isnan(lead_days) else lead_days)
        if np.isnan(lead_days) and not np.isnan(
            self.gauge.curve.heights_at(np.array([wanted_mjd]))[0]
        ):
            return f"the two leads differ, and {name} shows no high or low water near this time"
        before, after = self.gauge.curve.readings_around(wanted_mjd)
        if before is None or after is None:
            way = "begin only" if before is None else "end"
            readings = f"its readings {way} at {clock.text(after or before or 0.0)}"
        else:
            readings = f"it was not read between {clock.text(before)} and {clock.text(after)}"
        return f"the gauge {name} does not cover {clock.text(wanted_mjd)}; {readings}"


def read_tide(page: Page) -> Tide:
    """Raises InputError if the book has no such gauge, or that has no datum."""
    settings = page.settings
    gauge = find_gauge(page.taken(Gauge), settings["tide.gauge"])
    if gauge.datum is None:
        raise InputError(
            f"the gauge {gauge.name} has no datum; give it one on page {gauge.pages[0]}"
        )
    return Tide(
        gauge,
        gauge.datum,
        settings["tide.high_lead"] * MINUTE_DAYS,
        settings["tide.low_lead"] * MINUTE_DAYS,
        settings["tide.ratio"],
        settings["tide.offset"],
        settings["reduction_step"] or 0.0,
    )


def check_cover(
    tide: Tide, rows: Sequence[Row], mjds: Array, uncovered: Array, clock: PageClock
) -> Iterator[Notice]:
    runs = runs_of(uncovered)
    for number, (first, last) in enumerate(runs[:_MOST_NAMED], 1):
        message = f"has no depth{and_the_next(first, last)}: {tide.why_not(mjds[first], clock)}"
        if number == _MOST_NAMED < len(runs):
            message += f"; in all, {int(uncovered.sum())} rows have none"
        yield Notice.warning("no-tide", message, rows[first].index, "time")
    for first, last in runs_of(tide.is_suspect(mjds) & ~uncovered)[:_MOST_NAMED]:
        rest = f" and the next {last - first}" if last > first else ""
        message = (
            f"the depth of this row{rest} rests on a flagged reading of the gauge "
            f"{tide.gauge.name}; see page {tide.gauge.pages[0]}"
        )
        yield Notice.warning("suspect-tide", message, rows[first].index, "time")


def check_sizes(tide: Tide, rows: Sequence[Row], reductions_m: Array) -> Iterator[Notice]:
    """The water seldom falls far below a chart's datum, and nowhere rises so far above it."""
    odd = np.flatnonzero((reductions_m < -_DEEPEST_EBB_M) | (reductions_m > _HIGHEST_FLOOD_M))
    if len(odd) and tide.datum.basis is Basis.GIVEN:
        size_m = reductions_m[odd[0]]
        message = (
            f"the water stood {abs(size_m):.1f} m {'above' if size_m > 0 else 'below'} the datum; "
            f"check that the datum of {tide.gauge.name} is a reading of its staff, in metres"
        )
        yield Notice.warning("implausible-reduction", message, rows[odd[0]].index)

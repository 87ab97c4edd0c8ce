"""Each other clock against the observing one, as a straight line in time."""

from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from starpair.adjustment.least_squares import fit, fit_line
from starpair.clocks.clock import Clock, Correction
from starpair.clocks.rates import sittings
from starpair.errors import Notice
from starpair.notation.constants import DAY_S, Array, Floats, centred
from starpair.reduction import time_conversion
from starpair.reduction.page import Page, Row
from starpair.sky.time_scale import pace


@dataclass(frozen=True)
class Other:
    """Another clock with its rows; `readings_s` are the observing clock's, unwrapped."""

    clock: Clock
    dial_s: float
    rows: list[Row]
    readings_s: Array

    @property
    def used(self) -> Array:
        return np.array([row.use for row in self.rows])

    @property
    def sittings(self) -> list[Array]:
        used = np.flatnonzero(self.used)
        return [used[group] for group in sittings(self.readings_s[used].tolist())]


@dataclass(frozen=True)
class Line:
    """Another clock's corrections, and the straight line through them. `slope` is in seconds
    for one second of the observing clock."""

    other: Other
    true_s: Array
    corrections_s: Array
    epoch_s: float
    value_s: float
    slope: float
    sigma_s: float | None
    dof: int

    @property
    def residuals_s(self) -> Array:
        fitted_s = self.value_s + self.slope * (self.other.readings_s - self.epoch_s)
        return self.corrections_s - fitted_s


def other_clocks(page: Page) -> tuple[list[Other], list[Notice]]:
    """The clocks that can be reduced, in the order of their first rows, and what others lack."""
    listed = {entry["name"].casefold(): entry for entry in page.tables["others"]}
    named: dict[str, list[Row]] = {}
    for row in page.rows:
        named.setdefault(row["other"].casefold(), []).append(row)
    others, notices = [], []
    for name, rows in named.items():
        entry, used = listed.get(name), [row for row in rows if row.use]
        if used and entry is None:
            message = f"needs “{used[0]['other']}” among the other clocks, with the time it keeps"
            if listed:
                message += f" (there are {', '.join(e['name'] for e in listed.values())})"
            notices.append(Notice.needs("unknown-clock", message, used[0].index, "other"))
        elif used and entry and entry.ready and entry.use:
            notices += time_conversion.check(page, entry["keeps"])
            if time_conversion.is_possible(page, entry["keeps"]):
                others.append(_other(page, entry, rows))
    return others, notices


def _other(page: Page, entry: Row, rows: list[Row]) -> Other:
    clock = Clock(entry["name"], entry["keeps"], entry["utc_offset"], rate_s_per_day=entry["rate"])
    passes_13_h = any(row["reads"] >= 13 * 3600 for row in rows if row.use)
    hours = entry["dial"] or (24 if passes_13_h else 12)
    readings_s = page.unwrapped(np.array([row["time"] for row in rows]))
    return Other(clock, hours * 3600.0, rows, readings_s)


def row_instants_mjd(page: Page, correction: Correction, readings_s: Floats) -> Floats:
    return page.scale.utc_mjd(readings_s + correction.at(readings_s))


def true_time_s(page: Page, clock: Clock, correction: Correction, readings_s: Floats) -> Floats:
    """The true time on another clock's scale at readings of the observing clock."""
    scale = replace(page.scale, keeps=clock.keeps, utc_offset_s=clock.utc_offset_s)
    return scale.time_s(row_instants_mjd(page, correction, readings_s))


def day_length_s(page: Page, clock: Clock) -> float:
    """24 hours of another clock, in seconds of the observing clock."""
    return DAY_S * pace(page.clock.keeps) / pace(clock.keeps)


def correction_line(page: Page, other: Other, correction: Correction) -> Line:
    """With several sittings the slope is fitted, and the line is read where the observing clock's
    `correction` was found. With one, the slope is the clock's known rate, or zero."""
    true_s = true_time_s(page, other.clock, correction, other.readings_s)
    values_s = true_s - [row["reads"] for row in other.rows]
    first_s = centred(values_s[other.used][0], other.dial_s)
    values_s = first_s + centred(values_s - first_s, other.dial_s)
    x, y = other.readings_s[other.used], values_s[other.used]
    epoch_s = float(x.mean())
    if len(other.sittings) > 1:
        found_at = [s for s in correction.readings_s if x.min() <= s <= x.max()]
        if found_at and correction.known:
            epoch_s = fmean(found_at)
        fitted = fit_line(x, y, epoch_s)
        slope = float(fitted.unknowns[1])
    else:
        slope = (other.clock.rate_s_per_day or 0.0) / day_length_s(page, other.clock)
        fitted = fit(np.ones((len(x), 1)), y - slope * (x - epoch_s))
    value_s = float(fitted.unknowns[0])
    return Line(other, true_s, values_s, epoch_s, value_s, slope, fitted.sigma(0), fitted.dof)


def daily_change_s(page: Page, line: Line) -> float:
    """The line's slope, in seconds for one day of the time that the other clock keeps."""
    return line.slope * day_length_s(page, line.other.clock)


def rate_estimates(page: Page, unrated: list[Line]) -> list[tuple[Line, float]]:
    """The observing clock's rate, from each other clock whose own rate is known.

    The `unrated` lines were made with the observing clock's correction held constant, so the
    slope of each is that clock's own rate less the observing clock's.
    """
    return [
        (line, known - daily_change_s(page, line))
        for line in unrated
        if (known := line.other.clock.rate_s_per_day) is not None and len(line.other.sittings) > 1
    ]

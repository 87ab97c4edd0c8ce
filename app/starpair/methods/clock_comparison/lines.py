"""Each other clock against the observing one, as a straight line in time."""

import math
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from starpair.clocks.clock import Clock, Correction
from starpair.clocks.corrections import sittings
from starpair.notation.constants import DAY_S, Array, Floats, centred
from starpair.reduction import clock_pages
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction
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


def other_clocks(page: Page, out: Reduction) -> list[Other]:
    """The clocks that can be reduced, in the order of their first rows."""
    listed = {entry["name"].casefold(): entry for entry in page.tables["others"]}
    named: dict[str, list[Row]] = {}
    for row in page.rows:
        named.setdefault(row["other"].casefold(), []).append(row)
    others = []
    for name, rows in named.items():
        entry, used = listed.get(name), [row for row in rows if row.use]
        if used and entry is None:
            message = f"needs “{used[0]['other']}” among the other clocks, with the time it keeps"
            message += f" (there are {', '.join(e['name'] for e in listed.values())})" * bool(
                listed
            )
            out.warn("unknown-clock", message, used[0].index, "other", level="needs")
        if not (used and entry and entry.ready and entry.use):
            continue
        if clock_pages.can_convert(page, out, entry["keeps"]):
            clock = Clock(
                entry["name"], entry["keeps"], entry["utc_offset"], rate_s_per_day=entry["rate"]
            )
            hours = entry["dial"] or (12 if all(row["reads"] < 13 * 3600 for row in used) else 24)
            readings_s = page.unwrapped(np.array([row["time"] for row in rows]))
            others.append(Other(clock, hours * 3600.0, rows, readings_s))
    return others


def row_instants_mjd(page: Page, correction: Correction, readings_s: Floats) -> Floats:
    return page.scale.utc_mjd(readings_s + correction.at(readings_s))


def true_time_s(page: Page, clock: Clock, correction: Correction, readings_s: Floats) -> Floats:
    """The true time on another clock's scale at readings of the observing clock."""
    scale = replace(page.scale, keeps=clock.keeps, utc_offset_s=clock.utc_offset_s)
    return scale.time_s(row_instants_mjd(page, correction, readings_s))


def day_length_s(page: Page, clock: Clock) -> float:
    """24 hours of another clock, in seconds of the observing clock."""
    return DAY_S * pace(page.clock.keeps) / pace(clock.keeps)


def fit_line(page: Page, other: Other, correction: Correction) -> Line:
    used, readings_s = other.used, other.readings_s
    true_s = true_time_s(page, other.clock, correction, readings_s)
    values_s = true_s - [row["reads"] for row in other.rows]
    first_s = centred(values_s[used][0], other.dial_s)
    values_s = first_s + centred(values_s - first_s, other.dial_s)
    x, y = readings_s[used], values_s[used]
    rated = len(other.sittings) > 1
    spread = float(np.sum((x - x.mean()) ** 2))
    if rated:
        slope = float((x - x.mean()) @ (y - y.mean()) / spread)
    else:
        slope = (other.clock.rate_s_per_day or 0.0) / day_length_s(page, other.clock)
    found_at = [s for s in correction.readings_s if x.min() <= s <= x.max()]
    epoch_s = fmean(found_at) if found_at and rated and correction.known else float(x.mean())
    value_s = float(y.mean() + slope * (epoch_s - x.mean()))
    dof, sigma_s = len(x) - 1 - rated, None
    if dof:
        variance = np.sum((y - value_s - slope * (x - epoch_s)) ** 2) / dof
        lever = (epoch_s - x.mean()) ** 2 / spread if rated else 0.0
        sigma_s = math.sqrt(variance * (1 / len(x) + lever))
    return Line(other, true_s, values_s, epoch_s, value_s, slope, sigma_s, dof)


def rate_estimates(page: Page, unrated: list[Line]) -> list[tuple[Line, float]]:
    """With the observing clock's correction held still, another clock's seems to change by its
    own rate less the observing clock's."""
    estimates = []
    for line in unrated:
        clock = line.other.clock
        if clock.rate_s_per_day is not None and len(line.other.sittings) > 1:
            day_s = day_length_s(page, clock)
            estimates.append((line, clock.rate_s_per_day - line.slope * day_s))
    return estimates

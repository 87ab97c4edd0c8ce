"""A page's readings and its logger's series as one curve."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from starpair.errors import Notice
from starpair.methods.tide_gauge import quantities, slips
from starpair.notation.constants import Array
from starpair.notation.printing import counted, signed
from starpair.reduction.coast.gauges import Extreme
from starpair.reduction.coast.page_clock import PageClock
from starpair.reduction.coast.tide_curve import READING_SIGMA_M, TideCurve
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Result

_TURNS = {"high": 1, "low": -1, None: 0}
# Beyond this, the staff and the logger do not see the same water at the same time.
_TIE_MISS_M = 0.15
_ALONE_DAYS = 20.0  # a wrong month or year


@dataclass(frozen=True)
class Record:
    """`row_mjds` has the instant of each of the `rows` in use. `written` are the high and low
    waters that were marked as such. `tie` was added to the logger's heights."""

    curve: TideCurve
    rows: list[Row]
    row_mjds: Array
    written: list[Extreme]
    tie: Result | None
    zone_is_stated: bool
    notices: list[Notice]

    @property
    def days(self) -> float:
        return float(np.ptp(self.curve.utc_mjds)) if len(self.curve) else 0.0


def read_record(page: Page, clock: PageClock) -> Record:
    times = [row["at"] for row in page.rows]
    # A row that is struck out still carries the date on to the next.
    mjds = clock.utc_mjds(times)[np.array([row.use for row in page.rows], bool)]
    rows = [row for row in page.rows if row.use]
    heights_m = np.array([row["height"] for row in rows], float)
    turns = np.array([_TURNS[row["extreme"]] for row in rows], int)
    staff = TideCurve(mjds, heights_m, turns, np.zeros(len(rows), bool))
    has_height = ~np.isnan(heights_m)
    logger, notices = _series(page, clock)
    misses_m = heights_m - logger.heights_at(mjds)
    ties = ~np.isnan(misses_m)
    tie = None
    if ties.any():
        tie = quantities.mean_result(
            quantities.LOGGER_OFFSET, misses_m[ties], page.number, READING_SIGMA_M
        )
        logger = replace(logger, heights_m=logger.heights_m + tie.value)
        notices += _check_ties([rows[k] for k in np.flatnonzero(ties)], misses_m[ties])
    own = np.flatnonzero(has_height & ~ties)
    staff, found = slips.with_suspects(staff.only(own), [rows[k] for k in own])
    notices += [*found, *_check_rows(rows, mjds, clock), *clock.doubts(mjds)]
    written = [
        Extreme(float(mjd), row["extreme"] == "high", row["height"], row.index)
        for row, mjd in zip(rows, mjds, strict=True)
        if row["extreme"]
    ]
    start = page.settings["series.from"]
    stated = clock.is_stated([*times, start] if start else times)
    return Record(TideCurve.of([logger, staff]), rows, mjds, written, tie, stated, notices)


def _series(page: Page, clock: PageClock) -> tuple[TideCurve, list[Notice]]:
    keys = [f"series.{name}" for name in ("from", "minutes", "heights")]
    start, minutes, heights_m = (page.settings[key] for key in keys)
    lacking = [key for key in keys if page.settings[key] is None]
    if lacking:
        message = f"the logger's series is left out, since it lacks {' and '.join(lacking)}"
        notice = Notice.error("missing", message, key=lacking[0], table="page")
        return TideCurve.plain(np.zeros(0), np.zeros(0)), [notice] if lacking != keys else []
    mjds = clock.series_mjds(start, minutes, len(heights_m))
    series = TideCurve.plain(mjds, heights_m).only(np.isfinite(heights_m))
    series, notices = slips.without_spikes(series, clock)
    return series, [*notices, *(clock.doubts(mjds[:1]) if start.utc_offset_s is None else ())]


def _check_ties(rows: list[Row], misses_m: Array) -> Iterator[Notice]:
    usual_m = float(np.median(misses_m))
    apart = np.flatnonzero(np.abs(misses_m - usual_m) > _TIE_MISS_M)
    if len(apart):
        message = (
            f"the staff less the logger is {signed(misses_m[apart[0]])} m here, and "
            f"{signed(usual_m)} m as a rule ({counted(len(apart), 'row')} like this); "
            "a reading is wrong, the logger moved, or the two clocks differ"
        )
        yield Notice.warning("logger-tie", message, rows[apart[0]].index, "height")


def _check_rows(rows: list[Row], mjds: Array, clock: PageClock) -> Iterator[Notice]:
    for row in rows:
        if row["height"] is None and not row["extreme"] and row["speed"] is None:
            yield Notice.needs("missing", "needs height", row.index, "height")
    if len(rows) > 2:
        order = np.argsort(mjds)
        for k, beside in ((order[0], order[1]), (order[-1], order[-2])):
            if (days := abs(mjds[k] - mjds[beside])) > max(_ALONE_DAYS, np.ptp(mjds) / 2):
                message = f"lies {days:.0f} days from the nearest other reading; check its date"
                yield Notice.warning("lone-reading", message, rows[k].index, "at")
    for k in np.flatnonzero(np.diff(mjds) <= 0)[: slips.MOST_NAMED] + 1:
        row, above = rows[k], rows[k - 1]
        both = row["height"] is not None and above["height"] is not None
        if both and (mjds[k] < mjds[k - 1] or row["height"] != above["height"]):
            message = (
                f"{clock.text(mjds[k])} is not later than the row above; check the time and date"
            )
            yield Notice.warning("time-order", message, row.index, "at")

"""The instants at which a page's rows were observed."""

import datetime as dt
import statistics
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from starpair.notation.constants import DAY_S
from starpair.notation.times import Dated, ThreadTimes
from starpair.reduction.method import Need
from starpair.reduction.page import Page, Row
from starpair.reduction.quantities import CLOCK_CORRECTION
from starpair.reduction.reducer import ReducedPage
from starpair.sky.instants import MJD_ZERO

if TYPE_CHECKING:
    from starpair.reduction.coast.page_clock import PageClock


def row_readings_s(page: Page, row: Row) -> list[float]:
    """Every clock reading of a row, on the night's running scale."""
    found: list[float] = []
    for key, value in row.values.items():
        if isinstance(value, ThreadTimes):
            found += page.times(row, key).observed_s
        elif isinstance(value, Dated):
            days = (value.date - page.date).days if value.date else 0
            found.append(days * DAY_S + value.time_s)
        elif key == "time" and value is not None:
            found.append(float(page.unwrapped(value)))
    return found


def row_instants_mjd(reduced: ReducedPage) -> dict[int, float]:
    """By the row's index: the mean of its clock readings, corrected. Only pages of stars, tides
    and soundings have instants, and a local clock gives none while its correction is unknown."""
    page = reduced.page
    if page and (clock := _dated_clock(page)):
        key = next(field.key for field in page.method.columns if field.kind.name == "dated")
        mjds = clock.utc_mjds([row[key] for row in page.rows])
        return dict(zip((row.index for row in page.rows), mjds.tolist(), strict=True))
    if not page or not page.timing or not page.method.stars or not page.scale.site:
        return {}
    own_s = [r.value for r in reduced.reduction.results if r.quantity is CLOCK_CORRECTION]
    if not own_s and not page.correction.known and page.clock.keeps != "utc":
        return {}
    readings = {row.index: row_readings_s(page, row) for row in page.rows}
    means_s = {index: statistics.fmean(times) for index, times in readings.items() if times}
    if not means_s:
        return {}
    # A page that finds its own correction knows better than what it started from.
    middle_s = statistics.fmean(means_s.values())
    better_s = own_s[0] - page.correction.at(middle_s) if own_s else 0.0
    return {
        index: float(page.scale.utc_mjd(mean_s + page.correction.at(mean_s) + better_s))
        for index, mean_s in means_s.items()
    }


def series_instants(page: Page) -> list[dt.datetime | None]:
    """One for each height of a logger's series."""
    start, minutes, heights_m = (
        page.settings[f"series.{k}"] for k in ("from", "minutes", "heights")
    )
    if not (start and minutes and (clock := _dated_clock(page))):
        return [None] * len(heights_m)
    return list(map(_instant, clock.series_mjds(start, minutes, len(heights_m)).tolist()))


def _dated_clock(page: Page) -> "PageClock | None":
    """The clock of a page whose rows carry their own dates, if it can be turned into UTC."""
    if not page.timing or Need.DAYS not in page.method.needs:
        return None
    from starpair.reduction.coast.page_clock import PageClock

    clock = PageClock(page)
    return None if clock.refusal() else clock


def _instant(mjd: float) -> dt.datetime:
    return MJD_ZERO + dt.timedelta(milliseconds=round(mjd * 86_400_000))


def mean_instant(instants_mjd: Mapping[int, float], rows: Iterable[int]) -> dt.datetime | None:
    """The mean of those of the rows that have an instant, to a millisecond."""
    found = [instants_mjd[index] for index in rows if index in instants_mjd]
    if not found:
        return None
    return _instant(statistics.fmean(found))

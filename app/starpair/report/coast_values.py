"""What a book's tides and soundings come to, over all of their pages."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from starpair.reduction.coast.gauges import Basis, Gauge, find_gauge, gauge_names
from starpair.reduction.coast.page_clock import PageClock
from starpair.reduction.coast.soundings import Soundings
from starpair.reduction.method import Goal
from starpair.reduction.reducer import ReducedPage
from starpair.reduction.results import Result
from starpair.station.book_reduction import BookReduction

COAST_TITLE = "Tides and soundings"


class CoastValues(NamedTuple):
    """Of one gauge, or of all soundings. The first is the one that matters most."""

    results: tuple[Result, ...]
    remark: str = ""


def is_of_coast(page: ReducedPage) -> bool:
    return page.method is not None and page.method.goal is Goal.COAST


def is_coast_only(reduced: BookReduction) -> bool:
    """Whether the book has coast pages, and nothing that the Sun or stars gave the station."""
    station = reduced.station
    return any(map(is_of_coast, reduced.pages)) and not (station and station.determined)


def gauge_of(page: ReducedPage) -> Gauge | None:
    return next((item for item in page.reduction.handed if isinstance(item, Gauge)), None)


def coast_values(reduced: BookReduction) -> list[CoastValues]:
    """The depths, then each gauge. A level that was merely given is left out, and a gauge whose
    datum was given comes after those that found theirs."""
    pages = list(filter(is_of_coast, reduced.pages))
    gauges = sorted(_of_gauges(pages), key=lambda each: each.results[0].quantity.key != "datum")
    return [*_of_soundings(pages), *gauges]


def _found(pages: Sequence[ReducedPage], key: str) -> list[Result]:
    """Each with its page's number in its remark."""
    results = ((page.number, page.reduction.result(key)) for page in pages)
    return [replace(r, remark=f"page {number}: {r.remark}") for number, r in results if r]


def _of_soundings(pages: Sequence[ReducedPage]) -> Iterator[CoastValues]:
    if not (depths := _found(pages, "least_depth")):
        return
    least = min(depths, key=lambda result: result.value)
    results = [replace(least, count=sum(result.count for result in depths), remark="")]
    if crossings := _found(pages, "crossing_difference"):
        results.append(max(crossings, key=lambda result: result.value))
    yield CoastValues(tuple(results), least.remark)


def _of_gauges(pages: Sequence[ReducedPage]) -> Iterator[CoastValues]:
    """The levels are those that soundings use, and the range is that of the longest record."""
    gauges = [gauge for page in pages if (gauge := gauge_of(page))]
    for name in gauge_names(gauges):
        gauge = find_gauge(gauges, name)
        levels = gauge.datum, gauge.mean_level
        results = [level.result for level in levels if level and level.basis is not Basis.GIVEN]
        own = (page.reduction.result("mean_range") for page in pages if page.number in gauge.pages)
        if ranges := [result for result in own if result]:
            results.append(max(ranges, key=lambda result: result.count))
        if results:
            first, *others = (replace(result, remark="") for result in results)
            yield CoastValues((replace(first, subject=gauge.name), *others), results[0].remark)


def combines_pages(reduced: BookReduction) -> bool:
    """Whether any of the values is chosen from several pages."""
    pages = [page for page in reduced.pages if is_of_coast(page) and page.reduction.results]
    subjects = [gauge.name.casefold() if (gauge := gauge_of(page)) else None for page in pages]
    return len(set(subjects)) < len(subjects)


def coast_references(reduced: BookReduction) -> Iterator[str]:
    keys = {result.quantity.key for each in coast_values(reduced) for result in each.results}
    if "least_depth" in keys:
        datums = dict.fromkeys(each.datum for each in reduced.soundings if each.datum)
        yield f"chart datum for depths: {' and '.join(datums)}"
    if keys & {"datum", "mean_level"}:
        yield "the zero of each gauge's own staff for its levels"


def observed_days(page: ReducedPage) -> list[dt.date]:
    """The first and last of a coast page, which may run on for months; of any other, none."""
    for item in page.reduction.handed:
        if page.page and isinstance(item, Gauge | Soundings):
            mjds = item.curve.utc_mjds if isinstance(item, Gauge) else item.utc_mjds
            ends = (mjds.min(), mjds.max()) if len(mjds) else ()
            return [PageClock(page.page).moment(float(mjd)).date() for mjd in ends]
    return []

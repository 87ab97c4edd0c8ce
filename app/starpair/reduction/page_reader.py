"""From a page's raw data to the Page that its method reduces."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from starpair.book.setup import Setup
from starpair.errors import Notice
from starpair.notation.fields import read_fields
from starpair.reduction.method import Goal, Method, Need
from starpair.reduction.moving_limbs import with_limbs_in_sky
from starpair.reduction.own_corrections import with_own_corrections
from starpair.reduction.page import Page
from starpair.reduction.page_timing import page_timing, row_readings_s
from starpair.reduction.page_zone import in_its_zone
from starpair.reduction.row_reader import RowParser, with_targets, with_usual_circles

_CIRCLE_KEYS = ("circle_unit", "vertical_zero", "circle_sense")
_ON_EVERY_PAGE = (
    "method",
    "instrument",
    "clock",
    "clock_checks",
    "observer",
    "places",
    "weather",
    "pole",
    "pole_correction",
)


def read_page(
    number: int,
    data: Mapping[str, Any],
    method: Method,
    setup: Setup,
    handed: Sequence[object] = (),
    prefer_catalogue: bool = False,
    parser: RowParser | None = None,
) -> tuple[Page | None, list[Notice]]:
    """The page and what is wrong in it. It is None if something that every row needs is bad."""
    fields = (*method.page_fields, *method.bulk)
    declared = {field.key.split(".")[0] for field in fields}
    others = [key for key in _ON_EVERY_PAGE if key not in declared]
    others += [table.key for table in method.tables]
    settings, notices = read_fields(data, fields, setup.units, others=others, missing="needs")
    notices = [replace(notice, table="page") for notice in notices]
    notices += [notice for notice in setup.notices if _concerns(notice, method)]
    blocked = any(notice.code in ("bad-value", "missing") for notice in notices)
    if method.stars:  # a row's star may be the one that was left out
        faults = (notice for notice in setup.notices if notice.table == "stars")
        notices += [replace(notice, level="warning", code="own-star") for notice in faults]
    tables, parser = {}, parser or RowParser()
    for table in method.tables:
        tables[table.key], found = parser.read(table, data.get(table.key), setup.units)
        notices += found
    if "readings" in tables:
        tables["readings"] = [
            with_usual_circles(row, setup.instrument) for row in tables["readings"]
        ]
        tables["readings"], setup, found = with_own_corrections(tables["readings"], setup)
        notices += found
    if method.stars:
        tables["readings"], found = with_targets(
            tables["readings"], tables["places"], prefer_catalogue, setup.stars
        )
        notices += found
    if blocked:
        return None, notices
    page = Page(number, method, setup, settings, tables, handed)
    if method.needs & (Need.CLOCK | Need.SKY):
        if setup.clock.zone:
            page, found = in_its_zone(page, setup.clock.zone, list(row_readings_s(page).values()))
            notices += found
        timing, found = page_timing(page, data)
        page = replace(page, timing=timing)
        notices += found
    if Need.SKY in method.needs and setup.station.site:
        page, found = with_limbs_in_sky(page)
        notices += found
    return page, notices


def _concerns(notice: Notice, method: Method) -> bool:
    """Whether a fault in the book's setup touches this method's result."""
    if notice.level != "error":
        return False
    if notice.table == "instrument":
        return notice.key in (None, *_CIRCLE_KEYS, *method.constants) or notice.code != "bad-value"
    if notice.table == "station":
        return method.needs_station and notice.key in (None, "latitude", "longitude", "height")
    if notice.table == "marks":
        if notice.key in ("azimuth", "azimuth_sigma"):
            return method.goal is Goal.MAGNETIC and bool(method.takes)
        if notice.key in ("latitude", "longitude"):
            return False  # a row that sights the mark says that it has no position
        return notice.key == "distance" and "telescope_offset" in method.constants
    if notice.table == "observer":
        return notice.key == "personal_equation" and method.stars and method.timed
    return notice.table == "clock" and method.timed

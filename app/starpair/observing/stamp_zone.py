"""The first stamp on a page whose offset follows from a named zone, and so from that stamp."""

from dataclasses import replace

from starpair.clocks.zones import offset_at_s
from starpair.notation.printing import clock_minutes
from starpair.notation.times import ThreadTimes
from starpair.observing.session import Session
from starpair.reduction.page import Page
from starpair.reduction.page_timing import row_readings_s
from starpair.sky.instants import moment_of

_SAME_NIGHT_DAYS = 0.5
_NEAR_CHANGE_DAYS = 2 / 24  # no zone's clocks jump by more


def awaits_first_time(page: Page) -> bool:
    if not page.setup.follows_zone:
        return False
    cells = (cell for row in page.rows for cell in row.values.items())
    return not any(isinstance(v, ThreadTimes) or (k == "time" and v is not None) for k, v in cells)


def on_present_offset(page: Page, utc_mjd: float) -> Page:
    """The page as its zone's clocks stand now, unless it has planned times for this night."""
    planned = row_readings_s(page) and abs(utc_mjd - page.scale.epoch_mjd) < _SAME_NIGHT_DAYS
    if planned or not (page.clock.zone and page.timing):
        return page
    scale = replace(page.scale, utc_offset_s=offset_at_s(page.clock.zone, moment_of(utc_mjd)))
    return replace(page, timing=replace(page.timing, scale=scale))


def keep_offset(session: Session, index: int, utc_offset_s: float) -> None:
    """Write down the stamp's offset if the zone would give another, as in the repeated hour."""
    page = session.page_at(index).page
    if page and page.clock.utc_offset_s != utc_offset_s:
        stated = {"clock.utc_offset": utc_offset_s / 3600}
        session.edit(session.book.updated(("page", index), stated))


def offset_if_in_doubt(page: Page, utc_mjd: float) -> str:
    """Such as +01:00, to follow a dated stamp near a change of summer time, whose repeated hour
    could be either; and else nothing."""
    if not (page.setup.follows_zone and (zone := page.clock.zone)):
        return ""
    before_s, now_s, after_s = (
        offset_at_s(zone, moment_of(utc_mjd + way * _NEAR_CHANGE_DAYS)) for way in (-1, 0, 1)
    )
    if before_s == after_s:
        return ""
    return ("-" if now_s < 0 else "+") + clock_minutes(abs(now_s))

"""The offset that a named zone gives a page, and the doubts about it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from starpair.clocks.dating import following_s
from starpair.clocks.kinds_of_time import offset_name
from starpair.clocks.zones import (
    NOON_S,
    clocks_change,
    old_zone_doubt,
    zone_offset_s,
)
from starpair.errors import Notice
from starpair.reduction.method import Need
from starpair.reduction.page import Page

# A watch is often reset only in the morning after the clocks change, or before going out.
_RESET_LATE_S = 12 * 3600
_RESET_EARLY_S = 4 * 3600


def in_its_zone(page: Page, zone: str, readings_s: Sequence[float]) -> tuple[Page, list[Notice]]:
    """The whole page keeps the offset of its first reading."""
    times_s = [readings_s[0] if readings_s else NOON_S]
    for reading_s in readings_s[1:]:
        times_s.append(following_s(reading_s, times_s[-1]))
    over_days = Need.DAYS in page.method.needs  # and so has doubts of its own
    notices = list(_doubts(page, zone, times_s)) if page.method.timed and not over_days else []
    setup = replace(page.setup, clock=page.clock.on(page.date, times_s[0]))
    return replace(page, setup=setup), notices


def _doubts(page: Page, zone: str, times_s: Sequence[float]) -> Iterator[Notice]:
    def warning(code: str, message: str) -> Notice:
        return Notice(code, message, "warning", table="clock", key="utc_offset")

    offset_s = zone_offset_s(zone, page.date, times_s[0])
    by_zone = offset_name(offset_s)
    if not page.clock.awaits_date:
        if page.clock.utc_offset_s != offset_s:
            written = offset_name(page.clock.utc_offset_s)
            message = f"the offset {written} is used as written, but {zone} was then on {by_zone}"
            yield warning("zone-differs", message)
    elif clocks_change(zone, page.date, times_s[0] - _RESET_LATE_S, max(times_s) + _RESET_EARLY_S):
        message = (
            f"the clocks of {zone} change in this night, and every time is taken as {by_zone}; "
            "give the page the offset that its clock kept, and begin a new one if it was reset"
        )
        yield warning("clocks-change", message)
    elif message := old_zone_doubt(zone, page.date, by_zone):
        yield warning("old-zone", message)

"""Recording a reading: the one call that the form, the stamp key and the simulator all make."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from starpair.errors import InputError
from starpair.notation.constants import DAY_S
from starpair.notation.fields import Field
from starpair.notation.printing import Units, clock_text
from starpair.observing import row_edits
from starpair.observing.appointments import has_times
from starpair.observing.checked_time import stamp_check
from starpair.observing.entry_order import OpenTable, Slot
from starpair.observing.session import Session
from starpair.observing.stamp_zone import (
    awaits_first_time,
    keep_offset,
    offset_if_in_doubt,
    on_present_offset,
)
from starpair.reduction.method import Need
from starpair.reduction.page import Page
from starpair.sky.time_scale import TimeScale

# A text as it would be typed, or a number: radians for a circle, seconds from 0 h for a time,
# and otherwise in the unit in which the column is typed.
Item = str | float


@dataclass(frozen=True)
class Recorded:
    """`slot` is the last item written. `remark` is something that the observer should be told."""

    slot: Slot
    next_slot: Slot
    remark: str = ""


def record(
    session: Session,
    slot: Slot,
    values: Mapping[str, Item | Sequence[Item]],
    *,
    page_date: dt.date | None = None,
    page_changes: Mapping[str, object] | None = None,
    unfolded: bool = False,
    besides: Mapping[str, object] | None = None,
) -> Recorded:
    """Write values into the slot's row, beginning it if it is new, and save: one step of undo.

    A value replaces all that its column held, and an empty list clears it. The session's row in
    hand does not move, so a late reading can go into a row that the observer has left. A text
    that does not parse is kept as typed. `besides` are keys of the row that are no columns,
    as the book stores them. Raises InputError if there is no such place.
    """
    table = OpenTable(session, slot)
    slot = replace(slot, row=min(slot.row, len(table.rows)))
    changes = dict(besides or {})
    for key, value in values.items():
        if key not in table.fields:
            raise InputError(f"Page {slot.page + 1} has no column “{key}”.")
        field, units = table.fields[key], table.page.setup.units
        items = value if isinstance(value, Sequence) and not isinstance(value, str) else [value]
        texts = [_as_typed(field, item, units) for item in items]
        changes |= field.changes(texts, units)
        slot = replace(slot, key=key, item=max((k for k, t in enumerate(texts) if t), default=0))
    if slot.row == len(table.rows):
        changes = row_edits.begun_row(table.table, table.rows, changes)
    book = row_edits.with_entry(session.book, slot.page, table.table, slot.row, changes)
    if page_changes:
        book = book.updated(("page", slot.page), page_changes)
    if page_date:
        book = book.updated(("page", slot.page), {"date": page_date})
    session.edit(book)
    return Recorded(slot, OpenTable(session, slot, unfolded).slot_after(slot))


def _as_typed(field: Field, item: Item, units: Units) -> str:
    if isinstance(item, str):
        return item
    if field.kind.name == "circle":
        return units.circle_entry(item, 1)
    return clock_text(item, 2, " ") if field.kind.is_time else f"{item:.12g}"


def stamp(
    session: Session, slot: Slot, at_s: float | None = None, *, unfolded: bool = False
) -> Recorded:
    """Record what the clock read at `at_s`, a monotonic instant of the session's time source, or
    reads now. If the slot names no column, the first free time from its row on takes it.

    If it cannot be recorded, the InputError quotes the time, so that it is not lost.
    """
    clock = session.time_source
    at_s = clock.monotonic_s() if at_s is None else at_s
    page = session.page_at(slot.page).page if 0 <= slot.page < len(session.book.pages) else None
    utc_mjd = clock.utc_mjd(at_s)
    utc = clock_text(utc_mjd * DAY_S, 2)
    if page is None:
        raise InputError(f"It was {utc} UTC. To stamp it, the page and station must be complete.")
    if page.timing is None:
        raise InputError(f"This page has no time to stamp. It was {utc} UTC.")
    over_days = Need.DAYS in page.method.needs
    sets_zone = awaits_first_time(page) and not over_days
    if sets_zone or (over_days and page.setup.follows_zone):
        page = on_present_offset(page, utc_mjd)
    reading_s = clock.reading_s(page.scale, at_s)
    date, remark = _date_for_stamp(page, reading_s, utc_mjd)
    item: Item = reading_s
    own_date = None
    if over_days:  # the stamp bears its own date, so the page may be of any day
        own_date = _date_of(page.scale, reading_s, utc_mjd)
        item = f"{own_date} {clock_text(int(reading_s))}{offset_if_in_doubt(page, utc_mjd)}"
        if any(page.settings[field.key] is not None for field in page.method.bulk):
            date = None  # a logger's first time may rest on the page's date
        remark = remark if date else ""
    checked = stamp_check(session, slot.page, page.scale, reading_s, at_s, own_date)
    try:
        table = OpenTable(session, slot, unfolded)
        free = slot if slot.key else table.free_time(slot)
        if free is None or free.key not in table.fields:
            raise InputError("This page has no time to stamp.")
        field = table.fields[free.key]
        items: list[Item] = [*table.texts(field, free.row)]
        items += [""] * (max(table.length(field)[0], free.item + 1) - len(items))
        items[free.item] = item
        done = record(session, free, {field.key: items}, page_date=date, page_changes=checked)
    except InputError as error:
        raise InputError(f"{error} The clock read {clock_text(reading_s, 2, ' ')}.") from error
    if sets_zone:
        keep_offset(session, slot.page, page.scale.utc_offset_s)
    written = replace(done.slot, item=free.item)
    return Recorded(written, OpenTable(session, written, unfolded).slot_after(written), remark)


def marks_left_behind(session: Session, in_hand: Slot, stamped: Slot) -> str:
    """A mark has no time, so a stamp passes over its row. Says so if one is still unread."""
    table = OpenTable(session, in_hand)
    circles = [field for field in table.fields.values() if field.kind.name == "circle"]
    for index in range(in_hand.row, stamped.row):
        row = table.row(index)
        if "mark" in row and row.get("use", True) and all(f.raw(row) is None for f in circles):
            return (
                f"The time went into row {stamped.row + 1}. "
                f"The mark in row {index + 1} is still unread: PgUp goes back to it."
            )
    return ""


def _date_of(scale: TimeScale, reading_s: float, utc_mjd: float) -> dt.date:
    if scale.keeps == "sidereal":
        return scale.near(utc_mjd).date
    days = round((float(scale.time_s(utc_mjd)) - reading_s) / DAY_S)
    return scale.date + dt.timedelta(days=days)


def _date_for_stamp(page: Page, reading_s: float, utc_mjd: float) -> tuple[dt.date | None, str]:
    """A stamp of another night dates the page anew, unless the page already has times.
    Returns the new date if there is one, and a remark."""
    scale, on_page_s = page.scale, page.unwrapped(reading_s)
    if abs(scale.utc_mjd(on_page_s + page.correction.at(on_page_s)) - utc_mjd) <= 0.5:
        return None, ""
    date = _date_of(scale, reading_s, utc_mjd)
    rows = page.tables["readings"]
    if any(has_times(page, row) or row["planned.time"] is not None for row in rows):
        return None, f"The stamp is of {date}, but the page is dated {page.date}."
    return date, f"The page is now dated {date}, the date of its first stamp."

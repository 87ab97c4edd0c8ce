"""Where a motorised instrument should turn for the next star or mark, and whether it may."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from starpair.errors import InputError
from starpair.instrument.theodolite import Instrument
from starpair.notation.constants import DEGREE, TAU, centred
from starpair.observing.appointments import Appointment, has_times, next_appointment
from starpair.observing.entry_order import Slot
from starpair.observing.orientation import mark_azimuth_rad
from starpair.observing.present import Present
from starpair.observing.session import Session
from starpair.observing.whereabouts import whereabouts
from starpair.reduction.faces import face_of
from starpair.reduction.page import Page, Row
from starpair.sky.horizon import separation_rad
from starpair.sky.names import SUN_INDEX
from starpair.sky.refraction import SET_RAD

LEAD_S = 15.0  # half a turn takes a motor some 5 s; the rest is for finding the star in the field
SUN_GUARD_RAD = 10 * DEGREE
# The Sun's radius, its refraction near the horizon, and the slack of a rough orientation.
_SUN_MARGIN_RAD = 1 * DEGREE


@dataclass(frozen=True)
class Aim:
    """Readings of a clockwise circle and of one that counts from the zenith. A star comes to the
    threads in `wait_s`; a mark has none."""

    slot: Slot
    name: str
    face: int
    horizontal_rad: float
    vertical_rad: float
    wait_s: float | None = None
    new_row: Mapping[str, str] | None = None  # what to begin the slot's row with, if it is new


def next_aim(session: Session, now: Present, oriented: Instrument, lead_s: float = LEAD_S) -> Aim:
    """For the first row still to be observed, from that in hand on. If there is none, the last
    target is taken again in the other face. Raises InputError if there is nowhere to turn."""
    page, row, is_again = _next_row(session)
    aim = _aim_at(session, now, oriented, lead_s, page, row, is_again)
    if not is_again:
        return aim
    names = {"star": aim.name} if row.target else {"star": "", "mark": aim.name}
    names |= {"limb": row.values.get("limb") or "", "face": str(aim.face)}
    return replace(aim, new_row={key: text for key, text in names.items() if key in row.values})


def _aim_at(
    session: Session,
    now: Present,
    oriented: Instrument,
    lead_s: float,
    page: Page,
    row: Row,
    is_again: bool,
) -> Aim:
    face = _face(page, row, is_again)
    slot = Slot(page.number - 1, len(page.tables["readings"]) if is_again else row.index)
    if row.target is None:
        return Aim(slot, row["mark"], face, *_on_mark_rad(session, page, row, oriented, face))
    star, name = row.target.star, row.target.name
    if star is None:
        raise InputError(f"{name} is not in the catalogue")
    planned = None if is_again or row["planned.time"] is None else Appointment(page, row)
    to_go_s = planned.seconds_to_go(session) if planned else None
    if (
        planned
        and to_go_s is not None
        and planned.pair
        and (set_ := planned.settings_rad(oriented))
    ):
        # The stars of a pair share a setting, and cannot be taken at any other time.
        return Aim(slot, name, row.values.get("face") or 1, *_usual(oriented, *set_), to_go_s)
    waits = planned and to_go_s is not None and not planned.need_not_wait(session)
    wait_s = max(lead_s, to_go_s or 0.0) if waits else lead_s
    then = replace(now, time_s=now.time_s + wait_s)
    found = whereabouts(then, star, oriented, face, row.values.get("limb"))
    if not found.is_up:
        raise InputError(f"{name} is below the horizon")
    circles_rad = _usual(oriented, found.horizontal_rad, found.vertical_rad)
    return Aim(slot, name, face, *circles_rad, wait_s)


def is_near_sun(aim: Aim, now: Present, oriented: Instrument) -> bool:
    """From the readings themselves, so that it holds for a mark and in either face. The Sun is
    followed until the star is due, since the telescope waits there."""
    if now.night is None:
        raise InputError("the station needs a latitude and a longitude, to keep clear of the Sun")
    vertical_rad = centred(aim.vertical_rad - (oriented.zenith_point_rad or 0.0))
    azimuth_rad = (
        aim.horizontal_rad - oriented.orientation_rad + (TAU / 2 if vertical_rad < 0 else 0)
    )
    for ahead_s in range(0, int(max(aim.wait_s or 0.0, 0.0)) + 120, 120):  # half a degree a step
        sun = now.night.observe(SUN_INDEX, now.time_s + ahead_s)
        apart_rad = separation_rad(
            azimuth_rad, abs(vertical_rad), sun.azimuth_rad, sun.zenith_distance_rad
        )
        is_up = sun.zenith_distance_rad < SET_RAD + _SUN_MARGIN_RAD
        if is_up and apart_rad < SUN_GUARD_RAD + _SUN_MARGIN_RAD:
            return True
    return False


def _usual(
    instrument: Instrument, horizontal_rad: float, vertical_rad: float
) -> tuple[float, float]:
    return (
        instrument.as_engraved_rad("horizontal", horizontal_rad),
        instrument.as_engraved_rad("vertical", vertical_rad),
    )


def _has_target(row: Row) -> bool:
    return bool(row.target or row.values.get("mark"))


def _is_observed(page: Page, row: Row) -> bool:
    return has_times(page, row) or bool(row.values.get("horizontal") or row.values.get("vertical"))


def _next_row(session: Session) -> tuple[Page, Row, bool]:
    """The row's page, the row, and whether it is one that has been observed already."""
    page = session.page.page if session.page else None
    if page is None:
        raise InputError("the page and the station must be complete")
    rows = [row for row in page.tables.get("readings", ()) if row.use]
    for row in rows:
        if row.index >= session.row_index and not _is_observed(page, row):
            if not _has_target(row):
                raise InputError(f"row {row.index + 1} names no known star or mark")
            return page, row, False
    if due := next_appointment(session):
        return due.page, due.row, False
    if not (rows and _has_target(rows[-1])):
        raise InputError("name a star or a mark in the row first")
    return page, rows[-1], True


def _face(page: Page, row: Row, is_again: bool) -> int:
    """As the row says. Else that of the row before, or the other if the target is the same."""
    if is_again:
        return 3 - face_of(row)
    earlier = [other for other in page.tables["readings"][: row.index] if other.use]
    if row.values.get("face") or not earlier:
        return face_of(row)
    last = earlier[-1]
    is_same = (last.target, last.values.get("mark")) == (row.target, row.values.get("mark"))
    return 3 - face_of(last) if is_same else face_of(last)


def _on_mark_rad(
    session: Session, page: Page, row: Row, oriented: Instrument, face: int
) -> tuple[float, float]:
    """By its azimuth if that is known, since the circle may have been turned; else as last read."""
    name = row["mark"]
    read = [
        other
        for other in page.tables["readings"]
        if other.use and not other.target and (other["mark"] or "").casefold() == name.casefold()
    ]
    heights = [abs(centred(r["vertical"].mean_rad)) for r in read if r.values.get("vertical")]
    zenith_rad = heights[-1] if heights else TAU / 4
    vertical_rad = zenith_rad if face == 1 else TAU - zenith_rad
    if (azimuth_rad := mark_azimuth_rad(session, page, name)) is not None:
        return float(oriented.horizontal_reading_rad(azimuth_rad, face, zenith_rad)), vertical_rad
    for last in reversed(read):
        if circle := last.values.get("horizontal"):
            return (circle.mean_rad + (face - face_of(last)) * TAU / 2) % TAU, vertical_rad
    raise InputError(f"the direction of {name} is not known yet; point at it by hand once")

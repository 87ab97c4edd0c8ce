"""From an instrument's angles to a row of the book."""

from dataclasses import dataclass

from starpair.errors import InputError
from starpair.instrument.theodolite import face_sign
from starpair.link.angles import Angles
from starpair.notation.constants import ARCSEC
from starpair.observing import recording
from starpair.observing.entry_order import OpenTable, Slot, is_prepared
from starpair.observing.session import Session

_CIRCLES = ("horizontal", "vertical")


@dataclass(frozen=True)
class Entered:
    """`next_slot` is what the row still lacks, or else the next row."""

    slot: Slot
    next_slot: Slot
    remarks: tuple[str, ...]


def circle_keys(table: OpenTable) -> list[str]:
    return [key for key in _CIRCLES if key in table.fields]


def unread_circles(table: OpenTable, index: int) -> list[str]:
    """The circles that a row has room for. One that holds an angle from a mark has none."""
    row = table.row(index)
    replaced = {field.replaces for field in table.fields.values() if field.raw(row) is not None}
    empty = [key for key in circle_keys(table) if table.fields[key].raw(row) is None]
    return [key for key in empty if key not in replaced]


def is_timed(table: OpenTable, index: int) -> bool:
    """Whether a row takes a time: a star's does, and a mark's does not."""
    row = table.row(index)
    return any(field.kind.is_time and field.applies(row) for field in table.fields.values())


def angles_text(session: Session, angles: Angles) -> str:
    """As they would be booked on the page in hand."""
    setup = session.page.setup if session.page else session.setup
    horizontal, vertical = (
        setup.units.circle(setup.instrument.as_engraved_rad(key, reading_rad), 1)
        for key, reading_rad in _readings_rad(angles).items()
    )
    return f"Hz {horizontal}, V {vertical}, face {angles.face}"


def enter_angles(session: Session, slot: Slot, angles: Angles, instrument_name: str) -> Entered:
    """Fill the row's empty circles, in one step of undo. Raises InputError if it has none."""
    table = OpenTable(session, slot)
    keys, instrument = unread_circles(table, slot.row), table.page.setup.instrument
    if not keys:
        full = f"row {slot.row + 1} already has its circles"
        raise InputError(full if circle_keys(table) else "this page has no circle to read")
    readings_rad = _readings_rad(angles)
    values: dict[str, recording.Item] = {
        key: instrument.as_engraved_rad(key, readings_rad[key]) for key in keys
    }
    remarks = [f"The typed {key} circle is kept." for key in circle_keys(table) if key not in keys]
    if "face" in table.fields:
        typed = _typed_face(table, slot.row)
        if typed is None:
            values["face"] = str(angles.face)
        elif typed != str(angles.face):
            remarks.append(f"The row says face {typed}, but the instrument is in the other face.")
    recording.record(session, slot, values, besides=_own_keys(angles, instrument_name))
    remarks += angles.warnings
    return Entered(slot, _still_to_fill(OpenTable(session, slot), slot), tuple(remarks))


def _readings_rad(angles: Angles) -> dict[str, float]:
    return {"horizontal": angles.horizontal_rad, "vertical": angles.vertical_rad}


def _typed_face(table: OpenTable, index: int) -> str | None:
    """A face that a plan wrote, or that was carried on from the row before, is only a proposal."""
    if index >= len(table.rows) or is_prepared(table.rows, index):
        return None
    own = table.texts(table.fields["face"], index)
    is_carried = index > 0 and own == table.texts(table.fields["face"], index - 1)
    return own[0] if own and not is_carried else None


def _own_keys(angles: Angles, instrument_name: str) -> dict[str, object]:
    """What is not known is left out. GeoCOM's tilts are assumed to be positive when the standing
    axis leans forwards and to the right as seen in face 1; no real instrument has confirmed it."""
    corrected, sign = angles.corrected, face_sign(angles.face)

    def arcsec(tilt_rad: float | None, sense: float) -> float | None:
        return None if tilt_rad is None else round(sense * tilt_rad / ARCSEC, 1)

    return {
        "read.by": instrument_name or "unnamed instrument",
        "read.tilt_across": arcsec(angles.cross_tilt_rad, -sign),
        "read.tilt_along": arcsec(angles.length_tilt_rad, sign),
        "read.horizontal_levelled": False if corrected.tilt is False else corrected.standing_axis,
        "read.vertical_levelled": corrected.tilt,
        "read.collimated": corrected.collimation,
    }


def _still_to_fill(table: OpenTable, slot: Slot) -> Slot:
    row = table.row(slot.row)
    for key, field in table.fields.items():
        count, written = table.length(field)[0], len(table.texts(field, slot.row))
        lacks = written < count if field.kind.is_time else not written
        if field.required and field.applies(row) and lacks:
            return Slot(slot.page, slot.row, slot.table, key, written)
    return table.slot_after(Slot(slot.page, slot.row, slot.table))

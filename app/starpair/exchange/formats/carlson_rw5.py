"""Carlson RW5, and the TDS raw format from which it grew.

A record is a type and comma-separated fields, each led by two characters that name it. A field
led by -- is the description, and a line led by -- a comment or a deleted record.
"""

import re

from starpair.errors import InputError
from starpair.exchange.formats import record_values as values
from starpair.exchange.formats.record_values import meaning
from starpair.exchange.formats.shots import Angle, Shot, ShotList, same_direction
from starpair.exchange.source_tables import Source
from starpair.notation.numbers import FOOT_M, US_FOOT_M, quoted

_Fields = dict[str, str]
_OPENING = re.compile(r"(--)?(JB,NM|MO,AD[0-9])|(OC|BK|SS|TR|BD|FD),OP[^,]*,(N |BP|FP)")
_RECORD = re.compile(r"[A-Z][A-Z0-9]{1,2},")
_SET_FACES = {"BD": "1", "FD": "1", "BR": "2", "FR": "2"}
_SHOTS = {"SS", "TR", "OB", "SK", "RB", "RF", "RS", *_SET_FACES}
# A clockwise reading is so many quarter turns, plus or less the field's angle.
_ANGLES = {"AR": (0, 1), "CR": (0, 1), "AL": (0, -1), "DR": (2, 1), "DL": (2, -1)}
_QUADRANTS = {"NE": (0, 1), "SE": (2, -1), "SW": (2, 1), "NW": (0, -1)}
_DIRECTIONS = (*_ANGLES, "AZ", "BR")
_SHOT_FIELDS = {*_DIRECTIONS, "ZE", "VA", "CE", "SD", "HD", "HR", "OP", "FP", "BP", "PN", "--"}
_LEFT_OUT = {
    "OF": "the parts of an offset shot",
    "RD": "a repetition that names no point",
    "SU": "the collector's own Sun shot",
    "RE": "a remote elevation",
    "DL": "a computed point",
}


def is_rw5(top: list[str]) -> bool:
    return any(map(_OPENING.match, top))


def read_rw5(lines: list[str]) -> Source:
    """A sheet for each occupation and backsight."""
    reader = _Reader()
    return reader.shots.read(lines, reader.take)


def _fields(text: str) -> _Fields:
    head, _, description = text.partition(",--")
    fields = {field[:2].strip(): field[2:].strip() for field in head.split(",")[1:] if field}
    return fields | {"--": description.strip()}


class _Reader:
    def __init__(self) -> None:
        self.shots = ShotList("Carlson RW5")
        self.unit = self.date = self.counted_from = ""
        self.length_m = 1.0
        self.from_south = False
        self.zero_on_backsight = True
        self.untimed: Shot | None = None  # the shot on the line before, whose time may follow
        self.sets = 0
        self.last_in_set = ""
        self.backsight_reading: Angle | None = None
        self.back_record: tuple[int, _Fields] | None = None  # the set-up's last BK, and its line

    def take(self, number: int, text: str) -> str:
        text = text.strip()
        untimed, self.untimed = self.untimed, None
        if stamp := re.fullmatch(r"-- ?(DT|TM) ?([0-9].*)", text):
            return self._stamp(stamp[1], stamp[2], untimed)
        # Carlson's editor turns the opening records into comments, but they still hold.
        if text.startswith(("--JB,", "--MO,")) and not self.unit:
            text = text[2:]
        if text.startswith("--"):
            return "a deleted record" if _RECORD.match(text[2:]) else self.shots.note(text[2:])
        if not _RECORD.match(text):
            return "not an RW5 record"
        kind, fields = text.partition(",")[0], _fields(text)
        if kind in _SHOTS:
            return self._shot(number, kind, fields)
        if kind == "JB":
            self._stamp("DT", fields.get("DT", ""), None)
            return self._stamp("TM", fields.get("TM", ""), None)
        if kind == "MO":
            self._mode(number, fields)
        elif kind in ("OC", "SP", "AP"):
            return self._point(kind, fields)
        elif kind == "BK":
            circle, self.back_record = fields.get("BC", ""), (number, fields)
            self.zero_on_backsight = not circle or values.figure(circle) == 0
            self.backsight_reading, self.last_in_set = None, ""
            self.shots.new_sheet()
        elif kind == "LS":
            if "HI" in fields:
                self.shots.instrument_height_m = self._metres(fields, "HI")
            if "HR" in fields:
                self.shots.target_height_m = self._metres(fields, "HR")
        elif kind == "DP":
            self.shots.delete_point(fields.get("PN", ""), f"deleted in line {number}")
        elif kind not in _LEFT_OUT and "FP" in fields and fields.keys() & set(_DIRECTIONS):
            raise InputError(f"the record type {quoted(kind)} has angles, but is not known")
        else:
            return _LEFT_OUT.get(kind, "a record without readings")
        return ""

    def _mode(self, number: int, fields: _Fields) -> None:
        lengths_m = {"0": FOOT_M, "1": 1.0, "2": US_FOOT_M}
        self.length_m = meaning(fields.get("UN", ""), lengths_m, "the distance unit UN")
        # Early TDS files know only degrees, and have no AU.
        units = {"0": "ddd.mmss", "1": "gon"}
        self.unit = meaning(fields.get("AU", "0"), units, "the angle unit AU")
        zeros = {"0": False, "1": True}
        self.from_south = meaning(fields.get("AD", "0"), zeros, "the azimuth direction AD")
        self.shots.reads_from_zenith(number)

    def _metres(self, fields: _Fields, key: str) -> float | None:
        if not self.unit:
            raise InputError("no MO record above this line gives the units")
        return values.metres(fields.get(key, ""), self.length_m)

    def _point(self, kind: str, fields: _Fields) -> str:
        name = fields.get("OP") or fields.get("PN", "")
        place = (self._metres(fields, key) for key in ("E", "N", "EL"))
        self.shots.place(name, *place, of_station=kind == "OC")
        if kind != "OC":
            return "coordinates, not angles"
        self.shots.set_up(name, self.shots.instrument_height_m)
        self.back_record = None
        self.backsight_reading, self.last_in_set = None, ""
        return ""

    def _stamp(self, key: str, text: str, shot: Shot | None) -> str:
        """A date, month first, and a time on the next line. After a shot they are its own."""
        if key == "DT":
            self.date, self.untimed = text, shot
            return ""
        try:
            date = re.fullmatch(r"([0-9]{1,2})[-/]([0-9]{1,2})[-/]([0-9]{2,4})", self.date)
            if not date:
                raise InputError(f"the date {quoted(self.date)} is not month-day-year")
            self.shots.stamp = stamp = values.moment(date[3], date[1], date[2], text)
        except InputError as error:
            if shot:
                raise
            self.shots.stamp = None
            return str(error)
        if shot:
            shot.date, shot.time = str(stamp.date()), text
        return ""

    def _shot(self, number: int, kind: str, fields: _Fields) -> str:
        if unknown := sorted(fields.keys() - _SHOT_FIELDS):
            raise InputError(f"the shot's field {quoted(unknown[0])} is not known")
        if fields.get("ZE", "").startswith("-"):
            return "the fields are out of place: the zenith angle is negative"
        point = fields.get("FP") or fields.get("BP") or fields.get("PN", "")
        shot = Shot(number, point, fields["--"], _SET_FACES.get(kind, ""))
        shot.slope_distance_m, shot.distance_m, shot.target_height_m = (
            self._metres(fields, key) for key in ("SD", "HD", "HR")
        )
        shot.vertical = values.angle(fields.get("ZE", ""), self.unit)
        if altitude := values.angle(fields.get("VA", ""), self.unit):
            shot.vertical = values.from_horizon(altitude, shot.face)
        if fields.get("CE"):
            self.shots.source.remark("Height differences in place of vertical angles are left out.")
        station = "" if kind == "RS" else fields.get("OP", self.shots.station)
        if station != self.shots.station:
            self.shots.set_up(station, self.shots.instrument_height_m)
            if self.back_record and self.back_record[1].get("OP") != station:
                self.back_record = None
        shot.horizontal = self._horizontal(fields)
        if not shot.horizontal and not shot.vertical:
            return "a shot without angles"
        if kind in _SET_FACES:
            self._count_set(kind, shot)
        self.untimed = self.shots.add(shot)
        return ""

    def _horizontal(self, fields: _Fields) -> Angle | None:
        """Clockwise. Directions that count from another zero than the last begin a sheet."""
        key = next((key for key in _DIRECTIONS if fields.get(key)), "")
        if not key:
            return None
        text, zero = fields[key], "north"
        if key == "AZ":
            turn = (2 if self.from_south else 0, 1)
        elif key == "BR":
            turn, text = meaning(text[0] + text[-1], _QUADRANTS, "the quadrant"), text[1:-1]
        else:
            turn = _ANGLES[key]
            zero = "circle" if key in ("AR", "CR") or self.zero_on_backsight else "backsight"
        if zero != self.counted_from:
            self.shots.new_sheet()
        self.counted_from = zero
        self.shots.backsight = self._backsight(zero)
        reading = values.angle(text, self.unit)
        return values.turned(reading, *turn) if reading and turn != (0, 1) else reading

    def _backsight(self, zero: str) -> Shot | None:
        """The BK record as a pointing, among directions that count from this zero."""
        if self.back_record is None:
            return None
        number, fields = self.back_record
        texts = {"north": fields.get("BS", ""), "circle": fields.get("BC") or "0", "backsight": "0"}
        reading = values.angle(texts[zero], self.unit)
        if reading and zero == "north" and self.from_south:
            reading = values.turned(reading, 2, 1)
        return Shot(number, fields.get("BP", ""), horizontal=reading)

    def _count_set(self, kind: str, shot: Shot) -> None:
        """A set opens with the backsight in face 1, whose reading shows if the circle moved."""
        if kind == "BD" and self.last_in_set != "BD":
            self.sets += 1
            before, self.backsight_reading = self.backsight_reading, shot.horizontal
            if before and not same_direction(before, shot.horizontal):
                self.shots.new_sheet()
        self.last_in_set, shot.set = kind, str(self.sets or 1)

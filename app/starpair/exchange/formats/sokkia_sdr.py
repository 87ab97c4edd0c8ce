"""Sokkia SDR33 and SDR2x, which Nikon, Spectra and Trimble instruments also write.

A record has two digits for its type, two letters for how it came about, and fields of fixed
width. The header's last six digits give the units. Angles are decimal, and no shot has a time.
"""

import re
from contextlib import suppress

from starpair.errors import InputError
from starpair.exchange.formats import record_values as values
from starpair.exchange.formats.instrument_state import keep_late_weather
from starpair.exchange.formats.record_values import meaning
from starpair.exchange.formats.shots import Shot, ShotList
from starpair.exchange.source_tables import Source
from starpair.notation.numbers import FOOT_M, US_FOOT_M

_HEADER = re.compile(r"\x02?00[A-Z]{2}SDR ?(33|2[0-9])( ?)")
_LENGTHS_M = {"1": 1.0, "2": FOOT_M, "3": US_FOOT_M}
_PRESSURES = {"1": "mmHg", "2": "inHg", "3": "hPa"}
_FACES = {"F1": "1", "F2": "2", "MD": "", "MC": ""}
_ENTERED = {"KI": True, "TP": False, "RS": False}  # keyed in; from a shot; from a resection
_STAMP = re.compile(r"(\w{1,4})-(\w{1,4})-([0-9]{2,4}) +([0-9]{1,2}:[0-9]{2})")
_TRIMBLE_STAMP = re.compile(r"Date ([0-9]{2})/([0-9]{2})/([0-9]{4}) Time ([0-9:]{8})")
_LEFT_OUT = {"06": "a scale factor", "10": "the job's name", "11": "a computed observation"}


def is_sdr(top: list[str]) -> bool:
    return any(map(_HEADER.match, top[:10]))


def read_sdr(lines: list[str]) -> Source:
    """A sheet for each station, backsight and set."""
    reader = _Reader()
    return reader.shots.read(lines, reader.take)


class _Reader:
    def __init__(self) -> None:
        self.shots = ShotList("Sokkia SDR")
        self.name_width = self.number_width = 0
        self.unit = self.pressure_code = self.temperature_code = self.download_date = ""
        self.length_m = 1.0
        self.east_first = self.angles_left = self.from_horizon = self.by_nikon = False
        self.set = ""
        self.left_in_set = 0
        self.set_is_bad = False

    def take(self, number: int, text: str) -> str:
        text = text.lstrip("\x02")
        if header := _HEADER.match(text):
            return self._header(text.rstrip(), header[1] == "33", by_nikon=not header[2])
        if text.startswith("DD"):
            return "a deleted record"
        if text.startswith("\x03"):
            return "the checksum"
        if not re.match("[0-9]{2}[A-Z0-9 ]{2}", text) or not self.unit:
            return "not an SDR record"
        kind, origin, body = text[:2], text[2:4], text[4:]
        if kind == "09":
            return self._shot(number, origin, body)
        if kind == "13":
            return self._note(origin, body.strip())
        if kind == "01":
            zeros = {"1": False, "2": True}
            # A long instrument name pushes the option along, but Nikon's three zeros follow it.
            pushed = re.search(r"([0-9])( +0\.000){3} *$", text[:120])
            option = pushed[1] if pushed else text[50:51]
            self.from_horizon = meaning(option, zeros, "the vertical angle option")
            self.shots.reads_from_zenith(number)
        elif kind in ("02", "08"):
            return self._point(origin, body, is_station=kind == "02")
        elif kind == "03":
            self.shots.target_height_m = values.metres(self._fields(body, 0, 1)[0], self.length_m)
        elif kind == "04":
            self.shots.source.remark("The file's collimation corrections are not applied.")
            return "collimation corrections"
        elif kind == "05":
            self._weather(number, *self._fields(body, 0, 2)[:2])
        elif kind == "07":
            _, backsight, _, circle, _ = self._fields(body, 2, 2)
            self.shots.orient(number, backsight, values.angle(circle, self.unit))
        elif kind == "12":
            self._begin_set(body[self.name_width :])
        else:
            return _LEFT_OUT.get(kind, "a record without readings")
        return ""

    def _header(self, text: str, is_wide: bool, by_nikon: bool) -> str:
        if not re.search("[0-9]{6}$", text):
            raise InputError("the header does not end in the six digits that give the units")
        digits = list(text[-6:])
        angles, lengths, self.pressure_code, self.temperature_code, order, sense = digits
        # Nikon's 4 is mils. Sokkia's is quadrant bearings, which are stored as degrees.
        units = {"1": "deg", "2": "gon", "3": "mil", "4": "mil" if by_nikon else "deg"}
        self.unit = meaning(angles, units, "the angle unit")
        if angles == "4":
            self.shots.source.remark(f"The header's angle unit 4 is read as {self.unit}.")
        self.length_m = meaning(lengths, _LENGTHS_M, "the distance unit")
        self.east_first = meaning(order, {"1": False, "2": True, "3": True}, "the coordinate order")
        self.angles_left = meaning(sense, {"1": False, "2": True}, "the sense of the angles")
        if self.angles_left:
            self.shots.source.remark("The header says angles left; they are turned clockwise.")
        self.name_width, self.number_width = (16, 16) if is_wide else (4, 10)
        self.by_nikon, self.from_horizon, self.download_date = by_nikon, False, ""
        with suppress(InputError):
            self.download_date = str(values.moment(*_stamp_parts(text[:-6][-16:])).date())
        self.shots.stamp = None
        self.shots.set_up("")
        return ""

    def _fields(self, body: str, names: int, numbers: int) -> list[str]:
        """So many point names, then numbers, and last the description."""
        fields = []
        for k, width in enumerate([self.name_width] * names + [self.number_width] * numbers):
            field, body = body[:width].strip(), body[width:]
            fields.append(str(int(field)) if k < names and field.isdecimal() else field)
        return [*fields, body[:16].strip()]

    def _point(self, origin: str, body: str, is_station: bool) -> str:
        name, *lengths, _ = self._fields(body, 1, 4 if is_station else 3)
        first, second, height_m, *rest = (values.metres(text, self.length_m) for text in lengths)
        east_m, north_m = (first, second) if self.east_first else (second, first)
        # A station record repeats coordinates, wherever they came from.
        entered = None if is_station else _ENTERED.get(origin)
        self.shots.place(name, east_m, north_m, height_m, entered=entered, of_station=is_station)
        if not is_station:
            return "coordinates, not angles"
        self.shots.set_up(name, rest[0])
        self.left_in_set = 0
        return ""

    def _weather(self, number: int, pressure: str, temperature: str) -> None:
        unit = meaning(self.pressure_code, _PRESSURES, "the header's pressure unit")
        scale = meaning(self.temperature_code, {"1": "C", "2": "F"}, "the temperature unit")
        keep_late_weather(self.shots, number, values.celsius(temperature, scale), pressure, unit)

    def _begin_set(self, rest: str) -> None:
        """The circle may be moved between sets. Only SDR33 numbers them and marks bad ones."""
        self.shots.backsight = None
        self.shots.new_sheet()
        if self.name_width == 16:
            count = rest[:3].strip()
            self.left_in_set = int(count) if count.isdecimal() else -1  # or until the next
            self.set, self.set_is_bad = rest[3:6].strip().lstrip("0"), rest[6:7] == "2"

    def _note(self, origin: str, text: str) -> str:
        if origin == "DU":
            self.length_m = meaning(text[:1], _LENGTHS_M, "the distance unit")
        elif origin == "TS":
            try:
                self.shots.stamp = values.moment(*_stamp_parts(text))
            except InputError as error:
                self.shots.stamp, self.download_date = None, ""
                return str(error)
        else:
            return self.shots.note(text)
        return ""

    def _shot(self, number: int, origin: str, body: str) -> str:
        face = meaning(origin, _FACES, "the kind of observation")
        if origin == "MC" and not self.by_nikon:  # Nikon writes its raw readings so
            return "a corrected observation, not a reading"
        in_set = self.left_in_set != 0
        self.left_in_set -= in_set
        if in_set and self.set_is_bad:
            return "in a set that is marked as bad"
        station, point, slope, vertical, horizontal, code = self._fields(body, 2, 3)
        shot = Shot(number, point, code, face, set=self.set if in_set else "")
        shot.slope_distance_m = values.metres(slope, self.length_m)
        shot.horizontal = values.angle(horizontal, self.unit)
        shot.vertical = values.angle(vertical, self.unit)
        if not shot.horizontal and not shot.vertical:
            return "a shot without angles"
        if shot.horizontal and self.angles_left:
            shot.horizontal = values.turned(shot.horizontal, 0, -1)
        if shot.vertical and self.from_horizon:
            shot.vertical = values.from_horizon(shot.vertical, face)
        if not self.shots.stamp and self.download_date:
            shot.date = self.download_date
            self.shots.source.remark_for_sky(
                f"The file has only the date of its download, {shot.date}. "
                "Give the date if the readings are of another day."
            )
        if station != self.shots.station:
            self.shots.set_up(station)
        self.shots.add(shot)
        return ""


def _stamp_parts(text: str) -> tuple[str, str, str, str]:
    """Year, month, day and time, from 08-Oct-24 20:00, Oct-08-24 20:00 or Trimble's form."""
    if found := _TRIMBLE_STAMP.search(text):
        return found[3], found[1], found[2], found[4]
    found = _STAMP.search(text)
    if not found or found[1].isdigit() == found[2].isdigit():
        raise InputError("a time stamp that cannot be read")
    day, month = (found[1], found[2]) if found[1].isdigit() else (found[2], found[1])
    return found[3], month, day[-2:], found[4]

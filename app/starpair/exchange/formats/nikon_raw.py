"""Nikon RAW 2.00, which Trimble's M3 and Spectra instruments also write.

Each line is a record of comma-separated fields, the first of which names its type. The units,
the date, the weather and the state of the compensator are given in comments. A shot has a time
but no date.
"""

import datetime as dt
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import TypeVar

from starpair.clocks.dating import OUT_OF_ORDER_S
from starpair.errors import InputError
from starpair.exchange.circle_units import is_bare, unpacked
from starpair.exchange.formats.instrument_state import celsius, keep_levelling, keep_weather
from starpair.exchange.formats.record_values import from_horizon, meaning, metres
from starpair.exchange.formats.shots import Angle, Shot, ShotList
from starpair.exchange.source_tables import LONGEST_PAUSE_S, Line, Source
from starpair.notation.constants import DAY_S
from starpair.notation.numbers import FOOT_M, US_FOOT_M, parse_date, quoted
from starpair.notation.times import parse_time

# Where the horizontal angle stands in a shot. The target's height and the slope distance come
# before it; the vertical angle, time and code follow it.
_SHOTS = {"SS": 4, "F1": 4, "F2": 4, "CP": 5, "SO": 5}
# Whether coordinates were uploaded or typed, rather than calculated or found by resection.
_COORDINATES = {"UP": True, "MP": True, "CC": False, "RE": False, "MC": None}
_UNITS = {"dddmmss": "deg", "deg(rees?)?": "deg", "gons?|grads?": "gon", "mils?(6400)?": "mil"}
_LENGTH_UNITS_M = {
    "m|met(re|er)s?": 1.0,
    "(f(ee|oo)?t)?us(survey)?(f(ee|oo)?t)?": US_FOOT_M,
    "(i|int|intl|international)?f(ee|oo)?t(int|intl)?": FOOT_M,
}
_AXES = {"NEZ": (4, 3, 5), "ENZ": (3, 4, 5)}  # the fields of east, north and height
_INSTRUMENT_HEIGHT = re.compile(r"^TI +INPUT.*ih +([0-9]{1,3}\.[0-9]{1,6})")
_STAMP = re.compile(r"([0-9]{1,4}[-/.]\w{1,9}[-/.][0-9]{1,4}) +([0-9]{1,2}:[0-9:]{2,5})$")
_WEATHER = re.compile(r"temp: *(-?[0-9.]{1,6}) *([CF])\b.*press: *([0-9.]+ *[a-z]+)", re.I)
_AXIS_OFF = re.compile(r"\b([VH])A *: *OFF", re.I)
_UNREMARKED_S = 600  # a clock that is put right goes back by less than this
_PAGE_SPAN = dt.timedelta(days=1, seconds=-OUT_OF_ORDER_S)  # a page dates no later reading
_Unit = TypeVar("_Unit")


def is_nikon(top: list[str]) -> bool:
    """Whether a file's first lines have Nikon's comments, or are mostly its records. One record
    is not enough, since a mark in a CSV file may be called F1 too."""
    records = [line for line in top if _is_record(line)]
    return any("CO," in line[:8].upper() for line in records) or 2 * len(records) > len(top)


def _is_record(line: str) -> bool:
    shot = r"(SS|F1|F2|CP|SO|ST),([^,]*,){5}"
    return re.match(rf'\s*"?(CO, ?(Nikon|Angle Units)|{shot})', line, re.I) is not None


def read_nikon(lines: list[str]) -> Source:
    """A sheet for each station record and for each night."""
    reader = _Reader()
    return reader.shots.read(lines, reader.take)


class _Reader:
    def __init__(self) -> None:
        self.shots = ShotList("Nikon RAW")
        self.unit = self.backsight = self.levelling = ""
        self.length_unit_m = 1.0
        self.vertical_zero = "zenith"
        self.axes = _AXES["NEZ"]
        self.clock: dt.datetime | None = None  # at the last stamp or shot
        self.begins_sheet = True  # whether the next shot does
        self.sheet_began: dt.datetime | None = None

    def take(self, number: int, text: str) -> str:
        """Read one record. Returns the reason if it is skipped, and otherwise ""."""
        fields = [field.strip().strip('"') for field in text.split(",")]
        kind = fields[0].upper()
        if not any(fields):
            return ""
        if kind == "CO":
            return self._comment(number, ",".join(fields[1:]).rstrip(","))
        if kind in _SHOTS:
            return self._shot(number, kind, fields)
        fields += [""] * 7
        if kind == "ST":
            self.shots.set_up(fields[1], self._length_m(fields[5]))
            self.backsight, self.begins_sheet = fields[3], True
            self.shots.backsight = Shot(number, fields[3], horizontal=self._angle(fields[7]))
            return "a station record"
        if kind in _COORDINATES:
            place = (self._length_m(fields[k]) for k in self.axes)
            self.shots.place(fields[1], *place, entered=_COORDINATES[kind])
            return "coordinates, not angles"
        return "not a Nikon RAW record"

    def _comment(self, number: int, text: str) -> str:
        name, _, value = (part.strip() for part in text.partition(":"))
        if self._setting(number, name.lower(), value):
            return ""
        if re.search(r"^TI +(HOLD|Hz=0)|^HA set", text, re.I):
            self.begins_sheet, self.shots.backsight = True, None
            return "the horizontal circle is set anew"
        if height := _INSTRUMENT_HEIGHT.search(text[:200]):
            self.shots.instrument_height_m = self._length_m(height[1])
            return ""
        if weather := _WEATHER.match(text[:200]):
            temperature, scale, pressure = weather.groups()
            if scale in "Ff" and is_bare(temperature):
                temperature = celsius(float(temperature))
            keep_weather(self.shots, number, temperature, pressure)
        # The day of the download is not the day of the work.
        stamp = None if text.lower().startswith("download") else _STAMP.search(text[-40:])
        if stamp:
            return self._set_clock(*stamp.groups())
        return "" if weather else "a comment"

    def _setting(self, number: int, name: str, value: str) -> bool:
        """Whether the comment is a setting. Ruide's instruments write VA for Zero VA."""
        if name == "angle units":
            if not self.unit and self.shots.source.sheets:
                raise InputError("the angles' unit is named only after the first shots")
            self.unit = _unit(value, _UNITS, "DDDMMSS, Gons or Mils6400")
            self.begins_sheet = True
        elif name == "dist units":
            self.length_unit_m = _unit(value, _LENGTH_UNITS_M, "Metres, Feet or US Feet")
        elif name == "coord order":
            self.axes = meaning(value.upper().replace("H", "Z"), _AXES, "Coord Order")
        elif name in ("zero va", "va") and not re.match("ON|OFF", value, re.I):
            self.vertical_zero = value.lower()
            # Whatever the instrument counts from, the book gets readings from the zenith.
            self.shots.source.facts.append(Line(number, ("instrument.vertical_zero", "zenith")))
        elif name == "tilt correction" and re.search("ON|OFF", value, re.I):
            off = {axis.upper() for axis in _AXIS_OFF.findall(value)}
            all_off = "V" in off or value.upper() == "OFF"
            self.levelling = "plate" if all_off else "index" if off else "compensator"
        elif name == "instrument" and value:
            self.shots.source.facts.append(Line(number, ("instrument.name", value)))
        else:
            return False
        return True

    def _set_clock(self, date: str, time: str) -> str:
        try:
            now = _at(parse_date(date), parse_time(time))
        except InputError as error:
            self.clock = None
            return str(error)
        if self.clock and abs((now - self.clock).total_seconds()) > LONGEST_PAUSE_S:
            self.begins_sheet = True
        self.clock = now
        return ""

    def _advance_clock(self, number: int, time_s: float) -> None:
        """Records are stored in order, so an earlier time is of the next day, unless it is so
        little earlier that the clock was more likely set back."""
        if self.clock is None:
            return
        now = _at(self.clock.date(), time_s)
        back_s = (self.clock - now).total_seconds()
        if back_s > OUT_OF_ORDER_S:
            now += dt.timedelta(days=1)
        if _UNREMARKED_S < back_s < DAY_S - LONGEST_PAUSE_S:
            self.shots.source.remark_for_sky(
                f"Line {number}: {now:%H:%M} follows {self.clock:%H:%M} of {self.clock.date()}, "
                f"and is dated {now.date()}."
            )
        if self.sheet_began and now - self.sheet_began >= _PAGE_SPAN:
            self.begins_sheet = True
        self.clock = now

    def _shot(self, number: int, kind: str, fields: list[str]) -> str:
        first = _SHOTS[kind]
        if len(fields) < first + 3:
            return "the record is cut short"
        height, distance, horizontal, vertical, time, code = [*fields[first - 2 :], ""][:6]
        if time and ":" not in time:
            return "the fields are out of place: the time is not where it belongs"
        if not horizontal and not vertical:
            return "a shot without angles"
        with suppress(InputError):
            self._advance_clock(number, parse_time(time))
        shot = Shot(number, fields[1] or self.backsight or "backsight", code, time=time)
        shot.face = kind[1] if kind in ("F1", "F2") else ""
        shot.horizontal = self._angle(horizontal)
        shot.vertical = self._angle(self._from_zenith(vertical, shot.face))
        shot.slope_distance_m = self._length_m(distance)
        shot.target_height_m = self._length_m(height)
        self._add(shot)
        return ""

    def _add(self, shot: Shot) -> None:
        if self.begins_sheet:
            self.shots.new_sheet()
        self.shots.add(shot)
        if self.begins_sheet:
            self.begins_sheet, self.sheet_began = False, self.clock
            if self.clock:
                date = Line(shot.number, ("date", str(self.clock.date())))
                self.shots.source.sheets[-1].facts.append(date)
        keep_levelling(self.shots.source, shot.number, self.levelling)

    def _angle(self, text: str) -> Angle | None:
        return Angle(unpacked(text) if self.unit == "deg" else text, self.unit) if text else None

    def _length_m(self, text: str) -> float | None:
        """Whatever else stands in a length's place, such as dashes, means that none was taken."""
        return metres(text, self.length_unit_m) if is_bare(text) else None

    def _from_zenith(self, text: str, face: str) -> str:
        """A vertical angle as a reading from the zenith.

        The instrument's "Horizon" setting counts up from the horizontal through a full turn, and
        "Compass" ±90° in both faces.
        """
        if self.vertical_zero == "zenith" or not text:
            return text
        if not self.unit or not self.vertical_zero.startswith(("horizon", "compass")):
            raise InputError(f"vertical angles from {quoted(self.vertical_zero)} cannot be read")
        self.shots.source.remark("Vertical angles are turned into readings from the zenith.")
        is_compass = self.vertical_zero.startswith("compass")
        if is_compass and not face:
            self.shots.source.remark("Compass angles do not show the face; face 1 is taken.")
        reading = Angle(text, "ddd.mmss" if self.unit == "deg" else self.unit)
        return from_horizon(reading, face if is_compass else "").text


def _unit(word: str, units: Mapping[str, _Unit], known: str) -> _Unit:
    plain = re.sub("[ ._()-]", "", word.lower())
    for form, unit in units.items():
        if re.fullmatch(form, plain):
            return unit
    raise InputError(f"{quoted(word)} is not {known}")


def _at(date: dt.date, time_s: float) -> dt.datetime:
    return dt.datetime.combine(date, dt.time()) + dt.timedelta(seconds=time_s)

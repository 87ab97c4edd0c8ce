"""Nikon RAW 2.00, which Trimble's M3 and Spectra instruments also write.

Each line is a record of comma-separated fields, the first of which names its type. The units,
the date, the weather and the state of the compensator are given in comments. A shot has a time
but no date.
"""

import datetime as dt
import re
from contextlib import suppress
from decimal import Decimal

from starpair.clocks.dating import OUT_OF_ORDER_S
from starpair.errors import InputError
from starpair.exchange.circle_units import is_bare, unpacked
from starpair.exchange.source_tables import LONGEST_PAUSE_S, Line, Sheet, Skipped, Source
from starpair.notation.constants import DAY_S
from starpair.notation.numbers import parse_date, quoted
from starpair.notation.times import parse_time

_HEADER = ("Point", "Code", "Face", "Time", "Hz", "V")
# Where the horizontal angle stands in a shot; the vertical angle, time and code follow it.
_SHOTS = {"SS": 4, "F1": 4, "F2": 4, "CP": 5, "SO": 5}
_COORDINATES = ("UP", "MP", "CC", "RE", "MC")
_UNITS = {"dddmmss": "deg", "deg(rees?)?": "deg", "gons?|grads?": "gon", "mils?(6400)?": "mil"}
_QUARTER_TURN = {"deg": 90 * 3600, "gon": 100, "mil": 1600}
_STAMP = re.compile(r"([0-9]{1,4}[-/.]\w{1,9}[-/.][0-9]{1,4}) +([0-9]{1,2}:[0-9:]{2,5})$")
_WEATHER = re.compile(r"temp: *(-?[0-9.]{1,6}) *([CF])\b.*press: *([0-9.]+ *[a-z]+)", re.I)
# One standard atmosphere as the instrument prints it, which it shows until someone sets another.
_FACTORY_PRESSURE = re.compile(
    r"760(\.0*)? *mmhg|1013(\.[0-3]\d*)? *(hpa|mbar)|29\.92? *inhg", re.I
)
_AXIS_OFF = re.compile(r"\b([VH])A *: *OFF", re.I)
# The values of `instrument.levelling`, the best first, and what the report says of each.
_LEVELLING = {
    "compensator": "",
    "index": "The compensator was off for the horizontal circle, whose tilt counts as that of a "
    "plate level.",
    "plate": "The compensator was off, so the tilt counts as that of a plate level.",
}
_UNREMARKED_S = 600  # a clock that is put right goes back by less than this
_PAGE_SPAN = dt.timedelta(days=1, seconds=-OUT_OF_ORDER_S)  # a page dates no later reading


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
    for number, text in enumerate(lines, 1):
        if text.strip(", \t") and (reason := reader.take(number, text.strip())):
            reader.source.skipped.append(Skipped(number, reason, text))
    return reader.source


class _Reader:
    def __init__(self) -> None:
        self.source = Source("Nikon RAW")
        self.unit = ""
        self.vertical_zero = "zenith"
        self.station = self.backsight = ""
        self.weather: list[Line] = []
        self.clock: dt.datetime | None = None  # at the last stamp or shot
        self.sheet: Sheet | None = None
        self.sheet_began: dt.datetime | None = None
        self.levelling = self.sheet_levelling = ""

    def take(self, number: int, text: str) -> str:
        """Read one record. Returns the reason if it is skipped, and otherwise ""."""
        fields = [field.strip().strip('"') for field in text.split(",")]
        kind = fields[0].upper()
        if kind == "CO":
            return self._comment(number, ",".join(fields[1:]).rstrip(","))
        if kind == "ST":
            self.station, _, self.backsight = [*fields, "", "", ""][1:4]
            self.sheet = None
            return "a station record"
        if kind in _SHOTS:
            return self._shot(number, kind, fields)
        return "coordinates, not angles" if kind in _COORDINATES else "not a Nikon RAW record"

    def _comment(self, number: int, text: str) -> str:
        name, _, value = (part.strip() for part in text.partition(":"))
        if name.lower() == "angle units":
            self._choose_unit(number, value)
        elif name.lower() == "zero va":
            self.vertical_zero = value.lower()
            # Whatever the instrument counts from, the book gets readings from the zenith.
            self.source.facts.append(Line(number, ("instrument.vertical_zero", "zenith")))
        elif name.lower() == "tilt correction" and re.search("ON|OFF", value, re.I):
            off = {axis.upper() for axis in _AXIS_OFF.findall(value)}
            self.levelling = "plate" if "V" in off else "index" if off else "compensator"
        elif name.lower() == "instrument" and value:
            self.source.facts.append(Line(number, ("instrument.name", value)))
        elif re.search(r"^TI +(HOLD|Hz=0)|^HA set", text, re.I):
            self.sheet = None
            return "the horizontal circle is set anew"
        else:
            weather = _WEATHER.match(text[:200])
            if weather:
                self._keep_weather(number, *weather.groups())
            # The day of the download is not the day of the work.
            stamp = None if text.lower().startswith("download") else _STAMP.search(text[-40:])
            if stamp:
                return self._set_clock(*stamp.groups())
            return "" if weather else "a comment"
        return ""

    def _choose_unit(self, number: int, word: str) -> None:
        plain = re.sub("[ .]", "", word.lower())
        self.unit = next((u for form, u in _UNITS.items() if re.fullmatch(form, plain)), "")
        if not self.unit:
            raise InputError(f"line {number}: {quoted(word)} is not DDDMMSS, Gons or Mils6400")
        self.sheet = None

    def _keep_weather(self, number: int, temperature: str, scale: str, pressure: str) -> None:
        if scale in "Ff" and is_bare(temperature):
            temperature = f"{(float(temperature) - 32) / 1.8:.1f}"
        if _FACTORY_PRESSURE.fullmatch(pressure):
            self.source.remark(
                f"The pressure of {pressure} is the instrument's factory setting. Where refraction "
                "counts, correct or delete it and the temperature unless they were measured."
            )
        self.weather = [
            Line(number, ("page.weather.temperature", temperature)),
            Line(number, ("page.weather.pressure", pressure)),
        ]

    def _set_clock(self, date: str, time: str) -> str:
        try:
            now = _at(parse_date(date), parse_time(time))
        except InputError as error:
            self.clock = None
            return str(error)
        if self.clock and abs((now - self.clock).total_seconds()) > LONGEST_PAUSE_S:
            self.sheet = None
        self.clock = now
        return ""

    def _shot(self, number: int, kind: str, fields: list[str]) -> str:
        first = _SHOTS[kind]
        horizontal, vertical, time, code = (fields[first:] + [""] * 4)[:4]
        if len(fields) < first + 3:
            return "the record is cut short"
        if time and ":" not in time:
            return "the fields are out of place: the time is not where it belongs"
        if not horizontal and not vertical:
            return "a shot without angles"
        with suppress(InputError):
            self._advance_clock(number, parse_time(time))
        face = kind[1] if kind in ("F1", "F2") else ""
        if self.unit == "deg":
            horizontal, vertical = unpacked(horizontal), unpacked(vertical)
        vertical = self._from_zenith(vertical, face)
        point = fields[1] or self.backsight or "backsight"
        cells = (point, code, face, time, horizontal, vertical)
        sheet = self._sheet(number)
        sheet.lines.append(Line(number, cells))
        self._keep_levelling(number, sheet)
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
            self.source.remark(
                f"Line {number}: {now:%H:%M} follows {self.clock:%H:%M} of {self.clock.date()}, "
                f"and is dated {now.date()}."
            )
        if self.sheet_began and now - self.sheet_began >= _PAGE_SPAN:
            self.sheet = None
        self.clock = now

    def _keep_levelling(self, number: int, sheet: Sheet) -> None:
        """If the compensator is switched within a set-up, the worse state holds for all of it."""
        order = ["", *_LEVELLING]
        if order.index(self.levelling) > order.index(self.sheet_levelling):
            self.sheet_levelling = self.levelling
            sheet.facts.append(Line(number, ("instrument.levelling", self.levelling)))
            if remark := _LEVELLING[self.levelling]:
                self.source.remark(remark)

    def _sheet(self, number: int) -> Sheet:
        if self.sheet is None:
            known = {"instrument.circle_unit": self.unit, "date": self.clock and self.clock.date()}
            facts = [Line(number, (key, str(value))) for key, value in known.items() if value]
            self.sheet = Sheet(_HEADER, facts=facts + self.weather, station=self.station)
            self.source.sheets.append(self.sheet)
            self.sheet_began, self.sheet_levelling = self.clock, ""
        return self.sheet

    def _from_zenith(self, text: str, face: str) -> str:
        """A vertical angle as a reading from the zenith.

        The instrument's "Horizon" setting counts up from the horizontal through a full turn, and
        "Compass" ±90° in both faces. The sum is done in decimals, so that it is exact.
        """
        parts = text.lstrip("+-").split()
        if self.vertical_zero == "zenith" or not parts or not all(map(is_bare, parts)):
            return text
        if not self.unit or not self.vertical_zero.startswith(("horizon", "compass")):
            raise InputError(f"vertical angles from {quoted(self.vertical_zero)} cannot be read")
        self.source.remark("Vertical angles are turned into readings from the zenith.")
        quarter = _QUARTER_TURN[self.unit]
        size = sum((Decimal(p) * 60**k for k, p in enumerate(reversed(parts))), Decimal())
        if size > 4 * quarter:
            return text
        value = 5 * quarter - (-size if text.startswith("-") else size)
        if self.vertical_zero == "compass" and face == "2":
            value = 8 * quarter - value
        elif self.vertical_zero == "compass" and not face:
            self.source.remark("Compass angles do not show the face; face 1 is taken.")
        value %= 4 * quarter
        if self.unit != "deg":
            return f"{value:f}"
        minutes, seconds = divmod(value, 60)
        padding = "0" if seconds < 10 else ""
        return f"{minutes // 60} {minutes % 60:02} {padding}{seconds:f}"


def _at(date: dt.date, time_s: float) -> dt.datetime:
    return dt.datetime.combine(date, dt.time()) + dt.timedelta(seconds=time_s)

"""Leica IDX (IDEX), as Leica's office programs write it.

Sections run from a keyword to END and that keyword. A section whose keyword has column names in
brackets is a table; the others hold a name and a value on each line.
"""

import re

from starpair.errors import InputError
from starpair.exchange.circle_units import unpacked
from starpair.exchange.formats.instrument_state import celsius, keep_weather
from starpair.exchange.formats.record_values import angle, figure, meaning, metres
from starpair.exchange.formats.shots import Angle, Shot, ShotList
from starpair.exchange.source_tables import Source
from starpair.notation.numbers import FOOT_M, US_FOOT_M, quoted

_UNITS = {
    "ANGULAR": {
        "DMS": "ddd.mmss", "GRADS": "gon", "GRAD": "gon", "GON": "gon", "DEGREES": "deg",
        "MILS": "mil", "MIL": "mil",
    },
    "TEMP": {"CELSIUS": "C", "FAHRENHEIT": "F"},
    "PRESS": {"HPA": "hPa", "MBAR": "mbar", "MMHG": "mmHg", "INHG": "inHg"},
    "TIME": {"DMY": "DMY", "MDY": "MDY", "YMD": "YMD"},
}  # fmt: skip
_LENGTH_UNITS_M = {"METRE": 1.0, "METER": 1.0, "FOOT": FOOT_M, "FEET": FOOT_M, "USFOOT": US_FOOT_M}
_SECTIONS = ("HEADER", "UNITS", "PROJECT", "DATABASE", "METEO", "THEODOLITE", "SETUP")
_TABLE = re.compile(r"([A-Z_]+)\s*\((.*)\)")
_MOMENT = re.compile(r"([0-9]{1,4})-([0-9]{1,2})-([0-9]{1,4})/([0-9:.]+)")
_Row = dict[str, str]  # by column name, in lower case


def is_idx(top: list[str]) -> bool:
    words = [line.strip() for line in top]
    return words[:1] == ["HEADER"] and any(word in ("UNITS", "END HEADER") for word in words)


def read_idx(lines: list[str]) -> Source:
    """A sheet for each SETUP."""
    reader = _Reader()
    return reader.shots.read(lines, reader.take)


class _Reader:
    def __init__(self) -> None:
        self.shots = ShotList("Leica IDX")
        self.section = ""
        self.columns: list[str] = []
        self.units: dict[str, str] = {}
        self.length_unit_m: float | None = None
        self.codes: dict[str, str] = {}  # by the point's running number
        self.weather: dict[str, tuple[int, str, str]] = {}  # by the station's running number

    def take(self, number: int, text: str) -> str:
        """Read one line. Returns the reason if it is skipped, and otherwise ""."""
        text = text.strip().removesuffix(";")
        if table := _TABLE.fullmatch(text):
            self.section, self.columns = table[1], [name.lower() for name in _cells(table[2])]
        elif text in _SECTIONS or re.fullmatch(r"END\s+[A-Z_]+", text):
            self.section, self.columns = text, []
            if text == "SETUP":
                self.shots.set_up("")
        elif self.columns:
            cells = _cells(text)
            if len(cells) != len(self.columns):
                return self._misfit(len(cells))
            return self._row(number, dict(zip(self.columns, cells, strict=True)))
        else:
            name, value = [*text.split(maxsplit=1), "", ""][:2]
            return self._value(name, value.strip('"'))
        return ""

    def _misfit(self, count: int) -> str:
        reason = f"{count} fields where {len(self.columns)} are expected"
        if self.section == "INSTRUMENTS":  # it says how vertical angles are counted
            raise InputError(reason)
        return reason

    def _value(self, name: str, value: str) -> str:
        if self.section == "UNITS" and name == "LINEAR":
            self.length_unit_m = meaning(value.upper(), _LENGTH_UNITS_M, name)
        elif self.section == "UNITS":
            self.units[name] = meaning(value.upper(), meaning(name, _UNITS, "the quantity"), name)
        elif name == "STN_ID":
            self.shots.station = value
        elif name == "STN_NO":
            if value in self.weather:
                keep_weather(self.shots, *self.weather[value])
        elif name == "INST_HT":
            self.shots.instrument_height_m = self._length_m(value)
        elif self.section not in ("HEADER", "PROJECT"):
            return "not a known IDX record"
        return ""

    def _row(self, number: int, row: _Row) -> str:
        if self.section == "SLOPE":
            return self._shot(number, row)
        if self.section == "POINTS":
            self.codes[row.get("pointno", "")] = row.get("code", "")
            place = (self._length_m(row.get(key, "")) for key in ("east", "north", "elevation"))
            entered = row.get("class", "").upper() == "FIX"
            self.shots.place(row.get("pointid", ""), *place, entered=entered)
        elif self.section == "INSTRUMENTS":
            meaning(row.get("v_type", "ZENITH").upper(), {"ZENITH": ""}, "V_TYPE")
            if name := row.get("name"):
                self.shots.setting(number, "instrument.name", name)
        elif self.section == "ELEMENTS":
            self._weather(number, row)
        elif self.section not in ("CONFIGS", "ANNOTATIONS", "THEMINFO"):
            return f"a row of {self.section}"
        return ""

    def _weather(self, number: int, row: _Row) -> None:
        """A row holds from its station on; the first also holds for the stations before it."""
        temperature, pressure = row.get("drytemp", ""), row.get("atmpress", "")
        if temperature:
            degrees = float(figure(temperature))
            temperature = celsius(degrees) if self._unit("TEMP") == "F" else f"{degrees:g}"
        if pressure:
            pressure = f"{float(figure(pressure)):g} {self._unit('PRESS')}"
        if not self.weather:
            keep_weather(self.shots, number, temperature, pressure)
        self.weather[row.get("stnno", "")] = (number, temperature, pressure)

    def _shot(self, number: int, row: _Row) -> str:
        shot = Shot(number, row.get("tgtid", ""), self.codes.get(row.get("tgtno", ""), ""))
        shot.horizontal, shot.vertical = (self._angle(row.get(key, "")) for key in ("hz", "vz"))
        if not shot.horizontal and not shot.vertical:
            return "a shot without angles"
        shot.slope_distance_m = self._length_m(row.get("sdist", ""))
        shot.target_height_m = self._length_m(row.get("refht", ""))
        if stamp := row.get("date"):
            shot.date, shot.time = self._moment(stamp)
        self.shots.add(shot)
        return ""

    def _unit(self, quantity: str) -> str:
        if quantity not in self.units:
            raise InputError(f"the header's UNITS do not give {quantity}")
        return self.units[quantity]

    def _angle(self, text: str) -> Angle | None:
        reading = angle(text, self._unit("ANGULAR"))
        if reading and reading.unit == "ddd.mmss":
            return Angle(unpacked(reading.text), "deg")
        return reading

    def _length_m(self, text: str) -> float | None:
        if self.length_unit_m is None and text and figure(text):
            raise InputError("the header's UNITS do not give LINEAR")
        return metres(text, self.length_unit_m or 1.0)

    def _moment(self, stamp: str) -> tuple[str, str]:
        if not (match := _MOMENT.fullmatch(stamp)):
            raise InputError(f"{quoted(stamp)} is not a date and time")
        parts = dict(zip(self._unit("TIME"), match.groups()[:3], strict=True))
        if len(parts["Y"]) != 4:
            raise InputError(f"{quoted(stamp)} is not in the order {self._unit('TIME')}")
        return f"{parts['Y']}-{parts['M']:0>2}-{parts['D']:0>2}", match[4]


def _cells(text: str) -> list[str]:
    """Fields are parted by commas, or by tabs where there are none; a name may hold either."""
    pieces = text.split('"')  # every second piece is within quotation marks
    separator = "," if any("," in piece for piece in pieces[::2]) else "\t"
    pieces[::2] = [piece.replace(separator, "\n") for piece in pieces[::2]]
    return [cell.strip() for cell in "".join(pieces).split("\n")]

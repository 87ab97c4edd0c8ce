"""The M5 format of Zeiss Elta and Trimble M3, 3300 and 3600 instruments.

Between bars, a line has its address, 27 characters that name a point (PI) or hold a text (TI),
and three values, each with its own type and unit. There are no dates or times.
"""

import re

from starpair.errors import InputError
from starpair.exchange.formats import record_values as values
from starpair.exchange.formats.instrument_state import keep_late_weather, keep_levelling
from starpair.exchange.formats.record_values import meaning
from starpair.exchange.formats.shots import Angle, Shot, ShotList
from starpair.exchange.source_tables import Source
from starpair.notation.numbers import FOOT_M, quoted

_Blocks = dict[str, tuple[str, str]]  # by type: the value and its unit
_LINE = re.compile(r"For[ _]M5 ?\|Adr")
_UNITS = {"DMS": "ddd.mmss", "DEG": "deg", "gon": "gon", "grd": "gon", "mil": "mil"}
_VERTICALS = ("V1", "V2", "V3")
_CODE_WIDTH, _POINT_WIDTH = 5, 12


def is_m5(top: list[str]) -> bool:
    return any(map(_LINE.match, top))


def read_m5(lines: list[str]) -> Source:
    """A sheet for each station, and each time that the circle is set or oriented."""
    reader = _Reader()
    return reader.shots.read(lines, reader.take)


def _blocks(cells: list[str]) -> _Blocks:
    found = {}
    for cell in filter(str.strip, cells):
        value, _, unit = cell[2:].strip().partition(" ")
        found[cell[:2].strip()] = (value, unit.strip())
    return found


def _metres(blocks: _Blocks, key: str) -> float | None:
    if key not in blocks:
        return None
    text, unit = blocks[key]
    return values.metres(text, meaning(unit, {"m": 1.0, "ft": FOOT_M}, f"the unit of {key}"))


def _angle(blocks: _Blocks, key: str) -> Angle | None:
    if key not in blocks:
        return None
    text, unit = blocks[key]
    return values.angle(text, meaning(unit, _UNITS, f"the unit of {key}"))


class _Reader:
    def __init__(self) -> None:
        self.shots = ShotList("Trimble/Zeiss M5")
        self.starts = {"21": 11, "22": 16}  # of the code and the point, unless the header differs
        self.north, self.east = "X", "Y"
        self.levelling = ""

    def take(self, number: int, text: str) -> str:
        if not _LINE.match(text):
            return "not an M5 line"
        cells = text.split("|")
        if len(cells) < 7:
            return "the line is cut short"
        if cells[6].strip():
            return "marked as faulty by the instrument"
        label, blocks = cells[2][4:], _blocks(cells[3:6])
        if "ADJUST" in label:
            return "an adjustment of the instrument"
        taken = self._settings(number, blocks)
        if cells[2].startswith("PI"):
            return self._point(number, label, blocks)
        words = label.strip()
        if words in ("COM-ON", "COM-OFF"):
            self.levelling = "compensator" if words == "COM-ON" else "plate"
        elif words.endswith("STAT"):
            self.shots.set_up("")
        elif words.startswith(("HOLD", "Hz=0")) or blocks.keys() & {"Hz", "Om"}:
            self.shots.new_sheet()
            return "the horizontal circle is set anew"
        elif not taken:
            return self.shots.note(words)
        return ""

    def _settings(self, number: int, blocks: _Blocks) -> bool:
        """Whether the line has any."""
        if "th" in blocks:
            self.shots.target_height_m = _metres(blocks, "th")
        if "ih" in blocks:
            self.shots.instrument_height_m = _metres(blocks, "ih")
        if "T_" in blocks and "P" in blocks:
            pressure, unit = blocks["P"]
            unit = meaning(unit, {u: u for u in ("hPa", "mmHg", "inHg")}, "the pressure unit")
            keep_late_weather(self.shots, number, values.celsius(*blocks["T_"]), pressure, unit)
        if "05" in blocks:
            axes = {"1": ("X", "Y"), "2": ("Y", "X"), "3": ("N", "E")}
            self.north, self.east = meaning(blocks["05"][0], axes, "the coordinate system")
        for key in self.starts.keys() & blocks.keys():
            self.starts[key] = int(values.figure(blocks[key][0]))
            if not 1 <= self.starts[key] <= 27:
                raise InputError(f"the position {self.starts[key]} is outside the point's name")
        return bool(blocks.keys() & {"th", "ih", "T_", "05", *self.starts})

    def _point(self, number: int, label: str, blocks: _Blocks) -> str:
        code = label[self.starts["21"] - 1 :][:_CODE_WIDTH].strip()
        point = " ".join(label[self.starts["22"] - 1 :][:_POINT_WIDTH].split())
        if not point:  # the instrument lays the name out in some other way
            point, code = " ".join(label.split()), ""
        for key, (_, unit) in blocks.items():
            is_angle = unit in _UNITS or key == "V4"
            if is_angle and key not in ("Hz", "Om", *_VERTICALS):
                raise InputError(f"the angle type {quoted(key)} cannot be read")
        if "Om" in blocks:
            self.shots.new_sheet()
            return "the horizontal circle is set anew"
        if not blocks.keys() & {"Hz", *_VERTICALS}:
            east, north = ("E", "N") if "N" in blocks else (self.east, self.north)
            place = (_metres(blocks, key) for key in (east, north, "Z"))
            self.shots.place(point, *place, of_station=code == "S")
            if code == "S":
                self.shots.name_station(point)
                return ""
            return "coordinates, not angles"
        shot = Shot(number, point, code, "", _angle(blocks, "Hz"), _angle(blocks, "V1"))
        shot.slope_distance_m, shot.distance_m = _metres(blocks, "SD"), _metres(blocks, "HD")
        if altitude := _angle(blocks, "V2") or _angle(blocks, "V3"):
            shot.vertical = values.from_horizon(altitude)
            self.shots.source.remark(
                "Vertical angles V2 and V3 are read as counted up from the horizon. "
                "Check the faces, which V3 does not show."
            )
        self.shots.reads_from_zenith(number)
        self.shots.add(shot)
        keep_levelling(self.shots.source, number, self.levelling)
        return ""

"""Topcon GTS-7, also called GTS-700 raw.

A line is a control word and comma-separated fields. A shot takes two lines: one names the
point, and the next has the readings. No shot has a time.
"""

import re
from dataclasses import replace

from starpair.errors import InputError
from starpair.exchange.formats import record_values as values
from starpair.exchange.formats.instrument_state import keep_late_weather
from starpair.exchange.formats.record_values import meaning
from starpair.exchange.formats.shots import Shot, ShotList
from starpair.exchange.source_tables import Source
from starpair.notation.numbers import FOOT_M

_OPENING = re.compile(r"GTS-7[0-9]* +v[0-9]|UNITS {3}\w,\w\s*$|(HV|SD) {6}[-+0-9.]+,[-+0-9.]+")
_POINTS = ("BS", "FS", "SS", "RES_OBS")
# The file names no unit for the pressure. No air is above 850 mmHg or below 35 of anything but
# inHg; between them a figure may be mmHg, or hPa on a mountain.
_SURELY_HPA, _SURELY_INHG = 850, 35


def is_gts7(top: list[str]) -> bool:
    return any(map(_OPENING.match, top))


def read_gts7(lines: list[str]) -> Source:
    """A sheet for each station and backsight."""
    reader = _Reader()
    return reader.shots.read(lines, reader.take)


class _Reader:
    def __init__(self) -> None:
        self.shots = ShotList("Topcon GTS-7")
        self.unit = ""
        self.length_m = 1.0
        self.named = ""  # the point that an XYZ record would belong to
        self.sighted: Shot | None = None  # the point that readings would belong to
        self.resecting = False

    def take(self, number: int, text: str) -> str:
        word, *rest = text.split(maxsplit=1) or [""]
        word, body = word.upper(), "".join(rest)
        fields = [field.strip() for field in body.split(",")] + ["", "", ""]
        if word in ("HV", "SD", "HD"):
            return self._readings(number, word, fields)
        if word in _POINTS:
            self._sight(number, word, fields)
        elif word == "UNITS":
            lengths_m, units = {"M": 1.0, "F": FOOT_M}, {"D": "ddd.mmss", "G": "gon"}
            self.length_m = meaning(fields[0].upper(), lengths_m, "the distance unit")
            self.unit = meaning(fields[1].upper(), units, "the angle unit")
        elif word == "STN":
            self.named, self.sighted = fields[0], None
            self.shots.set_up(fields[0], self._metres(fields[1]))
        elif word == "XYZ":
            of_station = self.named == self.shots.station
            self.shots.place(self.named, *map(self._metres, fields[:3]), of_station=of_station)
        elif word == "BKB":
            self.named, self.sighted = fields[0], None
            self.shots.orient(
                number, fields[0], values.angle(fields[2], self.unit) if self.unit else None
            )
        elif word == "DATE":
            return self._date(*fields[:2])
        elif word in ("TEMP", "ATMOS"):
            return self._weather(number, *fields[:2])
        elif word == "INST" and fields[0]:
            self.shots.setting(number, "instrument.name", fields[0])
        elif word in ("OFFSET", "PTL_OFF"):
            if self.sighted and any(map(self._metres, fields[:3])):
                self.shots.withdraw_last(f"sighted beside its point, as line {number} says")
            self.sighted = None
            return "an offset"
        elif word == "NOTE":
            return self.shots.note(body)
        else:
            if word != "CTL":  # which stands between a point and its readings
                self.sighted = None
            return "a record without readings"
        return ""

    def _metres(self, text: str) -> float | None:
        if not self.unit:
            raise InputError("no UNITS record above this line gives the units")
        return values.metres(text, self.length_m)

    def _sight(self, number: int, word: str, fields: list[str]) -> None:
        # A resection's shots come before the record of the station that they find.
        if word == "RES_OBS" and not (self.resecting and not self.shots.station):
            self.shots.set_up("")
        self.resecting = word == "RES_OBS"
        if (height_m := self._metres(fields[1])) is not None:
            self.shots.target_height_m = height_m
        self.named, self.sighted = fields[0], Shot(number, fields[0], fields[2])

    def _readings(self, number: int, word: str, fields: list[str]) -> str:
        if self.sighted is None:
            raise InputError("no BS, FS or SS record names the point of these readings")
        shot = replace(self.sighted, number=number, horizontal=values.angle(fields[0], self.unit))
        if word == "HD":
            shot.distance_m = self._metres(fields[1])
            self.shots.source.remark("Height differences in place of vertical angles are left out.")
        else:
            shot.vertical = values.angle(fields[1], self.unit)
            shot.slope_distance_m = self._metres(fields[2]) if word == "SD" else None
        self.shots.add(shot)
        return ""

    def _date(self, date: str, time: str) -> str:
        self.shots.stamp = None
        parts = re.fullmatch(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{2}|[0-9]{4})", date)
        if not parts:
            return "a date that cannot be read"
        day, month, year = parts.groups()
        if int(month) > 12:
            day, month = month, day
        try:
            self.shots.stamp = values.moment(year, month, day, time or "00:00")
        except InputError as error:
            return str(error)
        if int(day) <= 12 and int(day) != int(month):
            self.shots.source.remark_for_sky(
                f"The date {date} is read with the day first, as {self.shots.stamp.date()}."
            )
        return ""

    def _weather(self, number: int, temperature: str, pressure: str) -> str:
        size = values.figure(pressure or "0")
        if self.length_m != 1 or size <= _SURELY_HPA:
            if 0 < size < _SURELY_INHG:
                keep_late_weather(self.shots, number, "", pressure, "inHg")
            self.shots.source.remark_for_sky(
                "The file names no units for its weather; enter it where refraction counts."
            )
            return "weather in uncertain units"
        keep_late_weather(self.shots, number, values.celsius(temperature, "C"), pressure, "hPa")
        return ""

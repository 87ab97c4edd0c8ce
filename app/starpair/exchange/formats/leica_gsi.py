"""Leica GSI-8 and GSI-16.

The words are listed in Total Open Station's notes on the format; the codes for a station are in
GeoEasy's.
"""

import re

from starpair.exchange.circle_units import unpacked
from starpair.exchange.formats.gsi_codes import CodeBlock, assign_codes, point_code
from starpair.exchange.formats.instrument_state import keep_levelling
from starpair.exchange.formats.record_values import figure, meaning
from starpair.exchange.formats.shots import Angle, Shot, ShotList
from starpair.exchange.source_tables import Source
from starpair.notation.gsi_words import (
    WORD_HEAD,
    Words,
    angle_text,
    index_was_off,
    split_words,
    unreadable_angle,
)
from starpair.notation.numbers import FOOT_M

_BLOCK = re.compile(rf"\s*\*?{WORD_HEAD}.{{8}}")
# By unit digit: the unit's length in metres, and the number of decimals.
_LENGTH_UNITS = {
    "0": (1.0, 3), "1": (FOOT_M, 3), "6": (1.0, 4), "7": (FOOT_M, 4), "8": (1.0, 5), ".": (1.0, 3),
}  # fmt: skip
_STATION_WORDS = ("16", "84", "85", "86")
_CODE_WORDS = tuple(map(str, range(41, 50)))
# Values of word 41 after which word 42 names a station, or gives the targets' height.
_STATION_CODES = ("2", "21", "ST", "STN", "STAT", "STATION")
_TARGET_HEIGHT_CODE = "3"


def is_gsi(top: list[str]) -> bool:
    """Whether any of a file's first lines is a block of GSI words."""
    return any(map(_BLOCK.match, top))


def read_gsi(lines: list[str]) -> Source:
    """A sheet for each station record."""
    return _Reader().read(lines)


class _Reader:
    def __init__(self) -> None:
        self.shots = ShotList("Leica GSI")
        self.calendar: Words = {}  # the date may stand in a block of its own
        self.station_words: dict[str, str] = {}
        self.set_ups: list[list[Shot | CodeBlock]] = [[]]

    def read(self, lines: list[str]) -> Source:
        self.shots.take_lines(lines, self._take)
        assign_codes(self.set_ups, self.shots)
        self.shots.source.skipped.sort()
        return self.shots.finish()

    def _take(self, number: int, text: str) -> str:
        if not _BLOCK.match(text):
            return "not a GSI block"
        words = split_words(text)
        self.calendar |= {index: words[index] for index in ("17", "561", "562") if index in words}
        if "21" in words or "22" in words:
            return unreadable_angle(words) or self._shot(number, words)
        if any(index in words for index in _STATION_WORDS):
            self._set_up(_name(words, "16") or _name(words, "11"), words)
            return "a station record"
        if "41" in words:
            return self._code_block(number, text, words)
        self._keep_heights(words)
        self._keep_place(_name(words, "11"), words, ("81", "82", "83"))
        return "a block without angles"

    def _code_block(self, number: int, text: str, words: Words) -> str:
        code = _name(words, "41").upper()
        if code in _STATION_CODES and "42" in words:
            self._set_up(_name(words, "42") or "0", {})
            self.shots.instrument_height_m = _typed_length_m(words, "43")
            self.shots.target_height_m = _typed_length_m(words, "44")
            return "a station record"
        if code == _TARGET_HEIGHT_CODE and (height_m := _typed_length_m(words, "42")) is not None:
            self.shots.target_height_m = height_m
            return ""
        if code.isdigit() and "42" in words:
            self.shots.source.remark(
                "Code blocks with a number other than 2 or 21 are not taken as stations. If they "
                "mark stations, change that number in the file to 2."
            )
        self.set_ups[-1].append(CodeBlock(number, _code(words), text))
        return ""

    def _set_up(self, station: str, words: Words) -> None:
        self.shots.set_up(station, _length_m(words, "88"))
        self.station_words = _station_words(words)
        self._keep_place(station, words, ("84", "85", "86"))
        self.set_ups.append([])

    def _shot(self, number: int, words: Words) -> str:
        # Some instruments repeat the station in every block, and write no record when it changes.
        repeated = _station_words(words)
        if any(self.station_words.get(index, data) != data for index, data in repeated.items()):
            self._set_up(_name(words, "16"), words)
        self.station_words |= repeated
        self.shots.station = self.shots.station or _name(words, "16")
        self._keep_heights(words)
        shot = Shot(number, _name(words, "11"), _name(words, "71") or _code(words))
        shot.horizontal, shot.vertical = _angle(words, "21"), _angle(words, "22")
        shot.slope_distance_m, shot.distance_m = _length_m(words, "31"), _length_m(words, "32")
        shot.date, shot.time = _moment(self.calendar | words, self.shots.source)
        self.set_ups[-1].append(self.shots.add(shot))
        if index_was_off(words):
            keep_levelling(self.shots.source, number, "plate")
        return ""

    def _keep_heights(self, words: Words) -> None:
        if "87" in words:
            self.shots.target_height_m = _length_m(words, "87")
        if "88" in words:
            self.shots.instrument_height_m = _length_m(words, "88")

    def _keep_place(self, point: str, words: Words, indices: tuple[str, str, str]) -> None:
        place = (_length_m(words, index) for index in indices)
        self.shots.place(point, *place, of_station=indices[0] in _STATION_WORDS)


def _station_words(words: Words) -> dict[str, str]:
    return {index: words[index][1] for index in _STATION_WORDS if index in words}


def _name(words: Words, index: str) -> str:
    """A text without its padding. Dashes stand for a text that was not entered."""
    data = words[index][1].strip() if index in words else ""
    if not data.strip("0-"):
        return "0" if data and index == "11" else ""
    return data.lstrip("0")


def _code(words: Words) -> str:
    return point_code([name for index in _CODE_WORDS if (name := _name(words, index))])


def _angle(words: Words, index: str) -> Angle | None:
    """Dashes are a value that was not measured. Other text is left for the row to report."""
    if index not in words:
        return None
    head, data = words[index]
    if not data.isdigit() and not data.strip("0-"):
        return None
    data, unit = angle_text(head, data)
    return Angle(unpacked(data), "deg") if unit == "ddd.mmss" else Angle(data, unit)


def _length_m(words: Words, index: str) -> float | None:
    """None for dashes, and for a word that is cut short and so has lost its scale."""
    head, data = words.get(index, ("", ""))
    if len(data) not in (8, 16) or data.endswith("-"):
        return None
    unit_m, decimals = meaning(head[5], _LENGTH_UNITS, f"the unit digit of word {index}")
    value = figure(head[6] + (data.lstrip("0 ") or "0"))
    return float(value if "." in data else value.scaleb(-decimals)) * unit_m


def _typed_length_m(words: Words, index: str) -> float | None:
    """A height in a code block, where the observer may have typed anything."""
    is_number = index in words and re.fullmatch(r"[0-9]+(\.[0-9]+)?", words[index][1])
    return _length_m(words, index) if is_number else None


def _moment(words: Words, source: Source) -> tuple[str, str]:
    """The date and the time, from whichever of their words the instrument records."""

    def digits(index: str) -> str:
        data = words[index][1][-8:] if index in words else ""
        return data if re.fullmatch("[0-9]{8}", data) else ""

    year = month = day = minute = second = ""
    if d := digits("17"):  # DDMMYYYY
        day, month, year = d[:2], d[2:4], d[4:]
    if d := digits("561"):  # MMDD00
        month, day = d[2:4], d[4:6]
    if d := digits("19"):  # MMDDhhmm
        month, day, minute = d[:2], d[2:4], f"{d[4:6]}:{d[6:]}"
    if d := digits("18"):  # YYSSsss0
        year, second = f"{19 if d[:2] >= '80' else 20}{d[:2]}", f"{d[2:4]}.{d[4:7]}"
    if d := digits("560"):  # hhmmss
        minute, second = f"{d[2:4]}:{d[4:6]}", d[6:]
    year = digits("562")[4:] or year
    date = f"{year}-{month}-{day}" if year and month else ""
    if month and not year:
        source.remark_for_sky(f"The file gives day {day} of month {month}, but no year.")
    if minute and not second:
        source.remark_for_sky(
            "The file's times have no seconds and are not used; join a stopwatch list."
        )
        return f"{date} {minute}" if date else "", ""
    return date, f"{minute}:{second}" if minute else ""

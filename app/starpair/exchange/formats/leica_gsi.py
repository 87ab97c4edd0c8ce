"""Leica GSI-8 and GSI-16.

A line is a block of words. A word has six characters that say what it is, a sign, and 8 or 16
of data without a decimal point; the sixth character gives an angle's unit.
"""

import re

from starpair.exchange.circle_units import carried, unpacked
from starpair.exchange.source_tables import Line, Sheet, Skipped, Source

_HEADER = ("Point", "Code", "Date", "Time", "Hz", "V")
_HEAD = r"[0-9]{2}[0-9.]{4}[+-]"
# A name may hold blanks, so a word runs up to the next one.
_WORD_START = re.compile(rf"(?:^|\s)\*?({_HEAD})")
_BLOCK = re.compile(rf"\s*\*?{_HEAD}.{{8}}")
_UNITS = {"2": ("gon", 5), "3": ("deg", 5), "4": ("ddd.mmss", 5), "5": ("mil", 4)}
_STATION_WORDS = {"16", "84", "85", "86"}
_Words = dict[str, tuple[str, str]]  # by word index: the seven leading characters, and the data


def is_gsi(top: list[str]) -> bool:
    """Whether any of a file's first lines is a block of GSI words."""
    return any(map(_BLOCK.match, top))


def read_gsi(lines: list[str]) -> Source:
    """A sheet for each station record."""
    source = Source("Leica GSI", [Sheet(_HEADER)])
    unit = ""
    calendar: _Words = {}  # the date may stand in a block of its own
    for number, text in enumerate(lines, 1):
        if not text.strip():
            continue
        words = _words(text) if _BLOCK.match(text) else {}
        calendar |= {index: words[index] for index in ("17", "561", "562") if index in words}
        if reason := _unusable(words):
            source.skipped.append(Skipped(number, reason, text))
            if _STATION_WORDS & words.keys():
                _set_up(source, _name(words, "16") or _name(words, "11"))
            continue
        angles = [_angle(*words[index]) if index in words else ("", "") for index in ("21", "22")]
        if not unit and (unit := angles[0][1] or angles[1][1]):
            source.facts.append(Line(number, ("instrument.circle_unit", unit)))
        readings = [carried(value, own, unit) if own else value for value, own in angles]
        date, time = _moment(calendar | words, source)
        cells = (_name(words, "11"), _name(words, "71"), date, time, *readings)
        source.sheets[-1].lines.append(Line(number, cells))
    return source


def _words(text: str) -> _Words:
    words: _Words = {}
    pieces = _WORD_START.split(text)
    for head, data in zip(pieces[1::2], pieces[2::2], strict=True):
        # After 11 and 41 comes the block's number; elsewhere a third digit belongs to the index.
        index = head[:2] if head[:2] in ("11", "41", "21", "22") else head[:3].rstrip(".")
        words.setdefault(index, (head, data.rstrip()))
    return words


def _unusable(words: _Words) -> str:
    if not words:
        return "not a GSI block"
    if not {"21", "22"} & words.keys():
        if _STATION_WORDS & words.keys():
            return "a station record"
        return "a code block" if "41" in words else "a block without angles"
    for index in ("21", "22"):
        if index in words and len(words[index][1]) not in (8, 16):
            return f"word {index} has neither 8 nor 16 characters of data"
        if index in words and words[index][0][5] not in _UNITS:
            return f"word {index} has the unit digit “{words[index][0][5]}”, which is no angle's"
    return ""


def _set_up(source: Source, station: str) -> None:
    if source.sheets[-1].lines:
        source.sheets.append(Sheet(_HEADER))
    source.sheets[-1].station = station


def _name(words: _Words, index: str) -> str:
    data = words[index][1].strip() if index in words else ""
    return data.lstrip("0") or ("0" if data and index == "11" else "")


def _angle(head: str, data: str) -> tuple[str, str]:
    """The reading and its unit. Dashes are a value that was not measured."""
    if not re.fullmatch("[0-9]+", data):
        return data if data.strip("0-") else "", ""
    unit, decimals = _UNITS[head[5]]
    text = f"{head[6].strip('+')}{int(data[:-decimals])}.{data[-decimals:]}"
    return (unpacked(text), "deg") if unit == "ddd.mmss" else (text, unit)


def _moment(words: _Words, source: Source) -> tuple[str, str]:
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
        source.remark(f"The file gives day {day} of month {month}, but no year.")
    if minute and not second:
        source.remark("The file's times have no seconds and are not used; join a stopwatch list.")
        return f"{date} {minute}" if date else "", ""
    return date, f"{minute}:{second}" if minute else ""

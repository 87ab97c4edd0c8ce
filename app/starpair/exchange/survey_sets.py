"""An instrument's shots as sets of directions, each from one set-up with one zero of the circle."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby

from starpair.errors import InputError
from starpair.exchange.source_tables import Sheet, Source
from starpair.notation.angles import parse_direction
from starpair.notation.constants import ARCMIN, TAU

# Pointings at one mark differ by far less, even with collimation; a circle is moved by far more.
_MOVED_RAD = 10 * ARCMIN


@dataclass
class Pointing:
    """`cells` are texts by the keys of a row. An angle that cannot be read is not a number."""

    number: int  # of its line
    cells: dict[str, str]
    horizontal_rad: float = math.nan
    zenith_rad: float = math.nan

    @property
    def mark(self) -> str:
        return self.cells["mark"]

    @property
    def sight(self) -> tuple[str, str]:
        return self.mark, self.cells["face"]

    def length_m(self, key: str) -> float:
        return float(self.cells.get(key) or "nan")


@dataclass
class DirectionSet:
    station: str
    number: int  # counted through the file, so that renaming a station cannot join two sets
    pointings: list[Pointing] = field(default_factory=list)


def direction_sets(source: Source, unit: str) -> list[DirectionSet]:
    """The file's shots in order. `unit` is that of its bare readings."""
    sheets = [sheet for sheet in source.sheets if sheet.survey]
    named = {line.cells[0] for sheet in sheets for line in sheet.lines}
    named |= {sheet.station for sheet in sheets} | source.points.keys()
    unnamed: dict[int, str] = {}
    sets: list[DirectionSet] = []
    for sheet in sheets:
        station = sheet.station or unnamed.setdefault(sheet.set_up, f"Station {len(unnamed) + 1}")
        pointings = _pointings(sheet, unit, source)
        if sheet.backsight:
            number, (mark, reading) = sheet.backsight
            # A shot at the backsight is the same pointing, with more in it.
            if mark in named - {station} and all(p.mark != mark for p in pointings):
                cells = {"mark": mark, "face": "1", "horizontal": reading}
                cells["instrument_height"] = pointings[0].cells["instrument_height"]
                cells |= {"set": pointings[0].cells["set"], "note": "backsight record"}
                pointings.insert(0, Pointing(number, cells, _radians(reading, unit)))
                source.remark("A backsight record counts as a pointing where no shot repeats it.")
        for own in _rounds(pointings, source):
            sets.append(DirectionSet(station, len(sets) + 1, own))
    _drop_placeholders(sets, source)
    if unnamed:
        source.remark(
            "Set-ups that the file does not name are called Station 1 and so on. Rename any that "
            "stood on a named point, as in “Station 1=A”."
        )
    return sets


def _drop_placeholders(sets: Sequence[DirectionSet], source: Source) -> None:
    """Where only the circle was set, a collector writes a zenith distance of exactly 90°."""
    sights = [((own.station, p.mark), p) for own in sets for p in own.pointings]
    sloping = {line for line, p in sights if abs(math.cos(p.zenith_rad)) > _MOVED_RAD}
    for line, pointing in sights:
        is_level = math.isclose(pointing.zenith_rad, TAU / 4, abs_tol=1e-9)
        if is_level and line in sloping and not pointing.cells["slope_distance"]:
            pointing.cells["vertical"], pointing.zenith_rad = "", math.nan
            source.remark(
                f"Line {pointing.number}: the zenith distance of exactly 90° is left out, since "
                "other shots show that this sight slopes."
            )


def _radians(reading: str, unit: str) -> float:
    with suppress(InputError):
        return parse_direction(reading, unit) if reading else math.nan
    return math.nan


def _pointings(sheet: Sheet, unit: str, source: Source) -> list[Pointing]:
    assert sheet.survey
    found = []
    first_rad: dict[str, float] = {}  # by mark: its first reading, as in face 1
    for line, lengths in zip(sheet.lines, sheet.survey.lines, strict=True):
        mark, code, face, _, _, horizontal, vertical = line.cells
        if mark in ("", sheet.station):
            mark = f"{mark} line {line.number}".strip()
            source.remark("A point with no name, or with its station's, is named by its line.")
        cells = dict(zip(sheet.survey.header, lengths.cells, strict=True))
        # A level distance beside a slope distance was computed from it.
        if cells["distance"] and cells["slope_distance"]:
            cells["distance" if vertical else "slope_distance"] = ""
        horizontal_rad, zenith_rad = _radians(horizontal, unit), _radians(vertical, unit)
        if not face and vertical:
            face = "2" if zenith_rad > TAU / 2 else "1"
        elif not face:
            turned_rad = horizontal_rad - first_rad.get(mark, math.nan) - TAU / 2
            face = "2" if abs(math.remainder(turned_rad, TAU)) < _MOVED_RAD else "1"
        first_rad.setdefault(mark, horizontal_rad - (TAU / 2 if face == "2" else 0))
        cells |= {"mark": mark, "face": face, "horizontal": horizontal, "vertical": vertical}
        cells["note"] = code and f"code {code}"
        found.append(Pointing(line.number, cells, horizontal_rad, zenith_rad))
    return found


def _rounds(pointings: Sequence[Pointing], source: Source) -> Iterator[list[Pointing]]:
    """A round ends where the file's set number changes, and where the first mark is taken up
    again, either with the circle moved or to go through the marks once more. Shots outside the
    file's sets stay with the set before them, whose zero they share."""
    current: list[Pointing] = []
    seen: set[tuple[str, str]] = set()
    numbered = ""
    runs = [list(run) for _, run in groupby(pointings, lambda pointing: pointing.mark)]
    for run, following in zip(runs, [*runs[1:], []], strict=True):
        for pointing in run:
            number = pointing.cells["set"]
            begins = bool(number and numbered and number != numbered)
            if current and not begins and pointing.mark == current[0].mark:
                repeats = following and {pointing.sight, following[0].sight} <= seen
                begins = bool(repeats) and not number
                if _is_moved(current[0], pointing):
                    begins = True
                    source.remark("Where a set's first mark gets a new reading, a new set begins.")
            if begins:
                yield current
                current, seen = [], set()
            current.append(pointing)
            seen.add(pointing.sight)
            numbered = number or numbered
    yield current


def _is_moved(first: Pointing, again: Pointing) -> bool:
    faces_rad = 0.0 if first.sight == again.sight else TAU / 2
    turned_rad = again.horizontal_rad - first.horizontal_rad - faces_rad
    return abs(math.remainder(turned_rad, TAU)) > _MOVED_RAD

"""The set-ups and shots of a total station, gathered into source tables for any of its formats."""

import datetime as dt
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from textwrap import shorten
from typing import NamedTuple

from starpair.errors import InputError
from starpair.exchange.circle_units import carried
from starpair.exchange.point_names import celestial
from starpair.exchange.source_tables import GivenPlace, Line, Sheet, Skipped, Source
from starpair.notation.angles import parse_direction
from starpair.notation.constants import ARCSEC, TAU

HEADER = ("Point", "Code", "Face", "Date", "Time", "Hz", "V")
SURVEY_HEADER = ("at", "instrument_height", "target_height", "slope_distance", "distance", "set")
_MARK_DISTANCES_M = (0.5, 1e6)  # what a book accepts
# Two pointings at one target agree within this, and a circle that is moved moves by far more.
_SAME_TARGET_RAD = 60 * ARCSEC
_PAIRED_WITHIN = 50  # shots; no round is longer


class Angle(NamedTuple):
    """A reading as text, so that no digit is lost. `unit` is deg, ddd.mmss, gon or mil."""

    text: str
    unit: str


@dataclass
class Shot:
    """One pointing: `horizontal` is clockwise, `vertical` from the zenith, `distance_m` level.

    `date` is ISO. Without one, the shot is dated by the list's `stamp`; without a target height,
    it has the list's. A distance of zero is one that was not measured.
    """

    number: int  # of its line
    point: str
    code: str = ""
    face: str = ""
    horizontal: Angle | None = None
    vertical: Angle | None = None
    slope_distance_m: float | None = None
    distance_m: float | None = None
    target_height_m: float | None = None
    date: str = ""
    time: str = ""
    set: str = ""


class _Entry(NamedTuple):
    sheet: Sheet
    shot: Shot
    instrument_height_m: float | None
    stamp: dt.datetime | None


class ShotList:
    """Takes a file's records in order. A shot may still be changed after it is added, since
    some formats give its time or code afterwards; `finish` makes the tables.

    `stamp` is the last time noted in the file that is not a shot's own. It dates the shots that
    follow, but does not time them.
    """

    def __init__(self, format_name: str) -> None:
        self.source = Source(format_name)
        self.station = ""
        self.instrument_height_m: float | None = None
        self.target_height_m: float | None = None
        self.stamp: dt.datetime | None = None
        self.backsight: Shot | None = None  # where the next sheet's circle was set
        self._backsights: list[tuple[Sheet, Shot]] = []
        self._set_ups = 0
        self._settings: dict[str, Line] = {}
        self._sheet: Sheet | None = None
        self._shots: list[_Entry] = []
        self._deleted: dict[str, tuple[int, str]] = {}  # by point: how many shots came before, why

    def read(self, lines: Sequence[str], take: Callable[[int, str], str]) -> Source:
        """`take_lines`, and then `finish`."""
        self.take_lines(lines, take)
        return self.finish()

    def take_lines(self, lines: Sequence[str], take: Callable[[int, str], str]) -> None:
        """Hand each line and its number to `take`, which returns why it is left out, or "".
        An InputError that it raises stops the import, and is given the line's number."""
        for number, text in enumerate(lines, 1):
            if not text.strip(" \t\x02\x1a"):
                continue
            try:
                if reason := take(number, text):
                    self.skip(number, reason, text)
            except InputError as error:
                raise InputError(f"line {number}: {error}") from error

    def skip(self, number: int, reason: str, text: str) -> None:
        self.source.skipped.append(Skipped(number, reason, text))

    def set_up(self, station: str, instrument_height_m: float | None = None) -> None:
        self.station, self.instrument_height_m = station, instrument_height_m
        self._set_ups += 1
        self.backsight = None
        self.new_sheet()

    def new_sheet(self) -> None:
        """The readings that follow do not share the circle's zero with those before."""
        self._sheet = None

    def name_station(self, station: str) -> None:
        """For a format that names the station after the first shots from it."""
        if self.station not in ("", station):
            self.new_sheet()
        elif self._sheet:
            self._sheet.station = station
        self.station = station

    def orient(self, number: int, backsight: str, circle: Angle | None) -> None:
        """A backsight record. It may set the circle, unless it only repeats the last shot."""
        last = self._shots[-1].shot if self._shots else None
        if not (last and last.point == backsight and same_direction(last.horizontal, circle)):
            self.backsight = Shot(number, backsight, horizontal=circle)
            self.new_sheet()

    def note(self, text: str) -> str:
        """Why a note is left out. It does not say whether it is of the shot before or after."""
        if celestial(text.strip()):
            return "a note that names a star; rename the points that it is meant for"
        return "a note"

    def reads_from_zenith(self, number: int) -> None:
        """The file says what its vertical angles count from, so the book's setting is not used."""
        self.setting(number, "instrument.vertical_zero", "zenith")

    def also_for_this_sheet(self, key: str) -> bool:
        """Give the sheet in hand a setting that came after its first shot. False if it already
        has another value, which it keeps."""
        if self._sheet is None or key not in self._settings:
            return True
        own = next((fact for fact in self._sheet.facts if fact.cells[0] == key), None)
        if own is None:
            self._sheet.facts.append(self._settings[key])
        return own is None or own.cells == self._settings[key].cells

    def delete_point(self, point: str, reason: str) -> None:
        """Leave out the shots at this point so far."""
        self._deleted[point] = (len(self._shots), reason)

    def withdraw_last(self, reason: str) -> None:
        if self._shots:
            shot = self._shots.pop().shot
            self.skip(shot.number, reason, shot.point)

    def setting(self, number: int, key: str, text: str) -> None:
        """A setting such as page.weather.pressure, for the sheets that begin after this line."""
        self._settings[key] = Line(number, (key, text))

    def place(
        self,
        point: str,
        east_m: float | None,
        north_m: float | None,
        height_m: float | None,
        *,
        entered: bool | None = None,
        of_station: bool = False,
    ) -> None:
        """Coordinates that the file gives for a point, as `GivenPlace` describes them."""
        values = {"east": east_m, "north": north_m, "height": height_m}
        if point and (given := {key: v for key, v in values.items() if v is not None}):
            self.source.points[point] = given
            after_line = self._shots[-1].shot.number if self._shots else 0
            self.source.places.append(GivenPlace(point, given, entered, after_line, of_station))

    def add(self, shot: Shot) -> Shot:
        if self._sheet is None:
            self._sheet = Sheet(HEADER, facts=[*self._settings.values()], station=self.station)
            self._sheet.set_up = self._set_ups
            self.source.sheets.append(self._sheet)
            if self.backsight:
                self._backsights.append((self._sheet, self.backsight))
            self.backsight = None
        if shot.target_height_m is None:
            shot.target_height_m = self.target_height_m
        self._shots.append(_Entry(self._sheet, shot, self.instrument_height_m, self.stamp))
        return shot

    def finish(self) -> Source:
        """Call once. All readings are carried into the unit of the first."""
        self._drop_deleted()
        self._pair_faces()
        unit = ""
        for sheet, shot, height_m, stamp in self._shots:
            angles = (shot.horizontal, shot.vertical)
            if not unit and (unit := next((a.unit for a in angles if a and a.text), "")):
                self.source.facts.append(Line(shot.number, ("instrument.circle_unit", unit)))
            readings = [carried(a.text, a.unit, unit) if a and a.text else "" for a in angles]
            date = shot.date or (stamp.isoformat(" ", "seconds") if stamp else "")
            cells = (shot.point, shot.code, shot.face, date, shot.time, *readings)
            sheet.lines.append(Line(shot.number, cells))
            distances_m = (shot.slope_distance_m or None, shot.distance_m or None)
            lengths = map(_length_text, (height_m, shot.target_height_m, *distances_m))
            sheet.survey = sheet.survey or Sheet(SURVEY_HEADER)
            sheet.survey.lines.append(Line(shot.number, (sheet.station, *lengths, shot.set)))
            _keep_mark_distance(sheet, shot)
        for sheet, shot in self._backsights:
            if shot.point and shot.horizontal:
                sheet.backsight = Line(shot.number, (shot.point, carried(*shot.horizontal, unit)))
        return self.source

    def _drop_deleted(self) -> None:
        kept = []
        for index, entry in enumerate(self._shots):
            before, reason = self._deleted.get(entry.shot.point, (0, ""))
            if index < before:
                self.skip(entry.shot.number, reason, entry.shot.point)
            else:
                kept.append(entry)
        self._shots = kept

    def _pair_faces(self) -> None:
        """A collector numbers every shot anew, so a mark's two faces may be two points. They are
        one if they share a code and both circles agree."""
        paired = []
        for index, (sheet, shot, *_) in enumerate(self._shots):
            if not (shot.code and shot.point.isdigit()):
                continue
            earlier = self._shots[max(index - _PAIRED_WITHIN, 0) : index]
            coded = [e.shot for e in earlier if e.sheet is sheet and e.shot.code == shot.code]
            if any(other.point == shot.point for other in coded):
                continue
            first = next((other for other in coded if _are_two_faces(other, shot)), None)
            if first and not celestial(shot.code):
                paired.append(f"{shot.point} as {first.point}")
                shot.point = first.point
        if paired:
            self.source.remark(
                "Points whose codes and readings agree are taken as one, seen in both faces: "
                f"{shorten(', '.join(paired), 200, placeholder=' …')}."
            )


@lru_cache(maxsize=4 * _PAIRED_WITHIN)
def _radians(reading: Angle | None) -> float:
    """Not a number if it cannot be read, so that it agrees with nothing."""
    with suppress(InputError):
        return parse_direction(*reading) if reading else math.nan
    return math.nan


def _is_nil(angle_rad: float) -> bool:
    return abs(math.remainder(angle_rad, TAU)) < _SAME_TARGET_RAD


def same_direction(one: Angle | None, other: Angle | None) -> bool:
    return _is_nil(_radians(one) - _radians(other))


def _are_two_faces(one: Shot, other: Shot) -> bool:
    opposite = _is_nil(_radians(one.horizontal) - _radians(other.horizontal) - TAU / 2)
    return opposite and _is_nil(_radians(one.vertical) + _radians(other.vertical))


def _length_text(length_m: float | None) -> str:
    return "" if length_m is None else f"{length_m:.5f}".rstrip("0").rstrip(".")


def _keep_mark_distance(sheet: Sheet, shot: Shot) -> None:
    """A point that has a distance is a mark. The book wants the level distance."""
    distance_m = shot.distance_m
    if not distance_m and shot.slope_distance_m:
        distance_m = shot.slope_distance_m * abs(math.sin(_radians(shot.vertical)))
    least_m, most_m = _MARK_DISTANCES_M
    if shot.point and distance_m and least_m <= distance_m <= most_m:
        marks = sheet.tables.setdefault("marks", Sheet(("name", "distance")))
        marks.lines.append(Line(shot.number, (shot.point, f"{distance_m:.3f}")))

"""The set-ups and shots of a total station, gathered into source tables for any of its formats."""

import datetime as dt
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from starpair.errors import InputError
from starpair.exchange.circle_units import carried
from starpair.exchange.source_tables import Line, Sheet, Skipped, Source
from starpair.notation.angles import parse_direction

HEADER = ("Point", "Code", "Face", "Date", "Time", "Hz", "V")
SURVEY_HEADER = ("at", "instrument_height", "target_height", "slope_distance", "distance", "set")
_MARK_DISTANCES_M = (0.5, 1e6)  # what a book accepts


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
        self._settings: dict[str, Line] = {}
        self._sheet: Sheet | None = None
        self._shots: list[tuple[Sheet, Shot, float | None, dt.datetime | None]] = []

    def read(self, lines: Sequence[str], take: Callable[[int, str], str]) -> Source:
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
        return self.finish()

    def skip(self, number: int, reason: str, text: str) -> None:
        self.source.skipped.append(Skipped(number, reason, text))

    def set_up(self, station: str, instrument_height_m: float | None = None) -> None:
        self.station, self.instrument_height_m = station, instrument_height_m
        self.new_sheet()

    def new_sheet(self) -> None:
        """The readings that follow do not share the circle's zero with those before."""
        self._sheet = None

    def setting(self, number: int, key: str, text: str) -> None:
        """A setting such as page.weather.pressure, for the sheets that begin after this line."""
        self._settings[key] = Line(number, (key, text))

    def place(
        self, point: str, east_m: float | None, north_m: float | None, height_m: float | None
    ) -> None:
        """Coordinates that the file gives for a point; the last ones count."""
        values = {"east": east_m, "north": north_m, "height": height_m}
        if point and (given := {key: v for key, v in values.items() if v is not None}):
            self.source.points[point] = given

    def add(self, shot: Shot) -> Shot:
        if self._sheet is None:
            self._sheet = Sheet(HEADER, facts=[*self._settings.values()], station=self.station)
            self.source.sheets.append(self._sheet)
        if shot.target_height_m is None:
            shot.target_height_m = self.target_height_m
        self._shots.append((self._sheet, shot, self.instrument_height_m, self.stamp))
        return shot

    def finish(self) -> Source:
        """Call once. All readings are carried into the unit of the first."""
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
        return self.source


def _length_text(length_m: float | None) -> str:
    return "" if length_m is None else f"{length_m:.5f}".rstrip("0").rstrip(".")


def _keep_mark_distance(sheet: Sheet, shot: Shot) -> None:
    """A point that has a distance is a mark. The book wants the level distance."""
    distance_m = shot.distance_m
    if not distance_m and shot.slope_distance_m and shot.vertical:
        with suppress(InputError):  # the row itself reports an unreadable angle
            distance_m = shot.slope_distance_m * abs(math.sin(parse_direction(*shot.vertical)))
    least_m, most_m = _MARK_DISTANCES_M
    if shot.point and distance_m and least_m <= distance_m <= most_m:
        marks = sheet.tables.setdefault("marks", Sheet(("name", "distance")))
        marks.lines.append(Line(shot.number, (shot.point, f"{distance_m:.3f}")))

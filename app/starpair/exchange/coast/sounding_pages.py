"""Pages of soundings from a table, cut so that every sounding keeps the fixes around it."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from starpair.book.sections import MOST_ROWS
from starpair.errors import InputError
from starpair.exchange.circle_units import is_bare
from starpair.exchange.coast.clock_readings import each_once
from starpair.exchange.coast.columns import NO_VALUE, Columns
from starpair.exchange.coast.headings import ANGLES, MARKS, unit_in
from starpair.exchange.coast.timed_lines import CoastPage, TimedLines
from starpair.exchange.notations import number_of, spaced
from starpair.exchange.qualifiers import qualifiers
from starpair.exchange.row_conversion import Reading
from starpair.exchange.setting_values import qualified
from starpair.notation.constants import Array
from starpair.notation.numbers import split_unit, unit_conversion
from starpair.notation.positions import parse_position
from starpair.notation.printing import counted
from starpair.station.grid import Grid

_Row = dict[str, Any]
_DEGREES_AND_MINUTES = re.compile(r"([+-]?[0-9]{1,3})([0-5][0-9][.,][0-9]+ ?[NSEW]?)")
_DECIMALS = 8  # of a degree: a millimetre


def sounding_pages(
    lines: TimedLines, depths_m: Array, draughts_m: Array, projection: str
) -> list[CoastPage]:
    columns = lines.columns
    depths_m, texts = _below_transducer(columns, _downwards(columns, depths_m), draughts_m)
    places, names = _places(columns, projection), columns.cells("line")
    angles, marks = _lists(columns, "angles", ANGLES), _lists(columns, "marks", MARKS)
    if re.search(r"(?i)d\.mm", columns.heading("left_angle")):
        angles = [list(map(spaced, pair)) for pair in angles]
    words = {key: columns.cells(key) for key in ("bottom", "note") if key in columns}
    struck = columns.struck_out()
    rows: list[_Row] = [{} for _ in columns.lines]
    line: _Row = {}
    sighted: list[str] = []
    # What is "as above" is filled in in the file's own order, which may be newest first.
    for k in sorted(range(len(rows)), key=lambda k: columns.lines[k].number):
        line = lines.as_typed("line", names[k]) if names[k] else line
        sighted = _as_above(marks[k], sighted)
        row = rows[k] = line | {"time": lines.time(k)}
        if not math.isnan(depths_m[k]):
            row["depth"] = float(depths_m[k])
        if any(angles[k]):
            row |= lines.as_typed("angles", *angles[k]) | lines.as_typed("marks", *sighted)
        row |= places[k] if "angles" not in row else {}
        row |= {key: cells[k] for key, cells in words.items() if cells[k]}
        row |= {"use": False} if struck[k] else {}
    kept = [k for k, row in enumerate(rows) if row.keys() - {"line", "time"}]
    columns.skip(sorted(set(range(len(rows))) - set(kept)), "it has neither a depth nor a fix")
    if not any("depth" in row for row in rows):
        raise InputError("no line has a depth")
    readings = [Reading(columns.lines[k].number, rows[k]) for k in kept]
    return [CoastPage(own[0].row["time"].date(), own, texts) for own in _in_pages(readings)]


def _as_above(marks: list[str], above: list[str]) -> list[str]:
    if len(marks) != len(above):
        return marks if any(marks) else above
    return [name if name.strip('"〃') else old for name, old in zip(marks, above, strict=True)]


def _downwards(columns: Columns, depths_m: Array) -> Array:
    """Depths as positive numbers. A sounder writes 0 when it has lost the bottom."""
    if (depths_m < 0).sum() > (depths_m > 0).sum():
        columns.source.remark("The depths are negative, so they are taken as counted upwards.")
        depths_m = -depths_m
    if zeros := int((depths_m == 0).sum()):
        columns.source.remark(f"A depth of 0 is taken as no echo ({counted(zeros, 'line')}).")
    return np.where(depths_m == 0, math.nan, depths_m)


def _below_transducer(
    columns: Columns, depths_m: Array, draughts_m: Array
) -> tuple[Array, dict[str, str]]:
    """The depths, and the page's draught as a setting. One that changes goes into the depths."""
    given = np.flatnonzero(~np.isnan(draughts_m))
    if not len(given):
        return depths_m, {}
    if not np.ptp(draughts_m[given]):
        return depths_m, {"page.draught": f"{draughts_m[given[0]]:g}"}
    columns.source.remark("The draught changes, so it is added to each depth; the page's is 0.")
    latest = np.maximum(np.searchsorted(given, np.arange(len(depths_m)), "right") - 1, 0)
    return np.round(depths_m + draughts_m[given[latest]], 5), {"page.draught": "0"}


def _lists(columns: Columns, key: str, parts: Sequence[str]) -> list[list[str]]:
    """From one cell with semicolons, or from a column for each part."""
    if key in columns:
        lists = [[part.strip() for part in cell.split(";")] for cell in columns.cells(key)]
    else:
        lists = [list(cells) for cells in zip(*map(columns.cells, parts), strict=True)]
    return [[part if part.strip("-–") else "" for part in own] for own in lists]


def _places(columns: Columns, projection: str) -> list[_Row]:
    """Each line's latitude and longitude, as far as it has them."""
    pairs: list[tuple[Any, Any]] = [("", "")] * len(columns.lines)
    if "latitude" in columns or "longitude" in columns:
        packed = _are_packed(columns)
        both = (_coordinates(columns, key, packed) for key in ("latitude", "longitude"))
        pairs = list(zip(*both, strict=True))
    elif "position" in columns:
        pairs = [_position(text) for text in columns.cells("position")]
    elif "easting" in columns or "northing" in columns:
        pairs = _from_grid(columns, projection)
    return [
        {}  # a receiver without a fix writes zeros
        if pair == (0, 0)
        else {
            key: raw for key, raw in zip(("latitude", "longitude"), pair, strict=True) if raw != ""
        }
        for pair in pairs
    ]


def _are_packed(columns: Columns) -> bool:
    """Whether positions are degrees and minutes run together, as in NMEA's 5410.8132."""
    cells = [cell for key in ("latitude", "longitude") for cell in columns.cells(key) if cell]
    packed = sum(re.match(r"[+-]?[0-9]{4,5}[.,]", cell) is not None for cell in cells)
    return 3 * packed > len(cells) or bool(re.search(r"(?i)ddmm\.m", columns.heading("latitude")))


def _coordinates(columns: Columns, key: str, packed: bool) -> list[float | str]:
    own = next(field for field in columns.table.columns if field.key == key)
    said = {} if packed else dict(qualifiers(columns.heading(key), own).said)
    if side := qualifiers(columns.heading(key), own).said.get("side"):
        said["side"] = side
    found: list[float | str] = []
    for line, text in zip(columns.lines, columns.cells(key), strict=True):
        text = "" if NO_VALUE.fullmatch(text) else text
        if packed and (parts := _DEGREES_AND_MINUTES.fullmatch(text)):
            text = f"{parts[1]} {parts[2]}" if re.search("[1-9]", text) else "0"
        try:
            text = qualified(own, said, text) if said and text else text
        except InputError as error:
            raise InputError(f"line {line.number}: {error}") from error
        found.append(number_of(text) if is_bare(text) and len(text) < 30 else text)
    return found


def _position(text: str) -> tuple[float | str, float | str]:
    with suppress(InputError):
        latitude, longitude = (round(math.degrees(a), _DECIMALS) for a in parse_position(text)[:2])
        return latitude, longitude
    return "" if NO_VALUE.fullmatch(text) else text, ""


def _from_grid(columns: Columns, projection: str) -> list[tuple[Any, Any]]:
    if not projection:
        raise InputError(
            "eastings and northings need the book's projection, as in --set projection='UTM 32N'; "
            "if they are degrees, head them longitude and latitude"
        )
    grid, keys = Grid(projection), ("easting", "northing")
    points = np.column_stack(
        [each_once(lambda t: split_unit(t)[0], columns.cells(k)) for k in keys]
    )
    unit = unit_in(columns.heading("easting"))
    # On a grid in feet, "ft" is the grid's own foot; the other would be metres out.
    if (named := unit_conversion(unit, "m")) and not math.isclose(
        named[0], grid.unit_m, rel_tol=1e-4
    ):
        points *= named[0] / grid.unit_m
    fixed = np.flatnonzero(~np.isnan(points).any(axis=1) & points.any(axis=1))
    pairs: list[tuple[Any, Any]] = [("", "")] * len(points)
    for k, (longitude, latitude) in zip(fixed, grid.places(points[fixed]).tolist(), strict=True):
        if math.isnan(latitude):
            raise InputError(
                f"line {columns.lines[k].number} lies outside the area of {grid.name}; "
                "are easting and northing swapped?"
            )
        pairs[k] = round(latitude, _DECIMALS), round(longitude, _DECIMALS)
    columns.source.remark(f"Eastings and northings are taken to be in {grid.name}.")
    return pairs


def _in_pages(readings: list[Reading]) -> Iterator[list[Reading]]:
    """A page ends with a line if it can. Otherwise it ends on a fix, with which the next begins."""
    while len(readings) > MOST_ROWS:
        rows = [reading.row for reading in readings[: MOST_ROWS + 1]]
        ends = (
            k for k in range(MOST_ROWS, 0, -1) if rows[k].get("line") != rows[k - 1].get("line")
        )
        fixes = (k for k in range(MOST_ROWS - 1, 0, -1) if _is_fix(rows[k]))
        if (end := next(ends, 0)) or not (fix := next(fixes, 0)):
            yield readings[: end or MOST_ROWS]
            readings = readings[end or MOST_ROWS :]
        else:
            yield readings[: fix + 1]
            again = {key: raw for key, raw in rows[fix].items() if key not in ("depth", "bottom")}
            readings = [Reading(readings[fix].number, again), *readings[fix + 1 :]]
    yield readings


def _is_fix(row: _Row) -> bool:
    return ("angles" in row or {"latitude", "longitude"} <= row.keys()) and "use" not in row

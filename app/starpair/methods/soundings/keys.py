"""The columns and settings of a page of soundings."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from starpair.errors import Incomplete, InputError
from starpair.notation import angles, kinds, printing
from starpair.notation.constants import ARCMIN
from starpair.notation.fields import Field, is_blank
from starpair.notation.numbers import quoted
from starpair.notation.printing import Units
from starpair.reduction.listing import ListedColumn, Listing


def _items(raw: Any, count: int, what: str) -> list[Any]:
    items = raw if isinstance(raw, list) else [raw]
    if len(items) > count:
        raise InputError(f"a fix has {what}, not {len(items)}")
    if len(items) < count or any(map(is_blank, items)):
        raise Incomplete(f"a fix needs {what}")
    return items


def _read_marks(raw: Any, units: Units) -> tuple[str, ...]:
    items = _items(raw, 3, "three marks, from left to right")
    names = tuple(kinds.TEXT.read(item, units) for item in items)
    if len({name.casefold() for name in names}) < 3:
        raise InputError("a fix needs three different marks")
    return names


def _read_angles(raw: Any, units: Units) -> tuple[float, ...]:
    """A sextant reads degrees, whatever the circles of the book's theodolite do."""
    items = _items(raw, 2, "two angles, the left and the right")
    for item in items if units.circle_unit != "deg" else ():
        if re.fullmatch(r"[0-9]*[.,]?[0-9]*", str(item).strip()):
            unit = units.circle_unit
            raise InputError(f"{quoted(item)} may be degrees or {unit}; write it as in 36° 01.6′")
    values = tuple(angles.parse_angle(item) for item in items)
    for item, value in zip(items, values, strict=True):
        if not 0 <= value <= math.pi:
            raise InputError(f"{quoted(item)} is not between 0° and 180°")
    return values


def sextant_text(angle_rad: float) -> str:
    tenths = round(angle_rad / ARCMIN * 10)
    sign = printing.MINUS if tenths < 0 else ""
    return f"{sign}{abs(tenths) // 600}° {abs(tenths) % 600 / 10:04.1f}′"


_MARKS = kinds.Kind(
    "mark",
    "as seen from the boat; blank is as above, and ↓ leads here",
    _read_marks,
    lambda names, _: ", ".join(names),
    many=True,
)
_ANGLES = kinds.Kind(
    "sextant",
    "degrees and minutes, as in 36 01.6; blank between fixes",
    _read_angles,
    lambda values, _: " and ".join(map(sextant_text, values)),
    many=True,
)
_LINE = replace(kinds.TEXT, hint="its number or name; blank is as above", store=kinds.LABELS.store)
_LEAD = kinds.number("min", -1440, 1440)
_EARLIER = "how much earlier here than at the gauge"

_Row = Mapping[str, Any]


def _last_fix(above: Sequence[_Row]) -> _Row:
    return next((row for row in reversed(above) if "angles" in row or "latitude" in row), {})


def _asks_angles(row: _Row, above: Sequence[_Row]) -> bool:
    """A fix is asked for in the way in which the last was taken."""
    last = _last_fix(above)
    return "latitude" not in row and ("angles" in last or not last)


def _asks_latitude(row: _Row, above: Sequence[_Row]) -> bool:
    last = _last_fix(above)
    return "angles" not in row and ("latitude" in last or not last)


def _asks_marks(row: _Row, above: Sequence[_Row]) -> bool:
    return "angles" in row and not any("marks" in other for other in above)


COLUMNS = (
    Field("line", "Line", _LINE, carry=True, holds=True),
    Field("time", "Time", kinds.DATED_TIME, required=True),
    Field("depth", "Sounded", kinds.number("m", 0, 12000), "below the water or the transducer"),
    Field("angles", "Angles", _ANGLES, parts=("Left", "Right"), asked=_asks_angles),
    Field(
        "marks",
        "Marks",
        _MARKS,
        parts=("Left", "Middle", "Right"),
        asked=_asks_marks,
        as_above=True,
    ),
    Field(
        "latitude",
        "Latitude",
        kinds.LATITUDE,
        "by GNSS, instead of angles",
        optional=True,
        replaces="angles",
        asked=_asks_latitude,
    ),
    Field(
        "longitude",
        "Longitude",
        kinds.LONGITUDE,
        optional=True,
        replaces="marks",
        asked=lambda row, above: "latitude" in row,
    ),
    Field(
        "bottom",
        "Bottom",
        kinds.TEXT,
        "such as S for sand, M for mud",
        optional=True,
        asked=lambda row, above: any("bottom" in other for other in above),
    ),
)
LISTING = Listing(
    "Soundings",
    "Line and time",
    (
        ListedColumn("Reduction", "reduction", beside="depth"),
        ListedColumn("Depth (m)", beside="depth"),
        ListedColumn("Cut (°)", "cut", 1, beside="angles"),
        ListedColumn("Latitude (°)", "latitude", 6),
        ListedColumn("Longitude (°)", "longitude", 6),
    ),
    is_printed=lambda single: True,
)
_SETTINGS = (
    Field("tide.gauge", "Tide gauge", kinds.GAUGE, "blank if the book has only one"),
    Field("draught", "Draught", kinds.number("m", -30, 30), "of the transducer; 0 for a lead line"),
    Field("vessel", "Vessel", kinds.TEXT, "for the chart's title", default=""),
    Field("tide.high_lead", "Lead of high water", _LEAD, _EARLIER, default=0.0, rare=True),
    Field("tide.low_lead", "Lead of low water", _LEAD, _EARLIER, default=0.0, rare=True),
    Field(
        "tide.ratio",
        "Ratio of ranges",
        kinds.number("", 0, 20),
        "here over the gauge's",
        default=1.0,
        rare=True,
    ),
    Field(
        "tide.offset",
        "Added to the reduction",
        kinds.number("m", -30, 30),
        default=0.0,
        rare=True,
    ),
    Field(
        "reduction_step",
        "Round the reduction to",
        kinds.number("m", 0, 5),
        "blank for no rounding",
        rare=True,
    ),
    Field(
        "depth_sigma",
        "Error of a sounding",
        kinds.number("m", 0.001, 100),
        "blank is 0.1 m, or 0.5 % of the depth",
        rare=True,
    ),
    Field(
        "angle_sigma",
        "Error of an angle",
        kinds.number("′", 0.01, 600, scale=ARCMIN),
        "blank is 2′",
        default=2 * ARCMIN,
        rare=True,
    ),
)
# A survey runs over many pages, with the same boat and gauge.
SETTINGS = tuple(replace(field, carry=True) for field in _SETTINGS)

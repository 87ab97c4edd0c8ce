"""The columns and settings of a tide gauge's page."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from starpair.book.sections import MOST_HEIGHTS
from starpair.errors import InputError
from starpair.notation import kinds
from starpair.notation.constants import Array
from starpair.notation.fields import Field
from starpair.notation.numbers import parse_number, quoted
from starpair.notation.printing import Units, number_text
from starpair.reduction.listing import ListedColumn, Listing

UNNAMED = "Gauge"
DATUMS = {
    "MLWS": "mean low water springs",
    "ISLW": "Indian spring low water",
    "LAT": "lowest astronomical tide",
    "MLLW": "mean lower low water",
    "MLW": "mean low water",
    "MSL": "mean sea level",
}
_HEIGHT = kinds.number("m", -9000, 9000)


def _read_datum(raw: Any, units: Units) -> float | str:
    for code, name in DATUMS.items():
        if str(raw).strip().casefold() in (code.casefold(), name.casefold()):
            return code
    with suppress(InputError):
        return float(_HEIGHT.read(raw, units))
    raise InputError(f"{quoted(raw)} is neither a staff reading nor one of {', '.join(DATUMS)}")


def _read_heights(raw: Any, units: Units) -> Array:
    if not isinstance(raw, list):
        raise InputError("must be a list of heights in [ ], with nan for a gap")
    if len(raw) > MOST_HEIGHTS:
        raise InputError(f"has more than {MOST_HEIGHTS:,} heights; begin a new page")
    heights = []
    for number, item in enumerate(raw, 1):
        try:
            is_gap = isinstance(item, str) and item.strip().lower() in ("", "-", "nan")
            heights.append(
                item if type(item) is float else math.nan if is_gap else parse_number(item, "m")
            )
        except InputError as error:
            raise InputError(f"height {number}: {error}") from error
    return np.array(heights, float)


_DATUM = replace(
    _HEIGHT,
    name="datum",
    hint="its staff reading in metres, or a name from the list to have it found",
    read=_read_datum,
    offered=tuple(DATUMS.values()),
    echo=lambda value, units: DATUMS.get(value) or _HEIGHT.echo(value, units),
)
_EXTREME = kinds.worded(
    {"high": "High water", "low": "Low water"},
    {"hw": "high", "lw": "low", "hh": "high", "ll": "low", "nw": "low"},
)


def _asks_extreme(row: Mapping[str, Any], above: Sequence[Mapping[str, Any]]) -> bool:
    """Not in a run of ordinary readings, so that each takes only its height and Enter."""
    return "height" not in row or any("extreme" in last for last in above[-1:])


def _echo_heights(heights_m: Array, units: Units) -> str:
    known_m = heights_m[~np.isnan(heights_m)]
    parts = [f"{len(known_m):,} heights"]
    if len(known_m):
        parts[0] += f" from {number_text(known_m.min())} m to {number_text(known_m.max())} m"
    if missing := len(heights_m) - len(known_m):
        parts.append(f"{missing:,} missing")
    return ", and ".join(parts)


COLUMNS = (
    Field("at", "Time", kinds.DATED_TIME, required=True),
    Field("height", "Height", _HEIGHT, "on the staff"),
    Field(
        "extreme",
        "High or low",
        _EXTREME,
        "↓ leads here; blank for an ordinary reading",
        asked=_asks_extreme,
    ),
    Field("speed", "Current's speed", kinds.number("m/s", 0, 15), rare=True),
    Field("direction", "Current's direction", kinds.AZIMUTH, "towards which it sets", rare=True),
)
SETTINGS = (
    Field("gauge", "Gauge", kinds.GAUGE, "pages of one name are one record", default=UNNAMED),
    Field("datum", "Chart datum", _DATUM),
    Field("reference", "Reference gauge", kinds.GAUGE, "another gauge, to carry its datum here"),
    Field("mean_level", "Known mean level", _HEIGHT, "on the staff, from years of readings"),
    Field("datum_name", "Name of the datum", kinds.TEXT, "for the chart's title", rare=True),
    Field("series.from", "Logger's first time", kinds.DATED_TIME, rare=True),
    Field("series.minutes", "Logger's interval", kinds.number("min", 1e-3, 1440), rare=True),
)
SERIES = (
    Field(
        "series.heights", "Logger's heights", kinds.Kind("series", "", _read_heights, _echo_heights)
    ),
)


LISTING = Listing(
    "High and low waters",
    "Time",
    (ListedColumn("Height (m)"), ListedColumn("Lead (min)", "lead", 0, beside="extreme")),
    is_printed=lambda single: bool(single.rows) or "lead" in single.extra,
)

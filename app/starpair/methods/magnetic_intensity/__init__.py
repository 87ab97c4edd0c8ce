"""The horizontal intensity from a magnet's swings and deflections (Handbuch 1906, § 102)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from starpair.methods.magnetic_intensity.log_constants import LOG_CONSTANTS
from starpair.methods.magnetic_intensity.observations import MERIDIAN, POSITIONS
from starpair.methods.magnetic_intensity.results import reduce_intensity
from starpair.notation import kinds
from starpair.notation.constants import DEGREE
from starpair.notation.fields import Field, is_blank
from starpair.reduction import columns
from starpair.reduction.method import Goal, Method, Need, Table


def _lacks(row: Mapping[str, Any], *keys: str) -> bool:
    return all(is_blank(row.get(key)) for key in keys)


def _on_swing(row: Mapping[str, Any]) -> bool:
    return _lacks(row, "mark", "distance", "position", "horizontal")


def _on_circle(row: Mapping[str, Any]) -> bool:
    return not _on_swing(row) or _lacks(row, "set", "transit", "start", "end")


def _on_needle(row: Mapping[str, Any]) -> bool:
    return _on_circle(row) and _lacks(row, "mark")


def _with_magnet(row: Mapping[str, Any]) -> bool:
    position = str(row.get("position", "")).strip().lower()
    return _lacks(row, "mark") and not (position and MERIDIAN.startswith(position))


def _on_deflection(row: Mapping[str, Any]) -> bool:
    return _on_circle(row) and _with_magnet(row)


# Some labels are short, so that the columns of both swings and deflections fit a small screen.
_COLUMNS = (
    Field("magnet", "Magnet", kinds.TEXT, required=True, carry=True, when=_with_magnet),
    Field("set", "Set", kinds.TEXT, "of swings; blank for a deflection", when=_on_swing),
    Field(
        "transit", "No.", kinds.number("", 0, 1e4), "of the transit, counted from 0", when=_on_swing
    ),
    Field("start", "Start", kinds.TIME, "of this transit", required=True, when=_on_swing),
    Field("end", "End", kinds.TIME, "the page's swings later", required=True, when=_on_swing),
    Field(
        "arc",
        "Arc",
        kinds.number("", 0, 1e3, many=True),
        "scale divisions to each side, midway through the set",
        when=_on_swing,
    ),
    Field(
        "distance",
        "Dist.",
        kinds.number("mm", 1, 1e4),
        "from magnet to needle",
        required=True,
        when=_on_deflection,
    ),
    Field(
        "position",
        "Position",
        kinds.choice((*POSITIONS, MERIDIAN)),
        "the magnet's side, then where its north end points; meridian is the free needle",
        required=True,
        when=_on_needle,
    ),
    Field("mark", "Mark", kinds.MARK, when=lambda row: _lacks(row, "magnet", "position")),
    Field("time", "Time", kinds.TIME, when=_on_needle),
    replace(columns.HORIZONTAL, when=_on_circle),
    Field("temperature", "Temp.", kinds.number("°C", -60, 70), when=_with_magnet),
)
_COEFFICIENT = kinds.number("", -0.01, 0.01)
_MAGNET = (
    Field("log_constants", "Constants", LOG_CONSTANTS, "C for H in nT", required=True),
    Field("a", "Coefficient a", _COEFFICIENT, "of log H, for each °C of the deflections"),
    Field("b", "Coefficient b", _COEFFICIENT, "of log H, for each °C above that of the swings"),
)

MAGNETIC_INTENSITY = Method(
    "magnetic-intensity",
    "Magnetic intensity",
    "A magnet is timed as it swings, and then deflects a needle.",
    _COLUMNS,
    reduce_intensity,
    needs=Need.DATE,
    settings=(
        Field(
            "swings",
            "Swings",
            kinds.number("", 1, 1e4),
            "transits from a row's start to its end",
            default=100,
        ),
        Field(
            "arc_value",
            "Arc value",
            kinds.number("", 0, 10, scale=DEGREE),
            "degrees for one division of the arc's scale",
        ),
    ),
    extra_tables=(Table("magnets", "Magnets", _MAGNET, named=True),),
    goal=Goal.MAGNETIC,
)

"""Rounds of directions, with zenith distances and distances (Handbuch 1906, §§ 54, 61, 66)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from starpair.methods.directions.next_row import next_row
from starpair.methods.directions.results import reduce_directions
from starpair.notation import kinds
from starpair.notation.fields import Field, is_blank
from starpair.reduction import columns, faces
from starpair.reduction.method import Goal, Method, Need
from starpair.reduction.survey.lines import POINT
from starpair.reduction.survey_observations import Observation

_HEIGHT, _LENGTH = kinds.number("m", -1000, 1000), kinds.number("m", 1e-4, 1e7)
_AT = Field("at", "At", replace(POINT, hint="where the instrument stands"))
_INSTRUMENT_HEIGHT = Field("instrument_height", "Instrument height", _HEIGHT, "above the point")


def _reads_circles(row: Mapping[str, Any]) -> bool:
    return all(is_blank(row.get(key)) for key in ("backsight", "angle", "azimuth"))


DIRECTIONS = Method(
    "directions",
    "Directions and distances",
    "Rounds to named marks, with zenith distances and distances; also angles and azimuths.",
    (
        replace(_AT, note="holds until the next one", holds=True),
        replace(_INSTRUMENT_HEIGHT, note="holds until the next one", optional=True, holds=True),
        replace(columns.SET, note="a new one whenever the circle is moved", holds=True),
        Field("backsight", "Backsight", POINT, "from which an angle counts", rare=True),
        Field("mark", "Mark", kinds.MARK, required=True),
        replace(faces.FACE, when=_reads_circles),
        replace(columns.HORIZONTAL, required=False, optional=True),
        Field(
            "angle",
            "Angle",
            kinds.CIRCLE,
            "clockwise from the backsight",
            rare=True,
            replaces="horizontal",
        ),
        Field(
            "azimuth",
            "Azimuth",
            kinds.AZIMUTH,
            "known from elsewhere",
            rare=True,
            replaces="horizontal",
        ),
        replace(columns.VERTICAL, required=False, optional=True),
        replace(columns.LEVEL, rare=True),
        Field("slope_distance", "Slope distance", _LENGTH, "along the sight", optional=True),
        Field("distance", "Level distance", _LENGTH, rare=True, replaces="slope_distance"),
        Field(
            "stadia",
            "Stadia intercept",
            kinds.number("m", 1e-4, 100),
            "on an upright staff",
            rare=True,
            replaces="slope_distance",
        ),
        Field("target_height", "Target height", _HEIGHT, "holds for this mark", optional=True),
        Field(
            "sigma",
            "Standard error",
            kinds.arcseconds(1e-6, 1e5),
            "instead of the instrument's",
            rare=True,
        ),
    ),
    reduce_directions,
    needs=Need(0),
    gives=(Observation,),
    settings=(_AT, _INSTRUMENT_HEIGHT),
    constants=(
        "collimation",
        "zenith_point",
        "telescope_offset",
        "level_value",
        "level_sense",
        "direction_sigma",
        "vertical_sigma",
        "distance_sigma",
        "distance_ppm",
    ),
    goal=Goal.SURVEY,
    propose=next_row,
)

"""Rounds of directions, with zenith distances and distances (Handbuch 1906, §§ 54, 61, 66)."""

from dataclasses import replace

from starpair.methods.directions.results import reduce_directions
from starpair.notation import kinds
from starpair.notation.fields import Field
from starpair.reduction import columns, faces
from starpair.reduction.method import Goal, Method, Need
from starpair.reduction.survey.lines import POINT
from starpair.reduction.survey_observations import Observation

_HEIGHT, _LENGTH = kinds.number("m", -1000, 1000), kinds.number("m", 1e-4, 1e7)
_AT = Field("at", "At", POINT, "where the instrument stands")
_INSTRUMENT_HEIGHT = Field("instrument_height", "Instrument height", _HEIGHT, "above the point")
_HOLDS = "holds until the next one"

DIRECTIONS = Method(
    "directions",
    "Directions and distances",
    "Rounds to named marks, with zenith distances and distances; also angles and azimuths.",
    (
        replace(_AT, note=f"where the instrument stands; {_HOLDS}", rare=True),
        replace(_INSTRUMENT_HEIGHT, note=_HOLDS, rare=True),
        replace(columns.SET, note=f"a new one whenever the circle is moved; {_HOLDS}"),
        Field("backsight", "Backsight", POINT, "from which an angle counts", rare=True),
        Field("mark", "Mark", kinds.MARK, required=True),
        faces.FACE,
        replace(columns.HORIZONTAL, required=False),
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
        replace(columns.VERTICAL, required=False),
        replace(columns.LEVEL, rare=True),
        Field("slope_distance", "Slope distance", _LENGTH, "along the sight"),
        Field("distance", "Level distance", _LENGTH, rare=True, replaces="slope_distance"),
        Field(
            "stadia",
            "Stadia intercept",
            kinds.number("m", 1e-4, 100),
            "on an upright staff",
            rare=True,
            replaces="slope_distance",
        ),
        Field("target_height", "Target height", _HEIGHT, "above the mark"),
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
)

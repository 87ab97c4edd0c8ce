"""Lengths measured with a tape, a wire or a rangefinder (Handbuch 1906, §§ 47-49)."""

from starpair.methods.base_line.legs import reduce_legs
from starpair.notation import kinds
from starpair.notation.fields import Field
from starpair.reduction.method import Goal, Method, Need
from starpair.reduction.survey import lines
from starpair.reduction.survey_observations import Observation

BASE_LINE = Method(
    "base-line",
    "Base line",
    "Lengths between points, each in one run or several.",
    (
        lines.FROM,
        lines.TO,
        Field(
            "distance",
            "Distance",
            kinds.number("m", 1e-4, 1e7, many=True),
            "one entry for each run",
            required=True,
        ),
        Field("slope", "Slope", kinds.ANGLE, "of the leg; blank is level", rare=True),
        lines.SIGMA_M,
    ),
    reduce_legs,
    needs=Need(0),
    gives=(Observation,),
    settings=(
        Field(
            "scale",
            "Scale",
            kinds.number("", 0.1, 10),
            "the tape's true length over its nominal one",
        ),
    ),
    constants=("distance_sigma", "distance_ppm"),
    goal=Goal.SURVEY,
    propose=lines.next_leg,
)

"""Heights from an aneroid carried about and a barometer at a base (Handbuch 1906, § 62)."""

from starpair.methods.barometric_heights.results import reduce_heights
from starpair.notation import kinds
from starpair.notation.fields import Field
from starpair.reduction.method import Goal, Method, Need
from starpair.reduction.survey import lines
from starpair.reduction.survey_observations import Observation

_TEMPERATURE = kinds.number("°C", -80, 60)

BAROMETRIC_HEIGHTS = Method(
    "barometric-heights",
    "Barometric heights",
    "An aneroid read at each point, against a barometer at the base.",
    (
        Field("at", "At", lines.POINT, "the base's for a comparison", required=True),
        Field("time", "Time", kinds.TIME),
        Field("pressure", "Aneroid", kinds.PRESSURE, required=True),
        Field("temperature", "Air temperature", _TEMPERATURE),
        Field("base_pressure", "Pressure at the base", kinds.PRESSURE, "blank is interpolated"),
        Field("base_temperature", "Temperature at the base", _TEMPERATURE),
        lines.SIGMA_M,
    ),
    reduce_heights,
    needs=Need(0),
    gives=(Observation,),
    settings=(
        Field("base", "Base", lines.POINT, "blank is the first row's point"),
        Field("weather.humidity", "Humidity", kinds.number("%", 0, 100), "blank is 50 %"),
    ),
    goal=Goal.SURVEY,
)

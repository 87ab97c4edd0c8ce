"""What a tide gauge determines, and the errors that no scatter shows.

The sizes are estimates: a week's wind or air pressure moves the sea by a decimetre or two, and
Heligoland's datum, carried over a fortnight in 1894, came out 0.20 m low.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace

from starpair.adjustment.means import mean_and_error
from starpair.adjustment.propagation import BudgetLine, Source
from starpair.notation.constants import DEGREE, TAU, Array
from starpair.notation.printing import Units
from starpair.reduction.budget import random_lines
from starpair.reduction.quantities import Quantity, plain, unsigned
from starpair.reduction.results import Result


def _phase_text(value_rad: float, units: Units, decimals: int) -> str:
    return f"{round(value_rad / DEGREE, 1) % 360:.1f}°"


MEAN_LEVEL = unsigned("mean_level", "Mean level", "m₀", "m")
RECORD_LEVEL = unsigned("record_level", "Mean level of this record", "m′", "m")
MEAN_HIGH = unsigned("mean_high", "Mean high water", "", "m")
MEAN_LOW = unsigned("mean_low", "Mean low water", "", "m")
MEAN_RANGE = unsigned("mean_range", "Mean range", "", "m")
DATUM = unsigned("datum", "Chart datum", "K", "m")
HIGH_INTERVAL = unsigned("high_interval", "High water interval, Greenwich", "", "h", 2)
LOW_INTERVAL = unsigned("low_interval", "Low water interval, Greenwich", "", "h", 2)
LOCAL_HIGH_INTERVAL = unsigned("local_high_interval", "High water interval, local", "", "h", 2)
LOCAL_LOW_INTERVAL = unsigned("local_low_interval", "Low water interval, local", "", "h", 2)
HIGH_LEAD = plain("high_lead", "Lead of high water", "u_high", "min", 1)
LOW_LEAD = plain("low_lead", "Lead of low water", "u_low", "min", 1)
RATIO = unsigned("ratio", "Ratio of ranges", "p", "")
LOGGER_OFFSET = plain("logger_offset", "Staff less logger", "", "m")
GREATEST_SPEED = unsigned("greatest_speed", "Strongest current", "", "m/s", 2)
AMPLITUDE = replace(unsigned("amplitude", "Amplitude", "a", "m", 4), in_table=True)
PHASE = Quantity(
    "phase", "Greenwich phase", "g", "deg", _phase_text, TAU, 1, in_table=True, is_coarse=True
)

WEATHER = Source("weather", "Wind and air pressure")
SPRINGS = Source("springs_and_neaps", "Part of a month")
UNRESOLVED = Source("unresolved", "Constituents not parted")
NODE = Source("lunar_node", "The Moon's 18.6 years")

FORTNIGHT_DAYS = 14.765  # from springs to springs
_MONTH_DAYS = 27.555  # from perigee to perigee
OWN_WEATHER_M = 0.15  # a fortnight's mean against that of years
CARRIED_WEATHER_M = 0.10  # what is left of it between two gauges
_S2_SHARE, _N2_SHARE = 0.35, 0.2  # of M2, as is usual
_NODAL_SHARE = 0.026  # M2 swings by 3.7 % either way


def weather_line(gauge: str, days: float, fortnight_m: float) -> BudgetLine:
    """It averages away only slowly, since a season has its own level."""
    sigma_m = fortnight_m * min(max((FORTNIGHT_DAYS / max(days, 1.0)) ** (1 / 3), 0.15), 2.5)
    return BudgetLine(WEATHER, {gauge: sigma_m}, f"estimated for {days_text(days)}")


def springs_line(gauge: str, days: float, factor: float) -> BudgetLine:
    """For a value that changes by `factor` when the tide grows by its own size. A mean over part
    of a beat keeps at most 1 / (π × the number of beats) of its swing."""
    beats = ((_S2_SHARE, FORTNIGHT_DAYS), (_N2_SHARE, _MONTH_DAYS))
    left = [share * min(1.0, period / (math.pi * max(days, 1.0))) for share, period in beats]
    effect = factor * math.hypot(*left) / math.sqrt(2)
    return BudgetLine(SPRINGS, {gauge: effect}, f"estimated for {days_text(days)}")


def node_line(gauge: str, factor: float) -> BudgetLine:
    """The same for the swing of the Moon's orbit, which only 19 years of readings average out."""
    return BudgetLine(NODE, {gauge: factor * _NODAL_SHARE}, "estimated")


def days_text(days: float) -> str:
    return f"{days * 24:.1f} h" if days < 2 else f"{days:.1f} days"


def mean_result(
    quantity: Quantity,
    values: Sequence[float] | Array,
    owner: Hashable,
    single_sigma: float,
    lines: Sequence[BudgetLine] = (),
) -> Result:
    """`single_sigma` is the scatter to be expected, which a few values may fall short of."""
    count = len(values)
    result = Result(quantity, *mean_and_error(values), count - 1, count)
    expected = single_sigma / math.sqrt(count)
    return replace(result, budget=(*random_lines(result, owner, expected), *lines))

"""The whole error of an intensity. The assumed sizes are estimates for a travelling instrument."""

import math
from collections.abc import Hashable, Sequence

from starpair.adjustment.propagation import Budget, BudgetLine, Source, carried
from starpair.methods.magnetic_intensity.checks import INTERVAL_SIGMA_S
from starpair.methods.magnetic_intensity.observations import Determination, interval_s
from starpair.notation.constants import ARCMIN
from starpair.reduction.budget import random_lines
from starpair.reduction.page import Page
from starpair.reduction.results import Result

_SWINGS = Source("swing_time", "Time of swing")
_ARC = Source("swing_arc", "Arc of swing")
_CONSTANTS = Source("magnet_constants", "Magnets' constants")
_TEMPERATURE = Source("magnet_temperature", "Magnets' temperature")
_VARIATION = Source("field_change", "Change of the field while observing")

_ANGLE_RAD = 0.25 * ARCMIN  # the mean of four settings, each good to half a minute
_RATE = 5 / 86400  # the timing clock's rate is not applied
_UNREAD_ARC = 0.0005  # what an amplitude of 5° adds to T
_CONSTANT = 0.0005  # of H; all magnets are compared at one observatory, so it is shared
_TEMPERATURE_C = 0.3  # the magnet lags behind its thermometer
_USUAL_B_EFFECT = 0.0004  # of H for each °C, where b is not given: the handbook's magnet I
_VARIATION_NT = 5.0  # half of a quiet day's change between swings and deflections


def _lines(page: Page, found: Determination) -> list[BudgetLine]:
    """The errors that repeating the deflections does not reveal."""
    value_nt, magnet = found.intensity_nt, (page.number, found.deflections.magnet.casefold())
    intervals_s = [interval_s(row) for each in found.swings for row in each.rows]
    timing = INTERVAL_SIGMA_S * math.sqrt(len(intervals_s)) / sum(intervals_s)
    swings: dict[Hashable, float] = {magnet: value_nt * timing, "rate": value_nt * _RATE}
    warming_c = found.deflection_c - found.swing_c
    heat = (
        math.log(10) * found.b * _TEMPERATURE_C
        if found.b
        else _USUAL_B_EFFECT * math.hypot(warming_c, _TEMPERATURE_C)
    )
    lines = [
        BudgetLine(_SWINGS, swings, f"assumed: {INTERVAL_SIGMA_S} s a row, and 5 s a day"),
        BudgetLine(_CONSTANTS, {"comparison": value_nt * _CONSTANT}, "assumed: 0.05 %"),
        BudgetLine(_TEMPERATURE, {magnet: value_nt * heat}, "assumed"),
        BudgetLine(_VARIATION, {page.number: _VARIATION_NT}, "assumed: a quiet day"),
    ]
    if any(each.amplitude_rad is None for each in found.swings):
        lines.append(BudgetLine(_ARC, {"arc": value_nt * _UNREAD_ARC}, "assumed: about 5°"))
    return lines


def intensity_budget(page: Page, result: Result, found: Sequence[Determination]) -> Budget:
    by_circle_nt = [
        each.intensity_nt * _ANGLE_RAD / (2 * math.tan(each.deflections.angle_rad))
        for each in found
    ]
    expected_nt = math.hypot(*by_circle_nt) / len(found)
    shared = carried((1 / len(found), _lines(page, each)) for each in found)
    return (*random_lines(result, page.number, expected_nt), *shared)

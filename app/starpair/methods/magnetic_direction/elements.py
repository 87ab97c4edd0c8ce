"""The magnetic elements as results, with their errors and the times at which they held."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import replace

from starpair.adjustment.propagation import BudgetLine, Source
from starpair.methods.magnetic_direction import positions
from starpair.notation import printing
from starpair.notation.constants import DAY_S, TAU
from starpair.notation.printing import Units
from starpair.reduction.budget import random_lines
from starpair.reduction.page import Page, Row
from starpair.reduction.quantities import HORIZONTAL_INTENSITY, Quantity, plain, unsigned
from starpair.reduction.results import Result
from starpair.sky.instants import MJD_ZERO


def _angle_text(value: float, units: Units, decimals: int) -> str:
    if units.angles in ("gon", "mil"):
        return ("+" if value >= 0 else printing.MINUS) + units.angle(abs(value), decimals)
    return printing.dms(value, decimals, sign=True)


def _angle(key: str, label: str, symbol: str, period: float | None = None) -> Quantity:
    return Quantity(key, label, symbol, "deg", _angle_text, period, 1, on_circle=True)


DECLINATION = _angle("declination", "Declination", "D", TAU)
INCLINATION = _angle("inclination", "Inclination", "I")
DECLINATION_BASELINE = _angle("declination_baseline", "Declination baseline", "D₀", TAU)
MERIDIAN = Quantity(
    "meridian",
    "Magnetic meridian on the circle",
    "M",
    "deg",
    lambda value, units, n: units.circle(value % TAU, n),
    TAU,
    1,
    on_circle=True,
)
HORIZONTAL = HORIZONTAL_INTENSITY
VERTICAL = plain("vertical_intensity", "Vertical intensity", "Z", "nT", 2)
TOTAL = unsigned("total_intensity", "Total intensity", "F", "nT", 2)
HORIZONTAL_BASELINE = unsigned("horizontal_baseline", "Horizontal baseline", "H₀", "nT", 2)
VERTICAL_BASELINE = plain("vertical_baseline", "Vertical baseline", "Z₀", "nT", 2)
OFFSET_D = plain("sensor_offset_d", "Sensor offset from D", "S", "nT", 2)
OFFSET_I = plain("sensor_offset_i", "Sensor offset from I", "S", "nT", 2)
SCALE_VALUE = Quantity(
    "scale_value", "Scale value", "k", "", lambda value, _, n: printing.signed(value, n), None, 4
)

MARK_AZIMUTH = Source("mark_azimuth", "Mark's azimuth")
MARK_READING = Source("mark_reading", "Mark's reading")
NEEDLE_CORRECTION = Source("needle_correction", "Needle's correction")
RESIDUAL_SCALE = Source("residual_scale", "Scale of the residuals")
MAGNETOMETER = Source("magnetometer", "Magnetometer")
FIELD_STRENGTH = Source("field_strength", "Strength of the field")


def with_errors(
    page: Page, result: Result, expected: float, lines: Iterable[BudgetLine] = ()
) -> Result:
    """With a budget of its scatter, judged against the `expected` one, and of these lines."""
    own = random_lines(result, page.number, expected)
    return replace(result, budget=(*own, *(line for line in lines if line.sigma)))


def timed(page: Page, result: Result, rows: Sequence[Row]) -> Result:
    """With the mean time of those rows that have one."""
    rows = [row for row in rows if row["time"] is not None]
    if not rows:
        return result
    reading_s = positions.mean(rows, [float(page.unwrapped(row["time"])) for row in rows])
    time_s = reading_s + float(page.correction.at(reading_s))
    since_s = round(float(page.scale.utc_mjd(time_s)) * DAY_S)
    moment = MJD_ZERO + dt.timedelta(seconds=since_s)
    remark = f"at {moment:%Y-%m-%d %H:%M:%S} UT"
    if page.clock.keeps != "utc":
        remark += f", {printing.clock_text(time_s % DAY_S)} local {page.clock.keeps} time"
    return replace(result, time_utc=moment, remark=remark)

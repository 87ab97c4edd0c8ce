"""Round scales, and the sheets that a chart needs at one. A scale is the N of 1:N."""

import re
from typing import TYPE_CHECKING

import numpy as np

from starpair.errors import InputError
from starpair.notation.constants import Array
from starpair.notation.numbers import quoted

if TYPE_CHECKING:
    from starpair.station.chart.model import Chart

_STEPS = (100, 125, 150, 200, 250, 300, 400, 500, 750)
ROUND_SCALES = (
    500,
    1000,
    2000,
    2500,
    5000,
    7500,
    *(s * 10**n for n in range(2, 7) for s in _STEPS),
)
MOST_SHEETS = 36  # six by six already cover a wall
_MARGIN_MM = 9.0  # inside the border, for names; neighbouring sheets overlap by twice this
_LARGEST_SCALE = 100


def scale_text(scale: int) -> str:
    return f"1:{scale:,}".replace(",", "\N{NO-BREAK SPACE}") if scale > 9999 else f"1:{scale}"


def parse_scale(text: str) -> int:
    """From "5000", "1:5000" or "1:25 000"."""
    match = re.fullmatch(r"(?:1[:/])?([0-9]{1,3}(?:,[0-9]{3})+|[0-9]+)", "".join(text.split()))
    scale = int(match[1].replace(",", "")[:12]) if match else 0
    if not _LARGEST_SCALE <= scale <= ROUND_SCALES[-1]:
        raise InputError(f"{quoted(text)} is no scale for a chart; write 5000 or 1:5000 for 1:5000")
    return scale


def fitting_scale(chart: "Chart", field_mm: tuple[float, float]) -> int:
    """The largest round scale at which the whole chart lies within a border of this size."""
    needed = (np.ptp(chart.bounds_m, axis=0) / _covered_m(field_mm, 1)).max()
    return next((scale for scale in ROUND_SCALES if scale >= needed), ROUND_SCALES[-1])


def sheet_middles_m(chart: "Chart", field_mm: tuple[float, float], scale: int) -> list[Array]:
    """In rows from the north-west. A sheet that would have no sounding or mark is left out."""
    step_m = _covered_m(field_mm, scale)
    counts = np.maximum(np.ceil(np.ptp(chart.bounds_m, axis=0) / step_m), 1)
    corner_m = chart.bounds_m.mean(axis=0) - counts * step_m / 2
    marks_m = np.array([mark.plan_m for mark in chart.marks]).reshape(-1, 2)
    places_m = np.vstack([chart.plan_m[chart.in_survey], marks_m[chart.covers(marks_m)]])
    cells = np.unique(((places_m - corner_m) // step_m).clip(0, counts - 1), axis=0)
    if len(cells) > MOST_SHEETS:
        raise InputError(
            f"at {scale_text(scale)} the chart would take {len(cells)} sheets, and {MOST_SHEETS} "
            f"is the most; it fits on one at {scale_text(fitting_scale(chart, field_mm))}"
        )
    return [corner_m + (cell + 0.5) * step_m for cell in sorted(cells, key=lambda c: (-c[1], c[0]))]


def _covered_m(field_mm: tuple[float, float], scale: int) -> Array:
    return (np.array(field_mm) - 2 * _MARGIN_MM) * scale / 1000

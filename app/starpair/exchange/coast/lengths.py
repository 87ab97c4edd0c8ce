"""A column of heights or depths in metres, with nan for its gaps."""

import math
import re

import numpy as np

from starpair.exchange.coast.clock_readings import each_once
from starpair.exchange.coast.columns import Columns
from starpair.exchange.coast.preamble import Preamble
from starpair.exchange.questions import Answer
from starpair.notation.constants import Array
from starpair.notation.numbers import parse_number, split_unit, unit_conversion
from starpair.notation.printing import counted
from starpair.reduction.coast.tide_curve import GREATEST_RANGE_M

# The British gauges mark a value M if improbable, N if null and T if interpolated. A small m is
# the unit.
_BLANK = re.compile(r"(?i:[-–—*?./ ]*|#?n/?a|-?nan|null|none|missing|mm|x+)|.*[0-9][MN]")
_CODE = re.compile(r"-99(\.9+)?|-?9{3,}(\.9+)?|-?99\.9+|-?9\.999+|-?3276[78]|65535|-777|-?8888?")
_UNITS = {
    "m": "metres",
    "cm": "centimetres",
    "mm": "millimetres",
    "ft": "feet",
    "fathoms": "fathoms",
}
_SMALLEST_RANGE_M = 0.02
_DEEPEST_USUAL_M = 200.0  # beyond the shelf; whole numbers above this are more often centimetres
_DECIMALS = 5  # of a metre, which keeps a thousandth of a foot


def lengths_m(columns: Columns, role: str, above: Preamble) -> Array:
    """The unit is that of the cell, else the user's answer, the heading or the lines above."""
    cells = columns.cells(role)
    texts = {text: "" if _BLANK.fullmatch(text) else text.removesuffix("T") for text in set(cells)}
    numbers = each_once(lambda text: split_unit(texts[text])[0], cells)
    own_m = each_once(lambda t: parse_number(texts[t], "m"), cells)
    has_unit = each_once(lambda text: bool(split_unit(texts[text])[1]), cells) == 1
    unread = [k for k in np.flatnonzero(np.isnan(own_m)).tolist() if texts[cells[k]]]
    columns.skip(unread, f"the {role} cannot be read")
    numbers[np.isnan(own_m) | has_unit] = math.nan
    for code in _gap_codes(numbers, above.gap_codes, role):
        lines = counted(int((numbers == code).sum()), "line")
        columns.source.remark(f"The {role} {code:g} is taken for a gap ({lines}).")
        numbers[numbers == code] = math.nan
    factor = _factor(columns, role, above.unit, numbers[~np.isnan(numbers)])
    return np.round(np.where(has_unit, own_m, numbers * factor), _DECIMALS)


def _gap_codes(numbers: Array, declared: list[float], role: str) -> list[float]:
    """999 may be a true height in millimetres, so a code must also lie apart from the rest."""
    values, counts = np.unique(numbers[~np.isnan(numbers)], return_counts=True)
    like_code = np.array([bool(_CODE.fullmatch(f"{v:.10g}")) or abs(v) > 1e9 for v in values], bool)
    is_code = np.isin(values, declared)
    rest = values[~like_code & ~is_code]
    if not len(rest):
        return values.tolist()
    margin = (rest[-1] - rest[0]) / 4 + 1
    is_code |= like_code & ((values < rest[0] - margin) | (values > rest[-1] + margin))
    if role == "height" and len(rest) > 20:  # an unusual code: repeated, and far from any tide
        for end, inner in ((rest[0], rest[1]), (rest[-1], rest[-2])):
            if abs(end - inner) > 3 * (rest[-2] - rest[1]) + 5:
                is_code |= (values == end) & (counts > 1)
    return values[is_code].tolist()


def _metres_in(*units: str) -> float:
    """The size of the first that is a unit of length, or else of a metre."""
    return next((known[0] for unit in units if (known := unit_conversion(unit, "m"))), 1.0)


def _factor(columns: Columns, role: str, said_above: str, numbers: Array) -> float:
    answer = columns.asker.answer("unit")
    if role == "draught":  # without a unit of its own, it has that of the depths
        return _metres_in(columns.unit(role), answer, columns.unit("depth"), said_above)
    if unit_conversion(answer, "m"):
        return _metres_in(answer)
    unit = columns.unit(role) or said_above
    factor = _metres_in(unit)
    if not len(numbers):
        return factor
    low, high = np.percentile(numbers, [2, 98], method="nearest")
    whole = not (numbers % 1).any()
    if role == "depth":
        doubted = not unit and whole and max(high, -low) > _DEEPEST_USUAL_M
    else:
        doubted = (high - low) * factor > GREATEST_RANGE_M or (not unit and whole and high > 10)
        doubted |= factor < 0.1 and not whole and (high - low) * factor < _SMALLEST_RANGE_M
        # NOAA's files, known by their Sigma, are in feet or metres and do not say which.
        doubted |= not unit and {"Water Level", "Sigma"} <= set(columns.header)
    if doubted:
        said = f"which is unlikely in {unit}" if unit else "and the file names no unit"
        asks = f"The {role}s run from about {low:g} to {high:g}, {said}. What are they in?"
        columns.asker.about("unit", asks, [Answer(u, f"In {words}") for u, words in _UNITS.items()])
    elif not unit:
        columns.source.remark(
            f"The file names no unit, so the {role}s are taken as metres. "
            "If they are not, give the column its unit (--answer unit=ft)."
        )
    return factor

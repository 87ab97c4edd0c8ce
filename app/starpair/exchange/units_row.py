"""A second line of headings, which holds the columns' units or faces."""

import re
from collections.abc import Sequence

from starpair.exchange.column_headings import is_heading
from starpair.exchange.qualifiers import qualifiers
from starpair.notation.numbers import unit_conversion
from starpair.reduction.columns import HORIZONTAL, TIMES, VERTICAL

_PARTS = re.compile(r"m|mm|min|minutes?|s|ss|sec|seconds?|['′\"″]|''", re.I)


def with_units_row(header: Sequence[str], cells: Sequence[str]) -> list[str] | None:
    """The header with the line below it in brackets, or None if that line is no row of units."""
    filled = [cell for cell in cells if cell.strip("-–")]
    if (
        not filled
        or len(cells) > len(header)
        or any(re.match("[+-]?[0-9]+[ .,:°]", c) for c in filled)
    ):
        return None
    # The first column has names, and a name alone begins a group of rows.
    units = [cell for cell in cells[1:] if cell.strip("-–") and not cell.isdigit()]
    if not any(cell[0] in "([" or _is_unit(cell) for cell in units):
        return None
    if cells[0].strip("-–") and cells[0][0] not in "([" and not _is_unit(cells[0]):
        if not is_heading(cells[0]) and cells[0].lower() not in ("unit", "units", "text"):
            return None
        cells = ["", *cells[1:]]
    joined, name = [], ""
    for heading, cell in zip(header, [*cells, *[""] * len(header)], strict=False):
        name, unit = heading or name, cell.strip("()[]").strip("-–")
        if not unit or (not heading and _PARTS.fullmatch(unit)):
            joined.append(heading or unit)
        else:  # a blank heading belongs to the merged cell on its left
            joined.append(f"{name} ({unit})")
    return joined


def _is_unit(cell: str) -> bool:
    if cell.lower() in ("a", "b", "i", "ii", "left", "right"):
        return False  # a reading's face or limb
    if unit_conversion(cell, "m"):
        return True
    return any(not qualifiers(cell, field).unknown for field in (HORIZONTAL, VERTICAL, TIMES))

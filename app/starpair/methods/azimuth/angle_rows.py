"""Rows that hold the angle from a mark to the star, clockwise, instead of two circle readings.

Such a row is reduced as a reading on the star from a circle whose zero lies on the mark.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from starpair.errors import Notice
from starpair.notation import kinds
from starpair.notation.constants import TAU
from starpair.notation.fields import Field, is_blank
from starpair.reduction import columns
from starpair.reduction.faces import SortedRows, face_of
from starpair.reduction.page import Row

UNNAMED_MARK = "Mark"


def _has_angle(row: Mapping[str, Any]) -> bool:
    return not is_blank(row.get("angle"))


def or_with_angle(column: Field) -> Field:
    """A column of a star's or a mark's row, which belongs in an angle's row too."""
    return replace(column, when=lambda row: _has_angle(row) or column.applies(row))


ANGLE = Field(
    "angle",
    "Angle",
    replace(kinds.CIRCLE, hint="{circle}"),
    "clockwise from the mark to the star, instead of two circle readings",
    rare=True,
    replaces=columns.HORIZONTAL.key,
    when=lambda row: columns.on_star(row) or not is_blank(row.get("star")),
)
HORIZONTAL = replace(columns.HORIZONTAL, when=lambda row: not _has_angle(row))


def as_circle_readings(rows: SortedRows) -> SortedRows:
    """Each angle as the star's horizontal reading, with its mark named."""
    named = {
        row["mark"].casefold(): row["mark"] for row in (*rows.stars, *rows.marks) if row["mark"]
    }
    mark = "" if len(named) > 1 else next(iter(named.values()), UNNAMED_MARK)
    stars, notices = [], list(rows.notices)
    for row in rows.stars:
        mark = row["mark"] or mark
        if not row["angle"]:
            stars.append(row)
        elif row["horizontal"]:
            message = "has both an angle and a horizontal reading; keep one of them"
            notices.append(Notice.error("angle-and-circle", message, row.index, "angle"))
        elif not mark:
            message = "needs the mark from which the angle counts, since the page has several"
            notices.append(Notice.needs("missing", message, row.index, "mark"))
        else:
            stars.append(_read_from_zero(row, row["angle"].mean_rad, mark=mark))
    return SortedRows(stars, rows.marks, notices)


def _read_from_zero(row: Row, angle_rad: float, **values: Any) -> Row:
    reading_rad = (angle_rad + (face_of(row) - 1) * math.pi) % TAU
    reading = replace(row["angle"], mean_rad=reading_rad)
    return replace(row, values={**row.values, **values, "horizontal": reading})


def sets_of_angles(rows: Sequence[Row], alone: bool) -> dict[Row, str]:
    """Each row's set. A written one holds until the next. Angles from different marks have
    different zeros, and so has the circle if the angles are not `alone` on the page."""
    one_zero = alone and len({row["mark"].casefold() for row in rows}) == 1
    spelt = {row["mark"].casefold(): row["mark"] for row in reversed(rows)}
    sets, current = {}, next((row["set"] for row in rows if row["set"]), "1")
    for row in rows:
        current = row["set"] or current
        sets[row] = current if one_zero else f"{current} from {spelt[row['mark'].casefold()]}"
    return sets


def zero_rows(sets: Mapping[Row, str]) -> dict[Row, str]:
    """The mark's reading of zero in each set and face that has an angle, with its set. Nobody
    read these, so they tell nothing of the collimation or of the scatter."""
    firsts: dict[tuple[str, int], Row] = {}
    for row in sorted(sets, key=lambda row: not row.use):
        firsts.setdefault((sets[row], face_of(row)), row)
    of_star = dict.fromkeys(("star", "limb", "times", "vertical", "level"))
    return {
        replace(_read_from_zero(row, 0.0, face=face, **of_star), target=None): name
        for (name, face), row in firsts.items()
    }

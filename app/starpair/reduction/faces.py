"""Which face a row was read in, and whether it is on a star or a mark."""

import math
from dataclasses import replace
from typing import Literal, NamedTuple

from starpair.errors import Notice
from starpair.notation.constants import TAU
from starpair.reduction import columns
from starpair.reduction.page import Page, Row

# Blank is allowed, since the vertical circle shows the face.
FACE = replace(columns.FACE, default=None)


class SortedRows(NamedTuple):
    stars: list[Row]
    marks: list[Row]
    notices: list[Notice]


def split_rows(page: Page, believe: Literal["circle", "book"] | None = None) -> SortedRows:
    """Where the vertical circle contradicts the face that is written, the row is left out unless
    one of the two is to be believed."""
    found = SortedRows([], [], [])
    zero_rad = page.instrument.zenith_point_rad or 0.0
    for row in page.rows:
        # An angle's row names the mark from which it counts, but is a pointing on the star.
        on_mark = row.values.get("mark") and not row.values.get("angle")
        if on_mark and row.target:
            message = "names both a star and a mark"
            found.notices.append(Notice.error("star-and-mark", message, row.index, "mark"))
            continue
        if row["vertical"] and face_of(row) != (face := _face_read(row, zero_rad)):
            if row["face"] and row.use:
                message = f"the vertical reading belongs to face {face}, not face {row['face']}"
                if believe == "circle":
                    message += f", and is reduced as face {face}"
                found.notices.append(Notice.warning("wrong-face", message, row.index, "face"))
            if believe == "circle" or not row["face"]:
                row = replace(row, values={**row.values, "face": face})
            elif believe is None:
                continue
        (found.marks if on_mark else found.stars).append(row)
    return found


def _face_read(row: Row, zenith_point_rad: float = 0.0) -> int:
    return 1 if (row["vertical"].mean_rad - zenith_point_rad) % TAU < math.pi else 2


def face_of(row: Row) -> int:
    """As written; if not, as the vertical circle shows; failing that, face 1."""
    return row.values.get("face") or (_face_read(row) if row.values.get("vertical") else 1)

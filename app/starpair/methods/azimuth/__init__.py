"""The azimuth of marks from the hour angle of a star or the Sun.

A(mark) = A(star) + H′(mark) − H′(star), face by face and set by set.
Source: Handbuch für Küstenvermessungen (1906), §§ 42-46.
"""

from dataclasses import replace

from starpair.errors import Notice
from starpair.methods.azimuth.checks import (
    check_faces,
    check_stars,
    check_striding_level,
    flag_blunders,
)
from starpair.methods.azimuth.circle_readings import CircleReadings
from starpair.methods.azimuth.results import conclude
from starpair.reduction import columns, faces
from starpair.reduction.blunder_notices import blunder_notices
from starpair.reduction.faces import split_rows
from starpair.reduction.method import Method, imported_later
from starpair.reduction.page import Page
from starpair.reduction.results import MarkAzimuth, Reduction
from starpair.reduction.stars.pointings import star_pointings


def _reduce(page: Page) -> Reduction:
    star_rows, mark_rows, notices = split_rows(page, believe="book")
    seen, untimed = star_pointings(page, star_rows)
    notices += [*untimed, *(check_stars(seen) if seen else ())]
    has_star = seen is not None and seen.used.any()
    if seen is None or not has_star or not any(row.use for row in mark_rows):
        wanted = "the mark" if has_star else "a star"
        return Reduction(
            notices=[*notices, Notice.needs("missing", f"needs a pointing on {wanted}")]
        )
    readings = CircleReadings.of(seen, mark_rows)
    flagged, blunders = flag_blunders(readings)
    notices += [
        *check_striding_level(readings),
        *blunder_notices(blunders),
        *check_faces(readings, flagged),
    ]
    return conclude(readings, flagged).with_notices(notices)


AZIMUTH = Method(
    "azimuth",
    "Azimuth by hour angle",
    "The azimuth of a mark from Polaris, σ Octantis, any star or the Sun.",
    (
        *columns.STAR_OR_MARK,
        columns.LIMB,
        faces.FACE,
        columns.TIMES,
        columns.HORIZONTAL,
        replace(columns.VERTICAL, required=False, rare=True, note="for a mark off the horizon"),
        replace(
            columns.LEVEL,
            label="Striding level",
            note="both positions, the end on your right first",
        ),
        columns.SET,
    ),
    _reduce,
    gives=(MarkAzimuth,),
    constants=("collimation", "telescope_offset", "striding_level_value"),
    plan=imported_later("starpair.methods.azimuth.plan", "PLAN"),
    drill=imported_later("starpair.methods.azimuth.drill", "DRILL"),
)

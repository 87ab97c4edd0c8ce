"""The azimuth of marks from the hour angle or the altitude of a star or the Sun.

A(mark) = A(star) + H′(mark) − H′(star), face by face and set by set.
Source: Handbuch für Küstenvermessungen (1906), §§ 42-46.
"""

from dataclasses import replace
from functools import partial

from starpair.errors import Notice
from starpair.methods.azimuth import angle_rows
from starpair.methods.azimuth.altitude_results import with_altitudes
from starpair.methods.azimuth.altitudes import solve_altitudes, with_verticals
from starpair.methods.azimuth.checks import (
    check_faces,
    check_stars,
    check_striding_level,
    flag_blunders,
)
from starpair.methods.azimuth.circle_readings import CircleReadings
from starpair.methods.azimuth.residuals import single_values, spare_verticals
from starpair.methods.azimuth.results import conclude
from starpair.notation.fields import Field
from starpair.reduction import columns, faces
from starpair.reduction.blunder_notices import blunder_notices
from starpair.reduction.faces import split_rows
from starpair.reduction.method import Goal, Method, Need, imported_later
from starpair.reduction.page import Page
from starpair.reduction.results import MarkAzimuth, Reduction
from starpair.reduction.stars.pointings import star_pointings


def _reduce(page: Page, by_altitude: bool = False) -> Reduction:
    # A wrong face would turn the zenith distance over, so there the circle is believed.
    rows = split_rows(page, believe="circle" if by_altitude else "book")
    star_rows, mark_rows, notices = angle_rows.as_circle_readings(rows)
    if by_altitude:
        star_rows, unread = with_verticals(star_rows)
        notices += unread
    seen, untimed = star_pointings(page, star_rows)
    notices += untimed
    altitudes, verticals = None, []
    if seen and by_altitude:
        altitudes, unsolved = solve_altitudes(seen, mark_rows)
        seen = altitudes.seen if altitudes else None
        notices += unsolved
    elif seen:
        verticals = spare_verticals(seen, mark_rows)
        notices += check_stars(seen, verticals)
    has_star = seen is not None and seen.used.any()
    has_mark = any(row.use and row["mark"] for row in (*mark_rows, *(seen.rows if seen else ())))
    if seen is None or not has_star or not has_mark:
        wanted = "the mark" if has_star else page.body_name
        return Reduction(
            notices=[*notices, Notice.needs("missing", f"needs a pointing on {wanted}")]
        )
    readings = CircleReadings.of(seen, mark_rows, altitudes)
    flagged, blunders = flag_blunders(readings)
    notices += [
        *check_striding_level(readings),
        *blunder_notices(blunders),
        *check_faces(readings, flagged),
    ]
    found = conclude(readings, flagged).with_notices(notices)
    horizontals = single_values(readings, found.singles, by_altitude)
    found = replace(found, residuals=[*verticals, *horizontals])
    return with_altitudes(found, altitudes, flagged[: len(seen.rows)]) if altitudes else found


def _columns(vertical: Field) -> tuple[Field, ...]:
    star, mark = map(angle_rows.or_with_angle, columns.STAR_OR_MARK)
    return (
        star,
        replace(mark, note="instead of a star, or with an angle"),
        columns.LIMB,
        faces.FACE,
        angle_rows.or_with_angle(columns.TIMES),
        angle_rows.HORIZONTAL,
        angle_rows.ANGLE,
        vertical,
        replace(
            columns.LEVEL,
            label="Striding level",
            note="both positions, the end on your right first",
        ),
        columns.SET,
    )


AZIMUTH = Method(
    "azimuth",
    "Azimuth from a timed star or the Sun (hour angle)",
    "The usual way to a true bearing: the mark, then Polaris, σ Octantis, any star or the Sun, "
    "with the time of each pointing.",
    _columns(
        replace(columns.VERTICAL, required=False, rare=True, note="for a mark off the horizon")
    ),
    _reduce,
    gives=(MarkAzimuth,),
    constants=("collimation", "telescope_offset", "striding_level_value"),
    plan=imported_later("starpair.methods.azimuth.plan", "PLAN"),
    drill=imported_later("starpair.methods.azimuth.drill", "DRILL"),
    goal=Goal.BEARING,
)


BY_ALTITUDE = replace(
    AZIMUTH,
    name="azimuth-altitude",
    title="Azimuth without a good clock (altitude)",
    summary="A mark's azimuth without a good clock, from the Sun or a star in the east or west.",
    columns=_columns(replace(columns.VERTICAL, required=False, note="a mark may go without")),
    reduce=partial(_reduce, by_altitude=True),
    needs=Need.TIMED_STARS | Need.WEATHER,
    constants=(*AZIMUTH.constants, "zenith_point"),
    plan=imported_later("starpair.methods.azimuth.plan", "BY_ALTITUDE"),
    drill=imported_later("starpair.methods.azimuth.drill", "BY_ALTITUDE"),
)

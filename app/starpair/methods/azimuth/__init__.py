"""The azimuth of marks from the hour angle of a star or the Sun.

A(mark) = A(star) + H′(mark) − H′(star), face by face and set by set.
"""

from dataclasses import replace
from functools import partial

from starpair.methods.azimuth.checks import check_faces, check_stars, flag_blunders
from starpair.methods.azimuth.circle_readings import Survey
from starpair.methods.azimuth.results import conclude, find_collimation_rad
from starpair.methods.azimuth.working import working
from starpair.notation.constants import ARCSEC
from starpair.reduction import columns, quantities
from starpair.reduction.method import Method, imported_later
from starpair.reduction.page import Page
from starpair.reduction.results import MarkAzimuth, Reduction, Result
from starpair.reduction.stars import pointings


def _reduce(page: Page) -> Reduction:
    out = Reduction()
    star_rows, mark_rows = pointings.split_rows(page, out, believe="book")
    seen = pointings.star_pointings(page, star_rows, out)
    if seen:
        check_stars(seen, out)
    has_star = seen is not None and seen.used.any()
    if seen is None or not has_star or not any(row.use for row in mark_rows):
        wanted = "the mark" if has_star else "a star"
        out.warn("missing", f"needs a pointing on {wanted}", level="needs")
        return out
    survey = Survey.of(seen, mark_rows, out)
    flagged = flag_blunders(survey, out)
    check_faces(survey, flagged, out)
    found = None if survey.collimation_rad is not None else find_collimation_rad(survey, flagged)
    if found is not None:
        survey = replace(survey, collimation_rad=found)
    values = conclude(survey, flagged, out)
    if out.results and found is not None:
        origin = "from the mark in both faces"
        out.results.append(Result(quantities.COLLIMATION, found, remark=origin))
        out.adoptable = {"collimation": round(found / ARCSEC, 2)}
    out.handed += page.mark_azimuths(out.results)
    out.working = partial(working, survey, values)
    return out


AZIMUTH = Method(
    "azimuth",
    "Azimuth by hour angle",
    "The azimuth of a mark from Polaris, σ Octantis, any star or the Sun.",
    (
        *columns.STAR_OR_MARK,
        columns.LIMB,
        pointings.FACE,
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

"""The printed computation: a column for each pointing."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from starpair.instrument.theodolite import bubble_centre
from starpair.methods.zenith_distance.solution import Solution
from starpair.notation import printing
from starpair.notation.constants import centred
from starpair.reduction import working as show
from starpair.reduction.blocks import Block, Paragraph, steps
from starpair.reduction.faces import face_of
from starpair.reduction.page import Page, Row
from starpair.reduction.vertical_circle import (
    levelled_rad,
)
from starpair.sky import triangle


@np.errstate(all="ignore")  # the arrays also hold the rows that could not be solved
def working(solution: Solution) -> list[Block]:
    seen, measured, marks = solution.seen, solution.measured, solution.marks
    page, units = seen.page, seen.page.units
    lines = _circle_lines(page, seen.rows, np.flatnonzero(solution.sound).tolist())
    lines.add("Observed", "z′", measured.observed_rad, units.angle)
    lines.add("Refraction", "r", measured.refraction_rad, units.small)
    lines.add_if_any("Semidiameter", "±ρ", measured.limb_rad, units.small)
    lines.add("Zenith distance", "z", measured.true_rad, units.angle)
    lines.add_hour_angle(seen)
    lines.add("Azimuth", "A", solution.direction.azimuth_rad, partial(units.azimuth, decimals=-1))
    start, closed = solution.start, solution.closed_rad
    if solution.for_time:
        formula = "cos t′ = (cos z − sin φ sin δ) / (cos φ cos δ)"
        last = show.time_formula(page, "(t′ − t + small terms)")
        small = "small term = its change of z / (15 cos φ sin A)"
        lines.add(
            "Hour angle from z", "t′", centred(start.hour_angle_rad + closed), show.hour_angle
        )
        lines.add("Difference", "t′ − t", closed, show.in_seconds)
    else:
        formula = "tan M = tan δ / cos t      cos (φ′ − M) = cos z sin M / sin δ"
        last = "φ = φ′ + small terms"
        small = "small term = its change of z / cos A"
        foot = triangle.latitudes_at(measured.true_rad, start.hour_angle_rad, start.dec_rad)[0]
        lines.add("Auxiliary angle", "M", foot, show.signed_dms)
        lines.add("Latitude from z", "φ′", start.latitude_rad + closed, show.signed_dms)
    _add_small_terms(lines, solution)
    lines.add_result(solution.unknown, solution.unknown.values(solution.extra_rad))
    lines.add("Weight in the mean", "", solution.weights, "{:.4f}".format)
    zenith_point = f"Zenith point Z₀ = {units.small(measured.zenith_point_rad)}, {solution.origin}."
    return [
        *show.formulas(
            "V′ = V − μ b      z′ = V′ − Z₀ in face 1, Z₀ − V′ in face 2      z = z′ + r",
            formula,
            small,
            last,
        ),
        *steps(list(map(show.column_title, marks)), _circle_lines(page, marks, range(len(marks)))),
        Paragraph(f"{zenith_point} {show.starting_values(page, seen.reading_s[0])}"),
        *steps([show.column_title(seen.rows[k]) for k in lines.kept], lines),
        Paragraph(
            f"{show.SMALL_TERMS} The result is the mean of the faces, and then of the two sides "
            "of the sky.",
            "small",
        ),
    ]


def _add_small_terms(lines: show.Lines, solution: Solution) -> None:
    """Each term of z, as the change of the unknown that takes it out again."""
    moves = (solution.extra_rad, 0.0) if solution.for_time else (0.0, solution.extra_rad)
    text = show.in_seconds if solution.for_time else printing.arcsec
    for name, shift in show.small_terms(solution.seen, *moves).items():
        lines.add_if_any(name, "", -shift.zenith_distance_rad / solution.slope, text)


def _circle_lines(page: Page, rows: Sequence[Row], kept: Sequence[int]) -> show.Lines:
    lines, units = show.Lines(kept), page.units
    lines.add("Face", "", [face_of(row) for row in rows])
    lines.add("Vertical circle", "V", [row["vertical"].mean_rad for row in rows], units.circle)
    centres = np.array([bubble_centre(row["level"]) for row in rows])
    if centres.any():
        lines.add("Bubble centre", "b", centres, "{:.3f}".format)
        lines.add("Level", "−μ b", -page.instrument.level_rad(centres), units.small)
        levelled = [levelled_rad(page, row) for row in rows]
        lines.add("Levelled reading", "V′", levelled, units.circle)
    return lines

"""The printed computation: the marks, their means, and a column for each star pointing."""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np

from starpair.methods.azimuth.circle_readings import STAR, Survey
from starpair.notation.constants import Array, centred
from starpair.reduction import quantities
from starpair.reduction import working as show
from starpair.reduction.blocks import Block, Grid, Heading, Paragraph, steps
from starpair.reduction.stars import page_values

_TERMS = (("Collimation", "−s c / sin z"), ("Eccentricity", "−s w / D"), ("Tilt", "−i cot z"))


def working(survey: Survey, by_mark: Mapping[str, tuple[Array, Array]]) -> list[Block]:
    page, units = survey.page, survey.page.units
    stars, marks = (
        show.Lines(np.flatnonzero((survey.target == STAR) == wanted).tolist())
        for wanted in (True, False)
    )
    _add_sky(stars, survey)
    _add_circle(stars, survey)
    _add_circle(marks, survey)
    for name, (values, weights) in by_mark.items():
        stars.add(
            f"Azimuth of {name}", "A", ["" if np.isnan(v) else units.azimuth(v) for v in values]
        )
        stars.add("Weight in the mean", "", weights, "{:.4f}".format)
    means, counts = survey.means(survey.use)
    table = [
        [
            survey.names[t],
            survey.set_names[s],
            str(f + 1),
            units.circle(means[t, s, f] + f * math.pi),
        ]
        for t, s, f in np.argwhere(counts).tolist()
        if t != STAR
    ]
    return [
        *show.formulas(
            "tan A₀ = −sin t / (cos φ tan δ − sin φ cos t)",
            "H′ = H − s (c / sin z + w / D) − i cot z      s = +1 in face 1, −1 in face 2",
            "A = A* + mean H′ of the mark − H′ of the star, in the same set and face",
        ),
        Paragraph(f"{_collimation(survey)} {show.starting_values(page, survey.seen.reading_s[0])}"),
        Heading("The marks", 3),
        *steps([show.column_title(survey.rows[k]) for k in marks.kept], marks),
        Grid(["Mark", "Set", "Face", "Mean H′"], table),
        Heading("The stars", 3),
        *steps(list(map(show.column_title, survey.seen.rows)), stars),
        Paragraph(
            "The small terms are diurnal aberration and the curvature of the path between the "
            "threads. The result is the mean of the limbs, the faces, east and west, and the "
            "sets, in that order.",
            "small",
        ),
    ]


def _collimation(survey: Survey) -> str:
    if survey.collimation_rad is None:
        return "The collimation is not known; it cancels between the faces."
    given = survey.page.instrument.collimation_rad is not None
    origin = "as given" if given else "from the mark in both faces"
    return f"Collimation c = {survey.page.units.small(survey.collimation_rad)}, {origin}."


def _add_sky(lines: show.Lines, survey: Survey) -> None:
    seen, direction, units = survey.seen, survey.direction, survey.page.units
    plain, pole = (
        show.by_formula(direction)[0],
        page_values.pole_term_rad(survey.page, quantities.AZIMUTH),
    )
    lines.add_hour_angle(seen)
    lines.add("By the formula", "A₀", plain, units.azimuth)
    lines.add("Small terms", "", centred(direction.azimuth_rad - plain), units.small)
    if survey.limb.any():
        limbs = survey.azimuth_rad[: len(seen.rows)] - direction.azimuth_rad - pole
        lines.add("Semidiameter", "ρ", seen.semidiameter_rad, units.size)
        zenith = partial(units.angle, decimals=0)
        lines.add("True zenith distance", "z₀", direction.zenith_distance_rad, zenith)
        lines.add("To the limb", "∓ρ / sin z₀", centred(limbs), units.small)
    if pole:
        lines.add_same("To the mean pole", "", units.small(pole))
    lines.add("Azimuth observed", "A*", survey.azimuth_rad, units.azimuth)


def _add_circle(lines: show.Lines, survey: Survey) -> None:
    units = survey.page.units
    sets = zip(survey.set, survey.face, strict=True)
    lines.add("Set, face", "", [f"{survey.set_names[k]}, {face}" for k, face in sets])
    lines.add("Apparent zenith distance", "z", survey.zenith_rad, partial(units.angle, decimals=-1))
    lines.add("Horizontal circle", "H", survey.reading_rad, units.circle)
    lines.add_if_any("Tilt of the axis", "i", np.nan_to_num(survey.tilt_rad), units.small)
    for (name, symbol), errors in zip(_TERMS, survey.errors_rad, strict=True):
        lines.add_if_any(name, symbol, -errors, units.small)
    lines.add("Corrected reading", "H′", survey.corrected_rad, units.circle)

"""The printed computation: the marks, their means, and a column for each star pointing."""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np

from starpair.methods.azimuth.circle_readings import STAR, CircleReadings
from starpair.notation import printing
from starpair.notation.constants import Array
from starpair.reduction import quantities
from starpair.reduction import working as show
from starpair.reduction.blocks import Block, Grid, Heading, Paragraph, steps
from starpair.reduction.stars.unknown import pole_term_rad

_TERMS = (("Collimation", "−s c / sin z"), ("Eccentricity", "−s w / D"), ("Tilt", "−i cot z"))


def working(readings: CircleReadings, by_mark: Mapping[str, tuple[Array, Array]]) -> list[Block]:
    page, units = readings.page, readings.page.units
    stars, marks = (
        show.Lines(np.flatnonzero((readings.target == STAR) == wanted).tolist())
        for wanted in (True, False)
    )
    _add_sky(stars, readings)
    _add_circle(stars, readings)
    _add_circle(marks, readings)
    for name, (values, weights) in by_mark.items():
        stars.add(
            f"Azimuth of {name}", "A", ["" if np.isnan(v) else units.azimuth(v) for v in values]
        )
        stars.add("Weight in the mean", "", weights, "{:.4f}".format)
    means, counts = readings.means(readings.use)
    table = [
        [
            readings.names[t],
            readings.set_names[s],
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
        Paragraph(
            f"{_collimation(readings)} {show.starting_values(page, readings.seen.reading_s[0])}"
        ),
        Heading("The marks", 3),
        *steps([show.column_title(readings.rows[k]) for k in marks.kept], marks),
        Grid(["Mark", "Set", "Face", "Mean H′"], table),
        Heading("The stars", 3),
        *steps(list(map(show.column_title, readings.seen.rows)), stars),
        Paragraph(
            f"{show.SMALL_TERMS} The result is the mean of the limbs, the faces, east and west, "
            "and the sets, in that order.",
            "small",
        ),
    ]


def _collimation(readings: CircleReadings) -> str:
    if readings.collimation_rad is None:
        return "The collimation is not known; it cancels between the faces."
    given = readings.page.instrument.collimation_rad is not None
    origin = "as given" if given else "from the mark in both faces"
    return f"Collimation c = {readings.page.units.small(readings.collimation_rad)}, {origin}."


def _add_sky(lines: show.Lines, readings: CircleReadings) -> None:
    seen, direction, units = readings.seen, readings.direction, readings.page.units
    plain, pole = (
        show.by_formula(direction)[0],
        pole_term_rad(readings.page, quantities.AZIMUTH),
    )
    lines.add_hour_angle(seen)
    lines.add("By the formula", "A₀", plain, units.azimuth)
    for name, shift in show.small_terms(seen).items():
        lines.add_if_any(name, "", shift.azimuth_rad, units.small)
    if readings.limb.any():
        lines.add("Semidiameter", "ρ", seen.semidiameter_rad, units.size)
        zenith = partial(units.angle, decimals=0)
        lines.add("True zenith distance", "z₀", direction.zenith_distance_rad, zenith)
        lines.add("To the limb", "∓ρ / sin z₀", readings.to_limb_rad, units.small)
    if pole:
        lines.add_same("To the mean pole", "", units.small(pole))
    lines.add("Azimuth observed", "A*", readings.azimuth_rad, units.azimuth)


def _add_circle(lines: show.Lines, readings: CircleReadings) -> None:
    units = readings.page.units
    sets = zip(readings.set, readings.face, strict=True)
    lines.add("Set, face", "", [f"{readings.set_names[k]}, {face}" for k, face in sets])
    lines.add(
        "Apparent zenith distance", "z", readings.zenith_rad, partial(units.angle, decimals=-1)
    )
    lines.add("Horizontal circle", "H", readings.reading_rad, units.circle)
    if (offset_m := readings.page.instrument.telescope_offset_m) and any(
        math.isfinite(readings.distance_m[k]) for k in lines.kept
    ):
        lines.add_same("Telescope off the centre, m", "w", printing.signed(offset_m, 5))
        distances = [f"{d:.3f}" if math.isfinite(d) else "" for d in readings.distance_m]
        lines.add("Distance, m", "D", distances)
    lines.add_if_any("Tilt of the axis", "i", np.nan_to_num(readings.tilt_rad), units.small)
    for (name, symbol), errors in zip(_TERMS, readings.errors_rad, strict=True):
        lines.add_if_any(name, symbol, -errors, units.small)
    lines.add("Corrected reading", "H′", readings.corrected_rad, units.circle)

"""The printed computation: the marks, their means, and a column for each star pointing."""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np

from starpair.methods.azimuth.altitudes import Altitudes
from starpair.methods.azimuth.circle_readings import STAR, CircleReadings
from starpair.notation import printing
from starpair.notation.constants import Array
from starpair.reduction import quantities
from starpair.reduction import working as show
from starpair.reduction.blocks import Block, Grid, Heading, Paragraph, steps
from starpair.reduction.stars.unknown import pole_term_rad

_TERMS = (("Collimation", "−s c / sin z"), ("Eccentricity", "−s w / D"), ("Tilt", "−i cot z"))
_BY_HOUR_ANGLE = ("tan A₀ = −sin t / (cos φ tan δ − sin φ cos t)",)
_BY_ALTITUDE = (
    "z′ = V − Z₀ in face 1, Z₀ − V in face 2      z₀ = z′ + r ± ρ      z₁ = z₀ − small terms of z",
    "cos A₀ = (sin δ − sin φ cos z₁) / (cos φ sin z₁), with A₀ beyond 180° in the west",
)


def working(readings: CircleReadings, by_mark: Mapping[str, tuple[Array, Array]]) -> list[Block]:
    units = readings.page.units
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
            *(_BY_ALTITUDE if readings.altitudes else _BY_HOUR_ANGLE),
            "H′ = H − s (c / sin z + w / D) − i cot z      s = +1 in face 1, −1 in face 2",
            "A = A* + mean H′ of the mark − H′ of the star, in the same set and face",
        ),
        Paragraph(f"{_collimation(readings)} {_starting_values(readings)}"),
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


def _starting_values(readings: CircleReadings) -> str:
    page, altitudes = readings.page, readings.altitudes
    text = ""
    if readings.is_zero.any():
        text = " An angle is taken as read from a circle that shows zero on the mark in face 1."
    if altitudes is None:
        return show.starting_values(page, readings.seen.reading_s[0]) + text
    if altitudes.mark_zenith_point_rad is not None:
        origin = "from the mark in both faces"
    else:
        origin = "as given" if altitudes.zenith_point_known else "not known, and taken as zero"
    if page.units.counted_from == "south":
        text += " Azimuths are printed from south, but the formulas count them from north."
    return (
        f"Zenith point Z₀ = {page.units.small(altitudes.measured.zenith_point_rad)}, {origin}. "
        f"Computed with φ = {show.signed_dms(page.night.instant_site.latitude_rad)}, at the pole "
        "of the date. δ is that of the instant U + u at which the star stood so high." + text
    )


def _add_altitude(lines: show.Lines, altitudes: Altitudes) -> None:
    """From the vertical circle to the zenith distance and declination of the bare triangle."""
    seen, measured, units = altitudes.seen, altitudes.measured, altitudes.seen.page.units
    lines.add("Vertical circle", "V", measured.levelled_rad, units.circle)
    lines.add("Observed", "z′", measured.observed_rad, units.angle)
    lines.add("Refraction", "r", measured.refraction_rad, units.small)
    lines.add_if_any("To the centre", "±ρ", measured.limb_rad, units.small)
    lines.add("True zenith distance", "z₀", measured.true_rad, units.angle)
    lines.add_parallax(seen.page, seen.mean(seen.sighting.place.nearness), "π")
    for name, shift in show.small_terms(seen).items():
        lines.add_if_any(f"{name} of z", "", shift.zenith_distance_rad, units.small)
    lines.add("In the triangle", "z₁", show.by_formula(altitudes.direction)[1], units.angle)
    lines.add("Clock", "U", seen.reading_s, partial(printing.hms, decimals=1))
    correction_s = seen.mean(seen.sighting.correction_s)
    lines.add("Correction, from z", "u", correction_s, partial(printing.span, decimals=1))
    lines.add("Declination", "δ", seen.mean(seen.sighting.place.dec_rad), show.signed_dms)


def _add_sky(lines: show.Lines, readings: CircleReadings) -> None:
    seen, direction, units = readings.seen, readings.direction, readings.page.units
    plain, pole = (
        show.by_formula(direction)[0],
        pole_term_rad(readings.page, quantities.AZIMUTH),
    )
    if readings.altitudes:
        _add_altitude(lines, readings.altitudes)
    else:
        lines.add_hour_angle(seen)
    lines.add("By the formula", "A₀", plain, units.azimuth)
    for name, shift in show.small_terms(seen).items():
        lines.add_if_any(name, "", shift.azimuth_rad, units.small)
    if readings.limb.any():
        lines.add("Semidiameter", "ρ", seen.semidiameter_rad, units.size)
        zenith = partial(units.angle, decimals=0)
        if not readings.altitudes:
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
    angles = [row["angle"] if row.target else None for row in readings.rows]
    if any(angles[k] for k in lines.kept):
        lines.add(
            "Angle from the mark", "", [units.circle(a.mean_rad) if a else "" for a in angles]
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

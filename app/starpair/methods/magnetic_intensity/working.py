"""The printed computation: swings, deflections, and the sum of logarithms."""

import math
from collections.abc import Sequence

from starpair.methods.magnetic_intensity.observations import (
    POSITIONS,
    DeflectionSet,
    Determination,
    SwingSet,
    free_needle_rows,
    interval_s,
    mean_reading_rad,
    mean_temperature_c,
)
from starpair.notation.constants import ARCMIN, DEGREE, centred
from starpair.notation.printing import signed
from starpair.reduction.blocks import Block, Grid, Paragraph
from starpair.reduction.page import Page
from starpair.reduction.working import formulas
from starpair.sky.geomagnetic import MODEL_NAME, MagneticField

Column = dict[str, str]  # a line's name to its value
_COLUMNS_ACROSS = 4  # as many as fit on a sheet


def working(
    page: Page,
    swings: Sequence[SwingSet],
    deflections: Sequence[DeflectionSet],
    found: Sequence[Determination],
    model: MagneticField | None,
) -> list[Block]:
    whole = [each for each in deflections if not each.missing and each.has_two_sides]
    blocks = [
        *formulas("T = mean of (end − start) / swings / (1 + α² / 16),  α = arc × arc value"),
        *_grids([_swing_column(each) for each in swings]),
        *formulas(
            "φ′ = half the difference of the sides;  Δ₁, Δ₂ = the differences within them",
            "φ = φ′ − 0.5236′ (tan φ′ / 8 + cot φ′ / 6) (Δ₁² + Δ₂²)",
        ),
        *_grids([_deflection_column(page, each) for each in whole]),
        *formulas("log H = C − log T − ½ log sin φ − a t_d − b (t_d − t_s)"),
        *_grids([_intensity_column(each) for each in found]),
    ]
    if model:
        text = f"{MODEL_NAME} gives H = {model.horizontal_nt:.0f} nT for this place and date."
        blocks.append(Paragraph(text))
    return blocks


def _grids(columns: Sequence[Column]) -> list[Block]:
    """The columns side by side, headed by their first line."""
    grids: list[Block] = []
    for start in range(0, len(columns), _COLUMNS_ACROSS):
        part = columns[start : start + _COLUMNS_ACROSS]
        header, *lines = ([name, *(column[name] for column in part)] for name in part[0])
        grids.append(Grid(header, lines))
    return grids


def _swing_column(swings: SwingSet) -> Column:
    temperature_c, amplitude_rad = mean_temperature_c(swings.rows), swings.amplitude_rad
    intervals_s = [interval_s(row) for row in swings.rows]
    return {
        "Swings": swings.label,
        "Intervals timed": str(len(intervals_s)),
        "Shortest and longest, s": f"{min(intervals_s):.1f}, {max(intervals_s):.1f}",
        f"Mean of {swings.swings:g} swings, s": f"{swings.timed_s * swings.swings:.3f}",
        "α": "not known" if amplitude_rad is None else f"{amplitude_rad / DEGREE:.2f}°",
        "1 + α² / 16": f"{swings.arc_factor:.6f}",
        "T, s": f"{swings.swing_s:.5f}",
        "log T": signed(math.log10(swings.swing_s), 6),
        "Temperature, °C": "" if temperature_c is None else signed(temperature_c),
    }


def _name(deflections: DeflectionSet) -> str:
    return f"{deflections.magnet}, {deflections.distance_mm:g} mm"


def _deflection_column(page: Page, deflections: DeflectionSet) -> Column:
    circle, angle = page.units.circle, page.units.angle
    column = {"Deflections": _name(deflections)}
    for position, reading_rad in zip(POSITIONS, deflections.readings_rad, strict=True):
        column["Magnet {}, north end {}".format(*position.split())] = circle(reading_rad, 1)
    column |= {
        "Mean, north end east": circle(deflections.sides_rad[0], 1),
        "Mean, north end west": circle(deflections.sides_rad[1], 1),
        "φ′": angle(deflections.half_difference_rad, 1),
        "Δ₁": f"{deflections.differences_rad[0] / DEGREE:.3f}°",
        "Δ₂": f"{deflections.differences_rad[1] / DEGREE:.3f}°",
        "For unequal deflections": f"{signed(-deflections.inequality_rad / ARCMIN, 3)}′",
        "φ": angle(deflections.angle_rad, 1),
        "Mean of the four": circle(deflections.middle_rad, 1),
    }
    if free := free_needle_rows(page):
        miss_rad = float(centred(deflections.middle_rad - mean_reading_rad(free)))
        column["Free needle"] = circle(mean_reading_rad(free), 1)
        column["Mean less free needle"] = f"{signed(miss_rad / ARCMIN)}′"
    return column


def _intensity_column(found: Determination) -> Column:
    names = ("C", "− log T, mean of the sets", "− ½ log sin φ", "− a t_d", "− b (t_d − t_s)")
    return {
        "Intensity": _name(found.deflections),
        "t_d, deflections, °C": signed(found.deflection_c),
        "t_s, swings, °C": signed(found.swing_c),
        "a": signed(found.a, 7),
        "b": signed(found.b, 7),
        **{name: signed(term, 6) for name, term in zip(names, found.terms, strict=True)},
        "log H": signed(sum(found.terms), 6),
        "H, nT": f"{found.intensity_nt:.1f}",
    }

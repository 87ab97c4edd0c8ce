"""The printed computation: a column for each pair."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from starpair.instrument.theodolite import bubble_centre
from starpair.methods.talcott.solution import Solved, level_values_rad
from starpair.notation import printing
from starpair.notation.constants import ARCSEC
from starpair.reduction import working as show
from starpair.reduction.blocks import Block, Paragraph, steps
from starpair.reduction.page import Page
from starpair.reduction.results import Single
from starpair.reduction.stars.pairing import is_levelled
from starpair.reduction.stars.unknown import Unknown

_BUBBLES = {"level": ("Bubble centre", "b"), "second_level": ("Second bubble", "b′")}


def working(page: Page, singles: Sequence[Single]) -> list[Block]:
    pairs: list[Solved] = [single.private for single in singles]
    lines, screw = show.Lines(range(len(pairs))), pairs[0].screw_rad
    _add_star(lines, page, pairs, 0)
    _add_star(lines, page, pairs, 1)
    turns = np.array([solved.turns for solved in pairs])
    decs = [(solved.south.dec_rad + solved.north.dec_rad) / 2 for solved in pairs]
    zenith = [(solved.north.dec_rad - solved.south.dec_rad) / 2 for solved in pairs]
    lines.add("East less west", "Δm", turns, show.factor)
    lines.add("Zenith distance", "z", zenith, partial(page.units.angle, decimals=-2))
    lines.add("Mean declination", "½ (δₛ + δₙ)", decs, show.signed_dms)
    lines.add("Micrometer", "½ R Δm", screw * turns / 2, printing.arcsec)
    lines.add("Refraction", "½ (rₛ − rₙ)", [p.refraction_rad / 2 for p in pairs], printing.arcsec)
    lines.add_result(Unknown.of(page, for_time=False), [single.value or 0.0 for single in singles])
    titles = [f"Pair {p.pair.label}" + ("" if p.pair.use else " (struck out)") for p in pairs]
    note = f"R = {screw / ARCSEC:.3f}″ a turn. For a star below the pole, δ stands for 180° − δ."
    if page.instrument.micrometer_sense < 0:
        note += " The screw counts the other way, so its readings have their sign changed."
    return [
        *show.formulas(
            "φ = ½ [δₛ + δₙ + R Δm + (rₛ − rₙ)]",
            "Δm = east − west, each as m + μ b / R + curvature, with b the bubble's centre",
            "curvature = ± F² sin 1″ tan δ / 2R, plus with the eyepiece east",
        ),
        Paragraph(note + _level_values(page)),
        *steps(titles, lines, across=5),
    ]


def _add_star(lines: show.Lines, page: Page, pairs: Sequence[Solved], which: int) -> None:
    side, sub = (("South", "ₛ"), ("North", "ₙ"))[which]
    stars, screw_rad = [solved.stars[which] for solved in pairs], pairs[0].screw_rad
    level, curvature = np.array([(s.level_rad, s.curvature_rad) for s in stars]).T / screw_rad
    lines.add(f"{side} star", "", [star.row.star.name for star in stars])
    lines.add("Declination", f"δ{sub}", [star.dec_rad for star in stars], show.signed_dms)
    lines.add("Eyepiece", "", [star.row["eyepiece"] for star in stars])
    lines.add("Mean setting", "m", [star.turns for star in stars], show.factor)
    for key, value_rad in level_values_rad(page).items():
        centres = [
            f"{bubble_centre(star.row[key]):.3f}" if is_levelled(p.pair, key, value_rad) else ""
            for p, star in zip(pairs, stars, strict=True)
        ]
        if any(centres):
            lines.add(*_BUBBLES[key], centres)
    lines.add_if_any("Level", "μ b / R", level, show.factor)
    offsets = np.sqrt([np.mean(np.square(star.offsets_rad)) for star in stars]) / ARCSEC
    lines.add_if_any("Offset, root mean square", "F", offsets, "{:.1f}″".format)
    lines.add_if_any("Curvature", "", curvature, show.factor)


def _level_values(page: Page) -> str:
    text, second_rad = show.level_value(page), level_values_rad(page)["second_level"]
    if second_rad and any(row["second_level"] for row in page.rows):
        value = printing.arcsec(page.instrument.level_sense * second_rad, 3)
        text += f" The second has μ′ = {value}; where both are read, μ b is ½ (μ b + μ′ b′)."
    return text

"""The printed computation: a column for each pair."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from starpair.methods.talcott.solution import Culmination, Solved
from starpair.notation import printing
from starpair.notation.constants import ARCSEC
from starpair.reduction import working as show
from starpair.reduction.blocks import Block, Paragraph, steps
from starpair.reduction.page import Page
from starpair.reduction.results import Single
from starpair.reduction.stars.unknown import Unknown


def working(page: Page, singles: Sequence[Single]) -> list[Block]:
    pairs: list[Solved] = [single.private for single in singles]
    lines, screw = show.Lines(range(len(pairs))), pairs[0].screw_rad
    _add_star(lines, "South", "ₛ", [solved.south for solved in pairs], screw)
    _add_star(lines, "North", "ₙ", [solved.north for solved in pairs], screw)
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
        Paragraph(note),
        *steps(titles, lines, across=5),
    ]


def _add_star(
    lines: show.Lines, side: str, sub: str, stars: Sequence[Culmination], screw_rad: float
) -> None:
    level, curvature = np.array([(s.level_rad, s.curvature_rad) for s in stars]).T / screw_rad
    lines.add(f"{side} star", "", [star.row.star.name for star in stars])
    lines.add("Declination", f"δ{sub}", [star.dec_rad for star in stars], show.signed_dms)
    lines.add("Eyepiece", "", [star.row["eyepiece"] for star in stars])
    lines.add("Mean setting", "m", [star.turns for star in stars], show.factor)
    lines.add_if_any("Level", "μ b / R", level, show.factor)
    lines.add_if_any("Curvature", "", curvature, show.factor)

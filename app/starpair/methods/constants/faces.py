"""Collimation and zenith point, from a mark in both faces."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import partial

from starpair.errors import Level
from starpair.instrument.theodolite import bubble_centre
from starpair.methods.constants.adopting import conclude, offer
from starpair.notation import kinds
from starpair.notation.constants import ARCMIN, ARCSEC, DEGREE, TAU, centred
from starpair.notation.fields import Field
from starpair.reduction import columns, faces, quantities, slips
from starpair.reduction.blocks import Block, Paragraph, steps
from starpair.reduction.method import Method, Need
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction, Single
from starpair.reduction.stars import pointings

_PAIR_SIGMA_RAD = 2 * ARCSEC
_LARGE_RAD = 10 * ARCMIN
_IMPOSSIBLE_RAD = 5 * DEGREE
Couple = tuple[Row, Row]  # face 1, face 2


def _couples(page: Page, out: Reduction) -> list[Couple]:
    """Each pointing with the next on its mark in the other face. A struck-out one gives way to
    the pointing that repeats it."""
    waiting: dict[tuple[str, int], list[Row]] = defaultdict(list)
    couples = []
    for row in pointings.split_rows(page, out)[1]:
        mark, face = row["mark"].casefold(), pointings.face_of(row)
        if not row.use:
            continue
        if partners := waiting[mark, 3 - face]:
            couples.append((row, partners.pop(0)) if face == 1 else (partners.pop(0), row))
        else:
            waiting[mark, face].append(row)
    for (_, face), rows in waiting.items():
        for row in rows:
            message = f"needs {row['mark']} in face {3 - face}"
            out.warn("one-face", message, row.index, "face", level="needs")
    return couples


def _record(
    page: Page, out: Reduction, quantity: quantities.Quantity, values: dict[Couple, float], key: str
) -> list[Couple]:
    """Make a single of each value that can be one, and return those couples."""
    kept = []
    for couple, value in values.items():
        rows = tuple(sorted(row.index for row in couple))
        if abs(value) > _LARGE_RAD:
            level: Level = "error" if abs(value) > _IMPOSSIBLE_RAD else "warning"
            size = page.units.angle(value, -1)
            message = f"with row {rows[0] + 1} this gives {size}: check mark, face and reading"
            out.warn("faces-disagree", message, rows[1], key, level=level)
        if abs(value) <= _IMPOSSIBLE_RAD:
            kept.append(couple)
            out.singles.append(Single(f"{len(kept)} ({couple[0]['mark']})", rows, quantity, value))
    return kept


def _collimation_terms(page: Page, couple: Couple) -> tuple[float, float, float]:
    """Half the difference of the faces, w / D, and sin z."""
    first, second = couple
    half = centred(first["horizontal"].mean_rad - second["horizontal"].mean_rad + math.pi) / 2
    distance_m = page.setup.mark(first["mark"]).distance_m or math.inf
    vertical = first["vertical"] or second["vertical"]
    sine = abs(math.sin(vertical.mean_rad)) if vertical else 1.0
    return half, page.instrument.telescope_offset_m / distance_m, sine


def _collimation(page: Page) -> Reduction:
    out = Reduction()
    terms = {couple: _collimation_terms(page, couple) for couple in _couples(page, out)}
    for (row, _), (_, offset, _) in terms.items():
        if page.instrument.telescope_offset_m and not offset:
            message = f"the telescope is eccentric, but {row['mark']} has no distance in the book"
            out.warn("no-distance", message, row.index, "mark")
    values = {couple: (half - offset) * sine for couple, (half, offset, sine) in terms.items()}
    couples = _record(page, out, quantities.COLLIMATION, values, "horizontal")
    if result := conclude(
        page, out, _PAIR_SIGMA_RAD, slips.circle_slips(page, 0.5, "face 1 against face 2")
    ):
        offer(page, out, "collimation", round(result.value / ARCSEC, 2))

    def working() -> list[Block]:
        units = page.units
        lines = [
            ("Face 1", "H₁", [units.circle(c[0]["horizontal"].mean_rad) for c in couples]),
            ("Face 2", "H₂", [units.circle(c[1]["horizontal"].mean_rad) for c in couples]),
            ("Half the difference", "", [units.small(terms[c][0]) for c in couples]),
            ("Eccentric telescope", "−w / D", [units.small(-terms[c][1]) for c in couples]),
            ("Height of the mark", "sin z", [f"{terms[c][2]:.4f}" for c in couples]),
            ("Collimation", "c", [units.small(values[c]) for c in couples]),
        ]
        formula = Paragraph("c = (½ (H₁ − H₂ ± 180°) − w / D) sin z", "formula")
        return [formula, *steps([single.label for single in out.singles], lines)]

    out.working = working
    return out


def _zenith_point(page: Page) -> Reduction:
    out = Reduction()
    pointings.check_levels(page, page.rows, out)
    alike = [c for c in _couples(page, out) if bool(c[0]["level"]) == bool(c[1]["level"])]
    values = {c: pointings.mark_zenith_point_rad(page, c) or 0.0 for c in alike}
    couples = _record(page, out, quantities.ZENITH_POINT, values, "vertical")
    if result := conclude(page, out, _PAIR_SIGMA_RAD, slips.circle_slips(page, 0.5, "a reading")):
        offer(page, out, "zenith_point", page.units.circle_entry(result.value % TAU))

    def working() -> list[Block]:
        units, lines = page.units, []
        for face, sub in enumerate("₁₂"):
            rows = [couple[face] for couple in couples]
            centres = [bubble_centre(row["level"]) for row in rows]
            lines.append(
                (
                    f"Face {face + 1}",
                    f"V{sub}",
                    [units.circle(r["vertical"].mean_rad) for r in rows],
                )
            )
            if any(centres):
                lines += [
                    ("Bubble centre", f"c̄{sub}", [f"{centre:.2f}" for centre in centres]),
                    (
                        "Level term",
                        "−μ c̄",
                        [units.small(-page.instrument.level_rad(c)) for c in centres],
                    ),
                    (
                        "Levelled",
                        f"V′{sub}",
                        [units.circle(pointings.levelled_rad(page, r)) for r in rows],
                    ),
                ]
        lines.append(("Zenith point", "Z₀", [units.small(values[c]) for c in couples]))
        formula = Paragraph("V′ = V − μ c̄      Z₀ = ½ (V′₁ + V′₂ − 360°)", "formula")
        return [formula, *steps([single.label for single in out.singles], lines)]

    out.working = working
    return out


_MARK = Field("mark", "Mark", kinds.MARK, required=True, carry=True)
_method = partial(Method, needs=Need.DATE)

COLLIMATION = _method(
    "collimation",
    "Collimation",
    "The horizontal circle on a mark in both faces.",
    (
        _MARK,
        replace(faces.FACE, carry=False),
        columns.HORIZONTAL,
        replace(columns.VERTICAL, required=False, rare=True, note="for a mark off the horizon"),
    ),
    _collimation,
    constants=("telescope_offset",),
)
ZENITH_POINT = _method(
    "zenith-point",
    "Zenith point",
    "The vertical circle and its level on a mark in both faces.",
    (
        _MARK,
        replace(faces.FACE, carry=False, note="blank takes it from the reading"),
        columns.VERTICAL,
        columns.LEVEL,
    ),
    _zenith_point,
    constants=("level_value", "level_sense"),
)

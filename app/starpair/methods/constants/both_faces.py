"""Collimation and zenith point, from a mark in both faces."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import partial

from starpair.errors import Level, Notice
from starpair.instrument.theodolite import bubble_centre
from starpair.methods.constants.adopting import conclude, offer, offer_arcseconds
from starpair.notation import kinds, printing
from starpair.notation.constants import ARCMIN, ARCSEC, DEGREE, TAU, centred
from starpair.notation.fields import Field
from starpair.reduction import columns, faces, quantities, slips
from starpair.reduction.blocks import Block, Paragraph, steps
from starpair.reduction.method import Goal, Method, Need
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction, Single
from starpair.reduction.vertical_circle import check_levels, levelled_rad, mark_zenith_point_rad
from starpair.reduction.working import Lines, formulas, level_value

_PAIR_SIGMA_RAD = 2 * ARCSEC  # one pair of faces at best
_LARGE_RAD = 10 * ARCMIN  # an instrument in adjustment has less
_IMPOSSIBLE_RAD = 5 * DEGREE  # the two rows cannot be on one mark, so they are left out
Couple = tuple[Row, Row]  # face 1, face 2


def _couples(page: Page) -> tuple[list[Couple], list[Notice]]:
    """Each pointing in use, with the next on the same mark in the other face."""
    waiting: dict[tuple[str, int], list[Row]] = defaultdict(list)
    couples = []
    _, rows, notices = faces.split_rows(page)
    for row in rows:
        mark, face = row["mark"].casefold(), faces.face_of(row)
        if not row.use:
            continue
        if partners := waiting[mark, 3 - face]:
            couples.append((row, partners.pop(0)) if face == 1 else (partners.pop(0), row))
        else:
            waiting[mark, face].append(row)
    notices += [
        Notice.needs("one-face", f"needs {row['mark']} in face {3 - face}", row.index, "face")
        for (_, face), lone in waiting.items()
        for row in lone
    ]
    return couples, notices


def _possible(
    page: Page, values: dict[Couple, float], key: str
) -> tuple[dict[Couple, float], list[Notice]]:
    """The values that two faces on one mark can give, and a notice for each large one."""
    notices = []
    for couple, value in values.items():
        if abs(value) > _LARGE_RAD:
            first, second = sorted(row.index for row in couple)
            level: Level = "error" if abs(value) > _IMPOSSIBLE_RAD else "warning"
            size = page.units.angle(value, -1)
            message = f"with row {first + 1} this gives {size}: check mark, face and reading"
            notices.append(Notice("faces-disagree", message, level, second, key))
    return {c: value for c, value in values.items() if abs(value) <= _IMPOSSIBLE_RAD}, notices


def _mean(
    page: Page, quantity: quantities.Quantity, values: dict[Couple, float], misread: str
) -> Reduction:
    """`misread` names the reading in which a slip is suspected."""
    singles = [
        Single(f"{n} ({one['mark']})", tuple(sorted((one.index, two.index))), quantity, value)
        for n, ((one, two), value) in enumerate(values.items(), 1)
    ]
    return conclude(page, singles, _PAIR_SIGMA_RAD, slips.circle_slips(page, 0.5, misread))


def _collimation_terms(page: Page, couple: Couple) -> tuple[float, float, float]:
    """Half the difference of the faces, w / D, and sin z."""
    first, second = couple
    half = centred(first["horizontal"].mean_rad - second["horizontal"].mean_rad + math.pi) / 2
    distance_m = page.setup.mark(first["mark"]).distance_m or math.inf
    vertical = first["vertical"] or second["vertical"]
    sine = abs(math.sin(vertical.mean_rad)) if vertical else 1.0
    return half, page.instrument.telescope_offset_m / distance_m, sine


def _collimation(page: Page) -> Reduction:
    couples, notices = _couples(page)
    terms = {couple: _collimation_terms(page, couple) for couple in couples}
    for (row, _), (_, offset, _) in terms.items():
        if page.instrument.telescope_offset_m and not offset:
            message = f"the telescope is eccentric, but {row['mark']} has no distance in the book"
            notices.append(Notice.warning("no-distance", message, row.index, "mark"))
    values = {couple: (half - offset) * sine for couple, (half, offset, sine) in terms.items()}
    values, large = _possible(page, values, "horizontal")
    found = _mean(page, quantities.COLLIMATION, values, "face 1 against face 2")
    found = offer_arcseconds(page, found, "collimation", 2).with_notices(notices + large)

    def working() -> list[Block]:
        units, lines = page.units, Lines(range(len(values)))
        lines.add("Face 1", "H₁", [one["horizontal"].mean_rad for one, _ in values], units.circle)
        lines.add("Face 2", "H₂", [two["horizontal"].mean_rad for _, two in values], units.circle)
        lines.add("Half the difference", "", [terms[c][0] for c in values], units.small)
        if offset_m := page.instrument.telescope_offset_m:
            distances_m = [page.setup.mark(one["mark"]).distance_m for one, _ in values]
            lines.add_same("Telescope off the centre, m", "w", printing.signed(offset_m, 5))
            lines.add("Distance, m", "D", [f"{d:.3f}" if d else "" for d in distances_m])
        lines.add("Eccentric telescope", "−w / D", [-terms[c][1] for c in values], units.small)
        lines.add("Height of the mark", "sin z", [f"{terms[c][2]:.4f}" for c in values])
        lines.add("Collimation", "c", list(values.values()), units.small)
        formula = formulas("c = (½ (H₁ − H₂ ± 180°) − w / D) sin z")
        return [*formula, *steps([single.label for single in found.singles], lines)]

    return replace(found, working=working)


def _zenith_point(page: Page) -> Reduction:
    couples, unmatched = _couples(page)
    alike = [(one, two) for one, two in couples if bool(one["level"]) == bool(two["level"])]
    values = {couple: mark_zenith_point_rad(page, couple) or 0.0 for couple in alike}
    values, large = _possible(page, values, "vertical")
    notices = [*check_levels(page, page.rows), *unmatched, *large]
    found = _mean(page, quantities.ZENITH_POINT, values, "a reading")
    if found.results:
        entry = page.units.circle_entry(found.results[0].value % TAU)
        found = offer(page, found, "zenith_point", entry)

    def working() -> list[Block]:
        units, lines = page.units, Lines(range(len(values)))
        for k, index in enumerate("₁₂"):
            rows = [couple[k] for couple in values]
            read = [row["vertical"].mean_rad for row in rows]
            lines.add(f"Face {k + 1}", f"V{index}", read, units.circle)
            centres = [bubble_centre(row["level"]) for row in rows]
            if any(centres):
                terms = [-page.instrument.level_rad(centre) for centre in centres]
                levelled = [levelled_rad(page, row) for row in rows]
                lines.add("Bubble centre", f"c̄{index}", centres, "{:.3f}".format)
                lines.add("Level term", "−μ c̄", terms, units.small)
                lines.add("Levelled", f"V′{index}", levelled, units.circle)
        lines.add("Zenith point", "Z₀", list(values.values()), units.small)
        formula = formulas("V′ = V − μ c̄      Z₀ = ½ (V′₁ + V′₂ − 360°)")
        if any(row["level"] for row in page.rows) and (note := level_value(page).strip()):
            formula.append(Paragraph(note))
        return [*formula, *steps([single.label for single in found.singles], lines)]

    return replace(found, working=working).with_notices(notices)


_MARK = Field("mark", "Mark", kinds.MARK, required=True, carry=True)
_method = partial(Method, needs=Need.DATE, goal=Goal.CONSTANTS)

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

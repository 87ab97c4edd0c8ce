"""The printed computation of a page of directions, with the checks that are made by hand."""

import math
from collections.abc import Callable
from statistics import fmean

from starpair.methods.directions.rounds import Round, apart_rad
from starpair.methods.directions.solution import CircleError, MeanSight, Solution
from starpair.methods.directions.two_faces import Faces
from starpair.notation.constants import TAU
from starpair.notation.printing import Units, counted, signed
from starpair.reduction.blocks import Block, Grid, Heading, Paragraph
from starpair.reduction.working import formulas, level_value


def working(solution: Solution) -> list[Block]:
    units, blocks = solution.page.units, list[Block]()
    if solution.rounds:
        blocks += formulas("H = ½ (H₁ + H₂ ∓ 180°)      c = ½ (H₁ − H₂ ± 180°) sin z")
        blocks += _one_face(solution.collimation, units, "collimation c", "c / sin z")
        if offset_m := solution.page.instrument.telescope_offset_m:
            blocks.append(
                Paragraph(
                    f"The telescope is {signed(offset_m, 4)} m off the centre; "
                    "H₁ and H₂ are freed of w / D wherever the distance D is known."
                )
            )
    for one in solution.rounds:
        blocks += [Heading(f"Directions at {one.at}", 3), _sets(one, units), *_means(one, units)]
    if solution.zenith_point.marks:
        blocks += [Heading("Zenith distances", 3), *_zenith_distances(solution)]
    if measured := [mean for mean in solution.sights if mean.lengths]:
        blocks += [Heading("Lengths and heights", 3), *_lengths(measured, solution)]
    return blocks


def _one_face(error: CircleError, units: Units, name: str, term: str) -> list[Block]:
    if not error.is_needed or error.is_unknown:
        return []
    origin = (
        "the instrument's"
        if error.given_rad is not None
        else "the mean of the marks that have both faces"
    )
    text = (
        f"A mark in one face takes the {name} = {units.small(error.applied_rad, 1)}, which is "
        f"{origin}: {term} is taken from the reading"
    )
    return [Paragraph(text + (" in face 1, and added in face 2." if term != "Z₀" else "."))]


def _face(mark: Faces, face: int, text: Callable[[float], str]) -> str:
    return text(mark.means_rad[face]) if face in mark.means_rad else ""


def _sets(one: Round, units: Units) -> Grid:
    cells = [
        [
            each.label,
            mark.mark,
            _face(mark, 1, lambda value: units.circle(value, 1)),
            _face(mark, 2, lambda value: units.circle(value + math.pi, 1)),
            units.small(mark.error_rad, 1) if mark.has_both else "",
            units.circle(each.readings_rad[target], 1),
            units.circle(each.direction_rad(target), 1),
        ]
        for each in one.sets
        for target, mark in each.marks.items()
    ]
    return Grid(["Set", "Mark", "H₁", "H₂", "c", "H", f"From {one.name(one.first)}"], cells, 2)


def _means(one: Round, units: Units) -> list[Block]:
    """The sets against their mean. Each set's differences are brought to a sum of zero, since its
    first mark is no better than the others."""
    repeated = [target for target, sets in one.sets_of.items() if len(sets) > 1]
    if len(repeated) < 2:
        return []
    means_rad = {target: one.direction_rad(target) for target in one.sets_of}
    residuals_rad: dict[str, list[tuple[str, float]]] = {target: [] for target in one.sets_of}
    freedom = 1 - len(repeated)
    for each in one.sets:
        own = {
            t: apart_rad(each.direction_rad(t), means_rad[t]) for t in repeated if t in each.marks
        }
        freedom += max(len(own) - 1, 0)
        for target, difference_rad in own.items():
            residuals_rad[target].append((each.label, difference_rad - fmean(own.values())))
    cells = [
        [
            one.name(target),
            units.circle(means_rad[target], 1),
            ";  ".join(f"{label}: {units.small(v, 1)}" for label, v in own),
        ]
        for target, own in residuals_rad.items()
    ]
    blocks: list[Block] = [Grid(["Mark", "Mean direction", "Each set less the mean, v"], cells)]
    if freedom > 0:
        squares = sum(v**2 for own in residuals_rad.values() for _, v in own)
        blocks.append(
            Paragraph(
                "Each set's v are shifted to a sum of zero. They give a direction in one set "
                f"√(Σv² / f) = ± {units.size(math.sqrt(squares / freedom), 1)}, with "
                f"f = {counted(freedom, 'degree')} of freedom."
            )
        )
    return blocks


def _zenith_distances(solution: Solution) -> list[Block]:
    units, cells = solution.page.units, []
    for mean in solution.sights:
        if (mark := mean.sight.vertical) and mean.zenith_rad is not None:
            first = _face(mark, 1, lambda value: units.circle(value, 1))
            second = _face(mark, 2, lambda value: units.circle(TAU - value, 1))
            index = units.small(mark.error_rad, 1) if mark.has_both else ""
            cells.append(
                [mean.sight.at, mark.mark, first, second, index, units.circle(mean.zenith_rad, 1)]
            )
    blocks = formulas("z = ½ (V₁ + 360° − V₂)      Z₀ = ½ (V₁ + V₂ − 360°), alike for all marks")
    if any(row["level"] for row in solution.page.rows):
        blocks.append(Paragraph(f"V₁ and V₂ are levelled: V − μ c̄.{level_value(solution.page)}"))
    blocks += _one_face(solution.zenith_point, units, "zenith point Z₀", "Z₀")
    return [*blocks, Grid(["At", "Mark", "V₁", "V₂", "Z₀", "z"], cells, 2)]


def _lengths(measured: list[MeanSight], solution: Solution) -> list[Block]:
    cells = []
    for mean in measured:
        sight, height = mean.sight, mean.height()
        heights = ["", "", ""]
        if height:
            given = (sight.instrument_height_m or 0.0, sight.target_height_m or 0.0)
            heights = [*(f"{value_m:.3f}" for value_m in given), signed(height[0], 3)]
        for length in mean.lengths:
            along = "" if length.key == "distance" else f"{length.mean_m:.4f}"
            cells.append([sight.at, sight.mark, along, f"{mean.level_m(length):.4f}", *heights])
            heights = ["", "", ""]
    grid = Grid(["At", "Mark", "Slope d, m", "Level D, m", "i, m", "t, m", "ΔH, m"], cells, 2)
    if not any(mean.height() for mean in measured):
        return [Grid(["At", "Mark", "Level D, m"], [[*row[:2], row[3]] for row in cells], 2)]
    stadia = any(length.key == "stadia" for mean in measured for length in mean.lengths)
    note = (
        f"With k = {solution.page.setup.network.refraction:g} and R = 6371 km; "
        "the network's adjustment takes the ellipsoid's radius."
    )
    if stadia:
        note += " From the stadia, d = 100 × intercept × sin z."
    formula = "z′ = z − (1 − k) D / 2R      D = d sin z′      ΔH = D cot z′ + i − t"
    return [*formulas(formula), Paragraph(note), grid]

"""The results of a DI-flux set, each with its whole error."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from starpair.adjustment.means import mean_and_error
from starpair.adjustment.propagation import BudgetLine, carried
from starpair.methods.magnetic_direction import elements, fluxgate, positions, working
from starpair.methods.magnetic_direction.fluxgate import FluxgateSet, Half
from starpair.methods.magnetic_direction.fluxgate_checks import (
    check_sense,
    check_set,
    expected_nt,
    scatter_nt,
)
from starpair.methods.magnetic_direction.mark import Reference
from starpair.notation.constants import TAU
from starpair.reduction import error_sources
from starpair.reduction.budget import line
from starpair.reduction.error_sources import Size
from starpair.reduction.page import Page
from starpair.reduction.quantities import Quantity
from starpair.reduction.results import Assumption, Reduction, Result, Single
from starpair.sky.geomagnetic import MagneticField

_MAGNETOMETER = Size(0.5, "assumed, with the pier difference")  # nT
_UNTESTED_SCALE = 0.02
_MODEL_SHARE = 0.02  # by which the crust may put a station's field off the model's
_BASELINES = (
    elements.DECLINATION_BASELINE,
    elements.HORIZONTAL_BASELINE,
    elements.VERTICAL_BASELINE,
)


def reduce_fluxgate(page: Page, mark: Reference | None, guide: MagneticField) -> Reduction:
    if not positions.rows_in(page, positions.FLUXGATE):
        return Reduction()
    found = fluxgate.solve(page, guide, page.settings["sensor_sense"])
    level, dip = found.declination, found.dip
    notices = check_sense(page, found, guide)
    if any(notice.level == "error" for notice in notices):
        return Reduction(notices=notices)
    notices = notices or list(check_set(page, found))
    notices += positions.missing(
        level.rows if level else (), positions.FLUXGATE_DECLINATION, "the declination"
    )
    notices += positions.missing(dip.rows if dip else (), positions.FLUXGATE_DIP, "the inclination")
    results: list[Result] = []
    singles = []
    if level and level.complete:
        singles.append(
            _single(
                "Magnetic meridian", level, elements.MERIDIAN, level.mean(level.angles_rad) % TAU
            )
        )
        results += _declination(page, found, level, mark, guide) if mark else []
    if dip and dip.complete:
        singles.append(
            _single("At the dip rows", dip, elements.INCLINATION, dip.mean(dip.angles_rad))
        )
        results += _inclination(page, found, dip)
    results.sort(key=lambda result: result.quantity in _BASELINES)
    for result in results:
        half = level if result.quantity is elements.DECLINATION_BASELINE else dip
        if half and result.quantity in _BASELINES:
            singles.append(_single(result.label, half, result.quantity, result.value))
    results += _sensor(page, found) if results else []
    message = "no F is given, so the model's field turns the residuals into angles"
    return Reduction(
        results,
        singles,
        notices,
        working=lambda: working.fluxgate_set(page, found, mark, results),
        assumptions=[] if found.measured else [Assumption("model-field", message, "f", "readings")],
    )


def _single(label: str, half: Half, quantity: Quantity, value: float) -> Single:
    return Single(label, tuple(row.index for row in half.rows), quantity, value)


def _angle(
    page: Page,
    found: FluxgateSet,
    half: Half,
    quantity: Quantity,
    value_rad: float,
    lines: Sequence[BudgetLine],
) -> Result:
    """The mean of four positions has half the error of one."""
    scatter, dof = scatter_nt(found)
    per_nt = 1 / (2 * half.field_nt)
    scales = [scale for _, scale, _ in fluxgate.scale_tests(page, found) if scale is not None]
    doubt = max((abs(scale - 1) for scale in scales), default=_UNTESTED_SCALE)
    size = Size(
        math.hypot(doubt, 0.0 if found.measured else _MODEL_SHARE),
        "tested" if scales else "assumed",
    )
    scale_line = line(elements.RESIDUAL_SCALE, "scale", half.mean(half.terms_rad), size)
    result = Result(
        quantity, value_rad, None if scatter is None else scatter * per_nt, dof, len(half.rows)
    )
    expected_rad = expected_nt(page, found, half.field_nt) * per_nt
    return elements.with_errors(page, result, expected_rad, [*lines, scale_line])


def _tilt(page: Page, way: str, factor: float) -> BudgetLine:
    """No position cancels a lean of the standing axis."""
    size = error_sources.tilt_error_rad(page.instrument, way == "east")
    return line(error_sources.TILT, (page.date, way), factor, size)


def _declination(
    page: Page, found: FluxgateSet, level: Half, mark: Reference, guide: MagneticField
) -> list[Result]:
    first_rad, steady_rad = float(level.variations_rad[0]), level.mean(level.steady_rad)
    correction_rad = page.settings["declination_correction"] or 0.0
    value_rad = mark.declination_rad(steady_rad + first_rad, correction_rad, guide.declination_rad)
    lines = [*mark.budget, _tilt(page, "east", found.vertical_nt / found.horizontal_nt)]
    result = _angle(page, found, level, elements.DECLINATION, value_rad, lines)
    if not found.baselines_nt:
        return [elements.timed(page, result, level.rows)]
    result = elements.timed(page, result, level.rows[:1])
    quantity = elements.DECLINATION_BASELINE
    baseline = replace(result, quantity=quantity, value=quantity.folded(value_rad - first_rad))
    if not (found.measured and found.dip and found.dip.complete):
        share = Size(_MODEL_SHARE, "H is the model's")
        doubt = line(elements.FIELD_STRENGTH, "model", level.mean(level.variations_rad), share)
        baseline = replace(baseline, budget=(*baseline.budget, doubt))
    return [result, baseline]


def _inclination(page: Page, found: FluxgateSet, dip: Half) -> list[Result]:
    """With a variometer, the field is carried to the first declination row."""
    rows, horizontal_nt, vertical_nt = dip.rows, found.horizontal_nt, found.vertical_nt
    level = found.declination
    if found.baselines_nt and level and len(level.rows[0]["variometer"]) == 3:
        rows = level.rows[:1]
        horizontal_nt, vertical_nt = found.field_at(rows[0])
    dip_rad = math.atan2(vertical_nt, horizontal_nt)
    angle = _angle(page, found, dip, elements.INCLINATION, dip_rad, [_tilt(page, "north", 1.0)])
    angle = elements.timed(page, angle, rows)
    if not found.measured:
        return [angle]

    def strength(quantity: Quantity, value_nt: float, per_rad: float, per_nt: float) -> Result:
        meter = line(elements.MAGNETOMETER, "f", 1.0, _MAGNETOMETER)
        budget = carried([(per_rad, angle.budget), (per_nt, [meter])])
        sigma = abs(per_rad) * angle.sigma if per_rad and angle.sigma is not None else None
        dof = angle.dof if per_rad else 0
        return replace(
            angle, quantity=quantity, value=value_nt, sigma=sigma, dof=dof, budget=budget
        )

    horizontal = strength(elements.HORIZONTAL, horizontal_nt, -vertical_nt, math.cos(dip_rad))
    vertical = strength(elements.VERTICAL, vertical_nt, horizontal_nt, math.sin(dip_rad))
    total = strength(elements.TOTAL, math.hypot(horizontal_nt, vertical_nt), 0.0, 1.0)
    results = [angle, horizontal, vertical, total]
    if baselines_nt := found.baselines_nt:
        results.append(
            replace(horizontal, quantity=elements.HORIZONTAL_BASELINE, value=baselines_nt[0])
        )
        results.append(
            replace(vertical, quantity=elements.VERTICAL_BASELINE, value=baselines_nt[1])
        )
    return results


def _sensor(page: Page, found: FluxgateSet) -> Iterator[Result]:
    scatter, dof = scatter_nt(found)
    for quantity, half in ((elements.OFFSET_D, found.declination), (elements.OFFSET_I, found.dip)):
        if half and half.complete:
            result = Result(quantity, half.offset_nt, scatter and scatter / 2, dof, len(half.rows))
            yield elements.with_errors(page, result, expected_nt(page, found, half.field_nt) / 2)
    tests = [
        (scale, change)
        for _, scale, change in fluxgate.scale_tests(page, found)
        if scale is not None
    ]
    if tests:
        value, sigma = mean_and_error([scale for scale, _ in tests])
        pair_nt = math.sqrt(2) * expected_nt(page, found, found.total_nt)
        expected = pair_nt / math.hypot(*(change for _, change in tests))
        result = Result(elements.SCALE_VALUE, value, sigma, len(tests) - 1, len(tests))
        yield elements.with_errors(page, result, expected)

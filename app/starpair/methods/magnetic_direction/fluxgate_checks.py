"""What a DI-flux set says of its own soundness."""

import math
from collections.abc import Iterator

import numpy as np

from starpair.errors import Notice
from starpair.instrument.observer_errors import Observer
from starpair.methods.magnetic_direction import fluxgate, positions
from starpair.methods.magnetic_direction.fluxgate import FluxgateSet, Half
from starpair.notation.constants import ARCMIN, ARCSEC, DEGREE
from starpair.reduction.page import Page, Row
from starpair.sky.geomagnetic import MagneticField

_NULL_NT = 0.7  # reading the display, and matching its instant to the variometer's
_UNRECORDED_NT = 2.0  # the field's wandering between positions, if no variometer follows it
_SETTING_RAD = 3 * ARCSEC  # levelling the telescope, and the circle's graduation
# A sound set in a disturbed auroral field scatters by 9 nT; 10′ misread gives 15 nT or more.
_SCATTER_NT = 10.0
_OFFSET_NT = 50.0  # electronics are trimmed to within some 10 nT
_SCALE_MISS = 0.05
_MISALIGNED_RAD = 5 * ARCMIN  # as a sensor is usually adjusted
_WILD_RAD = 0.5 * DEGREE


def expected_nt(page: Page, found: FluxgateSet, field_nt: float) -> float:
    """The likely error of one position, as a field across the sensor."""
    circle_nt = field_nt * math.hypot(Observer(page.instrument).circle_rad, _SETTING_RAD)
    return math.hypot(circle_nt, _NULL_NT if found.baselines_nt else _UNRECORDED_NT)


def scatter_nt(found: FluxgateSet) -> tuple[float | None, int]:
    """The error of one position and its degrees of freedom, from the two conditions that a set
    must meet: the dips with the sensor up and down agree, and so do the two offsets."""
    dip, level = found.dip, found.declination
    if not (dip and dip.complete):
        return None, 0
    squares = [4 * dip.contrast_nt([fluxgate.sensor_side(row) for row in dip.rows]) ** 2]
    if level and level.complete:
        squares.append(2 * (level.offset_nt - dip.offset_nt) ** 2)
    return math.sqrt(sum(squares) / len(squares)), len(squares)


def check_sense(page: Page, found: FluxgateSet, guide: MagneticField) -> list[Notice]:
    """By a scale test, or else by how much better the set agrees with the other sense."""
    sense = page.settings["sensor_sense"]
    advice = f"the sensor is reversed or wired the other way; set sensor_sense to {-sense:+d}"
    tests = [(row, scale) for row, scale, _ in fluxgate.scale_tests(page, found) if scale]
    for row, scale in tests:
        if abs(scale + 1) < 0.5:
            message = f"the scale value is {scale:.2f}, so {advice}"
            return [Notice.error("sensor-sense", message, row.index, "residual")]
    misfit_nt = _misfit_nt(found)
    if tests or misfit_nt < 2 * expected_nt(page, found, found.total_nt):
        return []
    if _misfit_nt(fluxgate.solve(page, guide, -sense)) > misfit_nt / 4:
        return []
    row = max(positions.rows_in(page, positions.FLUXGATE), key=lambda r: abs(r["residual"] or 0))
    message = f"the readings agree far better with the residuals' signs changed: probably {advice}"
    return [Notice.warning("sensor-sense", message, row.index, "residual")]


def _misfit_nt(found: FluxgateSet) -> float:
    worst_nt = scatter_nt(found)[0] or 0.0
    for half in filter(None, (found.declination, found.dip)):
        usual = positions.means(half.rows, half.steady_rad)
        misses_rad = half.steady_rad - [usual[row["position"]] for row in half.rows]
        worst_nt = max(worst_nt, half.field_nt * float(np.abs(misses_rad).max()))
    return worst_nt


def check_set(page: Page, found: FluxgateSet) -> Iterator[Notice]:
    yield from _check_variometer(page, found)
    yield from _check_scale(page, found)
    misreadings = list(_check_positions(found)) or list(_check_circles(page, found))
    yield from misreadings
    for half in filter(None, (found.declination, found.dip)):
        if half.complete and not misreadings and abs(half.offset_nt) > _OFFSET_NT:
            message = (
                f"the sensor's offset comes out as {half.offset_nt:+.0f} nT from this row on: "
                "trim the electronics, or look for iron on the telescope or a misread circle"
            )
            yield Notice.warning("sensor-offset", message, half.rows[0].index, "residual")


def _check_variometer(page: Page, found: FluxgateSet) -> Iterator[Notice]:
    rows = positions.rows_in(page, positions.FLUXGATE)
    if not found.baselines_nt and any(row["variometer"] for row in rows):
        row = next((row for row in rows if not fluxgate.has_variometer(row)), rows[0])
        message = "has no usable h, e and z, so the set is reduced without the variometer"
        yield Notice.warning("variometer-incomplete", message, row.index, "variometer")
    with_f = [row for row in rows if row["f"]]
    usual_nt = float(np.median([row["f"] for row in with_f])) if with_f else 0.0
    for row in with_f:
        if abs(row["f"] - usual_nt) > _OFFSET_NT:
            message = (
                f"F is {row['f'] - usual_nt:+.0f} nT from the other rows': misread, or a storm?"
            )
            yield Notice.warning("total-field", message, row.index, "f")


def _check_scale(page: Page, found: FluxgateSet) -> Iterator[Notice]:
    for row, scale, _ in fluxgate.scale_tests(page, found):
        if scale is None:
            message = "a scale test needs an ordinary row of its position, with another residual"
            yield Notice.warning("scale-value", message, row.index, "scale_test")
        elif abs(scale - 1) > _SCALE_MISS:
            message = (
                f"the scale value is {scale:.3f}, not near 1: a misreading, or a display not in nT?"
            )
            yield Notice.warning("scale-value", message, row.index, "residual")


def _check_positions(found: FluxgateSet) -> Iterator[Notice]:
    """The circles show which way the telescope was turned, whatever the row is called."""
    odd: list[Row] = []
    if level := found.declination:
        turns = [row["horizontal"].mean_rad for row in level.rows]
        ways = np.exp(1j * np.array(turns)) * level.signs * [*map(fluxgate.sensor_side, level.rows)]
        agreement = (ways * ways.sum().conjugate()).real
        odd += [row for row, own in zip(level.rows, agreement, strict=True) if own < -0.5]
    if dip := found.dip:
        mounted = fluxgate.mounting(dip.rows)
        if dip.complete and mounted < 0 and all(map(fluxgate.is_upright, dip.rows)):
            message = (
                "the telescope is almost upright, and these rows put the sensor on top in face 2; "
                "if it is on top in face 1, exchange north and south, or the dip has the wrong sign"
            )
            yield Notice.warning("dip-sign", message, dip.rows[0].index, "position")
        odd += [
            r for r in dip.rows if not fluxgate.is_upright(r) and fluxgate.sensor_face(r) != mounted
        ]
    for row in odd:
        message = (
            f"by the circle and the other rows, the sensor was not “{row['position']}” but reversed"
        )
        yield Notice.warning("sensor-reversed", message, row.index, "position")


def _check_circles(page: Page, found: FluxgateSet) -> Iterator[Notice]:
    limit_nt = max(_SCATTER_NT, 4 * expected_nt(page, found, found.total_nt))
    causes = "the circle or the residual misread"
    notices: list[Notice] = []
    for half, key in ((found.declination, "horizontal"), (found.dip, "vertical")):
        if half:
            limit_rad = limit_nt / half.field_nt
            repeats = positions.check_repeats(
                page, half.rows, half.steady_rad, limit_rad, key, causes
            )
            notices += list(repeats) or _check_wild(page, half, key, found.total_nt)
    yield from notices
    scatter = scatter_nt(found)[0]
    if not notices and scatter and scatter > limit_nt:
        row, error_rad = _likeliest_mistake(found)
        key = "vertical" if row["position"] in positions.FLUXGATE_DIP else "horizontal"
        message = (
            f"the positions disagree by {scatter:.0f} nT; most likely “{row['position']}” is out "
            f"by {page.units.size(abs(error_rad), 0)}: {causes}, or the field disturbed?"
        )
        yield Notice.warning("misread-circle", message, row.index, key)


def _check_wild(page: Page, half: Half, key: str, total_nt: float) -> list[Notice]:
    """A row far from all others shows before the set is whole. A steep field widens the limit."""
    misses_rad = np.abs(half.steady_rad - np.median(half.steady_rad))
    worst = int(np.argmax(misses_rad))
    if len(half.rows) < 3 or misses_rad[worst] < _WILD_RAD * total_nt / half.field_nt:
        return []
    size = page.units.size(float(misses_rad[worst]), 0)
    message = f"differs by {size} from the other positions: the circle misread?"
    return [Notice.warning("misread-circle", message, half.rows[worst].index, key)]


def _likeliest_mistake(found: FluxgateSet) -> tuple[Row, float]:
    """The position whose error best explains the set, and that error. The other unknowns are the
    meridian, the dip, the offset and the sensor's two misalignments, which are held to be small."""
    assert found.dip
    mounted = fluxgate.mounting(found.dip.rows)
    design, values_nt, places = [], [], []
    for half in (half for half in (found.declination, found.dip) if half and half.complete):
        for name, angle_rad in positions.means(half.rows, half.steady_rad).items():
            row = next(row for row in half.rows if row["position"] == name)
            sign, side = fluxgate.residual_sign(row), fluxgate.sensor_side(row)
            if half is found.dip:
                design.append([0, 1, sign, 0, -fluxgate.circle_sign(row, mounted) * half.field_nt])
            else:
                design.append(
                    [1, 0, sign, side * half.field_nt, sign * side * mounted * found.vertical_nt]
                )
            values_nt.append((angle_rad - half.mean(half.steady_rad)) * half.field_nt)
            places.append((row, half.field_nt))
    held = _UNRECORDED_NT / _MISALIGNED_RAD
    design += [[0, 0, _UNRECORDED_NT / _OFFSET_NT, 0, 0], [0, 0, 0, held, 0], [0, 0, 0, 0, held]]
    observed_nt = np.array([*values_nt, 0.0, 0.0, 0.0])
    trials = []
    for k, (row, field_nt) in enumerate(places):
        matrix = np.column_stack([np.array(design, float), np.eye(len(design))[k]])
        solution = np.linalg.lstsq(matrix, observed_nt, rcond=None)[0]
        misfit = float(np.linalg.norm(matrix @ solution - observed_nt))
        trials.append((misfit, row, float(solution[-1]) / field_nt))
    return min(trials, key=lambda trial: trial[0])[1:]

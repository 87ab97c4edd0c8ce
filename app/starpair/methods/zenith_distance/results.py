"""From the pointings to the result, with its checks and error budget."""

from collections.abc import Sequence

import numpy as np

from starpair.adjustment.blunders import screen
from starpair.instrument.theodolite import face_sign
from starpair.methods.zenith_distance.solution import POINTING_SIGMA_RAD, SIDES, Solution
from starpair.notation.constants import ARCMIN, Array, centred
from starpair.reduction import quantities, slips
from starpair.reduction.averaging import average
from starpair.reduction.budget import Sensitivity, unread_tilt, with_budget
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction, Result, Single
from starpair.reduction.stars import page_values, pointings
from starpair.reduction.stars.pointings import face_of, one_of

_LARGEST_CONSTANT_ERROR_RAD = 1.5 * ARCMIN


def conclude(solution: Solution, out: Reduction) -> Array:
    """Record the singles and the result, and return every row's value."""
    seen, used, sound = solution.seen, solution.used, np.flatnonzero(solution.sound)
    page, epoch_s = seen.page, page_values.epoch_of(seen.reading_s[used].tolist())
    quantity, values = page_values.unknown(page, solution.for_time, solution.extra_rad, epoch_s)
    for row, value, solved in zip(seen.rows, values.tolist(), solution.sound, strict=True):
        if solved:
            out.singles.append(Single(row.star.name, (row.index,), quantity, value, row.use))
        elif row.use:
            line = "meridian" if solution.for_time else "prime vertical"
            message = f"never has this zenith distance, or stands too near the {line}"
            out.warn("unsolvable", f"{row.star.name} {message}", row.index, "vertical")
    pointings.check_heights(page, seen.rows, solution.measured.true_rad, out, refracted=True)
    pointings.check_limbs(seen.rows, ("upper", "lower"), out)
    _check_marks(page, solution.marks, out)
    if not used.size:
        return values

    groups = [solution.cells[k] for k in sound.tolist()]
    effects = [(effect / solution.slope)[sound] for effect in solution.effects.values()]
    result = average(out.singles, 0.0, groups, effects, solution.screening.flagged)
    assert result is not None
    _report_blunders(solution, out)
    _check_balance(solution, out)
    page_values.add_result(page, out, with_budget(page, result, _sensitivity(solution)), epoch_s)
    if solution.origin.startswith("from"):
        zenith_point = solution.measured.zenith_point_rad
        out.results.append(Result(quantities.ZENITH_POINT, zenith_point, remark=solution.origin))
        out.adoptable = {"zenith_point": page.units.circle_entry(zenith_point)}
    return values


def _sensitivity(solution: Solution) -> Sensitivity:
    used, page = solution.used, solution.seen.page
    rows, direction = [solution.seen.rows[k] for k in used], one_of(solution.direction, used)
    scale = page_values.time_scale(page) if solution.for_time else 1.0
    shares = solution.weights[used] * scale / solution.slope[used]
    return Sensitivity(
        hour_angle=float(shares @ direction.dz_dt),
        latitude=float(shares @ direction.dz_dlatitude) if solution.for_time else None,
        stars=list(zip(rows, shares.tolist(), strict=True)),
        tilt=unread_tilt(rows, shares, direction.azimuth_rad),
        finds_time=solution.for_time,
    )


def _report_blunders(solution: Solution, out: Reduction) -> None:
    """Slips are tried on where the star stood according to the other rows."""
    seen, found = solution.seen, solution.screening
    if not found.flagged.any():
        return
    page, clean = seen.page, solution.extra_rad[solution.used[~found.flagged]]
    usual = clean[0] + np.median(centred(clean - clean[0]))
    direction = seen.direction(usual) if solution.for_time else seen.direction(0.0, usual)
    # A misfit of minutes is no longer linear in the unknown; this is what the line left out.
    sizes = solution.measured.true_rad - direction.zenith_distance_rad
    bends = sizes - centred(solution.extra_rad - usual) * solution.slope
    for k, misfit in zip(solution.used[found.flagged], found.misfits[found.flagged], strict=True):
        row, size, sign = seen.rows[k], float(misfit + bends[k]), solution.measured.signs[k]
        guesses = slips.zenith_slips(
            page, row, one_of(direction, k), seen.semidiameter_rad[k], sign
        )
        what, text = f"the zenith distance of {row.star.name}", page.units.small(size, 0)
        slips.warn_blunder(out, row.index, what, text, size, found.scatter, guesses)


def _check_marks(page: Page, marks: Sequence[Row], out: Reduction) -> None:
    rows = [row for row in marks if row.use]
    if len(rows) < 4:
        return
    signs = face_sign(np.array([face_of(row) for row in rows]))
    zenith = centred(signs * np.array([pointings.levelled_rad(page, row) for row in rows]))
    names = np.array([row["mark"].casefold() for row in rows])
    found = screen(signs[:, None], zenith, POINTING_SIGMA_RAD, 1, names)
    for k in np.flatnonzero(found.flagged):
        size, what = found.misfits[k], f"the zenith distance of {rows[k]['mark']}"
        guesses = slips.circle_slips(page, signs[k], "the vertical reading")
        text = page.units.small(size, 0)
        slips.warn_blunder(out, rows[k].index, what, text, size, found.scatter, guesses)


def _check_balance(solution: Solution, out: Reduction) -> None:
    for name, error_rad in solution.constant_errors_rad().items():
        if abs(error_rad) > _LARGEST_CONSTANT_ERROR_RAD:
            size = solution.seen.page.units.size(2 * error_rad, 0)
            message = f"the two {name} disagree by {size} in zenith distance"
            out.warn("constant-error", message + "; look for a slip in one of them")
    faces = {solution.cells[k][1] for k in solution.used}
    if solution.origin.startswith("not known") and (len(faces) == 2 or not solution.effects):
        message = "needs the zenith point: give it, or observe one star in both faces"
        out.warn("no-zenith-point", message, level="needs")
    if SIDES not in solution.effects:
        sides = "east and west" if solution.for_time else "north and south"
        message = f"errors common to all zenith distances cancel only with stars both {sides}"
        out.warn("one-sided", message, level="needs")
    if not solution.for_time:
        page_values.check_latitude(solution.extra_rad[solution.used], out)

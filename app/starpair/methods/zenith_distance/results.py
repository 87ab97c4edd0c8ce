"""From the pointings to the result, with its checks and error budget."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from starpair.adjustment.blunders import screen
from starpair.errors import Notice
from starpair.instrument.theodolite import face_sign
from starpair.methods.zenith_distance.solution import (
    POINTING_SIGMA_RAD,
    SIDES,
    Solution,
    ZenithPointOrigin,
)
from starpair.methods.zenith_distance.working import working
from starpair.notation.constants import ARCMIN, centred
from starpair.reduction import error_sources, quantities, slips
from starpair.reduction.averaging import average
from starpair.reduction.blunder_notices import Blunder, blunder_notices
from starpair.reduction.budget import (
    Sensitivity,
    line,
    pointing_errors_rad,
    unread_tilt,
    with_budget,
)
from starpair.reduction.faces import face_of
from starpair.reduction.page import Page, Row
from starpair.reduction.residuals import Residuals
from starpair.reduction.results import Reduction, Result, Single
from starpair.reduction.stars.pointings import one_of
from starpair.reduction.stars.target_checks import check_heights, check_limbs
from starpair.reduction.stars.unknown import check_latitude
from starpair.reduction.stars.vertical_residuals import vertical_residuals
from starpair.reduction.vertical_circle import (
    levelled_rad,
)

_LARGEST_CONSTANT_ERROR_RAD = 1.5 * ARCMIN


def conclude(solution: Solution) -> Reduction:
    seen, unknown, sound = solution.seen, solution.unknown, np.flatnonzero(solution.sound).tolist()
    page, values = seen.page, unknown.values(solution.extra_rad).tolist()
    rows = [seen.rows[k] for k in sound]
    singles = [
        Single(row.star.name, (row.index,), unknown.quantity, values[k], row.use)
        for k, row in zip(sound, rows, strict=True)
    ]
    notices, printed = list(_check_rows(solution)), partial(working, solution)
    blunders = list(_mark_blunders(page, solution.marks))
    if not solution.used.size:
        return Reduction((), singles, [*notices, *blunder_notices(blunders)], working=printed)
    groups = [solution.cells[k] for k in sound]
    effects = [(effect / solution.slope)[sound] for effect in solution.effects.values()]
    singles, result = average(singles, 0.0, groups, effects, solution.screening.flagged)
    assert result is not None
    notices += [*blunder_notices([*blunders, *_star_blunders(solution)]), *_check_balance(solution)]
    results = [unknown.with_remark(with_budget(page, result, _sensitivity(solution)))]
    adoptable = {}
    if solution.origin in (ZenithPointOrigin.MARK, ZenithPointOrigin.STARS):
        zenith_point = solution.measured.zenith_point_rad
        results.append(Result(quantities.ZENITH_POINT, zenith_point, remark=solution.origin))
        adoptable = {"zenith_point": page.units.circle_entry(zenith_point)}
    fixes, residuals = unknown.fixes(results[0]), _residuals(solution)
    return Reduction(results, singles, notices, fixes, adoptable, printed, residuals=residuals)


def _usual_extra_rad(solution: Solution) -> float:
    """What the rows that are not flagged add to the hour angle or the latitude."""
    clean = solution.extra_rad[solution.used[~solution.screening.flagged]]
    return float(clean[0] + np.median(centred(clean - clean[0])))


def _residuals(solution: Solution) -> list[Residuals]:
    seen, usual, for_time = solution.seen, _usual_extra_rad(solution), solution.for_time
    is_known = solution.origin not in (ZenithPointOrigin.ASSUMED, ZenithPointOrigin.STARS)
    return vertical_residuals(
        seen,
        seen.direction(usual) if for_time else seen.direction(0.0, usual),
        solution.measured.zenith_point_rad if is_known else None,
        finds_time=for_time,
        finds_latitude=not for_time,
    )


def _check_rows(solution: Solution) -> Iterator[Notice]:
    seen, line = solution.seen, "meridian" if solution.for_time else "prime vertical"
    for row, solved in zip(seen.rows, solution.sound, strict=True):
        if row.use and not solved:
            message = f"never has this zenith distance, or stands too near the {line}"
            yield Notice.warning("unsolvable", f"{row.star.name} {message}", row.index, "vertical")
    yield from check_heights(seen.page, seen.rows, solution.measured.true_rad, refracted=True)
    yield from check_limbs(seen.rows, ("upper", "lower"))


def _sensitivity(solution: Solution) -> Sensitivity:
    used = solution.used
    rows, direction = [solution.seen.rows[k] for k in used], one_of(solution.direction, used)
    shares = solution.weights[used] * solution.unknown.scale / solution.slope[used]
    page, measured = solution.seen.page, solution.measured
    # The zenith point's error remains as far as the faces are unbalanced.
    index = error_sources.constant_error_rad(solution.origin is not ZenithPointOrigin.ASSUMED)
    by_index = -float(shares @ measured.signs[used])
    return Sensitivity(
        hour_angle=-float(shares @ direction.dz_dt),
        latitude=-float(shares @ direction.dz_dlatitude) if solution.for_time else None,
        stars=list(zip(rows, shares.tolist(), strict=True)),
        tilt=unread_tilt(rows, shares, direction.azimuth_rad),
        refraction=float(shares @ measured.refraction_rad[used]),
        others=[line(error_sources.INDEX, page.date, by_index, index)],
        expected=float(np.linalg.norm(shares * pointing_errors_rad(page, rows, direction, True))),
        finds_time=solution.for_time,
    )


def _star_blunders(solution: Solution) -> Iterator[Blunder]:
    """Slips are tried on where the star stood according to the other rows."""
    seen, found = solution.seen, solution.screening
    if not found.flagged.any():
        return
    page, usual = seen.page, _usual_extra_rad(solution)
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
        yield Blunder(row.index, what, text, size, found.scatter, guesses)


def _mark_blunders(page: Page, marks: Sequence[Row]) -> Iterator[Blunder]:
    rows = [row for row in marks if row.use]
    if len(rows) < 4:
        return
    signs = face_sign(np.array([face_of(row) for row in rows]))
    zenith = centred(signs * np.array([levelled_rad(page, row) for row in rows]))
    names = np.array([row["mark"].casefold() for row in rows])
    found = screen(signs[:, None], zenith, POINTING_SIGMA_RAD, 1, names)
    for k in np.flatnonzero(found.flagged):
        size, what = found.misfits[k], f"the zenith distance of {rows[k]['mark']}"
        guesses = slips.circle_slips(page, signs[k], "the vertical reading")
        text = page.units.small(size, 0)
        yield Blunder(rows[k].index, what, text, size, found.scatter, guesses)


def _check_balance(solution: Solution) -> Iterator[Notice]:
    for name, error_rad in solution.constant_errors_rad().items():
        if abs(error_rad) > _LARGEST_CONSTANT_ERROR_RAD:
            size = solution.seen.page.units.size(2 * error_rad, 0)
            message = f"the two {name} disagree by {size} in zenith distance"
            yield Notice.warning("constant-error", message + "; look for a slip in one of them")
    faces = {solution.cells[k][1] for k in solution.used}
    if solution.origin is ZenithPointOrigin.ASSUMED and (len(faces) == 2 or not solution.effects):
        message = "needs the zenith point: give it, or observe one star in both faces"
        yield Notice.needs("no-zenith-point", message)
    if SIDES not in solution.effects:
        sides = "east and west" if solution.for_time else "north and south"
        message = f"errors common to all zenith distances cancel only with stars both {sides}"
        yield Notice.needs("one-sided", message)
    if not solution.for_time:
        yield from check_latitude(solution.extra_rad[solution.used])

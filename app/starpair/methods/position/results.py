"""From the fit to the results and single values, with their checks and error budgets."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from starpair.adjustment.likelihood import FREE_RAD
from starpair.errors import Notice
from starpair.methods.position.solution import (
    ALMUCANTAR,
    INDEX_ERROR,
    POINTING_SIGMA_RAD,
    Fit,
    Model,
    Solution,
)
from starpair.methods.position.working import plot, working
from starpair.notation.constants import ARCMIN, DEGREE
from starpair.reduction import error_sources, quantities, slips
from starpair.reduction.blunder_notices import Blunder, blunder_notices
from starpair.reduction.budget import (
    Sensitivity,
    line,
    pointing_errors_rad,
    unread_tilt,
    with_budget,
)
from starpair.reduction.residuals import Residuals, drift
from starpair.reduction.results import Reduction, Result, Single
from starpair.reduction.stars.pointings import one_of
from starpair.reduction.stars.target_checks import check_heights, check_limbs
from starpair.reduction.stars.unknown import check_latitude
from starpair.reduction.stars.vertical_residuals import (
    COARSEST_CIRCLE_RAD,
    pointing_sigmas_rad,
    vertical_residuals,
)

_RESIDUAL = quantities.small_angle("residual", "Residual", "v")
_LARGEST_SCATTER_RAD = 3 * ARCMIN


def conclude(solution: Solution) -> Reduction:
    model, fit, page = solution.model, solution.fit, solution.model.seen.page
    results = _results(solution, fit)
    if solution.clean is not fit:
        without = zip(results, _results(solution, solution.clean), strict=True)
        results = [replace(result, without_flagged=clean) for result, clean in without]
    for k, unknown in enumerate(solution.unknowns):
        results[k] = unknown.with_remark(with_budget(page, results[k], _sensitivity(solution, k)))
    adoptable = {}
    if index := next((result for result in results if result.quantity is INDEX_ERROR), None):
        adoptable["zenith_point"] = page.units.circle_entry((index.without_flagged or index).value)
    return Reduction(
        results,
        _singles(solution, *results[:2]),
        [*blunder_notices(_blunders(solution)), *_check(model, solution.clean)],
        solution.unknowns[1].fixes(results[1]),
        adoptable,
        partial(working, solution),
        lambda: [plot(solution)],
        residuals=_residuals(solution),
    )


def _residuals(solution: Solution) -> list[Residuals]:
    model, fit = solution.model, solution.clean
    seen, used = model.seen, model.seen.used
    if model.measured.any():
        zenith_point = seen.page.instrument.zenith_point_rad
        return vertical_residuals(
            seen, fit.direction, zenith_point, finds_time=True, finds_latitude=True
        )
    zenith_rad, speed = fit.direction.zenith_distance_rad[used], fit.direction.dz_dt[used]
    residuals = Residuals(
        "the position lines",
        [row.index for row in seen.rows if row.use],
        fit.residuals[used],
        pointing_sigmas_rad(seen.page, zenith_rad, speed),
        list(FREE_RAD * model.design(fit.direction)[used].T),
        [drift(seen.reading_s[used])],
        COARSEST_CIRCLE_RAD,
    )
    return [residuals]


def _results(solution: Solution, fit: Fit) -> list[Result]:
    model, count = solution.model, int(fit.chosen.sum())
    found = [
        (u.quantity, u.values(fit.unknowns[k]), u.scale) for k, u in enumerate(solution.unknowns)
    ]
    for term, value in zip(model.terms, fit.unknowns[2:], strict=True):
        start = model.circle.zenith_point_rad if term is INDEX_ERROR else 0.0
        found.append((term, start + value, 1.0))
    return [
        Result(quantity, float(value), (sigma := fit.sigma(k)) and sigma * scale, fit.dof, count)
        for k, (quantity, value, scale) in enumerate(found)
    ]


def _sensitivity(solution: Solution, k: int) -> Sensitivity:
    """Of the latitude (0) or the time (1). A clock's error goes into the time alone."""
    fit, scale = solution.fit, solution.unknowns[k].scale
    rows = [solution.model.seen.rows[n] for n in np.flatnonzero(fit.chosen).tolist()]
    shares = fit.gains[k] * scale
    model, direction = solution.model, one_of(fit.direction, fit.chosen)
    page, measured = model.seen.page, model.measured[fit.chosen]
    refraction, others = None, []
    if measured.any():  # what the adjustment has solved for drops out by itself
        refraction = float(shares @ np.nan_to_num(model.circle.refraction_rad[fit.chosen]))
        index = error_sources.constant_error_rad(page.instrument.zenith_point_rad is not None)
        by_index = -float(shares @ (model.circle.signs[fit.chosen] * measured))
        others = [line(error_sources.INDEX, page.date, by_index, index)]
    errors_rad = pointing_errors_rad(page, rows, direction, bool(measured.any()))
    return Sensitivity(
        hour_angle=-scale if k else None,
        stars=list(zip(rows, shares.tolist(), strict=True)),
        tilt=unread_tilt(rows, shares, direction.azimuth_rad),
        refraction=refraction,
        others=others,
        expected=float(np.linalg.norm(shares * errors_rad)),
        finds_time=True,
    )


def _singles(solution: Solution, latitude: Result, time: Result) -> list[Single]:
    """One star determines no position. Its JSON has the point of its line nearest the result."""
    residuals, azimuths = solution.fit.residuals, solution.fit.direction.azimuth_rad
    norths = np.degrees(latitude.value - residuals * np.cos(azimuths))
    easts = -residuals * np.sin(azimuths) / math.cos(latitude.value) * solution.unknowns[1].scale
    easts = time.quantity.difference(time.value + easts, 0.0)
    parts = (part.tolist() for part in (residuals, solution.flagged, norths, easts))
    singles = []
    for row, residual, flagged, north, east in zip(solution.model.seen.rows, *parts, strict=True):
        point = {"latitude": north, time.quantity.key: time.quantity.number(east)}
        single = Single(row.star.name, (row.index,), _RESIDUAL, None, row.use, extra=point)
        singles.append(single._replace(residual=residual, flagged=flagged))
    return singles


def _blunders(solution: Solution) -> Iterator[Blunder]:
    model, clean = solution.model, solution.clean
    seen, page = model.seen, model.seen.page
    scatter = max(clean.scatter or 0.0, POINTING_SIGMA_RAD)
    for k in np.flatnonzero(solution.flagged).tolist():
        row, size, direction = seen.rows[k], clean.residuals[k], one_of(clean.direction, k)
        sign = model.circle.signs[k] if model.measured[k] else None
        guesses = slips.zenith_slips(page, row, direction, seen.semidiameter_rad[k], sign)
        what, text = f"the zenith distance of {row.star.name}", page.units.small(size, 0)
        yield Blunder(row.index, what, text, size, scatter, guesses)


def _check(model: Model, fit: Fit) -> Iterator[Notice]:
    page, zenith = model.seen.page, fit.direction.zenith_distance_rad
    yield from check_heights(page, model.seen.rows, zenith, bool(model.measured.any()))
    yield from check_limbs(model.seen.rows, ("upper", "lower"))
    yield from check_latitude(fit.unknowns[:1])
    if (fit.scatter or 0.0) > _LARGEST_SCATTER_RAD:
        message = f"the position lines scatter by {page.units.size(fit.scatter or 0.0, 0)}"
        yield Notice.warning(
            "large-scatter", message + "; look for a misnamed star or a misread circle"
        )
    rough = page.settings["zenith_distance"]
    if ALMUCANTAR in model.terms and rough and abs(fit.unknowns[2] - rough) > DEGREE:
        found = page.units.angle(fit.unknowns[2], -2)
        message = f"the stars stood at z = {found}, not at the page's"
        yield Notice.warning("other-almucantar", message, key="zenith_distance", table="page")

"""From the fit to the results and single values, with their checks and error budgets."""

import math
from dataclasses import replace

import numpy as np

from starpair.methods.position.solution import (
    ALMUCANTAR,
    INDEX_ERROR,
    POINTING_SIGMA_RAD,
    Fit,
    Model,
    Solution,
)
from starpair.notation.constants import ARCMIN, DEGREE
from starpair.reduction import quantities, slips
from starpair.reduction.budget import Sensitivity, unread_tilt, with_budget
from starpair.reduction.results import Reduction, Result, Single
from starpair.reduction.stars import page_values, pointings
from starpair.reduction.stars.pointings import one_of

_RESIDUAL = quantities.small_angle("residual", "Residual", "v")
_LARGEST_SCATTER_RAD = 3 * ARCMIN


def conclude(solution: Solution, out: Reduction) -> None:
    model, fit = solution.model, solution.fit
    page, epoch_s = model.seen.page, page_values.epoch_of(model.seen.reading_s[fit.chosen].tolist())
    results = _results(model, fit, epoch_s)
    if solution.clean is not fit:
        without = zip(results, _results(model, solution.clean, epoch_s), strict=True)
        results = [replace(result, without_flagged=clean) for result, clean in without]
    for k, result in enumerate(results[:2]):
        page_values.add_result(
            page, out, with_budget(page, result, _sensitivity(model, fit, k)), epoch_s
        )
    out.results += results[2:]
    if index := out.result(INDEX_ERROR.key):
        out.adoptable = {
            "zenith_point": page.units.circle_entry((index.without_flagged or index).value)
        }
    _add_singles(solution, out)
    _report_blunders(solution, out)
    _check(model, solution.clean, out)


def _results(model: Model, fit: Fit, epoch_s: float) -> list[Result]:
    page, count = model.seen.page, int(fit.chosen.sum())
    found = [page_values.unknown(page, bool(k), fit.unknowns[k], epoch_s) for k in (0, 1)]
    for term, value in zip(model.terms, fit.unknowns[2:], strict=True):
        found.append((term, value + model.circle.zenith_point_rad * (term is INDEX_ERROR)))
    sigmas = np.sqrt(np.diag(fit.covariance))
    sigmas[1] *= page_values.time_scale(page)
    return [
        Result(quantity, float(value), sigma if fit.dof > 0 else None, max(fit.dof, 0), count)
        for (quantity, value), sigma in zip(found, sigmas.tolist(), strict=True)
    ]


def _sensitivity(model: Model, fit: Fit, k: int) -> Sensitivity:
    """Of the latitude (0) or the time (1). A clock's error goes into the time alone."""
    rows = [model.seen.rows[n] for n in np.flatnonzero(fit.chosen).tolist()]
    scale = page_values.time_scale(model.seen.page) if k else 1.0
    shares = fit.gains[k] * scale
    return Sensitivity(
        hour_angle=scale if k else None,
        stars=list(zip(rows, shares.tolist(), strict=True)),
        tilt=unread_tilt(rows, shares, fit.direction.azimuth_rad[fit.chosen]),
        finds_time=True,
    )


def _add_singles(solution: Solution, out: Reduction) -> None:
    """One star determines no position. Its JSON has the point of its line nearest the result."""
    seen, fit, (latitude, other) = solution.model.seen, solution.fit, out.results[:2]
    residuals, azimuths = fit.residuals_rad, fit.direction.azimuth_rad
    norths = np.degrees(latitude.value - residuals * np.cos(azimuths))
    easts = (
        -residuals * np.sin(azimuths) / math.cos(latitude.value) * page_values.time_scale(seen.page)
    )
    easts = other.quantity.difference(other.value + easts, 0.0)
    parts = (part.tolist() for part in (residuals, solution.flagged, norths, easts))
    for row, residual, flagged, north, east in zip(seen.rows, *parts, strict=True):
        single = Single(
            row.star.name, (row.index,), _RESIDUAL, None, row.use, "", residual, flagged
        )
        single.extra = {"latitude": north, other.quantity.key: other.quantity.number(east)}
        out.singles.append(single)


def _report_blunders(solution: Solution, out: Reduction) -> None:
    model, clean = solution.model, solution.clean
    seen, page = model.seen, model.seen.page
    scatter = max(clean.scatter_rad or 0.0, POINTING_SIGMA_RAD)
    for k in np.flatnonzero(solution.flagged).tolist():
        row, size, direction = seen.rows[k], clean.residuals_rad[k], one_of(clean.direction, k)
        sign = model.circle.signs[k] if model.measured[k] else None
        guesses = slips.zenith_slips(page, row, direction, seen.semidiameter_rad[k], sign)
        what, text = f"the zenith distance of {row.star.name}", page.units.small(size, 0)
        slips.warn_blunder(out, row.index, what, text, size, scatter, guesses)


def _check(model: Model, fit: Fit, out: Reduction) -> None:
    page, zenith = model.seen.page, fit.direction.zenith_distance_rad
    pointings.check_heights(page, model.seen.rows, zenith, out, bool(model.measured.any()))
    pointings.check_limbs(model.seen.rows, ("upper", "lower"), out)
    page_values.check_latitude(fit.unknowns[:1], out)
    if (fit.scatter_rad or 0.0) > _LARGEST_SCATTER_RAD:
        message = f"the position lines scatter by {page.units.size(fit.scatter_rad or 0.0, 0)}"
        out.warn("large-scatter", message + "; look for a misnamed star or a misread circle")
    rough = page.settings["zenith_distance"]
    if ALMUCANTAR in model.terms and rough and abs(fit.unknowns[2] - rough) > DEGREE:
        found = page.units.angle(fit.unknowns[2], -2)
        message = f"the stars stood at z = {found}, not at the page's"
        out.warn("other-almucantar", message, key="zenith_distance", table="page")

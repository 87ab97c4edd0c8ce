"""The page's results and single values: each mark's azimuth, and the collimation."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from starpair.errors import Notice
from starpair.methods.azimuth.circle_readings import STAR, CircleReadings
from starpair.methods.azimuth.mark_mean import MarkMean
from starpair.methods.azimuth.working import working
from starpair.notation.constants import ARCSEC, Array, centred
from starpair.reduction import quantities
from starpair.reduction.budget import with_budget
from starpair.reduction.results import Reduction, Result, Single


def _find_collimation_rad(readings: CircleReadings, flagged: Array) -> float | None:
    """Half the difference of the faces, over every mark and set that has both."""
    means = readings.means(readings.use & ~flagged & ~readings.is_zero)[0][1:]
    sines = np.ones(len(readings.names))
    sines[readings.target] = np.sin(readings.zenith_rad)
    found = centred(means[..., 0] - means[..., 1]) / 2 * sines[1:, None]
    return float(np.nanmean(found)) if np.isfinite(found).any() else None


def conclude(readings: CircleReadings, flagged: Array) -> Reduction:
    page = readings.page
    found = _find_collimation_rad(readings, flagged) if readings.collimation_rad is None else None
    if found is not None:
        readings = replace(readings, collimation_rad=found)
    results, notices, by_mark = [], list[Notice](), {}
    for target, name in list(enumerate(readings.names))[1:]:
        mean = MarkMean(readings, target, readings.use, spoilt=bool(flagged.any()))
        if mean.stars.size:
            result, found_wrong = _result(mean, flagged)
            results.append(result)
            notices += found_wrong
            by_mark[name] = (
                mean.values_rad,
                np.bincount(mean.stars, mean.weights, len(mean.values_rad)),
            )
        elif (readings.use & (readings.target == target)).any():
            notices.append(Notice.needs("missing", f"{name} needs a star in one of its sets"))
    singles = list(_singles(readings, flagged, [(r, by_mark[r.subject][0]) for r in results]))
    notices += _check_sets(readings)
    adoptable = {}
    if results and found is not None:
        results.append(Result(quantities.COLLIMATION, found, remark="from the mark in both faces"))
        adoptable = {"collimation": round(found / ARCSEC, 2)}
    printed = partial(working, readings, by_mark)
    return Reduction(results, singles, notices, page.mark_azimuths(results), adoptable, printed)


def _result(mean: MarkMean, flagged: Array) -> tuple[Result, Iterator[Notice]]:
    readings, result = mean.readings, mean.result()
    clean = MarkMean(readings, mean.target, readings.use & ~flagged) if flagged.any() else mean
    if clean is not mean and clean.stars.size:
        result = replace(result, without_flagged=clean.result())
    notices = clean.check_sets() if clean.stars.size else iter(())
    return with_budget(readings.page, result, mean.sensitivity()), notices


def _singles(
    readings: CircleReadings, flagged: Array, marks: list[tuple[Result, Array]]
) -> Iterator[Single]:
    """One for each star pointing. Its value is the azimuth of the first mark in its set."""
    columns = [(result, values_rad.tolist()) for result, values_rad in marks]
    for k, row in enumerate(readings.seen.rows):
        if found := [(result, own[k]) for result, own in columns if not math.isnan(own[k])]:
            (result, value), every = found[0], {r.subject: math.degrees(v) for r, v in found}
            parts = (
                value,
                row.use,
                result.subject,
                centred(value - result.value),
                bool(flagged[k]),
            )
            yield Single(
                row.star.name, (row.index,), quantities.AZIMUTH, *parts, extra={"azimuths": every}
            )


def _check_sets(readings: CircleReadings) -> Iterator[Notice]:
    on_star = readings.target == STAR
    body = readings.page.body_name
    for having, lacking, wanted in ((on_star, ~on_star, "the mark"), (~on_star, on_star, body)):
        alone = readings.use & having & ~np.isin(readings.set, readings.set[readings.use & lacking])
        for k in np.flatnonzero(alone):
            name = readings.set_names[readings.set[k]]
            message = f"belongs to set {name}, which needs a pointing on {wanted}"
            yield Notice.needs("missing", message, readings.rows[k].index)

"""A page of soundings, reduced."""

import math
from collections.abc import Iterator

import numpy as np

from starpair.adjustment.propagation import Budget, BudgetLine, Source
from starpair.methods.soundings.solution import Solution, solve, sounding_sigmas_m
from starpair.methods.soundings.working import profile_plots, working
from starpair.notation.constants import DEGREE
from starpair.notation.printing import clock_text, counted
from starpair.reduction.coast.page_clock import PageClock, utc_text
from starpair.reduction.page import Page
from starpair.reduction.quantities import unsigned
from starpair.reduction.results import Assumption, Reduction, Result, Single

DEPTH = unsigned("depth", "Depth", "d", "m", 2)
LEAST_DEPTH = unsigned("least_depth", "Least depth", "", "m", 2)
CROSSING_DIFFERENCE = unsigned(
    "crossing_difference", "Largest difference at a crossing", "", "m", 2
)
_SOUNDING = Source("sounding", "The sounding")
_DATUM = Source("datum", "The datum")
_TIDE = Source("tide", "The tide's reduction")


def reduce_soundings(page: Page) -> Reduction:
    clock = PageClock(page)
    if refusal := clock.refusal():
        return Reduction(notices=[refusal])
    if not any(row.use for row in page.rows):
        return Reduction()
    found = solve(page, clock)
    return Reduction(
        list(_results(found)),
        sorted(_singles(found), key=lambda single: single.rows),
        found.notices,
        handed=[found.soundings],
        working=lambda: working(found),
        plots=lambda: profile_plots(found),
        assumptions=list(_assumptions(found)),
    )


def _results(found: Solution) -> Iterator[Result]:
    soundings, tide = found.soundings, found.tide
    if tide is None or np.isnan(soundings.depths_m).all():
        return
    k = int(np.nanargmin(soundings.depths_m))
    depth_m, at = float(soundings.depths_m[k]), slice(k, k + 1)
    own_m = float(sounding_sigmas_m(found.page, soundings.sounded_m[at])[0])
    stated = "estimated" if found.page.settings["depth_sigma"] is None else "as given"
    budget: Budget = (
        BudgetLine(_SOUNDING, {found.page.number: own_m}, stated),
        BudgetLine(_TIDE, {"curve": float(tide.sigmas_m(soundings.utc_mjds[at])[0])}, "estimated"),
    )
    if datum_m := tide.datum.result.total_sigma:
        basis = f"see page {tide.gauge.pages[0]}"
        budget += (BudgetLine(_DATUM, {tide.gauge.name: tide.ratio * datum_m}, basis),)
    remark = f"below datum, in row {soundings.rows[k] + 1}"
    if depth_m < 0:
        remark = f"row {soundings.rows[k] + 1} dries {-depth_m:.2f} m above datum"
    if soundings.doubtful[k]:
        remark += "; that sounding is doubtful"
    count = int(np.count_nonzero(~np.isnan(soundings.depths_m)))
    yield Result(LEAST_DEPTH, depth_m, count=count, remark=remark, budget=budget)
    if found.crossings:
        worst = max(found.crossings, key=lambda crossing: abs(crossing.difference_m))
        remark = f"row {worst.own.row + 1} against {worst.other_name}"
        count = len(found.crossings)
        yield Result(CROSSING_DIFFERENCE, abs(worst.difference_m), count=count, remark=remark)


def _singles(found: Solution) -> Iterator[Single]:
    """A key is left out where its value could not be had. The errors are whole ones."""
    soundings = found.soundings
    columns = {
        "latitude": soundings.latitudes_deg,
        "longitude": soundings.longitudes_deg,
        "position_sigma": soundings.whole_position_sigmas_m,
        "cut": found.fixes.cuts_rad / DEGREE,
        "reduction": found.reductions_m,
        "depth_sigma": soundings.whole_depth_sigmas_m,
    }
    table = np.column_stack(list(columns.values())).tolist()
    depths_m, mjds = soundings.depths_m.tolist(), soundings.utc_mjds.tolist()
    for line in soundings.lines:
        for k in range(line.start, line.stop):
            row, values = found.rows[k], zip(columns, table[k], strict=True)
            extra: dict[str, object] = {key: v for key, v in values if not math.isnan(v)}
            extra |= {"line": line.name, "time": utc_text(mjds[k])}
            has_depth = not math.isnan(depths_m[k])
            label = f"{line.name} {clock_text(row['time'].time_s)}".lstrip()
            yield Single(
                label,
                (row.index,),
                DEPTH,
                depths_m[k] if has_depth else None,
                flagged=bool(soundings.doubtful[k]),
                extra=extra,
            )


def _assumptions(found: Solution) -> Iterator[Assumption]:
    page, tide, soundings = found.page, found.tide, found.soundings
    if page.settings["draught"] is None:
        message = "no draught is given, so the depths are taken as from the water's surface"
        yield Assumption("draught", message, "draught")
    if tide and not tide.is_distant:
        message = f"the tide over the soundings is taken to be that at {tide.gauge.name}"
        yield Assumption("tide-as-at-gauge", message, "tide.ratio")
    if tide and len(tide.gauge.curve):
        mjds = soundings.utc_mjds + tide.leads_days(soundings.utc_mjds)
        unread = np.isnan(tide.gauge.curve.heights_at(mjds, cosines=False))
        if count := int(np.sum(unread & ~np.isnan(found.reductions_m))):
            message = (
                f"for {counted(count, 'row')} the gauge has only high and low waters, so the tide "
                "between them is taken as half a cosine"
            )
            yield Assumption("half-cosine", message)

"""A tide gauge's page, reduced."""

from collections.abc import Iterator
from dataclasses import replace

from starpair.errors import Notice
from starpair.methods.tide_gauge import (
    comparison,
    constants,
    currents,
    levels,
    means,
    quantities,
    slips,
)
from starpair.methods.tide_gauge.analysis import Analysis, analyse
from starpair.methods.tide_gauge.clock_steps import check_clock_steps
from starpair.methods.tide_gauge.harmonics import FEWEST_HOURS, MOST_HOURS
from starpair.methods.tide_gauge.plots import tide_plots
from starpair.methods.tide_gauge.working import working
from starpair.reduction.coast.gauges import Basis
from starpair.reduction.coast.page_clock import PageClock, utc_text
from starpair.reduction.page import Page
from starpair.reduction.quantities import unsigned
from starpair.reduction.results import Assumption, Reduction, Result, Single

_HEIGHT = unsigned("height", "Height", "h", "m", 2)


def reduce_gauge(page: Page) -> Reduction:
    clock = PageClock(page)
    if refusal := clock.refusal():
        return Reduction(notices=[refusal])
    found = analyse(page, clock)
    return Reduction(
        list(_results(found)),
        list(_singles(found)),
        [*found.record.notices, *found.notices, *_checks(found)],
        handed=[found.gauge],
        working=lambda: working(found),
        plots=lambda: tide_plots(found),
        assumptions=[*found.assumptions, *_assumptions(found)],
    )


def _results(found: Analysis) -> Iterator[Result]:
    """What the page has found comes before what it was given."""
    known = [level for level in (found.datum, found.mean) if level]
    yield from (level.result for level in known if level.basis is not Basis.GIVEN)
    if found.own and found.mean is not found.own:
        remark = found.own.result.remark
        yield Result(quantities.RECORD_LEVEL, found.own.result.value, remark=remark)
    waters = means.water_means(found.page, found.extremes)
    if compared := found.compared:
        yield from (*compared.leads, compared.ratio, *comparison.shared_means(compared))
        waters = [result for result in waters if result.quantity is quantities.MEAN_RANGE]
    yield from waters
    yield from (level.result for level in known if level.basis is Basis.GIVEN)
    yield from means.intervals(found.page, found.extremes)
    if found.record.tie:
        yield replace(found.record.tie, remark="added to the logger's heights")
    yield from currents.strongest(found.record, found.clock)
    if found.fit:
        yield from constants.constant_results(found.fit)


def _singles(found: Analysis) -> Iterator[Single]:
    """The high and low waters, whether written as such or found from the curve."""
    pairs = {pair.own: pair for pair in found.compared.pairs} if found.compared else {}
    flagged = {notice.row for notice in found.notices if notice.code == "blunder"} - {None}
    for extreme in found.extremes:
        extra: dict[str, object] = {"extreme": "high" if extreme.is_high else "low"}
        extra["time"] = utc_text(extreme.utc_mjd)
        if extreme in pairs:
            extra["lead"] = pairs[extreme].lead_min
        yield Single(
            f"{found.clock.text(extreme.utc_mjd)} {extra['extreme']}",
            () if extreme.row is None else (extreme.row,),
            _HEIGHT,
            extreme.height_m,
            flagged=extreme.row in flagged,
            extra=extra,
        )


def _checks(found: Analysis) -> Iterator[Notice]:
    yield from slips.check_range(found.record.curve)
    yield from slips.check_extremes(found.record.written)
    yield from levels.check_given(found.mean, found.datum, found.own)
    if found.fit:
        yield from constants.check_parted(found.fit)
        yield from check_clock_steps(found.fit, found.clock)
    elif found.record.curve.close.any() and found.datum is None:
        message = (
            f"the record is too short to part any constituents, which takes {FEWEST_HOURS} hours "
            "at all stages of the tide; for soundings, type the datum or name a reference gauge"
        )
        yield Notice.warning("record-too-short", message, key="datum", table="page")


def _assumptions(found: Analysis) -> Iterator[Assumption]:
    if found.fit is None and len(found.record.curve):
        message = (
            f"the record is too short or too sparse to part any constituents ({FEWEST_HOURS} "
            "hourly heights are needed), so the curve is taken as it was read"
        )
        yield Assumption("no-constants", message)
    if found.mean and found.mean.basis is Basis.RECORD:
        message = (
            f"the mean of these {quantities.days_text(found.record.days)} is taken for the "
            "long-term mean level; a reference gauge would take out the weather"
        )
        yield Assumption("mean-level", message, "mean_level")
    if found.fit and len(found.fit.utc_mjds) == MOST_HOURS:
        yield Assumption("last-years", "the constants are those of the record's last four years")
    if found.fit and found.page.setup.station.site is None:
        message = "no position is given, so the small nodal terms are those of latitude 45°"
        yield Assumption("latitude", message, "latitude", "station")

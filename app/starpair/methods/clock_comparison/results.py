"""The other clocks' corrections, the observing clock's rate, and what is handed on."""

import math
from collections.abc import Iterator

from starpair.adjustment.means import mean_and_error
from starpair.clocks.clock import CarriedFix, Correction, RateFix
from starpair.methods.clock_comparison.correction_lines import Line, row_instants_mjd, true_time_s
from starpair.notation import printing
from starpair.reduction import quantities
from starpair.reduction.page import Page, Row
from starpair.reduction.results import BudgetLine, Result, Single


def observing_rate(page: Page, estimates: list[tuple[Line, float]]) -> Result:
    value, sigma = mean_and_error([rate for _, rate in estimates])
    remark = "that night, from " + " and ".join(line.other.clock.name for line, _ in estimates)
    count = len(estimates)
    return Result(quantities.CLOCK_RATE, value, sigma, count - 1, count, page.clock.name, remark)


def _budget(line: Line, correction: Correction) -> tuple[BudgetLine, ...]:
    parts = [
        ("Scatter", line.sigma_s, "about the straight line"),
        ("Observing clock", correction.sigma_s, "its correction"),
    ]
    return tuple(BudgetLine(source, s, basis) for source, s, basis in parts if s is not None)


def clock_result(page: Page, line: Line, correction: Correction) -> Result:
    other = line.other
    reads_s = float(true_time_s(page, other.clock, correction, line.epoch_s)) - line.value_s
    return Result(
        quantities.CLOCK_CORRECTION,
        line.value_s,
        line.sigma_s,
        line.dof,
        count=int(other.used.sum()),
        subject=other.clock.name,
        remark=f"at its reading {printing.hms(reads_s % other.dial_s, 0)}",
        budget=() if correction.sigma_s is None else _budget(line, correction),
    )


def clock_single(line: Line, blunders: set[Row]) -> Single:
    name, quantity = line.other.clock.name, quantities.CLOCK_CORRECTION
    rows = tuple(row.index for row in line.other.rows if row.use)
    flagged = not blunders.isdisjoint(line.other.rows)
    return Single(name, rows, quantity, line.value_s, subject=name, flagged=flagged)


def carried_fixes(page: Page, line: Line, correction: Correction) -> Iterator[CarriedFix]:
    """The other clock's mean correction at each sitting."""
    clock, budget = line.other.clock, _budget(line, correction)
    sigma_s = math.hypot(*(part.sigma for part in budget)) if budget else None
    for own in line.other.sittings:
        utc_mjd = float(row_instants_mjd(page, correction, line.other.readings_s[own].mean()))
        value_s = float(line.corrections_s[own].mean())
        yield CarriedFix(clock, utc_mjd, value_s, sigma_s, page.origin, clock.rate_s_per_day)


def rate_fix(
    page: Page, correction: Correction, reading_s: float, rate_s_per_day: float
) -> RateFix:
    utc_mjd = float(row_instants_mjd(page, correction, reading_s))
    value_s = float(correction.at(reading_s))
    return RateFix(page.clock, utc_mjd, value_s, correction.sigma_s, page.origin, rate_s_per_day)

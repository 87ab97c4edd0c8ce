"""The other clocks' corrections, the observing clock's rate, and what is handed on."""

from collections.abc import Iterator

from starpair.adjustment.means import mean_and_error
from starpair.adjustment.propagation import BudgetLine, Source, total
from starpair.clocks.clock import CarriedFix, Correction, RateFix
from starpair.methods.clock_comparison.correction_lines import Line, row_instants_mjd, true_time_s
from starpair.notation import printing
from starpair.reduction import error_sources, quantities
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Result, Single

_OBSERVING_CLOCK = Source("observing_clock", "Observing clock")


def observing_rate(page: Page, estimates: list[tuple[Line, float]]) -> Result:
    value, sigma = mean_and_error([rate for _, rate in estimates])
    remark = "that night, from " + " and ".join(line.other.clock.name for line, _ in estimates)
    count = len(estimates)
    return Result(quantities.CLOCK_RATE, value, sigma, count - 1, count, page.clock.name, remark)


def _budget(page: Page, line: Line, correction: Correction) -> tuple[BudgetLine, ...]:
    observing = error_sources.clock_error_s(page.clock, correction)
    lines = [BudgetLine(_OBSERVING_CLOCK, {"clock": observing.sigma}, observing.basis)]
    if line.sigma_s is not None:
        cause = page.number, line.other.clock.name
        basis = "about the straight line"
        lines.insert(0, BudgetLine(error_sources.SCATTER, {cause: line.sigma_s}, basis, line.dof))
    if correction.by_stars:
        personal = error_sources.personal_error_s(page.setup.personal)
        lines.append(
            BudgetLine(error_sources.PERSONAL, {"observer": personal.sigma}, personal.basis)
        )
    return tuple(lines)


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
        budget=_budget(page, line, correction),
    )


def clock_single(line: Line, blunders: set[Row]) -> Single:
    name, quantity = line.other.clock.name, quantities.CLOCK_CORRECTION
    rows = tuple(row.index for row in line.other.rows if row.use)
    flagged = not blunders.isdisjoint(line.other.rows)
    return Single(name, rows, quantity, line.value_s, subject=name, flagged=flagged)


def carried_fixes(page: Page, line: Line, correction: Correction) -> Iterator[CarriedFix]:
    """The other clock's mean correction at each sitting."""
    clock, budget = line.other.clock, _budget(page, line, correction)
    sigma_s = total(budget)[0]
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

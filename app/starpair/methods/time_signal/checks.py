"""Whether the corrections are of a likely size, and follow one another steadily."""

from collections.abc import Iterator
from itertools import pairwise

from starpair.clocks.kinds_of_time import SIDEREAL_GAIN_S
from starpair.clocks.rates import Drift
from starpair.errors import Notice
from starpair.methods.time_signal.receptions import SLIPS, Reception, moment_text, step_between
from starpair.notation import printing
from starpair.reduction import clock_checks, slips
from starpair.reduction.page import Page, Row
from starpair.sky.instants import tt_minus_utc_days

_FIRST_LEAP_MJD = 41317


def check_size(page: Page, first: Reception) -> Iterator[Notice]:
    """Whether the first correction looks like a wrong zone or date, or is overruled by the book."""
    value_s, row = first.result.value, first.first
    halves = round(value_s / 1800)
    if page.clock.keeps == "utc" and halves and abs(value_s - halves * 1800) < 120:
        message = f"the correction is nearly {abs(halves) / 2:g} h: check both zones"
        yield Notice.warning("zone", message, row.index, "signal")
    a_day_off = abs(abs(value_s) - SIDEREAL_GAIN_S) < 20
    if page.clock.keeps == "sidereal" and a_day_off and not row["date"]:
        message = (
            "the correction is nearly a day's gain of sidereal time; the signal is taken as that "
            f"of {moment_text(page, first.utc_mjd)}, so give its date if that is wrong"
        )
        yield Notice.warning("signal-date", message, row.index, "date")
    if page.clock.correction_s is not None:
        message = (
            "the book gives this clock a correction; clear it to let the signals serve instead"
        )
        yield Notice.warning("correction-given", message, table="page")


def check_run(page: Page, receptions: list[Reception]) -> Iterator[Notice]:
    """Each reception against what the rate so far led one to expect."""
    before = None
    for earlier, later in pairwise(receptions):
        step, row = step_between(page, earlier, later), later.first
        leaps = {tt_minus_utc_days(int(r.utc_mjd)) for r in (earlier, later)}
        if page.clock.keeps == "utc" and earlier.utc_mjd > _FIRST_LEAP_MJD and len(leaps) > 1:
            message = "a leap second lies before this signal; do not interpolate across it"
            yield Notice.warning("leap-second", message, row.index, "date")
        elif wild := list(clock_checks.check_rate("the clock", step, row, SLIPS)):
            yield from wild
        elif before and (jump := list(_check_jump(before, step, row))):
            yield from jump
            before = None  # either rate may be the wrong one
        else:
            before = step


def _check_jump(before: Drift, step: Drift, row: Row) -> Iterator[Notice]:
    miss_s = step.change_s - before.rate_s_per_day * step.days
    # Allowed for: the two readings, a rate that wanders, and the error of the earlier rate.
    if abs(miss_s) > 0.25 + 0.5 * step.days + 0.1 * step.days / before.days:
        message = f"the correction lies {printing.span(miss_s)} off the rate so far"
        message += slips.explanation(miss_s, clock_checks.EAR_S, SLIPS)
        yield Notice.warning("rate-jump", message, row.index, "time")

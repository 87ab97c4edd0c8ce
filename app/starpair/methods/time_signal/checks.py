"""Whether the corrections are of a likely size, and follow one another steadily."""

from itertools import pairwise

from starpair.methods.time_signal.receptions import SLIPS, Reception, moment_text, step_between
from starpair.notation import printing
from starpair.notation.constants import DAY_S
from starpair.reduction import clock_pages, slips
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction
from starpair.sky.instants import tt_minus_utc_days

_FIRST_LEAP_MJD = 41317


def check_size(page: Page, out: Reduction, first: Reception) -> None:
    value_s, row = first.result.value, first.first
    halves = round(value_s / 1800)
    if page.clock.keeps == "utc" and halves and abs(value_s - halves * 1800) < 120:
        message = f"the correction is nearly {abs(halves) / 2:g} h: check both zones"
        out.warn("zone", message, row.index, "signal")
    a_day_off = abs(abs(value_s) - clock_pages.SIDEREAL_GAIN_S) < 20
    if page.clock.keeps == "sidereal" and a_day_off and not row["date"]:
        message = (
            "the correction is nearly a day's gain of sidereal time; the signal is taken as that "
            f"of {moment_text(page, first.utc_mjd)}, so give its date if that is wrong"
        )
        out.warn("signal-date", message, row.index, "date")
    if page.clock.correction_s is not None:
        message = (
            "the book gives this clock a correction; clear it to let the signals serve instead"
        )
        out.warn("correction-given", message, table="page")


def check_run(page: Page, out: Reduction, receptions: list[Reception]) -> None:
    """Each reception against what the rate so far led one to expect."""
    before = None
    for earlier, later in pairwise(receptions):
        change_s, days = step_between(page, earlier, later)
        leaps = {tt_minus_utc_days(int(r.utc_mjd)) for r in (earlier, later)}
        if page.clock.keeps == "utc" and earlier.utc_mjd > _FIRST_LEAP_MJD and len(leaps) > 1:
            message = "a leap second lies before this signal; do not interpolate across it"
            out.warn("leap-second", message, later.first.index, "date")
        elif clock_pages.check_rate(out, "the clock", change_s, days * DAY_S, later.first, SLIPS):
            if before:
                miss_s = change_s - before[0] / before[1] * days
                if abs(miss_s) > 0.25 + 0.5 * days + 0.1 * days / before[1]:
                    message = f"the correction lies {printing.span(miss_s)} off the rate so far"
                    message += slips.explanation(miss_s, clock_pages.EAR_S, SLIPS)
                    out.warn("rate-jump", message, later.first.index, "time")
                    before = None
                    continue
            before = change_s, days

"""A clock's correction from time signals, and its rate from one reception to the next.

The correction is u = T − U, the true time of the signal's arrival less the clock's reading.
"""

from dataclasses import replace
from functools import partial
from itertools import pairwise

from starpair.adjustment.means import mean_and_error
from starpair.clocks.clock import SignalFix
from starpair.clocks.rates import bears_rate
from starpair.methods.time_signal.checks import check_run, check_size
from starpair.methods.time_signal.receptions import (
    Reception,
    find_receptions,
    moment_text,
    read_signals,
    step_between,
)
from starpair.methods.time_signal.working import correction_plots, printed_working
from starpair.notation import kinds
from starpair.notation.fields import Field
from starpair.reduction import quantities, time_conversion
from starpair.reduction.method import Goal, Method, Need
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction, Result, Single


def _reduce(page: Page) -> Reduction:
    notices = list(time_conversion.check(page, "utc"))
    if not time_conversion.is_possible(page, "utc"):
        return Reduction(notices=notices)
    signals, row_notices = read_signals(page)
    receptions, singles, blunders = find_receptions(page, signals)
    notices += row_notices + blunders
    working = partial(printed_working, page, signals, receptions)
    if not receptions:
        return Reduction(singles=singles, notices=notices, working=working)
    notices += check_size(page, receptions[0])
    notices += check_run(page, receptions)
    last = receptions[-1]
    results = [replace(last.result, remark=f"at {moment_text(page, last.utc_mjd)}")]
    if len(receptions) > 1:
        results.append(_mean_rate(page, receptions))
    fixes = [
        SignalFix(page.clock, r.utc_mjd, r.result.value, r.result.sigma, page.origin)
        for r in receptions
    ]
    singles = _with_rates(page, singles, receptions)
    plots = partial(correction_plots, receptions)
    return Reduction(results, singles, notices, fixes, working=working, plots=plots)


def _with_rates(page: Page, singles: list[Single], receptions: list[Reception]) -> list[Single]:
    """The first signal of each reception gets the rate since the reception before."""
    extras = {
        later.first.index: {"clock_rate": step_between(page, earlier, later).rate_s_per_day}
        for earlier, later in pairwise(receptions)
    }
    return [single._replace(extra=extras.get(single.rows[0], {})) for single in singles]


def _mean_rate(page: Page, receptions: list[Reception]) -> Result:
    """From the first reception to the last. Its error comes from the rates in between."""
    steps = [step_between(page, *pair) for pair in pairwise(receptions)]
    rates = [step.rate_s_per_day for step in steps if bears_rate(step.span_s)]
    sigma = mean_and_error(rates)[1] if rates else None
    whole = step_between(page, receptions[0], receptions[-1])
    days, dof = whole.days, max(len(rates) - 1, 0)
    remark = f"mean over {days:.2f} days" if days >= 1 else f"over {days * 24:.1f} h"
    return Result(
        quantities.CLOCK_RATE, whole.rate_s_per_day, sigma, dof, len(steps), remark=remark
    )


TIME_SIGNAL = Method(
    "time-signal",
    "Time signals",
    "The clock's correction from radio, telephone or satellite time, and its rate between them.",
    (
        Field("date", "Date", kinds.DATE, "of the signal; blank follows on from the row above"),
        Field(
            "signal",
            "Signal",
            kinds.TIME,
            "the time announced, in the signals' zone",
            required=True,
        ),
        Field("time", "Clock reading", kinds.TIME, "at the signal or coincidence", required=True),
        Field(
            "dot",
            "Dot",
            kinds.number("", 1, 1000),
            "rhythmic signal: the one that met the beat; the first is 1",
            rare=True,
        ),
        Field(
            "first_dot",
            "Clock at first dot",
            kinds.TIME,
            "to 0.3 s; it finds the dot's number",
            rare=True,
        ),
        Field(
            "delay",
            "Delay",
            kinds.number("s", -10, 10),
            "positive if the signal arrives late",
            default=0.0,
            carry=True,
            rare=True,
        ),
        Field("source", "Source", kinds.TEXT, "the transmitter or receiver", carry=True, rare=True),
    ),
    _reduce,
    settings=(
        Field("signal_zone", "Zone of the signals", kinds.UTC_OFFSET, "blank is UTC", default=0.0),
        Field(
            "dots_per_minute",
            "Dots a minute",
            kinds.number("", 30, 130),
            "of a rhythmic signal; blank is 61",
            default=61.0,
            rare=True,
        ),
        *time_conversion.SETTINGS,
    ),
    needs=Need.DATE | Need.CLOCK,
    gives=(SignalFix,),
    goal=Goal.CLOCK,
)

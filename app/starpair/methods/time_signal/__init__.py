"""A clock's correction from time signals, and its rate from one reception to the next."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

from starpair.adjustment.means import mean_and_error
from starpair.clocks.clock import SignalFix
from starpair.clocks.corrections import SHORTEST_RATE_SPAN_S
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
from starpair.notation.constants import DAY_S
from starpair.notation.fields import Field
from starpair.reduction import clock_pages, quantities
from starpair.reduction.method import Method, Need
from starpair.reduction.page import Page
from starpair.reduction.results import Reduction, Result, Single


def _reduce(page: Page) -> Reduction:
    out = Reduction()
    if not clock_pages.can_convert(page, out, "utc"):
        return out
    signals = read_signals(page, out)
    for signal in signals:
        label = moment_text(page, signal.utc_mjd)
        out.singles.append(
            Single(
                label,
                (signal.row.index,),
                quantities.CLOCK_CORRECTION,
                signal.correction_s,
                signal.row.use,
            )
        )
    receptions = find_receptions(signals, out)
    out.working = partial(printed_working, page, signals, receptions)
    if not receptions:
        return out
    for reception in receptions:
        result = reception.result
        out.handed.append(
            SignalFix(page.clock, reception.utc_mjd, result.value, result.sigma, page.origin)
        )
    last = receptions[-1]
    out.results.append(replace(last.result, remark=f"at {moment_text(page, last.utc_mjd)}"))
    _add_rate(page, out, receptions)
    check_size(page, out, receptions[0])
    check_run(page, out, receptions)
    if len(receptions) > 1:
        out.plots = partial(correction_plots, receptions)
    return out


def _add_rate(page: Page, out: Reduction, receptions: list[Reception]) -> None:
    by_row = {single.rows[0]: single for single in out.singles}
    rates = []
    for earlier, later in pairwise(receptions):
        change_s, days = step_between(page, earlier, later)
        by_row[later.first.index].extra["clock_rate"] = change_s / days
        if days * DAY_S >= SHORTEST_RATE_SPAN_S:
            rates.append(change_s / days)
    if len(receptions) > 1:
        change_s, days = step_between(page, receptions[0], receptions[-1])
        sigma = mean_and_error(rates)[1] if rates else None
        remark = f"mean over {days:.2f} days" if days >= 1 else f"over {days * 24:.1f} h"
        dof, count = max(len(rates) - 1, 0), len(receptions) - 1
        out.results.append(
            Result(quantities.CLOCK_RATE, change_s / days, sigma, dof, count, remark=remark)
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
        *clock_pages.EARTH,
    ),
    needs=Need.DATE | Need.CLOCK,
    gives=(SignalFix,),
)

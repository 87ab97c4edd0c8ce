"""Carrying the observing clock's correction to other clocks, of whatever kind of time.

Each other clock's corrections are fitted by a straight line, which is read at the moment for
which the observing clock's correction was found. With comparisons before and after that
moment, no rate need be known.
"""

from dataclasses import replace
from functools import partial

from starpair.book import schema
from starpair.clocks.clock import CarriedFix, SignalFix, StarFix
from starpair.errors import Notice
from starpair.methods.clock_comparison import checks, results
from starpair.methods.clock_comparison.correction_lines import (
    correction_line,
    other_clocks,
    rate_estimates,
)
from starpair.methods.clock_comparison.working import printed_working
from starpair.notation import kinds
from starpair.notation.fields import Field
from starpair.reduction import time_conversion
from starpair.reduction.method import Goal, Method, Need, Table
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction


def _reduce(page: Page) -> Reduction:
    others, notices = other_clocks(page)
    correction = page.correction
    if not correction.known and page.clock.keeps != "utc":
        message = (
            "needs the observing clock's correction: type it, or add a page of stars or signals"
        )
        lack = Notice.needs("no-clock-correction", message, table="page")
        return Reduction(notices=[*notices, lack])
    if not others:
        return Reduction(notices=notices)

    # With the observing clock's correction held constant, its rate shows in the other clocks.
    start_s = correction.at(others[0].readings_s[0])
    steady = replace(
        correction, readings_s=[0.0], corrections_s=[start_s], rates_s_per_day=(0.0, 0.0)
    )
    sound = []
    flagged: set[Row] = set()
    for other in others:
        line = correction_line(page, other, steady)
        blunders = checks.blunders(line)
        troubles = list(blunders.values() or checks.check_run(line))
        flagged.update(blunders)
        notices += troubles
        if not troubles:
            sound.append(line)
    estimates = rate_estimates(page, sound)
    notices += checks.check_rates_agree(estimates)
    rate = results.observing_rate(page, estimates) if estimates else None
    if rate and page.clock.rate_s_per_day is None and not any(correction.rates_s_per_day):
        correction = replace(correction, rates_s_per_day=(rate.value, rate.value))

    lines = [correction_line(page, other, correction) for other in others]
    found = [results.clock_result(page, line, correction) for line in lines]
    singles = [results.clock_single(line, flagged) for line in lines]
    fixes = [fix for line in lines for fix in results.carried_fixes(page, line, correction)]
    if rate:
        found.append(rate)
        fixes.append(results.rate_fix(page, correction, lines[0].epoch_s, rate.value))
    working = partial(printed_working, page, lines, correction, sound)
    return Reduction(found, singles, notices, fixes, working=working)


_CLOCK = {field.key: field for field in schema.CLOCK}
_OTHERS = (
    replace(_CLOCK["keeps"], label="The time it keeps", required=True, default=None),
    replace(_CLOCK["utc_offset"], label="Zone", default=0.0),
    replace(
        _CLOCK["rate"], label="Known rate", note="change of its correction; positive if it loses"
    ),
    Field(
        "dial",
        "Dial",
        kinds.choice((12, 24)),
        "hours; blank is 12 unless a reading passes 13 h",
        rare=True,
    ),
)
CLOCK_COMPARISON = Method(
    "clock-comparison",
    "Clock comparison",
    "Carries the observing clock's correction to other clocks: sidereal, mean, UTC or zone.",
    (
        Field(
            "other",
            "Other clock",
            kinds.TEXT,
            "its name, as listed among the other clocks",
            required=True,
        ),
        Field("reads", "Its reading", kinds.TIME, "of the other clock", required=True),
        Field("time", "Observing clock", kinds.TIME, "its reading at that beat", required=True),
    ),
    _reduce,
    settings=time_conversion.SETTINGS,
    extra_tables=(Table("others", "Other clocks", _OTHERS, named=True),),
    needs=Need.DATE | Need.CLOCK,
    takes=(SignalFix, StarFix),
    gives=(CarriedFix,),
    goal=Goal.CLOCK,
)

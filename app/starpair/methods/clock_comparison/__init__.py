"""Carrying the observing clock's correction to other clocks, of whatever kind of time.

Each other clock's corrections are fitted by a straight line, which is read at the moment for
which the observing clock's correction was found. With comparisons before and after that
moment, no rate need be known.
"""

import math
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from starpair.adjustment.means import mean_and_error
from starpair.book import schema
from starpair.clocks.clock import CarriedFix, Correction, RateFix, SignalFix, StarFix
from starpair.methods.clock_comparison.lines import (
    Line,
    fit_line,
    other_clocks,
    rate_estimates,
    row_instants_mjd,
    true_time_s,
)
from starpair.methods.clock_comparison.working import printed_working
from starpair.notation import kinds, printing
from starpair.notation.constants import DAY_S
from starpair.notation.fields import Field
from starpair.reduction import clock_pages, quantities
from starpair.reduction.method import Method, Need, Table
from starpair.reduction.page import Page
from starpair.reduction.results import BudgetLine, Reduction, Result, Single

_RATES_AGREE_S = 0.25  # over the time between the comparisons


def _reduce(page: Page) -> Reduction:
    out = Reduction()
    others = other_clocks(page, out)
    correction = page.correction
    if not correction.known and page.clock.keeps != "utc":
        message = (
            "needs the observing clock's correction: type it, or add a page of stars or signals"
        )
        out.warn("no-clock-correction", message, level="needs", table="page")
        return out
    if not others:
        return out
    steady = replace(
        correction,
        readings_s=[0.0],
        corrections_s=[correction.at(others[0].readings_s[0])],
        rates_s_per_day=(0.0, 0.0),
    )
    unrated = [fit_line(page, other, steady) for other in others]
    sound = [line for line in unrated if _check(line, out)]
    rate = _observing_rate(page, sound, out)
    if rate and page.clock.rate_s_per_day is None and not any(correction.rates_s_per_day):
        correction = replace(correction, rates_s_per_day=(rate.value, rate.value))
    lines = [fit_line(page, other, correction) for other in others]
    for line in lines:
        _record(page, out, line, correction)
    if rate:
        out.results.append(rate)
        at_s = lines[0].epoch_s
        u_s = float(correction.at(at_s))
        instant = float(page.scale.utc_mjd(at_s + u_s))
        out.handed.append(
            RateFix(page.clock, instant, u_s, correction.sigma_s, page.origin, rate.value)
        )
    out.working = partial(printed_working, page, lines, correction, sound)
    return out


def _check(line: Line, out: Reduction) -> bool:
    """Warn of slips; true if the clock's run can be trusted for a rate."""
    other, values_s = line.other, line.corrections_s
    guesses = clock_pages.reading_slips(-1, f"the reading of {other.clock.name}")
    guesses += clock_pages.reading_slips(1, "the observing clock's reading")
    groups = other.sittings
    troubles = [
        bool(
            clock_pages.check_sitting(
                out, [other.rows[k] for k in own], values_s[own].tolist(), guesses
            )
        )
        for own in groups
    ]
    for earlier, later in pairwise(groups) if not any(troubles) else ():
        change_s, span_s = (
            float(v[later].mean() - v[earlier].mean()) for v in (values_s, other.readings_s)
        )
        row = other.rows[later[0]]
        troubles.append(
            not clock_pages.check_rate(out, other.clock.name, change_s, span_s, row, guesses)
        )
    return not any(troubles)


def _observing_rate(page: Page, unrated: list[Line], out: Reduction) -> Result | None:
    if not (estimates := rate_estimates(page, unrated)):
        return None
    rates = [rate for _, rate in estimates]
    days = (
        min(float(np.ptp(line.other.readings_s[line.other.used])) for line, _ in estimates) / DAY_S
    )
    if (max(rates) - min(rates)) * days > _RATES_AGREE_S:
        found = ", ".join(
            f"{printing.signed(r)} by {line.other.clock.name}" for line, r in estimates
        )
        out.warn("rates-disagree", f"the observing clock's daily rate is {found}", table="page")
    value, sigma = mean_and_error(rates)
    remark = "that night, from " + " and ".join(line.other.clock.name for line, _ in estimates)
    return Result(
        quantities.CLOCK_RATE, value, sigma, len(rates) - 1, len(rates), page.clock.name, remark
    )


def _record(page: Page, out: Reduction, line: Line, correction: Correction) -> None:
    other, quantity = line.other, quantities.CLOCK_CORRECTION
    name, count = other.clock.name, int(other.used.sum())
    reads_s = float(true_time_s(page, other.clock, correction, line.epoch_s)) - line.value_s
    parts = [
        ("Scatter", line.sigma_s, "about the straight line"),
        ("Observing clock", correction.sigma_s, "its correction"),
    ]
    budget = tuple(BudgetLine(source, s, basis) for source, s, basis in parts if s is not None)
    shown = () if correction.sigma_s is None else budget
    remark = f"at its reading {printing.hms(reads_s % other.dial_s, 0)}"
    out.results.append(
        Result(quantity, line.value_s, line.sigma_s, line.dof, count, name, remark, budget=shown)
    )
    rows = tuple(row.index for row in other.rows if row.use)
    flagged = any(notice.code == "blunder" and notice.row in rows for notice in out.notices)
    out.singles.append(Single(name, rows, quantity, line.value_s, subject=name, flagged=flagged))
    sigma_s = math.hypot(*(part.sigma for part in budget)) if budget else None
    for own in other.sittings:
        instant = float(row_instants_mjd(page, correction, other.readings_s[own].mean()))
        value_s = float(line.corrections_s[own].mean())
        out.handed.append(
            CarriedFix(
                other.clock, instant, value_s, sigma_s, page.origin, other.clock.rate_s_per_day
            )
        )


_CLOCK = {field.key: field for field in schema.CLOCK}
_OTHERS = (
    replace(_CLOCK["keeps"], label="The time it keeps", required=True, default=None),
    _CLOCK["utc_offset"],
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
    settings=clock_pages.EARTH,
    extra_tables=(Table("others", "Other clocks", _OTHERS, named=True),),
    needs=Need.DATE | Need.CLOCK,
    takes=(SignalFix, StarFix),
    gives=(CarriedFix,),
)

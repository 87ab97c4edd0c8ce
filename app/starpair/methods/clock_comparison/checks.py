"""Slips in a comparison. A clock that shows one is not used for the observing clock's rate."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from starpair.clocks.rates import Drift
from starpair.errors import Notice
from starpair.methods.clock_comparison.correction_lines import Line
from starpair.notation import printing
from starpair.notation.constants import DAY_S
from starpair.reduction import clock_checks
from starpair.reduction.page import Row
from starpair.reduction.slips import Slip

_RATES_AGREE_S = 0.25  # over the time between the comparisons


def _slips(line: Line) -> list[Slip]:
    own = clock_checks.reading_slips(-1, f"the reading of {line.other.clock.name}")
    return own + clock_checks.reading_slips(1, "the observing clock's reading")


def blunders(line: Line) -> dict[Row, Notice]:
    """The rows that disagree with the rest of their sitting, each with its warning."""
    found: dict[Row, Notice] = {}
    for own in line.other.sittings:
        rows = [line.other.rows[k] for k in own]
        found |= clock_checks.sitting_blunders(rows, line.corrections_s[own].tolist(), _slips(line))
    return found


def check_run(line: Line) -> Iterator[Notice]:
    """Whether the correction changes at a likely rate from one sitting to the next."""
    other = line.other
    for earlier, later in pairwise(other.sittings):
        before_s, after_s = (float(line.corrections_s[own].mean()) for own in (earlier, later))
        span_s = float(other.readings_s[later].mean() - other.readings_s[earlier].mean())
        drift = Drift(after_s - before_s, span_s / DAY_S)
        row = other.rows[later[0]]
        yield from clock_checks.check_rate(other.clock.name, drift, row, _slips(line))


def check_rates_agree(estimates: list[tuple[Line, float]]) -> Iterator[Notice]:
    if not estimates:
        return
    rates = [rate for _, rate in estimates]
    span_s = min(float(np.ptp(line.other.readings_s[line.other.used])) for line, _ in estimates)
    if (max(rates) - min(rates)) * span_s / DAY_S > _RATES_AGREE_S:
        found = ", ".join(
            f"{printing.signed(rate)} by {line.other.clock.name}" for line, rate in estimates
        )
        message = f"the observing clock's daily rate is {found}"
        yield Notice.warning("rates-disagree", message, table="page")

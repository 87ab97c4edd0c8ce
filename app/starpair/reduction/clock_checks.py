"""Checks shared by the pages that set a clock against a signal or another clock."""

from collections.abc import Iterator, Sequence
from statistics import median

from starpair.clocks.kinds_of_time import SIDEREAL_GAIN_S
from starpair.clocks.rates import Drift
from starpair.errors import Notice
from starpair.notation import printing
from starpair.notation.constants import TIME_SECOND
from starpair.reduction import slips
from starpair.reduction.page import Row

WILD_RATE_S_PER_DAY = 60.0  # no clock in working order gains or loses so much
EAR_S = 0.35  # two estimates of one beat may differ by this


def reading_slips(sign: int, what: str) -> list[slips.Slip]:
    """Miscounts of a clock reading that enters a correction with this sign."""
    beats = [
        (sign * 0.5, f"{what} is one beat too late"),
        (-sign * 0.5, f"{what} is one beat too early"),
    ]
    return slips.time_slips(sign / TIME_SECOND, what) + beats


def sitting_blunders(
    rows: Sequence[Row], values_s: Sequence[float], guesses: Sequence[slips.Slip]
) -> dict[Row, Notice]:
    """The rows whose correction disagrees with the others of their sitting, each with its warning.
    Of two that disagree, the later is named."""
    usual_s = median(values_s) if len(values_s) > 2 else values_s[0]
    others = "the others" if len(rows) > 2 else f"row {rows[0].index + 1}"
    blunders = {}
    for row, value_s in zip(rows, values_s, strict=True):
        if abs(miss_s := value_s - usual_s) > EAR_S:
            message = f"the correction lies {printing.span(miss_s)} from {others}"
            message += slips.explanation(miss_s, EAR_S, guesses)
            blunders[row] = Notice.warning("blunder", message, row.index, "time")
    return blunders


def check_rate(
    name: str, drift: Drift, row: Row, guesses: Sequence[slips.Slip]
) -> Iterator[Notice]:
    """Warns if no working clock changes its correction so fast, and names the likely cause."""
    change_s, days = drift
    gain_s = SIDEREAL_GAIN_S * days
    # The second limit still catches a miscounted minute when the corrections are a day apart.
    if abs(change_s) < 2 * EAR_S + min(WILD_RATE_S_PER_DAY * days, 45.0 + gain_s / 20):
        return
    message = f"the correction of {name} changes by {printing.span(change_s)} in {days * 24:.1f} h"
    if abs(abs(change_s) - gain_s) < 0.1 * gain_s:
        message += ", as sidereal against mean time: is it right what the clock keeps?"
    else:
        likely = slips.explanation(change_s, EAR_S + 10 * days, guesses)
        message += likely or ": misread, or was the clock reset?"
    yield Notice.warning("wild-rate", message, row.index, "time")

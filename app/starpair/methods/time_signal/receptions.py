"""From the rows to the signals, and from those to the correction at each reception."""

import math
from dataclasses import dataclass
from statistics import fmean

from starpair.clocks.corrections import sittings
from starpair.notation.constants import DAY_S, centred
from starpair.reduction import clock_pages
from starpair.reduction.averaging import average
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Reduction, Result
from starpair.sky.instants import mjd_of, moment_of
from starpair.sky.time_scale import pace

_OUT_OF_ORDER_DAYS = 4 / 24  # an undated signal may lie this much before the row above
_BEAT_SIGMA_S = 0.07
SLIPS = clock_pages.reading_slips(-1, "the clock reading")


@dataclass(frozen=True)
class Signal:
    """One row. `after_s` is what the dots and the delay add to the announced time."""

    row: Row
    announced_mjd: float
    after_s: float
    true_s: float  # on the clock's scale

    @property
    def utc_mjd(self) -> float:
        return self.announced_mjd + self.after_s / DAY_S

    @property
    def correction_s(self) -> float:
        return float(centred(self.true_s - self.row["time"], DAY_S))


@dataclass(frozen=True)
class Reception:
    """The mean of the signals heard at one sitting."""

    first: Row
    utc_mjd: float
    result: Result


def read_signals(page: Page, out: Reduction) -> list[Signal]:
    signals: list[Signal] = []
    previous_mjd = None
    for row in page.tables["readings"]:
        if row["signal"] is None or (previous_mjd is None and not row.ready and not row["date"]):
            continue
        announced_mjd = _announced_mjd(page, row, previous_mjd)
        previous_mjd = announced_mjd if row.use else previous_mjd
        if not row.ready:
            continue
        after_s = _dots_s(page, row, out) + row["delay"]
        utc_mjd = announced_mjd + after_s / DAY_S
        signal = Signal(
            row, announced_mjd, after_s, float(page.scale.near(utc_mjd).time_s(utc_mjd))
        )
        if row.use and any(s.row.use and s.utc_mjd == utc_mjd for s in signals[-1:]):
            message = "this is the same signal as in the row above; on another day, give the date"
            out.warn("repeated-signal", message, row.index, "date")
        signals.append(signal)
    return signals


def _announced_mjd(page: Page, row: Row, previous_mjd: float | None) -> float:
    """A row without a date follows on from the one above; the first lies on the page's date."""
    fraction = (row["signal"] - page.settings["signal_zone"]) / DAY_S
    if row["date"]:
        return mjd_of(row["date"]) + fraction
    if previous_mjd is not None:
        earliest_mjd = previous_mjd - _OUT_OF_ORDER_DAYS
    elif page.clock.keeps == "sidereal":
        earliest_mjd = page.scale.noon_mjd
    else:
        earliest_mjd = (
            float(page.scale.utc_mjd(row["time"] + page.correction.at(row["time"]))) - 0.5
        )
    return math.ceil(earliest_mjd - fraction) + fraction


def _dots_s(page: Page, row: Row, out: Reduction) -> float:
    """The time from the first dot of a rhythmic signal to the one that met the clock's beat."""
    interval_s, dot = 60 / page.settings["dots_per_minute"], row["dot"]
    if row["first_dot"] is not None:
        clock_interval_s = interval_s * pace(page.clock.keeps)
        counted = 1 + centred(row["time"] - row["first_dot"], DAY_S) / clock_interval_s
        if dot is None and (counted < 0.5 or abs(counted - round(counted)) > 0.35):
            message = f"the first dot's reading makes this dot {counted:.1f}, which is in doubt"
            out.warn("dot-count", message, row.index, "first_dot")
        elif dot is not None and abs(counted - dot) > 0.5:
            message = f"the first dot's reading makes this dot {round(counted)}, not {dot:g}"
            out.warn("dot-count", message, row.index, "dot")
        dot = round(counted) if dot is None else dot
    if dot is not None and dot % 1:
        out.warn("dot-count", "a dot's number is a whole number", row.index, "dot")
    return 0.0 if dot is None else (dot - 1) * interval_s


def find_receptions(signals: list[Signal], out: Reduction) -> list[Reception]:
    receptions = []
    for group in sittings([signal.utc_mjd * DAY_S for signal in signals]):
        singles = [out.singles[k] for k in group]
        if (result := average(singles, _BEAT_SIGMA_S)) is None:
            continue
        if len(singles) == 1:
            singles[0].residual = None
        used = [signals[k] for k in group if signals[k].row.use]
        offsets_s = [centred(s.correction_s - result.value, DAY_S) for s in used]
        odd = clock_pages.check_sitting(out, [s.row for s in used], offsets_s, SLIPS)
        for k in group:
            out.singles[k].flagged = signals[k].row in odd
        receptions.append(Reception(used[0].row, fmean(s.utc_mjd for s in used), result))
    return receptions


def step_between(page: Page, earlier: Reception, later: Reception) -> tuple[float, float]:
    """The change of the correction, and the time between in days of the clock's own scale."""
    days = later.utc_mjd - earlier.utc_mjd
    change_s = centred(later.result.value - earlier.result.value, DAY_S)
    return change_s, days * pace(page.clock.keeps)


def moment_text(page: Page, utc_mjd: float) -> str:
    """An instant in the signals' own time, to the second."""
    moment = moment_of(utc_mjd + (page.settings["signal_zone"] + 0.5) / DAY_S)
    return f"{moment:%Y-%m-%d %H:%M:%S}"

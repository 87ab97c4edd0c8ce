"""From the rows to the signals, and from those to the correction at each reception."""

from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean

from starpair.clocks.dating import first_from_s, following_s
from starpair.clocks.rates import Drift, drift_between, sittings
from starpair.errors import Notice
from starpair.notation.constants import DAY_S, centred
from starpair.reduction import clock_checks
from starpair.reduction.averaging import average
from starpair.reduction.page import Page, Row
from starpair.reduction.quantities import CLOCK_CORRECTION
from starpair.reduction.results import Result, Single
from starpair.sky.instants import mjd_of, moment_of
from starpair.sky.time_scale import pace

_BEAT_SIGMA_S = 0.07  # of one signal taken by ear, at best
SLIPS = clock_checks.reading_slips(-1, "the clock reading")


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


def read_signals(page: Page) -> tuple[list[Signal], list[Notice]]:
    signals: list[Signal] = []
    notices: list[Notice] = []
    previous_s = None
    for row in page.tables["readings"]:
        if row["signal"] is None or (previous_s is None and not row.ready and not row["date"]):
            continue
        announced_s = _announced_s(page, row, previous_s)
        if row.use:
            previous_s = announced_s
        if not row.ready:
            continue
        notices += _check_dot(page, row)
        announced_mjd = mjd_of(page.date) + announced_s / DAY_S
        after_s = _dots_s(page, row) + row["delay"]
        utc_mjd = announced_mjd + after_s / DAY_S
        true_s = float(page.scale.near(utc_mjd).time_s(utc_mjd))
        if row.use and signals and signals[-1].row.use and signals[-1].utc_mjd == utc_mjd:
            message = "this is the same signal as in the row above; on another day, give the date"
            notices.append(Notice.warning("repeated-signal", message, row.index, "date"))
        signals.append(Signal(row, announced_mjd, after_s, true_s))
    return signals, notices


def _announced_s(page: Page, row: Row, previous_s: float | None) -> float:
    """The announced time, in seconds from 0 h UTC of the page's date.

    A row without a date follows on from the one above. The first lies in the night of the page's
    date if the clock is sidereal, and otherwise within 12 hours of the clock's reading.
    """
    utc_s = float(row["signal"] - page.settings["signal_zone"])
    if row["date"]:
        return (mjd_of(row["date"]) - mjd_of(page.date)) * DAY_S + utc_s
    if previous_s is not None:
        return following_s(utc_s, previous_s)
    if page.clock.keeps == "sidereal":
        earliest_mjd = page.scale.noon_mjd
    else:
        true_s = row["time"] + page.correction.at(row["time"])
        earliest_mjd = float(page.scale.utc_mjd(true_s)) - 0.5
    return first_from_s(utc_s, (earliest_mjd - mjd_of(page.date)) * DAY_S)


def _dot_interval_s(page: Page) -> float:
    return float(60 / page.settings["dots_per_minute"])


def _counted_dot(page: Page, row: Row) -> float | None:
    """The dot's number as it follows from the clock's reading at the first dot, unrounded."""
    if row["first_dot"] is None:
        return None
    elapsed_s = float(centred(row["time"] - row["first_dot"], DAY_S))
    return 1 + elapsed_s / (_dot_interval_s(page) * pace(page.clock.keeps))


def _dots_s(page: Page, row: Row) -> float:
    """The time from the first dot of a rhythmic signal to the one that met the clock's beat."""
    dot = row["dot"]
    if dot is None:
        counted = _counted_dot(page, row)
        dot = 1 if counted is None else round(counted)
    return float(dot - 1) * _dot_interval_s(page)


def _check_dot(page: Page, row: Row) -> Iterator[Notice]:
    dot, counted = row["dot"], _counted_dot(page, row)
    if counted is not None:
        if dot is None and (counted < 0.5 or abs(counted - round(counted)) > 0.35):
            message = f"the first dot's reading makes this dot {counted:.1f}, which is in doubt"
            yield Notice.warning("dot-count", message, row.index, "first_dot")
        elif dot is not None and abs(counted - dot) > 0.5:
            message = f"the first dot's reading makes this dot {round(counted)}, not {dot:g}"
            yield Notice.warning("dot-count", message, row.index, "dot")
    if dot is not None and dot % 1:
        yield Notice.warning("dot-count", "a dot's number is a whole number", row.index, "dot")


def find_receptions(
    page: Page, signals: list[Signal]
) -> tuple[list[Reception], list[Single], list[Notice]]:
    """The receptions in order of time, a single for each signal, and warnings of blunders."""
    singles = [
        Single(
            moment_text(page, s.utc_mjd),
            (s.row.index,),
            CLOCK_CORRECTION,
            s.correction_s,
            s.row.use,
        )
        for s in signals
    ]
    receptions = []
    blunders: dict[Row, Notice] = {}
    for group in sittings([signal.utc_mjd * DAY_S for signal in signals]):
        averaged, result = average([singles[k] for k in group], _BEAT_SIGMA_S)
        if result is None:
            continue
        used = [signals[k] for k in group if signals[k].row.use]
        offsets_s = [centred(s.correction_s - result.value, DAY_S) for s in used]
        blunders |= clock_checks.sitting_blunders([s.row for s in used], offsets_s, SLIPS)
        for k, single in zip(group, averaged, strict=True):
            residual = single.residual if len(group) > 1 else None
            singles[k] = single._replace(residual=residual, flagged=signals[k].row in blunders)
        receptions.append(Reception(used[0].row, fmean(s.utc_mjd for s in used), result))
    return receptions, singles, list(blunders.values())


def step_between(page: Page, earlier: Reception, later: Reception) -> Drift:
    """The drift from one reception to another, in days of the time that the clock keeps."""
    days = (later.utc_mjd - earlier.utc_mjd) * pace(page.clock.keeps)
    return drift_between(earlier.result.value, later.result.value, days)


def moment_text(page: Page, utc_mjd: float) -> str:
    """An instant in the signals' own time, to the second."""
    moment = moment_of(utc_mjd + (page.settings["signal_zone"] + 0.5) / DAY_S)
    return f"{moment:%Y-%m-%d %H:%M:%S}"

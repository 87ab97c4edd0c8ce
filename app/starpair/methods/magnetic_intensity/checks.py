"""What the readings of swings and deflections say of each other."""

from collections.abc import Iterator, Sequence
from statistics import median

from starpair.errors import Notice
from starpair.methods.magnetic_intensity.observations import (
    DeflectionSet,
    Determination,
    SwingSet,
    free_needle_rows,
    interval_s,
    mean_reading_rad,
)
from starpair.notation.constants import ARCMIN, DAY_S, centred
from starpair.notation.printing import signed
from starpair.reduction.page import Page, Row
from starpair.reduction.slips import circle_slips, explanation
from starpair.reduction.survey.agreement import outliers

INTERVAL_SIGMA_S = 0.2  # of two transits timed by eye and ear; those of 1903 scatter by 0.15 s
_CIRCLE_LIMIT_RAD = 1.5 * ARCMIN  # the handbook's, for the mean of four readings
_SETS_LIMIT = 0.001  # of T; a few degrees or a disturbed field change it by less
_SINGLE_SIGMA = 0.0005  # of H; twice the scatter of the handbook's example
_TEMPERATURE_LIMIT_C = 5.0  # no magnet follows such a change within one set


def check_swings(page: Page, sets: Sequence[SwingSet]) -> Iterator[Notice]:
    for row in page.rows:
        if row.use and row["horizontal"] is None and not interval_s(row):
            yield Notice.error("swing-time", "ends as it starts, and is left out", row.index, "end")
    firsts: dict[str, SwingSet] = {}
    for each in sets:
        yield from _check_intervals(each)
        yield from _check_count(each)
        yield from check_temperatures(each.rows)
        first = firsts.setdefault(each.magnet.casefold(), each)
        if abs(each.swing_s / first.swing_s - 1) > _SETS_LIMIT:
            message = (
                f"{each.label} gives T = {each.swing_s:.4f} s, but its first set "
                f"{first.swing_s:.4f} s; check the times, the count and the arc"
            )
            yield Notice.warning("swing-sets", message, each.rows[-1].index, "end")


def _check_intervals(swings: SwingSet) -> Iterator[Notice]:
    intervals_s = [interval_s(row) for row in swings.rows]
    for miss in outliers(intervals_s, [INTERVAL_SIGMA_S] * len(intervals_s)):
        message = (
            f"its interval differs by {signed(miss.size, 1)} s from the others of {swings.label}, "
            f"and {miss.allowed:.1f} s is allowed; one swing takes {swings.timed_s:.1f} s"
        )
        yield Notice.warning("swing-time", message, swings.rows[miss.place].index, "end")


def _check_count(swings: SwingSet) -> Iterator[Notice]:
    """The starts alone give T well enough to count the transits from start to end."""
    rows = sorted((r for r in swings.rows if r["transit"] is not None), key=lambda r: r["transit"])
    rough_s = [
        (late["start"] - early["start"]) % DAY_S / (late["transit"] - early["transit"])
        for early, late in zip(rows, rows[len(rows) // 2 :], strict=False)
        if late["transit"] > early["transit"]
    ]
    if len(rough_s) < 4 or not median(rough_s):
        return
    count = median(map(interval_s, rows)) / median(rough_s)
    # The rough T is good to about 0.3 %, and a miscount is of two transits: they go both ways.
    if abs(count / swings.swings - 1) > 0.012:
        message = (
            f"the starts of {swings.label} put {count:.0f} transits between start and end, "
            f"and the page has swings = {swings.swings:g}"
        )
        yield Notice.warning("swing-count", message, rows[-1].index, "end")


def check_temperatures(rows: Sequence[Row]) -> Iterator[Notice]:
    read = [row for row in rows if row["temperature"] is not None]
    for row in read:
        miss_c = row["temperature"] - median(other["temperature"] for other in read)
        if abs(miss_c) > _TEMPERATURE_LIMIT_C:
            message = f"its temperature differs by {signed(miss_c, 1)} °C from that of its set"
            yield Notice.warning("magnet-temperature", message, row.index, "temperature")


def check_middle(page: Page, deflections: DeflectionSet) -> Iterator[Notice]:
    """The needle is turned equally far each way, so the four readings centre on the free one."""
    if not (free := free_needle_rows(page)):
        return
    miss_rad = float(centred(deflections.middle_rad - mean_reading_rad(free)))
    if abs(miss_rad) > _CIRCLE_LIMIT_RAD:
        numbers = ", ".join(str(row.index + 1) for row in deflections.rows)
        message = (
            f"the mean reading of {deflections.label} (rows {numbers}) misses the free needle by "
            f"{signed(miss_rad / ARCMIN, 1)}′, and {_CIRCLE_LIMIT_RAD / ARCMIN:g}′ is allowed"
        )
        slips = circle_slips(page, 1 / 4, "one of these readings")
        message += explanation(miss_rad, _CIRCLE_LIMIT_RAD, slips)
        yield Notice.warning("deflection-middle", message, deflections.rows[-1].index, "horizontal")


def check_marks(page: Page) -> Iterator[Notice]:
    firsts: dict[str, Row] = {}
    for row in page.rows:
        if row.use and row["mark"]:
            first = firsts.setdefault(row["mark"].casefold(), row)
            moved_rad = float(centred(row["horizontal"].mean_rad - first["horizontal"].mean_rad))
            if abs(moved_rad) > _CIRCLE_LIMIT_RAD:
                message = (
                    f"{row['mark']} reads {signed(moved_rad / ARCMIN, 1)}′ from row "
                    f"{first.index + 1}; the circle was misread or has moved"
                )
                yield Notice.warning("mark-moved", message, row.index, "horizontal")


def disagreeing(found: Sequence[Determination]) -> dict[int, Notice]:
    """By their place in `found`, the values of H that the others contradict."""
    values_nt = [each.intensity_nt for each in found]
    notices = {}
    for miss in outliers(values_nt, [_SINGLE_SIGMA * median(values_nt)] * len(found)):
        deflections = found[miss.place].deflections
        message = (
            f"H from {deflections.label} differs by {signed(miss.size, 0)} nT from the rest, and "
            f"{miss.allowed:.0f} nT is allowed; check its readings, swings and constant"
        )
        row = deflections.rows[-1].index
        notices[miss.place] = Notice.warning("intensity-disagrees", message, row, "horizontal")
    return notices

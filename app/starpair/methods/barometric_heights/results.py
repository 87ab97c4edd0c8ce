"""A barometric page's heights, checks and printed working."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import fmean

from starpair.errors import Notice
from starpair.methods.barometric_heights.solution import Day, Height
from starpair.notation.printing import signed
from starpair.reduction.blocks import Block, Grid, Paragraph
from starpair.reduction.page import Page
from starpair.reduction.results import Assumption, Reduction, Result
from starpair.reduction.survey.agreement import outliers
from starpair.reduction.survey.quantities import HEIGHT_DIFFERENCE, with_subjects
from starpair.reduction.survey_observations import HeightDifference
from starpair.reduction.working import formulas

_ANEROID_LIMIT_HPA = 2.67  # 2 mmHg, beyond which the handbook has the aneroid reset
_BASE_JUMP_HPA = 6.0  # more than weather does between two readings, less than a misread ten


def reduce_heights(page: Page) -> Reduction:
    rows = [row for row in page.rows if row.use]
    if not rows:
        return Reduction()
    day = Day(
        page, rows, page.settings["base"] or page.tables["readings"][0]["at"] or rows[0]["at"]
    )
    if not day.base_hpa:
        message = f"needs the pressure at the base, or a reading of the aneroid at {day.base}"
        return Reduction(notices=[Notice.needs("no-base", message, rows[0].index, "base_pressure")])
    heights = day.heights()
    by_point: dict[str, list[Height]] = {}
    for height in heights:
        by_point.setdefault(height.row["at"].casefold(), []).append(height)
    revisits = [notice for same in by_point.values() for notice in _check_visits(same)]
    return Reduction(
        with_subjects([_result(day, same) for same in by_point.values()]),
        notices=[*_check_aneroid(day), *_check_base(day), *_check_temperature(day), *revisits],
        handed=[_observation(day, height) for height in heights],
        working=lambda: _working(day, heights),
        assumptions=list(_assumptions(day)) if heights else [],
    )


def _observation(day: Day, height: Height) -> HeightDifference:
    row = height.row
    return HeightDifference(
        page=day.page.number,
        rows=(row.index,),
        at=day.base,
        to=row["at"],
        sigma=height.sigma_m,
        difference_m=height.height_m,
    )


def _result(day: Day, same: Sequence[Height]) -> tuple[str, str, Result]:
    weights = [height.sigma_m**-2 for height in same]
    mean_m = fmean([height.height_m for height in same], weights)
    result = Result(
        HEIGHT_DIFFERENCE,
        mean_m,
        1 / math.sqrt(sum(weights)),
        count=len(same),
        remark=f"above {day.base}",
    )
    return day.base, same[0].row["at"], result


def _check_aneroid(day: Day) -> Iterator[Notice]:
    if day.has_two_barometers and not day.at_base:
        message = (
            f"the aneroid is never compared at {day.base}, so its correction is taken as zero; "
            "each hPa of it is 8 m of height"
        )
        yield Notice.warning("no-comparison", message, key="base", table="page")
    for (before, first_hpa), (row, second_hpa) in pairwise(day.comparisons_hpa.items()):
        if abs(second_hpa - first_hpa) > _ANEROID_LIMIT_HPA:
            message = (
                f"the aneroid's correction has changed by {signed(second_hpa - first_hpa, 1)} hPa "
                f"since row {before.index + 1}: misread, or knocked? "
                "After a knock, begin a new page"
            )
            yield Notice.warning("aneroid-changed", message, row.index, "pressure")


def _check_base(day: Day) -> Iterator[Notice]:
    key = "base_pressure" if day.has_two_barometers else "pressure"
    read = [row for row in (day.rows if day.has_two_barometers else day.at_base) if row[key]]
    for before, row in pairwise(read):
        if abs(change_hpa := row[key] - before[key]) > _BASE_JUMP_HPA:
            message = (
                f"the pressure at the base has changed by {signed(change_hpa, 1)} hPa since row "
                f"{before.index + 1}: misread, or weather too unsettled for heights?"
            )
            yield Notice.warning("base-pressure", message, row.index, key)


def _check_temperature(day: Day) -> Iterator[Notice]:
    unread = all(row["temperature"] is None and row["base_temperature"] is None for row in day.rows)
    if unread and len(day.rows) > len(day.at_base):
        message = "no temperature is given, so 15 °C is taken; 3 °C change a height by 1 %"
        yield Notice.warning("no-temperature", message, key="temperature")


def _check_visits(same: Sequence[Height]) -> Iterator[Notice]:
    for miss in outliers([each.height_m for each in same], [each.sigma_m for each in same]):
        row = same[miss.place].row
        message = (
            f"this height of {row['at']} differs from its others by {signed(miss.size, 0)} m, "
            f"and {miss.allowed:.0f} m is allowed"
        )
        yield Notice.warning("heights-disagree", message, row.index, "pressure")


def _assumptions(day: Day) -> Iterator[Assumption]:
    if not day.page.settings["base"]:
        yield Assumption(
            "base", f"no base is named, so the first point, {day.base}, is taken", "base"
        )
    if day.page.settings["weather.humidity"] is None:
        yield Assumption("humidity", "no humidity is given, so 50 % is taken", "weather.humidity")
    if not day.is_timed:
        message = "not every row has a time, so the rows are taken to follow at equal intervals"
        yield Assumption("times", message, "time", "readings")
    if not day.has_two_barometers:
        change = "change evenly between the visits" if len(day.at_base) > 1 else "stay as it was"
        message = f"no barometer is read at the base, so the pressure there is taken to {change}"
        yield Assumption("base-pressure", message, "base_pressure", "readings")
    elif len(day.at_base) == 1:
        message = "the aneroid is compared only once, so its correction is taken as constant"
        yield Assumption("aneroid-drift", message, "at", "readings")


def _working(day: Day, heights: Sequence[Height]) -> list[Block]:
    blocks = formulas("ΔH = (287.05 / g) (T + 273.15) ln(p_base / p) / (1 − 0.378 e / p̄)")
    blocks.append(
        Paragraph(
            f"Pressures are in hPa, and g = {day.gravity:.4f} m/s². T is the mean temperature of "
            "both places, e the vapour pressure, and p̄ the mean of both pressures. The aneroid's "
            "correction is linear in time between the comparisons."
        )
    )
    compared = [
        [
            str(row.index + 1),
            f"{day.base_hpa[row]:.2f}",
            f"{row['pressure']:.2f}",
            signed(correction_hpa),
        ]
        for row, correction_hpa in day.comparisons_hpa.items()
    ]
    if compared and day.has_two_barometers:
        blocks.append(Grid(["Comparison in row", "Barometer", "Aneroid", "Correction"], compared))
    cells = [
        [
            str(each.row.index + 1),
            each.row["at"],
            signed(each.correction_hpa),
            f"{each.row['pressure'] + each.correction_hpa:.2f}",
            f"{each.base_hpa:.2f}",
            signed(each.temperature_c),
            f"{each.vapour_hpa:.1f}",
            signed(each.height_m, 1),
        ]
        for each in heights
    ]
    return [
        *blocks,
        Grid(["Row", "At", "Correction", "p", "p_base", "T, °C", "e", "ΔH, m"], cells, 2),
    ]

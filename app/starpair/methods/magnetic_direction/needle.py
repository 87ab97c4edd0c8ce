"""Declination and dip by needles (Handbuch 1906, §§ 101, 104)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from statistics import fmean

import numpy as np

from starpair.adjustment.means import mean_and_error
from starpair.adjustment.propagation import BudgetLine
from starpair.errors import Notice
from starpair.methods.magnetic_direction import elements, positions, working
from starpair.methods.magnetic_direction.mark import Reference
from starpair.notation.constants import ARCMIN, DEGREE, TAU, Array
from starpair.reduction.page import Page, Row
from starpair.reduction.results import Assumption, Reduction, Result, Single

# What the handbook's own sets show: one setting, a dip position, and one needle's dip.
_SETTING_RAD = 0.5 * ARCMIN
_NEEDLE_DIP_RAD = 0.04 * DEGREE
# What remains of an instrument's error after a comparison at an observatory, and without one.
_COMPARED_RAD, _UNCOMPARED_RAD = 0.5 * ARCMIN, 3 * ARCMIN
_DIP_COMPARED_RAD, _DIP_UNCOMPARED_RAD = 0.02 * DEGREE, 0.08 * DEGREE
# Sound settings lie within 2′ of each other, and sound dips within 0.6°.
_REPEAT_RAD, _DIP_REPEAT_RAD = 4 * ARCMIN, 0.8 * DEGREE
_RUNS_DIFFER_RAD = 3 * ARCMIN
_POSITION_APART_RAD = 3 * DEGREE


def needle_declination(page: Page, mark: Reference | None, near_rad: float) -> Reduction:
    rows = positions.rows_in(page, positions.NEEDLE_DECLINATION)
    if not rows:
        return Reduction()
    readings_rad = positions.gathered([row["horizontal"].mean_rad for row in rows])
    causes = "the circle misread, a damaged pivot, or iron on the observer"
    notices = list(
        positions.check_repeats(page, rows, readings_rad, _REPEAT_RAD, "horizontal", causes)
    )
    notices = notices or list(_check_runs(page, rows, readings_rad))
    if lacking := positions.missing(rows, positions.NEEDLE_DECLINATION, "the declination"):
        return Reduction(notices=[*notices, *lacking])
    by_position = positions.means(rows, readings_rad)
    meridian_rad = positions.mean(rows, readings_rad)
    indices = tuple(row.index for row in rows)
    singles = [Single("Magnetic meridian", indices, elements.MERIDIAN, meridian_rad % TAU)]
    if not mark:
        return Reduction(singles=singles, notices=notices)
    correction_rad = page.settings["declination_correction"]
    value_rad = mark.declination_rad(meridian_rad, correction_rad or 0.0, near_rad)
    residuals_rad = readings_rad - [by_position[row["position"]] for row in rows]
    dof = len(rows) - 2
    share = math.sqrt(sum(1 / sum(r["position"] == name for r in rows) for name in by_position)) / 2
    sigma_rad = math.sqrt(residuals_rad @ residuals_rad / dof) * share if dof else None
    size = (
        (_UNCOMPARED_RAD, "not compared") if correction_rad is None else (_COMPARED_RAD, "assumed")
    )
    lines = [
        *mark.budget,
        BudgetLine(elements.NEEDLE_CORRECTION, {"declination": size[0]}, size[1]),
    ]
    result = Result(elements.DECLINATION, value_rad, sigma_rad, dof, len(rows))
    result = elements.timed(
        page, elements.with_errors(page, result, _SETTING_RAD * share, lines), rows
    )
    message = "no correction is given for the declination needle, so it is taken as zero"
    uncompared = Assumption("needle-correction", message, "declination_correction")
    return Reduction(
        [result],
        singles,
        notices,
        working=lambda: working.needle_declination(page, rows, readings_rad, mark, result),
        assumptions=[uncompared] if correction_rad is None else [],
    )


def _check_runs(page: Page, rows: Sequence[Row], readings_rad: Array) -> Iterator[Notice]:
    firsts_rad: dict[str, float] = {}
    for name, members in groupby(range(len(rows)), key=lambda k: str(rows[k]["position"])):
        run = list(members)
        mean_rad = fmean(readings_rad[run])
        if (miss_rad := abs(mean_rad - firsts_rad.setdefault(name, mean_rad))) > _RUNS_DIFFER_RAD:
            message = (
                f"this run of “{name}” differs by {page.units.size(miss_rad, 0)} from the first: "
                "a loose mirror? Repeat the set"
            )
            yield Notice.warning("runs-differ", message, rows[run[0]].index, "horizontal")


def needle_dip(page: Page) -> Reduction:
    by_needle: dict[str, list[Row]] = {}
    for row in positions.rows_in(page, positions.NEEDLE_DIP):
        by_needle.setdefault((row["needle"] or "").casefold(), []).append(row)
    listed = (row for row in page.tables["needles"] if row.use)
    corrections = {row["name"].casefold(): row["correction"] for row in listed}
    notices, singles, assumptions, used = [], [], [], []
    effects_rad = {}
    for key, rows in by_needle.items():
        label = f"Needle {rows[0]['needle']}" if key else "Needle"
        dips_rad = np.array([fmean(row["dip"]) for row in rows])
        notices += _check_dips(page, rows, dips_rad)
        if lacking := positions.missing(rows, positions.NEEDLE_DIP, f"the dip by n{label[1:]}"):
            notices += lacking
            continue
        correction_rad = corrections.get(key)
        if correction_rad is None:
            message = f"no correction is given for n{label[1:]}, so it is taken as zero"
            assumptions.append(Assumption("dip-correction", message))
        effects_rad[label] = _DIP_UNCOMPARED_RAD if correction_rad is None else _DIP_COMPARED_RAD
        value_rad = positions.mean(rows, dips_rad) + (correction_rad or 0.0)
        singles.append(Single(label, tuple(r.index for r in rows), elements.INCLINATION, value_rad))
        used.append((label, rows, dips_rad, correction_rad or 0.0))
    if not singles:
        return Reduction(notices=notices)
    count = len(singles)
    mean_rad, sigma_rad = mean_and_error([single.value or 0.0 for single in singles])
    shares = {label: size / count for label, size in effects_rad.items()}
    line = BudgetLine(elements.NEEDLE_CORRECTION, dict(shares.items()), "assumed")
    result = Result(elements.INCLINATION, mean_rad, sigma_rad, count - 1, count)
    result = elements.with_errors(page, result, _NEEDLE_DIP_RAD / math.sqrt(count), [line])
    # Few dip rows have a time, so each of them counts alike, whatever its position.
    every = [replace(r, values={**r.values, "position": ""}) for own in used for r in own[1]]
    singles = [s._replace(residual=(s.value or 0.0) - mean_rad) for s in singles]
    return Reduction(
        [elements.timed(page, result, every)],
        singles,
        notices,
        working=lambda: [block for own in used for block in working.needle_dip(page, *own)],
        assumptions=assumptions,
    )


def _check_dips(page: Page, rows: Sequence[Row], dips_rad: Array) -> list[Notice]:
    notices = list(
        positions.check_repeats(page, rows, dips_rad, _DIP_REPEAT_RAD, "dip", "a tip misread")
    )
    named = {notice.row for notice in notices}
    for row, miss_rad in zip(rows, np.abs(dips_rad - np.median(dips_rad)), strict=True):
        if row.index not in named and miss_rad > _POSITION_APART_RAD:
            message = f"lies {miss_rad / DEGREE:.1f}° from this needle's other dips: misread?"
            notices.append(Notice.warning("misread-circle", message, row.index, "dip"))
    return notices
